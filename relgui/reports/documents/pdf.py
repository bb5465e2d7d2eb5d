"""A report as a PDF file, with bookmarks and vector figures."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Table,
)

from relgui.reports.characters import printable, script_runs
from relgui.reports.documents import parts
from relgui.reports.documents.parts import Listing, Part, Picture, Report, Text
from relgui.reports.documents.pdf_painter import font_for, font_runs, paint
from relgui.reports.figures.rendering import styled

_HEADINGS = ("section", "subsection")
_ROOM_TO_START_A_TABLE = 30 * mm


def pdf_bytes(report: Report) -> bytes:
    file = io.BytesIO()
    width, height, margin = parts.PAGE_SIZE[0] * mm, parts.PAGE_SIZE[1] * mm, parts.MARGIN * mm
    frame = Frame(margin, margin, width - 2 * margin, height - 2 * margin, 0, 0, 0, 0)
    page = PageTemplate("page", [frame], partial(_footer, report))
    document = _Document(
        file, pagesize=(width, height), pageTemplates=[page],
        title=printable(report.title), author="", subject="", creator=report.footer, invariant=True,
        initialFontName=font_for("a"),
    )  # fmt: skip
    document.build(list(_story(report.parts)))
    return file.getvalue()


class _Document(BaseDocTemplate):
    def afterFlowable(self, flowable: Any) -> None:
        if isinstance(flowable, Paragraph) and flowable.style.name in _HEADINGS:
            title = flowable.getPlainText()
            self.canv.bookmarkPage(title)
            self.canv.addOutlineEntry(title, title, _HEADINGS.index(flowable.style.name))


class _Figure(Flowable):
    def __init__(self, picture: Picture) -> None:
        super().__init__()
        self.style = picture.style
        with styled(self.style):
            self.figure = picture.draw(self.style)
        self.width, self.height = self.figure.get_size_inches() * 72

    def draw(self) -> None:
        with styled(self.style):
            paint(self.figure, self.canv)


def _story(report_parts: list[Part]) -> Iterator[Any]:
    """Headings wait for what follows them, to stay on its page."""
    headings: list[Any] = []
    for part in report_parts:
        if isinstance(part, Text) and part.role in _HEADINGS:
            headings.append(_paragraph(part.text, part.role))
            continue
        if isinstance(part, Picture):
            yield KeepTogether([*headings, _Figure(part), _paragraph(part.caption, "caption")])
        elif isinstance(part, Listing) and part.stays_whole:
            yield KeepTogether([*headings, _paragraph(part.caption, "caption"), _table(part)])
        else:
            if headings or isinstance(part, Listing):
                yield from (CondPageBreak(_ROOM_TO_START_A_TABLE), *headings)
            if isinstance(part, Listing):
                yield from (_paragraph(part.caption, "caption"), _table(part))
            else:
                yield _paragraph(part.text, part.role)
        headings = []


def _paragraph(text: str, role: str, bold: bool = False, right: bool = False) -> Any:
    look = parts.TEXT_STYLES[role]
    style = ParagraphStyle(
        role, fontName=font_for("a", bold or look.bold), fontSize=look.size, leading=1.3 * look.size,
        textColor=look.colour, spaceBefore=look.before, spaceAfter=look.after, alignment=2 if right else 0,
        leftIndent=12 if role == "item" else 0, bulletFontName=font_for("•"), bulletFontSize=look.size,
    )  # fmt: skip
    markup = ""
    for run in script_runs(printable(text)):
        pieces = font_runs(run.text, bold or look.bold)
        inside = "".join(f'<font name="{font}">{escape(piece)}</font>' for font, piece in pieces)
        size, rise = 0.72 * look.size, (0.2 if run.script == "sub" else 0.38) * look.size
        markup += (
            f'<{run.script} size="{size}" rise="{rise}">{inside}</{run.script}>' if run.script else inside
        )
    return Paragraph(markup, style, bulletText="•" if role == "item" else None)


def _table(listing: Listing) -> Any:
    cells = [
        [_paragraph(text, "cell", number == 0, column in listing.numeric) for column, text in enumerate(row)]
        for number, row in enumerate((listing.columns, *listing.rows))
    ]
    whole = (0, 0), (-1, -1)
    look = [
        ("FONTNAME", *whole, font_for("a")),
        ("BACKGROUND", (0, 0), (-1, 0), parts.HEADER_FILL),
        ("LINEBELOW", *whole, 0.4, parts.RULE_COLOUR),
        ("VALIGN", *whole, "TOP"),
        *((f"{side}PADDING", *whole, parts.CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *whole, parts.TEXT_STYLES["cell"].before) for side in ("TOP", "BOTTOM")),
    ]
    return Table(cells, listing.widths(), style=look, repeatRows=1, hAlign="LEFT", spaceAfter=8)


def _footer(report: Report, canvas: Any, document: Any) -> None:
    for text, right in ((f"{report.title[:70]} · {report.footer}", False), (f"Page {document.page}", True)):
        line = _paragraph(text, "footer", right=right)
        line.wrap(parts.TEXT_WIDTH * mm, 10 * mm)
        line.drawOn(canvas, parts.MARGIN * mm, 11 * mm)
