"""Many runs of a diagram as arrays, each at its own time, and the clocks that race in them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from relgui.simulation.diagram.tables import AFRESH, IDLE, RATES, Tables
from relgui.simulation.diagram.timers import FIXED_TIMES_FIRST, Series
from relgui.simulation.hazards import HazardTable
from relgui.simulation.samplers import Sampler, Uniform

ACTIVE = np.iinfo(np.int32).max
NO_FLOOR = NO_MOVE = -1

# The purposes of a step's random numbers. Slot j draws for the purpose SLOTS + j.
NEXT_STEP, OUTCOME, FORCED_TIME, ROULETTE, RIVAL, SLOTS = range(6)


def stirred(keys: np.ndarray, purpose: int | np.ndarray) -> np.ndarray:
    """New keys, by the mixing function of SplitMix64."""
    keys = keys + (np.asarray(purpose, dtype=np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    keys = (keys ^ (keys >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ (keys >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return keys ^ (keys >> np.uint64(31))


def uniform(keys: np.ndarray, purpose: int) -> np.ndarray:
    """Strictly between 0 and 1."""
    return ((stirred(keys, purpose) >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52


@dataclass(eq=False)
class Runs:
    """A run draws from its own key, so a change of parameters leaves the luck of every run as it was.

    mode, now, key, group, weight  (runs,)
    floor              (runs,)        a branch ends at a state of this rank or below
    muted              (runs,)        a branch stands in for it above this rank; otherwise ACTIVE
    timer, since, due  (slots, runs)  what each slot drew from, when its clock started, and when it fires
    """

    mode: np.ndarray
    now: np.ndarray
    key: np.ndarray
    group: np.ndarray
    weight: np.ndarray
    floor: np.ndarray
    muted: np.ndarray
    timer: np.ndarray
    since: np.ndarray
    due: np.ndarray

    def __len__(self) -> int:
        return len(self.mode)

    def only(self, rows: np.ndarray) -> "Runs":
        return Runs(*(array.take(rows, axis=-1) for array in vars(self).values()))


def joined(parts: Sequence[Runs]) -> Runs:
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return Runs(*(np.concatenate(column, axis=-1) for column in columns))


class Clocks:
    """Draws and weighs the times of slots. Rates that age are followed up to the `horizon`."""

    def __init__(self, tables: Tables, horizon: float) -> None:
        self.tables, self.horizon = tables, horizon

    def start(self, modes: np.ndarray, keys: np.ndarray, groups: np.ndarray) -> Runs:
        count, shape = len(modes), (self.tables.slots, len(modes))
        runs = Runs(
            modes, np.zeros(count), keys, groups, np.ones(count), np.full(count, NO_FLOOR),
            np.full(count, ACTIVE), self.tables.timer[:, modes], np.zeros(shape), np.zeros(shape),
        )  # fmt: skip
        for slot in range(self.tables.slots):
            self.draw(runs, slot, np.arange(count), runs.now)
        return runs

    def stagger(self, runs: Runs) -> None:
        """Start fixed times part-way. Two that start together would stay in step for far too long."""
        fixed = np.array([isinstance(timer, Uniform) for timer in self.tables.timers])
        for slot in range(1, self.tables.slots):
            rows = np.flatnonzero(fixed[runs.timer[slot]])
            runs.due[slot][rows] *= uniform(stirred(runs.key[rows], SLOTS + slot), NEXT_STEP)

    def move(self, runs: Runs, moves: np.ndarray, times: np.ndarray) -> None:
        """Clocks that the new state shares run on. The others start."""
        tables, old = self.tables, (runs.timer, runs.since, runs.due)
        runs.mode, runs.now, runs.key = tables.target[moves], times, stirred(runs.key, NEXT_STEP)
        runs.timer = tables.timer.take(runs.mode, axis=1)
        runs.since, runs.due = np.tile(times, (tables.slots, 1)), np.full(runs.due.shape, math.inf)
        runs.due[0] = times - np.log(uniform(runs.key, SLOTS)) / tables.exit_rate[runs.mode]
        for slot in range(1, tables.slots):
            carried = tables.carried[slot][moves]
            rows = np.flatnonzero(carried != AFRESH)
            places = carried[rows].astype(np.intp) * len(runs) + rows
            for new, before in zip((runs.timer, runs.since, runs.due), old, strict=True):
                new[slot][rows] = before.take(places)
            rows = np.flatnonzero((carried == AFRESH) & (runs.timer[slot] != IDLE))
            self.draw(runs, slot, rows, None)

    def draw(self, runs: Runs, slot: int, rows: np.ndarray, alive_at: np.ndarray | None) -> None:
        """When these slots fire. Clocks that have run before are known to be `alive_at` some times."""
        for kind, chosen in _by_kind(runs.timer[slot][rows]):
            timer, own = self.tables.timers[kind], rows[chosen]
            if kind == IDLE:
                runs.due[slot][own] = math.inf
            elif isinstance(timer, Series):
                runs.due[slot][own] = timer.after(runs.now[own])
            elif isinstance(timer, Uniform):
                now = runs.now[own]
                due = now + timer.time_at(uniform(runs.key[own], SLOTS + slot))
                runs.due[slot][own] = np.maximum(due * FIXED_TIMES_FIRST, now)
            else:
                hazard = -np.log(uniform(runs.key[own], SLOTS + slot))
                now = runs.now[own] if alive_at is None else alive_at[chosen]
                if alive_at is not None or not isinstance(timer, Sampler):
                    hazard += self._hazard(kind, runs, slot, own, now)
                runs.due[slot][own] = np.maximum(self._time_of(kind, runs, slot, own, hazard), now)

    def hazards(self, runs: Runs, slot: int, rows: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The cumulative hazard of these slots by these times. None may be sharp."""
        hazards = np.empty(len(rows))
        for kind, chosen in _by_kind(runs.timer[slot][rows]):
            hazards[chosen] = self._hazard(kind, runs, slot, rows[chosen], times[chosen])
        return hazards

    def times_of(self, runs: Runs, slot: int, rows: np.ndarray, hazards: np.ndarray) -> np.ndarray:
        """The inverse of `hazards`."""
        times = np.empty(len(rows))
        for kind, chosen in _by_kind(runs.timer[slot][rows]):
            times[chosen] = self._time_of(kind, runs, slot, rows[chosen], hazards[chosen])
        return times

    def _hazard(self, kind: int, runs: Runs, slot: int, rows: np.ndarray, times: np.ndarray) -> np.ndarray:
        timer = self.tables.timers[kind]
        if isinstance(timer, HazardTable):
            return timer.integral(times, self.horizon)
        ages = times - runs.since[slot][rows]
        if kind == RATES:
            return ages * self.tables.exit_rate[runs.mode[rows]]
        assert isinstance(timer, Sampler)
        return timer.hazard_by(ages)

    def _time_of(self, kind: int, runs: Runs, slot: int, rows: np.ndarray, hazards: np.ndarray) -> np.ndarray:
        timer = self.tables.timers[kind]
        if isinstance(timer, HazardTable):
            return timer.time_of(hazards, self.horizon)
        if kind == RATES:
            return runs.since[slot][rows] + hazards / self.tables.exit_rate[runs.mode[rows]]
        assert isinstance(timer, Sampler)
        return runs.since[slot][rows] + timer.age_at(hazards)


def _by_kind(kinds: np.ndarray) -> Iterator[tuple[int, np.ndarray | slice]]:
    """Each value, and where it stands."""
    present = np.flatnonzero(np.bincount(kinds)).tolist()
    for kind in present:
        yield kind, slice(None) if len(present) == 1 else np.flatnonzero(kinds == kind)
