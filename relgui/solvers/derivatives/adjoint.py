"""Derivatives of a large chain's long-run averages and MTTF by any number of parameters, from its adjoint.

The average U = π·w changes by π·dw + Σ πᵢ·drᵢⱼ·(gⱼ − gᵢ), where the potential g (states,) solves Q·g = U − w.
With h(w) the amount of w that is gathered until the busiest state is reached, g = h(w) − U·h(1). Gauss-Seidel
finds each h with all its digits, even where U is 1e-40, and only the last sum subtracts.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.assembly.chain import rate_matrix
from relgui.base.errors import SolveError
from relgui.solvers import steady
from relgui.solvers.derivatives.chain import DualChain
from relgui.solvers.derivatives.dual import Dual
from relgui.solvers.graphs import reachable, strong_classes, with_sink
from relgui.solvers.large import gauss_seidel
from relgui.solvers.large.accuracy import record_error
from relgui.solvers.large.products import Sweeps, exit_rates
from relgui.solvers.process import Log, Quantity

NAME = "the adjoint equations"


class AdjointProcess:
    """Raises SolveError for a chain that is reducible, or too slow to mix for Gauss-Seidel.

    `doubts` (parameters,) estimates the error of the derivatives so far, as a share of their values.
    """

    name = NAME

    def __init__(self, chain: DualChain, log: Log) -> None:
        self.chain, self.log = chain, log
        self.doubts = np.zeros(chain.rate.count)

    def long_run(self, quantity: Quantity) -> Dual:
        chain, adjoint, weights = self.chain, self._long_run, self.chain.weights(quantity)
        shares = adjoint.distribution
        # Less the likeliest state's weight, an availability near 1 has the digits of its complement.
        relative = weights.value - weights.value[shares.argmax()]
        potential, size = adjoint.potential(relative)
        flows = shares[chain.source]
        derivatives = self._summed(chain.rate, flows, potential, size, shares @ abs(relative))
        return Dual(shares @ weights.value, derivatives + weights.derivatives @ shares)

    def mean_time_to_failure(self, repairs: bool) -> Dual:
        """Failures lead to one more state, which is left for the start after the MTTF T on average.

        With the time there held fixed, that state's share of time is U = 1/2, and dT = −4T·dU.
        """
        chain, initial = self.chain, self.chain.initial
        arrows = chain.until_failure(repairs)
        rates = self._rates(arrows)
        passing = reachable(rates, initial.value > 0) & chain.working
        if not passing.any() or not reachable(rates.T, ~chain.working)[passing].all():
            raise SolveError("the MTTF is 0 or infinite.")
        sojourns, _ = steady.absorption(rates, initial.value, passing, self.log, "MTTF")
        if not np.isfinite(mean := sojourns.sum()):
            raise SolveError("the MTTF is too large to hold.")
        cycle = steady.with_restarts(with_sink(rates, passing), initial.value[passing] / mean)
        adjoint = _Adjoint(sparse.csr_array(cycle), np.append(sojourns[passing] / mean, 1) / 2, self.log)
        is_sink = np.append(np.zeros(np.count_nonzero(passing)), 1)
        places = np.where(passing, np.cumsum(passing) - 1, -1)
        potential, size = (each[places] for each in adjoint.potential(is_sink))
        by_rates = self._summed(chain.rate, sojourns[chain.source] * arrows, potential, size, mean / 2)
        return Dual(mean, -2 * (by_rates + initial.derivatives @ potential))

    def _summed(
        self, rate: Dual, weights: np.ndarray, potential: np.ndarray, size: np.ndarray, scale: float
    ) -> np.ndarray:
        """Σ weight·dr·(gⱼ − gᵢ) over the arrows. Its error, beside `scale`, goes into the doubts."""
        source, target = self.chain.source, self.chain.target
        error = max(self.log.error_estimates.values(), default=0)
        terms = weights * (size[target] + size[source])
        doubts = np.array([abs(row) @ terms for row in rate.derivatives])
        self.doubts = np.maximum(self.doubts, error * doubts / (scale or 1))
        return rate.derivatives @ (weights * (potential[target] - potential[source]))

    @cached_property
    def _long_run(self) -> "_Adjoint":
        rates = self._rates(True)
        if strong_classes(rates)[0] > 1:
            raise SolveError("the chain is reducible.")
        return _Adjoint(rates, steady.stationary(rates, self.log), self.log)

    def _rates(self, chosen: np.ndarray | bool) -> sparse.csr_array:
        chain = self.chain
        return rate_matrix(chain.size, chain.source, chain.target, chain.rate.value, chosen)


class _Adjoint:
    """An irreducible chain with its stationary `distribution`."""

    def __init__(self, rates: sparse.csr_array, distribution: np.ndarray, log: Log) -> None:
        self.distribution, self._log = distribution, log
        exits = exit_rates(rates)
        self._stays = np.divide(1, exits, out=np.zeros(len(exits)), where=exits > 0)
        self._stays[(distribution * exits).argmax()] = 0  # Nothing is gathered from the busiest state on.
        jumps = rates.copy()
        jumps.data *= np.repeat(self._stays, np.diff(rates.indptr))
        self._sweeps = Sweeps(jumps)

    def potential(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """g, and the sum of the sizes of its terms."""
        gains, losses = (self._gathered(np.maximum(sign * weights, 0)) for sign in (1, -1))
        shares = self.distribution
        return (
            gains - losses - shares @ weights * self._time,
            gains + losses + shares @ abs(weights) * self._time,
        )

    @cached_property
    def _time(self) -> np.ndarray:
        return self._gathered(np.ones(len(self.distribution)))

    def _gathered(self, weights: np.ndarray) -> np.ndarray:
        """h(w), for weights that are not negative."""
        if not weights.any():
            return weights
        amounts, error = gauss_seidel.gathered(self._sweeps, weights * self._stays)
        record_error(self._log, "adjoint", error)
        return amounts
