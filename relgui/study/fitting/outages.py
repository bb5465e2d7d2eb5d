"""Lives and repair times from a log of outages."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import counted
from relgui.study.fitting.lives import FieldData
from relgui.study.fitting.trend import trend_warning

_LONG_OPEN = 3  # Times the longest finished repair. Even a wide lognormal law seldom leaps so far.
_FEWEST_FINISHED = 5  # Fewer do not show what is usual.
_TREATMENTS = {
    "merged": "overlapped or touched an earlier one of the same unit: merged with it, as one failure",
    "no_length": "of no length: counted as a failure",
    "open": "still open at the end: the repair is censored there",
    "unclosed": "without an end, though the unit failed again: the repair ended some time before that, "
    "and the life that followed is left out",
    "under_way": "under way at the start: the unit is observed from its return",
    "outside": "outside the window: left out",
}


@dataclass(frozen=True, eq=False)
class OutageLog:
    """Row i is an outage of `unit[i]`, a number below `units`. An `end` that is not known is infinite.

    The units were watched from `opens` to `closes`. With `opens_on_failure`, the window has no start of its
    own, and opens with the first outage. Without `has_ends`, it lists failures alone, and `end` is `start`.
    """

    unit: np.ndarray
    start: np.ndarray
    end: np.ndarray
    units: int
    opens: float
    closes: float
    opens_on_failure: bool = False
    has_ends: bool = True


class _Histories:
    """Walks through each unit's outages in order. Lives and repairs are rows of (lower, upper)."""

    def __init__(self, log: OutageLog) -> None:
        self.log = log
        self.lives: list[tuple[float, float]] = []
        self.repairs: list[tuple[float, float]] = []
        self.between: list[tuple[int, float]] = []
        """Each unit's times from a return to the next failure, in order."""
        self.tally = Counter[str]()

    def follow(self, unit: int, outages: list[list[float]]) -> None:
        log = self.log
        up_since: float | None = log.opens
        for index, (start, end) in enumerate(outages):
            if start >= log.opens:
                self.tally["failures"] += 1
                self.tally["no_length"] += log.has_ends and start == end
            if start < log.opens:
                self.tally["under_way"] += 1
            elif up_since is not None and not (log.opens_on_failure and start == log.opens):
                self.lives.append((start - up_since, start - up_since))
                if index:
                    self.between.append((unit, start - up_since))
            up_since = end if end <= log.closes else None
            if start < log.opens:
                continue
            if up_since is not None:
                self.repairs.append((end - start, end - start))
            elif index + 1 < len(outages):
                self.tally["unclosed"] += 1
                self.repairs.append((0, outages[index + 1][0] - start))
            else:
                self.tally["open"] += 1
                self.repairs.append((log.closes - start, math.inf))
        if up_since is not None:
            self.lives.append((log.closes - up_since, math.inf))

    def merged(self, rows: list[tuple[int, float, float]]) -> list[list[float]]:
        """An end that was never entered must not swallow the unit's later outages."""
        outages: list[list[float]] = []
        for _, start, end in rows:
            last = outages[-1] if outages else None
            if last and (start <= last[1] < math.inf or start == last[0]):
                last[1] = max(last[1], end)
                self.tally["merged"] += 1
            else:
                outages.append([start, end])
        return outages


def _forgotten_orders(repairs: np.ndarray) -> list[str]:
    """One work order that nobody closed can outweigh all the real repairs."""
    lower, upper = repairs.T
    finished = lower[(lower == upper) & (lower > 0)]
    if len(finished) < _FEWEST_FINISHED:
        return []
    ratios = lower[np.isinf(upper)] / finished.max()
    if not (ratios > _LONG_OPEN).any():
        return []
    return [
        f"An outage that is still open has lasted {ratios.max():.0f} times as long as the longest finished "
        "repair. If its order was only never closed, enter its end, or the repair time comes out too long."
    ]


def add_outages(data: FieldData, log: OutageLog) -> None:
    """Give `data` the samples "life" and "repair", and a note on each thing that was done."""
    if not log.opens < log.closes:
        raise ModelError("the window of observation has no length. Give it a start, and a later end.")
    histories = _Histories(log)
    inside = (log.start <= log.closes) & ((log.end > log.opens) | (log.start >= log.opens))
    unit, start, end = log.unit[inside], log.start[inside], log.end[inside]
    order = np.lexsort((end, start, unit))
    rows = zip(unit[order].tolist(), start[order].tolist(), end[order].tolist(), strict=True)
    for number, own in groupby(rows, itemgetter(0)):
        histories.follow(number, histories.merged(list(own)))
    tally, never_failed = histories.tally, log.units - len(np.unique(unit))
    tally["outside"] = int((~inside).sum())
    data.notes.append(f"{counted(tally['failures'], 'failure')} of {counted(log.units, 'unit')}.")
    data.notes += [
        f"{counted(tally[key], 'outage')} {done}." for key, done in _TREATMENTS.items() if tally[key]
    ]
    if log.opens_on_failure:
        data.notes.append("The first failure opens the window, so the life before it is not known.")
    if never_failed:
        data.notes.append(f"{counted(never_failed, 'unit')} never failed: censored at the end.")
    else:
        data.notes.append("Every unit in the log failed. If others did not, give the number of units.")
    data.notes.append("Each unit is taken as new at the start and after each repair, and as running between.")
    lives = np.array([*histories.lives, (log.closes - log.opens, math.inf)])
    data.add("life", lives[:, 0], lives[:, 1], np.append(np.ones(len(histories.lives)), never_failed))
    repairs = np.array(histories.repairs).reshape(-1, 2)
    if log.has_ends:
        data.add("repair", repairs[:, 0], repairs[:, 1])
        data.warnings += _forgotten_orders(repairs)
    data.warnings += filter(None, [trend_warning(*np.array(histories.between).reshape(-1, 2).T)])
    data.outages = {key: tally[key] for key in ("failures", *_TREATMENTS)} | {
        "units": log.units,
        "never_failed": never_failed,
        "window": log.closes - log.opens,
        "up_time": float(lives[:-1, 0].sum() + never_failed * lives[-1, 0]),
        "down_time": float(repairs[:, 0].sum()),
    }
