"""Graphviz DOT. An edge's label is its rate; the rest of a model goes in attributes that Graphviz ignores."""

import html
import re
from collections.abc import Mapping

from relgui.base.numbers import Value, value_text
from relgui.formats.fields import arrow_fields, setting_fields, state_fields
from relgui.formats.graphs.attributes import rate_and_fields
from relgui.formats.graphs.dot_syntax import Attributes, Edge, Html, parse_dot
from relgui.formats.graphs.drawings import Line, Shape, add_drawing, add_settings, heads_of, spread_out
from relgui.formats.graphs.markup import html_text
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.text import Source, encode
from relgui.model.elements import Point, State, Transition
from relgui.model.model import Model

_HEADS = {"forward": (False, True), "back": (True, False), "both": (True, True), "none": (False, False)}
_POSITION = re.compile(r"\s*(-?\d{0,7}\.?\d+(?:e-\d+)?)\s*,\s*(-?\d{0,7}\.?\d+(?:e-\d+)?)(?![\d.e])")
_RECORD_MARK = re.compile(r"\\([{}|<> ])|<[^<>]*>|[{}|]")  # Fields become lines, and ports go.
_LOOKS: dict[str, dict[str, Value]] = {
    "up": {},
    "degraded": {"style": "dashed"},
    "down": {"shape": "box", "style": "bold"},
}


def read(source: Source) -> Draft:
    graph = parse_dot(source.text())
    raw = RawModel("a DOT graph")
    add_settings({key: _plain(value) for key, value in graph.attributes.items()}, raw)
    shapes = {_plain(node): _shape(node, attributes) for node, attributes in graph.nodes.items()}
    lines = [_line(edge, raw) for edge in graph.edges if not _is_only_for_layout(edge)]
    if "label" in graph.attributes:
        shapes["\0"] = Shape(_plain(graph.attributes["label"]))
    spread_out(shapes)
    add_drawing(shapes, lines, raw)
    return interpret(raw)


def _shape(node: str, attributes: Attributes) -> Shape:
    label = attributes.get("label", r"\N")
    if attributes.get("shape", "").lower() in ("record", "mrecord") and not isinstance(label, Html):
        label = _RECORD_MARK.sub(lambda mark: mark[1] or "\n", label)
    is_hidden = attributes.get("shape") == "point" or "invis" in attributes.get("style", "")
    is_marker = attributes.get("shape") in ("none", "plain", "plaintext") and re.fullmatch(
        r"_*(?:start|init)\w*", node
    )
    text = "" if is_hidden or is_marker else _plain(label, node)
    return Shape(
        text, _centre(attributes.get("pos", "")), {key: _plain(value) for key, value in attributes.items()}
    )


def _centre(position: str) -> Point | None:
    match = _POSITION.match(position[:100])
    return (float(match[1]), 0.0 - float(match[2])) if match else None  # Graphviz's y points up.


def _is_only_for_layout(edge: Edge) -> bool:
    return "invis" in edge.attributes.get("style", "") and not edge.attributes.get("label", "").strip()


def _line(edge: Edge, raw: RawModel) -> Line:
    attributes = {key: _plain(value, formula=True) for key, value in edge.attributes.items()}
    drawn = _HEADS.get(attributes.get("dir", "").lower(), (False, True))
    marks = (attributes.get(key, "normal") for key in ("arrowtail", "arrowhead"))
    heads = heads_of(*(mark if is_drawn else "none" for mark, is_drawn in zip(marks, drawn, strict=True)))
    return Line(
        _plain(edge.tail), _plain(edge.head), *rate_and_fields(attributes, raw), heads, f"line {edge.line}"
    )


def _plain(text: str, node: str = "", formula: bool = False) -> str:
    r"""What Graphviz would show. In a formula, `\lambda` is LaTeX and not the line end `\l`."""
    if isinstance(text, Html):
        return html_text(" ".join(text.split()), formula)
    if "\\" in text:
        escapes = {"n": "\n", "l": "\n", "r": "\n", "N": _plain(node), "\\": "\\"}
        latex = r"(?!lambda|nu\b|rho\b|left|right)" if formula else ""
        text = re.sub(rf"\\{latex}([nlrN\\])", lambda match: escapes[match[1]], text)
    return (
        re.sub(r"&(?:[a-zA-Z]+|#x?\w{1,7});", lambda match: html.unescape(match[0]), text)
        if "&" in text
        else text
    )


def write(model: Model) -> bytes:
    lines = [
        f"graph {_attributes({'relgui': 1, 'rankdir': 'LR', **setting_fields(model)})}",
        *map(_node, model.states),
        *map(_edge, model.transitions),
    ]
    return encode("digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n")


def _node(state: State) -> str:
    fields = state_fields(state) | _LOOKS[state.status]
    fields["label"] = f"{state.id}\n{state.label}".strip()
    if state.position:
        del fields["x"], fields["y"]
        fields["pos"] = f"{value_text(state.position[0])},{value_text(-state.position[1])}"
    return f"{_quoted(state.id)} {_attributes(fields)}"


def _edge(arrow: Transition) -> str:
    fields = {
        key: value for key, value in arrow_fields(arrow).items() if key not in ("from", "to", "rate", "time")
    }
    label = {"label": arrow.time or value_text(arrow.rate)}
    return f"{_quoted(arrow.source)} -> {_quoted(arrow.target)} {_attributes(label | fields)}"


def _attributes(fields: Mapping[str, Value]) -> str:
    return "[" + ", ".join(f"{key}={_quoted(value_text(value))}" for key, value in fields.items()) + "]"


def _quoted(text: str) -> str:
    text = re.sub(r"&(?=#?\w+;)", "&amp;", text) if "&" in text else text
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
