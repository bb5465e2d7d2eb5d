"""Follows the runs of a plant one by one, and writes what the whole gives into a tally."""

import math
from collections.abc import Sequence
from random import Random

import numpy as np
from numpy.random import Generator

from relgui.assembly.statistics import PER_STATE, Quantity
from relgui.base.errors import SolveError
from relgui.simulation.plant.failed_sets import FailedSets
from relgui.simulation.plant.forcing import Forcing
from relgui.simulation.plant.history import KINDS, History
from relgui.simulation.plant.layout import Layout
from relgui.simulation.plant.settling import replaced_in_step, settled_window, timetable_of
from relgui.simulation.plant.status import Status
from relgui.simulation.simulator import FOREVER, SAME_INSTANT, ExhaustedError, Settling, Work
from relgui.simulation.tallies import Tally, Window

_FORCED_UNITS = 40  # A branch copies every unit, and in a larger plant some unit is always failed.
_MAX_DEPTH = 4
_BRANCHING = 0.5  # The chance that a branch branches at a step. With more, they would multiply.
_UNITS_A_ROUND = 50  # A large plant has more events in the same time.
_UNITS_A_BATCH, _BATCH_RUNS = 32_768, (16, 512)
_EVENTS_A_BRANCH = 3  # What making a branch costs.


