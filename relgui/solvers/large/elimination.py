"""Exact solutions for large chains that are long and thin, by GTH elimination on sparse matrices.

A round removes a set E of states with no arrow between them, and reroutes their flow among the kept states
K: R ← R_KK + R_KE D⁻¹ R_EK, less its diagonal, where D holds the exit rates. Nothing is subtracted, so
stiffness costs no digits. It applies while the rerouted arrows stay few, until a dense matrix holds the rest.

`rates` is sparse (states, states). `leak`, `supply` and the results are (states,).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dtrsv

from relgui.base.progress import report
from relgui.solvers import gth
from relgui.solvers.large.products import entry_rows, exit_rates, inflows

NAME = "sparse GTH elimination"

_DENSE_AT_ONCE = 400  # States that dense GTH finishes sooner than more rounds would.
_DENSE_AT_MOST = 3500  # A dense core of this size takes about 100 MB.
# A round that removes a smaller share of the states shows that the chain is not thin.
_LEAST_SHARE = 0.03
# Fill-in that is allowed whatever the chain began with: what costs a moment, and what costs about a second.
FEW_ARROWS, MANY_ARROWS = 100_000, 1_000_000
_LEAST_EXIT = 1e-150  # Beside the fastest exit rate: half of the range of floats.
_MAX_FILL, _PASSES = 4, 3  # A hub with more times the median fill stays. Further passes find few more states.


@dataclass(frozen=True)
class _Round:
    """`into` has the rates from kept to removed states, and `onward` the chances back; both transposed."""

    kept: np.ndarray
    removed: np.ndarray
    exits: np.ndarray
    into: sparse.csr_array
    onward: sparse.csr_array

    def restore(self, kept_values: np.ndarray, supply: np.ndarray | float = 0.0) -> np.ndarray:
        values = np.empty(len(self.kept) + len(self.removed))
        values[self.kept] = kept_values
        values[self.removed] = (self.into @ kept_values + supply) / self.exits
        return values


@dataclass(frozen=True)
class Elimination:
    """A chain reduced to a dense core. Flow may also leave each state for good, at the rate `leak`."""

    rounds: list[_Round]
    core: np.ndarray
    leak: np.ndarray

    def stationary(self) -> np.ndarray:
        """For an irreducible chain that does not leak."""
        weights = gth.stationary(self.core)
        for step in reversed(self.rounds):
            weights = step.restore(weights)
            weights /= weights.sum()
        return weights


class Sojourns:
    """Solves x·(D − R) = supply, where D is the exit rates with the leak: the mean time in each state."""

    def __init__(self, elimination: Elimination) -> None:
        self._rounds = elimination.rounds
        with_sink = np.pad(elimination.core, (1, 0))
        with_sink[1:, 0] = elimination.leak
        matrix, exits = gth.eliminate(with_sink)
        self._factors = np.asfortranarray(-matrix[1:, 1:].T)
        np.fill_diagonal(self._factors, exits[1:])

    def __call__(self, supply: np.ndarray) -> np.ndarray:
        supplies = []
        for step in self._rounds:
            supplies.append(supply[step.removed])
            supply = supply[step.kept] + step.onward @ supplies[-1]
        # Straight to BLAS: on a small core, SciPy's checks take longer than the solution.
        values = dtrsv(self._factors, dtrsv(self._factors, supply, diag=True), lower=True)
        for step in reversed(self._rounds):
            values = step.restore(values, supplies.pop())
        return values


def eliminate(rates: sparse.csr_array, leak: np.ndarray, arrows: int = MANY_ARROWS) -> Elimination | None:
    """None if the chain is not thin enough: its arrows would pass `arrows`, and twice their own number."""
    rounds: list[_Round] = []
    size, max_arrows = len(leak), max(2 * rates.nnz, arrows)
    while len(leak) > _DENSE_AT_ONCE:
        report(1 - len(leak) / size, "Eliminating states")
        exits = exit_rates(rates) + leak
        is_removed, new_arrows = _independent_states(rates, exits)
        if is_removed.mean() < _LEAST_SHARE or rates.nnz + new_arrows > max_arrows:
            break
        kept, removed = np.flatnonzero(~is_removed), np.flatnonzero(is_removed)
        from_kept = rates[kept]
        into = from_kept[:, removed]
        onward = sparse.diags_array(1 / exits[removed]) @ rates[removed][:, kept]
        rates = without_diagonal(from_kept[:, kept] + into @ onward)
        leak = leak[kept] + into @ (leak[removed] / exits[removed])
        rounds.append(_Round(kept, removed, exits[removed], inflows(into), inflows(onward)))
    return Elimination(rounds, rates.toarray(), leak) if len(leak) <= _DENSE_AT_MOST else None


def without_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    """Changes the matrix in place."""
    matrix.data[matrix.indices == entry_rows(matrix)] = 0
    matrix.eliminate_zeros()
    return matrix


def _independent_states(rates: sparse.csr_array, exits: np.ndarray) -> tuple[np.ndarray, float]:
    """States that make fewer new arrows than their neighbours would, and at most how many they make."""
    size = len(exits)
    source, target = entry_rows(rates), rates.indices
    fill = np.diff(rates.indptr) * np.bincount(target, minlength=size)
    rank = fill + np.random.default_rng(0).random(size)
    # A state that is almost never left may outweigh its neighbours by more than a float can hold.
    is_free = (exits > _LEAST_EXIT * exits.max()) & (fill <= _MAX_FILL * np.median(fill))
    chosen = np.zeros(size, dtype=bool)
    for _ in range(_PASSES):
        contested = is_free[source] & is_free[target]
        ends = source[contested], target[contested]
        winners = is_free.copy()
        winners[np.where(rank[ends[0]] > rank[ends[1]], *ends)] = False
        chosen |= winners
        is_free &= ~winners
        is_free[target[winners[source]]] = is_free[source[winners[target]]] = False
    chosen[0] &= not chosen.all()
    return chosen, float(fill[chosen].sum())
