"""Integrals of curves that are products of the parts' curves, by adaptive Gauss-Legendre panels.

A solver takes many times for the price of one, so each round evaluates all its panels at once. A quick repair
after a test is a thin layer that no node might fall into, so the panels shrink towards each jump. An outage
at a fixed age may lie anywhere between the nodes. It shows in a control: a curve whose integral is known.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

_FINE, _COARSE = (np.polynomial.legendre.leggauss(count) for count in (10, 7))
_NODES = (np.concatenate([_FINE[0], _COARSE[0]]) + 1) / 2
_GRADING = 4.0
_OF_NOISE = 0.1  # Halving a panel whose doubt is this share of the whole noise gains nothing.
_MAX_ROUNDS = 30  # Each halves the worst panels, which closes in on a kink to 1e-9 of its panel.
_MAX_REFINED = 4000  # Panels. By then what is left is a solver's own noise, which no halving removes.


class Control(NamedTuple):
    """The `integral` from 0 of the last of the curves, at sorted times. It may be off by the `slack`."""

    integral: Callable[[np.ndarray], np.ndarray]
    slack: float

    def missed(self, low: np.ndarray, high: np.ndarray, found: np.ndarray) -> np.ndarray:
        """What each panel holds beyond what was `found` in it."""
        times, back = np.unique([low, high], return_inverse=True)
        before, after = self.integral(times)[back.reshape(2, -1)]
        gap = abs(after - before - found)
        return np.where(gap > self.slack, gap, 0)


def graded(jumps: np.ndarray, end: float, shortest: float) -> np.ndarray:
    """The sorted `jumps` and `end`, and points ever closer after each jump, down to `shortest`."""
    edges = np.unique(np.append(jumps[jumps < end], end))
    spans = np.diff(edges)[:, None] / _GRADING ** np.arange(1, 60)
    return np.union1d(edges, (edges[:-1, None] + spans)[spans * _GRADING > shortest])


def running_integrals(
    curves: Callable[[np.ndarray], np.ndarray],
    edges: np.ndarray,
    tolerance: float,
    control: Control | None = None,
    noise: float = 0.0,
) -> tuple[np.ndarray, float]:
    """The integrals (curves, edges) from the first edge, and their estimated relative error.

    `curves` takes sorted times, and gives (curves, times) with no negative value. Where they are estimates,
    `noise` is their error as a share of their size.
    """
    if len(edges) < 2:
        return np.zeros((len(curves(edges)), len(edges))), 0.0
    low, high, owner = edges[:-1], edges[1:], np.arange(len(edges) - 1)
    sums = errors = np.zeros((len(owner), 1))
    refined = 0
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        times, back = np.unique(low[:, None] + (high - low)[:, None] * _NODES, return_inverse=True)
        values = curves(times)[:, back.reshape(len(low), -1)] * (high - low)[:, None] / 2
        fine, coarse = (
            (values[..., : len(_FINE[1])] @ _FINE[1]).T,
            (values[..., len(_FINE[1]) :] @ _COARSE[1]).T,
        )
        so_far = np.cumsum(sums + _by_owner(fine, owner, len(sums)), axis=0)
        # Near 0 a curve may be a power of t, whose first panel never settles beside its own integral.
        scale = np.maximum(so_far, 1e-6 * so_far[-1])
        doubt = abs(fine - coarse)
        if control:
            doubt[:, -1] = control.missed(low, high, fine[:, -1])
        rough = (doubt > np.maximum(tolerance * scale[owner], _OF_NOISE * noise * so_far[-1])).any(axis=1)
        refined += 2 * int(rough.sum())
        rough &= rounds_left > 0 and refined <= _MAX_REFINED
        sums = sums + _by_owner(fine[~rough], owner[~rough], len(sums))
        errors = errors + _by_owner(doubt[~rough], owner[~rough], len(sums))
        if not rough.any():
            break
        middle = (low[rough] + high[rough]) / 2
        low, high = np.append(low[rough], middle), np.append(middle, high[rough])
        owner = np.tile(owner[rough], 2)
    totals = np.cumsum(sums, axis=0)
    error = np.divide(errors.sum(axis=0), totals[-1], out=np.zeros(totals.shape[1]), where=totals[-1] > 0)
    return np.vstack([np.zeros_like(totals[0]), totals]).T, float(error.max())


def _by_owner(values: np.ndarray, owner: np.ndarray, count: int) -> np.ndarray:
    totals = np.zeros((count, values.shape[1]))
    np.add.at(totals, owner, values)
    return totals
