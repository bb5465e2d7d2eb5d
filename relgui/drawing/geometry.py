"""Where a diagram's states, arrows and labels lie, in canvas pixels with y downwards.

An arrow's shape depends only on its `Link` and the shapes of its two states, so dragging a state reshapes
only the arrows that touch it.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from relgui.drawing import curves
from relgui.drawing.lettering import runs_width, text_width, wrapped
from relgui.drawing.links import Link
from relgui.drawing.style import ID_SIZE, LABEL_SIZE, LINE_SPACING, NOTE_SIZE, RATE_SIZE
from relgui.model.elements import Colour, Note, Point, State, Status
from relgui.model.model import Model

STATE_SIZE = (120, 56)
BARE_STATE_SIZE = (56, 56)
NOTE_WIDTH = 320
HEAD_LENGTH = 10
HEAD_HALF_WIDTH = 3.8
GRID = 20
LANE_WIDTH = 11
LOOP_HEIGHT = 32
LABEL_GAP = 2
INITIAL_MARK_LENGTH = 30
INITIAL_DOT_RADIUS = 4
LEFT = -1 + 0j

SIZE_LIMITS = 32, 2000
"""Of a state's chosen width and height."""

_CORNER_RADII = {"up": 28, "degraded": 11, "down": 0}
_MAX_LABEL_LINES = 4
_MAX_ID_WIDTH = 220
_SIDES = (LEFT, -1j, 1j, -LEFT)
_MARK_CLEARANCE = 12  # Room for two arrows' heads side by side.

