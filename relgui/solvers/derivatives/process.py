"""The questions of `solvers.process`, answered in dual numbers.

Each answer's `value` has the shape that `MarkovProcess` gives, and its `derivatives` one more axis in front.
"""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relgui.solvers.derivatives import curves, elimination
from relgui.solvers.derivatives.chain import DualChain
from relgui.solvers.derivatives.dual import Dual, expected
from relgui.solvers.process import Quantity, Survival, Transient
from relgui.solvers.squaring import UNDERFLOW

NAME = "differentiation of the model in dual numbers"


class DualProcess:
    def __init__(self, chain: DualChain) -> None:
        self.chain = chain

    @property
    def state_names(self) -> Sequence[str]:
        return self.chain.names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        chain = self.chain
        shares, spent = curves.propagate(chain.rates_of(), chain.initial, times, bool(integrals))
        return Transient(
            {q: self._amount(shares, q) for q in values}, {q: self._amount(spent, q) for q in integrals}
        )

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        chain = self.chain
        arrows = chain.until_failure(repairs)
        shares, _ = curves.propagate(chain.rates_of(arrows), chain.initial, times, integrate=False)
        reliability = self._amount(shares, Quantity.WORKING)
        density = expected(shares, chain.per_state(chain.rate * (arrows & chain.is_system_failure)))
        hazard = density / reliability
        hazard.derivatives[:, reliability.value < UNDERFLOW] = np.nan
        return Survival(reliability, self._amount(shares, Quantity.DOWN), hazard)

    def mean_time_to_failure(self, repairs: bool) -> Dual:
        chain = self.chain
        rates = chain.rates_of(chain.until_failure(repairs))
        return elimination.mean_time_within(rates, chain.initial, chain.working)

    def long_run(self, quantity: Quantity) -> Dual:
        return self._amount(self._long_run_distribution, quantity)

    def long_run_probabilities(self) -> Dual:
        return self._long_run_distribution

    def long_run_visits(self) -> Dual:
        return self._long_run_distribution * self.chain.rates_of().sum()

    @cached_property
    def _long_run_distribution(self) -> Dual:
        return elimination.long_run_distribution(self.chain.rates_of(), self.chain.initial)

    def _amount(self, shares: Dual, quantity: Quantity) -> Any:
        return shares if quantity is Quantity.STATES else expected(shares, self.chain.weights(quantity))
