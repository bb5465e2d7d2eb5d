"""What lies under the pointer, and where a block that is dropped there would go."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.blocks.shapes import Card, Drawing, DrawnLink, Frame, Port
from relgui.drawing.curves import distance_to_line
from relgui.drawing.geometry import Box
from relgui.model.blocks.outline.edits import END, Spot
from relgui.model.elements import Point

HEADER_HEIGHT = 20

_REACH = 7
_RIM = 4  # This near a frame's edge, a drop is meant for the group and not for a member.
_FAR = 36  # This far above or below the drawing, a drop is meant for the whole system.
_MARK_DISTANCE = 5


class Landing(NamedTuple):
    """A `spot`, the line that marks it, and `words` that say what a drop there does."""

    spot: Spot
    mark: tuple[Point, Point]
    words: str


def shape_at(drawing: Drawing, point: Point) -> Card | Frame | None:
    """The innermost card or frame."""
    shapes: list[Card | Frame] = [*drawing.cards, *reversed(drawing.frames)]
    return next((shape for shape in shapes if _distance(shape.box, point) == 0), None)


def port_at(drawing: Drawing, point: Point) -> Port | None:
    return next((port for port in drawing.ports if math.dist(port.point, point) <= _REACH + 2), None)


def link_at(drawing: Drawing, point: Point) -> DrawnLink | None:
    def distance(link: DrawnLink) -> float:
        corners = (complex(*corner) for corner in link.points)
        return min(distance_to_line(complex(*point), *leg) for leg in pairwise(corners))

    nearest = min(drawing.links, key=distance, default=None)
    return nearest if nearest and distance(nearest) <= _REACH else None


def link_target(drawing: Drawing, source: Port, point: Point) -> str | None:
    """The member or terminal of the source's network that `point` is on."""
    for port in drawing.ports:
        if port.path == source.path and math.dist(port.point, point) <= 2 * _REACH:
            return port.name
    shapes: list[Card | Frame] = [*drawing.cards, *drawing.frames]
    members = (shape for shape in shapes if shape.item.path[:-1] == source.path)
    return next((each.item.name for each in members if _distance(each.box, point) <= _REACH), None)


def landing_in_diagram(drawing: Drawing, point: Point) -> Landing:
    """Left or right of the nearest member is in series with it; above or below is in parallel."""
    whole, (_, y) = drawing.bounds, point
    if not drawing.cards and not drawing.frames:
        return Landing(END, (point, point), "")
    if not whole.top - _FAR < y < whole.bottom + _FAR and len(drawing.cards) > 1:
        first = y < whole.top
        return Landing(Spot((), "parallel", first), _edge(whole, True, first), "In parallel with everything")
    inside = (frame for frame in reversed(drawing.frames) if _distance(frame.box.grown(-_RIM), point) == 0)
    frame = next(inside, None)
    path = frame.item.path if frame else ()
    shapes: list[Card | Frame] = [*drawing.cards, *drawing.frames]
    nearest = _nearest((shape for shape in shapes if shape.item.path[:-1] == path), point)
    if frame and (not nearest or (frame.item.logic == "network" and _distance(nearest.box, point) > _REACH)):
        mark = _edge(frame.box.grown(-2 * _MARK_DISTANCE), True, False)
        return Landing(Spot(path, "inside"), mark, f"Into {frame.item.name}")
    assert nearest is not None
    upright, first = _side(nearest.box, point)
    joining = "parallel" if upright and nearest.item.role != "shock" else "series"
    spot = Spot(nearest.item.path, "parallel" if joining == "parallel" else "series", first)
    return Landing(spot, _edge(nearest.box, upright, first), f"In {joining} with {nearest.item.name}")


def landing_in_tree(drawing: Drawing, point: Point) -> Landing:
    """Beside an event is another input of its gate. Under a gate is an input of it, and under a basic event
    makes an AND gate of the two."""
    nearest = _nearest(drawing.cards, point)
    if nearest is None:
        return Landing(END, (point, point), "")
    item, box = nearest.item, nearest.box
    upright, first = _side(box, point)
    if item.path and (not upright or first):
        first = point[0] < box.centre[0]
        return Landing(Spot(item.path, "beside", first), _edge(box, False, first), f"Beside {item.name}")
    mark = _edge(box, True, False)
    if item.role == "group":
        return Landing(Spot(item.path, "inside"), mark, f"An input of {item.name}")
    return Landing(Spot(item.path, "parallel"), mark, f"AND with {item.name}")


def _nearest(shapes: Iterable[Card | Frame], point: Point) -> Card | Frame | None:
    return min(shapes, key=lambda shape: _distance(shape.box, point), default=None)


def _side(box: Box, point: Point) -> tuple[bool, bool]:
    """Whether `point` is above or below `box` and not beside it, and whether it is above or to the left."""
    across, down = point[0] - box.centre[0], point[1] - box.centre[1]
    if _distance(box, point) == 0:
        upright = abs(down) / box.height > abs(across) / box.width
    else:
        upright = abs(down) - box.height / 2 > abs(across) - box.width / 2
    return upright, (down if upright else across) < 0


def _edge(box: Box, upright: bool, first: bool) -> tuple[Point, Point]:
    outer = box.grown(_MARK_DISTANCE)
    if upright:
        y = outer.top if first else outer.bottom
        return (box.left, y), (box.right, y)
    x = outer.left if first else outer.right
    return (x, box.top), (x, box.bottom)


def _distance(box: Box, point: Point) -> float:
    x, y = point
    return math.hypot(max(box.left - x, 0, x - box.right), max(box.top - y, 0, y - box.bottom))
