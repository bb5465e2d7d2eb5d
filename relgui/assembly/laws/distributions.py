"""Time laws as functions of age: the chance of having ended, of surviving, and the density."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from relgui.assembly.laws.copulas import Chances, Copula, Independence, copula_named
from relgui.assembly.laws.piecewise import Piecewise, fit, octaves
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import hazard_outline, hazard_rates, law_numbers, require_hazard
from relgui.model.laws.catalog import Law

_POWERS_OF_TWO = 2.0 ** np.arange(-900, 901)
_NEGLIGIBLE_SURVIVAL = 1e-280
_NARROW_GAMMA = 500


class Distribution(ABC):
    """`fixed` are the ages with a probability of their own. At `breaks`, that or the density jumps."""

    fixed: tuple[float, ...] = ()
    breaks: tuple[float, ...] = ()

    @abstractmethod
    def chances(self, ages: np.ndarray) -> Chances:
        """P(T ≤ age) and P(T > age)."""

    @abstractmethod
    def density(self, ages: np.ndarray) -> np.ndarray:
        """The density of the part that is not fixed."""

    def survival(self, ages: np.ndarray) -> np.ndarray:
        return self.chances(ages).survives

    def mass_at(self, age: float) -> float:
        """P(T = age)."""
        if age not in self.fixed:
            return 0.0
        ended, survives = self.chances(np.array([np.nextafter(age, 0), age]))
        mass = ended[1] - ended[0] if ended[1] < 0.5 else survives[0] - survives[1]
        return float(mass) if mass > 1e-13 * min(ended[1], survives[0]) else 0.0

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
        edges = np.union1d(octaves(*self.span), self.breaks)
        fitted, _ = fit(self.survival, edges, lambda fit: 1e-12 * fit.areas.sum() / fit.widths[:, None])
        return float(fitted.areas.sum())

    def quantile(self, probability: float) -> float:
        """The least age by which this much has ended, to about six digits."""
        ages = _POWERS_OF_TWO
        for _ in range(4):
            index = np.clip(np.count_nonzero(self.chances(ages).ended < probability), 1, len(ages) - 1)
            ages = np.linspace(ages[index - 1], ages[index], 101)
        return float(ages[-1])


class Fixed(Distribution):
    def __init__(self, time: float) -> None:
        self.time = time
        self.fixed = self.breaks = (time,)

    def chances(self, ages: np.ndarray) -> Chances:
        return Chances(1.0 * (ages >= self.time), 1.0 * (ages < self.time))

    def density(self, ages: np.ndarray) -> np.ndarray:
        return np.zeros_like(ages)


class Standard(Distribution):
    """A family of `scipy.stats`. It is not frozen, since freezing takes longer than a whole solution."""

    def __init__(self, family: str, *shapes: float, scale: float, start: float = 0.0) -> None:
        from scipy import stats

        self._family: Any = getattr(stats, family)
        self._arguments = (*shapes, start, scale)

    def chances(self, ages: np.ndarray) -> Chances:
        with np.errstate(all="ignore"):
            return Chances(self._family.cdf(ages, *self._arguments), self.survival(ages))

    def survival(self, ages: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self._family.sf(ages, *self._arguments)

    def density(self, ages: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            density = self._family.pdf(ages, *self._arguments)
        return np.where(np.isnan(density), 0, density)  # ∞ · 0, far out in the tail.


class Gamma(Standard):
    def __init__(self, shape: float, scale: float) -> None:
        super().__init__("gamma", shape, scale=scale)
        self._power, self._scale = shape - 1, scale

    def density(self, ages: np.ndarray) -> np.ndarray:
        """SciPy's loses a digit for each digit of the shape, so a narrow one is expanded about its mode."""
        power = self._power
        if power < _NARROW_GAMMA:
            return super().density(ages)
        offset = np.minimum(ages, 10 * power * self._scale) / (power * self._scale) - 1
        stirling = 1 / (12 * power) - 1 / (360 * power**3)
        with np.errstate(divide="ignore"):
            exponent = power * (np.log1p(offset) - offset) - stirling
        return np.exp(exponent) / (math.sqrt(2 * math.pi * power) * self._scale)


class Uniform(Standard):
    def __init__(self, low: float, high: float) -> None:
        super().__init__("uniform", scale=high - low, start=low)
        self.breaks = (low, high)

    def survival(self, ages: np.ndarray) -> np.ndarray:
        low, high = self.breaks
        return np.clip((high - ages) / (high - low), 0, 1)

    def density(self, ages: np.ndarray) -> np.ndarray:
        low, high = self.breaks
        return ((low <= ages) & (ages < high)) / (high - low)


