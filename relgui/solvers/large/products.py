"""The two inner loops of every large method: the sparse product and the Gauss-Seidel sweep.

Matrices are compressed sparse rows (states, states), and vectors are (states,).
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
from scipy import sparse

# The routine behind `matrix @ vector`. Called directly it takes a range of rows and adds into a given array.
from scipy.sparse._sparsetools import csr_matvec

from relgui.base.errors import SolveError

# Below this many entries, waking a second thread costs more than it saves.
_SPLIT_FROM = 200_000


def inflows(rates: sparse.csr_array) -> sparse.csr_array:
    """The transpose, as a new matrix: row i holds the rates into state i."""
    return rates.T.tocsr()


def exit_rates(rates: sparse.csr_array) -> np.ndarray:
    return rates @ np.ones(rates.shape[1])


def entry_rows(matrix: sparse.csr_array) -> np.ndarray:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))


class Product:
    """out = diagonal ∘ x + matrix · x, with the rows split over two threads."""

    def __init__(self, matrix: sparse.csr_array, diagonal: np.ndarray) -> None:
        self._matrix, self._diagonal = matrix, diagonal
        self._halves = _halves(matrix)

    def __call__(self, vector: np.ndarray, out: np.ndarray) -> None:
        def multiply(rows: slice) -> None:
            np.multiply(self._diagonal[rows], vector[rows], out=out[rows])
            _add_product(self._matrix, self._matrix.indices, rows, vector, out)

        _side_by_side(multiply, self._halves)


class Sweeps:
    """Gauss-Seidel for x = supply + matrix · x, where the matrix has no diagonal.

    The old and the new x lie side by side in one array, and each entry of the matrix points at the new x
    if its column comes before its row. SciPy works through the rows in order, so its plain product is then
    the sweep. Each half of the rows reads only the other half's old x, so the two can run at once.
    The row `anchor` reads only the old x.
    """

    def __init__(self, matrix: sparse.csr_array, anchor: int = 0) -> None:
        _require_rows_in_order()
        size = matrix.shape[0]
        self._matrix, self._halves = matrix, _halves(matrix)
        is_new = matrix.indices < entry_rows(matrix)
        middle = self._halves[-1].start
        is_new[matrix.indptr[middle] :] &= matrix.indices[matrix.indptr[middle] :] >= middle
        is_new[matrix.indptr[anchor] : matrix.indptr[anchor + 1]] = False
        self._columns = np.multiply(is_new, size, dtype=matrix.indices.dtype)
        self._columns += matrix.indices
        self._both = np.zeros(2 * size)
        self.old, self.new = self._both[:size], self._both[size:]

    def run(self, supply: np.ndarray | float = 0.0, count: int = 1) -> None:
        """Improve `new` in place, leaving its previous value in `old`."""
        for _ in range(count):
            self.old[:] = self.new
            self.new[:] = supply
            _side_by_side(self._sweep, self._halves)

    def _sweep(self, rows: slice) -> None:
        _add_product(self._matrix, self._columns, rows, self._both, self.new)


def _add_product(
    matrix: sparse.csr_array, columns: np.ndarray, rows: slice, vector: np.ndarray, out: np.ndarray
) -> None:
    starts = matrix.indptr[rows.start : rows.stop + 1]
    csr_matvec(len(starts) - 1, len(vector), starts, columns, matrix.data, vector, out[rows])


def _halves(matrix: sparse.csr_array) -> list[slice]:
    """The split depends on the matrix alone, so that every machine gives the same numbers."""
    size = matrix.shape[0]
    if matrix.nnz < _SPLIT_FROM:
        return [slice(0, size)]
    middle = int(np.searchsorted(matrix.indptr, matrix.nnz // 2))
    return [slice(0, middle), slice(middle, size)]


def _side_by_side(work: Callable[[slice], None], halves: list[slice]) -> None:
    others = [_second_thread(os.getpid()).submit(work, rows) for rows in halves[1:]]
    work(halves[0])
    for other in others:
        other.result()


@cache
def _second_thread(process_id: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child inherits the executor but not its thread."""
    return ThreadPoolExecutor(1, "relgui-product")


@cache
def _require_rows_in_order() -> None:
    """SciPy does not promise what `Sweeps` relies on, and a change must not pass as wrong numbers."""
    size = 64
    shift, running = sparse.eye_array(size, k=-1, format="csr"), np.ones(size)
    _add_product(shift, shift.indices, slice(0, size), running, running)
    if running[-1] != size:
        raise SolveError("this version of SciPy cannot run Gauss-Seidel sweeps. Install SciPy 1.17.")
