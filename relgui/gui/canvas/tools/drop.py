"""Dropping a part: a state or a template from the palette, or with Ctrl a copy of the selection."""

from PySide6.QtCore import Qt

from relgui.drawing import geometry
from relgui.drawing.links import links_of
from relgui.gui.canvas.tools.base import Tool
from relgui.model.diagram.editing import shifted
from relgui.model.elements import Point
from relgui.model.model import Model


class DropTool(Tool):
    """`part` is held at `origin`, and its state nearest to there snaps."""

    part: Model
    offset: Point = (0, 0)

    def drag(self, point: Point) -> None:
        places = (state.position or (0, 0) for state in self.part.states)
        anchor = min(places, key=lambda at: abs(complex(*at) - complex(*self.origin)), default=self.origin)
        x, y = self.snapped(self.carried(anchor, point))
        self.offset = x - anchor[0], y - anchor[1]
        shapes = {
            state.id: geometry.state_shape(state).moved_to(shifted(state.position or (0, 0), self.offset))
            for state in self.part.states
        }
        for shape in shapes.values():
            self.overlay.ghost_state(shape)
        for link in links_of(self.part):
            arrow = geometry.arrow_shape(link, shapes[link.source], shapes[link.target])
            self.overlay.ghost_arrow(arrow, link.kind)

    def finish(self) -> None:
        self.commands.insert(f"Add {self.part.title or 'copy'}", self.part, self.offset)


class CopyTool(DropTool):
    cursor = Qt.CursorShape.DragCopyCursor

    def begin(self) -> None:
        if self.hit.key not in self.selection_before.states:
            self.document.select(states=[self.hit.key])
        self.part = self.commands.selected_part()