class PlantSimulator:
    steps_an_event = 40  # An event in Python takes as long as this many steps in arrays.

    def __init__(self, layout: Layout, may_force: bool = True) -> None:
        self.layout, self.units = layout, len(layout.block_of)
        self.batch_runs = int(np.clip(2 ** int(math.log2(_UNITS_A_BATCH / self.units)), *_BATCH_RUNS))
        self.forces_failures = may_force and self.units <= _FORCED_UNITS
        self.method = "simulation of the blocks" + ", with forced failures" * self.forces_failures

    @property
    def state_names(self) -> Sequence[str]:
        return ()

    @property
    def can_fail(self) -> bool:
        return True

    @property
    def starts_in_step(self) -> bool:
        return bool(replaced_in_step(self.layout))

    def follow(self, random: Generator, tally: Tally, until: float, max_rounds: int) -> Work:
        if set(tally.quantities).intersection(PER_STATE):
            raise SolveError(
                "This system is simulated block by block, so it has no list of states. Ask for a measure of "
                "the whole, such as its availability."
            )
        until = min(until * SAME_INSTANT**2 + 1e-99, 2 * FOREVER)
        new = Status(self.layout, Quantity.CAPACITY in tally.quantities)
        forcing = Forcing(self.layout) if self.forces_failures and not tally.plain else None
        runs = _Runs(self.layout, tally, until, forcing, new)
        for group, seed in zip(
            tally.group_of.tolist(), random.integers(2**63, size=len(tally.group_of)), strict=True
        ):
            own = Random(int(seed))
            runs.events += self.units // 2
            runs.limit = runs.events + self._events(max_rounds)
            runs.start(self._history(new, own, until, tally.long_run), group, own)
        runs.write()
        return Work(runs.events * self.steps_an_event)

    def _history(self, new: Status, random: Random, horizon: float, staggered: bool) -> History:
        return History(
            self.layout, new, [random.getrandbits(64) for _ in range(self.units)], horizon, staggered
        )

    def _events(self, rounds: int) -> int:
        return rounds * max(1, self.units // _UNITS_A_ROUND)

    def settled_window(self, random: Generator, max_rounds: int, use: Settling) -> Window:
        new, own = Status(self.layout, False), Random(int(random.integers(2**63)))
        events = self._events(max_rounds) * 4
        return settled_window(
            self.layout, lambda: self._history(new, own, math.inf, True), random, events, use
        )

    def overview(self) -> float:
        timetable = timetable_of(self.layout)
        return timetable.overview if timetable.periods else 0.0

    def warnings(self, frequencies: bool) -> list[str]:
        return []

    def require_failure_rates(self, measure: str, instead: str) -> None:
        raise SolveError(
            f"{measure} cannot be simulated block by block: no run fails at exactly the time asked. "
            f"Simulate {instead} instead."
        )


class _Runs:
    """The pieces of a batch's histories in which the plant is not as good as new.

    A stay is (group, start, end, weight, down, capacity, reward); a jump (group, time, failures, profit).
    """

    def __init__(
        self, layout: Layout, tally: Tally, until: float, forcing: Forcing | None, new: Status
    ) -> None:
        self.layout, self.tally, self.until, self.forcing = layout, tally, until, forcing
        self.full = new.capacity[layout.root.number]
        self.with_profit = Quantity.PROFIT in tally.quantities
        self.by_block = tally if isinstance(tally, FailedSets) else None
        self.events = self.limit = 0
        self.stays: list[tuple[float, ...]] = []
        self.jumps: list[tuple[float, ...]] = []

    def start(self, history: History, group: int, random: Random) -> None:
        self.group, self.random = group, random
        if self.tally.to_failure and not history.is_up:
            self.jumps.append((group, 0.0, 1.0, 0.0))
        else:
            self._follow(history, 1.0, -1, 0)

    def _follow(self, history: History, weight: float, floor: int, depth: int) -> None:
        """Until no more than `floor` units are failed. It is muted while more than `muted` are."""
        forcing, muted = self.forcing if depth < _MAX_DEPTH else None, math.inf
        while history.failed > floor and (history.is_up or not self.tally.to_failure):
            time, timer = history.next_event()
            if muted == math.inf:
                self._stay(history, min(time, self.until), weight)
                if forcing and history.is_up:
                    self._branch(forcing, history, weight, depth)
                    if time <= self.until and forcing.is_forced(history, timer, self.until):
                        muted = history.failed
            if time > self.until:
                return
            self._fire(history, time, timer, weight if muted == math.inf else 0)
            if history.failed <= muted:
                muted = math.inf

    def _branch(self, forcing: Forcing, history: History, weight: float, depth: int) -> None:
        if depth and self.random.random() >= _BRANCHING:
            return
        self.events += _EVENTS_A_BRANCH
        if branch := forcing.branch(history, self.until, self.random):
            twin, share, time, timer = branch
            weight *= share / _BRANCHING if depth else share
            self._fire(twin, time, timer, weight)
            self._follow(twin, weight, history.failed, depth + 1)

    def _stay(self, history: History, end: float, weight: float) -> None:
        if self.by_block:
            self.by_block.hold(self.group, history.now, end, weight, history.status.up)
        capacity, reward = history.status.capacity[self.layout.root.number], 0.0
        for unit in self.layout.machine_units if self.with_profit else ():
            machine = self.layout.block_of[unit].machine
            reward += machine.reward[history.place[unit].state] if machine else 0
        if reward or not history.is_up or capacity != self.full:
            self.stays.append((self.group, history.now, end, weight, not history.is_up, capacity, reward))

    def _fire(self, history: History, time: float, timer: int, weight: float) -> None:
        self.events += 1
        if self.events > self.limit:
            raise ExhaustedError
        was_up = history.is_up
        history.fire(time, timer)
        fails = was_up and not history.is_up and (self.layout.counts_trips or not history.tripped)
        if weight and fails and self.by_block:
            self.by_block.blame(self.group, time, weight, self.layout.block_of[timer // KINDS].number)
        if weight and (fails or history.paid):
            self.jumps.append((self.group, time, weight * fails, -weight * history.paid))

    def write(self) -> None:
        tally, layout = self.tally, self.layout
        groups, starts, ends, weights, down, capacity, reward = np.reshape(self.stays, (-1, 7)).T
        usual_and_changes = {
            Quantity.WORKING: (1.0, -down),
            Quantity.DOWN: (0.0, down),
            Quantity.CAPACITY: (self.full, capacity - self.full),
            Quantity.PROFIT: (layout.revenue - layout.service_cost, reward - layout.revenue * down),
        }
        everyone = np.arange(len(tally.sizes))
        for quantity in usual_and_changes.keys() & tally.quantities:
            usual, changes = usual_and_changes[quantity]
            tally.stay(
                quantity, everyone, 0.0 * everyone, self.until + 0.0 * everyone, usual * tally.sizes, None
            )
            tally.stay(quantity, groups.astype(int), starts, ends, weights * changes, None)
        groups, times, failures, profit = np.reshape(self.jumps, (-1, 4)).T
        for quantity, amounts in ((Quantity.FAILURES, failures), (Quantity.PROFIT, profit)):
            if quantity in tally.quantities:
                rows = amounts != 0
                tally.jump(quantity, groups[rows].astype(int), times[rows], amounts[rows], None)
        for block in layout.blocks if self.with_profit else ():
            for time, cost in block.machine.rules.inspection_costs(self.until) if block.machine else ():
                tally.jump(Quantity.PROFIT, everyone, time, -cost * len(block.units) * tally.sizes, None)
