"""A list of lives or repair times, complete or censored, with counts."""

import math

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import counted
from relgui.formats.field_data import flags
from relgui.formats.field_data.choices import Choices
from relgui.formats.field_data.grid import Column, Grid
from relgui.formats.field_data.times import Times
from relgui.study.fitting.lives import FieldData

_MOST_COUNT = 1e12


def read_lifetimes(grid: Grid, times: Times, choices: Choices, data: FieldData) -> None:
    time, repair, lower, upper, flag = map(grid.of, ("time", "repair", "lower", "upper", "flag"))
    if choices.failed is not None and not flag:
        raise ModelError("no column says whether a time ended in a failure. Name one as the flag.")
    kinds = np.array(flags.kinds_of(flag, choices.failed)) if flag else None
    count = _counts(column, times, 1) if (column := grid.of("count")) else np.ones(len(grid.columns[0].cells))
    if (installed := grid.of("installed")) and (end := grid.of("end")):
        bounds = _in_service(installed, end, kinds, times, choices, data)
        _add(data, "life", *bounds, count)
    elif (lower or upper) and (low := lower or time) and (high := upper or time):
        _add(data, "life", *_between(low, high, kinds, times), count)
    elif grid.of("failed") or grid.of("survived"):
        _side_by_side(grid, times, data)
    elif time or repair:
        if time:
            _add(data, "life", *_bounds(time, times.durations(time), kinds), count)
        if repair:
            _add(data, "repair", *_bounds(repair, times.durations(repair), None if time else kinds), count)
    else:
        raise ModelError(
            "no column holds times. Head one 'life' or 'repair time', two 'lower' and 'upper', or three "
            "'unit', 'start' and 'end'; or say what each holds, above the preview or with --column."
        )
    if not flag and all(lives.events == lives.size for lives in data.samples.values()):
        data.notes.append("No time is marked as censored, so every one is taken to have ended.")


def require(column: Column, sound: np.ndarray, fault: str) -> None:
    if not sound.all():
        raise ModelError(f"{column.place(int(np.argmin(sound)))}, {column.title}: {fault}")


def _add(data: FieldData, sample: str, lower: np.ndarray, upper: np.ndarray, count: np.ndarray) -> None:
    given = ~np.isnan(lower)
    if not given.all():
        data.notes.append(f"{counted(int((~given).sum()), 'row')} without a time: left out.")
    data.add(sample, lower[given], upper[given], count[given])


def _counts(column: Column, times: Times, empty: float) -> np.ndarray:
    def count(cell: str) -> float:
        number = times.number(cell)
        if not 0 <= number < _MOST_COUNT or number != round(number):
            raise ModelError(f"{cell} is no count. Write a whole number, or leave the column out.")
        return number

    column.reading = "how many times the row counts"
    return np.array(column.converted(count, empty), float)


def _bounds(column: Column, time: np.ndarray, kinds: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    require(column, ~np.isinf(time), "this is no time. Write how long it has lasted so far, as in 120+.")
    signed = np.array(column.converted(_sign, ""))
    kinds = signed if kinds is None else np.where(signed == "", kinds, signed)
    require(column, kinds != "interval", "an interval needs two columns. Head them 'lower' and 'upper'.")
    return np.where(kinds == "left", 0 * time, time), np.where(kinds == "right", math.inf, time)


def _sign(cell: str) -> str:
    return "right" if cell[0] in ">≥" or cell[-1] in "+*" else "left" if cell[0] in "<≤" else ""


def _between(
    low: Column, high: Column, kinds: np.ndarray | None, times: Times
) -> tuple[np.ndarray, np.ndarray]:
    """An empty bound is an open one. A row flagged as censored may repeat its one time in both columns."""
    lower, upper = times.durations(low), times.durations(high)
    require(low, ~np.isinf(lower), "the lower bound must be a time. Mend it.")
    is_empty = np.isnan(lower) & np.isnan(upper)
    if kinds is not None:
        one = np.fmax(lower, np.where(np.isinf(upper), math.nan, upper))
        is_single = (kinds == "exact") & np.isnan(upper)
        lower = np.select([kinds == "left", kinds == "right"], [0, one], lower)
        upper = np.select([(kinds == "left") | is_single, kinds == "right"], [one, math.inf], upper)
    lower, upper = np.where(np.isnan(lower), 0, lower), np.where(np.isnan(upper), math.inf, upper)
    require(high, lower <= upper, "the upper bound lies below the lower one. Swap them.")
    return np.where(is_empty, math.nan, lower), upper


def _in_service(
    installed: Column, end: Column, kinds: np.ndarray | None, times: Times, choices: Choices, data: FieldData
) -> tuple[np.ndarray, np.ndarray]:
    """Each life runs from one moment to another. One without an end still runs when the window closes."""
    began, ended = times.moments(installed), times.moments(end)
    is_running = ~np.isfinite(ended)
    known = np.concatenate([began[np.isfinite(began)], ended[~is_running]])
    closes = known.max(initial=0) if choices.end is None else times.moment(choices.end, "end")
    require(end, ~(ended < began), "the life ends before it began. Mend one of the two.")
    is_running |= ended > closes
    if is_running.any():
        latest = ", the last time in the table" * (choices.end is None)
        running = counted(int(is_running.sum()), "unit")
        data.notes.append(f"{running} still in service: censored at {times.shown(closes)}{latest}.")
    age = np.maximum(np.where(is_running, closes, ended) - began, 0) / times.tick
    return _bounds(end, age, np.where(is_running, "right", "exact" if kinds is None else kinds))


def _side_by_side(grid: Grid, times: Times, data: FieldData) -> None:
    """Failures in one column and survivors in another: their counts beside a time, or else their times."""
    time, failed, survived = grid.of("time"), grid.of("failed"), grid.of("survived")
    if not (failed and survived):
        lone = failed or survived
        raise ModelError(
            f"it is not clear what {lone.title if lone else ''} holds. Say whether it is a count or a flag, "
            "above the preview or with --column."
        )
    ended, running = (times.durations(time or column) for column in (failed, survived))
    counts = [_counts(column, times, 0) if time else np.ones(len(ended)) for column in (failed, survived)]
    lower, upper = np.append(ended, running), np.append(ended, running + math.inf)
    given = np.isfinite(lower)
    data.add("life", lower[given], upper[given], np.concatenate(counts)[given])
