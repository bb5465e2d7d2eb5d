"""Which states of a chain lead where. Small matrices are handled dense: SciPy's overheads would dominate.

SciPy's graph routines load all of its linear algebra, so they are imported only for a larger chain.
"""

from typing import TypeAlias

import numpy as np
from scipy import sparse

Matrix: TypeAlias = np.ndarray | sparse.csr_array

_DENSE_UP_TO = 120  # States. Up to here a dense pass costs less than making one sparse matrix.


def dense_if_small(rates: Matrix) -> Matrix:
    return rates.toarray() if not isinstance(rates, np.ndarray) and rates.shape[0] <= _DENSE_UP_TO else rates


def reachable(rates: Matrix, starts: np.ndarray) -> np.ndarray:
    """The mask of states that can be reached from the mask `starts`."""
    rates, reached = dense_if_small(rates), starts.copy()
    if isinstance(rates, np.ndarray):
        frontier = starts
        while (frontier := rates[frontier].any(axis=0) & ~reached).any():
            reached |= frontier
        return reached
    from scipy.sparse import csgraph

    if len(firsts := np.flatnonzero(starts)) == 1:
        reached[csgraph.breadth_first_order(rates, firsts[0], return_predecessors=False)] = True
    elif len(firsts):
        reached = np.isfinite(csgraph.dijkstra(rates, indices=firsts, unweighted=True, min_only=True))
    return reached


def strong_classes(rates: Matrix) -> tuple[int, np.ndarray]:
    """The number of sets of states that lead to each other, and each state's set."""
    if not isinstance(rates := dense_if_small(rates), np.ndarray):
        if _is_joined_to_first(rates):
            return 1, np.zeros(rates.shape[0], dtype=np.int32)
        from scipy.sparse import csgraph

        return csgraph.connected_components(rates, connection="strong")
    leads = np.eye(len(rates)) + (rates != 0)
    for _ in range(len(rates).bit_length()):  # Each squaring doubles the length of the paths.
        leads = np.sign(leads @ leads)
    firsts, classes = np.unique((leads * leads.T).argmax(axis=1), return_inverse=True)
    return len(firsts), classes


def _is_joined_to_first(rates: sparse.csr_array) -> bool:
    """Whether each state has an arrow to an earlier one and an arrow from one. All then lead to each other.

    Most generated chains of repairable systems are so, and this is far quicker than a search in depth.
    """
    counts, targets = np.diff(rates.indptr), rates.indices
    states = np.arange(len(counts), dtype=targets.dtype)
    if not counts.all() or (np.minimum.reduceat(targets, rates.indptr[:-1]) >= states)[1:].any():
        return False
    entered = np.zeros(len(counts), dtype=bool)
    entered[targets[targets > np.repeat(states, counts)]] = True
    return bool(entered[1:].all())


def count_closed_classes(rates: sparse.csr_array) -> int:
    """The sets of states that lead to each other, and to no others."""
    count, classes = strong_classes(rates)
    source, target = (classes[ends] for ends in rates.nonzero())
    return count - len(np.unique(source[source != target]))


def with_sink(rates: Matrix, kept: np.ndarray) -> Matrix:
    """The chain on the mask `kept`, and one last state that takes all arrows to the others for good."""
    size, rows = np.count_nonzero(kept), rates[np.flatnonzero(kept)]
    if isinstance(rows, np.ndarray):
        reduced = np.zeros((size + 1, size + 1))
        reduced[:size, :size], reduced[:size, size] = rows[:, kept], rows @ ~kept
        return reduced
    position = np.where(kept, np.cumsum(kept) - 1, size).astype(rows.indices.dtype)
    starts = np.append(rows.indptr, rows.indptr[-1])
    merged = sparse.csr_array((rows.data, position[rows.indices], starts), shape=(size + 1, size + 1))
    merged.sum_duplicates()
    return merged
