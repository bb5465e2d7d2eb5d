"""A report as a Word document, with Word's own headings, fields, tables and equations, to edit further."""

import io
from dataclasses import replace
from typing import Any, assert_never

from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.shared import Mm, Pt

from relgui import __version__
from relgui.reports.characters import printable, script_runs, unmarked
from relgui.reports.documents import parts
from relgui.reports.documents.parts import (
    HEADINGS,
    TEXT_STYLES,
    Contents,
    Formulas,
    Part,
    Picture,
    Report,
    Text,
)
from relgui.reports.documents.writers import word_elements as elements
from relgui.reports.documents.writers.word_elements import add_field, element
from relgui.reports.documents.writers.word_styles import STYLE_NAMES, empty_document, has_own_numbers
from relgui.reports.equations.word import add_equations
from relgui.reports.figures.rendering import render
from relgui.reports.listings import Listing
from relgui.reports.office import without_dates

_FALLBACK_DPI = 220
_DETAIL_NAMES = Mm(38)
_LONGEST_PROPERTY = 255
_FIRST_BOOKMARK = 1000  # A template's header may have bookmarks of its own.


def word_bytes(report: Report) -> bytes:
    writer = _Writer(report)
    writer.head()
    writer.footer()
    for before, part in zip([None, *report.parts], report.parts, strict=False):
        writer.add(part, after_table=isinstance(before, Listing))
    file = io.BytesIO()
    writer.document.save(file)
    return without_dates(file.getvalue())


