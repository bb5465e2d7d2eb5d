"""The tables of a report that hold results."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from relgui.base.numbers import significant
from relgui.base.units import HOURS_A_YEAR
from relgui.model.kinds import kind_of
from relgui.reports.documents.study import Study
from relgui.reports.listings import Listing
from relgui.reports.tables import numeric_columns, printed, printed_rows
from relgui.study.measures import sil
from relgui.study.measures.showing import estimate_text
from relgui.study.views.plot_data import Cell, PlotData, Series, Table

MAX_ROWS = 16
MAX_COLUMNS = 25

Row = tuple[Cell, ...]

_ENOUGH_ROWS, _FEWEST_ROWS = 9, 5
_ROUND_STEPS = (1, 2, 5, 2.5, 3, 1.5, 4, 6, 1.2, 2.4, 8)  # The roundest first; some suit hours of a day.
_INSTANT = 1e-7  # Relative. Two points of a curve that are this close are the two sides of a jump.
_LEAST_JUMP = 1e-6  # Relative. Less would not show in six digits.
_LEAST_SWING, _MOST_MISSED = 0.1, 0.3  # Of a curve's range, and of its points: a single hump is no sawtooth.


def headline_listing(study: Study) -> Listing:
    overview, rows = study.overview, []
    first_with: dict[str, str] = {}  # By reason, the first measure that has no value for it.
    for measure in study.headline_measures:
        name = measure.name
        value, unit = overview.shown(measure) if name in overview.numbers else (None, "")
        meaning = measure.meaning + (f": {band}" if (band := sil.band(name, value, overview.demand)) else "")
        margin = measure.margin(overview.log)
        if reason := overview.reasons.get(name):
            first = first_with.setdefault(reason, measure.title)
            meaning = reason if first == measure.title else f"as for {first}"
        rows.append((measure.title, figure_text(value, margin), unit, meaning))
        if measure.yearly and value is not None and not kind_of(study.variant).is_static():
            yearly = figure_text(value * HOURS_A_YEAR, margin)
            rows.append((measure.short_title, yearly, "h a year", measure.yearly))
    return Listing("Headline figures" + exact_mark(study), ("Measure", "Value", "Unit", "Meaning"), rows, [1])


def exact_mark(study: Study) -> str:
    """In a report by the published method, what is solved exactly says so."""
    return " (exact method)" if study.is_published else ""


def figure_text(value: float | None, margin: float | None) -> str:
    if value is None:
        return "not solved"
    return printed(value) if margin is None else estimate_text(value, margin, most_digits=6)


def listing_of(table: Table, caption: str) -> Listing:
    numeric = [column for column, is_numeric in enumerate(numeric_columns(table)) if is_numeric]
    return Listing(caption, table.columns, printed_rows(table), numeric)


def plot_listing(plot_data: PlotData, subject: str) -> Listing:
    """A plot's table, thinned to round places. Where a curve jumps at one, both sides are given."""
    table = plot_data.table
    rows = _thinned(table.rows)
    caption = subject
    if len(rows) < len(table.rows) and isinstance(rows[0][0], str):
        caption += f", the first {len(rows)} of {len(table.rows):,} rows"
    if len(table.columns) > MAX_COLUMNS:
        caption += f", the first {MAX_COLUMNS} of {len(table.columns):,} columns"
    before = [_just_before(row, plot_data.plot.series) for row in rows]
    if not any(before):
        rows = _with_swings(rows, table.rows)
        return listing_of(Table(table.columns[:MAX_COLUMNS], [row[:MAX_COLUMNS] for row in rows]), caption)
    sided: list[Row] = []
    for row, earlier in zip(rows, before, strict=True):
        sides = [(earlier, "just before"), (row, "just after")] if earlier else [(row, "")]
        sided += [(cells[0], side, *cells[1:MAX_COLUMNS]) for cells, side in sides]
    both = Table((table.columns[0], "Side of the jump", *table.columns[1:MAX_COLUMNS]), sided)
    return replace(listing_of(both, f"{caption}. Where a test makes it jump, both sides are given"), keys=2)


def _with_swings(kept: list[Row], rows: list[Row]) -> list[Row]:
    """Rows in step with a test or a cycle make a sawtooth look level, so each gets one from between them."""
    if len(kept) == len(rows) or isinstance(rows[0][0], str):
        return kept
    numbers = np.array([[c if isinstance(c, float) else math.nan for c in row[1:]] for row in rows])
    numbers[~np.isfinite(numbers)] = math.nan
    slack = _LEAST_SWING * (np.fmax.reduce(numbers) - np.fmin.reduce(numbers))
    places, between, missed = [rows.index(row) for row in kept], [], 0
    for start, end in pairwise(places):
        inner, ends = numbers[start + 1 : end], numbers[[start, end]]
        is_outside = (inner < ends.min(axis=0) - slack) | (inner > ends.max(axis=0) + slack)
        outside = start + 1 + np.flatnonzero(is_outside.any(axis=1))
        between += outside[abs(outside - (start + end) / 2).argsort(kind="stable")[:1]].tolist()
        missed += len(outside)
    return [rows[k] for k in sorted([*places, *between])] if missed > _MOST_MISSED * len(rows) else kept


def _just_before(row: Row, curves: Sequence[Series]) -> Row | None:
    """The row as it was an instant earlier, if that differs. Only the plot has those points."""
    time = row[0]
    if not isinstance(time, float) or len(curves) != len(row) - 1:
        return None
    earlier: list[Cell] = []
    for curve, cell in zip(curves, row[1:], strict=True):
        near = np.flatnonzero(abs(curve.x - time) <= _INSTANT * abs(time))
        value = float(curve.y[near[0]]) if len(near) > 1 else math.nan
        earlier.append(
            value if isinstance(cell, float) and abs(value - cell) > _LEAST_JUMP * abs(cell) else cell
        )
    return (time, *earlier) if tuple(earlier) != row[1:] else None


def _thinned(rows: list[Row]) -> list[Row]:
    """Rows at the multiples of a round step, or else the roundest ones. Named rows are cut off instead."""
    if len(rows) <= MAX_ROWS:
        return rows
    if isinstance(rows[0][0], str):
        return rows[: 3 * MAX_ROWS]
    places = np.array([row[0] for row in rows], dtype=float)
    span = float(np.ptp(places))
    decade = 10.0 ** math.floor(math.log10(span or 1))
    for fewest, round_step, scale in product((_ENOUGH_ROWS, _FEWEST_ROWS), _ROUND_STEPS, (0.1, 1, 0.01)):
        step = decade * scale * round_step
        hits = np.flatnonzero(abs(places / step - np.round(places / step)) < 1e-9)
        if max(fewest, span / step - 1) <= len(hits) <= MAX_ROWS:
            return [rows[k] for k in sorted({0, *hits.tolist(), len(rows) - 1})]
    short = [row for row, x in zip(rows, places, strict=True) if math.isclose(x, significant(x, 2))]
    rows = short if len(short) >= _FEWEST_ROWS else rows
    return [*rows[: -1 : math.ceil(len(rows) / MAX_ROWS + 0.3)], rows[-1]]
