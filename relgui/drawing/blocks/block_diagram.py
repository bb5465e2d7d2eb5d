"""The layout of a reliability block diagram: a series runs to the right, and redundant members are stacked.

Each member is first measured as a `_Piece`, from the inside out, and then drawn at its place, from the
outside in. A piece's wire enters at its left and leaves at its right, at one height.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from relgui.drawing.blocks.items import Item
from relgui.drawing.blocks.layers import layered
from relgui.drawing.blocks.shapes import (
    STACK_OFFSET,
    Card,
    Drawing,
    DrawnLink,
    Frame,
    Polyline,
    Port,
    card_text,
    card_width,
    circle,
)
from relgui.drawing.geometry import HEAD_HALF_WIDTH, HEAD_LENGTH, Box, TextLine
from relgui.drawing.lettering import text_width, wrapped
from relgui.drawing.style import BOLD_WIDENING, LABEL_SIZE
from relgui.model.blocks.tree import INLET, OUTLET
from relgui.model.elements import Point

ROW_WIDTH = 900
"""A longer series of the outermost level goes on in another row."""

_WIDEST_CARD = 176
_GAP = 22
_BRANCH_GAP = 10
_BUS = 14
_HEADER = 22
_PADDING = 9
_ROW_GAP = 16
_LEAD = 24
_TERMINAL_RADIUS = 3.5
_COLUMN_GAP = 48
_WAYPOINT_HEIGHT = 8
_LONGEST_TITLE = 420


class _Piece(NamedTuple):
    """`above` and `below` are its extent from the wire. `draw` takes the point where the wire enters."""

    width: float
    above: float
    below: float
    draw: Callable[[float, float], None]


def block_diagram(root: Item, row_width: float = ROW_WIDTH) -> Drawing:
    """`root` is the whole system, or a group that has a sheet to itself."""
    layout = _Layout(card_width(root, _WIDEST_CARD))
    members = root.children if root.logic == "series" else (root,)
    if members:
        layout.draw_rows([layout.piece(member) for member in members], row_width)
    return layout.drawing


class _Layout:
    def __init__(self, card_width: float) -> None:
        self.card_width = card_width
        self.drawing = Drawing()
        self.wire = self.drawing.wires.append

    def draw_rows(self, pieces: Sequence[_Piece], row_width: float) -> None:
        rows = [self._series(row) for row in _rows(pieces, row_width)]
        right = max(row.width for row in rows) + 2 * _LEAD
        top, arrival = 0.0, None
        for row in rows:
            y, end = top + row.above, _LEAD + row.width
            row.draw(_LEAD, y)
            self.wire((*arrival, (0, y), (_LEAD, y)) if arrival else ((0, y), (_LEAD, y)))
            top = y + row.below + _ROW_GAP
            arrival = (end, y), (right, y), (right, top), (0, top)
            top += _ROW_GAP
        self.wire(((end, y), (end + _LEAD, y)))
        self.drawing.symbols += [
            circle(at, _TERMINAL_RADIUS) for at in ((0, rows[0].above), (end + _LEAD, y))
        ]
        self.drawing.bounds = Box(0, 0, right, top - 2 * _ROW_GAP).grown(_TERMINAL_RADIUS)

    def piece(self, item: Item) -> _Piece:
        if item.role != "group":
            return self._card(item)
        pieces = [self.piece(child) for child in item.children]
        if item.logic == "network":
            return self._framed(item, self._network(item, pieces))
        return self._framed(item, self._series(pieces) if item.logic == "series" else self._stack(pieces))

    def _card(self, item: Item) -> _Piece:
        width = self.card_width
        lines, height = card_text(item.name, item.lines, width)
        is_stack = item.role == "folded" or item.units != 1

        def draw(x: float, y: float) -> None:
            self.drawing.cards.append(Card(item, Box(x, y - height / 2, width, height), lines, is_stack))

        return _Piece(width, height / 2 + STACK_OFFSET * is_stack, height / 2, draw)

    def _framed(self, item: Item, inner: _Piece) -> _Piece:
        words = ", ".join(item.lines)
        [title] = wrapped(f"{item.name}: {words}" if words else item.name, LABEL_SIZE, _LONGEST_TITLE, 1) or [
            ""
        ]
        width = max(inner.width + 2 * _PADDING, BOLD_WIDENING * text_width(title, LABEL_SIZE) + 28)
        above, below = inner.above + _HEADER, inner.below + _PADDING

        def draw(x: float, y: float) -> None:
            box = Box(x, y - above, width, above + below)
            self.drawing.frames.append(Frame(item, box, TextLine(title, _HEADER / 2, LABEL_SIZE, bold=True)))
            self._centred(inner, x, y, width)

        return _Piece(width, above, below, draw)

    def _centred(self, piece: _Piece, x: float, y: float, width: float) -> None:
        start = x + (width - piece.width) / 2
        piece.draw(start, y)
        if width > piece.width:
            self.wire(((x, y), (start, y)))
            self.wire(((start + piece.width, y), (x + width, y)))

    def _series(self, pieces: Sequence[_Piece]) -> _Piece:
        if not pieces:
            return _Piece(self.card_width, _GAP / 2, _GAP / 2, lambda x, y: None)

        def draw(x: float, y: float) -> None:
            for at, piece in enumerate(pieces):
                if at:
                    self.wire(((x - _GAP, y), (x, y)))
                piece.draw(x, y)
                x += piece.width + _GAP

        width = sum(piece.width for piece in pieces) + _GAP * (len(pieces) - 1)
        return _Piece(width, max(p.above for p in pieces), max(p.below for p in pieces), draw)

    def _stack(self, pieces: Sequence[_Piece]) -> _Piece:
        if not pieces:
            return self._series(pieces)
        width, heights = max(piece.width for piece in pieces) + 2 * _BUS, _stacked(pieces)

        def draw(x: float, y: float) -> None:
            for bus in (x, x + width):
                self.wire(((bus, y + heights[0]), (bus, y + heights[-1])))
            for piece, height in zip(pieces, heights, strict=True):
                self._centred(piece, x, y + height, width)

        return _Piece(width, pieces[0].above - heights[0], heights[-1] + pieces[-1].below, draw)

    def _network(self, item: Item, pieces: Sequence[_Piece]) -> _Piece:
        members: dict[Hashable, _Piece] = {c.name: p for c, p in zip(item.children, pieces, strict=True)}
        columns, routes = layered(tuple(child.name for child in item.children), item.links)
        waypoint = _Piece(0, _WAYPOINT_HEIGHT, _WAYPOINT_HEIGHT, lambda x, y: None)
        # Each stop's left end, right end and height, from the inlet.
        spans: dict[Hashable, tuple[float, float, float]] = {}
        left, above, below = 0.0, 0.0, 0.0
        for stops in filter(None, columns):
            column = [members.get(stop, waypoint) for stop in stops]
            width, heights = max(piece.width for piece in column), _stacked(column)
            spans |= {stop: (left, left + width, height) for stop, height in zip(stops, heights, strict=True)}
            above, below = (
                max(above, column[0].above - heights[0]),
                max(below, column[-1].below + heights[-1]),
            )
            left += width + _COLUMN_GAP

        def draw(x: float, y: float) -> None:
            ends = {stop: ((x + a, y + h), (x + b, y + h)) for stop, (a, b, h) in spans.items()}
            for name, piece in members.items():
                (start, height), (end, _) = ends[name]
                self._centred(piece, start, height, end - start)
            for name in map(str, (INLET, *members, OUTLET)):
                self.drawing.ports.append(Port(item.path, name, ends[name][1]))
            self.drawing.symbols += [circle(ends[name][0], _TERMINAL_RADIUS) for name in (INLET, OUTLET)]
            for (source, target), stops in routes.items():
                way = 1 if ends[source][0] < ends[target][0] else -1
                points = tuple(point for stop in stops for point in ends[stop][::way])[1:-1]
                self.drawing.links.append(DrawnLink(item.path, source, target, points, _head(*points[-2:])))

        return _Piece(left - _COLUMN_GAP, above, below, draw)


def _stacked(pieces: Sequence[_Piece]) -> list[float]:
    """The heights of the wires of pieces that lie one under another, measured from their middle."""
    heights = list(accumulate((a.below + _BRANCH_GAP + b.above for a, b in pairwise(pieces)), initial=0.0))
    return [height - heights[-1] / 2 for height in heights]


def _rows(pieces: Sequence[_Piece], row_width: float) -> list[list[_Piece]]:
    """As few rows as fit, and then as even as that number allows."""

    def filled(width: float) -> list[list[_Piece]]:
        rows: list[list[_Piece]] = [[]]
        used = 0.0
        for piece in pieces:
            if rows[-1] and used + piece.width > width:
                rows.append([])
                used = 0
            rows[-1].append(piece)
            used += piece.width + _GAP
        return rows

    count = len(filled(row_width))
    narrower = (filled(row_width * tenths / 10) for tenths in range(5, 11))
    return next(rows for rows in narrower if len(rows) == count)


def _head(start: Point, tip: Point) -> Polyline:
    length = math.dist(start, tip) or 1
    dx, dy = (tip[0] - start[0]) / length, (tip[1] - start[1]) / length
    x, y = tip[0] - HEAD_LENGTH * dx, tip[1] - HEAD_LENGTH * dy
    side = HEAD_HALF_WIDTH
    return tip, (x - side * dy, y + side * dx), (x + side * dy, y - side * dx), tip
