"""What lies under the mouse."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from PySide6.QtCore import QRectF

from relgui.drawing.geometry import ArrowShape, Box
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.model.elements import Point

Part = Literal["paper", "state", "rim", "line", "label", "tail", "head", "bend", "note", "inspection"]

# On the screen, so that nothing gets harder to hit when zoomed out.
_REACH = 7
_RIM_OUTSIDE = 10
_RIM_INSIDE = 7


@dataclass(frozen=True)
class Hit:
    """`key` is that of the element, and `bend` tells which of an arrow's bends."""

    part: Part = "paper"
    key: Any = None
    bend: int = 0

    @property
    def group(self) -> str | None:
        """The field of a `Selection` that would hold the element."""
        groups = {"state": "states", "rim": "states", "note": "notes", "paper": None, "inspection": None}
        return groups.get(self.part, "transitions")


def hit_at(scene: DiagramScene, point: Point, zoom: float, with_handles: int | None = None) -> Hit:
    """The topmost part at `point`. Only the arrow `with_handles` has ends and bends to take hold of."""
    reach = _REACH / zoom
    if with_handles in scene.arrows:
        for hit, at in handles(with_handles, scene.arrows[with_handles].shape):
            if abs(complex(*at) - complex(*point)) <= reach:
                return hit
    if (state_id := state_at(scene, point, zoom)) is not None:
        inside = -scene.states[state_id].shape.distance(*point) > min(_RIM_INSIDE / zoom, 10)
        return Hit("state" if inside else "rim", state_id)
    spot = Box.around(point, 0, 0)
    if arrow := _arrow_at(scene, point, reach):
        return arrow if isinstance(arrow.key, int) else Hit("inspection", arrow.key)
    notes = (index for index, note in reversed(scene.notes.items()) if note.box.grown(5).overlaps(spot))
    return next((Hit("note", index) for index in notes), Hit())


def state_at(scene: DiagramScene, point: Point, zoom: float) -> str | None:
    """The state at `point` or just beside it."""
    distances = {key: max(figure.shape.distance(*point), 0) for key, figure in reversed(scene.states.items())}
    nearest = min(distances, key=distances.__getitem__, default=None)
    return nearest if nearest is not None and distances[nearest] <= min(_RIM_OUTSIDE / zoom, 18) else None


def handles(key: int, shape: ArrowShape) -> Iterator[tuple[Hit, Point]]:
    yield Hit("tail", key), shape.start
    yield Hit("head", key), shape.head[0]
    yield from ((Hit("bend", key, number), at) for number, at in enumerate(shape.bends))


def distance_to_line(point: complex, start: complex, end: complex) -> float:
    along = min(max(((point - start) / (end - start)).real, 0), 1) if end != start else 0
    return abs(start + along * (end - start) - point)


def _arrow_at(scene: DiagramScene, point: Point, reach: float) -> Hit | None:
    spot, near = Box.around(point, 0, 0), QRectF(*Box.around(point, 2 * reach, 2 * reach))
    distances = {}
    for key, figure in scene.arrows.items():
        if scene.look.detailed and figure.shape.label_box.overlaps(spot):
            return Hit("label", key)
        if figure.root.boundingRect().intersects(near):
            pieces = pairwise(figure.shape.polyline())
            distances[key] = min(distance_to_line(complex(*point), *piece) for piece in pieces)
    nearest = min(distances, key=distances.__getitem__, default=None)
    return Hit("line", nearest) if nearest is not None and distances[nearest] <= reach else None
