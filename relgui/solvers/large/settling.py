"""Curves long after a large chain has forgotten its start, continued from an earlier time in closed form.

A curve that has stopped changing may only be resting before a slower mode takes over. So each form here is
checked against a long-run result found by another method, and the mismatch is the error that it reports.

This is steady-state detection: after the last probe T, a curve is its limit, or R(t) = R(T)·exp(−θ(t − T)).
`probes` and `later` are lists of times, `probed` is (probes, curves), and the result is (later, curves).
"""

from collections.abc import Callable

import numpy as np

from relgui.solvers.large.accuracy import FLOOR
from relgui.solvers.large.readings import Readings

NAME = "settled tail"

# From a few times near the end of the solved part, and the readings at them, to readings at later times.
Tail = Callable[[np.ndarray, Readings, np.ndarray], Readings]


def constant_tail(limits: np.ndarray, probes: np.ndarray, probed: Readings, later: np.ndarray) -> Readings:
    """Each curve stays at its long-run value."""
    spans = later[:, None] - probes[-1]
    mismatch = (abs(probed.values - limits) + probed.errors).max(axis=0)
    return Readings(
        np.tile(limits, (len(later), 1)),
        probed.integrals[-1] + spans * limits,
        np.tile(mismatch, (len(later), 1)),
        probed.integral_errors[-1] + spans * mismatch,
        [NAME],
    )


def exponential_tail(mttf: float, probes: np.ndarray, probed: Readings, later: np.ndarray) -> Readings:
    """For reliability R, unreliability and the density f: the hazard stays at θ = R(T) / (MTTF − ∫₀ᵀ R)."""
    reliability, unreliability, density = probed.values.T
    with np.errstate(all="ignore"):
        hazard = reliability[-1] / (mttf - probed.integrals[-1, 0])
        mismatch = abs(density / reliability / hazard - 1).max()
        mismatch += (probed.errors / np.maximum(probed.values, FLOOR)).max()
        exposure = abs(hazard) * (later - probes[-1])
        surviving = reliability[-1] * np.exp(-exposure)
        failed = unreliability[-1] - reliability[-1] * np.expm1(-exposure)
        values = np.column_stack([surviving, failed, hazard * surviving])
        errors = mismatch * abs(values) * np.column_stack([1 + exposure, np.ones(len(later)), 1 + exposure])
    return Readings(values, np.zeros_like(values), errors, np.zeros_like(values), [NAME])
