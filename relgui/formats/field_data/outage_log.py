"""A log of outages: one row an outage, or one row for each start and each end."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Iterator

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import counted
from relgui.formats.field_data import dates, flags
from relgui.formats.field_data.choices import Choices
from relgui.formats.field_data.grid import Column, Grid
from relgui.formats.field_data.lifetimes import require
from relgui.formats.field_data.times import Times
from relgui.study.fitting.lives import FieldData
from relgui.study.fitting.outages import OutageLog, add_outages

_NO_FAILURE = re.compile(r"planned|prevent|scheduled|pm\d*$|cancel|geplant|wartung", re.IGNORECASE)

Outages = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Each one's unit, start and end."""


def read_outages(grid: Grid, starts: Column, times: Times, choices: Choices, data: FieldData) -> None:
    unit, named = _units(grid, starts, data)
    start = times.moments(starts)
    require(starts, ~np.isinf(start), "an outage needs a start. Mend it.")
    has_start = ~np.isnan(start)
    has_ends = True
    if ends := grid.of("end"):
        end = times.moments(ends)
        require(starts, has_start | ~np.isfinite(end), "this outage has an end but no start. Give it one.")
        require(ends, ~(end < start), "the outage ends before it starts. Mend it, or check the date order.")
    elif lengths := grid.of("repair"):
        end = start + times.durations(lengths) * times.tick
    elif clock := grid.of("end_clock"):
        end = start + (np.array(clock.converted(dates.clock_seconds, math.nan)) - start) % dates.DAY
        data.notes.append("The ends have no date, so each outage is taken to last less than a day.")
    elif (flag := grid.of("flag")) and flags.is_events(flag):
        unit, start, end = _paired(unit, start, flag, data)
        has_start = np.ones(len(start), bool)
    else:
        end, has_ends = start, False
        data.warnings.append(
            "No column says when the outages end, so each life runs from failure to failure."
        )
    unit, start, end = (
        unit[has_start],
        start[has_start],
        np.nan_to_num(end[has_start], nan=math.inf, posinf=math.inf),
    )
    opens, closes, opens_on_failure = _window(np.append(start, end), times, choices, data)
    units = named if choices.units is None else _unit_count(choices, named)
    start, end = (start - opens) / times.tick, (end - opens) / times.tick
    length = (closes - opens) / times.tick
    add_outages(data, OutageLog(unit, start, end, units, 0, length, opens_on_failure, has_ends))
    data.warnings += _doubts_on_kinds(grid)


def _doubts_on_kinds(grid: Grid) -> Iterator[str]:
    for column in grid.columns:
        if column.role == "ignore" and (cell := next(filter(_NO_FAILURE.match, column.distinct), None)):
            yield (
                f"Rows with '{cell[:40]}' in {column.title} count as failures too. "
                "If they are none, choose which rows to take."
            )


def _units(grid: Grid, starts: Column, data: FieldData) -> tuple[np.ndarray, int]:
    """The number of each row's unit, and how many there are. Letter case does not tell units apart."""
    if not (column := grid.of("unit")):
        data.warnings.append("No column names the unit, so all the outages are taken as those of one.")
        return np.zeros(len(starts.cells), int), 1
    numbers: dict[str, int] = {}
    unit = np.array(column.converted(lambda cell: numbers.setdefault(cell.casefold(), len(numbers)), -1))
    require(column, unit >= 0, "the unit is missing. Fill it in, or delete the row.")
    column.reading = counted(len(numbers), "unit")
    if len(numbers) == len(unit) > 20:
        data.warnings.append(f"No two rows have the same {column.title}. Check that it names the equipment.")
    return unit, len(numbers)


def _unit_count(choices: Choices, named: int) -> int:
    text = str(choices.units).strip().removesuffix(".0")
    if not text.isdecimal() or not named <= int(text) < 10**12:
        raise ModelError(
            f"the log names {counted(named, 'unit')}. Give a whole number of at least that many."
        )
    return int(text)


def _window(
    moments: np.ndarray, times: Times, choices: Choices, data: FieldData
) -> tuple[float, float, bool]:
    moments = moments[np.isfinite(moments)]
    if not len(moments) and (choices.start is None or choices.end is None):
        raise ModelError("the log holds no outage. Give the start and the end of the window of observation.")
    closes = moments.max() if choices.end is None else times.moment(choices.end, "end")
    if choices.start is not None:
        opens = times.moment(choices.start, "start")
    else:  # A running clock starts at 0, unless the log lies far along it.
        opens = 0 if not times.dated and 2 * moments.min() < moments.max() else moments.min()
    opens_on_failure = choices.start is None and opens == moments.min()
    data.notes.append(f"Observed from {times.shown(opens)} to {times.shown(closes)}.")
    if missing := [name for name in ("start", "end") if getattr(choices, name) is None]:
        data.warnings.append(
            f"The {' and the '.join(missing)} of the observation {'are' if missing[1:] else 'is'} taken from "
            "the log. If the units were watched for longer, say so, or their lives come out too short."
        )
    return float(opens), float(closes), bool(opens_on_failure)


def _paired(unit: np.ndarray, moment: np.ndarray, flag: Column, data: FieldData) -> Outages:
    """Each end closes its unit's oldest open outage. A unit that begins with an end was down at the start."""
    edges = np.array(flag.converted(flags.edge_named, ""))
    require(flag, (edges != "") | np.isnan(moment), "this event is neither a start nor an end. Mend it.")
    flag.reading = ", ".join(f"{cell}: {flags.edge_named(cell)}" for cell in flag.distinct)
    waiting: dict[int, deque[float]] = defaultdict(deque)
    outages, strays = [], 0
    order = np.lexsort((edges == "end", moment))[: int((~np.isnan(moment)).sum())]
    for number, time, edge in zip(*(each[order].tolist() for each in (unit, moment, edges)), strict=True):
        is_first = number not in waiting
        own = waiting[number]
        if edge == "start":
            own.append(time)
        elif own or is_first:
            outages.append((number, own.popleft() if own else -math.inf, time))
        else:
            strays += 1
    if strays:
        data.warnings.append(f"{counted(strays, 'end')} of an outage that had not started: left out.")
    last_end = {number: end for number, _, end in outages}
    if unmatched := sum(bool(own) and own[0] < last_end.get(n, -math.inf) for n, own in waiting.items()):
        data.warnings.append(
            f"An end may be missing for {counted(unmatched, 'unit')}, which then counts as down ever after."
        )
    outages += [(number, start, math.inf) for number, own in waiting.items() for start in own]
    numbers, starts, ends = np.array(outages).reshape(-1, 3).T
    return numbers.astype(int), starts, ends
