"""Equations on a ReportLab page, in the STIX fonts that come with matplotlib."""

from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable

from relgui.drawing.math_boxes import SIDE_BEARING, Box, Typesetter
from relgui.reports.characters import printable
from relgui.reports.documents.writers.pdf_painter import font_for

SIZE = 10  # Points.
NUMBER_ROOM = 36

_SMALLEST = 6
_LINE_GAP = 2.5


def typesetter() -> Typesetter:
    return Typesetter(SIZE, _text_width, _SMALLEST)


class MathLine(Flowable):
    """One line of an equation. The last has its `number` at the right of the `room`."""

    def __init__(self, box: Box, indent: float = 0, number: int = 0, room: float = 0) -> None:
        super().__init__()
        self.box, self.indent, self.number = box, indent, number
        self.width, self.height = room or box.width, box.ascent + box.descent + 2 * _LINE_GAP
        self.spaceAfter = _LINE_GAP if number else 0

    def draw(self) -> None:
        canvas, baseline = self.canv, self.box.descent + _LINE_GAP
        for x, down, box, mark in self.box.marks(self.indent):
            y = baseline - down
            match mark.kind:
                case "text":
                    text = canvas.beginText(x, y)
                    for font, piece in _font_runs(mark.text, mark.italic):
                        text.setFont(font, mark.size)
                        text.textOut(piece)
                    canvas.drawText(text)
                case "rule":
                    canvas.rect(x, y - box.descent, box.width, box.descent, stroke=0, fill=1)
                case "stretched":
                    _stretch(canvas, mark.text, x, y - box.descent, box)
        if self.number:
            canvas.setFont(_font(False).fontName, SIZE)
            canvas.drawRightString(self.width, baseline, f"({self.number})")


def _stretch(canvas: Any, sign: str, left: float, bottom: float, box: Box) -> None:
    ink, margin = _ink(sign), SIDE_BEARING * box.width
    canvas.saveState()
    canvas.translate(left + margin, bottom)
    canvas.scale((box.width - 2 * margin) / ink.width, (box.ascent + box.descent) / ink.height)
    canvas.setFont(_font(False).fontName, SIZE)
    canvas.drawString(-ink.x0, -ink.y0, sign)
    canvas.restoreState()


@cache
def _ink(sign: str) -> Any:
    return TextPath((0, 0), sign, SIZE, FontProperties(fname=_file(False))).get_extents()


def _text_width(text: str, size: float, italic: bool) -> float:
    return sum(pdfmetrics.stringWidth(piece, font, size) for font, piece in _font_runs(text, italic))


def _font_runs(text: str, italic: bool) -> list[tuple[str, str]]:
    font = _font(italic)
    runs = groupby(
        printable(text), lambda s: font.fontName if ord(s) in font.face.charToGlyph else font_for(s)
    )
    return [(name, "".join(signs)) for name, signs in runs]


def _file(italic: bool) -> Path:
    return Path(matplotlib.get_data_path(), "fonts", "ttf", f"STIXGeneral{'Italic' * italic}.ttf")


@cache
def _font(italic: bool) -> Any:
    font = TTFont(f"mathematics{' italic' * italic}", str(_file(italic)))
    pdfmetrics.registerFont(font)
    return font
