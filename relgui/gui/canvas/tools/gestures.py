"""The life of one gesture: a single tool has the mouse from press to release."""

from PySide6.QtCore import QObject, QPointF, QTimer, Signal
from PySide6.QtWidgets import QApplication

from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.canvas.tools.base import Keys, Tool

_SCROLL_MILLISECONDS = 16
_MAX_SCROLL = 12


class Gesture(QObject):
    ended = Signal()

    def __init__(self, paper: Paper) -> None:
        super().__init__(paper)
        self.paper = paper
        self.tool: Tool | None = None
        self._dragging = False
        self._pressed_at = self._position = QPointF()
        self._corner = 0.0, 0.0
        self._scroller = QTimer(self, interval=_SCROLL_MILLISECONDS)
        self._scroller.timeout.connect(self._scroll_at_edge)

    def start(self, tool: Tool, position: QPointF, dragging: bool = False) -> None:
        self.tool, self._dragging = tool, dragging
        self._pressed_at, self._corner = position, self.paper.to_scene(QPointF())

    def move(self, position: QPointF, keys: Keys) -> None:
        if self.tool is None:
            return
        self._position, self.tool.keys = position, keys
        if not self._dragging:
            if (position - self._pressed_at).manhattanLength() < QApplication.startDragDistance() / 2:
                return
            self._dragging = True
            self.tool.begin()
            self.tool.marks.clear()
            self.paper.viewport().setCursor(self.tool.cursor)
            if self.tool.scrolls_at_edge:
                self._scroller.start()
        self.tool.overlay.clear()
        self.tool.drag(self.paper.to_scene(position))

    def release(self) -> None:
        if tool := self._take_tool():
            before = tool.document.history.current
            try:
                tool.finish() if self._dragging else tool.click()
            finally:
                self._tidy(tool, redraw=tool.document.history.current is before)

    def cancel(self) -> None:
        """The view goes back too, if the drag has scrolled it."""
        if tool := self._take_tool():
            tool.cancel()
            x, y = self.paper.to_scene(QPointF())
            self.paper.pan((self._corner[0] - x) * self.paper.zoom, (self._corner[1] - y) * self.paper.zoom)
            self._tidy(tool, redraw=True)

    def abandon(self) -> None:
        """The model has changed under the gesture, as by Undo, so what it holds may be gone."""
        self._take_tool()

    def _take_tool(self) -> Tool | None:
        tool, self.tool = self.tool, None
        if tool:
            self._scroller.stop()
            tool.overlay.clear()
            self.paper.viewport().unsetCursor()
        return tool

    def _tidy(self, tool: Tool, redraw: bool) -> None:
        if redraw and self._dragging:
            tool.diagram.follow(tool.document.model)
        self.ended.emit()

    def _scroll_at_edge(self) -> None:
        size, x, y = self.paper.viewport().size(), self._position.x(), self._position.y()
        beyond = x - min(max(x, 0), size.width()), y - min(max(y, 0), size.height())
        if self.tool and any(beyond):
            self.paper.pan(*(min(max(step / 6, -_MAX_SCROLL), _MAX_SCROLL) for step in beyond))
            self.move(self._position, self.tool.keys)
