"""Axes for pyqtgraph. All is drawn in a unit square, since Qt's transforms break down at spans like 1e-12."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QTextOption

from relgui.drawing.ticks import Limits, axis_limits, tick_labels, tick_values
from relgui.gui.results.plots.pens import draw_rich_text, rich_text

Ticks = list[tuple[float, str]]


@dataclass(frozen=True)
class Scale:
    """Puts the value `low` at position 0 and `high` at 1."""

    low: float
    high: float
    log: bool = False

    @classmethod
    def fitting(
        cls,
        arrays: Sequence[np.ndarray],
        log: bool = False,
        margin: float = 0.04,
        fixed: Limits = (None, None),
    ) -> "Scale":
        return cls(*axis_limits(arrays, log, margin, fixed))

    def position(self, values: Any) -> np.ndarray:
        """NaN for what cannot be drawn: an infinite value, or on a log scale one that is not positive."""
        low, high = self._warped([self.low, self.high])
        positions = (self._warped(values) - low) / (high - low)
        return np.where(np.isfinite(positions), positions, np.nan)

    def value(self, position: float) -> float:
        low, high = self._warped([self.low, self.high])
        warped = float(low + position * (high - low))
        return 10 ** min(max(warped, -307), 307) if self.log else warped

    def _warped(self, values: Any) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.log10(values) if self.log else np.asarray(values, dtype=float)


class ScaledAxis(pg.AxisItem):
    """Ticks from a `Scale`, or else `names` at the positions 0, 1, 2 and so on."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=-4)
        self.value_scale = Scale(0, 1)
        self.names: Sequence[str] = ()
        self.subscripted: frozenset[str] = frozenset()
        self._labels: dict[float, str] = {}
        self._title: object = None
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=False, textFillLimits=[(0, 1.0)])

    def describe(self, title: str, colour: QColor, scale: Scale, names: Sequence[str] = ()) -> None:
        self.value_scale, self.names, title = scale, names, rich_text(title, self.subscripted)
        if (title, colour.name()) != self._title:
            self._title = title, colour.name()
            self.setPen(pg.mkPen(colour))
            self.setTextPen(pg.mkPen(colour))
            self.setLabel(title, color=colour.name())
            self.label.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))
        self.picture = None
        self.update()

    def ticks_within(self, low: float, high: float, pixels: float) -> Ticks:
        low, high = sorted((low, high))
        if self.names:
            return [(row, name) for row, name in enumerate(self.names) if low <= row <= high]
        metrics, scale = QFontMetrics(self.font()), self.value_scale
        room = 2 * metrics.height() if self.orientation != "bottom" else metrics.horizontalAdvance("0") * 11
        values = tick_values(scale.value(low), scale.value(high), scale.log, max(3, int(pixels / room)) + 1)
        return list(zip(scale.position(values).tolist(), tick_labels(values, scale.log), strict=True))

    def fit_width(self, pixels: float) -> None:
        """pyqtgraph would find the width only while painting, and then have to paint again."""
        metrics = QFontMetrics(self.font())
        labels = [label for _, label in self.ticks_within(self.range[0], self.range[1], pixels)]
        self.label.setTextWidth(max(pixels + 20, 120))  # A long title breaks into lines.
        title = self.label.boundingRect().height() - 4 if self.labelText else 0
        self.setWidth(max(map(metrics.horizontalAdvance, labels), default=0) + 12 + title)
        self.resizeEvent()

    def boundingRect(self) -> QRectF:
        """With a margin, since pyqtgraph drops the labels at both ends where they stick out."""
        return super().boundingRect().adjusted(-40, -10, 40, 10)

    def drawPicture(self, painter: QPainter, axis: Any, ticks: Any, texts: Any) -> None:
        """pyqtgraph's tick labels are plain text, in which a name would have no subscript."""
        super().drawPicture(painter, axis, ticks, [] if self.names else texts)
        for box, _, name in texts if self.names else ():
            draw_rich_text(
                painter, box, rich_text(name, self.subscripted), Qt.AlignmentFlag.AlignRight, False
            )

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        self._labels = dict(self.ticks_within(low, high, size))
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._labels.get(value, "") for value in values]
