"""Independent single units with constant rates or a constant probability, all at once and in closed form.

With s = λ + μ, a unit that starts as new is down with λ/s·(1 − e^(−st)), and up with (μ + λ·e^(−st))/s.
"""

from collections.abc import Sequence

import numpy as np

from relgui.model.blocks.counts import Block, options_set
from relgui.model.expressions.scope import Scope

_SIMPLE = frozenset(
    ("name", "failure", "repair", "crews", "team", "probability", "capacity", "cost", "units", "needed")
)


class SingleUnits:
    """Every attribute is (units, 1), and every answer (units, times). `times` is None for the long run."""

    def __init__(self, blocks: Sequence[Block], scope: Scope, repairs: bool) -> None:
        def numbers(block: Block) -> tuple[float, ...]:
            own = block.subsystem
            capacity = min(1, scope.number(own.capacity))
            if own.probability is not None:
                return 0, 0, scope.number(own.probability), capacity, 0
            repair = scope.rate(own.repair) if repairs and block.has_repair else 0
            return scope.rate(own.failure), repair, 0, capacity, scope.number(own.cost)

        table = np.array(list(map(numbers, blocks)), dtype=float).reshape(-1, 5)
        self.failure, self.repair, self.chance, self.capacity, self.cost = table.T[:, :, None]
        self.has_repair = np.array([block.has_repair for block in blocks], dtype=bool)[:, None]
        self.speed = self.failure + self.repair
        divisor = np.where(self.speed > 0, self.speed, 1)
        self._down = np.where(self.speed > 0, self.failure / divisor, self.chance)
        self._up = np.where(self.speed > 0, self.repair / divisor, 1 - self.chance)

    @staticmethod
    def suits(block: Block) -> bool:
        return block.units == 1 and _SIMPLE.issuperset(options_set(block.subsystem))

    def up_and_down(self, times: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        if times is None:
            return self._up, self._down
        exponent, moving = -self.speed * times, self._down * (self.speed > 0)
        return self._up + moving * np.exp(exponent), self.chance - moving * np.expm1(exponent)
