"""The DOT language, after the grammar at graphviz.org.

Graphviz's own parser prints its errors instead of returning them, and has no limits to set.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, NoReturn

from relgui.base.errors import ModelError
from relgui.formats import limits

Attributes = dict[str, str]

# Groups are atomic rather than possessive, which Python before 3.11.5 gets wrong.
_TOKEN = re.compile(
    r"""(?>(?:\s++|//[^\n]*+|(?<![^\n])\#[^\n]*+|/\*.*?\*/)*)
    (?: (?P<sign>->|--|[{}\[\];,=:+])
      | "(?P<quoted>(?>(?:[^"\\]++|\\.)*))"
      | '(?P<single>[^'\n]*+)'
      | (?P<word>-?(?:\.\d++|\d++\.?+\d*+)(?![\w.])|(?:[^\W\d]|[^\x00-\x7f\s])(?>(?:\w++|[^\x00-\x7f\s])*))
      | (?P<html><)
      | (?P<end>\Z)
      | (?P<stray>\S{1,20}) )""",
    re.VERBOSE | re.DOTALL,
)
_ANGLE_BRACKET = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class Html(str):
    """A value written between < and >."""


class Edge(NamedTuple):
    line: int
    tail: str
    head: str
    attributes: Attributes


@dataclass
class Graph:
    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)


def parse_dot(text: str) -> Graph:
    return _Parser(text).whole()


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """Each token's kind, text and line. A sign or a keyword is its own kind."""
    position = counted = 0
    line = 1
    while match := _TOKEN.match(text, position):
        kind = match.lastgroup or "stray"
        word, position = match[kind], match.end()
        line += text.count("\n", counted, match.start(kind))
        counted = match.start(kind)
        if kind == "sign":
            kind = word
        elif kind == "word":
            kind = word.lower() if word.lower() in _KEYWORDS else "id"
        elif kind == "quoted":
            kind, word = "id", re.sub(r'\\(")|\\\n|(\\\\)', r"\1\2", word) if "\\" in word else word
        elif kind == "single":  # No part of DOT, but R's DiagrammeR takes it.
            kind = "id"
        elif kind == "html":
            end = _end_of_html(text, position)
            kind, word, position = "id" if end else "stray", Html(text[position:end] or "<"), end + 1
        yield kind, word, line


def _end_of_html(text: str, start: int) -> int:
    depth = 1
    for bracket in _ANGLE_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if depth == 0:
            return bracket.start()
    return 0


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.kind, self.word, self.line = next(self.tokens)
        self.graph = Graph()
        self.is_strict = False
        self.merged: dict[tuple[str, str, str], Attributes] = {}
        self.subgraph_defaults: dict[str, dict[str, Attributes]] = {}
        self.subgraphs: dict[str, dict[str, None]] = {}

    def refuse(self, wanted: str) -> NoReturn:
        met = "the file ends" if self.kind == "end" else f"'{self.word[:30]}' stands"
        raise ModelError(
            f"line {self.line}: this is not valid DOT: {met} where {wanted} should. "
            'Look for a missing quote or bracket; a label such as 2*λ or 1e-3 needs quotes: label="2*λ".'
        )

    def accept(self, *kinds: str) -> bool:
        if self.kind not in kinds:
            return False
        self.kind, self.word, self.line = next(self.tokens)
        return True

    def name(self) -> str:
        word = self.word
        if not self.accept("id"):
            self.refuse("a name or a value")
        parts = []
        while self.accept("+"):
            parts.append(self.word)
            if not self.accept("id"):
                self.refuse("a text in quotes")
        return word + "".join(parts) if parts else word

    def whole(self) -> Graph:
        self.is_strict = self.accept("strict")
        if self.kind == "graph":
            raise ModelError(
                "the graph is undirected, so its edges are no transitions. Write digraph, with -> for --."
            )
        if not self.accept("digraph"):
            self.refuse("'digraph'")
        self.accept("id")
        self.block({"graph": self.graph.attributes, "node": {}, "edge": {}}, 0)
        self.accept(";")
        if self.kind != "end":
            raise ModelError(
                f"line {self.line}: more follows the end of the graph. Keep one graph in the file."
            )
        return self.graph

    def block(self, defaults: dict[str, Attributes], depth: int) -> dict[str, None]:
        """Statements between braces. Returns the nodes that they name."""
        limits.NESTING.require(depth)
        if not self.accept("{"):
            self.refuse("'{'")
        members: dict[str, None] = {}
        while not self.accept("}"):
            if (topic := self.kind) in defaults:
                self.accept(topic)
                defaults[topic].update(self.attributes())
            elif not self.accept(";"):
                self.statement(defaults, depth, members)
        return members

    def statement(self, defaults: dict[str, Attributes], depth: int, members: dict[str, None]) -> None:
        line = self.line
        first = self.name() if self.kind == "id" else None
        if first is not None and self.accept("="):
            defaults["graph"][first.lower()] = self.name()
            return
        ends = [self.nodes(defaults, depth, first)]
        while self.accept("->"):
            ends.append(self.nodes(defaults, depth, None))
        attributes = self.attributes()
        for nodes in ends:
            members.update(nodes)
        for node in ends[0] if len(ends) == 1 and first is not None else ():
            self.graph.nodes[node].update(attributes)
        for tails, heads in pairwise(ends):
            limits.TRANSITIONS.require(len(self.graph.edges) + len(tails) * len(heads))
            for tail in tails:
                for head in heads:
                    self.add_edge(Edge(line, tail, head, defaults["edge"] | attributes), attributes)

    def add_edge(self, edge: Edge, given: Attributes) -> None:
        """In a strict graph, or under the same key, a repeated edge only changes the first one."""
        if self.is_strict or "key" in given:
            key = "" if self.is_strict else given["key"]
            first = self.merged.setdefault((edge.tail, edge.head, key), edge.attributes)
            if first is not edge.attributes:
                first.update(given)
                return
        self.graph.edges.append(edge)

    def nodes(self, defaults: dict[str, Attributes], depth: int, first: str | None) -> dict[str, None]:
        """One end of an edge: a subgraph, or nodes with commas between them."""
        if first is None and self.kind in ("subgraph", "{"):
            title = self.name() if self.accept("subgraph") and self.kind == "id" else ""
            # A subgraph that is opened again still has the defaults that were set in it.
            own = self.subgraph_defaults.setdefault(title, {}) if title else {}
            inner = {topic: defaults[topic] | own.get(topic, {}) for topic in ("node", "edge")}
            inner["graph"] = {}
            members = self.subgraphs.setdefault(title, {}) if title else {}
            members.update(self.block(inner, depth + 1))
            for topic in ("node", "edge"):
                own[topic] = own.get(topic, {}) | dict(inner[topic].items() - defaults[topic].items())
            return members
        names: dict[str, None] = {}
        while not names or self.accept(","):
            node = first if first is not None and not names else self.name()
            while self.accept(":"):
                self.name()  # A port only says where on the node the edge ends.
            names[node] = None
            if node not in self.graph.nodes:
                self.graph.nodes[node] = dict(defaults["node"])
                limits.STATES.require(len(self.graph.nodes))
        return names

    def attributes(self) -> Attributes:
        """Graphviz knows only `label`, so `LABEL` counts only where that is missing."""
        attributes: Attributes = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                if not self.accept("="):
                    self.refuse("'='")
                value = self.name()
                if key.islower() or key.lower() not in attributes:
                    attributes[key.lower()] = value
                self.accept(",", ";")
        return attributes
