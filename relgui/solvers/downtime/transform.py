"""The chance of being down for over x within [0, t] in a stiff chain, by a Laplace transform in x.

The system is down for over x just when it gathers the downtime x before it gathers the uptime u = t − x. Let
D be its downtime by the uptime u, and kill the chain at the rate s while it is down. The chance w(s) that it
is killed by then is 1 − E[exp(−sD)], so w(s)/s is the transform of P(D > x), which is smooth in x.

The down states are eliminated as in GTH, which leaves a chain in uptime with complex rates. Its exponential
comes from squaring, so stiffness costs only its logarithm. The Bromwich integral is taken by the trapezoidal
rule with Euler summation, on a line through the saddle point where the chance is small.

Matrices are (values of s, states, states), in the order: killed, start, working states, down states.
"""

import math

import numpy as np
from scipy.special import comb

from relgui.assembly.chain import Chain
from relgui.base.errors import NeedsSimulationError
from relgui.base.progress import report

NAME = "Laplace inversion of the downtime"

_KILLED, _START, _FIRST_UP = 0, 1, 2
_DAMPING = 23.0  # Aliasing is exp(−23) = 1e-10, and rounding grows by exp(11.5) to about the same.
_FEWEST_TERMS, _MOST_TERMS = 40, 5120
_EULER_WEIGHTS = comb(14, np.arange(15)) / 2**14
_TOLERANCE = 1e-9
_SMALL = 1e-2  # Below this, an absolute error of 1e-10 would cost digits.
_TILTS = 1 - 0.97 * 0.8 ** np.arange(20)  # Shares of the slowest decay rate at which to seek the saddle.
_SHORT_STEP, _TAYLOR_TERMS = 0.125, 11  # 0.125¹¹/12! is below rounding.
_USUAL_PRODUCTS = 40
_ENTRIES_AT_ONCE = 2_000_000


def work(chain: Chain, points: int) -> float:
    """About how many multiplications `exceedance` takes, where those in a matrix product count for less."""
    ups = int(chain.working.sum()) + _FIRST_UP
    each = _USUAL_PRODUCTS * (ups**3 / 2 + 12 * ups**2 + 500) + 3 * ((chain.size + _FIRST_UP) ** 3 - ups**3)
    return 2.0 * points * _FEWEST_TERMS * each


def exceedance(chain: Chain, times: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """(times, shares): the chance of being down for over each share of each time."""
    killed, found = _KilledChain(chain), np.empty((len(times), len(shares)))
    for row, column in np.ndindex(found.shape):
        report((row * len(shares) + column) / found.size, "Inverting the downtime")
        time, share = times[row], shares[column]
        found[row, column] = killed.tail(time * share, time * (1 - share))
    return np.clip(found, 0, 1)


class _KilledChain:
    def __init__(self, chain: Chain) -> None:
        order = np.argsort(~chain.working, kind="stable")
        self.first_down = _FIRST_UP + int(chain.working.sum())
        self.rates = np.pad(chain.rates[order][:, order].toarray(), (_FIRST_UP, 0))
        self.rates[_START, _FIRST_UP:] = chain.initial[order]
        down = self.rates[self.first_down :]
        generator = down[:, self.first_down :] - np.diag(down.sum(axis=1))
        self.decay = max(0.0, -np.linalg.eigvals(generator).real.max()) if len(down) else 0.0

    def tail(self, downtime: float, uptime: float) -> float:
        """P(D > downtime)"""
        if downtime == 0:  # Killed at once, in effect.
            return float(self.killed(np.array([1e20 * self.rates.max()]), uptime)[0])
        chance = self._inverted(downtime, uptime, 0.0)
        if chance > _SMALL or not self.decay:
            return chance
        tilts = self.decay * _TILTS
        with np.errstate(all="ignore"):
            bounds = np.log(-self.killed(-tilts, uptime) / tilts) - tilts * downtime
        if not np.isfinite(bounds).any():
            return chance
        tilt = tilts[np.where(np.isfinite(bounds), bounds, np.inf).argmin()]
        return self._inverted(downtime, uptime, tilt)

    def _inverted(self, downtime: float, uptime: float, tilt: float) -> float:
        terms, count = np.zeros(0), _FEWEST_TERMS
        while count <= _MOST_TERMS:
            numbers = np.arange(len(terms), count)
            s = (_DAMPING + 2j * np.pi * numbers) / (2 * downtime) - tilt
            batches = np.array_split(s, 1 + len(s) * self.rates.size // _ENTRIES_AT_ONCE)
            values = np.concatenate([self.killed(batch, uptime) for batch in batches]) / s
            terms = np.append(terms, values.real * (-1.0) ** numbers)
            sums = (np.cumsum(terms) - terms[0] / 2) * math.exp(_DAMPING / 2 - tilt * downtime) / downtime
            averages = np.convolve(sums, _EULER_WEIGHTS, "valid")[-count // 8 :]
            rounding = 1e-14 * abs(sums).max()
            if np.ptp(averages) <= _TOLERANCE * abs(averages[-1]) + rounding:
                return float(averages[-1])
            count *= 2
        raise NeedsSimulationError("The downtime varies too little for its transform to be inverted.")

    def killed(self, s: np.ndarray, uptime: float) -> np.ndarray:
        """w(s)"""
        matrix = np.repeat(self.rates[None].astype(s.dtype), len(s), axis=0)
        matrix[:, self.first_down :, _KILLED] = s[:, None]
        for last in range(len(self.rates) - 1, self.first_down - 1, -1):
            onward = matrix[:, last, None, :last]
            matrix[:, :last, :last] += matrix[:, :last, last, None] * (onward / onward.sum(2, keepdims=True))
        matrix = matrix[:, : self.first_down, : self.first_down]
        start = matrix[:, _START].copy()
        matrix[:, _START] = 0
        return start[:, _KILLED] + (start * _expm1(matrix * uptime)[:, :, _KILLED]).sum(axis=1)


def _expm1(rates: np.ndarray) -> np.ndarray:
    """exp(Q) − I. Each diagonal is set to what makes its row sum to 0, or slow rates would round away."""
    generator = _balanced(rates)
    levels = max(0, math.frexp(abs(generator).sum(axis=2).max() / _SHORT_STEP)[1])
    step = change = generator / 2.0**levels
    for order in range(_TAYLOR_TERMS, 1, -1):
        change = step + step @ change / order
    for _ in range(levels):
        change = _balanced(2 * change + change @ change)
    return change


def _balanced(matrices: np.ndarray) -> np.ndarray:
    states = np.arange(matrices.shape[1])
    matrices[:, states, states] = 0
    matrices[:, states, states] = -matrices.sum(axis=2)
    return matrices
