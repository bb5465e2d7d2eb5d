"""Scrambled Sobol points, and what their outcomes say: percentiles, total indices and the errors of both.

The points fall into consecutive runs, each of which covers the cube evenly by itself. A figure's standard
error comes from its spread over the runs. That errs on the safe side, since the runs fill each other's gaps.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from relgui.base.errors import ModelError

PERCENTILES = {"p5": 0.05, "p50": 0.5, "p95": 0.95}
FEWEST_SAMPLES, MOST_SAMPLES = 16, 2**20

_RUNS = 8
_MOST_DIMENSIONS = 21201  # Of SciPy's direction numbers.
_SHARES_EFFORT = 16  # The indices take at most so many solutions for each sample,
_FEWEST_FOR_SHARES = 256  # unless that leaves fewer samples than this for each parameter.


def sobol_points(samples: int, parameters: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Two independent sets of points of the unit cube, each (samples, parameters)."""
    from scipy.stats import qmc  # It loads slowly.

    if not (isinstance(samples, int | np.integer) and FEWEST_SAMPLES <= samples <= MOST_SAMPLES):
        raise ModelError(f"the samples must number {FEWEST_SAMPLES} to {MOST_SAMPLES:,}. Take 1024, say.")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise ModelError("the seed must be a whole number, 0 or more.")
    if 2 * parameters > _MOST_DIMENSIONS:
        raise ModelError(f"at most {_MOST_DIMENSIONS // 2:,} parameters can be uncertain.")
    engine = qmc.Sobol(2 * parameters, rng=np.random.default_rng(seed))
    points = engine.random_base2(math.ceil(math.log2(samples)))[:samples]
    return points[:, :parameters], points[:, parameters:]


def samples_for_shares(samples: int, groups: int) -> int:
    if groups <= _SHARES_EFFORT:
        return samples
    return min(samples, max(_FEWEST_FOR_SHARES, 2 ** int(math.log2(1 + _SHARES_EFFORT * samples / groups))))


def redrawn(points: np.ndarray, others: np.ndarray, groups: Sequence[Sequence[int]]) -> np.ndarray:
    """(groups × samples, parameters): for each group, the `points` with its columns from the `others`."""
    changed = np.tile(points, (len(groups), 1, 1))
    for own, group in zip(changed, groups, strict=True):
        own[:, group] = others[:, group]
    return changed.reshape(-1, points.shape[1])


def with_error(
    figure: Callable[[np.ndarray], np.ndarray], numbers: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A figure of `numbers`, whose first axis is the samples, and its standard error."""
    with np.errstate(all="ignore"):
        of_runs = np.array([figure(run) for run in np.array_split(numbers, _RUNS)])
        runs = np.sum(~np.isnan(of_runs), axis=0)
        return figure(numbers), np.sqrt(mean((of_runs - mean(of_runs)) ** 2) / (runs - 1))


def mean(numbers: np.ndarray) -> np.ndarray:
    """Along the first axis, of the numbers that there are."""
    with np.errstate(invalid="ignore"):
        return np.nansum(numbers, axis=0) / np.sum(~np.isnan(numbers), axis=0)


def quantile(numbers: np.ndarray, chance: float) -> np.ndarray:
    """As `mean`. Each number stands for the middle of its share, and may be infinite."""
    ordered, count = np.sort(numbers, axis=0), np.sum(~np.isnan(numbers), axis=0)
    position = np.clip(chance * count - 0.5, 0, np.maximum(count - 1, 0))
    low, high = (
        np.take_along_axis(ordered, at(position).astype(int)[None], 0)[0] for at in (np.floor, np.ceil)
    )
    with np.errstate(invalid="ignore"):
        return np.where(low == high, low, low + (high - low) * (position % 1))


def total_indices(numbers: np.ndarray) -> np.ndarray:
    """Jansen's estimator, half the mean square change on redrawing a group, over the variance.

    `numbers` is (samples, 1 + groups, …): each sample's own outcome, and that with each group redrawn. They
    all have the same distribution, so all serve the variance. The result is (groups, …).

    Total indices cannot add up to less than 1. Where these do, the variance is too high, and they are scaled
    up. A lone group has no redrawn outcomes, and all of the variance.
    """
    pooled = numbers.reshape(-1, *numbers.shape[2:])
    centre = mean(pooled)
    variance = mean((pooled - centre) ** 2)
    varies = (
        np.isfinite(variance) & np.isfinite(centre) & (variance > (1e-14 * centre) ** 2)
    )  # Not by rounding alone.
    changes = mean((numbers[:, 1:] - numbers[:, :1]) ** 2) / 2 if numbers.shape[1] > 1 else variance[None]
    return np.where(varies, changes / np.minimum(variance, changes.sum(axis=0)), np.nan)
