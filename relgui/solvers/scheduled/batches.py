"""The product over thousands of events of a small chain, as a few products of whole stacks of matrices.

Intervals with no short common cycle cut time into stretches of ever new lengths. Each length is written in
digits of base 256, and its matrix is the product of one entry from each digit's table. The events' matrices
are then multiplied in pairs, level by level, and pairs that recur are multiplied once. A matrix here is
[[M, G], [0, I]], for the moves M (states, states) and the gains G (states, totals); M is never negative.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce

import numpy as np

_DIGIT_BITS, _DIGITS = 8, 5  # A length is right to 2⁻⁴⁰ of the longest, which is 1e-12.
_NEGLIGIBLE = 1e-150  # Products of smaller entries would be subnormal, which is slow.
_PIECE_ENTRIES = 12_000  # Such a piece of a stack stays in the cache. Fresh memory costs more than a product.


class Exponentials:
    """The matrices of many lengths, from a function that gives that of one. `size` is M's."""

    def __init__(self, exponential: Callable[[float], np.ndarray], size: int) -> None:
        self._exponential, self._size = exponential, size
        self._table = lru_cache(_DIGITS)(self._new_table)

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        unit = 2.0 ** (math.frexp(lengths.max() * (1 + 1e-9))[1] - _DIGIT_BITS * _DIGITS)
        counts = np.round(lengths / unit).astype(np.int64)
        shifts = range(0, _DIGIT_BITS * _DIGITS, _DIGIT_BITS)
        digits = [counts >> shift & (2**_DIGIT_BITS - 1) for shift in shifts]
        return _multiplied([self._table(unit * 2**shift) for shift in shifts], digits)

    def _new_table(self, step: float) -> np.ndarray:
        """The matrices of 0, 1, 2, … steps."""
        power = self._exponential(step)
        table = np.eye(len(power))[None]
        for _ in range(_DIGIT_BITS):
            table, power = np.concatenate([table, table @ power]), _tidy(power @ power, self._size)
        return _tidy(table, self._size)


def product(matrices: np.ndarray, order: np.ndarray, size: int) -> np.ndarray:
    """matrices[order[0]] · matrices[order[1]] · …"""
    last = np.eye(matrices.shape[1])
    while len(order) > 1:
        if len(order) % 2:
            last, order = matrices[order[-1]] @ last, order[:-1]
        pairs, order = np.unique(order[::2] * len(matrices) + order[1::2], return_inverse=True)
        matrices = _multiplied([matrices, matrices], np.divmod(pairs, len(matrices)))
    return _tidy(matrices[order[0]] @ last, size)


def _multiplied(stacks: Sequence[np.ndarray], picks: Sequence[np.ndarray]) -> np.ndarray:
    """stacks[0][picks[0]] @ stacks[1][picks[1]] @ …"""
    found = np.empty((len(picks[0]), *stacks[0].shape[1:]))
    count = _PIECE_ENTRIES // stacks[0][0].size + 1
    for first in range(0, len(found), count):
        piece = slice(first, first + count)
        factors = (stack.take(pick[piece], axis=0) for stack, pick in zip(stacks, picks, strict=True))
        found[piece] = reduce(np.matmul, factors)
    return found


def _tidy(matrices: np.ndarray, size: int) -> np.ndarray:
    matrices[..., :size, :size] /= matrices[..., :size, :size].sum(axis=-1, keepdims=True)
    matrices[abs(matrices) < _NEGLIGIBLE] = 0
    return matrices
