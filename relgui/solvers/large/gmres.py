"""One round of GMRES, for an operator that a good preconditioner has brought near the identity.

SciPy's own applies the operator once more to confirm its residual, which costs much where a round takes three
or four steps. `basis` is (steps + 1, states), and `image` is its Hessenberg matrix (steps + 1, steps).
"""

from collections.abc import Callable

import numpy as np


def gmres(
    operator: Callable[[np.ndarray], np.ndarray], residual: np.ndarray, goal: float, basis: np.ndarray
) -> tuple[np.ndarray, float]:
    """x, and the length of residual − operator(x) but for rounding. It ends at `goal` or a full `basis`."""
    image, wanted = np.zeros((len(basis), len(basis) - 1)), np.zeros(len(basis))
    left = wanted[0] = float(np.linalg.norm(residual))
    if not goal < left < np.inf:
        return residual, left
    np.divide(residual, left, out=basis[0])
    shares = wanted[:1]
    for size in range(1, len(basis)):
        basis[size] = operator(basis[size - 1])
        image[: size + 1, size - 1] = column = orthonormalize(basis[: size + 1])
        if not np.isfinite(column).all():
            break
        rotation, triangle = np.linalg.qr(image[: size + 1, :size], mode="complete")
        rotated = wanted[0] * rotation[0]
        shares, left = np.linalg.lstsq(triangle[:size], rotated[:size], rcond=0)[0], abs(rotated[size])
        if left <= goal:
            break
    return shares @ basis[: len(shares)], left


def orthonormalize(basis: np.ndarray, metric: np.ndarray | None = None) -> np.ndarray:
    """Make the last row orthonormal to the others, and return what it was as a sum of them all.

    This is Gram-Schmidt, done twice to keep its digits. `metric` (states,) weighs the inner product.
    """
    others, vector = basis[:-1], basis[-1]
    shares = np.zeros(len(others))
    for _ in range(2):
        overlap = others @ (vector if metric is None else metric * vector)
        vector -= overlap @ others
        shares += overlap
    length = np.sqrt(vector @ (vector if metric is None else metric * vector))
    vector /= length or 1
    return np.append(shares, length)
