"""From the best design of a grid to the optimum near it, for parameters that vary continuously.

The method is sequential quadratic programming (SciPy's SLSQP): maximise the merit with every slack ≥ 0. The
unknowns are `shares` (intervals,), each from 0 to 1 along its interval.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import minimize

from relgui.study.optimization.designs import Design, Search

_BISECTIONS, _RESOLUTION = 45, 1e-11  # They find a constraint's edge to more digits than are shown.
_SLSQP_OPTIONS = {"ftol": 1e-13, "maxiter": 60}  # An optimum is flat: its place has half the merit's digits.
_GEOMETRIC_FROM = 20  # With a larger ratio of its ends, even steps would pass over an interval's low end.


class _UnsolvableError(Exception):
    pass


def point_in(interval: tuple[float, float], share: float) -> float:
    """The point that share of the way along: geometrically, where the interval spans decades."""
    low, high = interval
    if share <= 0 or share >= 1:
        return low if share <= 0 else high
    return float(low * (high / low) ** share if _spans_decades(interval) else low + (high - low) * share)


def _share_of(interval: tuple[float, float], point: float) -> float:
    low, high = interval
    if _spans_decades(interval):
        return math.log(point / low) / math.log(high / low)
    return (point - low) / (high - low)


def _spans_decades(interval: tuple[float, float]) -> bool:
    return interval[0] > 0 and interval[1] >= _GEOMETRIC_FROM * interval[0]


def local_optimum(
    search: Search, start: Design, intervals: Mapping[str, tuple[float, float]], grid: Sequence[Design]
) -> Design:
    """The best design found by SLSQP from `start`, on scales taken from the solved designs of `grid`.

    SLSQP may end just outside a constraint, so a bisection then finds the last design inside it.
    """
    tried: dict[tuple[float, ...], Design] = {}

    def design_at(shares: np.ndarray) -> Design:
        key = tuple(shares)
        if key not in tried:
            moved = dict(zip(intervals, map(point_in, intervals.values(), shares), strict=True))
            tried[key] = search.judge(start.parameters | moved, solve_anyway=True)
        return tried[key]

    def numbers(design: Design) -> np.ndarray:
        return np.array([search.merit(design), *search.slacks(design)])

    def scaled(shares: np.ndarray) -> np.ndarray:
        design = design_at(shares)
        if design.fault or not np.isfinite(numbers(design)).all():
            raise _UnsolvableError
        return numbers(design) / scales

    def best_key() -> tuple[float, ...] | None:
        feasible = [key for key, design in tried.items() if design.feasible]
        return max(feasible, key=lambda key: search.merit(tried[key]), default=None)

    scales = _typical_distances(np.array([numbers(design) for design in grid]), numbers(start))
    first = np.array([_share_of(interval, start.parameters[name]) for name, interval in intervals.items()])
    tried[tuple(first)] = start
    slacks = {"type": "ineq", "fun": lambda shares: scaled(shares)[1:]}
    try:
        offset = scaled(first)[0]
        outside = minimize(
            lambda shares: offset - scaled(shares)[0],
            first,
            method="SLSQP",
            jac="3-point",
            bounds=[(0, 1)] * len(first),
            constraints=[slacks] if search.constraints else [],
            options=_SLSQP_OPTIONS,
        ).x
    except _UnsolvableError:
        outside = np.array(list(tried)[-1])
    if (key := best_key()) is None:
        return start
    inside = np.array(key)
    for _ in range(0 if design_at(outside).feasible else _BISECTIONS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if design_at(middle).feasible else (inside, middle)
        if abs(inside - outside).max() < _RESOLUTION:
            break
    return tried[best_key() or key]


def _typical_distances(rows: np.ndarray, origin: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        columns = abs(rows - origin).T
    usable = (column[np.isfinite(column) & (column > 0)] for column in columns)
    return np.array([np.median(column) if column.size else 1.0 for column in usable])
