"""Rare failures of a plant's units are forced in weighted branches, as in `simulation.diagram.forcing`.

The rank of a history is its count of failed units. Only one branch is made at a step, for a failure that is
picked at random, and its weight makes up for the others.
"""

import math
from bisect import bisect
from itertools import accumulate
from random import Random

from relgui.simulation.plant.history import CALENDAR, COMMON_CAUSE, FAILURE, KINDS, RESTORATION, History
from relgui.simulation.plant.layout import Layout, Node
from relgui.simulation.plant.status import RUNNING
from relgui.simulation.samplers import Sampler, Uniform

_RARE = 0.05  # A likelier failure is seen often enough unforced.
_NEIGHBOUR = 10  # The odds of picking a unit whose entry of the series already has a failed one.
_STRETCH = 3.5  # The mean cumulative hazard of a stretched repair, in place of 1.


class Forcing:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._entry = [self._entry_of(block) for block in layout.block_of]
        self._timers = [
            KINDS * unit + FAILURE for unit, block in enumerate(layout.block_of) if not block.machine
        ]
        self._timers += [
            KINDS * block.units[0] + COMMON_CAUSE for block in layout.blocks if block.common_cause
        ]

    def _entry_of(self, node: Node) -> int:
        while (gate := node.places[0][0]) is not self.layout.root:
            node = gate
        return node.number

    def is_forced(self, history: History, timer: int, until: float) -> bool:
        """Whether branches stand in for this event, which is the history's next."""
        return (
            timer % KINDS in (FAILURE, COMMON_CAUSE)
            and self._window(history, history.due, timer, until) is not None
        )

    def branch(
        self, history: History, until: float, random: Random
    ) -> tuple[History, float, float, int] | None:
        """A copy with its share of the weight, and the time and the timer of its forced failure."""
        if not (timers := [timer for timer in self._timers if history.due[timer] < math.inf]):
            return None
        weakened = {self._entry[unit] for unit, output in enumerate(history.status.output) if output is None}
        odds = [_NEIGHBOUR if self._entry[timer // KINDS] in weakened else 1 for timer in timers]
        edges = list(accumulate(odds))
        chosen = bisect(edges, random.random() * edges[-1])
        timer, due = timers[chosen], history.due.copy()
        share = edges[-1] / odds[chosen] * self._stretch_repair(history, due, random)
        if (window := self._window(history, due, timer, until)) is None:
            return None
        law, age, low, chance = window
        hazard = low - math.log1p(-random.random() * chance)
        twin = history.copy()
        twin.seeds = [random.getrandbits(64) for _ in twin.seeds]
        if (unit := history.repair_begun) is not None:
            twin.set_timer(KINDS * unit + CALENDAR, due[KINDS * unit + CALENDAR])
        return twin, share * chance, twin.now + max(law.age(hazard) - age, 0), timer

    def _stretch_repair(self, history: History, due: list[float], random: Random) -> float:
        """Second failures come mostly during the rare long repairs. Returns the likelihood ratio."""
        if (unit := history.repair_begun) is None:
            return 1.0
        law, timer = self.layout.block_of[unit].repair, KINDS * unit + CALENDAR
        if law is None or isinstance(law, Uniform) or due[timer] == math.inf:
            return 1.0
        hazard = random.expovariate(1 / _STRETCH)
        due[timer] = history.now + law.age(hazard)
        return _STRETCH * math.exp(hazard / _STRETCH - hazard)

    def _window(
        self, history: History, due: list[float], timer: int, until: float
    ) -> tuple[Sampler, float, float, float] | None:
        """The timer's law, age and cumulative hazard, and its chance of being next, if that is small."""
        unit, kind = divmod(timer, KINDS)
        block, age = self.layout.block_of[unit], 0.0
        law = block.common_cause if kind == COMMON_CAUSE else block.spare_life
        if kind == FAILURE and history.duty[unit] == RUNNING:
            law, age = block.life, history.age[unit] + history.now - history.lag - history.since[unit]
        if law is None or isinstance(law, Uniform):
            return None
        age, span = max(age, 0), max(min(_first_but(due, timer, history.lag), until) - history.now, 0)
        low = law.hazard(age)
        chance = -math.expm1(low - law.hazard(age + span))
        return (law, age, low, chance) if 0 < chance < _RARE else None


def _first_but(due: list[float], timer: int, lag: float) -> float:
    """When the next event would be without this timer, in a plant that is not halted."""
    others = due[:RESTORATION]
    others[timer] = math.inf
    calendar = min(others[CALENDAR::KINDS])
    del others[CALENDAR::KINDS]
    return min(calendar, min(others) + lag)
