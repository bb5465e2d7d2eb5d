"""The table of copulas C(u, v), which join the survival functions u and v of two times.

A new copula takes a class and an entry in COPULAS, and a sampler in `simulation/copulas.py`.
Each formula is arranged so that it subtracts no nearly equal numbers: both tails keep their digits.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from relgui.model.laws.declaration import Parameter

_TINY = 1e-300  # Stands for 0 under a logarithm.
_MAX_FRANK_THETA = 300  # The formulas hold e^2θ, which must not overflow.


class Tails(NamedTuple):
    """P(T ≤ age) and P(T > age) at n ages, each of shape (n,) and accurate on its own."""

    cdf: np.ndarray
    sf: np.ndarray

    @property
    def cumulative_hazard(self) -> np.ndarray:
        early = -np.log1p(-np.clip(self.cdf, _TINY, 0.5))
        return np.where(self.cdf < 0.5, early, -np.log(np.maximum(self.sf, _TINY)))


def from_cumulative_hazard(cumulative: np.ndarray) -> Tails:
    return Tails(-np.expm1(-cumulative), np.exp(-cumulative))


def _theta(holds: Callable[[float], bool], mend: str) -> tuple[Parameter]:
    return (Parameter("theta", holds, mend, "θ", "The strength of the dependence"),)


@dataclass(frozen=True)
class Copula(ABC):
    """A family with the one argument θ. It is `independent` at one θ, and `usual` is that of a new one."""

    title: ClassVar[str]
    parameters: ClassVar[tuple[Parameter]]
    independent: ClassVar[float] = 0
    usual: ClassVar[float] = 2
    theta: float = 0

    @abstractmethod
    def kendall_tau(self) -> float: ...

    @abstractmethod
    def joint_sf(self, a: Tails, b: Tails) -> np.ndarray:
        """That both survive: C(u, v)."""

    @abstractmethod
    def joint_cdf(self, a: Tails, b: Tails) -> np.ndarray:
        """That both have ended: 1 − u − v + C(u, v)."""

    @abstractmethod
    def conditional(self, a: Tails, b: Tails) -> Tails:
        """The tails of `b` at the instant at which `a` ends. It survives with ∂C/∂u."""


class Independence(Copula):
    def kendall_tau(self) -> float:
        return 0.0

    def joint_sf(self, a: Tails, b: Tails) -> np.ndarray:
        return a.sf * b.sf

    def joint_cdf(self, a: Tails, b: Tails) -> np.ndarray:
        return a.cdf * b.cdf

    def conditional(self, a: Tails, b: Tails) -> Tails:
        return b


class Gumbel(Copula):
    """−ln C = (x^θ + y^θ)^(1/θ), with x = −ln u and y = −ln v."""

    title, independent = "Gumbel-Hougaard", 1
    parameters = _theta(lambda x: x >= 1, "Make it 1 or more; 1 is independence.")

    def kendall_tau(self) -> float:
        return 1 - 1 / self.theta

    def joint_sf(self, a: Tails, b: Tails) -> np.ndarray:
        larger, _, stretch = self._parts(a, b)
        return np.exp(-larger * np.exp(stretch)) * (a.sf > 0) * (b.sf > 0)

    def joint_cdf(self, a: Tails, b: Tails) -> np.ndarray:
        larger, smaller, stretch = self._parts(a, b)
        excess = np.maximum(smaller - larger * np.expm1(stretch), 0)  # ln C − ln uv
        return a.cdf * b.cdf - self.joint_sf(a, b) * np.expm1(-excess)

    def conditional(self, a: Tails, b: Tails) -> Tails:
        larger, _, stretch = self._parts(a, b)
        own = a.cumulative_hazard
        gap = (larger - own) + larger * np.expm1(stretch)
        return from_cumulative_hazard(gap + (self.theta - 1) * (np.log(larger / own) + stretch))

    def _parts(self, a: Tails, b: Tails) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """max(x, y), min(x, y) and ln(−ln C / max(x, y))."""
        x, y = a.cumulative_hazard, b.cumulative_hazard
        larger, smaller = np.maximum(x, y), np.minimum(x, y)
        return larger, smaller, np.log1p((smaller / larger) ** self.theta) / self.theta


class Clayton(Copula):
    """C = (u^−θ + v^−θ − 1)^(−1/θ)."""

    title = "Clayton"
    parameters = _theta(lambda x: x >= 0, "Make it 0 or more, or use frank for opposed times.")

    def kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)

    def joint_sf(self, a: Tails, b: Tails) -> np.ndarray:
        return a.sf * np.exp(-self._log_u_over_c(a, b)) * (b.sf > 0)

    def joint_cdf(self, a: Tails, b: Tails) -> np.ndarray:
        x, y = a.cumulative_hazard, b.cumulative_hazard
        product = np.expm1(-self.theta * x) * np.expm1(-self.theta * y)
        early = -np.log1p(-np.minimum(product, 0.5)) / self.theta
        excess = np.where(product < 0.5, early, y - self._log_u_over_c(a, b))  # ln C − ln uv
        return a.cdf * b.cdf - self.joint_sf(a, b) * np.expm1(-excess)

    def conditional(self, a: Tails, b: Tails) -> Tails:
        return from_cumulative_hazard((1 + self.theta) * self._log_u_over_c(a, b))

    def _log_u_over_c(self, a: Tails, b: Tails) -> np.ndarray:
        x, y = self.theta * a.cumulative_hazard, self.theta * b.cumulative_hazard
        return np.logaddexp(0, y - x + np.log(-np.expm1(-y))) / self.theta


class Frank(Copula):
    """C = −ln(1 + (e^−θu − 1)(e^−θv − 1) / (e^−θ − 1)) / θ. It joins the two ends in the same way."""

    title = "Frank"
    parameters = _theta(lambda x: abs(x) <= _MAX_FRANK_THETA, f"Keep it within ±{_MAX_FRANK_THETA}.")

    def kendall_tau(self) -> float:
        """1 − 4(1 − D(θ))/θ, with Debye's function D."""
        size = abs(self.theta)
        if size < 1e-3:  # The formula cancels here, and the first term of its series is enough.
            return self.theta / 9
        nodes, weights = np.polynomial.legendre.leggauss(64)
        half = min(size, 50) / 2  # Beyond 50 the integrand is below rounding.
        points = half * (nodes + 1)
        debye = half * weights @ (points / np.expm1(points)) / size
        return float(np.sign(self.theta) * (1 - 4 * (1 - debye) / size))

    def joint_sf(self, a: Tails, b: Tails) -> np.ndarray:
        whole = np.expm1(-self.theta)
        ratio = np.expm1(-self.theta * a.sf) * np.expm1(-self.theta * b.sf) / whole
        near_one = np.log(sum(self._terms(a, b)) / whole)
        return -np.where(ratio > -0.5, np.log1p(np.maximum(ratio, -0.5)), near_one) / self.theta

    def joint_cdf(self, a: Tails, b: Tails) -> np.ndarray:
        return self.joint_sf(Tails(a.sf, a.cdf), Tails(b.sf, b.cdf))

    def conditional(self, a: Tails, b: Tails) -> Tails:
        cdf, sf = self._terms(a, b)
        return Tails(cdf / (cdf + sf), sf / (cdf + sf))

    def _terms(self, a: Tails, b: Tails) -> tuple[np.ndarray, np.ndarray]:
        """Two terms of one sign that sum to (e^−θ − 1) e^−θC."""
        return (
            np.exp(-self.theta * b.sf) * np.expm1(-self.theta * b.cdf),
            np.exp(-self.theta * a.sf) * np.expm1(-self.theta * b.sf),
        )


COPULAS: dict[str, type[Copula]] = {"gumbel": Gumbel, "clayton": Clayton, "frank": Frank}
