"""A rate matrix in a sheet: a row for each state left, a column for each state entered."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from relgui.base.errors import ModelError
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.importer.values import rate_unit, unit_suffix
from relgui.formats.tables.headers import heading
from relgui.formats.tables.lists import column_suffix
from relgui.formats.tables.sheet import Row, Sheet
from relgui.model.expressions.syntax import quoted

_NO_ARROW = re.compile(r"[-–—.*]?|[+-]?0++(?:[.,]0*+)?(?:[eE][+-]?\d+)?")
_NUMBER = re.compile(r"[+−-]?[\d.,]++(?<=\d)(?:[eE][+-]?\d+)?(?:/\d+| ?%)?")
_NEGATIVE = re.compile(r"\$*[-−–]|[^()]*\*\(-")
_STATE_ROLES = ("status", "initial", "label", "capacity", "reward")
_REMARKS = re.compile("comment|note|remark|bemerkung|kommentar")
_ROWS_SEARCHED = 200


@dataclass
class Matrix:
    """`rows` and `columns` are in the order of `names`. `extra` are the other columns, by role.

    `says_columns` is true if the source itself shows that each column is the state that is left.
    `units` gives the unit of the rates in each column, from a row under the header or from the corner.
    """

    sheet: Sheet
    names: list[str]
    rows: list[Row]
    columns: list[int]
    header: Row | None = None
    extra: tuple[tuple[str, int], ...] = ()
    says_columns: bool = False
    units: Row | None = None

    def rest_of_sheet(self) -> Sheet:
        """The sheet with the matrix blanked out."""
        own = {row.number for row in (*self.rows, *filter(None, [self.header, self.units]))}
        edge = max(self.columns) + 1
        rows = [
            Row(r.number, [""] * edge + r.cells[edge:]) if r.number in own else r for r in self.sheet.rows
        ]
        return replace(self.sheet, rows=[row for row in rows if any(row.cells)])

    def suffix(self, raw: RawModel) -> str:
        """What follows each rate. One unit is enough, as in a merged cell."""
        if self.units is None:
            return ""
        where, units = self.sheet.where(self.units), _units(self.units, self.columns)
        if len(set(map(rate_unit, units))) > 1 or not rate_unit(units[0]):
            raise ModelError(
                f"{where}: this row gives units, but a matrix holds rates that are all in one unit. "
                "Write the same in every column, such as 1/h, per year or FIT."
            )
        return column_suffix(units[0], "rate", where, raw)

    def add_to(self, raw: RawModel, transpose: bool, suffix: str) -> None:
        fields = {"suffix": suffix} if suffix else {}
        for name, row in zip(self.names, self.rows, strict=True):
            raw.add_state(name, self.sheet.where(row), {role: row.cell(at) for role, at in self.extra})
        for name, row in zip(self.names, self.rows, strict=True):
            where = self.sheet.where(row)
            for target, column in zip(self.names, self.columns, strict=True):
                cell = row.cell(column)
                if cell and cell != "0" and target != name and not _NO_ARROW.fullmatch(cell):
                    raw.add_arrow(where, *((target, name) if transpose else (name, target)), cell, fields)

    def is_negated(self) -> bool:
        """Whether it is −Q, as in some papers: minus signs everywhere but on the diagonal."""
        cells = [
            row.cell(at)
            for own, row in zip(self.columns, self.rows, strict=True)
            for at in self.columns
            if at != own
        ]
        rates = [cell for cell in cells if not _NO_ARROW.fullmatch(cell)]
        return (
            bool(rates)
            and all(map(_NEGATIVE.match, rates))
            and not any(map(_NEGATIVE.match, self.diagonal()))
        )

    def diagonal(self) -> list[str]:
        cells = (row.cell(column) for row, column in zip(self.rows, self.columns, strict=True))
        return ["0" if _NO_ARROW.fullmatch(cell) else cell for cell in cells]


def find_named_matrix(sheet: Sheet) -> Matrix | None:
    """A row of names with the same names down a column under it, in any order."""
    for index, header in enumerate(sheet.rows[: min(_ROWS_SEARCHED, len(sheet.rows) - 2)]):
        below = sheet.rows[index + 1 : index + 2 + len(header.cells)]
        filled = below[0].filled()
        for label_column in dict.fromkeys((filled[0], filled[-1], below[1].filled()[0])):
            if matrix := _matrix_at(sheet, header, below, label_column):
                return matrix
    return None


def _matrix_at(sheet: Sheet, header: Row, below: list[Row], label_column: int) -> Matrix | None:
    corner = header.cell(label_column)
    # R's write.table leaves the corner out, so that each name stands one cell to the left of its column.
    shift = int(corner == below[0].cells[0] != "" and len(below[0].cells) == len(header.cells) + 1)
    if not shift and _NUMBER.fullmatch(corner):
        return None
    heads = {at + shift: header.cells[at] for at in header.filled() if at + shift != label_column}
    fold = str if len(set(map(str.casefold, heads.values()))) < len(set(heads.values())) else str.casefold
    columns = {fold(name): at for at, name in reversed(heads.items()) if not _is_total(name)}
    rows: dict[int, Row] = {}
    for row in below:
        if (column := columns.get(fold(row.cell(label_column)))) is not None:
            rows.setdefault(column, row)
    if len(rows) < 2:
        return None
    units = below[0] if _holds_units(below[0], rows) else None
    _require_square(sheet, below[1:] if units else below, rows, label_column)
    extra = _extra_columns(sheet.where(header), heads, set(rows))
    for row in rows.values():
        if max(rows) + 1 not in heads and _NUMBER.fullmatch(row.cell(max(rows) + 1)):
            raise ModelError(
                f"{sheet.where(row)}: this row has more cells than the matrix has columns. "
                "Look for a decimal comma between commas; head a column of sums 'Sum'."
            )
    names = [row.cell(label_column) for row in rows.values()]
    if not units and (unit := _unit_in(corner)):
        units = Row(header.number, [unit] * (max(rows) + 1))
    return Matrix(sheet, names, list(rows.values()), list(rows), header, extra, units=units)


def _unit_in(corner: str) -> str:
    """As in `Q [1/yr]`. Words around a slash may say from and to, as `De/A` does."""
    unit = re.split(r"[(\[]", corner)[-1].rstrip(")]")
    return unit if rate_unit(unit) and not re.search(r"[^\W\d] ?/", unit) else ""


def _holds_units(row: Row, rows: dict[int, Row]) -> bool:
    """`rows` are those of the states, by their columns."""
    return all(row is not own for own in rows.values()) and any(map(unit_suffix, _units(row, rows)))


def _units(row: Row, columns: Iterable[int]) -> list[str]:
    return [row.cell(at).strip("[]()") for at in columns if row.cell(at)]


def _require_square(sheet: Sheet, below: list[Row], rows: dict[int, Row], label_column: int) -> None:
    """No other row may stand within the matrix, nor one of numbers right under it."""
    own = {row.number for row in rows.values()}
    last, left, right = max(own), min(rows), max(rows)
    following = next((row for row in below if row.number > last), None)
    for row in below:
        cells = [cell for cell in row.cells[left : right + 1] if cell]
        is_numeric = bool(cells) and all(map(_NUMBER.fullmatch, cells))
        is_within = bool(cells) and row.number < last and row.number not in own
        label = row.cell(label_column)
        if is_within or (row is following and is_numeric and label and not _is_total(label)):
            raise ModelError(
                f"{sheet.where(row)}: the row {quoted(label)} has no column of its own. "
                "Give each state one row and one column, spelled alike, and delete other rows."
            )


def _extra_columns(where: str, heads: dict[int, str], used: set[int]) -> tuple[tuple[str, int], ...]:
    extra = []
    last = max(used)
    for column in range(min(heads), max(heads) + 1):
        if column > last and column not in heads:
            break  # Past a gap stands another table.
        if column in heads and column not in used and not _is_total(heads[column]):
            role = heading(heads[column]).role
            if role not in _STATE_ROLES and not _REMARKS.match(heads[column].lower()):
                raise ModelError(
                    f"{where}: the column {quoted(heads[column])} has no row of its own. Give each state one "
                    "row and one column, spelled alike; move anything else away from the matrix."
                )
            extra.append((role, column))
    return tuple(extra)


def _is_total(text: str) -> bool:
    return re.fullmatch(r"(?:row |column )?(?:sum|total|check|summe|σ)s?:?", text.lower()) is not None


def find_bare_matrix(sheet: Sheet) -> Matrix | None:
    """A square block with names along one side only, or with none."""
    rows = [row for row in sheet.rows if len(row.filled()) > 1]
    if len(rows) < 2:
        return None
    matrix = _square(sheet, rows)
    if matrix is None:
        return None
    diagonal = matrix.diagonal()
    is_generator = _NEGATIVE.match(diagonal[0]) and all(_NEGATIVE.match(c) or c == "0" for c in diagonal)
    cells = [[row.cell(column) for column in matrix.columns] for row in matrix.rows]
    is_numeric = all(_NUMBER.fullmatch(cell) for row in cells for cell in row if cell)
    if len(cells) == 3 and matrix.header is None and all(cell.isdigit() for row in cells for cell in row[:2]):
        raise ModelError("these three columns could be a matrix or a list. Add a header row: from, to, rate.")
    return matrix if is_generator or is_numeric or matrix.is_negated() else None


def _square(sheet: Sheet, rows: list[Row]) -> Matrix | None:
    left, right = min(row.filled()[0] for row in rows), max(len(row.cells) for row in rows)
    columns = list(range(left, right))
    top = [rows[0].cell(at) for at in columns]
    is_numbered = top == list(map(str, range(len(top)))) and rows[1].cell(left).startswith("-")  # By pandas.
    if len(rows) == len(columns) + 1 and (is_numbered or _are_names(top)):
        return Matrix(sheet, top, rows[1:], columns, rows[0])
    if len(rows) == len(columns) - 1 and _are_names(side := [row.cell(left) for row in rows]):
        return Matrix(sheet, side, rows, columns[1:])
    if len(rows) == len(columns):
        return Matrix(sheet, [f"S{index}" for index in range(len(rows))], rows, columns)
    return None


def _are_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cell and not _NUMBER.fullmatch(cell) for cell in cells)
