"""CSV and TSV, with any of the usual separators."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from itertools import islice

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, value_text
from relgui.formats import limits
from relgui.formats.importer.draft import Draft, some_of
from relgui.formats.importer.values import decimal_mark_in
from relgui.formats.plants.equipment_columns import is_header
from relgui.formats.tables.headers import heading
from relgui.formats.tables.reading import read_sheets
from relgui.formats.tables.sheet import Row, Sheet, tidy_row
from relgui.formats.tables.writing import Cells, side_by_side
from relgui.formats.text import Source, encode

_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
# A spreadsheet runs a cell that starts so as a formula; an apostrophe before it keeps it text.
_FORMULA = re.compile(r"'*[=+@-]")
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_SAMPLE_ROWS = 100
_MARKDOWN_RULE = re.compile(r"^[ |:]*+-++[ :]*+\|[-|: ]*+$", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*\*|__|`)(.+)\1")


def read(source: Source) -> Draft:
    text = source.text()
    if _MARKDOWN_RULE.search(text[:100_000]):
        prose = "\n".join(line for line in text.split("\n") if "|" not in line)
        return read_sheets([_markdown_sheet(text)], source, prose)
    sheet = sheet_of(text)
    draft = read_sheets([sheet], source)
    if sheet.separator == ";":  # Semicolons come from countries where 1.000 is a thousand.
        cells = {cell: None for row in sheet.rows for cell in row.cells}
        doubtful = [c for c in cells if _POINT_OR_THOUSANDS.fullmatch(c) and c not in draft.assumed]
        if doubtful and decimal_mark_in(cells) is None:
            draft.notices.append(
                f"The point was read as a decimal mark, not for thousands, in {some_of(doubtful)}."
            )
    return draft


def sheet_of(text: str) -> Sheet:
    if declared := _DECLARED_SEPARATOR.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fitness(text[:1_000_000], candidate))
    if separator in ('"', "\n"):
        raise ModelError("line 1: that cannot be the separator. Delete the line.")
    limits.CELLS.require(text.count(separator) + text.count("\n"))
    return Sheet(list(_rows(text, separator)), separator=separator)


def _markdown_sheet(text: str) -> Sheet:
    """The rule under a header is no row. Lines without a bar are prose, and stay whole as titles."""
    limits.CELLS.require(text.count("|") + text.count("\n"))
    sheet = Sheet([], separator="|")
    for number, line in enumerate(text.split("\n"), 1):
        is_rule = _MARKDOWN_RULE.fullmatch(line)
        cells = [
            cell.strip().replace("\\|", "|")
            for cell in re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
        ]
        cells = [plain[2] if (plain := _EMPHASIS.fullmatch(cell)) else cell for cell in cells]
        if not is_rule and not line.startswith("```") and (row := tidy_row(number, cells)).cells:
            sheet.rows.append(row)
    return sheet


def _fitness(text: str, separator: str) -> tuple[bool, bool]:
    """Whether it parts header words, and whether it parts most rows. Of equals, the earlier one wins."""
    try:
        rows = [row.cells for row in islice(_rows(text, separator, strict=False), _SAMPLE_ROWS)]
    except ModelError:
        return False, False
    # A tab after each comma only lines the columns up.
    parted = [cells for cells in rows if len(cells) > 1 and not cells[0].endswith((",", ";"))]
    roles = ({heading(cell).role for cell in cells[:50]} - {""} for cells in parted)
    has_header = separator != " " and (
        any(len(found) > 1 for found in roles) or any(map(is_header, parted[:10]))
    )
    return has_header, 2 * len(parted) > len(rows) or sum(len(cells) > 2 for cells in parted) > 2


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    if separator != " " and '"' in text:
        spaces = "[ \xa0]" if separator == "\t" else "[ \t\xa0]"
        text = re.sub(f'"{spaces}++(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for cells in reader:
            row = tidy_row(
                start, [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in cells]
            )
            start = reader.line_num + 1
            if row.cells and not row.cells[0].startswith("```"):  # The fence of a copy from Markdown.
                yield row
    except csv.Error:
        raise ModelError(
            f"line {start}: a quote is not closed where its cell ends, or a cell is far too long. Mend it."
        ) from None


def write(tables: Mapping[str, Cells], separator: str) -> bytes:
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(map(_cell_text, row) for row in side_by_side(tables))
    text = stream.getvalue()
    return encode(text if text.isascii() else "\ufeff" + text)  # Excel needs the mark to show λ.


def _cell_text(cell: Value) -> str:
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else value_text(cell)
