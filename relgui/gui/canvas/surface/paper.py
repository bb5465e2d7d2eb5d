"""An endless sheet of squared paper that zooms and pans. It knows nothing of models."""

import math

from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QNativeGestureEvent,
    QPainter,
    QPalette,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QGraphicsView, QWidget

from relgui.drawing import style
from relgui.drawing.geometry import GRID, Box
from relgui.gui.canvas.surface import painting
from relgui.model.elements import Point

MIN_ZOOM, MAX_ZOOM = 0.004, 4.0
_ZOOM_STEP = 1.25
_EXTENT = 1e6
_MARGIN = 16
_GRID_COLOURS = {"light": "#f0f2f4", "dark": "#23262b"}


class Paper(QGraphicsView):
    moved = Signal()
    """The view was zoomed, panned or resized."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.snaps_to_grid = True
        self.fitted: Box | None = None
        """What to keep in view while the window finds its size, until the user takes over."""
        self.setSceneRect(-_EXTENT, -_EXTENT, 2 * _EXTENT, 2 * _EXTENT)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setInteractive(False)  # The tools handle the mouse; items never see it.

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def to_scene(self, position: QPointF) -> Point:
        point = self.viewportTransform().inverted()[0].map(position)
        return point.x(), point.y()

    def visible_box(self) -> Box:
        size = self.viewport().size()
        return Box(*self.to_scene(QPointF()), size.width() / self.zoom, size.height() / self.zoom)

    def pan(self, right: float, down: float) -> None:
        """Move the view by screen pixels."""
        self.fitted = None
        for bar, step in ((self.horizontalScrollBar(), right), (self.verticalScrollBar(), down)):
            bar.setValue(bar.value() + round(step))
        self.moved.emit()

    def zoom_to(self, zoom: float, about: QPointF | None = None) -> None:
        """The place under `about`, or else the middle, stays where it is."""
        about = self._middle() if about is None else about
        self._show(self.to_scene(about), about, zoom)

    def zoom_by(self, steps: float, about: QPointF | None = None) -> None:
        self.zoom_to(self.zoom * _ZOOM_STEP**steps, about)

    def fit_box(self, box: Box) -> None:
        """Show all of `box`, but no larger than life."""
        room = self.viewport().size()
        across, down = room.width() - 2 * _MARGIN, room.height() - 2 * _MARGIN
        self._show(box.centre, self._middle(), min(across / max(box.width, 1), down / max(box.height, 1), 1))
        self.fitted = box

    def bring_into_view(self, box: Box, zoom: float = 0) -> None:
        """Show `box` at `zoom` or more, with the least change: a nudge if part of it is in sight already."""
        if self.zoom < zoom or not self.visible_box().overlaps(box):
            self._show(box.centre, self._middle(), max(self.zoom, zoom))
        sight = self.visible_box()
        if box.width > sight.width or box.height > sight.height:
            self.fit_box(box)
        else:
            right = max(box.right - sight.right, 0) + min(box.left - sight.left, 0)
            down = max(box.bottom - sight.bottom, 0) + min(box.top - sight.top, 0)
            self.pan(right * self.zoom, down * self.zoom)

    def expect_many_changes(self, many: bool) -> None:
        """Merging the outlines of thousands of moved items takes far longer than repainting their box."""
        modes = QGraphicsView.ViewportUpdateMode
        self.setViewportUpdateMode(modes.BoundingRectViewportUpdate if many else modes.MinimalViewportUpdate)

    def _middle(self) -> QPointF:
        return QRectF(self.viewport().rect()).center()

    def _show(self, point: Point, position: QPointF, zoom: float) -> None:
        zoom = min(max(zoom, MIN_ZOOM), MAX_ZOOM)
        self.setTransform(QTransform.fromScale(zoom, zoom))
        miss = self.viewportTransform().map(QPointF(*point)) - position
        self.pan(miss.x(), miss.y())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.fitted:
            self.fit_box(self.fitted)
        self.moved.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(event.angleDelta().y() / 120, event.position())
            return
        step = event.angleDelta() / 2 if event.pixelDelta().isNull() else event.pixelDelta()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier and not step.x():
            step = step.transposed()
        self.pan(-step.x(), -step.y())

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom_to(self.zoom * (1 + event.value()), event.position())
            return True
        return super().viewportEvent(event)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, QColor(style.paper_colour(painting.scheme())))
        if not self.snaps_to_grid:
            return
        step = GRID
        while step * self.zoom < 10:
            step *= 5
        left, top, right, bottom = rect.left(), rect.top(), rect.right(), rect.bottom()
        lines = [QLineF(x, top, x, bottom) for x in _multiples(step, left, right)]
        lines += [QLineF(left, y, right, y) for y in _multiples(step, top, bottom)]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(painting.pen(_GRID_COLOURS[painting.scheme()], 0, cosmetic=True))
        painter.drawLines(lines)
        painter.restore()


class FloatingPanel(QFrame):
    """Lies on the paper, hidden at first, and keeps the mouse from what is under it."""

    def __init__(self, paper: Paper, shape: QFrame.Shape = QFrame.Shape.StyledPanel) -> None:
        super().__init__(paper, frameShape=shape)
        self.paper = paper
        self.hide()
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setBackgroundRole(QPalette.ColorRole.Window)


def _multiples(step: int, low: float, high: float) -> range:
    return range(step * math.floor(low / step), math.ceil(high) + 1, step)
