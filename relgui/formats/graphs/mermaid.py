"""Mermaid state diagrams and flowcharts, alone or in a Markdown fence. An arrow's text is its rate."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.graphs.drawings import Line, Shape, add_drawing
from relgui.formats.graphs.markup import html_text
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.importer.words import status_named
from relgui.formats.text import Source, naming
from relgui.model.expressions.syntax import quoted

SIGNATURE = (
    r"^[ \t]*+(?:(stateDiagram(?:-v2)?)|flowchart(?:[ \t]++[A-Z]{2})?|graph[ \t]++(?:TB|TD|BT|LR|RL))"
    r"[ \t]*+(?:;|$|(?=%%))"
)
_LOOKS = re.compile(
    r"(?:direction|classDef|style|linkStyle|click|hide|scale) ++(?![-=:])|acc(?:Title|Descr) *+[:{]"
)
_CLASS = re.compile(r"class +([\w, ]+) (\w+)")

_END = r"(\[\*\]|[^\s:{}<>-]++)(?::::(\w++))?"
_MOVE = re.compile(rf"{_END} *+--> *+{_END} *+(?::(.*))?")
_DESCRIBED = re.compile(rf"(?:state ++)?{_END} *+(?::(.*))?")
_ALIAS = re.compile(r'state +"([^"]*)" +as +(\S+)')

_SHAPES = ("(((", ")))"), ("((", "))"), ("([", "])"), ("[[", "]]"), ("[(", ")]"), ("{{", "}}"), ("[/", "/]")
_NODE = re.compile(
    r" *+(?P<id>\w++(?:[-.]\w++)*+)(?P<shape>@\{[^}]*+\}|"
    + "|".join(
        rf'{re.escape(left)}(?:"[^"]*+"|.{{0,500}}?){re.escape(right)}'
        for left, right in (*_SHAPES, ("[", "]"), ("(", ")"), ("{", "}"), (">", "]"))
    )
    + r")?(?::::(?P<style>\w++))? *+"
)
_LINK = re.compile(
    r"(?:\w++@)?(?P<tail><|[ox](?=[-=]))?"
    r"(?:(?:-{2,}+(?=[>ox])|-{3,}+|={2,}+(?=[>ox])|={3,}+|-\.++-|(?P<hidden>~{3,}+))"
    r"|(?:--|==|-\.)(?P<inner>.{1,500}?)(?:-{2,}+|={2,}+|\.++-))"
    r'(?P<head>[>ox])?(?: *+\|(?P<text>"[^"]*+"|[^|]*+)\|)?'
)


@dataclass
class _Diagram:
    texts: dict[str, str] = field(default_factory=dict)
    fields: dict[str, dict[str, str]] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    groups: set[str] = field(default_factory=set)

    def add_node(self, name: str, style: str | None = None, text: str | None = None) -> str:
        """A class called down, failed or the like gives the status."""
        self.texts[name] = _shown(text) if text else self.texts.get(name, name)
        limits.STATES.require(len(self.texts))
        if status := status_named({"status": style or ""}):
            self.fields.setdefault(name, {})["status"] = status
        return name


def read(source: Source) -> Draft:
    text = source.code()
    start = re.search(SIGNATURE, text, re.MULTILINE)
    if start is None:
        raise ModelError("this is no Mermaid state diagram or flowchart. Start it with stateDiagram-v2.")
    body, _, rest = text[start.end() :].partition("```")
    raw, diagram = RawModel(f"a Mermaid {'state diagram' if start[1] else 'flowchart'}"), _Diagram()
    if re.search(SIGNATURE, rest, re.MULTILINE):
        raw.remark("Only the first of the file's diagrams was read")
    add_statement = _add_state_statement if start[1] else _add_flow_statement
    for number, statement in _statements(body, text.count("\n", 0, start.end()) + 1, diagram):
        with naming(where := f"line {number}"):
            if styled := _CLASS.fullmatch(statement):
                for name in styled[1].replace(",", " ").split():
                    diagram.add_node(name, styled[2])
            elif not _LOOKS.match(statement):
                add_statement(statement, where, diagram)
    if joined := diagram.groups & {end for line in diagram.lines for end in (line.source, line.target)}:
        raise ModelError(f"an arrow ends at the subgraph {quoted(min(joined))}. Join it to a state.")
    shapes = {key: Shape(text, None, diagram.fields.get(key, {})) for key, text in diagram.texts.items()}
    shapes |= {f"note {index}": Shape(note) for index, note in enumerate(diagram.notes)}
    add_drawing(shapes, diagram.lines, raw)
    return interpret(raw)


def _statements(body: str, first: int, diagram: _Diagram) -> Iterator[tuple[int, str]]:
    """Each statement with its line. Notes, and comments that give a value, go to the diagram's notes."""
    closing = ""
    for number, whole in enumerate(body.replace("\t", " ").split("\n"), first):
        line, _, comment = (part.strip() for part in whole.partition("%%"))
        diagram.notes += [comment] * ("=" in comment and not comment.startswith("{"))
        if closing:
            diagram.notes += [_shown(line)] * (closing == "end note" != line)
            closing = "" if line.endswith(closing) else closing
        elif note := re.match(r"note (?:left|right) of [^:]*(?::(.*))?", line):
            diagram.notes.append(_shown(note[1] or ""))
            closing = "" if note[1] else "end note"
        elif re.fullmatch(r"accDescr *\{[^}]*", line):
            closing = "}"
        else:
            parts = re.findall(r'(?:"[^"]*+"|[#&]\w++;|[^;])++', line)
            yield from ((number, part.strip()) for part in parts if part.strip())


