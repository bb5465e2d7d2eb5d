"""The strokes and the lettering of a plot, for Qt and the theme in use."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTextDocument, QTextOption
from PySide6.QtWidgets import QApplication

from relgui.drawing.lettering import named_runs
from relgui.drawing.plot_style import Stroke
from relgui.gui.theme import is_dark
from relgui.study.views.curve_styles import MARKERS

SYMBOLS = dict(zip(MARKERS, ("o", "s", "t1", "d", "t", "x", "star", "+"), strict=True))
MARKER_SIZE = 7


def markers(*points: Any, **look: Any) -> pg.ScatterPlotItem:
    """Drawn one by one. pyqtgraph's cache hands PySide a bare address, which PySide now and then takes
    for a deleted object that lay there, and then nothing is drawn.
    """
    return pg.ScatterPlotItem(*points, useCache=False, antialias=True, **look)


def ink(colour: str) -> QColor:
    """A dark theme lightens the colours that would be lost on it."""
    own = QColor(colour)
    if not is_dark() or own.lightness() >= 110:
        return own
    return own.lighter(135) if own.lightness() > 50 else QColor.fromHsl(own.hue(), own.saturation(), 210)


def translucent(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def pen_of(stroke: Stroke, width: float = 2) -> QPen:
    screen = QApplication.activeWindow() or QApplication.primaryScreen()
    width *= stroke.weight * screen.devicePixelRatio()  # pyqtgraph's pens count in device pixels.
    pen = pg.mkPen(ink(stroke.colour), width=width, dash=stroke.dashes or None)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap if stroke.dashes else Qt.PenCapStyle.SquareCap)
    return pen


def rich_text(text: str, subscripted: frozenset[str]) -> str:
    """Those parameters get their subscripts. All else stays the user's text."""
    pieces = ((html.escape(run.text), run.script) for run in named_runs(text, subscripted))
    return "".join(f"<sub>{piece}</sub>" if script else piece for piece, script in pieces)


def draw_rich_text(painter: QPainter, box: QRectF, markup: str, side: Qt.AlignmentFlag, wrap: bool) -> None:
    """In the painter's font and colour, halfway down the box."""
    document, option = QTextDocument(documentMargin=0), QTextOption(side)
    option.setWrapMode(QTextOption.WrapMode.WordWrap if wrap else QTextOption.WrapMode.NoWrap)
    document.setDefaultTextOption(option)
    document.setDefaultFont(painter.font())
    document.setHtml(f'<span style="color: {painter.pen().color().name(QColor.NameFormat.HexArgb)}">{markup}')
    document.setTextWidth(box.width())
    painter.save()
    painter.translate(box.left(), box.center().y() - document.size().height() / 2)
    document.drawContents(painter)
    painter.restore()
