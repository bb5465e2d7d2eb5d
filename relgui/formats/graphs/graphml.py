"""GraphML, with yEd's labels and positions. What is written opens in yEd, NetworkX and Gephi alike."""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from relgui.base.errors import ModelError
from relgui.base.numbers import value_text
from relgui.formats.fields import Fields, arrow_fields, setting_fields, state_fields
from relgui.formats.graphs.attributes import rate_and_fields
from relgui.formats.graphs.drawings import Line, Shape, add_drawing, add_settings, heads_of, spread_out
from relgui.formats.graphs.markup import html_text
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.native.records import plain_key
from relgui.formats.text import Source, encode
from relgui.formats.xml_files import number_in, parse_xml, xml_safe
from relgui.model.elements import Point, State, Transition
from relgui.model.model import Model

_WIDTH, _HEIGHT = 110, 60
_LOOKS = {
    "up": ("ellipse", "#D9F0E6"),
    "degraded": ("roundrectangle", "#FCEBC7"),
    "down": ("rectangle", "#F8D9CC"),
}


class _Keys:
    """The names and defaults behind the ids in <data key="…">."""

    def __init__(self, root: Element) -> None:
        keys = [key for key in root.findall("key") if not key.get("yfiles.type")]
        self.names = {key.get("id"): plain_key(key.get("attr.name") or key.get("id", "")) for key in keys}
        self.defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in keys:
            for owner, defaults in self.defaults.items():
                if key.get("for", "all") in (owner, "all") and (default := key.findtext("default")):
                    defaults[self.names[key.get("id")]] = default.strip()

    def attributes(self, element: Element) -> dict[str, str]:
        data = ((self.names.get(item.get("key")), item.text) for item in element.findall("data"))
        return self.defaults[element.tag] | {name: (text or "").strip() for name, text in data if name}


