"""Scroll bars and the zoom figure. They lie on the paper, so the view keeps its size as they come and go."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSignalBlocker, Qt
from PySide6.QtWidgets import QMenu, QScrollBar, QToolButton

from relgui.drawing.geometry import GRID, Box
from relgui.gui.canvas.surface.paper import Paper

_ZOOMS = (0.25, 0.5, 0.75, 1, 1.5, 2)
_MARGIN = 2 * GRID  # Screen pixels that a bar scrolls beyond the drawing.


class Navigator(QObject):
    """The paper is endless, so the bars span the drawing. Each shows only while some of that is out of sight.

    `bounds` gives the box round the drawing, if there is one. Call `refresh` when that changes.
    """

    def __init__(self, paper: Paper, bounds: Callable[[], Box | None], fit: Callable[[], None]) -> None:
        super().__init__(paper)
        self.paper, self._bounds = paper, bounds
        self._drawing: Box | None = None
        self.bars = [QScrollBar(way, paper) for way in (Qt.Orientation.Horizontal, Qt.Orientation.Vertical)]
        for axis, bar in enumerate(self.bars):
            bar.setAccessibleName(("Scroll sideways", "Scroll up and down")[axis])
            bar.setSingleStep(2 * GRID)
            bar.valueChanged.connect(partial(self._scroll, axis))
            bar.sliderReleased.connect(self._place)
        self.figure = QToolButton(paper, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.figure.setAccessibleName("Zoom")
        self.figure.setToolTip("Zoom. Ctrl and the wheel change it too")
        self.figure.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        menu = QMenu(self.figure)
        menu.addAction("Fit", fit)
        for zoom in _ZOOMS:
            menu.addAction(f"{zoom:.0%}", partial(paper.zoom_to, zoom))
        self.figure.setMenu(menu)
        for widget in (*self.bars, self.figure):
            widget.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        paper.moved.connect(self._place)

    def refresh(self) -> None:
        self._drawing = self._bounds()
        self._place()

    def _scroll(self, axis: int, value: int) -> None:
        step = value - self.paper.visible_box()[axis] * self.paper.zoom
        self.paper.pan(*((0, step) if axis else (step, 0)))

    def _place(self) -> None:
        room, zoom = self.paper.viewport().geometry(), self.paper.zoom
        for axis, bar in enumerate(self.bars):
            if not bar.isSliderDown():  # Its range must not shift under the mouse.
                self._span(axis, bar)
        across, down = self.bars
        thickness = down.sizeHint().width()
        right, bottom = room.width() - thickness * (not down.isHidden()), room.height() - thickness
        self.figure.setVisible(self._drawing is not None)
        self.figure.setText(f"{zoom:.0%}" if zoom >= 0.01 else f"{zoom:.1%}")
        letters = self.figure.fontMetrics()
        self.figure.setFixedSize(letters.horizontalAdvance("400%") + 18, letters.height() + 4)
        self.figure.move(0, room.height() - self.figure.height())
        across.setGeometry(self.figure.width(), bottom, right - self.figure.width(), thickness)
        down.setGeometry(room.width() - thickness, 0, thickness, room.height())

    def _span(self, axis: int, bar: QScrollBar) -> None:
        """In screen pixels from the origin of the paper."""
        sight, drawing, zoom = self.paper.visible_box(), self._drawing, self.paper.zoom
        if drawing is None:
            bar.hide()
            return
        at, page = round(sight[axis] * zoom), round(sight[axis + 2] * zoom)
        first, last = round(drawing[axis] * zoom), round((drawing[axis] + drawing[axis + 2]) * zoom) - page
        bar.setVisible(first < at or at < last)
        with QSignalBlocker(bar):
            bar.setRange(min(first - _MARGIN, at), max(last + _MARGIN, at))
            bar.setPageStep(page)
            bar.setValue(at)
