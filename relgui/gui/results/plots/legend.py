"""The legend, which stands beside the plot unless it is placed, and the read-out under the mouse."""

import math

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from relgui.drawing.plot_style import BAND_OPACITY, Stroke, strokes
from relgui.gui.results.plots.drawings import Reading
from relgui.gui.results.plots.pens import (
    MARKER_SIZE,
    SYMBOLS,
    draw_rich_text,
    ink,
    pen_of,
    rich_text,
    translucent,
)
from relgui.gui.widgets.fields import plain_tooltip
from relgui.study.views.plot_data import Plot

_SAMPLE = QSize(26, 12)
_WIDEST = 220
_PADDING = 6
_MOST_ROWS_ACROSS = 4
_MARKUP = Qt.ItemDataRole.UserRole


class _Entry(QStyledItemDelegate):
    """A sample of the curve, and its name with subscripts."""

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        box = option.rect.adjusted(_PADDING, 0, 0, 0)
        left, icon = Qt.AlignmentFlag.AlignLeft, index.data(Qt.ItemDataRole.DecorationRole)
        icon.paint(painter, box.left(), box.center().y() - _SAMPLE.height() // 2 + 1, *_SAMPLE.toTuple())
        painter.setPen(index.data(Qt.ItemDataRole.ForegroundRole).color())
        box = box.adjusted(_SAMPLE.width() + _PADDING, 0, 0, 0)
        draw_rich_text(painter, QRectF(box), index.data(_MARKUP), left, wrap=True)


class Legend(QListWidget):
    toggled = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.place = "none"
        self.setItemDelegate(_Entry(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.itemClicked.connect(lambda item: self.toggled.emit(item.text()))

    @property
    def is_across(self) -> bool:
        return self.place in ("below", "above")

    @property
    def is_inside(self) -> bool:
        return "-" in self.place

    def show_series(self, plot: Plot, hidden: set[str], place: str) -> None:
        self.place = place
        self.setFlow(QListWidget.Flow.LeftToRight if self.is_across else QListWidget.Flow.TopToBottom)
        self.setWrapping(self.is_across)
        self.setFrameShape(QFrame.Shape.StyledPanel if self.is_inside else QFrame.Shape.NoFrame)
        self.setViewportMargins(0, _PADDING if place == "right" else 0, 0, 0)
        while self.count() > len(plot.series):
            self.takeItem(self.count() - 1)
        while self.count() < len(plot.series):
            self.addItem(QListWidgetItem())
        colours = QApplication.palette()  # A change of theme reaches the plot before it reaches its legend.
        for index, (series, stroke) in enumerate(zip(plot.series, strokes(plot.series), strict=True)):
            item, is_hidden = self.item(index), series.name in hidden
            item.setText(series.name)
            item.setData(_MARKUP, rich_text(series.name, plot.subscripted))
            item.setIcon(self._sample(stroke, bool(series.band), is_hidden))
            item.setForeground(colours.placeholderText() if is_hidden else colours.text())
            item.setToolTip(plain_tooltip(f"{series.name}\nClick to {'show' if is_hidden else 'hide'} it."))

    def fit(self, room: QSize) -> None:
        """Take as much of the room as the entries need, in a column or in rows across."""
        items, metrics = [self.item(row) for row in range(self.count())], self.fontMetrics()
        key, bar = _SAMPLE.width() + 3 * _PADDING, self.verticalScrollBar().sizeHint().width()
        widest = max((metrics.horizontalAdvance(item.text()) for item in items), default=0)
        width = min(widest + key, max(room.width() - bar - 4, 2 * key) if self.is_across else _WIDEST)
        heights = []
        for item in items:
            text = metrics.boundingRect(0, 0, width - key + 2, 0, Qt.TextFlag.TextWordWrap, item.text())
            heights.append(text.height() + 2)
            item.setSizeHint(QSize(width, heights[-1]))
        if self.is_across:
            columns = max(1, min(len(items), (room.width() - bar - 4) // width))
            rows = min(math.ceil(len(items) / columns), _MOST_ROWS_ACROSS)
            self.setFixedSize(columns * width + bar + 4, rows * max(heights, default=0) + 4)
        else:
            height = min(sum(heights) + 4, room.height()) if self.is_inside else room.height()
            self.setFixedSize(width + (4 if sum(heights) + 4 <= height else bar), height)

    def _sample(self, stroke: Stroke, has_band: bool, is_hidden: bool) -> QIcon:
        pixmap = QPixmap(_SAMPLE * self.devicePixelRatioF())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        pixmap.fill(translucent(ink(stroke.colour), BAND_OPACITY if has_band else 0))
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(0.2 if is_hidden else 1)
            middle = _SAMPLE.height() // 2
            if stroke.dashes is not None:
                painter.setPen(pen_of(stroke))
                painter.drawLine(0, middle, _SAMPLE.width(), middle)
            if stroke.markers:
                painter.translate(_SAMPLE.width() / 2, middle)
                painter.scale(MARKER_SIZE, MARKER_SIZE)
                painter.fillPath(Symbols[SYMBOLS[stroke.markers]], ink(stroke.colour))
        return QIcon(pixmap)


class ReadOut(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, margin=4)
        self.setAutoFillBackground(True)
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def show_reading(self, reading: Reading, subscripted: frozenset[str], mouse: QPoint, room: QSize) -> None:
        self.setText(
            "<br>".join(
                (f'<span style="color: {colour.name()}">●</span> ' if colour else "")
                + rich_text(text, subscripted)
                for colour, text in reading.lines
            )
        )
        self.adjustSize()
        right = mouse.x() + 16
        x = right if right + self.width() <= room.width() else max(0, mouse.x() - 16 - self.width())
        self.move(x, max(0, min(mouse.y() + 12, room.height() - self.height())))
        self.show()
