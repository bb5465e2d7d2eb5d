"""Transient probabilities with their derivatives, by the method of `solvers.squaring` in dual numbers.

The uniformization rate is held fixed, so the series and each squaring are differentiated term by term.
After each squaring the rows are put back to a sum of 1 and their derivatives to a sum of 0, which keeps
stiffness from costing digits. A rate may be negative, as the published method needs.
"""

import math

import numpy as np

from relgui.base.progress import report
from relgui.solvers.derivatives.dual import Dual, conserve
from relgui.solvers.squaring import EPSILON, JUMPS_A_STEP, MARGIN, MAX_TERMS, NEGLIGIBLE

# A row whose entries have grown past this sums to 1 only by cancellation, and is left as it is.
_MODEST_ROW = 3


def propagate(rates: Dual, initial: Dual, times: np.ndarray, integrate: bool) -> tuple[Dual, Dual]:
    """The distribution at each time and, if `integrate`, the time spent in each state until then.

    Both are (times, states), from dense `rates` (states, states) and `initial` (states,). A squaring takes M
    and its derivative M′ to M² and M′M + MM′.
    """
    size = len(initial.value)
    fastest = MARGIN * float(abs(rates.value).sum(axis=1).max()) or 1.0
    jump = (rates + (fastest - rates.sum())[:, None] * np.eye(size)) / fastest
    step = 2.0 ** math.floor(math.log2(JUMPS_A_STEP / fastest))
    remainders = np.fmod(times, step)
    digits = np.round((times - remainders) / step)
    shares, spent = _from_start(initial, jump, fastest, remainders)
    levels = math.frexp(digits.max())[1]
    if levels:
        matrix, sojourns = _over_step(jump, fastest, step, integrate)
    for level in range(levels):
        report(level / levels, "Solving curves")
        _normalize(matrix)
        rows = np.fmod(digits, 2) == 1
        if rows.any():
            before = shares[rows]
            shares[rows] = before @ matrix
            if integrate:
                spent[rows] = spent[rows] + before @ sojourns
        digits = np.floor(digits / 2)
        if level + 1 < levels:
            sojourns = sojourns + matrix @ sojourns if integrate else sojourns
            matrix = matrix @ matrix
    return shares, spent


def _from_start(initial: Dual, jump: Dual, fastest: float, spans: np.ndarray) -> tuple[Dual, Dual]:
    """Over short spans. All share the distributions after 0, 1, 2, … jumps, and differ in the weights."""
    terms = _terms(initial[None, :], jump, fastest * spans.max())
    derivatives = np.concatenate([term.derivatives for term in terms], axis=1)
    after = Dual(np.concatenate([term.value for term in terms]), derivatives)
    poisson, sojourns = _poisson(fastest * spans, len(terms))
    return poisson @ after, (sojourns / fastest) @ after


def _over_step(jump: Dual, fastest: float, step: float, integrate: bool) -> tuple[Dual, Dual]:
    """exp(Q·step) and its integral."""
    identity = np.eye(len(jump.value))
    order = _order(jump, fastest * step)
    poisson, sojourns = (weights[0] for weights in _poisson(np.array([fastest * step]), order))
    power = Dual.constant(identity, jump.count)
    matrix, integral = power * poisson[0], power * (sojourns[0] / fastest)
    for jumps in range(1, order):
        power = power @ jump
        matrix = matrix + power * poisson[jumps]
        integral = integral + power * (sojourns[jumps] / fastest) if integrate else integral
    return matrix, integral


def _terms(start: Dual, jump: Dual, mean_jumps: float) -> list[Dual]:
    terms = [start]
    for _ in range(1, _order(jump, mean_jumps)):
        terms.append(terms[-1] @ jump)
    return terms


def _order(jump: Dual, mean_jumps: float) -> int:
    """How many terms leave every entry, however small, unchanged by the next; two more for derivatives."""
    term = total = np.eye(len(jump.value))
    # An arrow whose rate is 0 may still carry a derivative.
    size = np.where(jump.value == 0, jump.derivatives.any(axis=0), abs(jump.value)) * mean_jumps
    for order in range(1, MAX_TERMS):
        term = term @ size / order
        total = total + term
        if order % 2 == 0 and (term <= EPSILON * total).all():
            break
    return order + 2


def _poisson(means: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The chances of exactly k jumps, and of more than k, for each mean and each k below `count`."""
    ratios = means[:, None] / np.arange(1, count + 1)
    poisson = np.exp(-means)[:, None] * np.cumprod(np.insert(ratios, 0, 1, axis=1), axis=1)
    return poisson[:, :-1], np.cumsum(poisson[:, :0:-1], axis=1)[:, ::-1]


def _normalize(matrix: Dual) -> None:
    matrix.value[abs(matrix.value) < NEGLIGIBLE] = 0
    matrix.derivatives[abs(matrix.derivatives) < NEGLIGIBLE] = 0
    modest = abs(matrix.value).sum(axis=1) < _MODEST_ROW
    rows = matrix if modest.all() else matrix[modest]
    rows.value /= rows.value.sum(axis=1, keepdims=True)
    conserve(rows)
    if rows is not matrix:
        matrix[modest] = rows
