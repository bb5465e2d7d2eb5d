"""What the declaration of a time law holds. The laws themselves are in `families.py`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Parameter(NamedTuple):
    """An argument of a law or a copula. `mend` is the advice for a value of which `holds` is false.

    The editor shows `title`, or else the name, and `tip`. A sweep keeps a `whole` argument whole.
    """

    name: str
    holds: Callable[[float], bool] = lambda number: number > 0
    mend: str = "Make it above 0."
    title: str = ""
    tip: str = ""
    whole: bool = False


class Support(NamedTuple):
    """The least and greatest time of a law, and the fixed times that have a probability of their own."""

    low: float = 0.0
    high: float = math.inf
    fixed: tuple[float, ...] = ()


@dataclass(frozen=True)
class LawKind:
    """Any law that can be written.

    `written(mean, variation)` is its text for a mean, which is an expression, and a coefficient of
    variation, which is `usual` in a newly chosen law. `hazard` is the rate by `age` that the equations
    print, with the arguments in braces; without one they print f/S.
    """

    title: str
    parameters: tuple[Parameter, ...]
    written: Callable[[str, float], str]
    usual: float = 0.5
    hazard: str = ""


@dataclass(frozen=True, kw_only=True)
class Family(LawKind):
    """A law in closed form. Each function takes the law's arguments last, as numbers in their order.

    cdf, sf, pdf: from ages (n,) to values (n,). Neither tail may be computed as 1 minus the other.
    mean: from `text`, which gives an argument's expression by name, to the expression of the mean.
        Only a law with a `variation` is given the numbers too.
    log_mean: roughly; a mean can overflow while the arguments look harmless.
    variation: the standard deviation over the mean, if the arguments can set it.
    support: where the time can fall. The density may jump at its ends, and nowhere else.
    fault: a message if arguments that are each in range do not go together.
    """

    cdf: Callable[..., np.ndarray]
    sf: Callable[..., np.ndarray]
    pdf: Callable[..., np.ndarray]
    mean: Callable[..., str]
    log_mean: Callable[..., float]
    variation: Callable[..., float] | None = None
    support: Callable[..., Support] = lambda *_: Support()
    fault: Callable[..., str] = lambda *_: ""
