"""Mathematics laid out in boxes, as TeX does it, for a painter."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath, QTransform

from relgui.study.equations.notation import (
    Brackets,
    Fraction,
    Letter,
    Math,
    Piece,
    Scripted,
    Sign,
    Times,
    Word,
)
from relgui.study.equations.writing import MACRON

_SERIF_FAMILIES = ["Cambria", "STIX Two Text", "Times New Roman", "Liberation Serif", "DejaVu Serif"]
_SCRIPT_SCALE = 0.74
_SMALLEST_SIZE = 10

# Lengths in ems.
_ASCENT, _DESCENT, _AXIS = 0.75, 0.25, 0.3
_LOWERED, _RAISED = 0.24, 0.42
_SIGN_SPACE, _THIN_SPACE, _GAP = 0.24, 0.14, 0.14


@dataclass
class Box:
    """Its origin is the left end of its baseline. It holds a text, a filled shape or other boxes."""

    width: float
    ascent: float
    descent: float
    text: str = ""
    font: QFont | None = None
    shape: QPainterPath | None = None
    children: list[tuple[float, float, "Box"]] = field(default_factory=list)

    @staticmethod
    def around(width: float, children: list[tuple[float, float, "Box"]]) -> "Box":
        ascent = max((box.ascent - y for _, y, box in children), default=0)
        descent = max((box.descent + y for _, y, box in children), default=0)
        return Box(width, ascent, descent, children=children)

    @staticmethod
    def row(boxes: Iterable["Box"]) -> "Box":
        children, x = [], 0.0
        for box in boxes:
            children.append((x, 0.0, box))
            x += box.width
        return Box.around(x, children)

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        if self.font:
            painter.setFont(self.font)
            painter.drawText(QPointF(x, y), self.text)
        if self.shape:
            painter.fillPath(self.shape.translated(x, y), painter.pen().color())
        for right, down, child in self.children:
            child.paint(painter, x + right, y + down)


class Typesetter:
    """Sets mathematics at one size, the em, in pixels."""

    def __init__(self, em: float, is_script: bool = False) -> None:
        self.em = em
        self.is_script = is_script
        self._boxes: dict[Piece, Box] = {}

    def row(self, math: Math) -> Box:
        return Box.row(map(self.piece, math))

    def width(self, piece: Piece) -> float:
        return self.piece(piece).width

    def piece(self, piece: Piece) -> Box:
        if piece not in self._boxes:
            self._boxes[piece] = self._set(piece)
        return self._boxes[piece]

    @cached_property
    def _scripts(self) -> "Typesetter":
        return Typesetter(max(self.em * _SCRIPT_SCALE, _SMALLEST_SIZE), is_script=True)

    def _set(self, piece: Piece) -> Box:
        match piece:
            case Letter(text) if text.endswith(MACRON):
                return self._barred(self._text(text[:-1], italic=True))
            case Letter(text):
                return self._text(text, italic=True)
            case Word("∫"):
                return self._stretched("∫", 1.05 * self.em, 0.45 * self.em)
            case Word(text):
                return self._text(text)
            case Sign(text):
                space = self._space(_SIGN_SPACE / (3 if self.is_script or text in "·×" else 1))
                return Box.row([space, self._text(text), space])
            case Times():
                return self._space(_THIN_SPACE)
            case Scripted():
                return self._scripted(piece)
            case Fraction(numerator, denominator):
                return self._fraction(self.row(numerator), self.row(denominator))
            case Brackets(inside):
                return self._bracketed(self.row(inside))

    def _font(self, italic: bool) -> QFont:
        font = QFont(_SERIF_FAMILIES, italic=italic)
        font.setStyleHint(QFont.StyleHint.Serif)
        font.setPixelSize(round(self.em))
        return font

    def _text(self, text: str, italic: bool = False) -> Box:
        font = self._font(italic)
        width = QFontMetricsF(font).horizontalAdvance(text) + italic * 0.03 * self.em
        return Box(width, _ASCENT * self.em, _DESCENT * self.em, text, font)

    def _space(self, ems: float) -> Box:
        return Box(ems * self.em, 0, 0)

    def _rule(self, width: float) -> Box:
        shape = QPainterPath()
        shape.addRect(QRectF(0, 0, width, max(1, round(self.em / 18))))
        return Box(width, 0, 1, shape=shape)

    def _barred(self, letter: Box) -> Box:
        """Few fonts place a combining macron well on an italic capital."""
        bar = (0.3 * letter.width, -round(0.88 * self.em), self._rule(0.75 * letter.width))
        return Box.around(letter.width, [(0, 0, letter), bar])

    def _scripted(self, piece: Scripted) -> Box:
        base, below, above = self.row(piece.base), *map(self._scripts.row, (piece.below, piece.above))
        down = base.descent + (_LOWERED - _DESCENT) * self.em
        up = base.ascent + (_RAISED - _ASCENT) * self.em + max(0, above.descent - _DESCENT * self.em)
        scripts = [(base.width, y, box) for y, box in ((down, below), (-up, above)) if box.width]
        return Box.around(
            base.width + max(below.width, above.width) + 0.04 * self.em, [(0, 0, base), *scripts]
        )

    def _fraction(self, above: Box, below: Box) -> Box:
        gap, axis = _GAP * self.em, -round(_AXIS * self.em)
        width = max(above.width, below.width) + 3 * gap
        parts = [
            ((width - above.width) / 2, axis - gap - above.descent, above),
            (gap / 2, axis, self._rule(width - gap)),
            ((width - below.width) / 2, axis + 1 + gap + below.ascent, below),
        ]
        return Box.around(width, parts)

    def _bracketed(self, inside: Box) -> Box:
        is_tall = inside.ascent + inside.descent > 1.7 * self.em
        left, right = (
            self._stretched(s, inside.ascent, inside.descent) if is_tall else self._text(s) for s in "()"
        )
        return Box.row([left, inside, right])

    def _stretched(self, sign: str, ascent: float, descent: float) -> Box:
        """The outline of a sign, made to reach this far above and below the baseline."""
        outline = QPainterPath()
        outline.addText(0, 0, self._font(italic=False), sign)
        bounds, margin = outline.boundingRect(), 0.06 * self.em
        if bounds.isEmpty():
            return self._text(sign)
        stretch = QTransform().translate(margin, -ascent).scale(1.25, (ascent + descent) / bounds.height())
        shape = stretch.map(outline.translated(-bounds.topLeft()))
        return Box(1.25 * bounds.width() + 2 * margin, ascent, descent, shape=shape)
