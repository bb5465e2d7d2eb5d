"""The method of the literature, for a chain with one initial state 0 and no cycle of non-repair arrows.

With Λⱼ the total rate of the arrows that leave j:

    c₀ = 1,  cⱼ = Σ cᵢ·rate(i→j)          over non-repair arrows
    dPⱼ/dt = cⱼP₀ − ΛⱼPⱼ                   j ≠ 0
    dP₀/dt = −Λ₀P₀ + Σ rate(j→0)·Pⱼ        over repair arrows

These do not conserve probability. One more state takes up what each row loses or gains, which makes them
a chain with some negative rates. It is solved in dual numbers, so values and derivatives share one rule.

c and Λ are (states,), the rates (states + 1, states + 1), and P is (times, states + 1).
"""

import math
from collections.abc import Collection, Sequence
from typing import Any, NoReturn

import numpy as np

from relgui.base.errors import SolveError
from relgui.solvers.derivatives import curves
from relgui.solvers.derivatives.chain import DualChain
from relgui.solvers.derivatives.dual import Dual, expected
from relgui.solvers.process import Quantity, Survival, Transient

NAME = "the published method's equations, by Taylor series with squaring"

_VISIBLE_DRIFT = 0.2  # In time constants of the slowest mode: total probability has then moved by a fifth.
_SETTLING_SPANS = 5  # In the same time constants: under 1% of the change is left.
_ZERO_EIGENVALUE = 1e-13  # Beside the largest, a smaller one is the rounding of 0.


class PublishedProcess:
    """Its answers are duals if the chain has parameters, and otherwise plain numbers."""

    def __init__(self, chain: DualChain) -> None:
        self.chain = chain
        self.start = int(chain.initial.value.argmax())

    @property
    def state_names(self) -> Sequence[str]:
        return self.chain.names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        shares, spent = self._propagate(True, times, bool(integrals))
        return Transient(
            {q: self._amount(shares, q) for q in values}, {q: self._amount(spent, q) for q in integrals}
        )

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        if repairs:
            self._refuse()
        shares, _ = self._propagate(self.chain.until_failure(repairs), times, integrate=False)
        undefined = np.full(len(times), np.nan)
        return Survival(self._amount(shares, Quantity.WORKING), undefined, undefined)

    def mean_time_to_failure(self, repairs: bool) -> Any:
        """(1 + Σ cⱼ/Λⱼ) / Λ₀ over the working states j ≠ 0."""
        if repairs:
            self._refuse()
        chain = self.chain
        inflows, exits = self._flows(chain.until_failure(repairs))
        visited = chain.working & (inflows.value > 0)
        if not visited[self.start] or not exits.value[visited].all():
            return self._answer(Dual.constant(math.inf if visited[self.start] else 0, inflows.count))
        visited[self.start] = False
        return self._answer((1 + (inflows[visited] / exits[visited]).sum()) / exits[self.start])

    def long_run(self, quantity: Quantity) -> float:
        self._refuse()

    def long_run_probabilities(self) -> np.ndarray:
        self._refuse()

    def long_run_visits(self) -> np.ndarray:
        self._refuse()

    def horizon(self, first_failure: bool) -> float | None:
        """Long enough to show the drift or, where there is none, to settle."""
        rates = self._rates(True).value
        generator = (rates - np.diag(rates.sum(axis=1)))[:-1, :-1]
        speeds = np.sort(abs(np.linalg.eigvals(generator).real))
        moving = speeds[speeds > _ZERO_EIGENVALUE * speeds[-1]]
        if first_failure or not len(moving):
            return None
        return float((_VISIBLE_DRIFT if len(moving) == len(speeds) else _SETTLING_SPANS) / moving[0])

    def _flows(self, arrows: np.ndarray | bool) -> tuple[Dual, Dual]:
        """c and Λ. Each pass settles the states that are one arrow further from the start."""
        chain = self.chain
        onward = chain.rates_of(arrows & ~chain.is_repair)
        inflows = frontier = Dual.constant(np.arange(chain.size)[None, :] == self.start, onward.count)
        for _ in range(chain.size):
            frontier = frontier @ onward
            if not (frontier.value.any() or frontier.derivatives.any()):
                break
            inflows = inflows + frontier
        return inflows[0], chain.rates_of(arrows).sum()

    def _rates(self, arrows: np.ndarray | bool) -> Dual:
        chain, start = self.chain, self.start
        inflows, exits = self._flows(arrows)
        others = np.arange(chain.size) != start
        rates = Dual.constant(np.zeros((chain.size + 1, chain.size + 1)), inflows.count)
        rates[:-1, start] = chain.rates_of(arrows & chain.is_repair)[:, start]
        rates[start, :-1] = inflows * others
        # Summed from their own terms, small losses keep their digits.
        dropped = arrows & ~(chain.is_repair & (chain.target == start))
        rates[:-1, -1] = chain.rates_of(dropped).sum()
        rates[start, -1] = exits[start] - inflows[others].sum()
        return rates

    def _propagate(self, arrows: np.ndarray | bool, times: np.ndarray, integrate: bool) -> tuple[Dual, Dual]:
        rates = self._rates(arrows)
        initial = Dual.constant(np.arange(self.chain.size + 1) == self.start, rates.count)
        if np.isfinite(rates.value).all():
            with np.errstate(over="ignore", invalid="ignore"):
                shares, spent = curves.propagate(rates, initial, times, integrate)
            if np.isfinite(shares.value).all() and np.isfinite(spent.value).all():
                return shares, spent
        raise SolveError(
            "the published method's probabilities grow past every number here. "
            "Take earlier times, or use the exact method."
        )

    def _amount(self, shares: Dual, quantity: Quantity) -> Any:
        if quantity is Quantity.STATES:
            return self._answer(shares[:, :-1])
        weights = Dual.constant(np.zeros(self.chain.size + 1), shares.count)
        weights[:-1] = self.chain.weights(quantity)
        if quantity is Quantity.PROFIT:
            weights[-1] = 0 - self.chain.service_cost  # It is paid for all of t, whatever is lost.
        return self._answer(expected(shares, weights))

    def _answer(self, dual: Dual) -> Any:
        return dual if dual.count else dual.value

    def _refuse(self) -> NoReturn:
        raise SolveError("the published method does not define this measure. Use the exact method.")
