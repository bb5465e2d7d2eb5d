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
from relgui.solvers.graphs import Matrix

NAME = "uniformized Taylor series with squaring"

EPSILON = 1e-17  # A term this small beside its sum is lost in rounding.
_SPARSE_FROM, _SPARSE_FILL = 150, 0.05  # With more states and fewer entries, a sparse product is quicker.
UNDERFLOW = 1e-250  # Below this reliability, the density in a hazard rate may have underflowed.
MAX_TERMS = 180  # By then 1/k! has underflowed.
NEGLIGIBLE = 1e-300  # Products of smaller entries are subnormal, which is slow, and too small to matter.
# Λ's margin keeps Λ − exit rate free of cancellation, and a small Λh keeps the series short.
MARGIN, JUMPS_A_STEP = 1.0625, 0.5


def propagate(
    rates: Matrix, initial: np.ndarray, times: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The distribution p (times, states), and ∫₀ᵗ p·w (times, k) for the `weights` w (states, k).

    `initial` is one distribution (states,), or one for each time (times, states). Dense `rates` may be
    a stack (chains, states, states). That axis then leads the results, and may lead the other arguments.
    """
    *stack, size, _ = rates.shape
    jump, fastest = _uniformized(rates)
    step = 2.0 ** math.floor(math.log2(JUMPS_A_STEP / fastest))
    remainders = np.fmod(times, step)
    digits = np.round((times - remainders) / step)
    starts = np.broadcast_to(initial, (*stack, len(times), size))
    distributions, integrals = _series(starts, jump, fastest, remainders, weights)
    if not digits.any():
        return distributions, integrals
    identity = np.broadcast_to(np.eye(size), rates.shape)
    matrix, gained = _series(identity, jump, fastest, np.full(size, step), weights)
    levels = math.frexp(digits.max())[1]
    for level in range(levels):
        report(level / levels, "Solving curves")
        matrix /= matrix.sum(axis=-1, keepdims=True)
        matrix[matrix < NEGLIGIBLE] = 0
        rows = np.fmod(digits, 2) == 1
        moving = distributions[..., rows, :]
        integrals[..., rows, :] += moving @ gained
        distributions[..., rows, :] = moving @ matrix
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


def _uniformized(rates: Matrix) -> tuple[Matrix, float]:
    matrix = rates.copy() if isinstance(rates, np.ndarray) else rates.toarray()
    exits, states = matrix.sum(axis=-1), np.arange(matrix.shape[-1])
    fastest = MARGIN * float(exits.max()) or 1.0
    matrix[..., states, states] = fastest - exits
    matrix /= fastest
    is_sparse = (
        sparse.issparse(rates) and len(matrix) >= _SPARSE_FROM and rates.size < _SPARSE_FILL * matrix.size
    )
    return sparse.csr_array(matrix) if is_sparse else matrix, fastest


def _series(
    starts: np.ndarray,
    jump: Matrix,
    fastest: float,
    spans: np.ndarray,
    weights: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each row of `starts` after its own short span, and its integrals over that span."""
    mean_jumps = (fastest * spans)[:, None]
    term = starts * np.exp(-mean_jumps)
    total = term.copy()
    # Time spent after exactly k jumps is Σ_{j>k} Poisson(j)/Λ, which is summed here by j instead of by k.
    earlier = np.zeros((*starts.shape[:-1], weights.shape[-1]))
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
