"""A linear system of blocks whose column sums are known, solved in the manner of GTH elimination.

Over a step much longer than a repair, each diagonal block nearly cancels the rest of its column, and what
is left is the probability that must be conserved. So a diagonal block is never stored or updated: it is
always worked out from the column's sum.
"""

import numpy as np

_SPARSE_FROM = 12  # With this many blocks left, it pays to find the rows that a column touches.


def solve(
    rows: np.ndarray, columns: np.ndarray, blocks: np.ndarray, sums: np.ndarray, right_side: np.ndarray
) -> np.ndarray:
    """The x (count, order) with M·x = `right_side` (count, order), by block Gaussian elimination.

    `blocks` (k, order, order) lie off M's diagonal, at `rows` and `columns` (k,). `sums` (count, order,
    order) holds Σᵢ Mᵢⱼ for each column j.
    """
    count, order = right_side.shape
    # The sums go in a first row of blocks, and the right side in a first column, to be eliminated alike.
    matrix = np.zeros(((count + 1) * order, 1 + count * order))
    grid = matrix[:, 1:].reshape(count + 1, order, count, order)
    grid[rows + 1, :, columns] = blocks
    grid[0] = sums.transpose(1, 0, 2)
    matrix[order:, 0] = right_side.ravel()
    for last in range(count - 1, -1, -1):
        top, left = (last + 1) * order, 1 + last * order
        column = matrix[:top, left : left + order]
        diagonal = column[:order] - column[order:].reshape(last, order, order).sum(axis=0)
        row = matrix[top : top + order, :left]
        row[:] = np.linalg.inv(diagonal) @ row
        if last < _SPARSE_FROM:
            matrix[:top, :left] -= column @ row
        else:
            touched = np.flatnonzero(column.any(axis=1))
            matrix[touched, :left] -= column[touched] @ row
    solution = np.empty(count * order)
    for start in range(0, count * order, order):
        row = matrix[start + order : start + 2 * order]
        solution[start : start + order] = row[:, 0] - row[:, 1 : 1 + start] @ solution[:start]
    return solution.reshape(count, order)
