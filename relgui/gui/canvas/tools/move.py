"""Dragging states, notes and frames."""

from PySide6.QtCore import Qt

from relgui.gui.canvas.tools.base import Tool
from relgui.model.elements import Point


class MoveTool(Tool):
    cursor = Qt.CursorShape.SizeAllCursor
    offset: Point = (0, 0)

    def begin(self) -> None:
        if self.hit.key not in getattr(self.selection_before, self.hit.group or ""):
            self.click()
        self.moving = self.commands.selection_with_contents()
        self.arrows = self.diagram.arrows_at(self.moving.states)
        model = self.document.model
        held = model.notes[self.hit.key] if self.hit.part == "note" else model.state(self.hit.key)
        self.anchor = held.position or (0, 0)

    def drag(self, point: Point) -> None:
        x, y = self.snapped(self.carried(self.anchor, point), self.moving.states, also=[self.anchor])
        offset = x - self.anchor[0], y - self.anchor[1]
        if offset != self.offset:
            self.offset = offset
            self.diagram.preview_move(self.document.model, self.moving, self.arrows, offset)

    def finish(self) -> None:
        self.commands.move(self.moving, self.offset)
