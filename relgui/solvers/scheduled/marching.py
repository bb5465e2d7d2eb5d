"""One distribution carried from event to event, for chains whose whole matrices cannot be reused.

The method is time stepping. Between events a `Stepper` solves p′ = p·Q(t) for p (states,), and adds up the
gains (totals,). An inspection takes p to p·M, where M (states, states) holds the chances of its moves.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from relgui.assembly.schedule import Schedule
from relgui.assembly.timetable import Events
from relgui.base.progress import report, watched_by
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Quantity
from relgui.solvers.scheduled.curves import Curves
from relgui.solvers.scheduled.tallies import QuantityTally


class Stepper(Protocol):
    def advance(
        self, distribution: np.ndarray, phase: int, start: float, end: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The distribution at `end`, with no event on the way, and what the tally gains."""


@dataclass(frozen=True)
class SparseStepper:
    """Constant rates on many states, by the solver of large chains."""

    schedule: Schedule
    tally: QuantityTally
    log: Log

    def advance(
        self, distribution: np.ndarray, phase: int, start: float, end: float
    ) -> tuple[np.ndarray, np.ndarray]:
        process = MarkovProcess(replace(self.schedule.regimes[phase].chain, initial=distribution), self.log)
        with watched_by(None):
            found = process.transient(np.array([end - start]), [Quantity.STATES], self.tally.quantities)
        gains = np.array([found.integrals[q][0] for q in self.tally.quantities])
        return found.values[Quantity.STATES][0], gains


@dataclass(frozen=True)
class March:
    schedule: Schedule
    tally: QuantityTally
    stepper: Stepper

    def curves(self, times: np.ndarray) -> Curves:
        size, columns = self.schedule.chain.size, len(self.tally.quantities)
        parts = [Curves(np.zeros((0, size)), np.zeros((0, columns)), np.zeros(0, dtype=int))]
        self.schedule.timetable.require_reachable(times.max(initial=0))
        parts += self.one_by_one(times)
        return Curves(*map(np.concatenate, zip(*parts, strict=True)))

    def one_by_one(self, times: np.ndarray) -> Iterator[Curves]:
        timetable = self.schedule.timetable
        distribution, totals = self._inspect(self.schedule.chain.initial, timetable.events(0), 0)
        for start, end in zip([0.0, *times.tolist()], times.tolist(), strict=False):
            events = timetable.events(end, start)
            for index, (begin, finish) in enumerate(zip(events.times, events.times[1:], strict=False)):
                report(begin / times[-1], "Solving curves")
                distribution, gains = self.stepper.advance(distribution, events.phases[index], begin, finish)
                distribution, found = self._inspect(distribution, events, index + 1)
                totals = totals + gains + found
            yield Curves(distribution[None, :], totals[None, :], events.phases[-1:])

    def _inspect(self, distribution: np.ndarray, events: Events, index: int) -> tuple[np.ndarray, np.ndarray]:
        regime = self.schedule.regimes[events.phases[index]]
        gains = np.zeros(len(self.tally.quantities))
        for inspection in events.inspected[index].nonzero()[0]:
            moves = regime.inspections[inspection]
            gains += distribution @ self.tally.per_inspection(regime.chain, moves)
            distribution = distribution * moves.staying + distribution @ moves.chances
        return distribution, gains
