"""The product over thousands of events of a small chain, as a few products of whole stacks of matrices.

Intervals with no short common cycle cut time into stretches of ever new lengths. Each length is written in
digits of base 1024, and its matrix is the product of one entry from each digit's table. The events' matrices
are then multiplied in pairs, level by level, and pairs that recur are multiplied once. A matrix here is
[[M, G], [0, I]], for the moves M (states, states) and the gains G (states, totals); M is never negative.
"""

import math
from collections.abc import Callable

import numpy as np

_DIGIT_BITS, _DIGITS = 10, 4  # A length is right to 2⁻⁴⁰ of the longest, which is 1e-12.
_NEGLIGIBLE = 1e-150  # Products of smaller entries would be subnormal, which is slow.


def exponentials(exponential: Callable[[float], np.ndarray], lengths: np.ndarray, size: int) -> np.ndarray:
    """The matrix of each of `lengths`, from a function that gives that of one. `size` is M's."""
    unit = 2.0 ** (math.frexp(lengths.max() * (1 + 1e-9))[1] - _DIGIT_BITS * _DIGITS)
    counts = np.round(lengths / unit).astype(np.int64)
    found = None
    for digit in range(_DIGITS):
        power = exponential(unit * 2 ** (_DIGIT_BITS * digit))
        table = np.eye(len(power))[None]
        for _ in range(_DIGIT_BITS):
            table, power = np.concatenate([table, table @ power]), _tidy(power @ power, size)
        entries = _tidy(table, size)[counts >> (_DIGIT_BITS * digit) & (2**_DIGIT_BITS - 1)]
        found = entries if found is None else found @ entries
    assert found is not None
    return found


def product(matrices: np.ndarray, order: np.ndarray, size: int) -> np.ndarray:
    """matrices[order[0]] · matrices[order[1]] · …"""
    last = np.eye(matrices.shape[1])
    while len(order) > 1:
        if len(order) % 2:
            last, order = matrices[order[-1]] @ last, order[:-1]
        pairs, order = np.unique(order[::2] * len(matrices) + order[1::2], return_inverse=True)
        matrices = matrices[pairs // len(matrices)] @ matrices[pairs % len(matrices)]
    return _tidy(matrices[order[0]] @ last, size)


def _tidy(matrices: np.ndarray, size: int) -> np.ndarray:
    matrices[..., :size, :size] /= matrices[..., :size, :size].sum(axis=-1, keepdims=True)
    matrices[abs(matrices) < _NEGLIGIBLE] = 0
    return matrices
