"""What a solver adds up along the way: each tally has a column for every total.

These are the rewards of a Markov reward model: rates for time in a state and impulses for an inspection,
both (states, totals), and impulses on the arrows that age, (arrows, totals).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from relgui.assembly.chain import Chain
from relgui.assembly.schedule import Moves, Regime
from relgui.solvers.process import Quantity, state_weights


class Tally(Protocol):
    def per_time(self, chain: Chain) -> np.ndarray:
        """What a unit of time in each state adds."""

    def per_inspection(self, chain: Chain, moves: Moves) -> np.ndarray:
        """What an inspection adds, by the state that it finds."""


@dataclass(frozen=True)
class QuantityTally:
    quantities: Sequence[Quantity]

    def per_time(self, chain: Chain) -> np.ndarray:
        return _columns([state_weights(chain, quantity) for quantity in self.quantities], chain.size)

    def per_inspection(self, chain: Chain, moves: Moves) -> np.ndarray:
        added = {Quantity.FAILURES: moves.failing(chain), Quantity.PROFIT: np.full(chain.size, -moves.cost)}
        return _columns([added.get(q, np.zeros(chain.size)) for q in self.quantities], chain.size)

    def per_ageing_arrow(self, regime: Regime) -> np.ndarray:
        """What one passage along each arrow that ages adds."""
        chain, arrows = regime.chain, [rate.arrow for rate in regime.ageing]
        added = {Quantity.FAILURES: chain.is_system_failure[arrows], Quantity.PROFIT: -chain.cost[arrows]}
        return _columns([added.get(q, np.zeros(len(arrows))) for q in self.quantities], len(arrows))


class StateTally:
    """The time spent in each state, and then the entries into each."""

    def per_time(self, chain: Chain) -> np.ndarray:
        return np.hstack([np.eye(chain.size), chain.rates.toarray()])

    def per_inspection(self, chain: Chain, moves: Moves) -> np.ndarray:
        return np.hstack([np.zeros((chain.size, chain.size)), moves.chances.toarray()])


def _columns(columns: list[np.ndarray], length: int) -> np.ndarray:
    return np.array(columns, dtype=float).reshape(len(columns), length).T
