"""One law by maximum likelihood, with likelihood-ratio intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy  # Its subpackages load on first use.

from relgui.base.errors import SolveError
from relgui.study.fitting.likelihood import LAWS, Likelihood
from relgui.study.fitting.lives import Lives

_STEP = 0.01  # Of the finite differences, in standard errors.
_SETTLED = 1e-6  # A Newton step this small, in standard errors, leaves an error of about its square.
_NEAR = 0.1  # A correction this small, in standard errors, leaves less than a thousandth of one.
_NEWTON_STEPS = 12
_NO_PEAK = "the likelihood has no clear peak for these data"
_FARTHEST = 60  # A logarithm that the data let move further than this has no bound.
_WORST = 1e300  # Stands in for an impossible point, since the searches cannot subtract infinities.

Objective = Callable[[np.ndarray], float]


@dataclass(frozen=True, eq=False)
class LawFit:
    """One law, fitted.

    Attributes:
        law, parameters: Such as "weibull", and its arguments by name.
        intervals: The likelihood-ratio interval of each argument.
        log_likelihood, aicc: The lower the AICc, the better the law.
        mean: The law's mean time.
        theta, covariance: The estimate as ln of the time scale and ln of the shape, and its covariance.
    """

    law: str
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    log_likelihood: float
    aicc: float
    mean: float
    theta: np.ndarray
    covariance: np.ndarray

    @property
    def correlation(self) -> float | None:
        """Between the two parameters' logarithms (and `mu` itself). None for a law with one parameter."""
        if len(self.theta) == 1:
            return None
        return float(self.covariance[0, 1] / math.sqrt(self.covariance.diagonal().prod()))


def fit_law(name: str, lives: Lives, full: Likelihood, condensed: Likelihood, confidence: float) -> LawFit:
    """A simplex search finds the peak, and Newton's method settles its digits.

    AICc = 2k - 2ℓ + 2k(k + 1)/(n - k - 1), for k parameters and n times, censored ones included.
    """
    law, size = LAWS[name], len(LAWS[name].arguments)
    if lives.lower.max() == 0:
        raise SolveError("no time is known to have lasted at all")
    if size > 1 and lives.lower.max() <= lives.upper.min() * (1 + 1e-9):
        raise SolveError("one fixed time would explain all the data, so they show no spread")
    quick = partial(condensed, law)
    ended = np.log(lives.upper[~lives.right])
    spread = float(ended.std()) if lives.right.sum() == 0 and ended.std() > 0 else 1.0
    start = np.array([math.log(lives.exposure / lives.events), *law.start(spread)])
    simplex = np.vstack([start, start + 0.5 * np.diag([spread, 1][:size])])
    found = scipy.optimize.minimize(
        lambda theta: min(-quick(theta), _WORST), start, method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-6, "maxfev": 2000},
    )  # fmt: skip
    peak, axes = _newton(quick, found.x, np.eye(size) * min(spread, 1) / math.sqrt(lives.events))
    theta, axes = _corrected(partial(full, law), quick, peak, axes)
    covariance = axes @ axes.T
    reach = float(scipy.special.ndtri((1 + confidence) / 2))
    parameters, intervals = {}, {}
    for argument, (index, value_of) in law.arguments.items():
        offsets = (_profile_end(quick, peak, covariance, index, side * reach) for side in (-1, 1))
        low, high = sorted(value_of(theta[index] + offset) for offset in offsets)
        parameters[argument], intervals[argument] = value_of(theta[index]), (low, high)
    height, freedom = full(law, theta), lives.size - size - 1
    aicc = 2 * size - 2 * height + 2 * size * (size + 1) / freedom if freedom > 0 else math.inf
    mean = float(np.exp(min(law.log_mean(*theta), 700)))
    return LawFit(name, parameters, intervals, height, aicc, mean, theta, covariance)


