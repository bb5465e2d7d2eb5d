"""The laws that can be fitted, and the likelihood of censored times under each.

A law is searched in coordinates θ that have no bounds: ln of its time scale, then ln of its shape or sigma.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # Its subpackages load on first use.

from relgui.study.fitting.lives import Lives

_BINS = 128  # Of equal width, and as many of equal count. The error falls with the width's fourth power.
_CELLS = (24, 5)  # The same for intervals: by where they end, and by their length.
_UNDERFLOW = 1e-290

OfLogTime = Callable[..., np.ndarray]


@dataclass(frozen=True)
class FittedFamily:
    """The three functions take y = ln t and θ. `log_density` is that of y.

    `arguments` gives, by the law's own names, the coordinate that each depends on, and how.
    `start` is a first shape coordinate, from the standard deviation of y.
    """

    arguments: dict[str, tuple[int, Callable[[float], float]]]
    log_density: OfLogTime
    log_sf: OfLogTime
    log_cdf: OfLogTime
    log_mean: Callable[..., float]
    start: Callable[[float], list[float]]


def _exp(x: float) -> float:
    return math.inf if x > 700 else math.exp(x)


def _weibull_z(y: np.ndarray, scale: float, shape: float = 0) -> np.ndarray:
    return (y - scale) * _exp(shape)


def _weibull_density(y: np.ndarray, scale: float, shape: float = 0) -> np.ndarray:
    z = _weibull_z(y, scale, shape)
    return shape + z - np.exp(z)


def _weibull_sf(y: np.ndarray, *theta: float) -> np.ndarray:
    return -np.exp(_weibull_z(y, *theta))


def _weibull_cdf(y: np.ndarray, *theta: float) -> np.ndarray:
    z = _weibull_z(y, *theta)
    return np.where(z < -40, z, np.log(-np.expm1(-np.exp(z))))


def _gamma_density(y: np.ndarray, scale: float, shape: float) -> np.ndarray:
    return _exp(shape) * (y - scale) - np.exp(y - scale) - scipy.special.gammaln(_exp(shape))


def _gamma_sf(y: np.ndarray, scale: float, shape: float) -> np.ndarray:
    """Where the tail underflows, the first term of its continued fraction stands in."""
    a, x = _exp(shape), np.exp(y - scale)
    sf = scipy.special.gammaincc(a, x)
    return np.where(sf > _UNDERFLOW, np.log(sf), _gamma_density(y, scale, shape) - np.log(x + 1 - a))


def _gamma_cdf(y: np.ndarray, scale: float, shape: float) -> np.ndarray:
    a, x = _exp(shape), np.exp(y - scale)
    cdf = scipy.special.gammainc(a, x)
    return np.where(cdf > _UNDERFLOW, np.log(cdf), _gamma_density(y, scale, shape) - np.log(a - x))


_SHAPE_AND_SCALE: dict[str, tuple[int, Callable[[float], float]]] = {"shape": (1, _exp), "scale": (0, _exp)}
LAWS = {
    "exponential": FittedFamily(
        {"rate": (0, lambda scale: _exp(-scale))}, _weibull_density, _weibull_sf, _weibull_cdf,
        lambda scale: scale, lambda _: [],
    ),
    "weibull": FittedFamily(
        _SHAPE_AND_SCALE, _weibull_density, _weibull_sf, _weibull_cdf,
        lambda scale, shape: scale + math.lgamma(1 + _exp(-shape)), lambda spread: [-math.log(spread)],
    ),
    "lognormal": FittedFamily(
        {"mu": (0, float), "sigma": (1, _exp)},
        lambda y, mu, s: -(((y - mu) * _exp(-s)) ** 2) / 2 - s - math.log(2 * math.pi) / 2,
        lambda y, mu, s: scipy.special.log_ndtr((mu - y) * _exp(-s)),
        lambda y, mu, s: scipy.special.log_ndtr((y - mu) * _exp(-s)),
        lambda mu, s: mu + _exp(2 * s) / 2, lambda spread: [math.log(spread)],
    ),
    "gamma": FittedFamily(
        _SHAPE_AND_SCALE, _gamma_density, _gamma_sf, _gamma_cdf, lambda scale, shape: scale + shape,
        lambda _: [0],
    ),
}  # fmt: skip


class Likelihood:
    """ℓ(θ) = Σ count · ln P, where P is the density, the survival, or the chance of the time's interval.

    `condensed` puts some hundreds of weighted points in place of many rows, for the searches.
    """

    def __init__(self, lives: Lives, condensed: bool = False) -> None:
        def points(mask: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            y, count = np.log(times[mask]), lives.count[mask]
            return _gauss_points(y, count) if condensed and len(y) > 4 * _BINS else (y, count)

        self.exact = points(lives.exact, lives.lower)
        self.right = points(lives.right, lives.lower)
        self.left = points(lives.left, lives.upper)
        between = lives.interval
        self.between = np.log(lives.lower[between]), np.log(lives.upper[between]), lives.count[between]
        if condensed and between.sum() > 16 * math.prod(_CELLS):
            self.between = _sigma_points(*self.between)
        self.jacobian = -(self.exact[0] @ self.exact[1])  # From the density of ln t to that of t.

    def __call__(self, law: FittedFamily, theta: np.ndarray) -> float:
        total = self.jacobian
        with np.errstate(all="ignore"):
            terms = (law.log_density, self.exact), (law.log_sf, self.right), (law.log_cdf, self.left)
            for function, (y, count) in terms:
                if len(y):
                    total += (function(y, *theta) * count).sum()
            low, high, count = self.between
            if len(count):
                # Subtract in the tail that the interval lies in, where nothing cancels.
                larger = law.log_sf(low, *theta)
                early = larger > -math.log(2)
                smaller = np.empty_like(larger)
                smaller[~early] = law.log_sf(high[~early], *theta)
                larger[early] = law.log_cdf(high[early], *theta)
                smaller[early] = law.log_cdf(low[early], *theta)
                total += ((larger + np.log(-np.expm1(smaller - larger))) * count).sum()
        return float(total) if math.isfinite(total) else -math.inf


def _bins(y: np.ndarray, number: int) -> np.ndarray:
    shares = np.linspace(0, 1, number + 1)[1:-1]
    return np.searchsorted(np.union1d(y.min() + np.ptp(y) * shares, np.quantile(y, shares)), y)


def _sigma_points(
    low: np.ndarray, high: np.ndarray, weight: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """In each cell of like intervals, four that have its count, its mean and its covariance."""
    rows = np.array([high, np.log(high - low)])
    by_end, by_length = map(_bins, rows, _CELLS)
    _, cell = np.unique(by_end * 2 * _CELLS[1] + by_length, return_inverse=True)
    total = np.bincount(cell, weight)
    mean = np.array([np.bincount(cell, weight * row) for row in rows]) / total
    offsets = rows - mean[:, cell]
    covariance = np.array([[np.bincount(cell, weight * a * b) for a in offsets] for b in offsets]) / total
    sizes, directions = np.linalg.eigh(covariance.T)
    axes = (directions * np.sqrt(2 * sizes.clip(0))[:, None]).T
    end, length = np.hstack([mean + side * axis for axis in axes for side in (-1, 1)])
    return end - np.exp(length), end, np.tile(total / 4, 4)


def _gauss_points(y: np.ndarray, weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In each narrow bin, the two weighted points that have its count and its first three moments."""
    _, bin_of = np.unique(_bins(y, _BINS), return_inverse=True)
    total = np.bincount(bin_of, weight)
    mean = np.bincount(bin_of, weight * y) / total
    offset = y - mean[bin_of]
    variance = np.bincount(bin_of, weight * offset**2) / total + 1e-30
    lean = np.bincount(bin_of, weight * offset**3) / total / (2 * variance)
    reach = np.sqrt(variance + lean**2)
    upper_share = (1 - lean / reach) / 2
    points = np.concatenate([mean + lean - reach, mean + lean + reach])
    return points, np.concatenate([total * (1 - upper_share), total * upper_share])
