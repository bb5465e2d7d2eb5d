"""What a workbook shows but does not hold in a cell's value: superscripts, units, percent, merged cells."""

import datetime
import io
import re
import zipfile
from functools import lru_cache
from typing import Any

from relgui.base.numbers import value_text
from relgui.formats.importer.values import PERCENT, ExactNumber, unit_suffix
from relgui.formats.tables.headers import heading
from relgui.formats.tables.sheet import Sheet
from relgui.model.expressions.names import SUPERSCRIPTS

_RAISED_RUN = re.compile(
    r'(vertAlign val="superscript"[^<>]*+>(?:<[^<>]*+>){0,12}?<(?:\w+:)?t\b[^<>]*+>)([^<>]*+)'
)
_RAISED = str.maketrans("0123456789-−–", SUPERSCRIPTS + "⁻⁻⁻")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|(%)')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


def with_superscripts(archive: zipfile.ZipFile) -> bytes:
    """The workbook with raised text spelled out, since openpyxl gives 10⁻³ as 10-3."""

    def spelled(run: re.Match[str]) -> str:
        return run[1] + (
            run[2].translate(_RAISED) if re.fullmatch(r"[-−–\d]*\s*", run[2]) else f"^({run[2]})"
        )

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, _RAISED_RUN.sub(spelled, part.decode()) if b'"superscript"' in part else part)
    return stream.getvalue()


def cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, datetime.datetime) and value.time() != datetime.time.min:
        return value.isoformat(" ")
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{value_text(value.total_seconds() / 3600)} hours"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value) if isinstance(value, bool) else "=array"
    is_percent, suffix = _shown_unit(cell.number_format or "")
    if is_percent:
        return f"{100 * value:.15g}%{suffix}"
    return f"{value_text(value)}{suffix}" if suffix else ExactNumber(value_text(value))


@lru_cache(maxsize=256)
def _shown_unit(number_format: str) -> tuple[bool, str]:
    """Whether the format shows a hundred times the value, and the unit in one such as 0.0" /yr"."""
    parts = _LITERAL.findall(number_format.partition(";")[0])
    suffix = unit_suffix("".join(quoted + escaped for quoted, escaped, _ in parts).strip()) or ""
    return any(percent for *_, percent in parts), "%" if suffix == PERCENT else suffix


def fill_merged(sheet: Sheet, markup: bytes) -> None:
    """A cell that is merged down several rows counts in each. In a header it counts once."""
    from openpyxl.utils import column_index_from_string

    places = {row.number: place for place, row in enumerate(sheet.rows)}
    for letters, top, bottom in _MERGED.findall(markup):
        if (place := places.get(int(top))) is None:
            continue
        first, column = sheet.rows[place], column_index_from_string(letters.decode()) - 1
        has_number = any(cell[:1].isdigit() for cell in first.cells)
        if not first.cell(column) or (not has_number and sum(bool(heading(c).role) for c in first.cells) > 1):
            continue
        for row in sheet.rows[place + 1 : place + 1 + int(bottom) - int(top)]:
            if row.number <= int(bottom):
                row.cells.extend([""] * (column + 1 - len(row.cells)))
                row.cells[column] = first.cells[column]
                sheet.merged.add((row.number, column))
