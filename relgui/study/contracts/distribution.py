"""The distribution of one period's downtime, solved or sampled. All downtimes are shares of the period."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import bdtr, betaincinv, ndtri

from relgui.base.errors import NeedsSimulationError
from relgui.base.units import time_unit
from relgui.simulation.downtimes import JUST_MET
from relgui.simulation.precision import Z_95
from relgui.solvers.questions import Question
from relgui.study.contracts.downtime import Downtime
from relgui.study.grids import round_up

_OUTSIDE = 0.025  # On each side of a 95% interval.
_UNPLOTTED = 0.005  # The share of the periods with any downtime that may lie beyond each end of the curve.
_MOST_STEPS = 80  # Of the curve.
_SEARCH_CALLS = 16  # About how many it takes to find the quantiles.
_TOLERANCE = 1e-10  # Relative, of a quantile. The chances that it comes from are no better.
_ALMOST_ALL = 1 - 1e-12  # At 1 itself the chance jumps to 0, if the system may be down throughout.
_NEARBY = 2  # The curve is stretched by at most this factor to take in the downtime that a target allows.


class Figure(NamedTuple):
    """A number, with its 95% confidence interval if it is an estimate."""

    value: float
    interval: tuple[float, float] | None = None


class Distribution(NamedTuple):
    """`exceedance` is the chance of more downtime than each of `shares`. `band` holds its 95% intervals."""

    mean: Figure
    quantiles: list[Figure]
    any_downtime: Figure
    shares: np.ndarray
    exceedance: np.ndarray
    band: tuple[np.ndarray, np.ndarray] | None = None


def distribution_of(downtime: Downtime, levels: Sequence[float], allowed: float | None) -> Distribution:
    """With the quantiles at `levels`. The curve reaches the `allowed` share, unless that is far off."""
    with suppress(NeedsSimulationError):
        return _solved(downtime, levels, allowed)
    return _sampled(downtime, levels, allowed)


def sampled_chance(share: float, runs: int) -> Figure:
    low, high = _chance_intervals(np.array([round(share * runs)]), runs)
    return Figure(share, (float(low[0]), float(high[0])))


def _solved(downtime: Downtime, levels: Sequence[float], allowed: float | None) -> Distribution:
    def exceedance(shares: np.ndarray) -> np.ndarray:
        distinct, order = np.unique(shares, return_inverse=True)
        return downtime.exceedance(distinct, _SEARCH_CALLS)[0][order]

    any_downtime = float(exceedance(np.zeros(1))[0])
    mean = float(downtime.mean()[0])
    tails = np.array([*(1 - level for level in levels), 1 - _UNPLOTTED, _UNPLOTTED * any_downtime])
    quantiles, sought = np.zeros(len(tails)), tails < any_downtime
    if sought.any():
        quantiles[sought] = _shares_exceeded(exceedance, tails[sought], mean / any_downtime)
    shares = _round_shares(downtime, quantiles[-2], quantiles.max(), allowed)
    curve = downtime.exceedance(shares)[0]
    figures = [Figure(float(share)) for share in quantiles[:-2]]
    return Distribution(Figure(mean), figures, Figure(any_downtime), shares, curve)


def _shares_exceeded(
    exceedance: Callable[[np.ndarray], np.ndarray], chances: np.ndarray, typical: float
) -> np.ndarray:
    """The share of downtime that is exceeded with each of the `chances`."""
    top = min(2 * typical or 1, _ALMOST_ALL)
    while (beyond := exceedance(np.array([top]))[0]) > chances.min() and top < _ALMOST_ALL:
        top = min(2 * top, _ALMOST_ALL)
    shares, sought = np.ones(len(chances)), chances >= beyond
    if sought.any():
        found = find_root(
            lambda tried, chance: _score(exceedance(tried)) - _score(chance),
            (0, top),
            args=(chances[sought],),
            tolerances={"xrtol": _TOLERANCE, "fatol": _TOLERANCE},
        )
        if not found.success.all():
            raise NeedsSimulationError("The search for a percentile of the downtime failed.")
        shares[sought] = found.x
    return shares


def _score(chances: np.ndarray) -> np.ndarray:
    """On the normal scale the curve is nearly straight, which shortens the search."""
    return ndtri(chances.clip(np.finfo(float).tiny, _ALMOST_ALL))


def _sampled(downtime: Downtime, levels: Sequence[float], allowed: float | None) -> Distribution:
    sample = np.sort(downtime.sample[:, 0]).clip(0, 1)
    runs, mean, some = len(sample), float(sample.mean()), sample[sample > 0]
    reach = Z_95 * float(sample.std(ddof=1)) / math.sqrt(runs)
    quantiles = [_sampled_quantile(sample, level) for level in levels]
    high = np.quantile(some, 1 - _UNPLOTTED) if some.size else 0.0
    low = float(np.quantile(sample, _UNPLOTTED))
    shares = _round_shares(downtime, low, max(high, *(each.value for each in quantiles)), allowed)
    counts = runs - np.searchsorted(sample, shares * JUST_MET, side="right")
    any_downtime = sampled_chance(len(some) / runs, runs)
    # Where no run saw any downtime, all that is known is that few periods have some.
    most = mean + reach if some.size else float(_chance_intervals(np.zeros(1), runs)[1][0])
    mean_figure = Figure(mean, (max(0.0, mean - reach), min(1.0, most)))
    band = _chance_intervals(counts, runs)
    downtime.log.approximate(Question.DOWNTIME, reach / mean if mean else 1.0)
    return Distribution(mean_figure, quantiles, any_downtime, shares, counts / runs, band)


def _sampled_quantile(sample: np.ndarray, level: float) -> Figure:
    """The count of runs below the true quantile is binomial, which bounds it by two of the sorted runs."""
    runs = len(sample)
    low, high = np.searchsorted(bdtr(np.arange(runs + 1), runs, level), [_OUTSIDE, 1 - _OUTSIDE])
    ranked = np.concatenate([[0], sample, [1]])
    return Figure(float(ranked[math.ceil(level * runs)]), (float(ranked[low]), float(ranked[high + 1])))


def _chance_intervals(counts: np.ndarray, runs: int) -> tuple[np.ndarray, np.ndarray]:
    """Clopper and Pearson's, which hold for few events too."""
    low = np.where(counts > 0, betaincinv(counts, runs - counts + 1, _OUTSIDE), 0)
    return low, np.where(counts < runs, betaincinv(counts + 1, runs - counts, 1 - _OUTSIDE), 1)


def _round_shares(downtime: Downtime, low: float, high: float, allowed: float | None) -> np.ndarray:
    """From `low` to `high`, at round numbers of hours. They start at 0 unless that would crowd the curve."""
    low = low if high / 2 < low < high else 0.0
    high = high or allowed or 1.0
    if allowed is not None and max(high, allowed) - min(low, allowed) <= _NEARBY * (high - low):
        low, high = min(low, allowed), max(high, allowed)
    hours = downtime.times[0] * time_unit(downtime.model.time_unit).hours
    step = round_up((high - low) * hours / _MOST_STEPS) / hours
    return np.unique(np.minimum(step * np.arange(math.floor(low / step), math.ceil(high / step) + 1), 1))
