"""The functions that an expression may call."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from relgui.base.errors import ModelError


@dataclass(frozen=True)
class Function:
    """`arguments` is None where two or more are taken. `apply` works on numbers and on arrays."""

    arguments: tuple[str, ...] | None
    apply: Callable[..., Any]


def gumbel_hougaard(theta: Any, x: Any, phi: Any) -> Any:
    """The copula repair rate of the literature, exp((x^θ + (ln φ)^θ)^(1/θ))."""
    if np.any(theta < 1):
        raise ModelError("gumbel_hougaard needs θ ≥ 1. Raise θ; at 1 the two repairs are independent.")
    if np.any(phi <= 0):
        raise ModelError("gumbel_hougaard needs φ > 0, since it takes ln φ. Raise φ.")
    if np.any((phi < 1) & (theta != np.floor(theta))):
        raise ModelError(
            "gumbel_hougaard has no real value for φ < 1 unless θ is whole. "
            "Use a whole θ, or a true copula such as first_of(…, …, gumbel(θ))."
        )
    total = np.power(x, theta) + np.power(np.log(phi), theta)
    # For odd θ the sum can be negative, and then has a real root.
    odd = np.mod(theta, 2) == 1
    return np.exp(np.where(odd, np.sign(total), 1) * np.power(np.where(odd, abs(total), total), 1 / theta))


FUNCTIONS = {
    "exp": Function(("x",), np.exp),
    "log": Function(("x",), np.log),
    "ln": Function(("x",), np.log),
    "log10": Function(("x",), np.log10),
    "sqrt": Function(("x",), np.sqrt),
    "abs": Function(("x",), np.abs),
    "sin": Function(("x",), np.sin),
    "cos": Function(("x",), np.cos),
    "min": Function(None, lambda *values: reduce(np.minimum, values)),
    "max": Function(None, lambda *values: reduce(np.maximum, values)),
    "gumbel_hougaard": Function(("theta", "x", "phi"), gumbel_hougaard),
}


def require_finite(number: float, text: str) -> float:
    if math.isnan(number):
        raise ModelError(
            f"'{text}' has no real value. Look for 0/0, or a root or logarithm of a negative number."
        )
    if math.isinf(number):
        raise ModelError(f"'{text}' is infinite. Look for a division by zero or a huge power.")
    return number
