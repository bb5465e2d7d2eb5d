"""Functions of time as Legendre polynomials on panels, fitted by halving the panels that need it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np
from numpy.polynomial import chebyshev, legendre

Side = Literal["left", "right"]

ORDER = 12  # Coefficients a panel: a smooth function reaches rounding on about an octave.

_NODES, _WEIGHTS = legendre.leggauss(ORDER)
_TO_COEFFICIENTS = (legendre.legvander(_NODES, ORDER - 1) * _WEIGHTS[:, None] * (np.arange(ORDER) + 0.5)).T
# Two more samples, just inside the ends, show a step or a kink that lies beyond the outermost nodes.
_SAMPLES = np.concatenate([_NODES, [-1 + 1e-9, 1 - 1e-9]])
_AT_ENDS = legendre.legvander(_SAMPLES[ORDER:], ORDER - 1)
_NARROWEST = 1e-13  # Relative width below which a panel's nodes run together.
_EARLIEST = 1e-280  # Splitting towards 0 stops short of underflow.
_OCTAVES_AT_ONCE = 12  # Saves rounds of fitting at a singularity.
_COMFORTABLE_PANELS = 1500  # More than any smooth law needs.
_NOISE = 50 * np.finfo(float).eps  # What rounding the sample points does to a value, per unit of slope.


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Several functions on the same panels.

    edges: (panels + 1,), rising. coefficients: (panels, degrees, functions), of Legendre polynomials on
    each panel mapped to [−1, 1].
    """

    edges: np.ndarray
    coefficients: np.ndarray

    @cached_property
    def widths(self) -> np.ndarray:
        return np.diff(self.edges)

    @property
    def areas(self) -> np.ndarray:
        """The integral of each function over each panel: (panels, functions)."""
        return self.coefficients[:, 0] * self.widths[:, None]

    def __call__(self, points: np.ndarray, side: Side = "right") -> np.ndarray:
        """Values (n, functions) at `points` (n,); 0 off the panels. At an edge, the limit from `side`."""
        found = np.searchsorted(self.edges, points, side=side) - 1
        panels = np.clip(found, 0, len(self.edges) - 2)
        left, right = self.edges[panels], self.edges[panels + 1]
        local = 2 * (np.clip(points, left, right) - left) / (right - left) - 1
        basis = basis_at(local, self.coefficients.shape[1]) * (found == panels)[:, None]
        return (basis[:, None] @ self.coefficients[panels])[:, 0]

    def integral(self, steps: np.ndarray | float = 0.0) -> "Piecewise":
        """The integral from the first edge, plus `steps` at the start of each panel."""
        coefficients = self._integral_within_panels(start=-1)
        coefficients[:, 0] += np.cumsum(steps + np.insert(self.areas[:-1], 0, 0, axis=0), axis=0)
        return Piecewise(self.edges, coefficients)

    def remainder(self) -> "Piecewise":
        """The integral up to the last edge, summed from that end so that a thin tail stays accurate."""
        coefficients = -self._integral_within_panels(start=1)
        coefficients[:-1, 0] += np.cumsum(self.areas[:0:-1], axis=0)[::-1]
        return Piecewise(self.edges, coefficients)

    def _integral_within_panels(self, start: int) -> np.ndarray:
        matrix = legendre.legint(np.eye(self.coefficients.shape[1]), lbnd=start)
        return matrix @ self.coefficients * (self.widths / 2)[:, None, None]


def basis_at(points: np.ndarray, order: int) -> np.ndarray:
    """As NumPy's `legvander`, but through Chebyshev's cheaper recurrence: this is the solver's inner loop."""
    basis = np.empty((order, points.size))
    basis[0], basis[1] = 1, points.ravel()
    twice = 2 * basis[1]
    for degree in range(2, order):
        np.multiply(twice, basis[degree - 1], out=basis[degree])
        basis[degree] -= basis[degree - 2]
    return (basis.T @ _from_chebyshev(order)).reshape(*points.shape, order)


@cache
def _from_chebyshev(order: int) -> np.ndarray:
    nodes = chebyshev.chebpts1(order)
    return np.linalg.solve(chebyshev.chebvander(nodes, order - 1), legendre.legvander(nodes, order - 1))


def fit(
    function: Callable[[np.ndarray], np.ndarray],
    edges: np.ndarray,
    allowed_error: Callable[[Piecewise], np.ndarray],
) -> tuple[Piecewise, np.ndarray]:
    """Fit `function`, from points (n,) to values (n, functions), by adaptive Gauss-Legendre projection.

    Panels are split until each error is within `allowed_error` of the fit so far, or is rounding noise.
    Returns the fit and its estimated errors, (panels, functions).
    """
    left, right = edges[:-1], edges[1:]
    coefficients, errors = _fit_panels(function, left, right)
    slack = 1.0
    while True:
        fitted = Piecewise(np.append(left, right[-1]), coefficients)
        noise = _NOISE * (right / fitted.widths)[:, None] * abs(coefficients[:, 1:]).sum(axis=1)
        rough = (errors > slack * allowed_error(fitted) + noise + 1e-300).any(axis=1)
        rough &= (fitted.widths > _NARROWEST * right) & (right > _EARLIEST)
        if not rough.any():
            return fitted, errors
        if len(left) > _COMFORTABLE_PANELS:
            slack *= 1000  # The function is noisy. The caller learns so from the errors.
        new_left, new_right = _split(left[rough], right[rough])
        old = left, right, coefficients, errors
        new = new_left, new_right, *_fit_panels(function, new_left, new_right)
        order = np.argsort(np.concatenate([left[~rough], new_left]))
        left, right, coefficients, errors = (
            np.concatenate([kept[~rough], added])[order] for kept, added in zip(old, new, strict=True)
        )


def _split(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Halves. A panel from 0 is halved several times over, since a singularity there needs many."""
    middle = (left + right) / 2
    if left[0] > 0:
        return np.concatenate([left, middle]), np.concatenate([middle, right])
    ladder = right[0] * 2.0 ** np.arange(-_OCTAVES_AT_ONCE, 1)
    return (
        np.concatenate([[0], ladder[:-1], left[1:], middle[1:]]),
        np.concatenate([ladder, middle[1:], right[1:]]),
    )


def _fit_panels(
    function: Callable[[np.ndarray], np.ndarray], left: np.ndarray, right: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    points = left[:, None] + (right - left)[:, None] * (_SAMPLES + 1) / 2
    points = np.clip(points, np.nextafter(left, right)[:, None], np.nextafter(right, left)[:, None])
    values = function(points.ravel()).reshape(*points.shape, -1)
    coefficients = _TO_COEFFICIENTS @ values[:, :ORDER]
    return coefficients, abs(_AT_ENDS @ coefficients - values[:, ORDER:]).max(axis=1)


def octaves(first: float, last: float) -> np.ndarray:
    """Edges from 0 to `last`, with the powers of two from about `first` between them."""
    powers = 2.0 ** np.arange(np.floor(np.log2(first)), np.log2(last))
    return np.concatenate([[0], powers[powers < last], [last]])
