"""The stationary distribution of a large chain that mixes quickly, by Gauss-Seidel with a proven error.

The unknowns are the flows v out of the states, with v = vP for the jump chain P. A sweep keeps the total
flow, so it is itself a step of a Markov chain. All flow starts in one state, the anchor. Suppose that after
k sweeps no entry changes by more than ε of itself, and the anchor holds the share α. Then the reversed chain
goes from any state to the anchor in k steps with chance α, and by Doeblin's argument every entry is right to
2kε/α of itself. A slow mode cannot hide from this test, as it can from the size of the last change.

`rates` is sparse (states, states), `jumps` is P transposed, and the flows v are (states,).
"""

import math

import numpy as np
from scipy import sparse

from relgui.base.progress import report
from relgui.solvers.large.accuracy import FLOOR, TOLERANCE
from relgui.solvers.large.products import Sweeps, exit_rates, inflows

NAME = "Gauss-Seidel"

_GOAL = TOLERANCE / 4  # Leaves room for results that are ratios of two probabilities.
_SWEEPS_A_CHECK = 6  # A check costs about as much as a sweep.
_MAX_SWEEPS = 900  # A chain that needs more is better served by elimination or aggregation.
# The change falls only as 1/k until the far states are reached, so no forecast is trusted before this.
_FORECAST_FROM = 120
_MAX_ANCHORS = 4  # Each starts again from the busiest state so far, which is soon the right one.
_POOR_ANCHOR = 1e-2  # Beside the largest flow. The bound grows as 1/α, so a quieter anchor is dropped.
_ROUNDING = 4e-16  # Two units in the last place: no smaller change can be seen.


def stationary(rates: sparse.csr_array) -> tuple[np.ndarray, float]:
    """The distribution as far as it got, and a bound on the relative error of every entry."""
    exits = exit_rates(rates)
    jumps = inflows(rates)
    jumps.data /= exits[jumps.indices]
    anchor = 0
    for _ in range(_MAX_ANCHORS):
        flows, error = _iterate(jumps, anchor)
        if not _is_poor(flows, anchor):
            break
        anchor = int(flows.argmax())
    weights = flows / exits
    return weights / weights.sum(), error


def gathered(sweeps: Sweeps, supply: np.ndarray) -> tuple[np.ndarray, float]:
    """x = supply + matrix·x, and a bound on the relative error of every entry. No number may be negative.

    From 0 the sweeps only add. Once the k-th adds no more than ε of any entry, at most kε of it is missing.
    """
    sweeps.new[:] = 0
    errors = [math.inf]
    for count in range(_SWEEPS_A_CHECK, _MAX_SWEEPS, _SWEEPS_A_CHECK):
        sweeps.run(supply, _SWEEPS_A_CHECK)
        errors.append(count * (_relative_change(sweeps.old, sweeps.new) + _ROUNDING))
        report(count / _MAX_SWEEPS, "Differentiating")
        if errors[-1] <= _GOAL or (count >= _MAX_SWEEPS / 3 and _is_too_slow(errors)):
            break
    return sweeps.new.copy(), errors[-1]


def _iterate(jumps: sparse.csr_array, anchor: int) -> tuple[np.ndarray, float]:
    sweeps = Sweeps(jumps, anchor)
    flows, start = sweeps.new, np.zeros(jumps.shape[0])
    start[anchor] = 1
    sweeps.run(start)
    errors = [math.inf]
    for count in range(_SWEEPS_A_CHECK, _MAX_SWEEPS, _SWEEPS_A_CHECK):
        sweeps.run(count=_SWEEPS_A_CHECK - 1)
        flows += sweeps.old  # The mean of two sweeps: flow that swings between two sets would never settle.
        flows /= 2
        sweeps.run()
        if _is_poor(flows, anchor):
            return flows, math.inf
        change = _relative_change(sweeps.old, flows) + _ROUNDING
        errors.append(2 * (count + 1) * change / flows[anchor] if flows[anchor] else math.inf)
        report(min(1, max(0, math.log(change) / math.log(1e-12))), "Solving the long run")
        if errors[-1] <= _GOAL or (count >= _FORECAST_FROM and _is_too_slow(errors)):
            break
    return flows, errors[-1]


def _relative_change(old: np.ndarray, new: np.ndarray) -> float:
    """Overwrites `old`. Flows below the floor have lost digits to underflow, and do not count."""
    old += FLOOR
    old /= new + FLOOR
    return float(max(old.max() - 1, 1 - old.min()))


def _is_poor(flows: np.ndarray, anchor: int) -> bool:
    return bool(flows[anchor] < _POOR_ANCHOR * flows.max())


def _is_too_slow(errors: list[float]) -> bool:
    """Whether the pace of the last quarter of the checks would miss the goal by far."""
    span = len(errors) // 4
    gain = errors[-1] / errors[-1 - span]
    return not (gain < 1 and errors[-1] * gain ** (3 * _MAX_SWEEPS / _SWEEPS_A_CHECK / span) <= _GOAL)
