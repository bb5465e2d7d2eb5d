"""How each shape of plot is drawn in the unit square, and what it reads at a point of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, assert_never

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF
from PySide6.QtWidgets import QApplication, QGraphicsItem, QGraphicsPolygonItem, QGraphicsRectItem

from relgui.base.numbers import format_number
from relgui.drawing.plot_style import (
    BAND_OPACITY,
    COLOUR_MAP,
    ZONE_OPACITY,
    Stroke,
    heights_within,
    series_colour,
    strokes,
    zone_style,
)
from relgui.gui.results.plots.axes import Scale
from relgui.gui.results.plots.pens import MARKER_SIZE, SYMBOLS, ink, markers, pen_of, translucent
from relgui.gui.theme import tone
from relgui.study.views.plot_data import Axis, BarChart, HeatMap, LinePlot, Plot, Series, Zone

# Wide smooth lines cost Qt far more than thin ones.
_MOST_POINTS_IN_WIDE_LINES = 6_000
_MOST_READ_OUT = 6
_IMAGE_SIZE = 900
_ROOM_FOR_ZONE_NAMES = 0.08
_LONG_BAR = 0.25  # Of the width. Such a bar holds its label, for which a narrow plot has no room beyond it.


@dataclass
class Reading:
    """Lines of text, each with the colour of its curve if it has one, and the points that they are of."""

    lines: list[tuple[QColor | None, str]]
    points: list[tuple[float, float, QColor]] = field(default_factory=list)


class Drawing(ABC):
    """`colour` asks for a colour bar. `rows` are names that take the place of the y scale, from the top."""

    x: Scale
    y = Scale(0, 1)
    colour: tuple[str, Scale] | None = None
    rows: tuple[str, ...] | None = None
    grid = ""

    @abstractmethod
    def items(self) -> list[QGraphicsItem]: ...

    @abstractmethod
    def reading(self, x: float, y: float) -> Reading | None: ...


def drawing_of(plot: Plot, hidden: set[str], before: Plot | None) -> Drawing:
    match plot:
        case LinePlot():
            return Lines(plot, hidden, before.series if before else ())
        case HeatMap():
            return Heat(plot)
        case BarChart():
            return Bars(plot)
    assert_never(plot)


def _text(text: str, x: float, y: float, anchor: float) -> pg.TextItem:
    item = pg.TextItem(text, tone("muted"), anchor=(anchor, 0.5))
    item.setPos(x, y)
    return item


def colour_table() -> np.ndarray:
    return pg.colormap.get(COLOUR_MAP).getLookupTable(nPts=256, alpha=True)


class Lines(Drawing):
    def __init__(self, plot: LinePlot, hidden: set[str], before: tuple[Series, ...]) -> None:
        self.plot, self.grid = plot, "xy"
        self.strokes = strokes(plot.series)
        self.shown = [(i, series) for i, series in enumerate(plot.series) if series.name not in hidden]
        self.faint = [
            pair for pair in zip(strokes(before), before, strict=True) if pair[1].name not in hidden
        ]
        margin = 0.025 if any("points" in series.style for series in plot.series) else 0.01
        self.x = Scale.fitting([series.x for _, series in self.shown], plot.x.log, margin, plot.x.limits)
        if any(zone.axis == "y" for zone in plot.zones) and plot.x.limits[1] is None:
            self.x = replace(self.x, high=self.x.value(1 + _ROOM_FOR_ZONE_NAMES))
        heights = [
            np.asarray(y)[np.isfinite(self.x.position(series.x))]
            for _, series in [*self.shown, *self.faint]
            for y in heights_within(series, plot.x.limits)
        ]
        self.y = Scale.fitting(heights, plot.y.log, fixed=plot.y.limits)
        if any(zone.axis == "x" for zone in plot.zones) and plot.y.limits[1] is None:
            self.y = replace(self.y, high=self.y.value(1 + _ROOM_FOR_ZONE_NAMES))

    def items(self) -> list[QGraphicsItem]:
        items: list[QGraphicsItem] = [_Zones(self.plot.zones, self.x, self.y)] if self.plot.zones else []
        width = 2 if sum(len(series.x) for _, series in self.shown) <= _MOST_POINTS_IN_WIDE_LINES else 1
        for stroke, series in self.faint:
            x, y = self.x.position(series.x), self.y.position(series.y)
            pen = pg.mkPen(translucent(ink(stroke.colour), 0.35))
            items.append(pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True))
        for index, series in self.shown:
            items += self._curve(series, self.strokes[index], width)
        if not any(np.isfinite(series.y).any() for _, series in self.shown):
            items.append(_text("No finite values. The table has them all.", 0.5, 0.5, 0.5))
        return items

    def _curve(self, series: Series, stroke: Stroke, width: float) -> list[QGraphicsItem]:
        x, y, colour = self.x.position(series.x), self.y.position(series.y), ink(stroke.colour)
        items = self._band(x, *series.band, colour) if series.band else []
        if stroke.dashes is not None:
            items.append(pg.PlotCurveItem(x, y, pen=pen_of(stroke, width), connect="finite", antialias=True))
        drawn = np.isfinite(x + y)
        dots = np.convolve([*drawn, 0], [1, 1, 1])[1:-2] == 1  # Between two gaps no line shows a point.
        dots[stroke.marked] |= bool(stroke.markers)
        if (dots := dots & drawn).any():
            symbol = SYMBOLS.get(stroke.markers, "o")
            items.append(markers(x[dots], y[dots], size=MARKER_SIZE, symbol=symbol, pen=None, brush=colour))
        return items

    def _band(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: QColor) -> list[QGraphicsItem]:
        bottom = np.where((low <= 0) & self.y.log, -1, self.y.position(low))
        top = self.y.position(high)
        drawn = np.flatnonzero(np.isfinite(x + bottom + top))
        items: list[QGraphicsItem] = []
        for run in np.split(drawn, np.flatnonzero(np.diff(drawn) > 1) + 1):
            outline = [
                *zip(x[run], top[run], strict=True),
                *zip(x[run[::-1]], bottom[run[::-1]], strict=True),
            ]
            item = QGraphicsPolygonItem(QPolygonF([pg.Point(*point) for point in outline]))
            item.setPen(Qt.PenStyle.NoPen)
            item.setBrush(translucent(colour, BAND_OPACITY))
            items.append(item)
        return items

    def reading(self, x: float, y: float) -> Reading | None:
        """The computed points nearest the mouse; nothing is interpolated."""
        nearest = []
        for index, series in self.shown:
            across, up = self.x.position(series.x), self.y.position(series.y)
            if np.isfinite(across).any() and series.style != "target":
                gaps = np.nan_to_num(abs(across - x), nan=np.inf)
                sides = np.flatnonzero(gaps <= gaps.min() + 1e-6)  # A jump has two.
                at = sides[np.argmin(np.nan_to_num(abs(up[sides] - y), nan=np.inf))]
                distance = np.nan_to_num(np.hypot(across[at] - x, up[at] - y), nan=np.inf)
                nearest.append((distance, index, series, at))
        if not nearest:
            return None
        nearest = sorted(nearest, key=lambda entry: entry[:2])[:_MOST_READ_OUT]
        heading = nearest[0][2].x[nearest[0][3]]
        phases = [
            zone.name for zone in self.plot.zones if zone.axis == "x" and zone.low <= heading < zone.high
        ]
        reading = Reading([(None, ", ".join([f"{self.plot.x.label}: {format_number(heading)}", *phases]))])
        for _, index, series, at in sorted(nearest, key=lambda entry: entry[1]):
            colour, text = ink(self.strokes[index].colour), f"{series.name}: {format_number(series.y[at])}"
            if series.band:
                text += f" ({format_number(series.band[0][at], 4)} to {format_number(series.band[1][at], 4)})"
            if series.x[at] != heading:
                text += f" at {format_number(series.x[at])}"
            reading.lines.append((colour, text))
            point = float(self.x.position(series.x[at])), float(self.y.position(series.y[at]))
            if np.isfinite(point).all():
                reading.points.append((*point, colour))
        return reading


class _Zones(pg.GraphicsObject):
    """Painted in pixels and cut to the view, so that each name stays in sight wherever it fits."""

    def __init__(self, zones: tuple[Zone, ...], x: Scale, y: Scale) -> None:
        super().__init__()
        self.zones, self.scales = zones, {"x": x, "y": y}

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        view, to_pixels = self.boundingRect(), painter.transform()
        painter.resetTransform()
        painter.setFont(QApplication.font())
        painter.setPen(tone("muted"))
        for zone in self.zones:
            low, high = np.nan_to_num(self.scales[zone.axis].position([zone.low, zone.high]), nan=-1e3)
            low, high = np.clip([low, high], -1e3, 1e3)
            if zone.axis == "x":
                area, corner = (
                    QRectF(low, view.top(), high - low, view.height()),
                    Qt.AlignmentFlag.AlignHCenter,
                )
            else:
                area, corner = QRectF(view.left(), low, view.width(), high - low), Qt.AlignmentFlag.AlignRight
            box = to_pixels.mapRect(area.intersected(view))
            painter.fillRect(box, translucent(QColor(zone_style(zone, self.zones)[0]), ZONE_OPACITY))
            needed = painter.fontMetrics().size(0, zone.name)
            if needed.width() + 8 <= box.width() and needed.height() <= box.height():
                painter.drawText(box.adjusted(4, 0, -4, 0), corner | Qt.AlignmentFlag.AlignTop, zone.name)


class Heat(Drawing):
    def __init__(self, plot: HeatMap) -> None:
        self.plot = plot
        self.x = _cells_scale(plot.x_values, plot.x)
        self.y = _cells_scale(plot.y_values, plot.y)
        self._shades = Scale.fitting([plot.z], plot.colour.log, margin=0)
        self.colour = plot.colour.label, self._shades

    def items(self) -> list[QGraphicsItem]:
        """An image in which each pixel takes its nearest cell, since the values need not be evenly spaced."""
        centres = (np.arange(_IMAGE_SIZE) + 0.5) / _IMAGE_SIZE
        shades = self._shades.position(self.plot.z)
        colours = colour_table()[(np.nan_to_num(shades).clip(0, 1) * 255).astype(int)]
        colours[np.isnan(shades)] = 0
        rows, columns = self._cells(centres, centres[::2])
        pixels = colours[rows][:, columns]
        pixels[:, _is_beyond(centres, self.x, self.plot.x_values, self.plot.x)] = 0
        pixels[_is_beyond(centres[::2], self.y, self.plot.y_values, self.plot.y)] = 0
        image = pg.ImageItem(pixels, axisOrder="row-major", autoLevels=False)
        image.setRect(0, 0, 1, 1)
        return [image]

    def _cells(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        def nearest(positions: np.ndarray, centres: np.ndarray) -> np.ndarray:
            return np.nan_to_num(abs(positions[:, None] - centres), nan=np.inf).argmin(axis=1)

        return nearest(y, self.y.position(self.plot.y_values)), nearest(
            x, self.x.position(self.plot.x_values)
        )

    def reading(self, x: float, y: float) -> Reading | None:
        plot = self.plot
        (row,), (column,) = self._cells(np.array([x]), np.array([y]))
        values = float(plot.x_values[column]), float(plot.y_values[row]), float(plot.z[row, column])
        axes = zip((plot.x, plot.y, plot.colour), values, strict=True)
        point = float(self.x.position(values[0])), float(self.y.position(values[1])), QColor("white")
        return Reading([(None, f"{axis.label}: {format_number(value)}") for axis, value in axes], [point])


def _cells_scale(values: np.ndarray, axis: Axis) -> Scale:
    """With room for half a cell at each end."""
    return Scale.fitting([values], axis.log, 0.5 / max(len(values) - 1, 1), axis.limits)


def _is_beyond(positions: np.ndarray, scale: Scale, values: np.ndarray, axis: Axis) -> np.ndarray:
    """Where a range that is wider than the map has no cell."""
    own = _cells_scale(values, Axis("", axis.log))
    low, high = scale.position([own.low, own.high])
    return (positions < low) | (positions > high)


class Bars(Drawing):
    """Bar i lies at the height i, counted downwards."""

    def __init__(self, plot: BarChart) -> None:
        self.plot, self.rows, self.grid = plot, plot.names, "x"
        self.x = Scale.fitting([plot.values, np.zeros(1)], margin=0.13, fixed=plot.x.limits)

    def items(self) -> list[QGraphicsItem]:
        zero = float(self.x.position(0))
        ends = np.nan_to_num(self.x.position(self.plot.values), nan=zero)
        items = [pg.InfiniteLine(zero, pen=pg.mkPen(tone("muted")))]
        for row, (end, value) in enumerate(zip(ends.tolist(), self.plot.values.tolist(), strict=True)):
            falls = end < zero
            bar = QGraphicsRectItem(min(end, zero), row - 0.35, abs(end - zero), 0.7)
            bar.setPen(Qt.PenStyle.NoPen)
            bar.setBrush(ink(series_colour(falls)))
            is_inside = abs(end - zero) > _LONG_BAR
            label = _text(
                format_number(value, 3).replace("-", "−"), min(max(end, 0), 1), row, falls != is_inside
            )
            if is_inside:
                label.setColor(QApplication.palette().base().color())
            items += [bar, label]
        return items

    def reading(self, x: float, y: float) -> Reading | None:
        if not 0 <= (row := round(y)) < len(self.plot.names):
            return None
        return Reading([(None, f"{self.plot.names[row]}: {format_number(self.plot.values[row])}")])
