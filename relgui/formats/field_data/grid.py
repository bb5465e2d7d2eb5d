"""Finds the table in a file: its header under any titles, and its columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import counted
from relgui.formats.field_data.choices import Choices, question
from relgui.formats.field_data.dates import is_date
from relgui.formats.field_data.roles import roles_named
from relgui.formats.importer.values import known_time_unit
from relgui.formats.tables.delimited import sheet_of
from relgui.formats.tables.sheet import Row, Sheet
from relgui.formats.tables.workbook import sheets_of
from relgui.formats.text import Source

EMPTY = frozenset(("", "-", "–", "—", "--", "?", "*", "na", "n/a", "#n/a", "nan", "nat", "null", "none"))

_ROWS_SEARCHED = 50
_QUANTITY = re.compile(r"[<>≤≥=]* ?[-+−]?[.,]?\d[\d.,:'’ ]*(?:[eE][-+]?\d+)? ?(?P<word>[^\W\d]*)\.? ?[+*]?")
_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe|gesamt|mean|average|count)\b|end of report", re.I)
_COMMA_NUMBER = re.compile(r"\d+(?:,\d+)?")


def is_quantity(cell: str) -> bool:
    match = _QUANTITY.fullmatch(cell)
    return bool(match and (not match["word"] or known_time_unit(match["word"])))


@dataclass(eq=False)
class Column:
    """`role` is a key of ROLES, and `reading` says how the cells were understood."""

    number: int
    heading: str
    cells: list[str]
    place: Callable[[int], str]
    role: str = "ignore"
    reading: str = ""

    @property
    def title(self) -> str:
        return f"'{self.heading}'" if self.heading else f"column {self.number}"

    @cached_property
    def distinct(self) -> list[str]:
        """The texts that hold something, each once."""
        return [cell for cell in dict.fromkeys(self.cells) if cell.lower() not in EMPTY]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """So that one bad cell gets its own error, and does not change what the column is taken for."""
        sample = self.distinct[:200]
        return bool(sample) and 2 * sum(bool(test(cell)) for cell in sample) >= len(sample)

    def converted(self, convert: Callable[[str], Any], empty: Any) -> list[Any]:
        known = {}
        for cell in self.distinct:
            try:
                known[cell] = convert(cell)
            except ModelError as error:
                if type(error) is not ModelError:
                    raise
                raise ModelError(f"{self.place(self.cells.index(cell))}, {self.title}: {error}") from None
        return [known.get(cell, empty) for cell in self.cells]


@dataclass
class Grid:
    columns: list[Column]
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)

    def named(self, name: str) -> Column:
        """By its heading, or its number from 1."""
        known = {str(column.number): column for column in self.columns}
        known |= {column.heading.casefold(): column for column in reversed(self.columns) if column.heading}
        if (key := str(name).strip().casefold()) not in known:
            names = [column.heading or str(column.number) for column in self.columns]
            raise ModelError(f"there is no column '{name}'. {choose_from(str(name), names)}")
        return known[key]

    def of(self, role: str) -> Column | None:
        return next((column for column in self.columns if column.role == role), None)


def grid_of(source: Source, choices: Choices) -> Grid:
    sheet = _sheet(source, choices)
    rows, notes = sheet.rows, list(source.notices)
    if len(source.pages) > 1:
        notes.append(f"Read from the sheet '{sheet.name}', of {len(source.pages)}.")
    if len(rows) == 1 and all(map(is_quantity, rows[0].cells)):
        rows = [Row(rows[0].number, [cell]) for cell in rows[0].cells]
    header, rows = _split(rows)
    kept = [row for row in rows if row.cells != header and not _is_remark(row, len(header))]
    if len(kept) < len(rows):
        first = next(row for row, other in zip_longest(rows, kept) if row is not other)
        dropped = counted(len(rows) - len(kept), "row")
        notes.append(f"{dropped} of totals, remarks or headings, from {sheet.where(first)}: left out.")
    if not kept:
        raise ModelError(
            "there are no times here. Give a column of times, or of the starts and ends of outages."
        )
    width = max(len(header), *{len(row.cells) for row in kept})
    if sheet.separator == "," and len(header) > 1 and width > len(header):
        long = next(row for row in kept if len(row.cells) > len(header))
        if is_quantity(long.cells[-1]) or any(is_quantity(a) and a.isdigit() for a in long.cells[1:-1]):
            raise ModelError(
                f"{sheet.where(long)} has more cells than the header. If a number holds a comma, put it in "
                "quotes or save the table with semicolons; otherwise give each column a heading."
            )
    grid = _grid(sheet, header, kept, width)
    for name, wanted in choices.only.items():
        column, values = grid.named(name), {value.strip().casefold() for value in str(wanted).split(",")}
        values.add(str(wanted).strip().casefold())
        before, kept = (
            len(kept),
            [r for r, c in zip(kept, column.cells, strict=True) if c.casefold() in values],
        )
        if not kept:
            raise ModelError(
                f"no row has '{wanted}' in {column.title}. {choose_from(wanted, column.distinct)}"
            )
        notes.append(f"Only the {len(kept):,} of {before:,} rows with {wanted} in {column.title} are used.")
        grid = _grid(sheet, header, kept, width)
    grid.sheet, grid.notes = sheet.name, notes
    return grid


def _grid(sheet: Sheet, header: list[str], rows: Sequence[Row], width: int) -> Grid:
    def place(index: int) -> str:
        return sheet.where(rows[index])

    headings = [*header, *[""] * (width - len(header))]
    columns = [
        Column(at + 1, heading, [cells[at] if at < len(cells) else "" for _, cells in rows], place)
        for at, heading in enumerate(headings)
    ]
    return Grid([column for column in columns if column.heading or any(column.cells)])


def _sheet(source: Source, choices: Choices) -> Sheet:
    if source.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ModelError("this is a workbook of an older kind, or a locked one. Save it as .xlsx or CSV.")
    if source.content.startswith(b"PK\x03\x04"):
        sheets = [sheet for sheet in sheets_of(source.content) if any(map(_is_data, sheet.rows[:100]))]
        source.pages = [sheet.name for sheet in sheets]
        if choices.sheet and choices.sheet not in source.pages:
            raise ModelError(
                f"no sheet '{choices.sheet}' has data. {choose_from(choices.sheet, source.pages)}"
            )
        asked = [sheet for sheet in sheets if choices.sheet in (None, sheet.name)]
        return max(asked, key=lambda sheet: min(len(sheet.rows), 5), default=Sheet([]))
    if choices.sheet:
        raise ModelError("this is not a workbook, and has no sheets. Leave the sheet out.")
    text = source.text()
    if text.lstrip()[:1] in ("{", "[") and re.match(r"\s*[\[{]\s*[\"{]", text):
        raise ModelError("this is JSON, and not a table. Save the data as CSV or as a workbook.")
    sheet = sheet_of(text)
    return _one_column(text, sheet, choices) or sheet


def _one_column(text: str, sheet: Sheet, choices: Choices) -> Sheet | None:
    """A single column of numbers with commas looks like two columns."""
    data = [row for row in sheet.rows[:1000] if _is_data(row)]
    if sheet.separator not in (",", " ") or len(sheet.rows) < 2 or not data:
        return None
    above = [row for row in sheet.rows[:_ROWS_SEARCHED] if row.number < data[0].number]
    if sheet.separator == " ":  # Or "8 h", "2024-03-01 08:00" and "1 200".
        is_one = all(
            is_quantity(" ".join(r.cells)) and not r.cells[-1].isdigit() for r in data if r.cells[1:]
        )
        is_one |= all(re.fullmatch(r"\d{1,3}( \d{3})*([.,]\d+)?", " ".join(row.cells)) for row in data) and (
            any(len(row.cells) == 1 or row.cells[1].startswith("0") for row in data)
        )
        return sheet_of("sep=\t" + "\n" + text) if is_one else None
    if not all(_COMMA_NUMBER.fullmatch(",".join(row.cells)) for row in data):
        return None
    is_one = len(above[-1].cells) == 1 if above else choices.decimal == ","
    if not above and not choices.decimal and {row.cell(1) for row in data} - {"0", "1"}:
        example = ",".join(max(data, key=lambda row: len(row.cells)).cells)
        answers = {",": "one number with a decimal comma", ".": "two columns"}
        raise question("decimal", f"Is {example} one number or two?", answers)
    if not is_one:
        return None
    return Sheet([Row(row.number, [",".join(row.cells)]) for row in sheet.rows])


def _is_data(row: Row) -> bool:
    return any(is_quantity(cell) or is_date(cell) for cell in row.cells[:100])


def _is_remark(row: Row, width: int) -> bool:
    first = row.cells[0] or next(filter(None, row.cells))
    if first[0].isdigit():
        return False
    if len(row.cells) == 1 and (first.startswith(("#", "//")) or (width > 1 and first.count(" ") > 3)):
        return first.lower() not in EMPTY and not first.endswith("!")
    if _TOTAL.match(first):
        return not any(map(is_date, row.cells))  # Equipment may have such a name.
    return first[0] in "-=:" and not "".join(row.cells).strip("-=:+ ")


def _split(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The header, which may be missing, and the rows under it. A row of units joins the header."""
    is_data = [_is_data(row) for row in rows[: _ROWS_SEARCHED + 3]]
    if not any(is_data):
        return [], []
    first = is_data.index(True)

    def merit(index: int) -> tuple[int, int, int]:
        named = [cell for cell in rows[index].cells[:100] if roles_named(cell)]
        return len(named), len(rows[index].filled()), index

    # Lines such as "Exported; 2024-03-01" may stand above the header, but then that has several known words.
    candidates = [
        index
        for index in range(min(len(rows), _ROWS_SEARCHED))
        if not is_data[index] and any(is_data[index:]) and (index < first or merit(index)[0] > 1)
    ]
    if not candidates:
        return [], rows
    at = max(candidates, key=lambda index: (*merit(index)[:2], min(index, first)))
    if len(rows[at].filled()) == 1 and at < first:
        at = first - 1 - _is_units(rows[first - 1]) * (first > 1)
    header, below = list(rows[at].cells), rows[at + 1 :]
    if _is_units(below[0]):
        header = [f"{heading} {below[0].cell(index)}".strip() for index, heading in enumerate(header)]
        below = below[1:]
    return header, below


def _is_units(row: Row) -> bool:
    cells = [cell.strip("()[]") for cell in row.cells if cell.strip("()[]-")]
    return bool(cells) and not _is_data(row) and any(len(c) < 8 and known_time_unit(c) for c in cells) and (
        all(known_time_unit(cell) for cell in cells) or any(cell[:1] in "([" for cell in row.cells if cell)
    )  # fmt: skip
