"""Estimates and their standard errors, from batches of runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

FEW_EVENTS = 10  # With fewer, the normal approximation behind a standard error does not hold.
_EVEN = 6  # The kurtosis up to which no few groups stand out.


class Estimate(NamedTuple):
    """NaN is undefined. `event_count` is how many failures, of equal weight, the value in effect rests on."""

    value: np.ndarray
    error: np.ndarray
    event_count: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Moments:
    """The means of x and y over some groups of runs, and the sums of their centred products.

    The measure is x̄/ȳ. `evidence` is None, or (3, …): the groups that saw a failure, and the sums of the
    second and fourth powers of the deviations of what they saw.
    """

    runs: int
    x: Any
    y: Any
    xx: Any
    xy: Any
    yy: Any
    evidence: Any


def moments_of(x: np.ndarray, y: np.ndarray | None = None, failures: np.ndarray | None = None) -> Moments:
    """`x` and `failures` are (groups, …), and `y` is too, or (groups,). Without `y`, the measure is x̄."""
    y = np.ones(len(x)) if y is None else y
    x, y = np.broadcast_arrays(x.T, y.T)
    dx, dy = x - x.mean(axis=-1, keepdims=True), y - y.mean(axis=-1, keepdims=True)
    xx, xy, yy = (product.sum(axis=-1).T for product in (dx * dx, dx * dy, dy * dy))
    evidence = None
    if failures is not None:
        squares = (failures - failures.mean(axis=0)) ** 2
        evidence = np.array(
            [np.count_nonzero(failures, axis=0), squares.sum(axis=0), (squares**2).sum(axis=0)]
        )
    return Moments(x.shape[-1], x.mean(axis=-1).T, y.mean(axis=-1).T, xx, xy, yy, evidence)


def shares_of(counts: np.ndarray, runs: int) -> Moments:
    """For how many of the runs are in each state."""
    shares, zero = counts / runs, np.zeros(counts.shape)
    return Moments(runs, shares, zero + 1, counts * (1 - shares), zero, zero, None)


def estimate_of(batches: Sequence[Moments]) -> Estimate:
    """The ratio over all batches. By the delta method its variance is that of x − (x̄/ȳ)·y, over n·ȳ²."""
    runs = sum(batch.runs for batch in batches)
    x = sum(batch.runs * batch.x for batch in batches) / runs
    y = sum(batch.runs * batch.y for batch in batches) / runs
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.divide(x, y)
        within = sum(batch.xx - 2 * ratio * batch.xy + ratio**2 * batch.yy for batch in batches)
        between = sum(batch.runs * (batch.x - ratio * batch.y) ** 2 for batch in batches)
        error = np.sqrt(np.maximum(within + between, 0) / (runs * (runs - 1))) / y
    return Estimate(ratio, np.where(np.isfinite(ratio), error, np.nan), _event_count(batches))


def _event_count(batches: Sequence[Moments]) -> np.ndarray | None:
    """(Σd²)²/Σd⁴ is k where k like failures carry the variance, however many slight ones there are."""
    if batches[0].evidence is None:
        return None
    seen, second, fourth = np.sum([batch.evidence for batch in batches], axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        carrying = second**2 / fourth
        # Normal deviations give a third of the groups. Then every group counts.
        is_even = _EVEN * carrying >= sum(batch.runs for batch in batches)
        return np.where(is_even, seen, np.fmin(seen, np.round(carrying))).astype(int)
