"""A chain whose numbers carry their derivatives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from relgui.assembly.chain import Chain
from relgui.solvers.derivatives.dual import Dual
from relgui.solvers.process import Quantity, state_weights

NUMBER_FIELDS = ("initial", "capacity", "reward", "rate", "cost", "revenue", "service_cost")
_STRUCTURE_FIELDS = ("names", "working", "source", "target", "is_repair")


@dataclass(frozen=True, eq=False)
class DualChain:
    """The fields of `Chain`: (states,) or (arrows,), and single numbers for revenue and service cost."""

    names: Sequence[str]
    working: np.ndarray
    source: np.ndarray
    target: np.ndarray
    is_repair: np.ndarray

    initial: Dual
    capacity: Dual
    reward: Dual
    rate: Dual
    cost: Dual
    revenue: Dual
    service_cost: Dual

    @staticmethod
    def of(chain: Chain, derivatives: dict[str, np.ndarray] | None = None) -> "DualChain":
        """`derivatives` has an entry for each of `NUMBER_FIELDS`; without it there are no parameters."""
        values = {name: getattr(chain, name) for name in NUMBER_FIELDS}
        numbers: dict[str, Any] = {
            n: Dual(v, derivatives[n]) if derivatives else Dual.constant(v, 0) for n, v in values.items()
        }
        return DualChain(**{name: getattr(chain, name) for name in _STRUCTURE_FIELDS}, **numbers)

    @property
    def size(self) -> int:
        return len(self.working)

    @property
    def is_system_failure(self) -> np.ndarray:
        return self.working[self.source] & ~self.working[self.target]

    def per_state(self, per_arrow: Dual) -> Dual:
        return per_arrow.summed_into((self.size,), self.source)

    def rates_of(self, chosen: np.ndarray | bool = True) -> Dual:
        """The dense matrix of rates between different states, from the arrows of the mask `chosen`."""
        moving = chosen & (self.source != self.target)
        return self.rate[moving].summed_into((self.size, self.size), self.source[moving], self.target[moving])

    def until_failure(self, repairs: bool) -> np.ndarray:
        """The mask of the arrows that count before the first failure."""
        return self.working[self.source] & (repairs | ~self.is_repair)

    def weights(self, quantity: Quantity) -> Dual:
        weights = state_weights(cast(Chain, self), quantity)
        return weights if isinstance(weights, Dual) else Dual.constant(weights, self.rate.count)
