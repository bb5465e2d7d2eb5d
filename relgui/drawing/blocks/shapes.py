"""A finished drawing of blocks, in canvas pixels. The editor paints it, and so do the exporters."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from relgui.drawing.blocks.items import Item
from relgui.drawing.geometry import Box, StateShape, TextLine
from relgui.drawing.lettering import text_width, wrapped
from relgui.drawing.style import BOLD_WIDENING, LABEL_SIZE
from relgui.model.blocks.tree import Path
from relgui.model.elements import Point, Status

NAME_SIZE = 13
STACK_OFFSET = 4

_LINE_PITCH = 14
_PADDING = 6
_MOST_LINES = 9
_LEAST_WIDTH = 96
_NOWHERE = Box(0, 0, 0, 0)

Polyline = tuple[Point, ...]


class Card(NamedTuple):
    """A block, a shock, a folded group or an event. `lines` are measured from its centre."""

    item: Item
    box: Box
    lines: tuple[TextLine, ...]
    is_stack: bool = False

    def shapes(self) -> list[StateShape]:
        """From the back to the front. Running blocks look like up states, spares like degraded ones."""
        item, (x, y) = self.item, self.box.centre
        status: Status = "down" if item.role == "shock" else "degraded" if item.waits else "up"
        radius = {"up": 5, "degraded": 12, "down": 0}[status]
        size = self.box.width, self.box.height, radius, status
        behind = [StateShape((x + STACK_OFFSET, y - STACK_OFFSET), *size, ())] if self.is_stack else []
        return [*behind, StateShape((x, y), *size, self.lines)]


class Frame(NamedTuple):
    """Surrounds a group. `title` is measured from its top, and starts at `title_left`."""

    item: Item
    box: Box
    title: TextLine

    @property
    def title_left(self) -> float:
        return self.box.left + 20  # The editor puts the sign for collapsing before it.


class DrawnLink(NamedTuple):
    """A link of the network at `path`. It ends in the arrowhead `head`."""

    path: Path
    source: str
    target: str
    points: Polyline
    head: Polyline


class Port(NamedTuple):
    """Where the links of the network at `path` leave a member, or meet its inlet or its outlet."""

    path: Path
    name: str
    point: Point


@dataclass
class Drawing:
    """Outer frames come before inner ones. `symbols` are closed outlines: gates, events and terminals."""

    bounds: Box = _NOWHERE
    cards: list[Card] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    wires: list[Polyline] = field(default_factory=list)
    symbols: list[Polyline] = field(default_factory=list)
    captions: list[tuple[Point, TextLine]] = field(default_factory=list)
    links: list[DrawnLink] = field(default_factory=list)
    ports: list[Port] = field(default_factory=list)


def card_width(root: Item, widest: float) -> float:
    """One width for all the cards of a drawing, so that they line up."""
    items = [item for item in root.walk() if item.role != "group"]
    widths = [BOLD_WIDENING * text_width(item.name, NAME_SIZE) for item in items]
    widths += [text_width(line, LABEL_SIZE) for item in items for line in item.lines]
    return min(max(_LEAST_WIDTH, math.ceil(max(widths, default=0)) + 2 * _PADDING + 4), widest)


@lru_cache(maxsize=4096)
def card_text(name: str, details: tuple[str, ...], width: float) -> tuple[tuple[TextLine, ...], float]:
    """The lines of a card, and its height."""
    room = width - 2 * _PADDING
    title = wrapped(name, NAME_SIZE, room / BOLD_WIDENING, 3)
    rest = [part for line in details for part in wrapped(line, LABEL_SIZE, room, 2)]
    if len(rest) > _MOST_LINES:
        rest[_MOST_LINES - 1 :] = ["…"]
    top = -(len(title) + len(rest) - 1) / 2 * _LINE_PITCH
    lines = tuple(
        TextLine(
            text, top + row * _LINE_PITCH, NAME_SIZE if row < len(title) else LABEL_SIZE, row < len(title)
        )
        for row, text in enumerate([*title, *rest])
    )
    return lines, max(len(lines), 2) * _LINE_PITCH + 2 * _PADDING


def circle(centre: Point, radius: float) -> Polyline:
    angles = (math.tau * step / 32 for step in range(33))
    return tuple((centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles)
