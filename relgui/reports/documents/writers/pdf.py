"""A report as a PDF file, with contents, bookmarks and vector figures."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any, assert_never
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Paragraph,
    Table,
)

from relgui import __version__
from relgui.reports.characters import printable, script_runs, unmarked
from relgui.reports.documents import parts
from relgui.reports.documents.parts import HEADINGS, Contents, Formulas, Part, Picture, Report, Text
from relgui.reports.documents.writers import pdf_math
from relgui.reports.documents.writers.pdf_math import MathLine
from relgui.reports.documents.writers.pdf_painter import font_for, font_runs, paint
from relgui.reports.figures.rendering import styled
from relgui.reports.listings import CELL_PADDING, Listing
from relgui.study.equations.notation import Section

_ROOM_TO_START = 30 * mm
_DETAIL_NAMES, _PAGE_NUMBERS = 34 * mm, 16 * mm
_INDENTS = {"item": 12, "subentry": 14}
_LINES_ON_ONE_PAGE = 8
_WHOLE = (0, 0), (-1, -1)


def pdf_bytes(report: Report) -> bytes:
    file, page = io.BytesIO(), report.page
    bottom = (page.height - page.text_height) / 2 * mm
    frame = Frame(page.margin * mm, bottom, page.room, page.text_height * mm, 0, 0, 0, 0)
    document = _Document(
        file, pagesize=(page.width * mm, page.height * mm),
        pageTemplates=[PageTemplate("page", [frame], partial(_footer, report))],
        title=printable(report.title), author=printable(report.author), subject="",
        creator=f"relgui {__version__}", invariant=True, initialFontName=font_for("a"),
    )  # fmt: skip
    document.build([*_head(report), *_story(report)])
    return file.getvalue()


class _Document(BaseDocTemplate):
    def afterFlowable(self, flowable: Any) -> None:
        """A heading's page number is a form, to which the contents refer before it is known."""
        if heading := getattr(flowable, "heading", None):
            canvas, key = self.canv, _key(heading)
            canvas.bookmarkHorizontalAbsolute(key, self.frame._y + _ROOM_TO_START / 2)
            canvas.addOutlineEntry(unmarked(heading.numbered), key, HEADINGS.index(heading.role))
            canvas.beginForm(key, -_PAGE_NUMBERS, -mm, 0, _PAGE_NUMBERS)
            canvas.setFont(font_for("a"), parts.TEXT_STYLES["subentry"].size)
            canvas.drawRightString(0, 0, str(self.page))
            canvas.endForm()


class _Entry(Flowable):
    """A line of the contents, which is a link."""

    def __init__(self, heading: Text, room: float) -> None:
        super().__init__()
        is_section = heading.role == "section"
        self.key, self.width = _key(heading), room
        self.line = _paragraph(heading.numbered, "entry" if is_section else "subentry", bold=is_section)
        self.height, self.spaceBefore = (
            self.line.wrap(room - _PAGE_NUMBERS, room)[1],
            self.line.style.spaceBefore,
        )

    def draw(self) -> None:
        self.line.drawOn(self.canv, 0, 0)
        self.canv.linkRect("", self.key, (0, 0, self.width, self.height), relative=1, thickness=0)
        self.canv.translate(self.width, self.line.style.leading - self.line.style.fontSize)
        self.canv.doForm(self.key)


class _Figure(Flowable):
    def __init__(self, picture: Picture) -> None:
        super().__init__()
        self.style, self.spaceBefore = picture.style, 2 * mm
        with styled(self.style):
            self.figure = picture.draw(self.style)
        self.width, self.height = self.figure.get_size_inches() * 72

    def draw(self) -> None:
        with styled(self.style):
            paint(self.figure, self.canv)


def _key(heading: Text) -> str:
    return f"heading{heading.number.replace('.', '_')}"


def _head(report: Report) -> Iterator[Any]:
    if logo := report.logo:
        image = Image(io.BytesIO(logo.png), logo.width * mm, logo.height * mm, hAlign="RIGHT")
        image.spaceAfter = 4 * mm
        yield image
    yield _paragraph(report.title, "title")
    yield _paragraph(report.subtitle, "subtitle")
    rows = [
        [_paragraph(name, "detail", bold=True), _paragraph(text, "detail")] for name, text in report.details
    ]
    yield _plain_table(rows, _DETAIL_NAMES, report.page.room, "TOP")


