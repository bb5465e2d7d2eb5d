"""The time by which a given share of systems has failed, from as few solutions as will do."""

import math
from collections.abc import Iterator

import numpy as np

from relgui.base.errors import SolveError, TooFewFailuresError
from relgui.solvers.process import KnowsHorizon, Process

_TOLERANCE = 1e-12
_EVEN_POINTS = np.linspace(0, 1, 17)
_CLOSING_IN = np.concatenate([-(10.0 ** -np.arange(1, 14)), 10.0 ** -np.arange(1, 14)])


def time_to_reach(process: Process, unreliability: float) -> float:
    """A solver takes many times for the price of one, so each round asks for a whole grid.

    The grid divides the bracket evenly, which is safe at kinks and jumps, and crowds round the secant's
    guess, which doubles the known digits where the curve is smooth.
    """
    grids = list(_first_grids(process, unreliability))
    for times in grids:
        try:
            failed = process.survival(times, repairs=True).unreliability
        except TooFewFailuresError:
            if times is grids[-1]:
                raise
            continue
        if failed[-1] >= unreliability:
            break
    else:
        return math.inf
    if failed[0] >= unreliability:
        return 0.0
    while True:
        index = int(np.argmax(failed >= unreliability))
        low, high = times[index - 1 : index + 1]
        below, above = failed[index - 1 : index + 1]
        share = (unreliability - below) / (above - below)
        if high - low <= _TOLERANCE * high or high < 1e-300:
            return float(low + share * (high - low))
        shares = np.concatenate([_EVEN_POINTS, share + _CLOSING_IN])
        times = np.unique(np.clip(low + shares * (high - low), low, high))
        failed = process.survival(times, repairs=True).unreliability.copy()
        failed[0], failed[-1] = below, above  # A solver's error must not lose the bracket.


def _first_grids(process: Process, unreliability: float) -> Iterator[np.ndarray]:
    for end in _ends(process, unreliability):
        yield np.unique(np.concatenate([[0], end * 2.0 ** np.arange(-30, 0), end * _EVEN_POINTS]))


def _ends(process: Process, unreliability: float) -> list[float]:
    """Ever later times. By Markov's inequality a finite MTTF bounds the life."""
    try:
        mttf = process.mean_time_to_failure(repairs=True)
    except SolveError:
        mttf = math.inf
    if math.isfinite(mttf):
        return [mttf / 8, 1.01 * mttf / (1 - unreliability)]
    if isinstance(process, KnowsHorizon) and (end := process.horizon(first_failure=False)):
        return [end * 8.0**power for power in range(12)]
    return [10.0**power for power in (*range(0, 12, 2), 20, 40, 80)]
