"""A budget of work for one question. It is a count and not a clock, so that every machine agrees."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from relgui.base.errors import NeedsSimulationError
from relgui.base.progress import report

BUDGET = 3.5  # In units of about a second on one core: plain `solve` asks up to three questions.

# The cost of a call, of a sparse entry, and of a multiplication in a dense product or a factorisation.
CALL, ENTRY, DENSE, ELIMINATION = 2e-5, 1.5e-9, 6e-11, 1.2e-10


class OverBudgetError(NeedsSimulationError):
    pass


class Work:
    def __init__(self) -> None:
        self.used = 0.0

    def spend(self, amount: float) -> None:
        self.used += amount
        report(min(self.used / BUDGET, 1), "Refining the estimate")
        if self.used > 2 * BUDGET:
            raise OverBudgetError("The model has too many clocks or events to be followed. Simulate it.")

    def product(self, rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        self.spend(CALL / 4 + matrix.size * (DENSE * len(rows) + ENTRY / 4))
        return rows @ matrix

    def factorised(self, matrix: sparse.sparray) -> Callable[[np.ndarray], np.ndarray]:
        """The function that finds x from b in x·matrix = b, for rows b. The diagonal serves as the pivots."""
        factors = splu(sparse.csc_array(matrix), diag_pivot_thresh=0)
        weight = 2.5 if np.iscomplexobj(matrix) else 1
        fill = factors.nnz
        self.spend(20 * CALL + weight * fill * (15 * ENTRY + ELIMINATION * fill / matrix.shape[0]))

        def solve(rows: np.ndarray) -> np.ndarray:
            self.spend(CALL + weight * ENTRY * fill * rows.size / matrix.shape[0])
            return factors.solve(rows.T.astype(matrix.dtype), trans="T").T

        return solve
