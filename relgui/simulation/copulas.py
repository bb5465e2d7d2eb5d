"""Copulas: their values C(u, v), and random pairs that follow them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

Pair = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Copula(ABC):
    """u and v have shape (n,), and so has each half of a drawn pair."""

    theta: float

    @abstractmethod
    def __call__(self, u: np.ndarray, v: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def draw(self, random: Generator, count: int) -> Pair: ...


class Gumbel(Copula):
    def __call__(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        power_sum = np.logaddexp(self.theta * np.log(-np.log(u)), self.theta * np.log(-np.log(v)))
        return np.exp(-np.exp(power_sum / self.theta))

    def draw(self, random: Generator, count: int) -> Pair:
        """(−ln u)^θ and (−ln v)^θ split their sum uniformly, and its θ-th root is a mix of two gamma laws."""
        radius = random.standard_gamma(1 + (random.random(count) < 1 / self.theta))
        share = random.random(count)
        return np.exp(-radius * share ** (1 / self.theta)), np.exp(-radius * (1 - share) ** (1 / self.theta))


class Clayton(Copula):
    def __call__(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        low, high = np.minimum(u, v), np.maximum(u, v)
        inner = 1 + (low / high) ** self.theta - low**self.theta
        return np.where(low > 0, low * inner ** (-1 / self.theta), 0)

    def draw(self, random: Generator, count: int) -> Pair:
        """v inverts ∂C/∂u at a uniform number."""
        u, level = _uniform(random, count), _uniform(random, count)
        lift = np.expm1(-self.theta / (1 + self.theta) * np.log(level))
        return u, np.minimum(u * (lift + u**self.theta) ** (-1 / self.theta), 1)


class Frank(Copula):
    """A negative θ mirrors v in the copula of −θ, which keeps the exponentials from overflowing."""

    def __call__(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        if self.theta < 0:
            return np.maximum(u - Frank(-self.theta)(u, 1 - v), 0)
        low, high, theta = np.minimum(u, v), np.maximum(u, v), self.theta
        rest = np.expm1(-theta * high) + np.exp(-theta * (high - low)) * np.expm1(-theta * (1 - high))
        return low - np.log(rest / np.expm1(-theta)) / theta

    def draw(self, random: Generator, count: int) -> Pair:
        """v inverts ∂C/∂u at a uniform number."""
        u, level, theta = _uniform(random, count), _uniform(random, count), abs(self.theta)
        rest, log_level = np.log1p(-level) - theta * u, np.log(level)
        v = np.clip((np.logaddexp(rest, log_level) - np.logaddexp(rest, log_level - theta)) / theta, 0, 1)
        return u, v if self.theta > 0 else 1 - v


SAMPLERS: dict[str, type[Copula]] = {"gumbel": Gumbel, "clayton": Clayton, "frank": Frank}


def copula_named(name: str, theta: float) -> Copula | None:
    """None for independence, which is what θ = 0 must mean in a family that admits it."""
    return None if abs(theta) < 1e-8 else SAMPLERS[name](theta)


def _uniform(random: Generator, count: int) -> np.ndarray:
    """Never 0, so that it has a logarithm."""
    return 1 - random.random(count)
