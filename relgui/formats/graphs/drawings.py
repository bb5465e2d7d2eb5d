"""Shapes and lines as a state diagram: what DOT, GraphML and draw.io have in common."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from relgui.base.errors import ModelError
from relgui.formats.fields import SETTING_KEYS
from relgui.formats.graphs.attributes import state_fields
from relgui.formats.graphs.markup import label_lines, without_latex
from relgui.formats.importer.raw_model import RawModel
from relgui.model.elements import Note, Point

_BLUNT = re.compile("oval|circle|dot|dash|cross|box|tee|diamond", re.IGNORECASE)
_GENERATED_ID = re.compile(r"\d+|(?:n|node)\d+(?:::n\d+)*")


@dataclass
class Shape:
    """`named` is false where the id is the program's own. `attributes` are fields of a state."""

    text: str = ""
    centre: Point | None = None
    attributes: Mapping[str, str] = field(default_factory=dict)
    named: bool = True

    @property
    def title(self) -> str:
        return next(iter(label_lines(self.text)), "a blank shape")[:40]


@dataclass
class Line:
    """`heads` says whether there is an arrowhead at the source, and at the target."""

    source: str
    target: str
    label: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict)
    heads: tuple[bool, bool] = (False, True)
    where: str = ""


def heads_of(tail: str, head: str) -> tuple[bool, bool]:
    """Which ends have an arrowhead, by the names of their marks. Opposite a real one, a dot is a tail."""
    marked = tail != "none", head != "none"
    pointed = tuple(has and not _BLUNT.search(mark) for has, mark in zip(marked, (tail, head), strict=True))
    return (pointed[0], pointed[1]) if any(pointed) else marked


def add_settings(attributes: Mapping[str, str], raw: RawModel) -> None:
    """A graph's attributes, if relgui wrote them."""
    if "relgui" in attributes:
        raw.says_rates = raw.is_own = True
        raw.settings = {key: attributes[key] for key in SETTING_KEYS if attributes.get(key)}


def add_drawing(shapes: Mapping[str, Shape], lines: list[Line], raw: RawModel) -> None:
    """Shapes that arrows touch become states, and other texts become notes."""
    arrows = [arrow for line in lines for arrow in _directed(line, shapes, raw)]
    touching = Counter(end for arrow in arrows for end in (arrow.source, arrow.target))
    markers = [
        a for a in arrows if touching[a.source] == 1 and not a.label.strip() and _is_blank(shapes[a.source])
    ]
    if len(markers) == 1:
        del touching[markers[0].source]
        arrows.remove(markers[0])
    names: dict[str, str] = {}
    first_lines = Counter(line for key in touching for line in _lines(shapes[key])[:1])
    for key, shape in shapes.items():
        if key in touching or "status" in shape.attributes:
            names[key] = _add_state(key, shape, first_lines, raw)
        elif text := shape.text.strip():
            raw.texts.append(Note(text, shape.centre or (0, -80)))
            raw.remark("Shapes that no arrow touches were kept as notes", shape.title)
    if len(markers) == 1:
        start = names[markers[0].target]
        raw.add_state(start, fields={"initial": "1"})
        raw.remark("An arrow from nowhere, without a label, was taken to mark the initial state", start)
    for arrow in arrows:
        raw.add_arrow(arrow.where, names[arrow.source], names[arrow.target], arrow.label, arrow.attributes)


def _is_blank(shape: Shape) -> bool:
    return not shape.text.strip() and "status" not in shape.attributes


def _directed(line: Line, shapes: Mapping[str, Shape], raw: RawModel) -> list[Line]:
    if line.heads == (False, True):
        return [line]
    backward = Line(line.target, line.source, line.label, line.attributes, where=line.where)
    if line.heads == (True, False):
        return [backward]
    ends = " – ".join(shapes[end].title for end in (line.source, line.target))
    if not any(line.heads) and not line.label.strip():
        raw.remark("Lines with no arrowhead and no label were left out", ends)
        return []
    raise ModelError(
        f"the line {ends} has {'two arrowheads' if any(line.heads) else 'no arrowhead'}, so its direction is "
        "not known. Draw one arrow for each direction, each with its rate."
    )


def _lines(shape: Shape) -> list[str]:
    lines = label_lines(shape.text)
    if "status" in shape.attributes:
        return lines
    return [without_latex(line) if re.search(r"\$.+\$|\\\(", line[:200]) else line for line in lines]


def _name_and_label(key: str, shape: Shape, first_lines: Counter[str]) -> tuple[str, str]:
    """An id that the author chose is the name. Otherwise it is the first line, if that tells states apart."""
    first, *rest = _lines(shape) or [""]
    if shape.named and (first in ("", key) or not _GENERATED_ID.fullmatch(key)):
        return key, " ".join(rest if first == key else [first, *rest])
    if first_lines[first] > 1 or first.endswith(","):
        return " ".join([first, *rest]), ""
    return first, " ".join(rest)


def _add_state(key: str, shape: Shape, first_lines: Counter[str], raw: RawModel) -> str:
    name, label = _name_and_label(key, shape, first_lines)
    name = name.strip() or f"S{len(raw.states)}"
    if name in raw.states:
        raw.remark("Several shapes have the same name, and were kept as separate states", name)
    while name in raw.states:
        name = f"{name} ({len(raw.states)})"
    if shape.named and name != key:
        raw.aliases[key] = name
    position = dict(zip("xy", map(repr, shape.centre or ()), strict=False))
    raw.add_state(name, f"state {name}", {**state_fields(shape.attributes, raw), **position, "label": label})
    return name


def spread_out(shapes: Mapping[str, Shape]) -> None:
    """Enlarge positions that are in inches, or within a unit square, so that the states have room."""
    centres = [shape.centre for shape in shapes.values() if shape.centre]
    extent = max((max(axis) - min(axis) for axis in zip(*centres, strict=True)), default=0)
    if 1e-6 < extent < 40:
        factor = 200 * (len(centres) - 1) ** 0.6 / extent
        for shape in shapes.values():
            shape.centre = shape.centre and (round(shape.centre[0] * factor), round(shape.centre[1] * factor))
