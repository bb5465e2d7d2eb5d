"""draw.io (diagrams.net) drawings, plain or compressed."""

import base64
import re
import zlib
from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.graphs.attributes import rate_and_fields
from relgui.formats.graphs.boxes import REACH, Box, BoxMap
from relgui.formats.graphs.drawings import Line, Shape, add_drawing, heads_of
from relgui.formats.graphs.markup import html_text, label_lines
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.text import Source
from relgui.formats.xml_files import number_in, parse_xml
from relgui.model.elements import Point

_NO_STATES = ("text", "edgeLabel", "group", "swimlane", "umlFrame", "note")


@dataclass
class _Cell:
    """`attributes` come from Edit Data, which wraps the cell in an <object>."""

    element: Element
    value: str
    attributes: dict[str, str]
    style: dict[str, str]

    def text(self, formula: bool = False) -> str:
        return html_text(self.value, formula) if self.style.get("html") == "1" else self.value

    @property
    def parent(self) -> str:
        return self.element.get("parent", "")

    @property
    def is_edge(self) -> bool:
        return self.element.get("edge") == "1"

    @property
    def is_decoration(self) -> bool:
        return any(word in self.style or self.style.get("shape") == word for word in _NO_STATES)


def read(source: Source) -> Draft:
    pages = _pages(_drawing(source))
    raw = RawModel("a draw.io drawing")
    name = source.choose_page(list(pages))
    for other in pages:
        if other != name:
            raw.remark(f"Only the page '{name}' was read, and not", other)
    page = _Page(pages[name], raw)
    lines = [line for key, cell in page.edges.items() if (line := page.line(key, cell))]
    add_drawing(page.shapes, lines, raw)
    return interpret(raw)


def _drawing(source: Source) -> Element:
    """draw.io keeps the drawing inside the SVG and PNG pictures that it saves as editable."""
    if source.content.startswith(b"\x89PNG"):
        packed = re.search(rb"tEXtmxfile\0((?:[\w%.!~*'()-])*%3C%2Fmxfile%3E)", source.content)
        embedded = packed[1].decode() if packed else ""
    elif (root := parse_xml(source.text())).tag == "svg":
        embedded = root.get("content", "")
    else:
        return root
    if not embedded:
        raise ModelError("this picture holds no draw.io drawing. Import the file that it was made from.")
    return parse_xml(embedded if embedded.lstrip().startswith("<") else unquote(embedded))


def _pages(root: Element) -> dict[str, Element]:
    """The pages that have arrows, by name."""
    if root.tag not in ("mxfile", "mxGraphModel"):
        raise ModelError("this is not a draw.io drawing. Save it from draw.io as .drawio.")
    pages: dict[str, Element] = {}
    unpacked = 0
    for number, diagram in enumerate(root.findall("diagram") if root.tag == "mxfile" else [root], 1):
        name = diagram.get("name") or f"Page-{number}"
        if len(diagram) == 0 and (packed := (diagram.text or "").strip()):
            content = _inflated(packed, name, limits.UNPACKED_SIZE.most - unpacked)
            unpacked += len(content)
            limits.UNPACKED_SIZE.require(unpacked)
            diagram = parse_xml(unquote(content.decode(errors="replace")))
        if diagram.find(".//mxCell[@edge='1']") is not None:
            pages[f"{name} ({number})" if name in pages else name] = diagram
    if not pages:
        raise ModelError(
            "the drawing has no arrows. Join its states with arrows, and label those with rates."
        )
    return pages


def _inflated(packed: str, page: str, room: int) -> bytes:
    try:
        inflater = zlib.decompressobj(-zlib.MAX_WBITS)
        return inflater.decompress(base64.b64decode(packed), room + 1)
    except (ValueError, zlib.error):
        raise ModelError(f"the compressed page '{page}' is damaged. Save it again from draw.io.") from None


def _cells(page: Element) -> dict[str, _Cell]:
    cells = {}
    for outer in page.iterfind(".//root/*"):
        element = outer if outer.tag == "mxCell" else outer.find("mxCell")
        if element is not None:
            style = dict(part.strip().partition("=")[::2] for part in element.get("style", "").split(";"))
            data = {} if outer is element else {key.lower(): value for key, value in outer.items()}
            if outer.get("id", "") in cells:
                raise ModelError(
                    f"two cells have the id '{outer.get('id', '')}'. Save it again from draw.io."
                )
            cells[outer.get("id", "")] = _Cell(
                element, data.get("label", element.get("value", "")), data, style
            )
    return cells


