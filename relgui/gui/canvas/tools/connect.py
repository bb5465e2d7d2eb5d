"""Drawing an arrow from a state's rim, and taking an arrow's end to another state."""

from PySide6.QtCore import Qt

from relgui.drawing import geometry
from relgui.drawing.geometry import StateShape
from relgui.drawing.links import Link, links_between
from relgui.gui.canvas.surface.hits import state_at
from relgui.gui.canvas.tools.base import Tool
from relgui.model.diagram import editing
from relgui.model.diagram.arrow_kinds import guess_kind
from relgui.model.elements import Point, State, Status

_NEXT_STATUS: dict[Status, Status] = {"up": "degraded", "degraded": "down", "down": "down"}
# Nearer than this to a state, a drop on the paper is more likely a miss than a wish for a new state.
_CLEARANCE = 50
_LOOP_CLEARANCE = 20


def _loose_end(point: Point) -> StateShape:
    return StateShape(point, 1, 1, 0, "up", ())


class ConnectTool(Tool):
    """Dropped on a state, it makes an arrow; dropped on free paper, a new state as well."""

    cursor = Qt.CursorShape.CrossCursor
    target: str | None = None
    new_state: State | None = None
    has_left = False

    def drag(self, point: Point) -> None:
        model, source = self.document.model, self.diagram.states[self.hit.key].shape
        self.has_left |= source.distance(*point) > _LOOP_CLEARANCE
        self.target, self.new_state = state_at(self.diagram, point, self.paper.zoom), None
        if self.target == self.hit.key and not self.has_left:
            self.target = None
        elif self.target is not None:
            end, kind = self.diagram.states[self.target].shape, guess_kind(model, self.hit.key, self.target)
            lane = len(links_between(model, self.hit.key, self.target))
            link = Link(-1, self.hit.key, self.target, kind, (), lane=lane)
            self.overlay.rim(end, 0.45)
            self.overlay.ghost_arrow(geometry.arrow_shape(link, source, end), kind)
        else:
            end = _loose_end(point)
            if all(figure.shape.distance(*point) > _CLEARANCE for figure in self.diagram.states.values()):
                self.new_state = State("", status=_NEXT_STATUS[source.status], position=self.snapped(point))
                end = geometry.state_shape(self.new_state)
                self.overlay.ghost_state(end)
            link = Link(-1, self.hit.key, "", "failure", ())
            self.overlay.ghost_arrow(geometry.arrow_shape(link, source, end), "failure")

    def finish(self) -> None:
        if self.target is None and self.new_state is None:
            return
        with self.document.edit("Add arrow") as model:
            new = self.new_state
            target = editing.add_state(model, new.status, new.position) if new else str(self.target)
            key = editing.connect(model, self.hit.key, target)
        self.marks.select_without_handles(key)
        self.entry.edit_rate(key, is_new=True)


class ReattachTool(Tool):
    """An end that is dropped on the paper goes back to where it was."""

    cursor = Qt.CursorShape.CrossCursor
    ends: tuple[str, str] | None = None

    def begin(self) -> None:
        self.diagram.preview_without(self.hit.key)

    def drag(self, point: Point) -> None:
        link = self.diagram.arrows[self.hit.key].link
        names, shapes = [link.source, link.target], list(self.diagram.ends(link))
        held = int(self.hit.part == "head")
        found = state_at(self.diagram, point, self.paper.zoom)
        names[held] = found or ""
        shapes[held] = self.diagram.states[found].shape if found else _loose_end(point)
        self.ends = (names[0], names[1]) if found else None
        if found:
            self.overlay.rim(shapes[held], 0.45)
        draft = Link(link.key, names[0], names[1], link.kind, ())
        self.overlay.ghost_arrow(geometry.arrow_shape(draft, *shapes), link.kind)

    def finish(self) -> None:
        if self.ends:
            with self.document.edit("Reattach arrow") as model:
                editing.reattach(model, self.hit.key, *self.ends)
