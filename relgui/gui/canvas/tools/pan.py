"""Dragging the paper."""

from PySide6.QtCore import Qt

from relgui.gui.canvas.tools.base import Tool
from relgui.model.elements import Point


class PanTool(Tool):
    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls_at_edge = False

    def click(self) -> None:
        pass

    def drag(self, point: Point) -> None:
        zoom = self.paper.zoom
        self.paper.pan((self.origin[0] - point[0]) * zoom, (self.origin[1] - point[1]) * zoom)
