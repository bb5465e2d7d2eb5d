"""Random times for every law. Each has its survival function S and the inverse, which a copula needs.

Times and survivals have shape (n,). The formulas are written apart from those that the solvers use, which
they check.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

from relgui.base.errors import ModelError, Place
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.landmarks import Landmarks
from relgui.model.expressions.names import AGE
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import Law
from relgui.simulation.copulas import Copula, copula_named
from relgui.simulation.hazards import HazardTable

_BISECTIONS = 52  # One for each bit of a float.
_TABLED_HAZARDS = np.linspace(-36, 4, 2**14)  # Their logarithms. Between them, ages are right to about 1e-6.
_LOG_TIME_RANGE = 700.0  # e^±700 spans nearly all floats.


class Sampler:
    def survival(self, times: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def time_at(self, survivals: np.ndarray) -> np.ndarray:
        """The inverse of S, by bisection unless a law knows better."""
        low, width = np.full(len(survivals), -_LOG_TIME_RANGE), 2 * _LOG_TIME_RANGE
        for _ in range(_BISECTIONS):
            width /= 2
            low += width * (self.survival(np.exp(low + width)) >= survivals)
        return np.exp(low)

    def draw(self, random: Generator, count: int) -> np.ndarray:
        return self.time_at(1 - random.random(count))

    def hazard_by(self, ages: np.ndarray) -> np.ndarray:
        """The cumulative hazard, −ln S."""
        return -np.log(self.survival(ages))

    def age_at(self, hazards: np.ndarray) -> np.ndarray:
        return self.time_at(np.exp(-hazards))

    def hazard(self, age: Any) -> float:
        """`hazard_by` for one age."""
        return float(self.hazard_by(age))

    def age(self, hazard: Any) -> float:
        """`age_at` for one cumulative hazard."""
        return float(self.age_at(hazard))


@dataclass(frozen=True)
class Uniform(Sampler):
    low: float
    high: float

    def survival(self, times: np.ndarray) -> np.ndarray:
        if self.low == self.high:
            return (times < self.high) * 1.0
        return np.clip((self.high - times) / (self.high - self.low), 0, 1)

    def time_at(self, survivals: np.ndarray) -> np.ndarray:
        return self.high - survivals * (self.high - self.low)


@dataclass(frozen=True)
class Gamma(Sampler):
    shape: float
    scale: float

    def survival(self, times: np.ndarray) -> np.ndarray:
        return special.gammaincc(self.shape, times / self.scale)

    def time_at(self, survivals: np.ndarray) -> np.ndarray:
        return self.scale * special.gammainccinv(self.shape, survivals)

    def draw(self, random: Generator, count: int) -> np.ndarray:
        return random.gamma(self.shape, self.scale, count)


@dataclass(frozen=True)
class Weibull(Sampler):
    shape: float
    scale: float

    def survival(self, times: np.ndarray) -> np.ndarray:
        return np.exp(-((times / self.scale) ** self.shape))

    def time_at(self, survivals: np.ndarray) -> np.ndarray:
        return self.scale * (-np.log(survivals)) ** (1 / self.shape)

    def hazard_by(self, ages: np.ndarray) -> np.ndarray:
        return np.power(ages / self.scale, self.shape)

    def age_at(self, hazards: np.ndarray) -> np.ndarray:
        return self.scale * hazards ** (1 / self.shape)

    def hazard(self, age: float) -> float:
        return age / self.scale if self.shape == 1 else super().hazard(age)

    def age(self, hazard: float) -> float:
        return self.scale * hazard if self.shape == 1 else super().age(hazard)


@dataclass(frozen=True)
class Lognormal(Sampler):
    mu: float
    sigma: float

    def survival(self, times: np.ndarray) -> np.ndarray:
        return special.ndtr((self.mu - np.log(times)) / self.sigma)

    def time_at(self, survivals: np.ndarray) -> np.ndarray:
        return np.exp(self.mu - self.sigma * special.ndtri(survivals))


@dataclass(frozen=True)
class Hazard(Sampler):
    table: HazardTable

    def survival(self, times: np.ndarray) -> np.ndarray:
        return np.exp(-self.table.integral(times))

    def time_at(self, survivals: np.ndarray) -> np.ndarray:
        return self.table.time_of(-np.log(survivals))


@dataclass(frozen=True)
class Joined(Sampler):
    """The first or the last of two times whose survival functions a copula may join."""

    a: Sampler
    b: Sampler
    copula: Copula | None
    first: bool

    def survival(self, times: np.ndarray) -> np.ndarray:
        u, v = self.a.survival(times), self.b.survival(times)
        both = u * v if self.copula is None else self.copula(u, v)
        return np.clip(both if self.first else u + v - both, 0, 1)

    def age_at(self, hazards: np.ndarray) -> np.ndarray:
        """Bisection is too slow for every draw."""
        return np.exp(np.interp(np.log(hazards), _TABLED_HAZARDS, self._log_ages))

    @cached_property
    def _log_ages(self) -> np.ndarray:
        return np.log(self.time_at(np.exp(-np.exp(_TABLED_HAZARDS))))

    def draw(self, random: Generator, count: int) -> np.ndarray:
        if self.copula is None:
            pair = self.a.draw(random, count), self.b.draw(random, count)
        else:
            u, v = self.copula.draw(random, count)
            pair = self.a.time_at(u), self.b.time_at(v)
        return np.minimum(*pair) if self.first else np.maximum(*pair)


SAMPLERS: dict[str, Callable[..., Sampler]] = {
    "exponential": lambda rate: Weibull(1, 1 / rate if rate else math.inf),
    "deterministic": lambda time: Uniform(time, time),
    "uniform": Uniform,
    "erlang": lambda stages, mean: Gamma(stages, mean / stages),
    "gamma": Gamma,
    "weibull": Weibull,
    "lognormal": Lognormal,
}


def sampler_of(law: Law, scope: Scope, place: Place) -> Sampler:
    """The law's arguments must have passed the model's checks."""
    if parts := law.nested:
        copula = copula_named(parts[2].name, *numbers_of(parts[2], scope)) if parts[2:] else None
        a, b = (sampler_of(part, scope, place) for part in parts[:2])
        return Joined(a, b, copula, first={"first_of": True, "last_of": False}[law.name])
    if law.name == "hazard":
        text = law.text("rate")
        return Hazard(
            HazardTable(partial(_rates_by_age, text, scope, place), place, Landmarks(text, scope, AGE))
        )
    return SAMPLERS[law.name](*numbers_of(law, scope))


def numbers_of(law: Law, scope: Scope) -> list[float]:
    return [scope.read(law.text(name), sort_of(name)) for name in law.arguments]


def _rates_by_age(text: str, scope: Scope, place: Place, ages: np.ndarray) -> np.ndarray:
    rates = scope.varying(text, AGE, ages)
    if (wrong := ages[~(rates >= 0)]).size and wrong.max() > 1e-30:
        raise ModelError(
            f"its hazard is negative or has no value at the age {wrong.min():g}. Mend it.", place
        )
    return np.nan_to_num(rates, posinf=math.inf)  # Powers of a vanishing age may come to 0/0.
