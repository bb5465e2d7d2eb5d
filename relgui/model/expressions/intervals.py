"""Interval arithmetic: bounds that hold every value of an expression while one variable moves in a range."""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple, assert_never

import numpy as np

from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum


class Bounds(NamedTuple):
    """Numbers, or arrays of one shape."""

    low: Any
    high: Any


def bounds_of(node: Node, names: Mapping[str, Bounds]) -> Bounds:
    """`names` bounds each name in `node`. Where a value is not real, its bounds may be NaN."""
    match node:
        case Number(value):
            return Bounds(np.float64(value), np.float64(value))
        case Name(key):
            return names[key]
        case Sum(terms):
            signed = [_signed(sign, bounds_of(term, names)) for sign, term in terms]
            return Bounds(sum(term.low for term in signed), sum(term.high for term in signed))
        case Product(factors):
            parts = [(exponent, bounds_of(factor, names)) for exponent, factor in factors]
            return reduce(_times, (part if exponent > 0 else _inverse(part) for exponent, part in parts))
        case Power(base, exponent_tree):
            return _power(bounds_of(base, names), bounds_of(exponent_tree, names))
        case Call(function, arguments):
            inner = [bounds_of(argument, names) for argument in arguments]
            return _TURNING.get(function, _monotone(FUNCTIONS[function].apply))(*inner)
    assert_never(node)


def _hull(*values: Any) -> Bounds:
    return Bounds(reduce(np.fmin, values), reduce(np.fmax, values))


def _signed(sign: int, x: Bounds) -> Bounds:
    return x if sign > 0 else Bounds(-x.high, -x.low)


def _times(x: Bounds, y: Bounds) -> Bounds:
    return _hull(*(a * b for a in x for b in y))


def _inverse(x: Bounds) -> Bounds:
    pole = (x.low < 0) & (x.high >= 0)
    return Bounds(np.where(pole, -math.inf, 1 / x.high), np.where(pole, math.inf, 1 / x.low))


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    """A power is monotone on each side of 0, so its extremes lie at the ends or there."""
    nearest_zero = np.clip(0.0, base.low, base.high)
    return _hull(*(np.power(x, y) for x in (*base, nearest_zero) for y in exponent))


def _monotone(function: Callable[..., Any]) -> Callable[..., Bounds]:
    return lambda *arguments: _hull(*(function(*ends) for ends in zip(*arguments, strict=True)))


def _absolute(x: Bounds) -> Bounds:
    return _hull(abs(x.low), abs(x.high), abs(np.clip(0.0, x.low, x.high)))


def _cosine(x: Bounds) -> Bounds:
    def passes(angle: float) -> Any:
        return np.floor((x.high - angle) / math.tau) > np.floor((x.low - angle) / math.tau)

    ends = _hull(np.cos(x.low), np.cos(x.high))
    return Bounds(np.where(passes(math.pi), -1.0, ends.low), np.where(passes(0), 1.0, ends.high))


def _sine(x: Bounds) -> Bounds:
    return _cosine(Bounds(x.low - math.pi / 2, x.high - math.pi / 2))


# The functions that are not monotone.
_TURNING: dict[str, Callable[..., Bounds]] = {"abs": _absolute, "cos": _cosine, "sin": _sine}
