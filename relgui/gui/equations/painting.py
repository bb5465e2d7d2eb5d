"""Typeset mathematics, measured and painted with Qt's fonts."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath, QTransform

from relgui.drawing.math_boxes import SIDE_BEARING, Box, Typesetter

_SERIF_FAMILIES = ["Cambria", "STIX Two Text", "Times New Roman", "Liberation Serif", "DejaVu Serif"]
_SMALLEST_SIZE = 10  # Pixels.


def typesetter_for(em: float) -> Typesetter:
    return Typesetter(em, _text_width, _SMALLEST_SIZE)


def paint(painter: QPainter, whole: Box, left: float, baseline: float) -> None:
    colour = painter.pen().color()
    for x, y, box, mark in whole.marks(left, baseline):
        match mark.kind:
            case "text":
                painter.setFont(_font(mark.size, mark.italic))
                painter.drawText(QPointF(x, y), mark.text)
            case "rule":  # On whole pixels, or it would blur.
                painter.fillRect(QRectF(x, round(y), box.width, max(1, round(box.descent))), colour)
            case "stretched":
                margin = SIDE_BEARING * box.width
                area = QRectF(x + margin, y - box.ascent, box.width - 2 * margin, box.ascent + box.descent)
                painter.fillPath(_outline(mark.text, _font(mark.size, italic=False), area), colour)


def _font(size: float, italic: bool) -> QFont:
    font = QFont(_SERIF_FAMILIES, italic=italic)
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setPixelSize(round(size))
    return font


def _text_width(text: str, size: float, italic: bool) -> float:
    return QFontMetricsF(_font(size, italic)).horizontalAdvance(text)


def _outline(sign: str, font: QFont, area: QRectF) -> QPainterPath:
    outline = QPainterPath()
    outline.addText(0, 0, font, sign)
    if (bounds := outline.boundingRect()).isEmpty():
        return outline
    stretch = QTransform().translate(area.left(), area.top())
    stretch.scale(area.width() / bounds.width(), area.height() / bounds.height())
    return stretch.map(outline.translated(-bounds.topLeft()))
