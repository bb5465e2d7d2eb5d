"""How long a diagram takes to forget its start, as measured by trial runs from all over the model.

Two things must be forgotten. The state: the wait is twice the time by which the last run has reached the
busiest state of its closed class. And the ages, which all begin at 0: the wait is several times the greatest
age that any clock then has, so that even the longest lives have ended and been renewed.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from relgui.simulation.diagram.rules import reached_from
from relgui.simulation.diagram.runs import Runs
from relgui.simulation.diagram.tables import Tables
from relgui.simulation.diagram.walk import Walk
from relgui.simulation.samplers import Sampler
from relgui.simulation.simulator import FOREVER, ExhaustedError
from relgui.simulation.tallies import Window

# The wait is set by the slowest of many runs, so that hardly any run of a batch is slower.
_SURVEY_RUNS, _SETTLING_RUNS = 1000, 20_000
_EVENTS_TO_SETTLE = 15
_MAX_CYCLES_FOR_EVENTS = 40  # Where events are rare, more runs serve better than more of a schedule's cycles.
_AGES_TO_SETTLE = 2.5
_WAITS_A_WINDOW = 3  # So that most of the work is not spent on waiting.
_SURVEY_GROWTH = 2**0.5  # Times lie on one grid, so that nearby parameters mostly share their window.


def settled_window(tables: Tables, random: Generator, max_rounds: int) -> Window:
    rules = tables.rules
    links, cycle = rules.links(), rules.schedule.timetable.cycle
    reached = np.flatnonzero(reached_from(links, rules.schedule.chain.initial > 0))
    starts = np.resize(random.permutation(reached), _SETTLING_RUNS)
    keys = random.integers(2**64, size=_SETTLING_RUNS, dtype=np.uint64)
    survey = Walk(tables, FOREVER, max_rounds)
    few = slice(_SURVEY_RUNS)
    aged, visits = _survey(survey, survey.start(starts[few], keys[few], starts[few]))
    arrivals = Walk(tables, FOREVER, max_rounds, _homes(links, visits)[tables.state])
    if len(arrivals.finish(arrivals.start(starts, keys, starts))):
        raise ExhaustedError
    wait = max(aged, _on_grid(2 * arrivals.last_end))
    if cycle is None:
        return Window(wait, _WAITS_A_WINDOW * wait)
    cycles = math.ceil(wait / cycle.length)
    return Window(cycle.start + cycles * cycle.length, _WAITS_A_WINDOW * cycles * cycle.length)


def _on_grid(time: float) -> float:
    return float(_SURVEY_GROWTH ** math.ceil(math.log(max(time, 1 / FOREVER), _SURVEY_GROWTH)))


def _survey(walk: Walk, runs: Runs) -> tuple[float, np.ndarray]:
    """A time by which the runs have had some events and renewed their clocks, and where they then were."""
    tables, cycle = walk.tables, walk.tables.rules.schedule.timetable.cycle
    is_law = np.array([isinstance(timer, Sampler) for timer in tables.timers])
    time = _on_grid(min(runs.due.min(), cycle.length if cycle else FOREVER))
    visits, stops = np.zeros(tables.size), 0
    while True:
        runs, stops = walk.advance(runs, time), stops + len(runs)
        visits = visits / 2 + np.bincount(tables.state[runs.mode], minlength=tables.size)
        moving = np.count_nonzero(runs.due.min(axis=0) < math.inf)
        busy = walk.steps - stops >= _EVENTS_TO_SETTLE * moving
        oldest = time - runs.since[is_law[runs.timer] & (runs.due < math.inf)].min(initial=time)
        renewed = _AGES_TO_SETTLE * oldest <= time
        if time >= FOREVER or (
            renewed and (busy or (cycle and time >= _MAX_CYCLES_FOR_EVENTS * cycle.length))
        ):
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
