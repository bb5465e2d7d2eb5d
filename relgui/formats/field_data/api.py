"""`relgui.fit`."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.formats.field_data.choices import Choices
from relgui.formats.field_data.reading import examine
from relgui.formats.text import encode, naming, read_bytes
from relgui.shipped_files import EXAMPLES
from relgui.study.fitting.result import FitResult

Data = str | os.PathLike[str] | Mapping[str, Iterable[Any]] | Iterable[Any]


def fit(
    data: Data,
    laws: str | Sequence[str] | None = None,
    *,
    confidence: float = 0.95,
    columns: Mapping[str, str] | None = None,
    failed: Value | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    start: Value | None = None,
    end: Value | None = None,
    units: int | None = None,
    only: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> FitResult:
    """Fit time laws to lives, repair times or a log of outages, by maximum likelihood.

    A table that can be read in two ways raises a ModelError, which names the argument that settles it.

    Args:
        data: A CSV, text or .xlsx file; a text of several lines; columns by their headings; or times or rows.
        laws: Some of "exponential", "weibull", "lognormal" and "gamma"; by default all.
        confidence: That of the intervals.
        columns: What columns hold, by heading or number, such as {"Op hrs": "time", "3": "count"}.
        failed: The flag that means a failure, or several with commas between.
        date_order: "dmy", "mdy" or "ymd".
        decimal: The decimal mark, "." or ",".
        time_unit: That of the results, and of the times that have none.
        start, end: The window in which the units of a log were watched.
        units: How many were watched, with those that never failed.
        only: Takes only the rows with these values, such as {"Type": "Breakdown"}.
        sheet: The name of a workbook's sheet.
        encoding: Such as "cp1251", where the file is not Unicode.
    """
    flag = None if failed is None else str(failed)
    choices = Choices(
        columns or {}, flag, date_order, decimal, time_unit, start, end, units, only or {}, sheet, encoding
    )
    if isinstance(data, os.PathLike) or (isinstance(data, str) and "\n" not in data):
        path = Path(data)
        shipped = EXAMPLES / f"{path.name.removesuffix('.csv')}.csv"
        if not path.exists() and len(path.parts) == 1 and shipped.exists():
            path = shipped
        with naming(data):
            content, name, where = read_bytes(path), path.name, f"{data}: "
    else:
        content, name, where = encode(data if isinstance(data, str) else _as_text(data)), "", ""
    examined = examine(content, name, choices, laws, confidence)
    if not examined.result:
        raise ModelError(f"{where}{examined.error}")
    return examined.result


def _as_text(data: Any) -> str:
    """Data in memory take the same way as a file, so that the two cannot differ."""
    if hasattr(data, "keys"):
        columns = {heading: list(data[heading]) for heading in data}
        if len(set(map(len, columns.values()))) > 1:
            raise ModelError("the columns differ in length. Fill the gaps with None.")
        rows = [list(columns), *zip(*columns.values(), strict=True)]
    else:
        rows = [[*row] if isinstance(row, Iterable) and not isinstance(row, str) else [row] for row in data]
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(["" if c is None else str(c) for c in row] for row in rows)
    return "sep=\t\n" + text.getvalue()