def _corrected(
    full: Objective, quick: Objective, theta: np.ndarray, axes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """From the peak of the condensed rows to that of all, in few passes over them.

    The two likelihoods differ by a function that is all but linear, so its slope is all that is needed.
    """
    for _ in range(_NEWTON_STEPS):
        up, down = (
            np.array([full(at) - quick(at) for at in theta + side * axes.T]) for side in (_STEP, -_STEP)
        )
        slope = (up - down) / (2 * _STEP)
        if not np.isfinite(slope).all():
            break
        if not slope.any():
            return theta, axes
        tilt, before = np.linalg.solve(axes.T, slope), theta
        tilted = partial(_tilted, quick, tilt, theta)
        theta, axes = _newton(tilted, theta, axes)
        if abs(np.linalg.solve(axes, theta - before)).max() < _NEAR:
            return theta, axes
    raise SolveError(_NO_PEAK)


def _tilted(height: Objective, tilt: np.ndarray, origin: np.ndarray, theta: np.ndarray) -> float:
    return height(theta) + float(tilt @ (theta - origin))


def _newton(height: Objective, theta: np.ndarray, axes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The peak, and a square root of its covariance: the columns of `axes` are one standard error long.

    Differences are taken along the last step's axes, so that a narrow ridge loses no digits.
    """
    for _ in range(_NEWTON_STEPS):
        steps, centre = _STEP * axes.T, height(theta)
        around = np.array([[height(theta + k * step) - centre for step in steps] for k in (-2, -1, 1, 2)])
        if not np.isfinite(around).all():
            break
        gradient = np.array([1, -8, 8, -1]) @ around / (12 * _STEP)
        curvature = np.diag(-(around[1] + around[2]))
        if len(theta) == 2:
            both = 2 * centre - height(theta + steps.sum(0)) - height(theta - steps.sum(0))
            curvature[0, 1] = curvature[1, 0] = (both - curvature.trace()) / 2
        sizes, directions = np.linalg.eigh(np.nan_to_num(curvature / _STEP**2))
        if sizes.min() == 0:
            break
        rescaling = directions / np.sqrt(abs(sizes))
        axes, move = axes @ rescaling, rescaling.T @ gradient
        theta = theta + axes @ move / max(1, abs(move).max())
        if abs(axes).max() > 100 * _FARTHEST:
            break
        noise = 1e-13 * abs(centre) / _STEP
        if abs(move).max() < _SETTLED + noise and abs(sizes - 1).max() < 0.05:
            return theta, axes
    raise SolveError(_NO_PEAK)


def _profile_end(height: Objective, peak: np.ndarray, covariance: np.ndarray, index: int, z: float) -> float:
    """How far coordinate `index` can move before the profile likelihood has dropped by z²/2."""
    top, error = height(peak), math.sqrt(covariance[index, index])
    ridge = covariance[index] / covariance[index, index]
    across = np.linalg.inv(covariance).diagonal() ** -0.5 * (np.arange(len(peak)) != index)
    known = {0.0: peak}

    def excess(offset: float) -> float:
        nearest = min(known, key=lambda other: abs(other - offset))
        moved = known[nearest] + (offset - nearest) * (np.arange(len(peak)) == index)
        point = max(known[nearest] + (offset - nearest) * ridge, moved, key=height)
        if across.any():
            with np.errstate(all="ignore"):
                best = scipy.optimize.minimize_scalar(
                    lambda u: min(-height(point + (u - 1) * across), _WORST), (1, 1.5), options={"xtol": 1e-5}
                )
            point = max(point, point + (np.nan_to_num(best.x, nan=1) - 1) * across, key=height)
        known[offset] = point
        return math.sqrt(2 * min(max(top - height(point), 0), _WORST)) - abs(z)

    inner, outer = 0.0, math.copysign(min(abs(z) * error / 2, 1), z)
    while excess(outer) < 0:
        if abs(outer) > _FARTHEST:
            return math.copysign(math.inf, z)
        inner, outer = outer, 1.6 * outer
    return float(scipy.optimize.brentq(excess, inner, outer, xtol=1e-7 * min(error, 1)))
