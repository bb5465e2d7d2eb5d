"""Copulas C(u, v) that join the survival functions of two times.

Each formula is arranged so that it subtracts no nearly equal numbers: both tails keep their digits.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import legendre

_TINY = 1e-300


class Chances(NamedTuple):
    """The probabilities that a time has ended and that it survives, each accurate on its own."""

    ended: np.ndarray
    survives: np.ndarray

    @property
    def cumulative_hazard(self) -> np.ndarray:
        early = -np.log1p(-np.clip(self.ended, _TINY, 0.5))
        return np.where(self.ended < 0.5, early, -np.log(np.maximum(self.survives, _TINY)))


def _from_cumulative_hazard(cumulative: np.ndarray) -> Chances:
    return Chances(-np.expm1(-cumulative), np.exp(-cumulative))


class Copula(Protocol):
    @property
    def kendall_tau(self) -> float: ...

    def both_survive(self, a: Chances, b: Chances) -> np.ndarray:
        """C(u, v), where u and v are the two survivals."""

    def both_ended(self, a: Chances, b: Chances) -> np.ndarray:
        """1 − u − v + C(u, v)."""

    def other_given_end(self, a: Chances, b: Chances) -> Chances:
        """The chances of `b` at the instant at which `a` ends. It survives with ∂C/∂u."""


class Independence:
    kendall_tau = 0.0

    def both_survive(self, a: Chances, b: Chances) -> np.ndarray:
        return a.survives * b.survives

    def both_ended(self, a: Chances, b: Chances) -> np.ndarray:
        return a.ended * b.ended

    def other_given_end(self, a: Chances, b: Chances) -> Chances:
        return b


@dataclass(frozen=True)
class Gumbel:
    """−ln C = (x^θ + y^θ)^(1/θ), with x = −ln u and y = −ln v."""

    theta: float

    @property
    def kendall_tau(self) -> float:
        return 1 - 1 / self.theta

    def both_survive(self, a: Chances, b: Chances) -> np.ndarray:
        larger, _, stretch = self._parts(a, b)
        return np.exp(-larger * np.exp(stretch)) * (a.survives > 0) * (b.survives > 0)

    def both_ended(self, a: Chances, b: Chances) -> np.ndarray:
        larger, smaller, stretch = self._parts(a, b)
        excess = np.maximum(smaller - larger * np.expm1(stretch), 0)  # ln C − ln uv
        return a.ended * b.ended - self.both_survive(a, b) * np.expm1(-excess)

    def other_given_end(self, a: Chances, b: Chances) -> Chances:
        larger, _, stretch = self._parts(a, b)
        own = a.cumulative_hazard
        gap = (larger - own) + larger * np.expm1(stretch)
        return _from_cumulative_hazard(gap + (self.theta - 1) * (np.log(larger / own) + stretch))

    def _parts(self, a: Chances, b: Chances) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """max(x, y), min(x, y) and ln(−ln C / max(x, y))."""
        x, y = a.cumulative_hazard, b.cumulative_hazard
        larger, smaller = np.maximum(x, y), np.minimum(x, y)
        return larger, smaller, np.log1p((smaller / larger) ** self.theta) / self.theta


@dataclass(frozen=True)
class Clayton:
    """C = (u^−θ + v^−θ − 1)^(−1/θ)."""

    theta: float

    @property
    def kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)

    def both_survive(self, a: Chances, b: Chances) -> np.ndarray:
        return a.survives * np.exp(-self._log_u_over_c(a, b)) * (b.survives > 0)

    def both_ended(self, a: Chances, b: Chances) -> np.ndarray:
        x, y = a.cumulative_hazard, b.cumulative_hazard
        product = np.expm1(-self.theta * x) * np.expm1(-self.theta * y)
        early = -np.log1p(-np.minimum(product, 0.5)) / self.theta
        excess = np.where(product < 0.5, early, y - self._log_u_over_c(a, b))  # ln C − ln uv
        return a.ended * b.ended - self.both_survive(a, b) * np.expm1(-excess)

    def other_given_end(self, a: Chances, b: Chances) -> Chances:
        return _from_cumulative_hazard((1 + self.theta) * self._log_u_over_c(a, b))

    def _log_u_over_c(self, a: Chances, b: Chances) -> np.ndarray:
        x, y = self.theta * a.cumulative_hazard, self.theta * b.cumulative_hazard
        return np.logaddexp(0, y - x + np.log(-np.expm1(-y))) / self.theta


@dataclass(frozen=True)
class Frank:
    """C = −ln(1 + (e^−θu − 1)(e^−θv − 1) / (e^−θ − 1)) / θ. It joins the two ends in the same way."""

    theta: float

    @property
    def kendall_tau(self) -> float:
        """1 − 4(1 − D(θ))/θ, with Debye's function D."""
        size = abs(self.theta)
        if size < 1e-3:
            return self.theta / 9
        nodes, weights = legendre.leggauss(64)
        half = min(size, 50) / 2
        points = half * (nodes + 1)
        debye = half * weights @ (points / np.expm1(points)) / size
        return float(np.sign(self.theta) * (1 - 4 * (1 - debye) / size))

    def both_survive(self, a: Chances, b: Chances) -> np.ndarray:
        whole = np.expm1(-self.theta)
        ratio = np.expm1(-self.theta * a.survives) * np.expm1(-self.theta * b.survives) / whole
        near_one = np.log(sum(self._terms(a, b)) / whole)
        return -np.where(ratio > -0.5, np.log1p(np.maximum(ratio, -0.5)), near_one) / self.theta

    def both_ended(self, a: Chances, b: Chances) -> np.ndarray:
        return self.both_survive(Chances(a.survives, a.ended), Chances(b.survives, b.ended))

    def other_given_end(self, a: Chances, b: Chances) -> Chances:
        ended, survives = self._terms(a, b)
        return Chances(ended / (ended + survives), survives / (ended + survives))

    def _terms(self, a: Chances, b: Chances) -> tuple[np.ndarray, np.ndarray]:
        """Two terms of one sign that sum to (e^−θ − 1) e^−θC."""
        return (
            np.exp(-self.theta * b.survives) * np.expm1(-self.theta * b.ended),
            np.exp(-self.theta * a.survives) * np.expm1(-self.theta * b.survives),
        )


def copula_named(name: str, theta: float) -> Copula:
    if abs(theta - (name == "gumbel")) < 1e-15:
        return Independence()
    return Gumbel(theta) if name == "gumbel" else Clayton(theta) if name == "clayton" else Frank(theta)
