"""How long a diagram takes to forget its start, as measured by trial runs from all over the model.

Two things must be forgotten. The state: the wait is twice the time by which the last run has reached the
busiest state of its closed class. And the ages, which all begin at 0: the wait is several times the greatest
age that any clock then has, so that even the longest lives have ended and been renewed.

For a first failure only the working states count. Runs from new also wait for fixed times to drift apart.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from relgui.assembly.timetable import Timetable
from relgui.simulation.diagram.rules import reached_from
from relgui.simulation.diagram.runs import NO_MOVE, Runs
from relgui.simulation.diagram.tables import Tables
from relgui.simulation.diagram.walk import Walk
from relgui.simulation.samplers import Sampler, Uniform
from relgui.simulation.simulator import FOREVER, ExhaustedError, Settling, wait_to_drift
from relgui.simulation.tallies import Window

# The wait is set by the slowest of many runs, so that hardly any run of a batch is slower.
_SURVEY_RUNS, _SETTLING_RUNS = 1000, 20_000
_EVENTS_TO_SETTLE = 15
_MAX_CYCLES_FOR_EVENTS = 40  # Where events are rare, more runs serve better than more of a schedule's cycles.
_AGES_TO_SETTLE = 2.5
_WAITS_A_WINDOW = 3  # So that most of the work is not spent on waiting.
_PERIODS_A_WINDOW = 12  # With no short common cycle, a Hann window this long leaves an error of 2e-4.
_SURVEY_GROWTH = 2**0.5  # Times lie on one grid, so that nearby parameters mostly share their window.


def settled_window(tables: Tables, random: Generator, max_rounds: int, use: Settling) -> Window:
    rules = tables.rules
    links = rules.links()
    reached = np.flatnonzero(reached_from(links, rules.schedule.chain.initial > 0))
    starts = np.resize(random.permutation(reached), _SETTLING_RUNS)
    keys = random.integers(2**64, size=_SETTLING_RUNS, dtype=np.uint64)
    survey = Walk(tables, FOREVER, max_rounds)
    few = slice(_SURVEY_RUNS)
    aged, visits = _survey(survey, survey.start(starts[few], keys[few], starts[few]))
    going = rules.working if use is Settling.TO_FAILURE else np.ones(tables.size, dtype=bool)
    ends = ~going
    ends[going] = _homes(links[going][:, going], visits[going])
    arrivals = Walk(tables, FOREVER, max_rounds, ends[tables.state])
    if len(arrivals.finish(arrivals.start(starts, keys, starts))):
        raise ExhaustedError
    wait = max(aged, _on_grid(2 * arrivals.last_end))
    settled = wait
    if use is not Settling.LONG_RUN and starts_in_step(tables):
        trial = Walk(tables, FOREVER, max_rounds)
        new = np.resize(np.flatnonzero(rules.schedule.chain.initial), _SURVEY_RUNS)
        wait = _on_grid(wait_to_drift(wait, _between_shifts(trial, trial.start(new, keys[few], new), wait)))
    return window_over(rules.schedule.timetable, wait, max(wait, _WAITS_A_WINDOW * settled))


def window_over(timetable: Timetable, wait: float, length: float) -> Window:
    """One that opens after the `wait`, and spans whole cycles or else many of each period."""
    if not timetable.periods:
        return Window(wait, length)
    cycle, many = timetable.cycle, max(length, _PERIODS_A_WINDOW * max(timetable.periods))
    if cycle and cycle.length <= many:
        start, length = (cycle.length * math.ceil(time / cycle.length) for time in (wait, length))
        return Window(cycle.start + start, length)
    return Window(wait + max([0, *(first for first, _ in timetable.inspections)]), many, repeats=False)


def starts_in_step(tables: Tables) -> bool:
    fixed = _fixed(tables)[:, np.flatnonzero(tables.rules.schedule.chain.initial)]
    return bool((fixed.sum(axis=0) > 1).any() and _shifts(tables).any())


def _fixed(tables: Tables) -> np.ndarray:
    """(slots, modes)"""
    return np.array([isinstance(t, Uniform) and t.low == t.high for t in tables.timers])[tables.timer]


def _shifts(tables: Tables) -> np.ndarray:
    """(moves,): how many fixed times each move cuts short by chance, while the system works on."""
    fixed = _fixed(tables)
    by_chance = ~fixed[tables.slot, tables.source] & tables.working[tables.target]
    kept = np.array([(tables.carried[1:] == slot).any(axis=0) for slot in range(tables.slots)])
    return (fixed[:, tables.source] & ~kept).sum(axis=0) * by_chance


def _between_shifts(walk: Walk, runs: Runs, until: float) -> float:
    """The mean time for which a fixed time starts again and again before chance cuts it short."""
    running, shifts = _fixed(walk.tables).sum(axis=0), _shifts(walk.tables)
    walk.clocks.stagger(runs)  # In step, they might all fail before any is cut short.
    exposure, count = 0.0, 0
    while len(runs):
        moves, times = walk.next_moves(runs, until)
        exposure += running[runs.mode] @ (times - runs.now)
        count += shifts[moves[moves != NO_MOVE]].sum()
        runs = walk.step(runs, moves, times)
    return exposure / count if count else math.inf


def _on_grid(time: float) -> float:
    return float(_SURVEY_GROWTH ** math.ceil(math.log(max(time, 1 / FOREVER), _SURVEY_GROWTH)))


def _survey(walk: Walk, runs: Runs) -> tuple[float, np.ndarray]:
    """A time by which the runs have had some events and renewed their clocks, and where they then were."""
    tables, period = walk.tables, max(walk.tables.rules.schedule.timetable.periods, default=FOREVER)
    is_law = np.array([isinstance(timer, Sampler) for timer in tables.timers])
    time = _on_grid(min(runs.due.min(), period))
    visits, stops = np.zeros(tables.size), 0
    while True:
        runs, stops = walk.advance(runs, time), stops + len(runs)
        visits = visits / 2 + np.bincount(tables.state[runs.mode], minlength=tables.size)
        moving = np.count_nonzero(runs.due.min(axis=0) < math.inf)
        busy = walk.steps - stops >= _EVENTS_TO_SETTLE * moving
        oldest = time - runs.since[is_law[runs.timer] & (runs.due < math.inf)].min(initial=time)
        renewed = _AGES_TO_SETTLE * oldest <= time
        if time >= FOREVER or (renewed and (busy or time >= _MAX_CYCLES_FOR_EVENTS * period)):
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
