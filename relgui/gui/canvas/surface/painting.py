"""Qt's paths, pens and fonts for the shapes and styles of `relgui.drawing`."""

from collections.abc import Iterable, Sequence
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QGraphicsSimpleTextItem

from relgui.drawing import style
from relgui.drawing.geometry import ArrowShape, StateShape, TextLine
from relgui.gui.theme import is_dark, tone
from relgui.model.elements import Point
from relgui.model.expressions.typeset import Run

NO_PEN = QPen(Qt.PenStyle.NoPen)


def scheme() -> style.Scheme:
    return "dark" if is_dark() else "light"


def accent(opacity: float = 1) -> QColor:
    colour = tone("accent")
    colour.setAlphaF(opacity)
    return colour


def pen(colour: QColor | str, width: float, dashes: Sequence[float] = (), cosmetic: bool = False) -> QPen:
    """A `cosmetic` pen keeps its width on the screen at any zoom."""
    made = QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.MiterJoin)
    made.setCosmetic(cosmetic)
    if dashes:
        made.setDashPattern([length / width for length in dashes])
    return made


def outline_path(shape: StateShape, margin: float = 0) -> QPainterPath:
    path = QPainterPath()
    radius = shape.radius + margin
    path.addRoundedRect(QRectF(*shape.box.grown(margin)), radius, radius)
    return path


def line_path(shape: ArrowShape) -> QPainterPath:
    path = QPainterPath(QPointF(*shape.start))
    for first, second, end in shape.segments:
        path.cubicTo(*first, *second, *end)
    return path


def polygon(points: Iterable[Point]) -> QPolygonF:
    return QPolygonF([QPointF(*point) for point in points])


@cache
def _font(size: float, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont()
    font.setFamilies(style.FONT_FAMILIES)
    font.setPixelSize(round(size))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # Hinted text jumps while zooming.
    return font, QFontMetricsF(font)


def lettering(
    parent: QGraphicsItem,
    runs: Iterable[Run],
    size: float,
    at: Point,
    bold: bool = False,
    centred: bool = True,
) -> list[QGraphicsSimpleTextItem]:
    """One line of text whose middle is at the height of `at`. Simple text items never read markup."""
    pieces = [(run, *_font(size * (style.SCRIPT_SCALE if run.script else 1), bold)) for run in runs]
    widths = [metrics.horizontalAdvance(run.text) for run, _, metrics in pieces]
    x, baseline = at[0] - centred * sum(widths) / 2, at[1] + 0.35 * size
    items = []
    for (run, font, metrics), width in zip(pieces, widths, strict=True):
        item = QGraphicsSimpleTextItem(parent)
        item.setFont(font)
        item.setText(run.text)
        item.setPos(x, baseline + size * style.SCRIPT_DROP[run.script] - metrics.ascent())
        items.append(item)
        x += width
    return items


def lines_of_text(
    parent: QGraphicsItem, lines: Iterable[TextLine], centred: bool = True
) -> list[QGraphicsSimpleTextItem]:
    return [
        item
        for line in lines
        for item in lettering(parent, [Run(line.text)], line.size, (0, line.y), line.bold, centred)
    ]
