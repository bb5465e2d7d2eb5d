"""Transient probabilities of a small chain, by squaring the Taylor series of its uniformized matrix.

With Λ the fastest exit rate and P = I + Q/Λ ≥ 0, exp(Qh) = Σₖ Poisson(k; Λh) Pᵏ has no negative term, so
every entry keeps its relative accuracy however small it is. A time t is split as r + h·Σ bₖ2ᵏ: the series
takes the remainder r, and each binary digit bₖ applies the k-th square of exp(Qh). A value therefore does
not depend on which other times are asked for, and stiffness costs only its logarithm.
"""

import math

import numpy as np
from scipy import sparse

from relgui.base.progress import report

NAME = "uniformized Taylor series with squaring"

EPSILON = 1e-17  # A term this small beside its sum is lost in rounding.
_SPARSE_FROM, _SPARSE_FILL = 150, 0.05  # With more states and fewer entries, a sparse product is quicker.
UNDERFLOW = 1e-250  # Below this reliability, the density in a hazard rate may have underflowed.
MAX_TERMS = 180  # By then 1/k! has underflowed.
NEGLIGIBLE = 1e-300  # Products of smaller entries are subnormal, which is slow, and too small to matter.
# Λ's margin keeps Λ − exit rate free of cancellation, and a small Λh keeps the series short.
MARGIN, JUMPS_A_STEP = 1.0625, 0.5


def propagate(
    rates: sparse.csr_array, initial: np.ndarray, times: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The distribution p (times, states), and ∫₀ᵗ p·w (times, k) for the `weights` w (states, k).

    `initial` is one distribution (states,), or one for each time (times, states).
    """
    size = rates.shape[0]
    jump, fastest = _uniformized(rates)
    step = 2.0 ** math.floor(math.log2(JUMPS_A_STEP / fastest))
    remainders = np.fmod(times, step)
    digits = np.round((times - remainders) / step)
    starts = np.broadcast_to(initial, (len(times), size))
    distributions, integrals = _series(starts, jump, fastest, remainders, weights)
    if not digits.any():
        return distributions, integrals
    matrix, gained = _series(np.eye(size), jump, fastest, np.full(size, step), weights)
    levels = math.frexp(digits.max())[1]
    for level in range(levels):
        report(level / levels, "Solving curves")
        matrix /= matrix.sum(axis=1, keepdims=True)
        matrix[matrix < NEGLIGIBLE] = 0
        rows = np.fmod(digits, 2) == 1
        integrals[rows] += distributions[rows] @ gained
        distributions[rows] = distributions[rows] @ matrix
        digits = np.floor(digits / 2)
        if level + 1 < levels:
            gained = gained + matrix @ gained
            matrix = matrix @ matrix
    return distributions, integrals


def conditional_distribution(
    rates: sparse.csr_array, initial: np.ndarray, alive: np.ndarray, time: float
) -> np.ndarray:
    """The distribution over the states `alive`, given survival, where survival itself underflows."""
    jump, fastest = _uniformized(rates)
    size = len(initial)
    levels = max(0, math.ceil(math.log2(2 * fastest * time)))
    matrix, _ = _series(np.eye(size), jump, fastest, np.full(size, time / 2**levels), np.zeros((size, 0)))
    matrix = matrix[np.ix_(alive, alive)]
    for _ in range(levels):
        matrix = matrix @ matrix
        matrix /= matrix.max()
    distribution = initial[alive] @ matrix
    with np.errstate(invalid="ignore"):
        return distribution / distribution.sum()


def _uniformized(rates: sparse.csr_array) -> tuple[np.ndarray | sparse.csr_array, float]:
    matrix = rates.toarray()
    exits = matrix.sum(axis=1)
    fastest = MARGIN * float(exits.max()) or 1.0
    np.fill_diagonal(matrix, fastest - exits)
    matrix /= fastest
    is_sparse = len(matrix) >= _SPARSE_FROM and rates.nnz < _SPARSE_FILL * matrix.size
    return sparse.csr_array(matrix) if is_sparse else matrix, fastest


def _series(
    starts: np.ndarray,
    jump: np.ndarray | sparse.csr_array,
    fastest: float,
    spans: np.ndarray,
    weights: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each row of `starts` after its own short span, and its integrals over that span."""
    mean_jumps = (fastest * spans)[:, None]
    term = starts * np.exp(-mean_jumps)
    total = term.copy()
    # Time spent after exactly k jumps is Σ_{j>k} Poisson(j)/Λ, which is summed here by j instead of by k.
    earlier = np.zeros((len(starts), weights.shape[1]))
    integrals = earlier.copy()
    for order in range(1, MAX_TERMS):
        scale = mean_jumps / order
        earlier = (earlier + term @ weights) * scale
        integrals += earlier
        term = (term @ jump) * scale
        total += term
        if order % 4 == 0 and _adds_nothing(term, total) and _adds_nothing(earlier, integrals):
            break
    return total, integrals / fastest


def _adds_nothing(term: np.ndarray, total: np.ndarray) -> bool:
    return bool((abs(term) <= EPSILON * abs(total)).all())
