"""What lies under the mouse."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from PySide6.QtCore import QRectF

from relgui.drawing.curves import distance_to_line
from relgui.drawing.frames import TITLE_HEIGHT
from relgui.drawing.geometry import ArrowShape, Box
from relgui.gui.canvas.surface.figures import NoteFigure
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.model.diagram.editing import ArrowKey
from relgui.model.elements import Point

Part = Literal["paper", "state", "rim", "line", "label", "tail", "head", "bend", "note", "corner"]

# On the screen, so that nothing gets harder to hit when zoomed out.
_REACH = 7
_RIM_OUTSIDE = 10
_RIM_INSIDE = 7
_CORNER = 14  # On the paper, so that this handle never covers a state that is drawn small.
_OFF_CORNER = 5  # The handle that sizes a state lies on its halo, clear of its rim.


@dataclass(frozen=True)
class Hit:
    """`key` is that of the element, and `bend` tells which of an arrow's bends."""

    part: Part = "paper"
    key: Any = None
    bend: int = 0

    @property
    def is_inspection(self) -> bool:
        """An inspection's move is shaped like any arrow, but cannot be selected."""
        return isinstance(self.key, tuple)

    @property
    def group(self) -> str | None:
        """The field of a `Selection` that would hold the element."""
        if self.part == "paper" or self.is_inspection:
            return None
        if isinstance(self.key, str):
            return "states"
        return "notes" if self.part in ("note", "corner") else "transitions"


Handles = list[tuple[Hit, Point]]


def hit_at(scene: DiagramScene, point: Point, zoom: float, handles: Handles) -> Hit:
    """The topmost part at `point`, where the `handles` that are shown lie above all else."""
    reach = _REACH / zoom
    for hit, at in handles:
        if abs(complex(*at) - complex(*point)) <= (min(reach, _CORNER) if hit.part == "corner" else reach):
            return hit
    if (state_id := state_at(scene, point, zoom)) is not None:
        inside = -scene.states[state_id].shape.distance(*point) > min(_RIM_INSIDE / zoom, 10)
        return Hit("state" if inside else "rim", state_id)
    if arrow := _arrow_at(scene, point, reach):
        return arrow
    notes = [index for index, note in reversed(scene.notes.items()) if _is_on_note(note, point)]
    return Hit("note", max(notes, key=lambda index: scene.notes[index].root.zValue())) if notes else Hit()


def _is_on_note(figure: NoteFigure, point: Point) -> bool:
    """A frame is held by its title or its edge. The rest of it is paper."""
    spot, box = Box.around(point, 0, 0), figure.box
    is_within = figure.note.size and box.grown(-5).holds(spot) and point[1] > box.top + TITLE_HEIGHT
    return box.grown(5).overlaps(spot) and not is_within


def state_at(scene: DiagramScene, point: Point, zoom: float) -> str | None:
    """The state at `point` or just beside it."""
    distances = {key: max(figure.shape.distance(*point), 0) for key, figure in reversed(scene.states.items())}
    nearest = min(distances, key=distances.__getitem__, default=None)
    return nearest if nearest is not None and distances[nearest] <= min(_RIM_OUTSIDE / zoom, 18) else None


def arrow_handles(key: ArrowKey, shape: ArrowShape) -> Handles:
    """An inspection's move gets other ends only in the table of its inspection."""
    ends = (
        [(Hit("tail", key), shape.start), (Hit("head", key), shape.head[0])] if isinstance(key, int) else []
    )
    return ends + [(Hit("bend", key, number), at) for number, at in enumerate(shape.bends)]


def corner_handle(key: str | int, box: Box) -> Handles:
    """Of a state or a frame."""
    return [(Hit("corner", key), (box.right + _OFF_CORNER, box.bottom + _OFF_CORNER))]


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
