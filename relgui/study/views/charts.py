"""From labelled lines to a plot and its table: the part that all views with curves share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from relgui.model.expressions.typeset import plain
from relgui.study.views.plot_data import Axis, Cell, LinePlot, Series, Table

MAX_SERIES = 24
MAX_COLUMNS = 500

NEGATIVE_NOTE = "Negative values cannot be drawn on a logarithmic axis."

_MARKED_UP_TO = 25
_BAND_NAME = "5th to 95th percentile"


@dataclass(frozen=True, eq=False)
class Line:
    """`labels` says what the line is, by aspect: its measure, scenario, state and so on."""

    labels: dict[str, str]
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "dashed", "line and points"] = "line"
    band: tuple[np.ndarray, np.ndarray] | None = None

    def at(self, x: np.ndarray) -> "Line":
        """At some of its own points, which must be sorted."""
        return self.picked(np.searchsorted(self.x, x), x)

    def picked(self, rows: np.ndarray, x: np.ndarray) -> "Line":
        band = self.band and (self.band[0][rows], self.band[1][rows])
        return replace(self, x=x, y=self.y[rows], band=band)

    def columns(self) -> list["Line"]:
        """Itself and the edges of its band."""
        edges = zip(("5th percentile", "95th percentile"), self.band or (), strict=False)
        return [self, *(Line({**self.labels, "edge": name}, self.x, y) for name, y in edges)]


def swept_line(labels: dict[str, str], x: np.ndarray, y: np.ndarray) -> Line:
    return Line(labels, x, y, "line and points" if len(x) <= _MARKED_UP_TO else "line")


def shown_name(parameter: str) -> str:
    """A parameter as the canvas draws it."""
    return plain(parameter)


def line_plot(lines: Sequence[Line], x: Axis, y: Axis, notes: list[str]) -> LinePlot:
    """What a reader could miss goes into `notes`."""
    names = distinct_names([line.labels for line in lines])
    shown = _largest(lines, MAX_SERIES)
    if len(shown) < len(lines):
        notes.append(f"The plot shows the {len(shown)} largest of {len(lines):,} curves.")
    if any(np.isinf(line.y).any() for line in lines):
        notes.append("Infinite values stand in the table, but cannot be drawn.")
    if has_negatives(lines, x, y):
        notes.append(NEGATIVE_NOTE)
    return LinePlot(x, y, tuple(_series(names[index], lines[index], x, y) for index in shown))


def line_table(lines: Sequence[Line], x: Axis, mark: str, notes: list[str]) -> Table:
    """A column for each line, whose heading names the measure and ends with `mark`."""
    lines = [column for line in lines for column in line.columns()]
    names = distinct_names([line.labels for line in lines], always="measure")
    shown = _largest(lines, MAX_COLUMNS)
    if len(shown) < len(lines):
        notes.append(f"The table holds the {len(shown)} largest of {len(lines):,} curves.")
    kept = [lines[index] for index in shown]
    if all(np.array_equal(line.x, kept[0].x) for line in kept):
        rows = list(zip(kept[0].x.tolist(), *(cells(line.y) for line in kept), strict=True))
    else:
        columns = [dict(zip(line.x.tolist(), cells(line.y), strict=True)) for line in kept]
        places = sorted({place for column in columns for place in column})
        rows = [(place, *(column.get(place, "") for column in columns)) for place in places]
    return Table((x.label, *(names[index] + mark for index in shown)), rows)


def side_by_side(left: Table, right: Table) -> Table:
    """The rows of `left`, each continued by the row of `right` that has the same first cell."""
    by_place = {row[0]: row[1:] for row in right.rows}
    blank = ("",) * (len(right.columns) - 1)
    return Table(left.columns + right.columns[1:], [row + by_place.get(row[0], blank) for row in left.rows])


def distinct_names(labels: Sequence[dict[str, str]], always: str = "") -> list[str]:
    """Names made of just the aspects in which the things differ."""
    aspects = dict.fromkeys(aspect for own in labels for aspect in own)
    telling = [a for a in aspects if a == always or len({own.get(a) for own in labels}) > 1] or ["measure"]
    return [", ".join(own[aspect] for aspect in telling if own.get(aspect)) for own in labels]


def cells(numbers: Any) -> list[Cell]:
    return [None if number != number else number for number in np.asarray(numbers).tolist()]


def drawable(numbers: np.ndarray, log: bool) -> np.ndarray:
    """With a gap for whatever an axis cannot show."""
    return np.where(np.isfinite(numbers) & ((numbers > 0) | (not log)), numbers, np.nan)


def has_negatives(curves: Sequence[Line | Series], x: Axis, y: Axis) -> bool:
    return any((x.log and (curve.x < 0).any()) or (y.log and (curve.y < 0).any()) for curve in curves)


def on_axes(series: Series, x: Axis, y: Axis) -> Series:
    """Without what those axes cannot show."""
    kept, band = (series.x > 0) | (not x.log), series.band
    if band:
        low, high = (edge[kept] for edge in band)
        if y.log:  # A band that reaches 0 is drawn down to a tenth of its top.
            low = np.where(low > 1e-6 * high, low, high / 10)
        band = drawable(low, y.log), drawable(high, y.log)
    return replace(series, x=series.x[kept], y=drawable(series.y[kept], y.log), band=band)


def _largest(lines: Sequence[Line], count: int) -> list[int]:
    peaks = [np.nan_to_num(abs(line.y)).max() for line in lines]
    return sorted(sorted(range(len(lines)), key=lambda index: -peaks[index])[:count])


def _series(name: str, line: Line, x: Axis, y: Axis) -> Series:
    order = np.argsort(line.x, kind="stable")
    style = "line and points" if len(order) == 1 else line.style
    line = line.picked(order, line.x[order])
    return on_axes(Series(name, line.x, line.y, style, line.band, band_name=_BAND_NAME), x, y)
