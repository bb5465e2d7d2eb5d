"""Where the solution may have a kink: a fixed time, or an end of a uniform law, after an earlier kink.

Such sums multiply without end, but each generation is smoother than the last. So a panel ends at one only
while panels that cross kinks of its strength keep failing, and a kink that was crossed has no offspring.

This is the breakpoint tracking of solvers for delay equations. A kink whose k-th derivative jumps by Jₖ
causes an error of about Σₖ Jₖ·(h/ORDER)ᵏ in a panel of width h.
"""

import math
from bisect import bisect_left, bisect_right

import numpy as np
from numpy.polynomial import legendre

from relgui.solvers.regenerative.collocation import ORDER

_DERIVATIVES = np.arange(4)  # Jumps in higher derivatives are left to the choice of widths.
_AT_END = np.array([legendre.legval(1, legendre.legder(np.eye(ORDER), k)) for k in _DERIVATIVES])
_AT_START = _AT_END * (-1.0) ** (np.arange(ORDER) + _DERIVATIVES[:, None])
_APART = 1e-10  # Kinks closer than this share of their time are one.
_FORGETTING = 1.25  # Each panel raises the threshold, so that weak kinks are soon crossed again.
_BLAMED_FROM = 0.03  # The share of an error that a kink must explain. Low, since its strength is rough.


def jumps(before: np.ndarray, before_width: float, after: np.ndarray, after_width: float) -> np.ndarray:
    """How far the value and first derivatives of each function jump between two panels.

    `before` and `after` are Legendre coefficients (ORDER, functions). The result is (4, functions).
    """
    left = _AT_END @ before * (2 / before_width) ** _DERIVATIVES[:, None]
    return abs(_AT_START @ after * (2 / after_width) ** _DERIVATIVES[:, None] - left)


class Kinks:
    """Each has the jumps of a cumulative flow and of its derivatives, in units of the tolerance."""

    def __init__(self) -> None:
        self._times: list[float] = []
        self._jumps: list[np.ndarray] = []
        self._threshold = math.inf

    def add(self, time: float, jumps: np.ndarray) -> None:
        index = bisect_left(self._times, time * (1 - _APART))
        if index < len(self._times) and self._times[index] <= time * (1 + _APART):
            self._jumps[index] = self._jumps[index] + jumps
        else:
            self._times.insert(index, time)
            self._jumps.insert(index, jumps)

    def first_strong(self, start: float, end: float) -> float:
        """The first kink after `start` that is worth stopping at, or else `end`."""
        times, strengths = self._between(start, end)
        return next((t for t, s in zip(times, strengths, strict=True) if s >= self._threshold), end)

    def blame(self, start: float, end: float, error: float) -> bool:
        """Whether a kink can explain a failed panel. If so, the next try stops at it."""
        strongest = self._between(start, end)[1].max(initial=0)
        if strongest < _BLAMED_FROM * error:
            return False
        self._threshold = float(strongest) / 2
        return True

    def advance(self, time: float) -> bool:
        """Forget the kinks up to `time`, and say whether one lies just there."""
        passed = bisect_right(self._times, time * (1 + _APART))
        hit = passed > 0 and self._times[passed - 1] >= time * (1 - _APART)
        del self._times[:passed], self._jumps[:passed]
        self._threshold *= _FORGETTING
        return hit

    def _between(self, start: float, end: float) -> tuple[list[float], np.ndarray]:
        """The kinks inside a panel, and roughly the error that each would cause."""
        count = bisect_left(self._times, end * (1 - _APART))
        lengths = ((end - start) / ORDER) ** np.arange(len(_DERIVATIVES) + 1)
        return self._times[:count], np.reshape(self._jumps[:count], (count, len(lengths))) @ lengths