def _shown(text: str, formula: bool = False) -> str:
    text = re.sub(r"(?<!&)#(\w{1,8});", lambda m: html.unescape(f"&{'#' * m[1].isdigit()}{m[1]};"), text)
    return html_text(text.strip().strip('"`'), formula).strip()


def _refuse(statement: str) -> NoReturn:
    raise ModelError(f"{quoted(statement)} is not understood as Mermaid. Mend it, or delete it.")


def _add_state_statement(statement: str, where: str, diagram: _Diagram) -> None:
    if re.match(r"state .*(?:\{$|<<|\[\[)", statement):
        raise ModelError(
            "composite states, choices, forks and joins have no meaning in a chain. "
            "Draw plain states, with an arrow for each rate."
        )
    if move := _MOVE.fullmatch(statement):
        label = _shown(move[5] or "", formula=True)
        if move[1] == "[*]":
            diagram.fields.setdefault(diagram.add_node(move[3], move[4]), {})["initial"] = _start(label)
        elif move[3] != "[*]" or label:
            target = "End" if move[3] == "[*]" else move[3]
            ends = diagram.add_node(move[1], move[2]), diagram.add_node(target, move[4])
            diagram.lines.append(Line(*ends, label, where=where))
    elif alias := _ALIAS.fullmatch(statement):
        diagram.add_node(alias[2], text=alias[1])
    elif state := _DESCRIBED.fullmatch(statement):
        diagram.add_node(*state.groups())
    else:
        _refuse(statement)


def _start(label: str) -> str:
    """A number on the arrow from [*] is the chance of starting there."""
    return label if re.fullmatch(r"[\d.,/%]+", label) else "1"


def _add_flow_statement(statement: str, where: str, diagram: _Diagram) -> None:
    if group := re.match(r"subgraph\b *(\w*)|end$", statement):
        diagram.groups.add(group[1] or "")
        return
    sources, position = _nodes(statement, 0, diagram)
    while position < len(statement):
        link = _LINK.match(statement, position) or _refuse(statement)
        targets, position = _nodes(statement, link.end(), diagram)
        label = _shown(link["text"] or link["inner"] or "", formula=True)
        heads = bool(link["tail"]), bool(link["head"])
        limits.TRANSITIONS.require(len(diagram.lines) + len(sources) * len(targets))
        if not link["hidden"]:
            diagram.lines += [Line(s, t, label, heads=heads, where=where) for s in sources for t in targets]
        sources = targets


def _nodes(statement: str, position: int, diagram: _Diagram) -> tuple[list[str], int]:
    """The nodes joined by & from this position on, and where they end."""
    names = []
    while True:
        node = _NODE.match(statement, position) or _refuse(statement)
        shape = node["shape"] or ""
        if shape.startswith("@"):
            text = "".join(re.findall(r'label: *"([^"]*)"', shape))
        else:
            depth = next((len(left) for left, right in _SHAPES if shape.startswith(left)), 1)
            text = shape[depth:-depth]
        names.append(diagram.add_node(node["id"], node["style"], text))
        if not statement.startswith("&", node.end()):
            return names, node.end()
        position = node.end() + 1
