"""Time laws as functions of age: distribution function, survival function and density.

Each takes ages of shape (n,), none negative, and gives values of shape (n,).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from relgui.assembly.laws.piecewise import Piecewise, fit, octaves
from relgui.base.errors import SolveError
from relgui.model.expressions.landmarks import MAX_LANDMARKS
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import (
    TOO_MANY_TURNS,
    copula_of,
    hazard_landmarks,
    hazard_outline,
    hazard_rates,
    hazard_season,
    law_numbers,
    require_hazard,
)
from relgui.model.laws.catalog import Law
from relgui.model.laws.copulas import Copula, Independence, Tails, from_cumulative_hazard
from relgui.model.laws.declaration import Family
from relgui.model.laws.families import FAMILIES

_POWERS_OF_TWO = 2.0 ** np.arange(-900, 901)  # Ages of every magnitude, with room to multiply.
_NEGLIGIBLE_SURVIVAL = 1e-280  # Just above underflow, so that rare failures keep their digits.
_NEGLIGIBLE_HAZARD = 1e-30  # A cumulative hazard that changes no result.
_FEW_SURVIVORS = 1e-20  # A feature that so few live to see changes no result.
_TOLERANCE = 1e-13  # Relative; a few hundred roundings.


class Distribution(ABC):
    """`fixed` are the ages with a probability of their own. At `breaks`, that or the density jumps."""

    fixed: tuple[float, ...] = ()
    breaks: tuple[float, ...] = ()

    @abstractmethod
    def tails(self, ages: np.ndarray) -> Tails:
        """P(T ≤ age) and P(T > age)."""

    @abstractmethod
    def density(self, ages: np.ndarray) -> np.ndarray:
        """The density of the part that is not fixed."""

    def survival(self, ages: np.ndarray) -> np.ndarray:
        return self.tails(ages).sf

    def landmarks(self, end: float) -> np.ndarray:
        """The ages before `end` at which a quadrature must stop, or miss a brief window or peak."""
        return np.zeros(0)

    def mass_at(self, age: float) -> float:
        """P(T = age)."""
        if age not in self.fixed:
            return 0.0
        cdf, sf = self.tails(np.array([np.nextafter(age, 0), age]))
        mass = cdf[1] - cdf[0] if cdf[1] < 0.5 else sf[0] - sf[1]
        return float(mass) if mass > _TOLERANCE * min(cdf[1], sf[0]) else 0.0

    @cached_property
    def span(self) -> tuple[float, float]:
        """Powers of two: one at which most still survives, and one at which nothing does."""
        survival = self.survival(_POWERS_OF_TWO)
        young, alive = np.count_nonzero(survival > 0.9), np.count_nonzero(survival > _NEGLIGIBLE_SURVIVAL)
        early, late = _POWERS_OF_TWO.take([young - 1, alive], mode="clip")
        return float(early), float(late)

    @cached_property
    def mean(self) -> float:
        """The integral of the survival function."""
        if self.survival(_POWERS_OF_TWO[-1:])[0] * _POWERS_OF_TWO[-1] > 1e-4 * self.quantile(0.5):
            return math.inf
        edges = np.union1d(octaves(*self.span), [*self.breaks, *self.landmarks(self.span[1])])
        fitted, _ = fit(self.survival, edges, lambda fit: 1e-12 * fit.areas.sum() / fit.widths[:, None])
        return float(fitted.areas.sum())

    def quantile(self, probability: float) -> float:
        """The least age by which this much has ended, to about six digits."""
        ages = _POWERS_OF_TWO
        for _ in range(4):
            index = np.clip(np.count_nonzero(self.tails(ages).cdf < probability), 1, len(ages) - 1)
            ages = np.linspace(ages[index - 1], ages[index], 101)
        return float(ages[-1])


class ClosedForm(Distribution):
    """A law of FAMILIES at given arguments."""

    def __init__(self, family: Family, numbers: tuple[float, ...]) -> None:
        self._family, self._numbers = family, numbers
        low, high, self.fixed = family.support(*numbers)
        self.breaks = tuple(sorted({low, high} - {0, math.inf}))

    def tails(self, ages: np.ndarray) -> Tails:
        return Tails(self._at(self._family.cdf, ages), self.survival(ages))

    def survival(self, ages: np.ndarray) -> np.ndarray:
        return self._at(self._family.sf, ages)

    def density(self, ages: np.ndarray) -> np.ndarray:
        density = self._at(self._family.pdf, ages)
        return np.where(np.isnan(density), 0, density)  # ∞ · 0, far out in a tail.

    def _at(self, function: Callable[..., np.ndarray], ages: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return function(ages, *self._numbers)


class Hazard(Distribution):
    """Survives with exp(−∫ rate), where the rate is any function of age, followed until the age `last`."""

    def __init__(self, law: Law, scope: Scope, last: float = math.inf) -> None:
        self._rate = lambda ages: hazard_rates(law, scope, ages)
        ages, cumulative = hazard_outline(law, scope)
        self._first = ages[max(int(np.count_nonzero(cumulative < _NEGLIGIBLE_HAZARD)) - 1, 0)]
        self._last = min(ages[-1], last)
        landmarks = hazard_landmarks(law, scope, self._last)
        edges = np.union1d(octaves(self._first, self._last), landmarks)
        fitted, _ = fit(self._checked_rate, edges, self._allowed_error)
        self._cumulative = fitted.integral()
        self._landmarks = landmarks

    def landmarks(self, end: float) -> np.ndarray:
        ages = self._landmarks[self._landmarks < end]
        return ages[self.survival(ages) > _FEW_SURVIVORS]

    def tails(self, ages: np.ndarray) -> Tails:
        cumulative = np.maximum(self._cumulative(np.minimum(ages, self._last * (1 - 1e-15)))[:, 0], 0)
        cumulative[(ages >= self._last) & (cumulative > 30)] = np.inf  # Under 1e-13 was left.
        return from_cumulative_hazard(cumulative)

    def density(self, ages: np.ndarray) -> np.ndarray:
        survival = self.survival(ages)
        return np.where(survival > 0, np.fmax(self._rate(ages), 0), 0) * survival

    def _checked_rate(self, ages: np.ndarray) -> np.ndarray:
        ages = np.maximum(ages, self._first)
        rates = self._rate(ages)
        require_hazard(ages, rates)
        return np.minimum(rates, 1e20 / ages)  # Ends the time just as surely, and stays finite.

    @staticmethod
    def _allowed_error(fitted: Piecewise) -> np.ndarray:
        """Relative to the cumulative hazard, and less strict where next to nothing survives."""
        reached = np.cumsum(abs(fitted.areas), axis=0)
        before = np.insert(reached[:-1], 0, 0, axis=0)
        leniency = np.exp(np.clip(before / 4 - 10, 0, 25))
        return (_TOLERANCE * leniency * reached + _NEGLIGIBLE_HAZARD) / fitted.widths[:, None]


class SeasonalHazard(Hazard):
    """A rate that repeats. One `season` is fitted, and every season adds the same cumulative hazard."""

    def __init__(self, law: Law, scope: Scope, season: float) -> None:
        super().__init__(law, scope, season)
        self._season = season
        self._gain = float(self._cumulative(np.array([season]), "left")[0, 0])

    def tails(self, ages: np.ndarray) -> Tails:
        seasons, rest = np.divmod(np.minimum(ages, _POWERS_OF_TWO[-1]), self._season)
        return from_cumulative_hazard(seasons * self._gain + np.maximum(self._cumulative(rest)[:, 0], 0))

    def landmarks(self, end: float) -> np.ndarray:
        reach = -math.log(_FEW_SURVIVORS) / self._gain if self._gain > 0 else 1
        seasons, own = math.ceil(min(end / self._season, reach)), np.append(self._landmarks, self._season)
        if seasons * len(own) > MAX_LANDMARKS:
            raise SolveError(TOO_MANY_TURNS)
        ages = (self._season * np.arange(seasons)[:, None] + own).ravel()
        return ages[ages < end]

    @cached_property
    def mean(self) -> float:
        """The areas under the seasons make a geometric series."""
        edges = np.union1d([0, self._season], self._landmarks)
        fitted, _ = fit(self.survival, edges, lambda fit: _TOLERANCE * self._season / fit.widths[:, None])
        return float(fitted.areas.sum()) / -math.expm1(-self._gain) if self._gain > 0 else math.inf


class Pair(Distribution):
    """The first or the last of two times, whose survival functions a copula joins."""

    def __init__(self, a: Distribution, b: Distribution, copula: Copula, *, last: bool) -> None:
        self.a, self.b, self.copula, self.last = a, b, copula, last
        self.fixed = tuple({*a.fixed, *b.fixed})
        self.breaks = tuple({*a.breaks, *b.breaks})

    def landmarks(self, end: float) -> np.ndarray:
        return np.union1d(self.a.landmarks(end), self.b.landmarks(end))

    def tails(self, ages: np.ndarray) -> Tails:
        a, b = self.a.tails(ages), self.b.tails(ages)
        cdf, sf = self.copula.joint_cdf(a, b), self.copula.joint_sf(a, b)
        return Tails(cdf, a.sf + b.sf - sf) if self.last else Tails(a.cdf + b.cdf - cdf, sf)

    def density(self, ages: np.ndarray) -> np.ndarray:
        a, b = self.a.tails(ages), self.b.tails(ages)
        total = np.zeros_like(ages)
        for ending, own, other in ((self.a, a, b), (self.b, b, a)):
            given = self.copula.conditional(own, other)
            # Where the other time is certain either way, no dependence can change that.
            certain = (other.cdf == 0) | (other.sf == 0)
            cdf, sf = np.where(certain, other, given)
            decides = cdf if self.last else sf
            total += np.where(decides > 0, ending.density(ages), 0) * decides
        return total


def distribution_of(law: Law, scope: Scope) -> Distribution:
    """Raises ModelError if the law's arguments are impossible."""
    if law.name == "hazard":
        season = hazard_season(law, scope)
        return SeasonalHazard(law, scope, season) if season else Hazard(law, scope)
    if parts := law.nested:
        a, b = (distribution_of(part, scope) for part in parts[:2])
        copula = copula_of(parts[2], scope) if parts[2:] else Independence()
        return Pair(a, b, copula, last={"first_of": False, "last_of": True}[law.name])
    return ClosedForm(FAMILIES[law.name], law_numbers(law, scope))