class Hazard(Distribution):
    """Survives with exp(−∫ rate), where the rate is any function of age."""

    def __init__(self, law: Law, scope: Scope) -> None:
        self._rate = lambda ages: hazard_rates(law, scope, ages)
        ages, cumulative = hazard_outline(law, scope)
        self._first = ages[max(int(np.count_nonzero(cumulative < 1e-30)) - 1, 0)]
        self._last = ages[-1]
        fitted, _ = fit(self._checked_rate, octaves(self._first, self._last), self._allowed_error)
        self._cumulative = fitted.integral()

    def chances(self, ages: np.ndarray) -> Chances:
        cumulative = np.maximum(self._cumulative(np.minimum(ages, self._last * (1 - 1e-15)))[:, 0], 0)
        cumulative[(ages >= self._last) & (cumulative > 30)] = np.inf
        return Chances(-np.expm1(-cumulative), np.exp(-cumulative))

    def density(self, ages: np.ndarray) -> np.ndarray:
        survival = self.survival(ages)
        return np.where(survival > 0, np.fmax(self._rate(ages), 0), 0) * survival

    def _checked_rate(self, ages: np.ndarray) -> np.ndarray:
        ages = np.maximum(ages, self._first)
        rates = self._rate(ages)
        require_hazard(ages, rates)
        return np.minimum(rates, 1e20 / ages)

    @staticmethod
    def _allowed_error(fitted: Piecewise) -> np.ndarray:
        """Relative to the cumulative hazard, and less strict where next to nothing survives."""
        reached = np.cumsum(abs(fitted.areas), axis=0)
        before = np.insert(reached[:-1], 0, 0, axis=0)
        leniency = np.exp(np.clip(before / 4 - 10, 0, 25))
        return (1e-13 * leniency * reached + 1e-30) / fitted.widths[:, None]


class Pair(Distribution):
    """The first or the last of two times, whose survival functions a copula joins."""

    def __init__(self, a: Distribution, b: Distribution, copula: Copula, *, last: bool) -> None:
        self.a, self.b, self.copula, self.last = a, b, copula, last
        self.fixed = tuple({*a.fixed, *b.fixed})
        self.breaks = tuple({*a.breaks, *b.breaks})

    def chances(self, ages: np.ndarray) -> Chances:
        a, b = self.a.chances(ages), self.b.chances(ages)
        ended, survive = self.copula.both_ended(a, b), self.copula.both_survive(a, b)
        if self.last:
            return Chances(ended, a.survives + b.survives - survive)
        return Chances(a.ended + b.ended - ended, survive)

    def density(self, ages: np.ndarray) -> np.ndarray:
        a, b = self.a.chances(ages), self.b.chances(ages)
        total = np.zeros_like(ages)
        for ending, own, other in ((self.a, a, b), (self.b, b, a)):
            given = self.copula.other_given_end(own, other)
            # Where the other time is certain either way, no dependence can change that.
            certain = (other.ended == 0) | (other.survives == 0)
            ended, survives = np.where(certain, other, given)
            decides = ended if self.last else survives
            total += np.where(decides > 0, ending.density(ages), 0) * decides
        return total


class Never(Distribution):
    """An exponential time at rate 0."""

    def chances(self, ages: np.ndarray) -> Chances:
        return Chances(np.zeros_like(ages), np.ones_like(ages))

    def density(self, ages: np.ndarray) -> np.ndarray:
        return np.zeros_like(ages)


_FROM_NUMBERS: dict[str, Callable[..., Distribution]] = {
    "exponential": lambda rate: Standard("expon", scale=1 / rate) if rate else Never(),
    "deterministic": Fixed,
    "uniform": Uniform,
    "erlang": lambda stages, mean: Gamma(stages, mean / stages),
    "gamma": Gamma,
    "weibull": lambda shape, scale: Standard("weibull_min", shape, scale=scale),
    "lognormal": lambda mu, sigma: Standard("lognorm", sigma, scale=math.exp(mu)),
}


def distribution_of(law: Law, scope: Scope) -> Distribution:
    """Raises ModelError if the law's arguments are impossible."""
    if law.name == "hazard":
        return Hazard(law, scope)
    if parts := law.nested:
        a, b = (distribution_of(part, scope) for part in parts[:2])
        copula = copula_named(parts[2].name, *law_numbers(parts[2], scope)) if parts[2:] else Independence()
        return Pair(a, b, copula, last=law.name == "last_of")
    return _FROM_NUMBERS[law.name](*law_numbers(law, scope))
