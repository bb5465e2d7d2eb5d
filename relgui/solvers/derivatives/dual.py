"""Arrays with their derivatives: forward-mode differentiation by all parameters at once."""

import math
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


class Dual(NDArrayOperatorsMixin):
    """`derivatives[k]` is that of `value` by the k-th parameter, so its shape is (parameters, *value.shape).

    It takes + − * / and @ of matrices, each by the chain rule.
    """

    __slots__ = ("derivatives", "value")

    def __init__(self, value: Any, derivatives: np.ndarray) -> None:
        self.value = np.asarray(value)
        self.derivatives = derivatives

    @staticmethod
    def constant(value: Any, count: int) -> "Dual":
        """A value that depends on none of `count` parameters."""
        return Dual(np.array(value, dtype=float), np.zeros((count, *np.shape(value))))

    @property
    def count(self) -> int:
        return len(self.derivatives)

    def copy(self) -> "Dual":
        return Dual(self.value.copy(), self.derivatives.copy())

    def sum(self) -> "Dual":
        """Over the last axis."""
        return Dual(self.value.sum(axis=-1), self.derivatives.sum(axis=-1))

    def summed_into(self, shape: tuple[int, ...], *places: np.ndarray) -> "Dual":
        """An array of that shape, to which each entry of this vector is added at its own place."""
        flat, sums = np.ravel_multi_index(places, shape), np.empty((1 + self.count, math.prod(shape)))
        for total, row in zip(sums, (self.value, *self.derivatives), strict=True):
            total[:] = np.bincount(flat, row, len(total))
        return Dual(sums[0].reshape(shape), sums[1:].reshape(self.count, *shape))

    def __getitem__(self, index: Any) -> "Dual":
        return Dual(self.value[index], self.derivatives[_past_parameters(index)])

    def __setitem__(self, index: Any, other: "Dual") -> None:
        self.value[index] = other.value
        self.derivatives[_past_parameters(index)] = other.derivatives

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> "Dual":
        if method != "__call__" or options or ufunc not in _RULES:
            return NotImplemented
        left, right = (operand.value if isinstance(operand, Dual) else operand for operand in operands)
        value = ufunc(left, right)
        parts = [
            rule(_aligned(operand.derivatives, value.ndim), left, right, value)
            for rule, operand in zip(_RULES[ufunc], operands, strict=True)
            if isinstance(operand, Dual)
        ]
        derivatives = parts[0] + parts[1] if len(parts) == 2 else parts[0]
        if derivatives.shape[1:] != value.shape:
            derivatives = np.broadcast_to(derivatives, (len(derivatives), *value.shape)).copy()
        return Dual(value, derivatives)


# For each operation, what the derivatives of its left and of its right operand add to those of its value.
_RULES: dict[np.ufunc, tuple[Any, Any]] = {
    np.add: (lambda d, a, b, v: d, lambda d, a, b, v: d),
    np.subtract: (lambda d, a, b, v: d, lambda d, a, b, v: -d),
    np.multiply: (lambda d, a, b, v: d * b, lambda d, a, b, v: a * d),
    np.divide: (lambda d, a, b, v: d / b, lambda d, a, b, v: d / b * -v),
    np.matmul: (lambda d, a, b, v: d @ b, lambda d, a, b, v: a @ d),
}


def conserve(shares: Dual) -> Dual:
    """Mend, in place, the derivatives of rows whose sum is constant, and return them.

    The derivative of a share near 1 is a difference of large terms, while those of the small shares are
    right to rounding. So the largest share takes minus the sum of the others.
    """
    largest = np.arange(shares.value.shape[-1]) == shares.value.argmax(axis=-1)[..., None]
    shares.derivatives[:, largest] = 0
    others = shares.derivatives.sum(axis=-1)
    shares.derivatives[:, largest] = -others.reshape(shares.count, int(largest.sum()))
    return shares


def expected(shares: Dual, weights: Dual) -> Dual:
    """Σ share × weight over each row of `shares`, whose sum is constant.

    The derivatives see the weights less that of the largest share. So an availability near 1 gets the
    derivative of the unavailability, with all its digits.
    """
    relative = weights.value - weights.value[shares.value.argmax(axis=-1)][..., None]
    derivatives = (shares.derivatives * relative).sum(axis=-1) + weights.derivatives @ shares.value.T
    return Dual(shares.value @ weights.value, derivatives)


def _past_parameters(index: Any) -> tuple[Any, ...]:
    return (slice(None), *index) if isinstance(index, tuple) else (slice(None), index)


def _aligned(derivatives: np.ndarray, dimensions: int) -> np.ndarray:
    """With the axes that broadcasting would add to the value, after the parameters' own."""
    missing = dimensions + 1 - derivatives.ndim
    return derivatives[(slice(None), *[None] * missing)] if missing else derivatives
