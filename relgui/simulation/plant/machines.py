"""A state diagram within a block, stepped for one unit at a time."""

import math
from bisect import bisect
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from relgui.assembly.schedule import assemble_schedule
from relgui.assembly.statistics import Quantity
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.simulation.diagram.rules import rules_of
from relgui.simulation.diagram.tables import AFRESH, NO_ARROW, RATES, Tables
from relgui.simulation.diagram.timers import FIXED_TIMES_FIRST, Series
from relgui.simulation.hazards import HazardTable
from relgui.simulation.samplers import Sampler
from relgui.simulation.simulator import FOREVER

Luck = Callable[[], float]


class Racer(NamedTuple):
    """One way out of a state: a timer or a constant `rate`, and its `moves` with their cumulative chances."""

    slot: int
    timer: Sampler | HazardTable | Series | None
    rate: float
    is_failure: bool
    moves: list[int]
    edges: list[float]


class Position(NamedTuple):
    """At the time `since`, each slot's time law had `left` to run. `racer` will fire first."""

    state: int
    left: dict[int, float]
    since: float
    may_fail: bool = False
    racer: Racer | None = None


class Machine:
    """While the block waits, its arrows of the kind failure are off and their clocks stand still."""

    def __init__(self, model: Model, scope: Scope, repairs: bool) -> None:
        self.rules = rules_of(assemble_schedule(model, scope), model.transitions, repairs)
        tables = self._tables = Tables(self.rules)
        chain = self.rules.schedule.chain
        self.working, self.capacity, self.reward = (
            a.tolist() for a in (chain.working, chain.capacity, chain.reward)
        )
        self._initial = np.cumsum(chain.initial).tolist()
        self._costs = (-tables.amounts_of(Quantity.PROFIT)).tolist()
        self._is_trip = [arrow != NO_ARROW and model.transitions[arrow].detected for arrow in tables.arrow]
        failing = [each.kind == "failure" for each in model.transitions]
        ways: dict[tuple[int, int, int], list[int]] = {}
        for move, (source, slot) in enumerate(zip(tables.source.tolist(), tables.slot.tolist(), strict=True)):
            ways.setdefault((source, slot, 0 if slot else move), []).append(move)
        self._racers: list[list[Racer]] = [[] for _ in range(tables.size)]
        for (state, slot, _), moves in sorted(ways.items()):
            timer = tables.timer[slot, state]
            rate = float(tables.exit_rate[state] * tables.chance[moves[0]]) if timer == RATES else 0.0
            is_failure = any(arrow != NO_ARROW and failing[arrow] for arrow in tables.arrow[moves])
            edges = list(accumulate(tables.chance[moves].tolist()))
            self._racers[state].append(Racer(slot, tables.timers[timer], rate, is_failure, moves, edges))

    def start(self, now: float, luck: Luck) -> Position:
        return Position(bisect(self._initial, luck() * self._initial[-1]), {}, now)

    def planned(
        self, position: Position, now: float, may_fail: bool, horizon: float, luck: Luck
    ) -> tuple[Position, float]:
        """The position at `now`, and when its next move is due."""
        left, first, due = self._left(position, now), None, math.inf
        for racer in self._racers[position.state]:
            timer = racer.timer
            if racer.is_failure and not may_fail:
                continue
            if timer is None:
                time = now - math.log(luck()) / racer.rate
            elif isinstance(timer, Series):
                time = float(timer.after(np.array([now]))[0])
            elif isinstance(timer, HazardTable):
                # Without a horizon, ageing is tabled a stretch at a time, and the plan is then made again.
                limit = horizon if horizon < FOREVER else 16.0 ** math.ceil(math.log(2 * now + 1, 16))
                time = float(
                    timer.time_of(timer.integral(np.array([now]), limit) - math.log(luck()), limit)[0]
                )
                if horizon >= FOREVER and limit < min(time, due, FOREVER):
                    first, due = None, limit
            else:
                if racer.slot not in left:
                    left[racer.slot] = timer.age(-math.log(luck()))
                time = (now + left[racer.slot]) * FIXED_TIMES_FIRST
            if time < due:
                first, due = racer, time
        return Position(position.state, left, now, may_fail, first), max(due, now)

    def moved(self, position: Position, now: float, luck: Luck) -> tuple[Position, float, bool]:
        """The position after the move that is due, what that costs, and whether it is a detected failure."""
        if (racer := position.racer) is None:
            return position, 0.0, False
        move = racer.moves[bisect(racer.edges, luck() * racer.edges[-1])]
        left, carried = self._left(position, now), enumerate(self._tables.carried[:, move].tolist())
        going_on = {new: left[old] for new, old in carried if old != AFRESH and old in left}
        return Position(int(self._tables.target[move]), going_on, now), self._costs[move], self._is_trip[move]

    def _left(self, position: Position, now: float) -> dict[int, float]:
        left = dict(position.left)
        for racer in self._racers[position.state]:
            if racer.slot in left and (position.may_fail or not racer.is_failure):
                left[racer.slot] -= now - position.since
        return left
