"""Tables as CSV, Excel workbooks, LaTeX, and for the clipboard."""

import csv
import html
import io
import math
import re
from collections.abc import Sequence

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number, power_of_ten, tidy
from relgui.drawing.lettering import named_runs
from relgui.reports.characters import marked, printable, spreadsheet_text
from relgui.reports.file_names import file_stem
from relgui.reports.latex_tables import table_file
from relgui.reports.listings import Listing
from relgui.reports.office import without_dates
from relgui.study.views.plot_data import Cell, Table

TABLE_FORMATS = {"csv": "CSV", "xlsx": "Excel workbook", "tex": "LaTeX table"}
DIGITS = 6

_SMALL = 0.01  # A column below this is written with powers of ten throughout, if one of its numbers is.
_MOST_PADDED = 4  # Decimals.
_ROUNDING = 1e-14  # A sum of probabilities may fall this short of 1, which would print as a row of nines.
_EXCEL_LIMITS = (1_048_575, 16_384)
_GREEK_NAME = re.compile(r"\b[α-ωΑ-Ω]_[^\W_]+\b")  # As `plain` writes λ with the subscript w.


def table_bytes(
    table: Table, format: str, title: str = "", subscripted: frozenset[str] = frozenset()
) -> bytes:
    """`subscripted` are the parameters, such as n_w, that a table for the page typesets."""
    if format == "xlsx":
        return _workbook(table, title)
    if format == "tex":
        return _latex(table, title, subscripted).encode()
    text = delimited(table)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read λ.


def delimited(table: Table, delimiter: str = ",", decimal_mark: str = ".") -> str:
    """With every digit. An undefined number is an empty cell."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        [spreadsheet_text(cell) if isinstance(cell, str) else _digits(cell, decimal_mark) for cell in row]
        for row in (table.columns, *table.rows)
    )
    return text.getvalue()


def clipboard_html(table: Table, decimal_mark: str = ".") -> str:
    """A table in which Excel and LibreOffice take text as text, and which Word pastes as a table."""

    def cell_html(cell: Cell, tag: str) -> str:
        if not isinstance(cell, str):
            return f"<{tag}>{_digits(cell, decimal_mark)}</{tag}>"
        as_text = """style='mso-number-format:"\\@"' sdnum="1033;0;@\""""
        return f"<{tag} {as_text}>{html.escape(cell)}</{tag}>"

    rows = [(table.columns, "th"), *((row, "td") for row in table.rows)]
    body = "".join(f"<tr>{''.join(cell_html(cell, tag) for cell in row)}</tr>" for row, tag in rows)
    return f'<html><head><meta charset="utf-8"></head><body><table>{body}</table></body></html>'


def printed(number: float | None, digits: int = DIGITS) -> str:
    """A number for the page, such as −1.5×10⁻⁷."""
    if number is not None and 0 < 1 - number < _ROUNDING:
        return "1"
    mantissa, exponential, power = format_number(number, digits).partition("e")
    if not exponential or not mantissa[-1].isdigit():
        return format_number(number, digits).replace("-", "−")
    return f"{mantissa.replace('-', '−')}×{power_of_ten(int(power))}"


def printed_rows(table: Table) -> list[tuple[str, ...]]:
    """The cells for the page. A column's numbers have the same decimals where their sizes allow."""
    columns = enumerate(zip(*table.rows, strict=True))
    return list(
        zip(
            *(_printed_column(cells, is_first=not at and len(table.columns) > 1) for at, cells in columns),
            strict=True,
        )
    )


def numeric_columns(table: Table) -> list[bool]:
    return [any(not isinstance(row[k], str) for row in table.rows) for k in range(len(table.columns))]


def _printed_column(cells: Sequence[Cell], is_first: bool) -> list[str]:
    texts = [cell if isinstance(cell, str) else printed(cell) for cell in cells]
    numbers = {k: c for k, c in enumerate(cells) if isinstance(c, int | float) and math.isfinite(c)}
    sizes = [abs(number) for number in numbers.values() if number]
    if any("×" in texts[k] for k in numbers) and max(sizes, default=1) < _SMALL and not is_first:
        digits = max(len(texts[k].partition("×")[0].replace(".", "").lstrip("−0")) for k in numbers)
        return [_with_power(numbers[k], digits) if numbers.get(k) else text for k, text in enumerate(texts)]
    if not sizes or any("×" in texts[k] for k in numbers) or max(sizes) > 1000 * min(sizes):
        return texts
    needed = max(len(texts[k].partition(".")[2]) for k in numbers)
    if is_first and needed > _MOST_PADDED:  # One month among half years must not make these 0.500000.
        return texts
    decimals = needed if max(sizes) <= 1 else min(needed, max(0, DIGITS - int(math.log10(max(sizes)))))
    for k, number in numbers.items():
        texts[k] = f"{number + 0.0:.{decimals}f}".replace("-", "−")
    return texts


def _with_power(number: float, digits: int) -> str:
    mantissa, _, power = f"{number:.{digits - 1}e}".partition("e")
    return f"{mantissa.replace('-', '−')}×{power_of_ten(int(power))}"


def _digits(number: float | None, decimal_mark: str) -> str:
    return "" if number is None or math.isnan(number) else repr(tidy(number)).replace(".", decimal_mark)


def _latex(table: Table, title: str, subscripted: frozenset[str]) -> str:
    def typeset(cells: Sequence[str]) -> list[str]:
        return [marked(named_runs(cell, subscripted.union(_GREEK_NAME.findall(cell)))) for cell in cells]

    numeric = [column for column, is_numeric in enumerate(numeric_columns(table)) if is_numeric]
    caption = title or ", ".join(table.columns[1:4])
    rows = list(map(typeset, printed_rows(table)))
    listing = Listing(typeset([caption])[0], typeset(table.columns), rows, numeric)
    return table_file(listing, "tab:" + file_stem(caption).encode("ascii", "ignore").decode())


def _workbook(table: Table, title: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if len(table.rows) > _EXCEL_LIMITS[0] or len(table.columns) > _EXCEL_LIMITS[1]:
        raise ModelError("the table is larger than an Excel sheet. Export it as CSV.")
    workbook = Workbook()
    workbook.properties.creator = "relgui"
    sheet = workbook.active
    sheet.title = re.sub(r"[\\/*?:\[\]\n]", " ", printable(title))[:31].strip("' ") or "Table"
    sheet.freeze_panes = "A2"
    for row, cells in enumerate((table.columns, *table.rows), 1):
        for column, cell in enumerate(cells, 1):
            if isinstance(cell, str) or cell is None or not math.isfinite(cell):
                if text := printable(cell) if isinstance(cell, str) else printed(cell):
                    sheet.cell(row, column, text).data_type = "s"  # Or else "=1+1" would be a formula.
            else:
                sheet.cell(row, column, float(cell))
    for column, heading in enumerate(table.columns, 1):
        sheet.cell(1, column).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = min(60, max(16, 1.15 * len(heading) + 2))
    file = io.BytesIO()
    workbook.save(file)
    return without_dates(file.getvalue())
