"""A small picture of a law's density, with its mean."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from relgui.assembly.laws.distributions import Distribution
from relgui.drawing.ticks import tick_labels, tick_values
from relgui.gui.theme import tone

_POINTS = 240
_HEIGHT = 72


class DensityPlot(QWidget):
    """A fixed time stands as a spike, as tall as its probability. The dashed line is the mean."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(_HEIGHT)
        self.setAccessibleName("Density of the time")
        self.setToolTip("The density of the time. The dashed line is its mean; a spike is a fixed time.")
        self.ages, self.heights = np.array([0.0, 1.0]), np.zeros(2)
        self.spikes: list[tuple[float, float]] = []
        self.mean = 0.0

    def show_distribution(self, distribution: Distribution) -> None:
        self.mean = distribution.mean
        end = 1.15 * max(min(distribution.quantile(0.995), 5 * self.mean), self.mean)
        # The quantiles keep a narrow peak from falling between two points.
        peak = np.linspace(distribution.quantile(1e-4), min(distribution.quantile(1 - 1e-4), end), _POINTS)
        self.ages = np.union1d(np.linspace(0, end, _POINTS), peak.clip(end / _POINTS, end))
        density = distribution.density(self.ages)
        # A density may be infinite at 0, and must not flatten the rest.
        top = density[self.ages > end / 40].max() or density[1:].max() or 1.0
        self.heights = np.minimum(density / top, 1.1)
        self.spikes = [(age, mass) for age in distribution.fixed if (mass := distribution.mass_at(age))]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        text_height = self.fontMetrics().height()
        frame = QRectF(self.rect()).adjusted(5, 1, -5, -text_height - 2)

        def at(age: float, height: float) -> QPointF:
            x = frame.left() + frame.width() * age / self.ages[-1]
            return QPointF(x, frame.bottom() - frame.height() * height / 1.1)

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            curve = [at(age, height) for age, height in zip(self.ages, self.heights, strict=True)]
            fill = tone("accent")
            fill.setAlpha(50)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(fill)
            painter.drawPolygon(QPolygonF([frame.bottomLeft(), *curve, frame.bottomRight()]))
            painter.setPen(QPen(tone("muted"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(at(self.mean, 0), at(self.mean, 1.1))
            painter.setPen(tone("muted"))
            painter.drawLine(frame.bottomLeft(), frame.bottomRight())
            ticks = tick_values(0, self.ages[-1], most=5)
            for tick, label in zip(ticks, tick_labels(ticks), strict=True):
                foot, width = at(tick, 0), self.fontMetrics().horizontalAdvance(label)
                painter.drawLine(foot, foot + QPointF(0, 3))
                left = min(max(foot.x() - width / 2, 0), self.width() - width)
                painter.drawText(QPointF(left, foot.y() + 3 + self.fontMetrics().ascent()), label)
            painter.setPen(QPen(tone("accent"), 1.5))
            painter.drawPolyline(QPolygonF(curve))
            painter.setBrush(tone("accent"))
            for age, mass in self.spikes:
                painter.drawLine(at(age, 0), at(age, mass))
                painter.drawEllipse(at(age, mass), 2.5, 2.5)
