"""Follows the runs of a diagram, and then each generation of their branches."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy import sparse

from relgui.base.errors import SolveError
from relgui.simulation.diagram.forcing import Branches, Climbs
from relgui.simulation.diagram.recorder import Recorder
from relgui.simulation.diagram.rules import NO_CLOCK, Rules, reached_from
from relgui.simulation.diagram.runs import ROULETTE, Runs, uniform
from relgui.simulation.diagram.settling import settled_window, starts_in_step
from relgui.simulation.diagram.tables import Tables
from relgui.simulation.diagram.walk import Walk
from relgui.simulation.simulator import FOREVER, SAME_INSTANT, Settling, Work
from relgui.simulation.tallies import CurveTally, Tally, Window

_GENERATIONS = 12  # Of failures in a row. Later ones are left to chance.
_NEGLIGIBLE = 0.01  # Branches that weigh this share of the failures seen get only that share of the effort.
_POOL = 4  # Branches are thinned early when there are this many times too many.
_MAX_BRANCHES = 250_000
_MIN_BRANCHES_A_RUN = 4
# A batch with this many failures draws a curve to a few percent, so it gets this many times fewer branches.
_COMMON_FAILURES, _THRIFT = 1000, 16
_SLOTS_A_STEP = 2  # Each further pair of clocks that race costs about as much again.
_STEPS_A_BRANCH = 6  # Branches that live longer on average are thinned as they go.


class DiagramSimulator:
    batch_runs = 16_384  # Arrays this long hide Python's own cost. Seeded results depend on it.
    forces_failures = True
    method = "simulation with forced failures"

    def __init__(self, rules: Rules) -> None:
        self.rules, self.tables = rules, Tables(rules)
        self.steps_an_event = max(1, self.tables.slots // _SLOTS_A_STEP)

    @property
    def state_names(self) -> Sequence[str]:
        return self.rules.schedule.chain.names

    @property
    def can_fail(self) -> bool:
        return not self.rules.working.all()

    @property
    def starts_in_step(self) -> bool:
        return starts_in_step(self.tables)

    @cached_property
    def _climbs(self) -> Climbs:
        return Climbs(self.tables)

    @cached_property
    def _done(self) -> np.ndarray:
        """(modes,): where a run has failed, or never can."""
        down = ~self.rules.working
        return (down | ~reached_from(sparse.csr_array(self.rules.links().T), down))[self.tables.state]

    def follow(self, random: Generator, tally: Tally, until: float, max_rounds: int) -> Work:
        until = until * SAME_INSTANT**2 + 1e-99
        keys = random.integers(2**64, size=(len(tally.group_of), 2), dtype=np.uint64)
        edges = np.cumsum(self.rules.schedule.chain.initial)
        states = np.searchsorted(edges, uniform(keys[:, 0], 0) * edges[-1])
        walk = Walk(self.tables, until, max_rounds, self._done if tally.to_failure else None)
        walk.recorder = Recorder(self.tables, tally, until)
        runs = walk.start(states, keys[:, 1], tally.group_of)
        if tally.long_run and not self.tables.is_clockwork:
            walk.clocks.stagger(runs)
        if until > FOREVER:
            walk.finish(runs)
        elif tally.plain:
            walk.advance(runs, until)
        else:
            self._with_branches(walk, runs, until, isinstance(tally, CurveTally) and len(tally.times) > 1)
        return Work(*(self.steps_an_event * part for part in walk.work))

    def _with_branches(self, walk: Walk, runs: Runs, until: float, is_curve: bool) -> None:
        climbs, count = self._climbs, len(runs)
        walk.rank = climbs.rank
        about, least, thrift = _MAX_BRANCHES, 0.0, 1
        for generation in range(_GENERATIONS + 1):
            found: list[Branches] = []
            pooled, thin_at = 0, walk.steps + _STEPS_A_BRANCH * about if generation else math.inf
            while len(runs):
                moves, times = walk.next_moves(runs, until)
                if generation < _GENERATIONS:
                    new = climbs.branch(walk.clocks, runs, moves, until)
                    found, pooled = found + new, pooled + sum(len(each.moves) for each in new)
                runs = walk.step(runs, moves, times)
                if pooled > _POOL * _MAX_BRANCHES:
                    found = [climbs.thinned(found, _MAX_BRANCHES, least)]
                    pooled = len(found[0].moves)
                if walk.steps > thin_at:
                    runs = runs.only(np.flatnonzero(uniform(runs.key, ROULETTE) < 0.5))
                    runs.weight *= 2
                    thin_at += about
            if not pooled:
                return
            if not generation:
                about = min(max(walk.steps, _MIN_BRANCHES_A_RUN * count), _MAX_BRANCHES)
            if is_curve and sum(map(self._failures_in, found)) >= _COMMON_FAILURES:
                thrift = _THRIFT
            branches = climbs.thinned(found, about, least, thrift)
            least = max(least, _NEGLIGIBLE * self._failures_in(branches) / about)
            runs = walk.step(branches.runs, branches.moves, climbs.force(walk.clocks, branches, until))

    def _failures_in(self, branches: Branches) -> float:
        return float(branches.runs.weight[self.tables.fails[branches.moves]].sum())

    def settled_window(self, random: Generator, max_rounds: int, use: Settling) -> Window:
        self.rules.schedule.require_long_run()
        return settled_window(self.tables, random, max_rounds, use)

    def overview(self) -> float:
        timetable = self.rules.schedule.timetable
        return timetable.overview if timetable.periods else 0.0

    def warnings(self, frequencies: bool) -> list[str]:
        return self.rules.schedule.frequency_warnings() if frequencies else []

    def require_failure_rates(self, measure: str, instead: str) -> None:
        for phase in self.rules.phases:
            timed = (phase.clock_of != NO_CLOCK) & (phase.clock_of < phase.first_ageing_clock)
            if (timed & phase.chain.is_system_failure).any():
                raise SolveError(
                    f"{measure} cannot be simulated where a time law leads to a down state: no run fails at "
                    f"exactly the time asked. Simulate {instead} instead."
                )
