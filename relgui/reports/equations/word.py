"""Equations in a Word document: native, editable, and numbered by fields."""

import io
from collections.abc import Iterable
from itertools import count
from typing import Any

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from relgui.reports.characters import printable
from relgui.reports.equations.omml import omml
from relgui.reports.equations.widths import estimator
from relgui.reports.office import without_dates
from relgui.study.equations.notation import Math, Section, Sign, Word
from relgui.study.equations.writing import equation_lines

_A4, _MARGIN = (210, 297), 20  # Millimetres.
_NUMBER_COLUMN, _CELL_MARGINS, _LINE_GAP = 42, 11, 2  # Points.
_LINES_ON_ONE_PAGE = 10
_LEAST_SIZE = 12  # Points. LibreOffice sets equations at this size, whatever the text's is.


def word_document(sections: Iterable[Section], title: str) -> bytes:
    document = docx.Document()
    properties, page = document.core_properties, document.sections[0]
    properties.title, properties.author, properties.comments = printable(title)[:255], "", ""
    page.page_width, page.page_height = map(Mm, _A4)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN)
    for name in ("Title", "Heading 1"):
        document.styles[name].font.color.rgb = RGBColor(0, 0, 0)
    document.add_heading(printable(title), 0)
    add_equations(document, sections, level=1)
    file = io.BytesIO()
    document.save(file)
    return without_dates(file.getvalue())


def add_equations(document: Any, sections: Iterable[Section], level: int = 2) -> None:
    """Append to a python-docx document, within its margins. Titles become headings of this `level`."""
    page = document.sections[-1]
    width = (page.page_width - page.left_margin - page.right_margin) / Pt(1)
    numbers = count(len(document.element.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Equation')]")) + 1)
    size = document.styles["Normal"].font.size
    typesetter = estimator(max(size.pt if size else 0, _LEAST_SIZE))
    for section in sections:
        if section.title:
            document.add_heading(printable(section.title), level)
        if section.lead:
            document.add_paragraph(printable(section.lead)).paragraph_format.keep_with_next = True
        if section.glossary:
            column = max(typesetter.row(symbol).width for symbol, _ in section.glossary) + 2 * _CELL_MARGINS
            table = _table(document, min(column, width / 3), width)
            for symbol, meaning in section.glossary:
                left, right = table.add_row().cells
                _add_math(left.paragraphs[0], symbol)
                _spaced(right.paragraphs[0]).add_run(printable(meaning))
        if section.equations:
            # A number beside it in one paragraph would make Word set the equation small, as in running text.
            table = _table(document, width - _NUMBER_COLUMN, width)
            for equation in section.equations:
                room = width - _NUMBER_COLUMN - _CELL_MARGINS
                _add_equation(
                    table, equation_lines(equation, typesetter.width, room, typesetter.em), next(numbers)
                )
        if section.note:
            document.add_paragraph(printable(section.note)).paragraph_format.space_before = Pt(6)


def _table(document: Any, first_column: float, width: float) -> Any:
    table = document.add_table(0, 2)
    table.autofit = False
    table.columns[0].width, table.columns[1].width = Pt(first_column), Pt(width - first_column)
    return table


def _add_equation(table: Any, lines: list[tuple[float, Math]], number: int) -> None:
    row = table.add_row()
    if len(lines) <= _LINES_ON_ONE_PAGE:
        row._tr.get_or_add_trPr().append(parse_xml(f"<w:cantSplit {nsdecls('w')}/>"))
    left, right = row.cells
    for position, (indent, line) in enumerate(lines):
        paragraph = left.add_paragraph() if position else left.paragraphs[0]
        paragraph.paragraph_format.left_indent = Pt(indent)
        _add_math(paragraph, _with_operands(line))
    right.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
    paragraph = _spaced(right.paragraphs[0])
    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    paragraph.add_run("(")
    field = f'<w:fldSimple {nsdecls("w")} w:instr="SEQ Equation"><w:r><w:t>{number}</w:t></w:r></w:fldSimple>'
    paragraph._p.append(parse_xml(field))
    paragraph.add_run(")")


def _with_operands(line: Math) -> Math:
    """LibreOffice marks a sign at either end of a line as a fault, unless a space stands for its operand."""
    before, after = ((Word(" "),) * isinstance(piece, Sign) for piece in (line[0], line[-1]))
    return (*before, *line, *after)


def _add_math(paragraph: Any, math: Math) -> None:
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    xml = f"<m:oMathPara {nsdecls('m', 'w')}>{left}<m:oMath>{omml(math)}</m:oMath></m:oMathPara>"
    _spaced(paragraph)._p.append(parse_xml(xml))


def _spaced(paragraph: Any) -> Any:
    spacing = paragraph.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(_LINE_GAP), Pt(_LINE_GAP), 1
    return paragraph
