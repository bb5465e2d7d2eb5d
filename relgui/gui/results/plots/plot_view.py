"""Any plot on screen. The wheel zooms, a drag pans, and a double click shows it all."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QMargins, QObject, QPoint, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from relgui.drawing.plot_style import legend_place
from relgui.gui.results.plots.axes import ScaledAxis
from relgui.gui.results.plots.drawings import Drawing, colour_table, drawing_of
from relgui.gui.results.plots.legend import Legend, ReadOut
from relgui.gui.results.plots.pens import markers
from relgui.study.views.plot_data import Plot

_DEEPEST_ZOOM = 1e-4
_GRID_ALPHA = 30
_INSET = 8  # Pixels between a corner of the axes and a legend in it.


class PlotView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.plot: Plot | None = None
        self.drawing: Drawing | None = None
        self._rows: tuple[str, ...] | None = None
        self.hidden_series: set[str] = set()
        self.canvas = pg.GraphicsLayoutWidget()
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.x_axis, self.y_axis, self.colour_axis = map(ScaledAxis, ("bottom", "left", "right"))
        self._colour_bar = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self._marks = markers(size=9)
        self.legend = Legend()
        self.legend.setParent(self)
        self.legend.setAccessibleName("Legend")
        self.canvas.setAccessibleName("Plot")
        self.read_out = ReadOut(self.canvas)
        self.show_all_button = QToolButton(self.canvas)
        self.show_all_button.setText("Show all")
        self._lay_out()
        self.show_all_button.clicked.connect(self.show_all)
        self.box.sigRangeChanged.connect(self._offer_show_all)
        self.legend.toggled.connect(self._toggle)
        self.box.sigYRangeChanged.connect(self._fit_axes)
        self.box.sigResized.connect(self._resized)
        self.canvas.viewport().installEventFilter(self)

    def _lay_out(self) -> None:
        grid = self.canvas.ci
        grid.setContentsMargins(4, 10, 28, 2)
        grid.setSpacing(0)
        grid.addItem(self.y_axis, 0, 0)
        grid.addItem(self.box, 0, 1)
        grid.addItem(self.x_axis, 1, 1)
        grid.addItem(self._colour_bar, 0, 2)
        grid.addItem(self.colour_axis, 0, 3)
        for axis, box in (
            (self.x_axis, self.box),
            (self.y_axis, self.box),
            (self.colour_axis, self._colour_bar),
        ):
            axis.linkToView(box)
            axis.setZValue(-1000)
            box.disableAutoRange()
        self.x_axis.setHeight(2.6 * self.fontMetrics().height())
        shades = pg.ImageItem(colour_table()[:, None], axisOrder="row-major", autoLevels=False)
        shades.setRect(0.5, 0, 0.5, 1)
        self._colour_bar.addItem(shades)
        self._colour_bar.setRange(xRange=(0, 1), yRange=(0, 1))
        self._marks.setZValue(1000)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.canvas.setAcceptDrops(False)
        self.legend.hide()
        self.show_all_button.hide()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.canvas)
        self._row = row
        self.legend.raise_()

    def show_plot(self, plot: Plot, before: Plot | None = None) -> None:
        """The curves of `before` are drawn faintly behind."""
        self.plot = plot
        names = {each.name for each in plot.series}
        self.hidden_series = self.hidden_series & names if names - self.hidden_series else set()
        self.drawing = drawing = drawing_of(plot, self.hidden_series, before)
        self._rows = drawing.rows
        self.canvas.setBackground(self.palette().color(QPalette.ColorRole.Base))
        self._describe_axes(plot, drawing)
        self._hide_reading()
        self.box.clear()
        for item in (*drawing.items(), self._marks):
            self.box.addItem(item, ignoreBounds=False)
        self.legend.show_series(plot, self.hidden_series, legend_place(plot, "right"))
        self._place_legend()
        self.show_all()
        self._fit_axes()

    def show_all(self) -> None:
        if self._rows is not None:
            # Bars keep room for their names; the rest are a drag or a turn of the wheel away.
            count = max(1, len(self._rows))
            rows = min(count, max(1, int(self.box.height() / self.fontMetrics().height())))
            self.box.setLimits(xMin=0, xMax=1, yMin=-0.5, yMax=count - 0.5, minXRange=1, minYRange=rows)
            self.box.setLimits(maxYRange=rows)
            self.box.setRange(xRange=(0, 1), yRange=(-0.5, rows - 0.5))
        else:
            self.box.setLimits(
                xMin=0, xMax=1, yMin=0, yMax=1, minXRange=_DEEPEST_ZOOM, minYRange=_DEEPEST_ZOOM
            )
            self.box.setLimits(maxYRange=1)
            self.box.setRange(xRange=(0, 1), yRange=(0, 1))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.plot:
            self.show_plot(self.plot)
        super().changeEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_legend()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseMove and not event.buttons():
            self._show_reading(event.position().toPoint())
        elif event.type() in (QEvent.Type.Leave, QEvent.Type.Wheel, QEvent.Type.MouseButtonPress):
            self._hide_reading()
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self.show_all()
        if isinstance(event, QWheelEvent) and self._rows is not None:
            self.box.translateBy(y=-event.angleDelta().y() / 60)
            return True
        return False

    def _describe_axes(self, plot: Plot, drawing: Drawing) -> None:
        ink = self.palette().color(QPalette.ColorRole.Text)
        for axis in (self.x_axis, self.y_axis, self.colour_axis):
            axis.subscripted = plot.subscripted
        self.x_axis.describe(plot.x.label, ink, drawing.x)
        self.y_axis.describe(plot.y.label, ink, drawing.y, drawing.rows or ())
        self.box.invertY(drawing.rows is not None)
        self.x_axis.setGrid("x" in drawing.grid and _GRID_ALPHA)
        self.y_axis.setGrid("y" in drawing.grid and _GRID_ALPHA)
        if drawing.colour:
            self.colour_axis.describe(drawing.colour[0], ink, drawing.colour[1])
        self._colour_bar.setFixedWidth(28 if drawing.colour else 0)
        self._colour_bar.setVisible(bool(drawing.colour))
        self.colour_axis.setVisible(bool(drawing.colour))

    def _place_legend(self) -> None:
        """In a corner it lies over the axes. Elsewhere the plot makes room for it."""
        legend, place, area = self.legend, self.legend.place, self.rect()
        if legend.is_inside:
            area = self.box.sceneBoundingRect().toRect().marginsRemoved(QMargins() + _INSET)
        legend.fit(area.size().expandedTo(QSize(1, 1)))
        legend.setVisible(place != "none")
        self._row.setContentsMargins(
            0,
            legend.height() * (place == "above"),
            legend.width() * (place == "right"),
            legend.height() * (place == "below"),
        )
        across = 0.5 if legend.is_across else place.endswith("right")
        down = place.startswith(("bottom", "below"))
        legend.move(
            area.left() + int(across * (area.width() - legend.width())),
            area.top() + down * (area.height() - legend.height()),
        )

    def _fit_axes(self) -> None:
        self.y_axis.fit_width(self.box.height())
        self.colour_axis.fit_width(self.box.height())

    def _offer_show_all(self) -> None:
        """Only while some of the plot is out of sight. For bars the button would not bring more in."""
        view, button = self.box.viewRect(), self.show_all_button
        button.setVisible(self._rows is None and view.width() * view.height() < 0.999)
        button.adjustSize()
        button.move(int(self.box.sceneBoundingRect().right()) - button.width(), 4)

    def _resized(self) -> None:
        if self.legend.is_inside:
            self._place_legend()
        self._offer_show_all()
        if self._rows is not None:
            self.show_all()
        self._fit_axes()

    def _toggle(self, name: str) -> None:
        self.hidden_series ^= {name}
        if self.plot:
            self.show_plot(self.plot)

    def _show_reading(self, mouse: QPoint) -> None:
        spot = self.canvas.mapToScene(mouse)
        point = self.box.mapSceneToView(spot)
        inside = self.box.sceneBoundingRect().contains(spot)
        reading = self.drawing.reading(point.x(), point.y()) if self.drawing and inside else None
        if reading is None:
            self._hide_reading()
            return
        rim = pg.mkPen(self.palette().color(QPalette.ColorRole.Base))
        self._marks.setData([{"pos": (x, y), "brush": colour, "pen": rim} for x, y, colour in reading.points])
        self.read_out.show_reading(reading, self.x_axis.subscripted, mouse, self.canvas.size())

    def _hide_reading(self) -> None:
        self._marks.clear()
        self.read_out.hide()
