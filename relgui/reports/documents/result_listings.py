"""The tables of a report that hold results."""

import math
from collections.abc import Iterator

from relgui.base.units import HOURS_A_YEAR
from relgui.model.model import Model
from relgui.reports.documents.parts import Listing
from relgui.reports.tables import numeric_columns, printed, printed_rows
from relgui.study.measures import catalog, sil
from relgui.study.measures.catalog import MEASURES
from relgui.study.measures.overview import Overview
from relgui.study.measures.showing import estimate_text
from relgui.study.views.plot_data import Cell, Table

MAX_ROWS = 16
MAX_COLUMNS = 25
_COLUMNS_A_TABLE = 6


def headline_measures(model: Model) -> list[str]:
    """The safety figures come first, and money last if the model has any."""
    measures = sorted(catalog.headline_measures(model), key=lambda measure: measure.sil_exponent is None)
    earns = model.profit.revenue or model.profit.service_cost or any(s.reward for s in model.states)
    measures += [m for m in MEASURES.values() if earns and m.dimension == "money rate" and not m.headline]
    return [*(measure.name for measure in measures), *model.measures]


def headline_listing(model: Model, overview: Overview) -> Listing:
    rows = []
    for name in headline_measures(model):
        measure = catalog.measure_named(name, model)
        value, unit = overview.shown(measure) if name in overview.numbers else (None, "")
        meaning = measure.meaning + (f": {band}" if (band := sil.band(name, value)) else "")
        margin = measure.margin(overview.log)
        number = "not solved" if value is None else _printed(value, margin)
        rows.append((measure.title, number, unit, overview.reasons.get(name, meaning)))
        if measure.yearly and value is not None:
            yearly = _printed(value * HOURS_A_YEAR, margin)
            rows.append((measure.short_title, yearly, "h a year", measure.yearly))
    return Listing("Headline figures", ("Measure", "Value", "Unit", "Meaning"), rows, [1])


def _printed(value: float, margin: float | None) -> str:
    return printed(value) if margin is None else estimate_text(value, margin, most_digits=6)


def table_listings(table: Table, subject: str) -> Iterator[Listing]:
    """A plot's table, thinned to evenly spaced rows, and in pieces if it is wider than the page."""
    rows = [row[:MAX_COLUMNS] for row in _thinned(table)]
    shown = Table(table.columns[:MAX_COLUMNS], rows)
    cuts = [
        f"{kept} of {total:,} {what}"
        for kept, total, what in (
            (len(rows), len(table.rows), "rows"),
            (MAX_COLUMNS, len(table.columns), "columns"),
        )
        if kept < total
    ]
    caption = subject + (f", {' and '.join(cuts)}" if cuts else "")
    texts, numeric = printed_rows(shown), numeric_columns(shown)
    others = range(1, len(shown.columns))
    pieces = math.ceil(len(others) / _COLUMNS_A_TABLE) or 1
    size = math.ceil(len(others) / pieces)
    for piece in range(pieces):
        columns = [0, *others[piece * size : (piece + 1) * size]]
        yield Listing(
            f"{subject}, continued" if piece else caption,
            [shown.columns[column] for column in columns],
            [[row[column] for column in columns] for row in texts],
            [place for place, column in enumerate(columns) if numeric[column]],
        )


def _thinned(table: Table) -> list[tuple[Cell, ...]]:
    """Rows at a stride that ends on the last one if any does. Named rows are cut off instead."""
    rows = table.rows
    if len(rows) <= MAX_ROWS:
        return rows
    if isinstance(rows[0][0], str):
        return rows[: 3 * MAX_ROWS]
    steps = len(rows) - 1
    even = next((count for count in (10, 12, 8, 15, 9, 14, 11, 13, 7) if steps % count == 0), None)
    stride = steps // even if even else math.ceil(steps / 12)
    return [*rows[:-1:stride], rows[-1]]
