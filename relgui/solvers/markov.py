"""A continuous-time Markov chain: constant rates, and Kolmogorov's forward equations.

p(t) = p(0)·exp(Qt) is (times, states), and a quantity is p·w for its weights w (states,). Curves come from
uniformization in `squaring` or from `large`; the long run and the MTTF come from `steady`.
"""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from relgui.assembly.chain import Chain
from relgui.solvers import squaring, steady
from relgui.solvers.graphs import reachable
from relgui.solvers.process import Log, Quantity, Survival, Transient, state_weights

if TYPE_CHECKING:
    from relgui.solvers.large.process import LargeCurves

_SQUARING_UP_TO = 300  # States. Squaring costs their cube, so beyond this a sparse method may be quicker.
_SMALLEST = 1e-300  # Near the end of the floats.
_SETTLING_REPAIRS = 8  # Mean down times: a first guess at when availability has settled.


class MarkovProcess:
    def __init__(self, chain: Chain, log: Log) -> None:
        self.chain = chain
        self.log = log
        self._mttf: dict[bool, float] = {}

    @property
    def state_names(self) -> Sequence[str]:
        return self.chain.names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        chain = self.chain
        if large := self._large_curves(chain):
            return large.transient(times, values, integrals, self.long_run_probabilities)
        weights = np.array([state_weights(chain, quantity) for quantity in integrals])
        self.log.used(squaring.NAME)
        distributions, totals = squaring.propagate(
            chain.rates, chain.initial, times, weights.reshape(-1, chain.size).T
        )
        return Transient(
            {
                q: distributions if q is Quantity.STATES else distributions @ state_weights(chain, q)
                for q in values
            },
            dict(zip(integrals, totals.T, strict=True)),
        )

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        chain = self._until_failure(repairs)
        if large := self._large_curves(chain):
            return large.survival(times, lambda: self.mean_time_to_failure(repairs))
        self.log.used(squaring.NAME)
        distributions, _ = squaring.propagate(chain.rates, chain.initial, times, np.zeros((chain.size, 0)))
        reliability = distributions @ chain.working
        failure_rates = state_weights(chain, Quantity.FAILURES)
        with np.errstate(invalid="ignore", divide="ignore"):
            hazard = distributions @ failure_rates / reliability
        faded = np.flatnonzero(reliability < squaring.UNDERFLOW)
        if faded.size and chain.initial[chain.working].any():
            alive = reachable(chain.rates, chain.initial > 0) & chain.working
            for row in faded:
                survivors = squaring.conditional_distribution(chain.rates, chain.initial, alive, times[row])
                hazard[row] = survivors @ failure_rates[alive]
        return Survival(reliability, distributions @ ~chain.working, hazard)

    def mean_time_to_failure(self, repairs: bool) -> float:
        if repairs not in self._mttf:
            chain = self._until_failure(repairs)
            self._mttf[repairs] = steady.mean_time_within(chain.rates, chain.initial, chain.working, self.log)
        return self._mttf[repairs]

    def horizon(self, first_failure: bool) -> float | None:
        if first_failure or not (large := self._large_curves(self.chain)):
            return None
        down, failures = self.long_run(Quantity.DOWN), self.long_run(Quantity.FAILURES)
        down_time = down / failures if failures else self.mean_time_to_failure(repairs=True)
        return large.settling_time(down, _SETTLING_REPAIRS * down_time if math.isfinite(down_time) else 0)

    def long_run(self, quantity: Quantity) -> float:
        return float(self._long_run_distribution @ state_weights(self.chain, quantity))

    def long_run_probabilities(self) -> np.ndarray:
        return self._long_run_distribution

    def long_run_visits(self) -> np.ndarray:
        return self._long_run_distribution * self.chain.rates.sum(axis=1)

    @cached_property
    def _long_run_distribution(self) -> np.ndarray:
        chain = self.chain
        distribution = steady.long_run_distribution(chain.rates, chain.initial, self.log)
        down = ~chain.working
        if distribution[down].sum() < _SMALLEST and reachable(chain.rates, distribution > 0)[down].any():
            self.log.warn(
                f"The long-run unavailability is below {_SMALLEST:g}, too small to hold. "
                "It may be shown as 0, and MTBF, MUT and MDT as infinite or undefined."
            )
        return distribution

    def _until_failure(self, repairs: bool) -> Chain:
        return self.chain.until_failure(repairs)

    def _large_curves(self, chain: Chain) -> "LargeCurves | None":
        if chain.size <= _SQUARING_UP_TO:
            return None
        from relgui.solvers.large.process import LargeCurves

        return LargeCurves(chain, self.log)
