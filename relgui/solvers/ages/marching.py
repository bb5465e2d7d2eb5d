"""An expanded system from event to event, and over many cycles at a leap.

With M the matrix of one cycle of the timetable, k cycles are Mᵏ. Where rates use t, M changes slowly from
cycle to cycle, and a leap takes the M of its middle cycle: the midpoint rule on the envelope. Leaps stay
short beside the time already passed, and stop at the landmarks of the rates. A season counts as a period.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from relgui.assembly.timetable import Cycle, Events, Timetable
from relgui.solvers.ages.expansion import Expansion
from relgui.solvers.ages.stepping import Radau, Squaring, Stepper, Uniformization, squared
from relgui.solvers.ages.work import CALL, Work

DENSE_UP_TO = 700  # Unknowns. A product of two such matrices takes 20 ms.
FACTORISED_UP_TO = 2500  # States of a chain with no ages, whose factors fill up far more than an age's do.

_FEW_JUMPS = 3000  # In the shortest period. Up to here uniformization is quicker than a factorisation.
_PLAIN_STEPS = 6  # With no events, a step costs little beside its factorisation, so many more are taken.
_SETTLED = 1e-9  # The relative change that all the remaining cycles could still make.
_LEAP_FROM = 3  # Cycles. Fewer are walked.
_LEAPS_A_STEP = 2  # A leap is of second order only, so it gets this many times the resolution of a step.


class March:
    """The system at one resolution in time, of `steps` steps to a stretch."""

    def __init__(self, system: Expansion, steps: int, work: Work) -> None:
        self.system, self.steps, self.work = system, steps, work
        self.schedule = system.schedule
        self.dense = system.size + system.totals <= DENSE_UP_TO
        self.drifts = any(rate.landmarks.drifts for regime in self.schedule.regimes for rate in regime.ageing)
        self.stepper = self._choose_stepper()

    @property
    def exact(self) -> bool:
        """Whether a finer resolution would change nothing."""
        return not (self.system.aged.ages or self.schedule.ages or isinstance(self.stepper, Radau))

    @cached_property
    def timetable(self) -> Timetable:
        timetable = self.schedule.timetable
        seasons = {rate.landmarks.season for regime in self.schedule.regimes for rate in regime.ageing}
        return replace(timetable, inspections=timetable.inspections + tuple((s, s) for s in seasons if s))

    @cached_property
    def cycle(self) -> Cycle | None:
        rates = [rate.landmarks for regime in self.schedule.regimes for rate in regime.ageing]
        return None if any(rate.waves and not rate.season for rate in rates) else self.timetable.cycle

    def at_zero(self) -> np.ndarray:
        row = np.append(self.system.initial, np.zeros(self.system.totals))[None]
        return self._inspected(row, self.timetable.events(0), 0)

    def curves(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The row at each time, (times, unknowns + totals), and the phase of operation there."""
        found, phases = (
            np.empty((len(times), self.system.size + self.system.totals)),
            np.zeros(len(times), int),
        )
        since = np.zeros(len(times))
        for row, phase, start, chosen in self._stretches(times):
            found[chosen], phases[chosen], since[chosen] = row, phase, start
        later = times - since > self.timetable.slack(times)
        if isinstance(self.stepper, Squaring):
            for phase in np.unique(phases[later]):
                chosen = later & (phases == phase)
                found[chosen] = self.stepper.spans(found[chosen], phase, (times - since)[chosen])
            return found, phases
        for start in np.unique(since[later]):
            chosen = later & (since == start)
            found[chosen] = self.stepper.within(found[chosen][:1], phases[chosen][0], start, times[chosen])
        return found, phases

    def advance(self, row: np.ndarray, start: float, end: float) -> np.ndarray:
        """One row from just after the events at `start` to just after those at `end`."""
        cycle = self.cycle
        if (
            cycle
            and (self.dense or not self.drifts)
            and (end - max(start, cycle.start)) > _LEAP_FROM * cycle.length
        ):
            first = max(0, math.ceil((start - cycle.start) / cycle.length))
            # Under ageing the last cycle is walked, so that the fast states catch up with the rates.
            last = math.floor((end - cycle.start) / cycle.length) - self.drifts
            row = self.walk(row, start, cycle.start + first * cycle.length)
            for begin, count in self._leaps(cycle, first, last):
                row = self._leap(row, cycle, begin, count)
            start = min(cycle.start + last * cycle.length, end)
        return self.walk(row, start, end)

    def walk(self, rows: np.ndarray, start: float, end: float) -> np.ndarray:
        """As `advance`, for any rows, and by every event on the way."""
        self.work.spend(CALL * (10 + self.timetable.count(end) - self.timetable.count(start)))
        events = self.timetable.events(end, start)
        for index, (begin, finish) in enumerate(pairwise(events.times)):
            rows = self.stepper.advance(rows, events.phases[index], begin, finish)
            rows = self._inspected(rows, events, index + 1)
        return rows

    def cycle_matrix(self, cycle: Cycle, number: int = 0) -> np.ndarray:
        start = cycle.start + number * cycle.length
        return self.walk(np.eye(self.system.size + self.system.totals), start, start + cycle.length)

    def _stretches(self, times: np.ndarray) -> Iterator[tuple[np.ndarray, int, float, np.ndarray]]:
        """The row just after the last event before some of the times, its phase and instant, and which."""
        reach = min(self.timetable.periods, default=math.inf)
        instants, phases = np.zeros(len(times)), np.zeros(len(times), int)
        for index, time in enumerate(times if self.timetable.periods else ()):
            # Half a period past the time shows whether that is itself the instant of an event.
            events = self.timetable.events(time + reach / 2, max(time - reach, 0))
            last = np.searchsorted(events.times, time + self.timetable.slack(time), side="right") - 1
            instants[index], phases[index] = events.times[last], events.phases[last]
        row, now = self.at_zero(), 0.0
        for instant in np.unique(instants):
            row, now = self.advance(row, now, max(instant, now)), instant
            chosen = np.flatnonzero(instants == instant)
            yield row, phases[chosen[0]], instant, chosen

    def _leaps(self, cycle: Cycle, first: int, last: int) -> Iterator[tuple[int, int]]:
        """The first cycle and the number of cycles of each leap."""
        if not self.drifts:
            yield first, last - first
            return
        span = cycle.start + first * cycle.length, cycle.start + last * cycle.length
        marks = np.concatenate([regime.landmarks(*span, waves=False) for regime in self.schedule.regimes])
        marked = np.floor((marks - cycle.start) / cycle.length)
        stops = np.unique(np.clip([first, *marked, *(marked + 1), last], first, last))
        resolution = _LEAPS_A_STEP * self.steps
        for low, high in zip(map(int, stops), map(int, stops[1:]), strict=False):
            longest = (high - low) // resolution if marks.size else high
            while low < high:
                count = max(1, min(low // resolution, longest, high - low))
                count -= 1 - count % 2  # An odd number of cycles has a middle one.
                yield low, count
                low += count

    def _leap(self, row: np.ndarray, cycle: Cycle, first: int, count: int) -> np.ndarray:
        if not self.dense:
            return self._until_settled(row, cycle, count)
        if self.drifts and count == 1:
            return self.walk(
                row, cycle.start + first * cycle.length, cycle.start + (first + 1) * cycle.length
            )
        powers = [self.cycle_matrix(cycle, first + count // 2)] if self.drifts else self._cycle_powers
        for bit in range(count.bit_length()):
            if bit == len(powers):
                powers.append(squared(powers[-1], self.system.size, self.work))
            if count >> bit & 1:
                row = self.work.product(row, powers[bit])
        return row

    def _until_settled(self, row: np.ndarray, cycle: Cycle, count: int) -> np.ndarray:
        """Walks like cycles until each changes so little that the rest can be added up at once."""
        size = self.system.size
        for left in range(count - 1, -1, -1):
            before, row = row, self.walk(row, cycle.start, cycle.start + cycle.length)
            change = row - before
            if (left * abs(change[:, :size]) <= _SETTLED * abs(row[:, :size]) + 1e-40).all():
                row[:, size:] += left * change[:, size:]
                break
        return row

    @cached_property
    def _cycle_powers(self) -> list[np.ndarray]:
        assert self.cycle
        return [self.cycle_matrix(self.cycle)]

    def _inspected(self, rows: np.ndarray, events: Events, index: int) -> np.ndarray:
        inspections, size = self.system.regimes[events.phases[index]].inspections, self.system.size
        for inspection, due in zip(inspections, events.inspected[index], strict=False):
            if due:
                self.work.spend(5 * CALL)
                rows = rows + np.hstack(
                    [rows[:, :size] @ inspection.moves, rows[:, :size] @ inspection.gains]
                )
        return rows

    def _choose_stepper(self) -> Stepper:
        system = self.system
        if self.dense and not self.schedule.ages:
            return Squaring(system, self.work)
        if not self.dense and not system.aged.ages:
            fastest = max(-regime.constant.moves.diagonal().min() for regime in system.regimes)
            jumps = fastest * min(self.timetable.periods, default=math.inf) if fastest else 0
            if system.size > FACTORISED_UP_TO or jumps < _FEW_JUMPS:
                return Uniformization(system, self.steps, self.work)
        plain = not (self.schedule.ages or self.timetable.periods)
        return Radau(system, self.steps * (_PLAIN_STEPS if plain else 1), self.work)
