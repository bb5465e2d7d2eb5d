"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, value_text
from relgui.formats import limits
from relgui.formats.importer.draft import Draft
from relgui.formats.tables.cell_formats import cell_text, fill_merged, with_superscripts
from relgui.formats.tables.reading import read_sheets
from relgui.formats.tables.sheet import Sheet, tidy_row
from relgui.formats.tables.writing import Cells
from relgui.formats.text import Source, report_step
from relgui.formats.xml_files import xml_safe

_MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
_HOLDS_CELLS = re.compile("worksheets/|sharedStrings")
_UNCOMPUTED = re.compile(
    rb"<(?:\w+:)?f\b[^<>]*+>(?:[^<>]*+</(?:\w+:)?f>)?\s*+(?:<(?:\w+:)?v ?/>|<v></v>)?\s*+</(?:\w+:)?c>"
)


def read(source: Source) -> Draft:
    return read_sheets(sheets_of(source.content), source)


def sheets_of(content: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which are not read.
            return _sheets(content)
    except (ModelError, MemoryError):
        raise
    except Exception:  # A damaged workbook surfaces as almost any error of zipfile, zlib, XML or openpyxl.
        raise ModelError(
            "this is not a readable .xlsx workbook: it may be damaged, locked by a password or of an older "
            "kind. Save it again from Excel, as .xlsx or as CSV."
        ) from None


def _sheets(content: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.UNPACKED_SIZE.require(sum(member.file_size for member in archive.infolist()))
        parts = {name: archive.read(name) for name in archive.namelist() if _HOLDS_CELLS.search(name)}
        if any(b'"superscript"' in part for part in parts.values()):
            content = with_superscripts(archive)
    sheets = list(_load(content, parts, formulas=False))
    if not any(map(_UNCOMPUTED.search, parts.values())):
        return sheets
    # Scripts write formulas without results. Such a cell must not pass for an empty one.
    return list(map(_merged, sheets, _load(content, parts, formulas=True)))


def _load(content: bytes, parts: Mapping[str, bytes], formulas: bool) -> Iterator[Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=not formulas, keep_links=False
    )
    cell_count = 0
    for page in sorted(book.worksheets, key=lambda page: page.sheet_state != "visible"):
        stated_rows = page.max_row or _MOST_ROWS
        page.reset_dimensions()  # Some programs state them wrongly.
        sheet = Sheet([], page.title)
        for number, values in enumerate(page.iter_rows(), 1):
            cell_count += len(values) + 1
            limits.CELLS.require(cell_count if number <= _MOST_ROWS else limits.CELLS.most + 1)
            report_step(number, stated_rows, "Reading the workbook")
            if (row := tidy_row(number, list(map(cell_text, values)))).cells:
                sheet.rows.append(row)
        fill_merged(sheet, parts.get(page._worksheet_path, b""))
        yield sheet
    book.close()


def _merged(results: Sheet, formulas: Sheet) -> Sheet:
    """The results, and the formula itself where it is plain arithmetic that has none."""
    computed = {row.number: row for row in results.rows}
    for row in formulas.rows:
        for column, cell in enumerate(row.cells):
            result = computed[row.number].cell(column) if row.number in computed else ""
            if result or not cell.startswith("=") or '""' in cell:
                row.cells[column] = result
            elif not re.fullmatch(r"=[\d.+*/() -]+", cell):
                raise ModelError(
                    f"{formulas.where(row)}: the formula {cell[:40]} was never computed. "
                    "Open the workbook in a spreadsheet program, and save it again."
                )
    return Sheet([row for row in formulas.rows if any(row.cells)], formulas.name, merged=formulas.merged)


def write(tables: Mapping[str, Cells]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    _require_room(tables)
    book = Workbook(write_only=True)
    for title, cells in tables.items():
        page = book.create_sheet(title)
        page.freeze_panes = "A2"
        for number, column in enumerate(zip(*cells[:200], strict=True), 1):
            widest = max(len(value_text(cell)) for cell in column)
            page.column_dimensions[get_column_letter(number)].width = min(60, max(10, widest + 2))
        header = [_cell(page, cell) for cell in cells[0]]
        for cell in filter(None, header):
            cell.font = Font(bold=True)
        page.append(header)
        for row in cells[1:]:
            page.append([_cell(page, cell) for cell in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _require_room(tables: Mapping[str, Cells]) -> None:
    for cells in tables.values():
        longest = max(len(cell) for row in cells for cell in row if isinstance(cell, str))
        if len(cells) > _MOST_ROWS or longest > _MOST_CHARACTERS:
            raise ModelError(
                f"a workbook holds at most {_MOST_ROWS:,} rows, and {_MOST_CHARACTERS:,} characters a cell. "
                "Write CSV."
            )


def _cell(page: Any, value: Value) -> Any:
    """Text stays text, also `=1+1`, and a number keeps the 17th digit that openpyxl would drop."""
    from openpyxl.cell import WriteOnlyCell

    if value == "":
        return None
    cell = WriteOnlyCell(page, xml_safe(value_text(value)))
    cell.data_type = "s" if isinstance(value, str) else "n"
    return cell