class _Writer:
    def __init__(self, report: Report) -> None:
        self.report, self.document = report, empty_document(report)
        self.styles = {role: self.document.styles[name] for role, name in STYLE_NAMES.items()}
        self.bookmarks = {heading: _FIRST_BOOKMARK + n for n, heading in enumerate(report.headings)}

    def paragraph(self, role: str, text: str = "") -> Any:
        return _write(self.document.add_paragraph(style=self.styles[role]), text)

    def head(self) -> None:
        report, properties = self.report, self.document.core_properties
        properties.title = printable(report.title)[:_LONGEST_PROPERTY]
        properties.author = printable(report.author)[:_LONGEST_PROPERTY]
        properties.comments, properties.last_modified_by = f"relgui {__version__}", ""
        if report.logo:
            paragraph = self.paragraph("body")
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            _add_picture(paragraph, io.BytesIO(report.logo.png), report.logo.width, "Logo")
        self.paragraph("title", report.title)
        self.paragraph("subtitle", report.subtitle)
        for name, text in report.details:
            paragraph = _write(self.paragraph("detail"), name, bold=True)
            paragraph.add_run("\t")
            layout = _write(paragraph, text).paragraph_format
            layout.left_indent, layout.first_line_indent = _DETAIL_NAMES, -_DETAIL_NAMES

    def footer(self) -> None:
        """A template's own footer stays as it is."""
        footer = self.document.sections[-1].footer
        if footer._element.xpath(".//w:t | .//w:drawing | .//w:pict | .//w:instrText"):
            return
        paragraph = footer.paragraphs[0] if footer.paragraphs else footer.add_paragraph()
        paragraph.style = self.styles["footer"]
        stops = paragraph.paragraph_format.tab_stops
        for inherited in self.styles["footer"].paragraph_format.tab_stops:
            stops.add_tab_stop(inherited.position, WD_TAB_ALIGNMENT.CLEAR)
        stops.add_tab_stop(Mm(self.report.page.text_width), WD_TAB_ALIGNMENT.RIGHT)
        _write(paragraph, self.report.footer).add_run("\tPage ")
        add_field(paragraph, "PAGE", "1")

    def add(self, part: Part, after_table: bool) -> None:
        match part:
            case Text(role=role) if role in HEADINGS:
                paragraph, number = self.paragraph(role), self.bookmarks[part]
                with elements.bookmarked(paragraph, f"_Toc{number}", number):
                    _write(paragraph, part.text if has_own_numbers(self.styles[role]) else part.numbered)
            case Text(text, role):
                paragraph = self.paragraph(role)
                if role == "item" and not has_own_numbers(self.styles[role]):
                    paragraph.add_run("•\t")
                _write(paragraph, text)
                if after_table:
                    paragraph.paragraph_format.space_before = Pt(8)
            case Listing():
                self._table(part)
            case Picture():
                self._picture(part)
            case Formulas(section):
                add_equations(self.document, [section])
            case Contents():
                self._contents()
            case _:
                assert_never(part)

    def _contents(self) -> None:
        """LibreOffice works out page references by itself, but not those within a contents field."""
        self.paragraph("contents", "Contents").paragraph_format.page_break_before = True
        width = Mm(self.report.page.text_width)
        for heading, number in self.bookmarks.items():
            paragraph = self.paragraph("entry" if heading.role == "section" else "subentry")
            paragraph.paragraph_format.tab_stops.add_tab_stop(
                width, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
            )
            if number == _FIRST_BOOKMARK:
                with elements.only_for_word(paragraph):
                    elements.begin_field(paragraph, r'TOC \o "1-2" \h \z')
            _write(paragraph, heading.numbered).add_run("\t")
            add_field(paragraph, rf"PAGEREF _Toc{number} \h", "")
        with elements.only_for_word(paragraph):
            elements.end_field(paragraph)
        elements.update_fields_on_opening(self.document)

    def _caption(self, kind: str, part: Listing | Picture) -> Any:
        paragraph = self.paragraph("caption", f"{kind} ")
        add_field(paragraph, rf"SEQ {kind} \* ARABIC", str(part.number))
        return _write(paragraph, f". {part.caption}")

    def _picture(self, picture: Picture) -> None:
        image = io.BytesIO(render(picture.draw, replace(picture.style, dpi=_FALLBACK_DPI), "png"))
        paragraph = self.paragraph("body")
        layout = paragraph.paragraph_format
        layout.keep_with_next, layout.line_spacing = True, 1.0
        layout.space_after = layout.first_line_indent = layout.left_indent = 0
        shape = _add_picture(paragraph, image, self.report.page.text_width, unmarked(picture.caption))
        elements.add_vector(self.document, shape, render(picture.draw, picture.style, "svg"))
        self._caption("Figure", picture)

    def _table(self, listing: Listing) -> None:
        spacing = self._caption("Table", listing).paragraph_format
        # A template's caption may have no room above it, and would then cling to the table before.
        spacing.keep_with_next, spacing.space_before = True, Pt(TEXT_STYLES["caption"].before)
        table = self.document.add_table(0, len(listing.columns))
        table.autofit = False
        for column, width in zip(table.columns, listing.widths(self.report.page.room), strict=True):
            column.width = Pt(width)
        borders = element("w:tblBorders")
        for side in ("top", "bottom", "insideH"):
            borders.append(element(f"w:{side}", val="single", sz="4", color=parts.RULE_COLOUR[1:]))
        table._tbl.tblPr.insert_element_before(borders, "w:tblLayout", "w:tblLook")
        cell_style = self.styles["cell"].style_id
        for number, texts in enumerate((listing.columns, *listing.rows)):
            row = table.add_row()
            row._tr.get_or_add_trPr().append(element("w:cantSplit"))
            if number == 0:
                row._tr.trPr.append(element("w:tblHeader"))
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                paragraph = _write(cell.paragraphs[0], text, bold=number == 0)
                paragraph._p.style = cell_style  # By id: looking a style up for each cell is slow.
                if number < (len(listing.rows) if listing.stays_whole else 2):
                    paragraph.paragraph_format.keep_with_next = True
                if column in listing.numeric:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if number == 0:
                    fill = element("w:shd", val="clear", fill=parts.HEADER_FILL[1:])
                    cell._tc.get_or_add_tcPr().append(fill)


def _add_picture(paragraph: Any, image: io.BytesIO, width: float, description: str) -> Any:
    shape = paragraph.add_run().add_picture(image, Mm(width))
    shape._inline.docPr.set("descr", description)
    for side in "TBLR":  # LibreOffice would otherwise push it 3 mm into the margin.
        shape._inline.set(f"dist{side}", "0")
    return shape


def _write(paragraph: Any, text: str, bold: bool = False) -> Any:
    for piece in script_runs(printable(text)):
        run = paragraph.add_run(piece.text)
        if piece.script:
            setattr(run.font, f"{piece.script}script", True)
        if bold:
            run.bold = True
    return paragraph
