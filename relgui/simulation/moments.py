"""Estimates and their standard errors, from batches of runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


class Estimate(NamedTuple):
    """NaN is undefined. `event_count` is how many runs saw the failures that the value rests on."""

    value: np.ndarray
    error: np.ndarray
    event_count: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Moments:
    """The means of x and y over some runs, and the sums of their centred products. The measure is x̄/ȳ."""

    runs: int
    x: Any
    y: Any
    xx: Any
    xy: Any
    yy: Any
    event_count: Any


def moments_of(x: np.ndarray, y: np.ndarray | None = None, events: np.ndarray | None = None) -> Moments:
    """`x` and `y` are (runs,) or (runs, states). Without `y`, the measure is the mean of `x`.

    `events`, (runs,), marks the runs that saw a failure.
    """
    seen = None if events is None else np.count_nonzero(events)
    x_mean = x.mean(axis=0)
    dx = x - x_mean
    if y is None:
        zero = np.zeros_like(x_mean)
        return Moments(len(x), x_mean, zero + 1, (dx * dx).sum(axis=0), zero, zero, seen)
    dy = y - y.mean(axis=0)
    xx, xy, yy = (product.sum(axis=0) for product in (dx * dx, dx * dy, dy * dy))
    return Moments(len(x), x_mean, y.mean(axis=0), xx, xy, yy, seen)


def shares_of(counts: np.ndarray) -> Moments:
    """For how many of the runs are in each state."""
    runs = int(counts.sum())
    shares, zero = counts / runs, np.zeros(len(counts))
    return Moments(runs, shares, zero + 1, counts * (1 - shares), zero, zero, None)


def stacked(parts: Sequence[Moments]) -> Moments:
    """With a new first axis, for the times of a curve."""
    x, y, xx, xy, yy = (
        np.array([getattr(part, name) for part in parts]) for name in ("x", "y", "xx", "xy", "yy")
    )
    event_count = None if parts[0].event_count is None else np.array([part.event_count for part in parts])
    return Moments(parts[0].runs, x, y, xx, xy, yy, event_count)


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
    event_count = None if batches[0].event_count is None else np.sum([b.event_count for b in batches], axis=0)
    return Estimate(ratio, np.where(np.isfinite(ratio), error, np.nan), event_count)
