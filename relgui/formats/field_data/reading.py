"""From a file's bytes to fitted laws, keeping what a preview shows even when that fails."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.base.errors import ModelError
from relgui.formats.field_data.assigning import assign_roles
from relgui.formats.field_data.choices import Choices
from relgui.formats.field_data.grid import Grid, grid_of, is_quantity
from relgui.formats.field_data.lifetimes import read_lifetimes
from relgui.formats.field_data.outage_log import read_outages
from relgui.formats.field_data.roles import ROLES
from relgui.formats.field_data.times import Times
from relgui.formats.text import Source, in_bulk
from relgui.study.fitting.lives import FieldData
from relgui.study.fitting.result import FitResult, fit_data

_ROWS_SHOWN = 200


class ColumnRead(NamedTuple):
    number: int
    heading: str
    role: str
    reading: str
    first_cells: list[str]


@dataclass
class Examined:
    """Either `result` or `error`, with as much of the table as was understood."""

    columns: list[ColumnRead] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    result: FitResult | None = None
    error: ModelError | None = None


def examine(
    content: bytes,
    name: str,
    choices: Choices,
    laws: str | Sequence[str] | None = None,
    confidence: float = 0.95,
) -> Examined:
    examined, grid = Examined(), Grid([])
    source = Source(content, encoding=choices.encoding)
    try:
        with in_bulk():
            grid = grid_of(source, choices)
            data = _field_data(grid, choices, comma_country=b";" in content[:2000])
        data.columns = [
            (column.heading or str(column.number), ROLES[column.role].title, column.reading)
            for column in grid.columns
        ]
        examined.result = fit_data(data, name, laws, confidence)
    except ModelError as error:
        examined.error = error
    examined.sheets, examined.sheet = source.pages, grid.sheet
    examined.columns = [
        ColumnRead(c.number, c.heading, c.role, c.reading, c.cells[:_ROWS_SHOWN]) for c in grid.columns
    ]
    return examined


def _field_data(grid: Grid, choices: Choices, comma_country: bool) -> FieldData:
    assign_roles(grid, choices)
    times = Times(grid, choices, comma_country)
    data = FieldData(unit=times.unit.symbol if times.unit else "", notes=grid.notes)
    if starts := grid.of("start"):
        unused = ["failed"]
        read_outages(grid, starts, times, choices, data)
    else:
        unused = ["start", "units", *["end"] * (not grid.of("installed"))]
        read_lifetimes(grid, times, choices, data)
    for name in unused:
        if getattr(choices, name) is not None:
            kind = "a log of outages" if starts else "a list of times"
            raise ModelError(f"this is {kind}, to which '{name}' does not apply. Leave it out.")
    if not any(lives.size for lives in data.samples.values()):
        raise ModelError("no row holds a time above 0. Check the columns.")
    ignored = [column for column in grid.columns if column.role == "ignore"]
    if ignored:
        data.notes.append(f"Not used: {', '.join(column.title for column in ignored)}.")
    for column in ignored:
        if not column.heading and column.number > 1 and column.mostly(is_quantity) and not choices.columns:
            data.warnings.append(f"The numbers in {column.title} are not used. If they are counts, say so.")
    return data
