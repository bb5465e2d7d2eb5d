"""Constant rates between events, by products of stochastic matrices.

A stretch of length h in a phase with generator Q is the matrix exp(Qh), from `squaring`; an inspection is
the matrix of its moves. Their product over the common cycle is M, and k cycles are Mᵏ, by binary powers.
No entry is ever negative and nothing is subtracted, so tiny probabilities keep their digits.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from relgui.assembly.schedule import Schedule
from relgui.assembly.timetable import Cycle, Events
from relgui.base.progress import report, watched_by
from relgui.solvers import squaring
from relgui.solvers.scheduled import batches
from relgui.solvers.scheduled.curves import Curves
from relgui.solvers.scheduled.tallies import Tally

NAME = "products of transition matrices between inspections and phase changes"

_POWERS_FROM_EVENTS = 1000  # Fewer events are quicker to walk with one row than to square as matrices.
_BATCH_FROM_EVENTS, _BATCH_UP_TO = 100, 48  # Events, and states with totals: beyond, stacks gain nothing.
_BATCH_ENTRIES = 2_000_000
_TABLED_PHASES = 4  # The tables of each take up to 24 MB.
_CACHED_ENTRIES = 20_000_000  # 160 MB of matrices.


@dataclass(frozen=True, eq=False)
class Leg:
    """A span of time. For each start, a row of `matrix` is where it ends, and one of `gains` what it adds.

    `matrix` is (starts, states) and `gains` is (starts, totals). Two legs in a row make (M₁M₂, G₁ + M₁G₂).
    """

    matrix: np.ndarray
    gains: np.ndarray

    def then(self, later: "Leg") -> "Leg":
        matrix = self.matrix @ later.matrix
        matrix /= matrix.sum(axis=1, keepdims=True)
        matrix[matrix < squaring.NEGLIGIBLE] = 0
        return Leg(matrix, self.gains + self.matrix @ later.gains)

    @property
    def whole(self) -> np.ndarray:
        """[[M, G], [0, I]], which multiplies as legs do."""
        size, totals = self.gains.shape
        return np.block([[self.matrix, self.gains], [np.zeros((totals, size)), np.eye(totals)]])

    def rows(self, chosen: np.ndarray) -> "Leg":
        return Leg(self.matrix[chosen], self.gains[chosen])

    def set_rows(self, chosen: np.ndarray, rows: "Leg") -> None:
        self.matrix[chosen], self.gains[chosen] = rows.matrix, rows.gains


class Products:
    def __init__(self, schedule: Schedule, tally: Tally) -> None:
        self.schedule = schedule
        self.timetable = schedule.timetable
        self.tally = tally
        self._weights = [tally.per_time(regime.chain) for regime in schedule.regimes]
        self._stretch = lru_cache(max(4, _CACHED_ENTRIES // schedule.chain.size**2))(self._new_stretch)
        self._inspection = cache(self._new_inspection)
        self._exponentials = lru_cache(_TABLED_PHASES)(self._new_exponentials)

    def curves(self, times: np.ndarray) -> Curves:
        cycle = self.timetable.cycle
        far = np.zeros(len(times), dtype=bool)
        if cycle and len(times) and self.timetable.count(times[-1]) > _POWERS_FROM_EVENTS:
            far = times > cycle.start + 2 * cycle.length
        parts = [self._step_by_step(times[~far])]
        if cycle and far.any():
            parts.append(self._by_powers(cycle, times[far]))
        return Curves(*map(np.concatenate, zip(*parts, strict=True)))

    def one_by_one(self, times: np.ndarray) -> Iterator[Curves]:
        return (self.curves(np.array([time])) for time in times)

    def lead_in(self, cycle: Cycle) -> Leg:
        """From the initial distribution to the start of the first cycle."""
        return _last(self._walk(self.timetable.events(cycle.start), self.at_zero))

    def one_cycle(self, cycle: Cycle) -> Leg:
        return self.between(cycle.start, cycle.start + cycle.length)

    @property
    def batched(self) -> bool:
        """Whether many events cost little."""
        return sum(self._weights[0].shape) <= _BATCH_UP_TO

    def between(self, start: float, end: float) -> Leg:
        """From every state, just after the events at `start`, to just after those at `end`."""
        events, leg = self.timetable.events(end, start), self._standing_still
        if len(events.times) < _BATCH_FROM_EVENTS or not self.batched:
            return _last(self._walk(events, leg))
        count = _BATCH_ENTRIES // sum(self._weights[0].shape) ** 2
        for first in range(0, len(events.times) - 1, count):
            report(first / len(events.times), "Solving curves")
            part = slice(first, first + count + 1)
            leg = leg.then(
                self._batch(Events(events.times[part], events.phases[part], events.inspected[part]))
            )
        return leg

    def _batch(self, events: Events) -> Leg:
        size, lengths = self.schedule.chain.size, np.diff(events.times)
        stacks: list[np.ndarray] = []
        order = np.empty((len(lengths), 1 + events.inspected.shape[1]), dtype=int)
        for phase in np.unique(events.phases):
            held = sum(map(len, stacks))
            inspections = range(events.inspected.shape[1])
            stacks.append(np.array([self._inspection(phase, k).whole for k in inspections]))
            order[events.phases[1:] == phase, 1:] = held + np.array(inspections, dtype=int)
            if (during := events.phases[:-1] == phase).any():
                distinct, which = np.unique(lengths[during], return_inverse=True)
                stacks.append(self._exponentials(phase)(distinct))
                order[during, 0] = held + len(inspections) + which
        happening = np.insert(events.inspected[1:], 0, True, axis=1)
        whole = batches.product(np.concatenate([s for s in stacks if len(s)]), order[happening], size)
        return Leg(whole[:size, :size], whole[:size, size:])

    def _new_exponentials(self, phase: int) -> batches.Exponentials:
        return batches.Exponentials(lambda span: self._stretch(phase, span).whole, self.schedule.chain.size)

    def _step_by_step(self, times: np.ndarray) -> Curves:
        events = self.timetable.events(times.max(initial=0))
        rows = self._leg(np.ones((len(times), 1)))
        legs = self._walk(events, self.at_zero)
        return self._finish(rows, legs, events, times, self.timetable.slack(times))

    def _by_powers(self, cycle: Cycle, times: np.ndarray) -> Curves:
        slack = self.timetable.slack(times)
        cycles = np.floor((times + slack - cycle.start) / cycle.length)
        within = np.clip(times - cycles * cycle.length, cycle.start, cycle.start + cycle.length)
        rows = self.lead_in(cycle).rows(np.zeros(len(times), dtype=int))
        power = self.one_cycle(cycle)
        while cycles.any():
            odd = np.fmod(cycles, 2) == 1
            rows.set_rows(odd, rows.rows(odd).then(power))
            cycles, power = np.floor(cycles / 2), power.then(power)
        events = self._cycle_events(cycle)
        return self._finish(rows, self._walk(events, self._standing_still), events, within, slack)

    def _finish(
        self, rows: Leg, legs: Iterator[Leg], events: Events, times: np.ndarray, slack: np.ndarray
    ) -> Curves:
        """Take each row along `legs` to the last event before its time, and on from there."""
        last = np.searchsorted(events.times, times + slack, side="right") - 1
        order = np.argsort(last, kind="stable")
        bounds = np.searchsorted(last[order], np.arange(len(events.times) + 1))
        ends = self._leg(np.empty((len(times), self.schedule.chain.size)))
        for leg, low, high in zip(legs, bounds.tolist(), bounds[1:].tolist(), strict=False):
            if high > low:
                ends.set_rows(order[low:high], rows.rows(order[low:high]).then(leg))
        remainders, phases = times - events.times[last], events.phases[last]
        for phase in np.unique(phases):
            if (going := (phases == phase) & (remainders > slack)).any():
                ends.matrix[going], gains = self._propagate(phase, ends.matrix[going], remainders[going])
                ends.gains[going] += gains
        return Curves(ends.matrix, ends.gains, phases)

    def _walk(self, events: Events, leg: Leg) -> Iterator[Leg]:
        """`leg`, which ends just after the first event, and its continuation to just after each other."""
        yield leg
        for index, length in enumerate(np.diff(events.times).tolist()):
            report(index / len(events.times), "Solving curves")
            # Equal stretches differ by rounding, and should share one matrix.
            leg = leg.then(self._stretch(events.phases[index], float(f"{length:.12e}")))
            leg = self._inspected(leg, events, index + 1)
            yield leg

    def _inspected(self, leg: Leg, events: Events, index: int) -> Leg:
        for inspection in events.inspected[index].nonzero()[0]:
            leg = leg.then(self._inspection(events.phases[index], inspection))
        return leg

    def _cycle_events(self, cycle: Cycle) -> Events:
        return self.timetable.events(cycle.start + cycle.length, cycle.start)

    @cached_property
    def at_zero(self) -> Leg:
        return self._inspected(self._leg(self.schedule.chain.initial[None, :]), self.timetable.events(0), 0)

    @cached_property
    def _standing_still(self) -> Leg:
        return self._leg(np.eye(self.schedule.chain.size))

    def _leg(self, matrix: np.ndarray) -> Leg:
        return Leg(matrix, np.zeros((len(matrix), self._weights[0].shape[1])))

    def _new_stretch(self, phase: int, length: float) -> Leg:
        size = self.schedule.chain.size
        return Leg(*self._propagate(phase, np.eye(size), np.full(size, length)))

    def _new_inspection(self, phase: int, inspection: int) -> Leg:
        regime = self.schedule.regimes[phase]
        moves = regime.inspections[inspection]
        matrix = moves.chances.toarray() + np.diag(moves.staying)
        return Leg(matrix, self.tally.per_inspection(regime.chain, moves))

    def _propagate(self, phase: int, starts: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with watched_by(None):
            rates = self.schedule.regimes[phase].chain.rates
            return squaring.propagate(rates, starts, spans, self._weights[phase])


def _last(legs: Iterator[Leg]) -> Leg:
    return deque(legs, maxlen=1)[0]
