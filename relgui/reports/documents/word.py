"""A report as a Word document, with real headings, captions and tables, so that it can be edited further."""

import io
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from relgui.reports.characters import printable, script_runs
from relgui.reports.documents import parts
from relgui.reports.documents.parts import Listing, Picture, Report, Text
from relgui.reports.figures.rendering import render
from relgui.reports.office import without_dates

_FONT = "Arial"
_STYLE_NAMES = {
    "title": "Title", "subtitle": "Subtitle", "section": "Heading 1", "subsection": "Heading 2",
    "body": "Normal", "note": "Body Text 3", "item": "List Bullet", "caption": "Caption",
    "cell": "No Spacing", "footer": "Footer",
}  # fmt: skip


def word_bytes(report: Report) -> bytes:
    document = docx.Document()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = (
        printable(report.title)[:255],
        "",
        report.footer,
    )
    _set_styles(document)
    _set_page(document, report)
    after_table = False
    for part in report.parts:
        if isinstance(part, Text):
            paragraph = _write(document.add_paragraph(style=_STYLE_NAMES[part.role]), part.text)
            if after_table and part.role in ("body", "note"):
                paragraph.paragraph_format.space_before = Pt(8)
        elif isinstance(part, Listing):
            _add_table(document, part)
        else:
            _add_picture(document, part)
        after_table = isinstance(part, Listing)
    file = io.BytesIO()
    document.save(file)
    return without_dates(file.getvalue())


def _set_styles(document: Any) -> None:
    for role, look in parts.TEXT_STYLES.items():
        style = document.styles[_STYLE_NAMES[role]]
        # The template's theme fonts, letter spacing and rules would win over ours.
        for element in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            element.getparent().remove(element)
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(look.size), look.bold
        style.font.color.rgb = RGBColor.from_string(look.colour[1:])
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(look.before), Pt(look.after), 1.1


def _set_page(document: Any, report: Report) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = map(Mm, parts.PAGE_SIZE)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(parts.MARGIN)
    footer = _write(section.footer.paragraphs[0], f"{report.title[:70]} · {report.footer}")
    footer.paragraph_format.tab_stops.add_tab_stop(Mm(parts.TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run("\tPage ")
    page_number = _element("w:fldSimple", instr="PAGE")
    page_number.append(footer.add_run("1")._r)
    footer._p.append(page_number)


def _write(paragraph: Any, text: str, bold: bool = False) -> Any:
    for piece in script_runs(printable(text)):
        run = paragraph.add_run(piece.text)
        if piece.script:
            setattr(run.font, f"{piece.script}script", True)
        if bold:
            run.bold = True
    return paragraph


def _add_picture(document: Any, picture: Picture) -> None:
    image = io.BytesIO(render(picture.draw, picture.style, "png"))
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    paragraph.paragraph_format.space_after = 0
    shape = paragraph.add_run().add_picture(image, width=Mm(parts.TEXT_WIDTH))
    shape._inline.docPr.set("descr", printable(picture.caption))
    _write(document.add_paragraph(style="Caption"), picture.caption)


def _add_table(document: Any, listing: Listing) -> None:
    _write(document.add_paragraph(style="Caption"), listing.caption).paragraph_format.keep_with_next = True
    table = document.add_table(0, len(listing.columns))
    table.autofit = False
    for column, width in zip(table.columns, listing.widths(), strict=True):
        column.width = Pt(width)
    borders = _element("w:tblBorders")
    for side in ("top", "bottom", "insideH"):
        borders.append(_element(f"w:{side}", val="single", sz="4", color=parts.RULE_COLOUR[1:]))
    table._tbl.tblPr.insert_element_before(borders, "w:tblLayout", "w:tblLook")
    cell_style = document.styles[_STYLE_NAMES["cell"]].style_id
    for number, texts in enumerate((listing.columns, *listing.rows)):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        if number == 0:
            row._tr.trPr.append(_element("w:tblHeader"))
        for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = _write(cell.paragraphs[0], text, bold=number == 0)
            paragraph._p.style = cell_style  # By id: looking a style up by name for each cell is slow.
            if number < (len(listing.rows) if listing.stays_whole else 2):
                paragraph.paragraph_format.keep_with_next = True
            if column in listing.numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if number == 0:
                cell._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", fill=parts.HEADER_FILL[1:]))


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})