class _Page:
    """Finds the shape at each end of each arrow."""

    def __init__(self, page: Element, raw: RawModel) -> None:
        self.raw = raw
        self.cells = _cells(page)
        shown = {key: cell for key, cell in self.cells.items() if self._is_shown(cell)}
        if any(cell.is_edge and key not in shown for key, cell in self.cells.items()):
            raw.remark("Arrows on hidden layers were left out")
        self.edges = {key: cell for key, cell in shown.items() if cell.is_edge}
        self.labels: dict[str, list[str]] = defaultdict(list)
        self.shapes: dict[str, Shape] = {}
        self.boxes: dict[str, Box] = {}
        for key, cell in shown.items():
            if cell.element.get("vertex") == "1" and cell.parent in self.edges:
                self.labels[cell.parent].append(cell.text(formula=True))
            elif cell.element.get("vertex") == "1":
                self._add_shape(key, cell)
        self.map = BoxMap(self.boxes)
        self.owners = self._join_parts()

    def _ancestors(self, cell: _Cell) -> list[_Cell]:
        ancestors = []
        while cell.parent in self.cells and cell.parent:
            cell = self.cells[cell.parent]
            ancestors.append(cell)
            limits.NESTING.require(len(ancestors))
        return ancestors

    def _is_shown(self, cell: _Cell) -> bool:
        return all(other.element.get("visible") != "0" for other in (cell, *self._ancestors(cell)))

    def _on_page(self, cell: _Cell, point: Element | None) -> Point:
        """A cell's coordinates count from the corner of the group that holds it."""
        corners = [point, *(group.element.find("mxGeometry") for group in self._ancestors(cell))]
        return sum(number_in(c, "x") for c in corners), sum(number_in(c, "y") for c in corners)

    def _add_shape(self, key: str, cell: _Cell) -> None:
        geometry = cell.element.find("mxGeometry")
        left, top = self._on_page(cell, geometry)
        width, height = number_in(geometry, "width"), number_in(geometry, "height")
        text = cell.text(formula="=" in cell.text())
        if "arrow" in cell.style.get("shape", "").lower() and not self._is_attached(key):
            self.raw.remark("Block arrows are shapes, and join nothing. They were not read as transitions")
            if not text.strip():
                return
            raise ModelError(
                f"the block arrow {Shape(text).title!r}{_at((left, top))} is a shape, and joins nothing. "
                "In draw.io, draw a connector from state to state in its place, or delete it."
            )
        self.shapes[key] = Shape(text, (left + width / 2, top + height / 2), cell.attributes, named=False)
        if not cell.is_decoration:
            self.boxes[key] = Box(left, top, left + width, top + height)

    def _is_attached(self, key: str) -> bool:
        return any(key in (e.element.get("source"), e.element.get("target")) for e in self.edges.values())

    def _join_parts(self) -> dict[str, str]:
        """A text or a group that is centred on a shape is a part of it. Returns the shape of each part."""
        owners = {}
        for key, part in self.shapes.items():
            under = self.map.near(part.centre, 0) if key not in self.boxes and part.centre else []
            if len(under) == 1 and self.cells[key].style.keys() & {"text", "group"}:
                owners[key] = under[0][1]
                shape = self.shapes[owners[key]]
                shape.text, part.text = f"{shape.text}\n{part.text}", ""
        return owners

    def line(self, key: str, cell: _Cell) -> Line | None:
        label = "\n".join(text for text in (cell.text(formula=True), *self.labels[key]) if text.strip())
        label, fields = rate_and_fields(cell.attributes | {"label": label}, self.raw)
        heads = heads_of(cell.style.get("startArrow", "none"), cell.style.get("endArrow", "classic"))
        source, target = self._end(cell, "source"), self._end(cell, "target")
        if source and target:
            return Line(source, target, label, fields, heads)
        if not label and not (any(heads) and (source or target)):
            self.raw.remark("Lines without a label that join no two shapes were left out")
            return None
        if not label and target and heads == (False, True) and "" not in self.shapes:
            self.shapes[""] = Shape()  # The usual mark of the initial state.
            return Line("", target)
        point = self._loose_point(cell, "target" if source else "source")
        words = ["the arrow", *(f"'{line[:40]}'" for line in label_lines(label)[:1])]
        words += [f"{word} {self._name(end)}" for word, end in (("from", source), ("to", target)) if end]
        raise ModelError(
            f"{' '.join(words)} has a loose end{_at(point)} that touches no state. "
            "In draw.io, drag that end onto its state, or delete the arrow."
        )

    def _name(self, key: str) -> str:
        return f"'{self.shapes[key].title}'"

    def _loose_point(self, cell: _Cell, end: str) -> Point | None:
        point = cell.element.find(f"mxGeometry/mxPoint[@as='{end}Point']")
        return None if point is None else self._on_page(cell, point)

    def _end(self, cell: _Cell, end: str) -> str | None:
        """The shape that this end is attached to, or else the one that it touches."""
        if attached := cell.element.get(end):
            if attached in self.shapes and attached not in self.boxes and attached not in self.owners:
                self.raw.remark(
                    "Arrows end at these texts or frames, which became states", self._name(attached)
                )
            return self.owners.get(attached, attached) if attached in self.shapes else None
        point = self._loose_point(cell, end)
        touched = self.map.near(point, REACH) if point else []
        if not touched:
            return None
        (gap, nearest), *others = touched
        if others and others[0][0] - gap < 1:
            raise ModelError(
                f"an arrow's loose end{_at(point)} touches both {self._name(nearest)} and "
                f"{self._name(others[0][1])}. In draw.io, attach it to one."
            )
        self.raw.remark("Loose arrow ends were joined to the shapes that they touch", self._name(nearest))
        return nearest


def _at(point: Point | None) -> str:
    return f" at ({point[0]:.0f}, {point[1]:.0f})" if point else ""
