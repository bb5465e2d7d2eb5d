"""Sizing a state or a frame by the handle at its corner."""

from dataclasses import replace

from PySide6.QtCore import Qt

from relgui.drawing.geometry import GRID, SIZE_LIMITS
from relgui.drawing.layout.mending import bends_following
from relgui.gui.canvas.tools.base import Keys, Tool
from relgui.model.diagram import editing
from relgui.model.elements import Point


class ResizeTool(Tool):
    """A state grows about its centre, so that it stays in line. A frame keeps its top left corner."""

    cursor = Qt.CursorShape.SizeFDiagCursor

    def begin(self) -> None:
        key, self.is_state = self.hit.key, self.hit.group == "states"
        self.box = self.diagram.states[key].shape.box if self.is_state else self.diagram.notes[key].box
        self.size: Point = self.box[2:]

    def drag(self, point: Point) -> None:
        model, key = self.document.model, self.hit.key
        right, down = self.carried((0, 0), point)
        if self.is_state:
            width, height = (
                self._rounded(at) for at in (self.box.width + 2 * right, self.box.height + 2 * down)
            )
            self.size = min(width, SIZE_LIMITS[1]), min(height, SIZE_LIMITS[1])
            self.diagram.preview_state(replace(model.state(key), size=self.size))
        else:
            self.size = self._rounded(self.box.width + right), self._rounded(self.box.height + down)
            self.diagram.notes[key].show(replace(model.notes[key], size=self.size))

    def finish(self) -> None:
        with self.document.edit("Resize") as model:
            if self.is_state:
                with bends_following(model, [self.hit.key]):
                    model.update_state(self.hit.key, size=self.size)
            else:
                editing.update_note(model, self.hit.key, size=self.size)

    def _rounded(self, length: float) -> float:
        step = GRID // 2 if self.paper.snaps_to_grid and not self.keys & Keys.AltModifier else 1
        return max(step * round(length / step), SIZE_LIMITS[0])
