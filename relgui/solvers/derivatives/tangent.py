"""Derivatives of a large chain's curves, from one pass of uniformization that carries them along.

With the uniformization rate Λ held fixed, a jump takes p (states,) to p·P, and its derivatives
p′ (states, parameters) to p′·P + p·P′. The Poisson weights stay, and sum p′ as they sum p.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import count, islice

import numpy as np
from scipy import sparse, special

from relgui.base.errors import SolveError
from relgui.base.progress import report
from relgui.solvers.derivatives.chain import DualChain
from relgui.solvers.derivatives.dual import Dual
from relgui.solvers.large.accuracy import FLOOR
from relgui.solvers.large.uniformization import poisson
from relgui.solvers.process import Log, Quantity, Survival, Transient
from relgui.solvers.squaring import MARGIN

NAME = "uniformization with derivatives"

_MAX_JUMPS = 1000  # Beyond, differences are quicker, since each of their solves can take a shortcut.
_BLOCK = 16  # Jumps between two looks at the Poisson tail.
_ROUNDING = 2e-16  # One unit in the last place. The tail is followed until it is as small.


class TangentProcess:
    """Raises SolveError for a chain that is too stiff, and for a curve that is too small to keep its digits.

    `doubts` (parameters,) estimates the error of the derivatives so far, as a share of their values.
    """

    name = NAME

    def __init__(self, chain: DualChain, log: Log) -> None:
        self.chain, self.log = chain, log
        self.doubts = np.zeros(chain.rate.count)

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        quantities = list(dict.fromkeys([*values, *integrals]))
        found = self._curves(True, [self.chain.weights(quantity) for quantity in quantities], times)
        return Transient(*(dict(zip(quantities, curves, strict=True)) for curves in found))

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        chain, arrows = self.chain, self.chain.until_failure(repairs)
        failures = chain.per_state(chain.rate * (arrows & chain.is_system_failure))
        weights = [chain.weights(Quantity.WORKING), chain.weights(Quantity.DOWN), failures]
        (reliability, unreliability, density), _ = self._curves(arrows, weights, times)
        return Survival(reliability, unreliability, density / reliability)

    def _curves(
        self, arrows: np.ndarray | bool, weights: Sequence[Dual], times: np.ndarray
    ) -> tuple[list, list]:
        """A dual (times,) for each of the `weights`, and one for its integral."""
        jump = _Jump(self.chain, arrows, times[-1])
        readings = (np.array([jump.reading(each, *at) for each in weights]) for at in jump.distributions())
        means = jump.fastest * times[:, None]
        values, integrals = np.zeros((2, len(times), len(weights), 2 + len(self.doubts)))
        for done in count(_BLOCK, _BLOCK):
            report(min(1, done / (means.max() + done / 4)), "Differentiating")
            jumps, seen = np.arange(done - _BLOCK, done), np.array([*islice(readings, _BLOCK)])
            later = special.pdtrc(jumps, means)
            values += np.tensordot(poisson(jumps, means), seen, 1)
            integrals += np.tensordot(later / jump.fastest, seen, 1)
            sizes = values[..., 0]
            if (later[:, -1:] <= _ROUNDING * np.maximum(sizes, FLOOR)).all():
                break
        if ((sizes > 0) & (sizes < FLOOR)).any():
            raise SolveError("the curve is too small to hold.")
        # After k jumps a derivative has terms of up to k times the value, and each jump rounds them.
        self.doubts = np.maximum(self.doubts, _ROUNDING * done**2 * jump.steepness)
        return _duals(values), _duals(integrals)


def _duals(sums: np.ndarray) -> list[Dual]:
    """From (times, curves, the numbers of a reading)."""
    return [Dual(curve[1], curve[2:]) for curve in sums.transpose(1, 2, 0)]


class _Jump:
    """One jump of the uniformized chain on the mask `arrows`. Parameters that cannot move p are left out."""

    def __init__(self, chain: DualChain, arrows: np.ndarray | bool, end: float) -> None:
        chosen = arrows & (chain.source != chain.target)
        self._source, self._target, rate = chain.source[chosen], chain.target[chosen], chain.rate[chosen]
        self._size, self._initial = chain.size, chain.initial
        self.fastest = MARGIN * float(np.bincount(self._source, rate.value).max(initial=0)) or 1 / (end or 1)
        if self.fastest * end > _MAX_JUMPS:
            raise SolveError("the chain is too stiff.")
        is_open = rate.value > 0
        self.steepness = abs(rate.derivatives[:, is_open] / rate.value[is_open]).max(axis=1, initial=0)
        self._moving = np.flatnonzero(rate.derivatives.any(axis=1) | chain.initial.derivatives.any(axis=1))
        self._matrix = sparse.csr_array(self._transposed(rate.value[None]) + sparse.eye_array(chain.size))
        self._slopes = self._transposed(rate.derivatives[self._moving])

    def distributions(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """p and p′ after 0, 1, 2, … jumps."""
        shares, slopes = self._initial.value, self._initial.derivatives[self._moving].T
        while True:
            yield shares, slopes
            slopes = self._matrix @ slopes
            slopes += (self._slopes @ shares).reshape(slopes.shape)
            shares = self._matrix @ shares

    def reading(self, weights: Dual, shares: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """The size of a curve's moving part on the scale of a probability, its value, and its derivatives."""
        # Less the likeliest state's weight, an availability near 1 has the digits of its complement.
        relative = weights.value - weights.value[shares.argmax()]
        derivatives = weights.derivatives @ shares
        derivatives[self._moving] += relative @ slopes
        size = abs(relative) @ shares / largest if (largest := abs(relative).max()) else 1
        return np.array([size, weights.value @ shares, *derivatives])

    def _transposed(self, rates: np.ndarray) -> sparse.csc_array:
        """Q/Λ for each row of the arrows' `rates`. The rows of these matrices take turns, state by state."""
        layer, arrow = np.nonzero(rates)
        source, chances = self._source[arrow], rates[layer, arrow] / self.fastest
        rows = np.concatenate([self._target[arrow], source]) * len(rates) + np.tile(layer, 2)
        entries = np.concatenate([chances, -chances]), (rows.astype(np.int32), np.tile(source, 2))
        return sparse.csc_array(entries, shape=(self._size * len(rates), self._size))