def read(source: Source) -> Draft:
    root = parse_xml(source.text())
    graphs = root.findall("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        raise ModelError("this is not GraphML with one <graph>. Save one diagram as GraphML.")
    if root.find(".//hyperedge") is not None:
        raise ModelError("the graph has hyperedges, which are no transitions. Join its states in pairs.")
    keys, raw = _Keys(root), RawModel("GraphML")
    add_settings(keys.attributes(graphs[0]), raw)
    shapes: dict[str, Shape] = {}
    for node in graphs[0].iter("node"):
        if node.get("id", "") in shapes:
            raise ModelError(f"two nodes have the id '{node.get('id', '')}'. Give each its own.")
        shapes[node.get("id", "")] = _shape(node, keys.attributes(node))
    groups = {node.get("id") for node in graphs[0].iter("node") if node.find("graph") is not None}
    lines = [_line(edge, graph, keys, raw) for graph in root.iter("graph") for edge in graph.findall("edge")]
    for line in lines:
        for end in (line.source, line.target):
            if end not in shapes or end in groups:
                what = "a group" if end in groups else "no node"
                raise ModelError(f"an edge ends at '{end}', which is {what}. Join it to a state.")
    spread_out(shapes)
    add_drawing(shapes, lines, raw)
    return interpret(raw)


def _shape(node: Element, attributes: dict[str, str]) -> Shape:
    """A node that yEd drew without a label is blank; one that was never drawn shows its id."""
    text = _labels(node, "NodeLabel", formula=False) or attributes.get("label") or attributes.get("name")
    is_drawn = node.find("data/*") is not None
    return Shape(text or ("" if is_drawn else node.get("id", "")), _centre(node, attributes), attributes)


def _labels(element: Element, tag: str, formula: bool) -> str:
    """The texts that yEd shows: in its desktop's elements, or in those of yEd Live."""
    texts = [
        label.text or "" for label in element.iterfind(f"data//{tag}") if label.get("visible") != "false"
    ]
    for label in element.iterfind("data//Label"):
        texts.append(label.get("Text") or label.findtext("Label.Text") or "")
    shown = (
        html_text(text, formula) if text.lstrip().lower().startswith("<html") else text for text in texts
    )
    return "\n".join(text.strip() for text in shown if text.strip())


def _centre(node: Element, attributes: Mapping[str, str]) -> Point | None:
    for tag, spell in (("Geometry", str.lower), ("RectD", str.title)):
        if (box := node.find(f"data//{tag}")) is not None:
            x, y, width, height = (number_in(box, spell(key)) for key in ("x", "y", "width", "height"))
            return x + width / 2, y + height / 2
    try:
        x, y = float(attributes["x"]), float(attributes["y"])
    except (KeyError, ValueError):
        return None
    return (x, y) if abs(x) + abs(y) < 1e9 else None


def _line(edge: Element, graph: Element, keys: _Keys, raw: RawModel) -> Line:
    attributes = keys.attributes(edge)
    directed = edge.get("directed", str(graph.get("edgedefault") != "undirected")).lower() in ("true", "1")
    heads = False, True
    if (arrows := edge.find("data/*/Arrows")) is not None:
        heads = heads_of(arrows.get("source", "none"), arrows.get("target", "none"))
    elif not directed:
        raise ModelError(
            "the graph is undirected, so its edges are no transitions. Save it as a directed graph."
        )
    if drawn := _labels(edge, "EdgeLabel", formula=True):
        # In a file of ours that was edited in yEd, the label is newer than the attribute.
        attributes["rate" if raw.is_own else "label"] = drawn
    return Line(edge.get("source", ""), edge.get("target", ""), *rate_and_fields(attributes, raw), heads)


def write(model: Model) -> bytes:
    states, arrows = model.states, model.transitions
    data: dict[str, list[Fields]] = {
        "graph": [{"relgui": 1} | setting_fields(model)],
        "node": list(map(state_fields, states)),
        "edge": list(map(_edge_fields, arrows)),
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">',
        *(line for owner, records in data.items() for line in _key_lines(owner, records)),
        '<key id="node_look" for="node" yfiles.type="nodegraphics"/>',
        '<key id="edge_look" for="edge" yfiles.type="edgegraphics"/>',
        f'<graph edgedefault="directed">{_data("graph", data["graph"][0])}',
        *map(_node, states, data["node"]),
        *map(_edge, arrows, data["edge"]),
        "</graph>",
        "</graphml>",
    ]
    return encode(xml_safe("\n".join(lines) + "\n"))


def _edge_fields(arrow: Transition) -> Fields:
    fields = {key: value for key, value in arrow_fields(arrow).items() if key not in ("from", "to", "time")}
    return fields | ({"rate": arrow.time} if arrow.time else {})


def _key_lines(owner: str, records: list[Fields]) -> Iterator[str]:
    for name in dict.fromkeys(name for record in records for name in record):
        kind = "string" if any(isinstance(record.get(name), str) for record in records) else "double"
        yield f'<key id="{owner}_{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'


def _data(owner: str, fields: Fields) -> str:
    return "".join(
        f'<data key="{owner}_{name}">{escape(value_text(value))}</data>' for name, value in fields.items()
    )


def _node(state: State, fields: Fields) -> str:
    shape, colour = _LOOKS[state.status]
    box = ""
    if state.position:
        x, y = state.position[0] - _WIDTH / 2, state.position[1] - _HEIGHT / 2
        box = f'<y:Geometry x="{x}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}"/>'
    label = escape(f"{state.id}\n{state.label}".strip())
    look = f'{box}<y:Fill color="{colour}"/><y:NodeLabel>{label}</y:NodeLabel><y:Shape type="{shape}"/>'
    data = f'{_data("node", fields)}<data key="node_look"><y:ShapeNode>{look}</y:ShapeNode></data>'
    return f"<node id={quoteattr(state.id)}>{data}</node>"


def _edge(arrow: Transition, fields: Fields) -> str:
    label = escape(value_text(fields.get("rate")))
    look = f'<y:Arrows source="none" target="standard"/><y:EdgeLabel>{label}</y:EdgeLabel>'
    data = f'{_data("edge", fields)}<data key="edge_look"><y:PolyLineEdge>{look}</y:PolyLineEdge></data>'
    return f"<edge source={quoteattr(arrow.source)} target={quoteattr(arrow.target)}>{data}</edge>"
