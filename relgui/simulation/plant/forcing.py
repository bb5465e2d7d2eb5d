"""Rare failures of a plant's units are forced in weighted branches, as in `simulation.diagram.forcing`.

The rank of a history is its count of failed units. Only one branch is made at a step, for a failure that is
picked at random, and its weight makes up for the others.
"""

import math
from bisect import bisect
from itertools import accumulate
from random import Random

from relgui.simulation.plant.history import CALENDAR, COMMON_CAUSE, FAILURE, KINDS, History
from relgui.simulation.plant.layout import Layout, Node
from relgui.simulation.plant.status import RUNNING
from relgui.simulation.samplers import Sampler, Uniform

_RARE = 0.1  # A likelier failure is seen often enough unforced.
_NEIGHBOUR = 10  # The odds of picking a unit whose entry of the series already has a failed one.
_STRETCH = 3.5  # The mean cumulative hazard of a stretched repair, in place of 1.


class Forcing:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._entry = [self._entry_of(block) for block in layout.block_of]
        self._timers = [KINDS * unit + FAILURE for unit, block in enumerate(layout.block_of) if not block.machine]
        self._timers += [KINDS * block.units[0] + COMMON_CAUSE for block in layout.blocks if block.common_cause]

    def _entry_of(self, node: Node) -> int:
        while (gate := node.places[0][0]) is not self.layout.root:
            node = gate
        return node.number

    def is_forced(self, history: History, timer: int, until: float) -> bool:
        """Whether branches stand in for this event, which is the history's next."""
        return timer % KINDS in (FAILURE, COMMON_CAUSE) and self._window(history, timer, until) is not None

    def branch(self, history: History, until: float, random: Random) -> tuple[History, float, float, int] | None:
        """A copy with its share of the weight, and the time and the timer of its forced failure."""
        if not (timers := [timer for timer in self._timers if history.due[timer] < math.inf]):
            return None
        weakened = {self._entry[unit] for unit, output in enumerate(history.status.output) if output is None}
        odds = [_NEIGHBOUR if self._entry[timer // KINDS] in weakened else 1 for timer in timers]
        edges = list(accumulate(odds))
        chosen = bisect(edges, random.random() * edges[-1])
        twin, timer = history.copy(), timers[chosen]
        share = edges[-1] / odds[chosen] * self._stretch_repair(twin, random)
        if (window := self._window(twin, timer, until)) is None:
            return None
        law, age, low, chance = window
        hazard = low - math.log1p(-random.random() * chance)
        twin.seeds = [seed ^ random.getrandbits(64) for seed in twin.seeds]
        return twin, share * chance, twin.now + max(law.age(hazard) - age, 0), timer

    def _stretch_repair(self, twin: History, random: Random) -> float:
        """Second failures come mostly during the rare long repairs. Returns the likelihood ratio."""
        unit = twin.repair_begun
        law = None if unit is None else self.layout.block_of[unit].repair
        if unit is None or law is None or isinstance(law, Uniform) or twin.due[KINDS * unit + CALENDAR] == math.inf:
            return 1.0
        hazard = random.expovariate(1 / _STRETCH)
        twin.set_timer(KINDS * unit + CALENDAR, twin.now + law.age(hazard))
        return _STRETCH * math.exp(hazard / _STRETCH - hazard)

    def _window(self, history: History, timer: int, until: float) -> tuple[Sampler, float, float, float] | None:
        """The timer's law, age and cumulative hazard, and its chance of being next; None unless that is rare."""
        unit, kind = divmod(timer, KINDS)
        block, age = self.layout.block_of[unit], 0.0
        law = block.common_cause if kind == COMMON_CAUSE else block.spare_life
        if kind == FAILURE and history.duty[unit] == RUNNING:
            law, age = block.life, history.age[unit] + history.now - history.lag - history.since[unit]
        if law is None or isinstance(law, Uniform):
            return None
        age, span = max(age, 0), max(min(history.first_but(timer), until) - history.now, 0)
        low = law.hazard(age)
        chance = -math.expm1(low - law.hazard(age + span))
        return (law, age, low, chance) if 0 < chance < _RARE else None
