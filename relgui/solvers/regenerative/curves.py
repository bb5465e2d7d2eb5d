"""State probabilities and flows over time: each period's columns, convolved with the rate of its starts.

With zᵢ the rate of regenerations in node i, pⱼ(t) = Σᵢ (zᵢ ∗ Eᵢⱼ)(t) for the local kernel E. The flows on
timed arrows are the same sums over the timers' densities.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.assembly.laws.piecewise import Piecewise
from relgui.solvers.regenerative.convolution import ages_at, convolve, snapped
from relgui.solvers.regenerative.marching import march
from relgui.solvers.regenerative.periods import Periods

NAME = "Markov renewal equation, by adaptive Radau collocation"
TOLERANCE = 1e-6  # The absolute error that is promised; a larger one is warned of.

# At a kink, a panel's true error has been seen at four times its last coefficients.
_SAFETY = 5
_BEYOND = 1 + 1e-6  # Values are those just after a time, so the march must pass the last.
_TIMES_AT_ONCE = 200  # Bounds the memory for the pairs of a time and an impulse.
_REUSE_RATIO = 100  # A solution this many times longer than needed is too coarse at its start.
_SOONEST = 1e-20  # A share of the shortest period that stands for any earlier time but 0.


class Occupation(NamedTuple):
    """Probabilities (times, states) and flows on timed arrows (times, arrows), or else their integrals."""

    states: np.ndarray
    timed_flows: np.ndarray

    def weighted(self, by_state: np.ndarray, by_arrow: np.ndarray) -> np.ndarray:
        counted = by_arrow != 0  # Another arrow's flow may be infinite.
        return self.states @ by_state + self.timed_flows[:, counted] @ by_arrow[counted]

    def summing_to(self, totals: np.ndarray | float) -> "Occupation":
        """The likeliest state takes what the others leave: errors are relative, so its own is the largest."""
        states = self.states.copy()
        states[np.arange(len(states)), states.argmax(axis=1)] += totals - states.sum(axis=1)
        return Occupation(states, self.timed_flows)


class Curves:
    """One solution, for `times` and others like them. The states `lost` are not followed once entered."""

    def __init__(self, periods: Periods, lost: np.ndarray, times: np.ndarray) -> None:
        self._periods = periods
        self._first, self._last = _extent(periods, times)
        self._solution = march(periods, lost[periods.nodes], self._first, self._last * _BEYOND)
        self._kernel, self._smooth = self._solution.kernel, self._solution.smooth
        nonzero = self._solution.impulses.any(axis=1)
        self._instants = self._smooth.edges[:-1][nonzero]
        self._impulses = self._solution.impulses[nonzero]

    def suits(self, times: np.ndarray) -> bool:
        """Errors are relative to the sizes reached by the last time, so a far longer solution does not."""
        first, last = _extent(self._periods, times)
        return self._first <= first and self._last / _REUSE_RATIO <= last <= self._last

    @property
    def exact_in_the_tail(self) -> bool:
        """Whether all comes from the first period, which is evaluated from its laws and not from a table."""
        return not self._smooth.coefficients.any() and len(self._instants) <= 1

    def values(self, times: np.ndarray) -> Occupation:
        """Just after each time. Flows leave out their impulses: see `first_impulse`."""
        smooth = self._smooth
        columns = self._through_kernel(smooth, times)
        for start in range(0, len(times), _TIMES_AT_ONCE):
            rows = slice(start, start + _TIMES_AT_ONCE)
            columns[rows] += self._after_impulses(times[rows])
        # At an edge the earlier panel is the more accurate, and the impulse there is known exactly.
        moments = snapped(times, smooth.edges, times)
        panel = np.minimum(np.searchsorted(smooth.edges, moments), len(smooth.widths) - 1)
        arrived = self._solution.impulses[panel] * (smooth.edges[panel] == moments)[:, None]
        return self._occupation(columns, smooth(moments, "left") + arrived)

    def integrals(self, times: np.ndarray) -> Occupation:
        return self._occupation(self._through_kernel(self._entries, times), self._smooth.integral()(times))

    def first_impulse(self, arrows: np.ndarray) -> float:
        """The first instant at which one of these `arrows` is taken with a probability of its own."""
        taken = (self._kernel.masses * (self._periods.to_timed_flows @ arrows)) @ self._periods.by_node.T
        instant, age = np.nonzero(self._impulses @ taken.T)
        return float(np.min(self._instants[instant] + self._kernel.fixed_ages[age], initial=np.inf))

    def error(self, times: np.ndarray) -> float:
        """A panel at a singularity may be rough, but it holds the right mass, so that matters only nearby."""
        edges, errors = self._smooth.edges, self._solution.errors
        moments = snapped(times, edges, times)
        following = np.append(moments, np.inf)[np.searchsorted(moments, edges[:-1], side="right")]
        nearness = np.minimum(self._smooth.widths / (following - edges[:-1]), 1)
        felt = errors * np.where(self._solution.rough, nearness, _SAFETY)
        return float(felt.max(initial=self._kernel.error) + self._solution.dropped)

    @cached_property
    def _entries(self) -> Piecewise:
        """The expected number of starts of each period."""
        return self._smooth.integral(steps=self._solution.impulses)

    def _through_kernel(self, signal: Piecewise, times: np.ndarray) -> np.ndarray:
        kernel, nodes = self._kernel, self._periods.column_node
        columns = convolve(kernel.table, signal, nodes, times)
        for age, masses in zip(kernel.fixed_ages, kernel.masses, strict=True):
            columns += masses * signal(snapped(times - age, signal.edges, times))[:, nodes]
        return columns

    def _after_impulses(self, times: np.ndarray) -> np.ndarray:
        kernel, nodes = self._kernel, self._periods.column_node
        columns = np.zeros((len(times), len(nodes)))
        if len(self._instants):
            first = self._periods.sample(snapped(times, kernel.breaks, times))
            columns += _scaled(first, self._impulses[0, nodes])
        time, instant, ages = ages_at(times, self._instants[1:], kernel.reach, kernel.breaks)
        later = kernel.table(ages)
        later[ages == 0] = self._periods.sample(np.zeros(1))  # No table holds an infinite density.
        np.add.at(columns, time, _scaled(later, self._impulses[1:][instant][:, nodes]))
        return columns

    def _occupation(self, columns: np.ndarray, nodes: np.ndarray) -> Occupation:
        periods = self._periods
        states = columns @ periods.to_local_kernel
        states[:, periods.nodes] += nodes * periods.memoryless
        return Occupation(np.maximum(states, 0), np.maximum(columns @ periods.to_timed_flows, 0))


def _scaled(columns: np.ndarray, masses: np.ndarray) -> np.ndarray:
    return np.where(masses > 0, columns, 0) * masses


def _extent(periods: Periods, times: np.ndarray) -> tuple[float, float]:
    """The first time after 0, and the last."""
    soonest = _SOONEST * min(1.0, *(period.span[0] for period in periods.periods))
    later = np.maximum(times[times > 0], soonest)
    return (float(later[0]), float(later[-1])) if later.size else (soonest, soonest)
