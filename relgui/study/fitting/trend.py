"""Whether repaired units fail ever sooner or ever later, which no single law of life describes."""

import math

import numpy as np

from relgui.base.numbers import format_number

_LEVEL = 0.05  # One log in twenty without a trend gets the warning.


def trend_score(unit: np.ndarray, gap: np.ndarray) -> float:
    """A rank test, standard normal without a trend, and negative if the gaps between failures shrink.

    `gap` holds each unit's times between failures, together and in order. If repair renews, every order
    of a unit's gaps is equally likely, whatever their law. With j the place of a gap and r its rank, both
    less their unit's mean, Σ j r then has the mean 0 and the variance Σ_units (Σ j²)(Σ r²) / (n - 1).
    Unlike Laplace's test, it does not take a law that is merely not exponential for a trend.
    """
    _, first, unit, sizes = np.unique(unit, return_index=True, return_inverse=True, return_counts=True)
    # Gaps that differ only by the rounding of a subtraction are ties.
    ticks = np.round(gap / gap.max(initial=1e-300) * 1e9).astype(np.int64)
    _, tie, ties = np.unique(unit * 2 * 10**9 + ticks, return_inverse=True, return_counts=True)
    middle = first[unit] + (sizes[unit] - 1) / 2
    rank = ((np.cumsum(ties) - (ties + 1) / 2)[tie] - middle) / sizes[unit]
    place = np.arange(len(gap)) - middle
    variance = (np.bincount(unit, place**2) * np.bincount(unit, rank**2) / np.maximum(sizes - 1, 1)).sum()
    return float(place @ rank / math.sqrt(variance)) if variance else 0.0


def trend_warning(unit: np.ndarray, gap: np.ndarray) -> str:
    score = trend_score(unit, gap) if len(gap) else 0
    chance = math.erfc(abs(score) / math.sqrt(2))
    if chance >= _LEVEL:
        return ""
    evidence = "p < 0.001" if chance < 0.001 else f"p = {format_number(chance, 2)}"
    return (
        f"The log shows a trend: failures come ever {'sooner' if score < 0 else 'later'} after a repair "
        f"({evidence}). A repaired unit is then not as new, and no law of life fits. "
        "Narrow the window to a steady period."
    )
