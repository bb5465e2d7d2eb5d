"""The legend, which stands beside the plot and so never covers a curve, and the read-out under the mouse."""

import html

from PySide6.QtCore import QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QListWidgetItem, QWidget

from relgui.drawing.plot_style import BAND_OPACITY
from relgui.gui.results.plots.drawings import Reading, series_colour, series_pen, translucent
from relgui.gui.widgets.fields import plain_tooltip
from relgui.study.views.plot_data import Series

_SAMPLE = QSize(26, 12)
_WIDEST = 220


class Legend(QListWidget):
    toggled = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setIconSize(_SAMPLE)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setViewportMargins(0, 6, 0, 0)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.itemClicked.connect(lambda item: self.toggled.emit(item.text()))

    def show_series(self, all_series: tuple[Series, ...], hidden: set[str]) -> None:
        while self.count() > len(all_series):
            self.takeItem(self.count() - 1)
        while self.count() < len(all_series):
            self.addItem(QListWidgetItem())
        for index, series in enumerate(all_series):
            item, is_hidden = self.item(index), series.name in hidden
            item.setText(series.name)
            item.setIcon(self._sample(index, series, is_hidden))
            item.setForeground(self.palette().placeholderText() if is_hidden else self.palette().text())
            item.setToolTip(plain_tooltip(f"{series.name}\nClick to {'show' if is_hidden else 'hide'} it."))
        widest = max((self.fontMetrics().horizontalAdvance(series.name) for series in all_series), default=0)
        self.setFixedWidth(min(widest + _SAMPLE.width() + 36, _WIDEST))

    def _sample(self, index: int, series: Series, is_hidden: bool) -> QIcon:
        pixmap = QPixmap(_SAMPLE * self.devicePixelRatioF())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        pixmap.fill(translucent(series_colour(index), BAND_OPACITY if series.band else 0))
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(0.2 if is_hidden else 1)
            middle = _SAMPLE.height() // 2
            if series.style != "points":
                painter.setPen(series_pen(index, series))
                painter.drawLine(0, middle, _SAMPLE.width(), middle)
            if "points" in series.style:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(series_colour(index))
                painter.drawEllipse(QPointF(_SAMPLE.width() / 2, middle), 3, 3)
        return QIcon(pixmap)


class ReadOut(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, margin=4)
        self.setAutoFillBackground(True)
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def show_reading(self, reading: Reading, mouse: QPoint, room: QSize) -> None:
        self.setText(
            "<br>".join(
                (f'<span style="color: {colour.name()}">●</span> ' if colour else "") + html.escape(text)
                for colour, text in reading.lines
            )
        )
        self.adjustSize()
        right = mouse.x() + 16
        x = right if right + self.width() <= room.width() else max(0, mouse.x() - 16 - self.width())
        self.move(x, max(0, min(mouse.y() + 12, room.height() - self.height())))
        self.show()