Segment = tuple[Point, Point, Point]


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> "Box":
        return cls(centre[0] - width / 2, centre[1] - height / 2, width, height)

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre(self) -> Point:
        return self.left + self.width / 2, self.top + self.height / 2

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.width + 2 * margin, self.height + 2 * margin)

    def holds(self, other: "Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.top <= other.top and other.bottom <= self.bottom

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


class TextLine(NamedTuple):
    """`y` is the line's middle, measured from the centre of its state or the top of its note."""

    text: str
    y: float
    size: float
    bold: bool = False


@dataclass(frozen=True)
class StateShape:
    """A rectangle with corners of `radius`: round ends when up, rounded when degraded, sharp when down."""

    centre: Point
    width: float
    height: float
    radius: float
    status: Status
    lines: tuple[TextLine, ...]
    colour: Colour | None = None

    @property
    def box(self) -> Box:
        return Box.around(self.centre, self.width, self.height)

    def moved_to(self, centre: Point) -> "StateShape":
        return replace(self, centre=centre)

    def distance(self, x: float, y: float) -> float:
        """From the outline; negative inside."""
        dx = abs(x - self.centre[0]) - self.width / 2 + self.radius
        dy = abs(y - self.centre[1]) - self.height / 2 + self.radius
        return (math.hypot(dx, dy) if dx > 0 and dy > 0 else max(dx, dy)) - self.radius


@dataclass(frozen=True)
class ArrowShape:
    """A line from `start` by cubic Bézier `segments` (control, control, end), then the triangle `head`.

    The head's tip comes first. `bends` are the link's, on the canvas. `label_box` holds all its text.
    """

    start: Point
    segments: tuple[Segment, ...]
    head: tuple[Point, Point, Point]
    label_box: Box
    bends: tuple[Point, ...] = ()

    def polyline(self) -> list[complex]:
        """Points x + iy along the arrow, up to its tip."""
        path, pen = [], complex(*self.start)
        for first, second, end in self.segments:
            path.append((pen, complex(*first), complex(*second), complex(*end)))
            pen = complex(*end)
        return [*curves.flattened(path), complex(*self.head[0])]


def state_shape(state: State) -> StateShape:
    """Of its chosen size or the usual one, but never too small for its text."""
    size = state.size or (STATE_SIZE if state.label.strip() else BARE_STATE_SIZE)
    width, height = (min(max(length, SIZE_LIMITS[0]), SIZE_LIMITS[1]) for length in size)
    title = "".join(wrapped(" ".join(state.id.split()), ID_SIZE, _MAX_ID_WIDTH, 1))
    width = max(width, 4 * math.ceil((1.08 * text_width(title, ID_SIZE) + 24) / 4))
    label = wrapped(state.label, LABEL_SIZE, width - (22 if state.status == "up" else 12), _MAX_LABEL_LINES)
    title_height, line_height = ID_SIZE * LINE_SPACING, LABEL_SIZE * LINE_SPACING
    text_height = title_height + len(label) * line_height
    lines = [TextLine(title, (title_height - text_height) / 2, ID_SIZE, bold=True)]
    for row, text in enumerate(label):
        lines.append(TextLine(text, title_height - text_height / 2 + (row + 0.5) * line_height, LABEL_SIZE))
    height = max(height, 2 * math.ceil(text_height / 2 + 6))
    radius = min(_CORNER_RADII[state.status], min(width, height) / (2 if state.status == "up" else 4))
    centre = state.position or (0, 0)
    return StateShape(centre, width, height, radius, state.status, tuple(lines), state.colour)


def note_shape(note: Note) -> tuple[Box, tuple[TextLine, ...]]:
    """A note's box, and its lines, which start at the box's left edge. A frame has only its box here."""
    if note.size is not None:
        return Box(*note.position, *(max(length, SIZE_LIMITS[0]) for length in note.size)), ()
    texts = wrapped(note.text, NOTE_SIZE, NOTE_WIDTH, 60)
    height = NOTE_SIZE * LINE_SPACING
    lines = tuple(TextLine(text, (row + 0.5) * height, NOTE_SIZE) for row, text in enumerate(texts))
    width = max((text_width(text, NOTE_SIZE) for text in texts), default=0)
    return Box(*note.position, width, len(texts) * height), lines


def initial_states(model: Model) -> set[str]:
    """The states that the system may start in."""
    states = model.states
    return {s.id for s in states if s.initial not in (None, 0, "")} or {s.id for s in states[:1]}


def free_side(state: StateShape, arrows: Sequence[ArrowShape]) -> complex:
    """The direction of the first side where a mark meets no arrow's end and no label, or else the left."""
    ends = [complex(*end) for arrow in arrows for end in (arrow.start, arrow.head[0])]

    def is_free(side: complex) -> bool:
        tip = _outside(state, side)
        points = (_point(point) for point in (tip, tip + side * INITIAL_MARK_LENGTH))
        mark = enclosing(Box(*point, 0, 0) for point in points).grown(INITIAL_DOT_RADIUS)
        is_covered = any(mark.overlaps(arrow.label_box) for arrow in arrows)
        return not is_covered and all(abs(end - tip) > _MARK_CLEARANCE for end in ends)

    return next(filter(is_free, _SIDES), LEFT)


def initial_marks(
    states: Iterable[StateShape], arrows: Sequence[tuple[Link, ArrowShape]]
) -> list[ArrowShape]:
    return [initial_mark(state, free_side(state, [shape for _, shape in arrows])) for state in states]


def initial_mark(state: StateShape, side: complex = LEFT) -> ArrowShape:
    """A short arrow into that side of the state. A dot of INITIAL_DOT_RADIUS goes on its start."""
    tip = _outside(state, side)
    start, base = tip + side * INITIAL_MARK_LENGTH, tip + side * HEAD_LENGTH
    segments = _segments([curves.line(start, base)])
    return ArrowShape(_point(start), segments, _head(base, tip), Box(*_point(start), 0, 0))


def arrow_shape(link: Link, source: StateShape, target: StateShape) -> ArrowShape:
    """One bend makes a smooth arc through it; several are the rounded corners of straight lines."""
    bends = tuple(from_frame(bend, source.centre, target.centre) for bend in link.bends)
    path = centre_line(link, source, target, [complex(*bend) for bend in bends])
    path = curves.leaving(path, lambda p: source.distance(p.real, p.imag) < 0)
    backwards = curves.leaving(curves.reversed_path(path), lambda p: target.distance(p.real, p.imag) < 1.5)
    tip = backwards[0][0]
    path = curves.reversed_path(curves.leaving(backwards, lambda p: abs(p - tip) < HEAD_LENGTH))
    size = label_size(link)
    if link.label_at:
        centre = from_frame(link.label_at, source.centre, target.centre)
    else:
        middle, direction = curves.part_way([*curves.flattened(path), tip], 0.5)
        normal = direction * _outer_side(link)
        centre = _clear_of_states(beside(middle, normal, size), normal, size, (source.box, target.box))
    head = _head(path[-1][3], tip)
    return ArrowShape(_point(path[0][0]), _segments(path), head, Box.around(centre, *size), bends)


def label_size(link: Link) -> tuple[float, float]:
    width = max([runs_width(link.label, RATE_SIZE), *(text_width(line, LABEL_SIZE) for line in link.caption)])
    return width + 4, RATE_SIZE + 2 + len(link.caption) * LABEL_SIZE * LINE_SPACING


def label_parts(link: Link, box: Box) -> tuple[Box, list[TextLine]]:
    """The rate's share of the label's `box`, and the caption's lines, measured from the centre of `box`."""
    pitch = LABEL_SIZE * LINE_SPACING
    middles = ((row + 0.5) * pitch - box.height / 2 for row in range(len(link.caption)))
    lines = [TextLine(text, y, LABEL_SIZE) for text, y in zip(link.caption, middles, strict=True)]
    return Box(box.left, box.top + len(lines) * pitch, box.width, box.height - len(lines) * pitch), lines


def beside(point: complex, normal: complex, size: tuple[float, float]) -> Point:
    """The centre of a box that just clears a line through `point`, on the side of the unit `normal`."""
    reach = abs(normal.real) * size[0] / 2 + abs(normal.imag) * size[1] / 2 + LABEL_GAP
    return _point(point + normal * reach)


def from_frame(point: Point, source: Point, target: Point) -> Point:
    """From an arrow's (along, across) to the canvas, given the centres of its states.

    `along` is the fraction of the way from source to target, and `across` is in pixels to the left. A
    self-loop's points are plain offsets from its state.
    """
    start, chord = complex(*source), complex(*target) - complex(*source)
    if not chord:
        return _point(start + complex(*point))
    return _point(start + chord * point[0] - 1j * curves.unit(chord) * point[1])


def to_frame(point: Point, source: Point, target: Point) -> Point:
    """The inverse of `from_frame`, rounded for the model file."""
    offset, chord = complex(*point) - complex(*source), complex(*target) - complex(*source)
    if not chord:
        return round(offset.real, 1), round(offset.imag, 1)
    local = offset / chord
    return round(local.real, 4) + 0.0, round(-local.imag * abs(chord), 1) + 0.0


def enclosing(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*((b.left, b.top, b.right, b.bottom) for b in boxes), strict=True)
    return Box(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


def centre_line(
    link: Link, source: StateShape, target: StateShape, bends: list[complex]
) -> list[curves.Curve]:
    """The arrow's path through `bends` on the canvas, from within one state to within the other."""
    start, end = complex(*source.centre), complex(*target.centre)
    if len(bends) > 1:
        return curves.rounded_path([_foot(source, bends[0]), *bends, _foot(target, bends[-1])])
    if link.source == link.target:
        apex = bends[0] if bends else start - 1j * (source.height / 2 + LOOP_HEIGHT + 26 * link.lane)
        return [curves.loop(start, apex, 0.9 * abs(apex - start))]
    if bends:
        return [curves.arc(start, bends[0], end)]
    # The ends move aside too, or long arrows would meet at their states.
    left = -1j * curves.unit(end - start)
    aside = left * min(max(link.lane * 4, -18), 18)
    return [curves.arc(start + aside, (start + end) / 2 + left * link.lane * LANE_WIDTH, end + aside)]


def _outside(state: StateShape, side: complex) -> complex:
    """The point just off the middle of a side."""
    reach = complex(side.real * (state.width / 2 + 1), side.imag * (state.height / 2 + 1))
    return complex(*state.centre) + reach


def _foot(state: StateShape, bend: complex) -> complex:
    """Where a line from a bend aims: squarely at the state if it can, or else at its centre."""
    x, y = state.centre
    if abs(bend.real - x) <= state.width / 2 - 10:
        return complex(bend.real, y)
    return complex(x, bend.imag if abs(bend.imag - y) <= state.height / 2 - 6 else y)


def _outer_side(link: Link) -> complex:
    """The quarter turn from an arrow's direction to the outside of its bow."""
    if link.source == link.target:
        return -1j
    return -1j if (sum(across for _, across in link.bends) or link.lane) >= 0 else 1j


def _clear_of_states(centre: Point, normal: complex, size: tuple[float, float], ends: Iterable[Box]) -> Point:
    """A label that is longer than its arrow steps outwards along `normal`, until it clears both states."""
    for end in ends:
        if Box.around(centre, *size).overlaps(end):
            axes = zip(_point(normal), centre, end.centre, size, (end.width, end.height), strict=True)
            steps = [
                (middle - at + math.copysign((length + extent) / 2 + LABEL_GAP, speed)) / speed
                for speed, at, middle, length, extent in axes
                if speed
            ]
            centre = _point(complex(*centre) + normal * min(steps, default=0))
    return centre


def _head(base: complex, tip: complex) -> tuple[Point, Point, Point]:
    direction = curves.unit(tip - base)
    base, wing = tip - direction * HEAD_LENGTH, direction * 1j * HEAD_HALF_WIDTH
    return _point(tip), _point(base + wing), _point(base - wing)


def _segments(path: Iterable[curves.Curve]) -> tuple[Segment, ...]:
    return tuple((_point(first), _point(second), _point(end)) for _, first, second, end in path)


def _point(point: complex) -> Point:
    return point.real, point.imag
