"""Long-run measures: each run is averaged over a window that opens once its start is forgotten.

How long that takes is measured first. Trial runs set out from all over the model, and the wait is twice
the time by which the last of them has reached the busiest state of its closed class.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from relgui.assembly.statistics import (
    PER_STATE,
    LongRun,
    Quantity,
)
from relgui.simulation.accumulators import Accumulators, Window
from relgui.simulation.experiment import Experiment
from relgui.simulation.lives import FOREVER, reached_from, run_until
from relgui.simulation.moments import Moments, moments_of
from relgui.simulation.replications import ExhaustedError, Replications, initial_states
from relgui.simulation.rules import Rules

# The wait is set by the slowest of many runs, so that hardly any run of a batch is slower.
_SURVEY_RUNS, _SETTLING_RUNS = 1000, 20_000
_EVENTS_A_WINDOW = 40  # So that a run's average rests on many cycles.
_MAX_CYCLES_FOR_EVENTS = 40  # Where events are rare, more runs serve better than more of a schedule's cycles.
_PER_STATE_ENTRIES = 5_000_000  # 40 MB for each accumulator of a batch.
_SURVEY_GROWTH = 1.5  # The survey overshoots the time that it seeks by at most this factor.
_ROUNDING = 1e-12  # A window's weights sum to 1 only this nearly.


class LongRunExperiment(Experiment[LongRun]):
    """The model must not age, and its periods must have a common cycle."""

    trial_rounds = 50_000
    too_long = (
        "The model settles too slowly, beside its fastest events, for its long run to be simulated. "
        "Simulate a mean over the times that matter instead, such as mean_availability."
    )

    def __init__(self, rules: Rules, measures: Mapping[str, LongRun]) -> None:
        super().__init__(rules, measures)
        self.quantities = {q for each in measures.values() for q in (each.quantity, each.per) if q}
        if self.quantities.intersection(PER_STATE):
            self.batch_runs = max(1, min(self.batch_runs, _PER_STATE_ENTRIES // len(rules.working)))
        self.window: Window | None = None

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[dict[str, Moments], int]:
        window = self.window = self.window or _settled_window(self.rules, random, max_rounds)
        accumulators = Accumulators(self.quantities, runs, len(self.rules.working), window)
        replications = Replications(
            self.rules, initial_states(self.rules, random, runs), random, math.inf, max_rounds, accumulators
        )
        replications.advance(window.start + window.length)
        seen = {name: _moments(accumulators, statistic) for name, statistic in self.measures.items()}
        return seen, replications.move_count


def _moments(accumulators: Accumulators, statistic: LongRun) -> Moments:
    y = accumulators[statistic.per] if statistic.per else None
    x = accumulators[statistic.quantity] if statistic.quantity else np.ones_like(y)
    return moments_of(x, y, _saw_failure(accumulators, statistic.per or statistic.quantity))


def _saw_failure(accumulators: Accumulators, quantity: Quantity | None) -> np.ndarray | None:
    if quantity is Quantity.WORKING:
        return accumulators[quantity] < 1 - _ROUNDING
    return accumulators[quantity] > 0 if quantity is Quantity.DOWN or quantity is Quantity.FAILURES else None


def _settled_window(rules: Rules, random: Generator, max_rounds: int) -> Window:
    links, cycle = rules.links(), rules.schedule.timetable.cycle
    reached = np.flatnonzero(reached_from(links, rules.schedule.chain.initial > 0))
    starts = np.resize(random.permutation(reached), _SETTLING_RUNS)
    busy_time, visits = _survey(rules, starts[:_SURVEY_RUNS], random, max_rounds)
    homes = _homes(links, visits)
    arrivals = run_until(rules, starts, homes, random, max_rounds)
    if arrivals.running().size:
        raise ExhaustedError
    wait = 2 * float(arrivals.ended.max())
    length = max(busy_time, wait)
    if cycle is None:
        return Window(max(wait, busy_time / 2), length)
    return Window(cycle.start + wait + cycle.length, cycle.length * max(2, math.ceil(length / cycle.length)))


def _survey(rules: Rules, starts: np.ndarray, random: Generator, max_rounds: int) -> tuple[float, np.ndarray]:
    """A time in which the runs that still move have had some dozens of events, and where they then were."""
    cycle = rules.schedule.timetable.cycle
    replications = Replications(rules, starts, random, math.inf, max_rounds)
    time = max(min(replications.next_event.min(), cycle.length if cycle else FOREVER), 1 / FOREVER)
    visits = np.zeros(len(rules.working))
    while True:
        replications.advance(time)
        visits = visits / 2 + np.bincount(replications.state, minlength=len(visits))
        if cycle and time >= _MAX_CYCLES_FOR_EVENTS * cycle.length:
            return time, visits
        moving = len(starts) if cycle else np.count_nonzero(replications.next_event < math.inf)
        if replications.move_count >= _EVENTS_A_WINDOW * moving or time >= FOREVER:
            return time, visits
        time *= _SURVEY_GROWTH


def _homes(links: sparse.csr_array, visits: np.ndarray) -> np.ndarray:
    """The mask of the most visited state in each closed class."""
    _, classes = csgraph.connected_components(links, connection="strong")
    source, target = links.nonzero()
    order = np.argsort(-visits, kind="stable")
    busiest = order[np.unique(classes[order], return_index=True)[1]]
    homes = np.zeros(len(visits), dtype=bool)
    homes[np.delete(busiest, np.unique(classes[source[classes[source] != classes[target]]]))] = True
    return homes