def _story(report: Report) -> Iterator[Any]:
    """Headings wait for what follows them, to stay on its page."""
    headings: list[Any] = []
    for part in report.parts:
        if isinstance(part, Text) and part.role in HEADINGS:
            headings.append(_paragraph(part.numbered, part.role))
            headings[-1].heading = part
            continue
        flowables = list(_flowables(part, report))
        if isinstance(part, Picture) or (isinstance(part, Listing) and part.stays_whole):
            yield KeepTogether([*headings, *flowables])
        else:
            if headings or isinstance(part, Listing):
                yield CondPageBreak(_ROOM_TO_START)
            yield from (*headings, *flowables)
        headings = []


def _flowables(part: Part, report: Report) -> Iterator[Any]:
    room = report.page.room
    match part:
        case Text(text, role):
            yield _paragraph(text, role)
        case Picture(caption, number=number):
            yield from (_Figure(part), _paragraph(f"Figure {number}. {caption}", "caption"))
        case Listing(caption, number=number):
            yield from (_paragraph(f"Table {number}. {caption}", "caption"), _table(part, room))
        case Formulas(section):
            yield from _formulas(section, room)
        case Contents():
            yield from (PageBreak(), _paragraph("Contents", "contents"))
            yield from (_Entry(heading, room) for heading in report.headings)
        case _:
            assert_never(part)


def _formulas(section: Section, room: float) -> Iterator[Any]:
    typesetter = pdf_math.typesetter()
    if section.lead:
        yield _paragraph(section.lead, "body")
    if section.glossary:
        rows = [
            [MathLine(typesetter.row(sign)), _paragraph(text, "detail")] for sign, text in section.glossary
        ]
        yield _plain_table(rows, min(max(row[0].width for row in rows) + 14, room / 3), room, "MIDDLE")
    for equation in section.equations:
        *upper, (indent, last) = typesetter.lines(equation, room - pdf_math.NUMBER_ROOM)
        lines = [
            *(MathLine(box, x, 0, room) for x, box in upper),
            MathLine(last, indent, equation.number, room),
        ]
        yield from [KeepTogether(lines)] if 1 < len(lines) <= _LINES_ON_ONE_PAGE else lines
    if section.note:
        yield _paragraph(section.note, "body")


def _paragraph(text: str, role: str, bold: bool = False, right: bool = False) -> Any:
    look = parts.TEXT_STYLES[role]
    style = ParagraphStyle(
        role, fontName=font_for("a", bold or look.bold), fontSize=look.size, leading=1.3 * look.size,
        textColor=look.colour, spaceBefore=look.before, spaceAfter=look.after, alignment=2 if right else 0,
        leftIndent=_INDENTS.get(role, 0), bulletFontName=font_for("•"), bulletFontSize=look.size,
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


def _plain_table(rows: list[list[Any]], first: float, room: float, alignment: str) -> Any:
    look: list[Any] = [("FONTNAME", *_WHOLE, font_for("a")), ("VALIGN", *_WHOLE, alignment)]
    look += [(f"{side}PADDING", *_WHOLE, int(side == "TOP")) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    return Table(rows, [first, room - first], style=look, hAlign="LEFT", spaceAfter=6)


def _table(listing: Listing, room: float) -> Any:
    cells = [
        [_paragraph(text, "cell", number == 0, column in listing.numeric) for column, text in enumerate(row)]
        for number, row in enumerate((listing.columns, *listing.rows))
    ]
    look = [
        ("FONTNAME", *_WHOLE, font_for("a")),
        ("BACKGROUND", (0, 0), (-1, 0), parts.HEADER_FILL),
        ("LINEBELOW", *_WHOLE, 0.4, parts.RULE_COLOUR),
        ("VALIGN", *_WHOLE, "TOP"),
        *((f"{side}PADDING", *_WHOLE, CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *_WHOLE, parts.TEXT_STYLES["cell"].before) for side in ("TOP", "BOTTOM")),
    ]
    return Table(cells, listing.widths(room), style=look, repeatRows=1, hAlign="LEFT", spaceAfter=8)


def _footer(report: Report, canvas: Any, document: Any) -> None:
    page = report.page
    for text, right in ((report.footer, False), (f"Page {document.page}", True)):
        line = _paragraph(text, "footer", right=right)
        _, height = line.wrap(page.room - (0 if right else _PAGE_NUMBERS), 10 * mm)
        line.drawOn(canvas, page.margin * mm, 14.5 * mm - height)
