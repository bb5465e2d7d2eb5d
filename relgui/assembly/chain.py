"""A Markov chain as arrays: what solvers and simulation work on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False)
class Chain:
    """A continuous-time Markov chain with rewards, of n states and m arrows.

    Attributes:
        names: (n,) the states' ids.
        initial: (n,) the probabilities at time 0.
        working: (n,) whether the system works in each state.
        capacity, reward: (n,) the share of full output, and the earnings per unit time.
        source, target: (m,) the numbers of the states that each arrow joins. Arrows may be parallel.
        rate, is_repair, cost: (m,) each arrow's rate, whether it is a repair, and what taking it costs.
        revenue, service_cost: The terms of profit, each per unit time.
    """

    names: Sequence[str]
    initial: np.ndarray
    working: np.ndarray
    capacity: np.ndarray
    reward: np.ndarray

    source: np.ndarray
    target: np.ndarray
    rate: np.ndarray
    is_repair: np.ndarray
    cost: np.ndarray

    revenue: float = 0.0
    service_cost: float = 0.0

    @property
    def size(self) -> int:
        return len(self.initial)

    @cached_property
    def rates(self) -> sparse.csr_array:
        """(n, n): the generator without its diagonal: the rate from each state to each other."""
        return self.rates_of(np.ones(len(self.rate), dtype=bool))

    def rates_of(self, chosen: np.ndarray) -> sparse.csr_array:
        """As `rates`, with only the arrows of the mask `chosen`. Parallel arrows add."""
        return rate_matrix(self.size, self.source, self.target, self.rate, chosen)

    def until_failure(self, repairs: bool) -> "Chain":
        """The working states, and one last down state that is never left. It has no names.

        Without `repairs`, the repair arrows are left out.
        """
        working = self.working
        kept = np.flatnonzero(working.take(self.source) & (repairs | ~self.is_repair))
        position = np.where(working, np.cumsum(working) - 1, np.count_nonzero(working)).astype(np.int32)
        return replace(
            self,
            names=(),
            initial=np.append(self.initial[working], self.initial[~working].sum()),
            working=np.append(working[working], False),
            capacity=np.append(self.capacity[working], 0),
            reward=np.append(self.reward[working], 0),
            source=position.take(self.source.take(kept)),
            target=position.take(self.target.take(kept)),
            rate=self.rate.take(kept),
            is_repair=self.is_repair.take(kept),
            cost=self.cost[kept],
        )

    def generator(self) -> sparse.csr_array:
        """(n, n): Q, whose rows sum to zero."""
        return sparse.csr_array(self.rates - sparse.diags_array(self.rates.sum(axis=1)))

    def per_state(self, per_arrow: np.ndarray) -> np.ndarray:
        """Sum a number for each arrow, (m,), over the arrows that leave each state, (n,)."""
        return np.bincount(self.source, per_arrow, minlength=self.size).astype(float, copy=False)

    @cached_property
    def is_system_failure(self) -> np.ndarray:
        """(m,): which arrows lead from a working state to a down one."""
        return self.working[self.source] & ~self.working[self.target]


def rate_matrix(
    size: int, source: np.ndarray, target: np.ndarray, rate: np.ndarray, chosen: np.ndarray | bool
) -> sparse.csr_array:
    """(size, size): the rates between different states, from the arrows of the mask `chosen`."""
    moving = chosen & (rate > 0) & (source != target)
    arrows = slice(None) if moving.all() else moving  # A large chain is spared three copies.
    return sparse.csr_array((rate[arrows], (source[arrows], target[arrows])), shape=(size, size))
