"""A grid of texts, whichever kind of file it came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.formats.importer.values import ExactNumber, squeezed


class Row(NamedTuple):
    """`number` counts from 1, as the user's editor does."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if 0 <= column < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell]


@dataclass
class Sheet:
    """Only the rows that hold something. A sheet without a `name` is a text file, with a `separator`.

    `merged` holds the row number and the column of each cell that repeats a merged cell above it.
    """

    rows: list[Row]
    name: str = ""
    separator: str = ""
    merged: set[tuple[int, int]] = field(default_factory=set)

    def where(self, row: Row) -> str:
        return f"sheet {self.name}, row {row.number}" if self.name else f"line {row.number}"


def tidy_row(number: int, cells: list[str]) -> Row:
    """The row without stray spaces, and without empty cells at its end."""
    cells = [cell if not cell or isinstance(cell, ExactNumber) else _tidy(cell) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells)


def _tidy(cell: str) -> str:
    return "\n".join(map(squeezed, cell.split("\n"))).strip() if "\n" in cell else squeezed(cell)
