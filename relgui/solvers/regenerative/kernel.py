"""The local kernel E and the densities that make up the global kernel K, tabulated against age.

The method is adaptive piecewise Legendre interpolation of the columns of `Periods`, on one set of panels.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relgui.assembly.laws.piecewise import Piecewise, fit, octaves
from relgui.solvers.regenerative.periods import Periods

_TOLERANCE = 1e-11  # Far below the tolerances of the curves and the long run, which are built on it.
_TAIL_TOLERANCE = 1e-16  # Rounding, beside a column's largest value: no tail need be finer.
_NEGLIGIBLE = 1e-18  # A share of a column's integral that no sum can feel.
_RISING_SHARE = 0.01  # Until this share of its mass, a column may be singular, so its error is absolute.
_EARLIEST = 1e-9  # As a share of the shortest period. It bounds the octaves that a tiny first time adds.


@dataclass(frozen=True, eq=False)
class Kernel:
    """`table` holds what varies with age, and `masses` what happens at exactly each of `fixed_ages`.

    `error` bounds the relative error of the columns' integrals.

    `table` has a function for each column, and `masses` is (fixed ages, columns). `breaks` are the sorted
    ages at which some law has a step or a kink.
    """

    table: Piecewise
    fixed_ages: np.ndarray
    masses: np.ndarray
    breaks: np.ndarray
    error: float

    @property
    def reach(self) -> float:
        return float(self.table.edges[-1])

    @cached_property
    def totals(self) -> np.ndarray:
        """Each column's integral: a mean time spent in a state, or the chance that a timer ends there."""
        return np.maximum(self.table.areas.sum(axis=0), 0) + self.masses.sum(axis=0)

    def remainder(self) -> Piecewise:
        """What is left of each total at each age."""
        remainder = self.table.remainder()
        remainder.coefficients[:, 0] += (self.table.edges[1:, None] <= self.fixed_ages) @ self.masses
        return remainder


def tabulate(periods: Periods, first: float = math.inf, end: float = math.inf) -> Kernel:
    """The kernel for times from `first` to `end`. With no end, only its integrals need to be accurate."""
    spans = np.array([period.span for period in periods.periods])
    distributions = [d for period in periods.periods for d in period.distributions]
    last = min(end, spans[:, 1].max())
    breaks = np.unique([0, *(age for d in distributions for age in d.breaks if age <= last)])
    fixed_ages = np.unique([age for d in distributions for age in d.fixed if age <= last])

    def allowed_error(table: Piecewise) -> np.ndarray:
        widths, sizes = table.widths[:, None], abs(table.coefficients).sum(axis=1)
        by_area = abs(table.areas).sum(axis=0) / widths
        if math.isinf(end):
            return _TOLERANCE * by_area
        # A probability must be right at every age, and a density wherever its panel holds any mass.
        overall = np.where(periods.is_local, sizes.max(axis=0), by_area)
        allowed = 10 * _TOLERANCE * np.minimum(sizes, overall) + _TAIL_TOLERANCE * overall
        rising = np.cumsum(table.areas, axis=0) < _RISING_SHARE * table.areas.sum(axis=0)
        return np.where(rising, np.maximum(allowed, 0.1 * _TOLERANCE * overall), allowed)

    # Panels as small as the first time give a tiny early probability its relative accuracy.
    early = min(spans[:, 0].min(), max(first, _EARLIEST * spans[:, 0].min()), last)
    landmarks = [age for d in distributions for age in d.landmarks(last)]
    edges = np.union1d(octaves(early, last), [*breaks, *landmarks])
    table, errors = fit(periods.sample, edges, allowed_error)
    masses = periods.fixed_masses(fixed_ages) if fixed_ages.size else np.zeros((0, len(periods.is_local)))
    happen = masses.any(axis=1)
    areas = abs(table.areas)
    error = (errors * table.widths[:, None]).sum(axis=0) / np.maximum(areas.sum(axis=0), 1e-290)
    table = _without_empty_tail(table, fixed_ages[happen].max(initial=0))
    return Kernel(table, fixed_ages[happen], masses[happen], breaks[breaks <= table.edges[-1]], error.max())


def _without_empty_tail(table: Piecewise, last_fixed_age: float) -> Piecewise:
    areas = abs(table.areas)
    needed = (areas > _NEGLIGIBLE * areas.sum(axis=0)).any(axis=1) | (table.edges[:-1] < last_fixed_age)
    count = np.flatnonzero(needed).max(initial=0) + 1
    return Piecewise(table.edges[: count + 1], table.coefficients[:count])
