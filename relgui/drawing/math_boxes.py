"""Mathematics laid out in boxes, as TeX does it, for any painter: the window's, or a PDF's.

Lengths are in the unit of the font size, and y runs downwards from the baseline.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from relgui.study.equations.notation import (
    MACRON,
    Brackets,
    Equation,
    Fraction,
    Letter,
    Math,
    Piece,
    Scripted,
    Sign,
    Times,
    Word,
)
from relgui.study.equations.writing import equation_lines

TextWidth = Callable[[str, float, bool], float]
"""The width of a text at a size, upright or in italics."""

SIDE_BEARING = 0.12  # The share of a stretched sign's box that stays blank on each side.

_SCRIPT_SCALE = 0.74

# Lengths in ems.
_ASCENT, _DESCENT, _AXIS = 0.75, 0.25, 0.3
_LOWERED, _RAISED = 0.24, 0.42
_SIGN_SPACE, _THIN_SPACE, _GAP = 0.24, 0.14, 0.14
_RULE, _TALL_WIDTH = 0.055, 0.5


class Mark(NamedTuple):
    """What a box draws: a text on its baseline, a rule that fills it, or a sign stretched to fill it."""

    kind: Literal["text", "rule", "stretched"]
    text: str = ""
    size: float = 0
    italic: bool = False


@dataclass
class Box:
    """Its origin is the left end of its baseline. It holds a mark, or other boxes."""

    width: float
    ascent: float
    descent: float
    mark: Mark | None = None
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

    def marks(self, x: float = 0, y: float = 0) -> Iterator[tuple[float, float, "Box", Mark]]:
        """Each thing to draw, with the origin of its box, when this box's origin is at (x, y)."""
        if self.mark:
            yield x, y, self, self.mark
        for right, down, child in self.children:
            yield from child.marks(x + right, y + down)


class Typesetter:
    """Sets mathematics at one size, the em. No script is set below the size `smallest`."""

    def __init__(self, em: float, text_width: TextWidth, smallest: float, is_script: bool = False) -> None:
        self.em, self.smallest = em, smallest
        self.text_width = text_width
        self.is_script = is_script
        self._boxes: dict[Piece, Box] = {}

    def lines(self, equation: Equation, width: float) -> list[tuple[float, Box]]:
        """The equation broken to a width, each line with its indent. Its number is the caller's to draw."""
        return [(x, self.row(line)) for x, line in equation_lines(equation, self.width, width, self.em)]

    def equation(self, equation: Equation, width: float) -> Box:
        """Its `lines`, one under another."""
        placed: list[tuple[float, float, Box]] = []
        baseline, descent = 0.0, 0.0
        for indent, box in self.lines(equation, width):
            baseline += round(descent + 0.3 * self.em + box.ascent) if placed else 0
            placed.append((indent, baseline, box))
            descent = box.descent
        return Box.around(max(x + box.width for x, _, box in placed), placed)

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
        return Typesetter(max(self.em * _SCRIPT_SCALE, self.smallest), self.text_width, self.smallest, True)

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

    def _text(self, text: str, italic: bool = False) -> Box:
        width = self.text_width(text, self.em, italic) + italic * 0.03 * self.em
        return Box(width, _ASCENT * self.em, _DESCENT * self.em, Mark("text", text, self.em, italic))

    def _space(self, ems: float) -> Box:
        return Box(ems * self.em, 0, 0)

    def _rule(self, width: float) -> Box:
        return Box(width, 0, _RULE * self.em, Mark("rule"))

    def _barred(self, letter: Box) -> Box:
        """Few fonts place a combining macron well on an italic capital."""
        bar = (0.3 * letter.width, -0.88 * self.em, self._rule(0.75 * letter.width))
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
        gap, axis = _GAP * self.em, -_AXIS * self.em
        width = max(above.width, below.width) + 3 * gap
        parts = [
            ((width - above.width) / 2, axis - gap - above.descent, above),
            (gap / 2, axis, self._rule(width - gap)),
            ((width - below.width) / 2, axis + _RULE * self.em + gap + below.ascent, below),
        ]
        return Box.around(width, parts)

    def _bracketed(self, inside: Box) -> Box:
        is_tall = inside.ascent + inside.descent > 1.7 * self.em
        left, right = (
            self._stretched(s, inside.ascent, inside.descent) if is_tall else self._text(s) for s in "()"
        )
        return Box.row([left, inside, right])

    def _stretched(self, sign: str, ascent: float, descent: float) -> Box:
        return Box(_TALL_WIDTH * self.em, ascent, descent, Mark("stretched", sign, self.em))
