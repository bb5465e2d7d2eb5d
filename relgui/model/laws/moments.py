"""Laws by their mean and standard deviation, which is how field data usually comes.

The spread sets a law's shape, as a number. The mean sets its scale, and may stay an expression.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number, typed_value, value_text
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Name, Number, Product, Sum, parse
from relgui.model.laws.arguments import law_numbers
from relgui.model.laws.catalog import Law

_DIGITS = 7
_FACTOR = re.compile(r"([0-9.]+(?:e-?[0-9]+)?)\s*([*/])(?!\*)(.+)")
_WEIBULL_SHAPES = (0.05, 1e5)


def scaled(factor: float, text: str) -> str:
    """An expression times a number, which joins the number that already leads it."""
    tree = parse(text)
    if isinstance(tree, Number):
        return _rounded(factor * tree.value)
    sign, rest = "*", f"({text})" if isinstance(tree, Sum) else text
    if isinstance(tree, Product) and (led := _FACTOR.fullmatch(text)):
        factor, sign, rest = factor * float(led[1]), led[2], led[3].strip()
    if abs(factor - 1) < 10 ** (1 - _DIGITS):
        return _without_brackets(rest) if sign == "*" else f"1/{rest}"
    return f"{_rounded(factor)}{sign}{rest}"


def reciprocal(text: str) -> str:
    """From a rate to a mean time, or back."""
    match parse(text):
        case Number(value) if value:
            return _rounded(1 / value, 15)
        case Product(((1, Number(value)), (-1, _))) if value and "/" in text and text[0] != "(":
            rest = text.partition("/")[2].strip()
            return scaled(1 / value, _without_brackets(rest))
        case Name():
            return f"1/{text}"
    return f"1/({text})"


def _without_brackets(text: str) -> str:
    return enclosed[1] if (enclosed := re.fullmatch(r"\(([^()]*)\)", text)) else text


def _rounded(number: float, digits: int = _DIGITS) -> str:
    return value_text(typed_value(f"{number:.{digits}g}"))


def _weibull_variation(shape: float) -> float:
    return math.sqrt(math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape)))


def _weibull(mean: str, variation: float) -> str:
    from scipy.optimize import brentq

    widest, narrowest = map(_weibull_variation, _WEIBULL_SHAPES)
    if not narrowest < variation < widest:
        raise ModelError("no Weibull law is that narrow or that wide. Bring the spread nearer to the mean.")
    shape = _rounded(brentq(lambda k: _weibull_variation(k) - variation, *_WEIBULL_SHAPES))
    return f"weibull({shape}, {scaled(1 / math.gamma(1 + 1 / float(shape)), mean)})"


def _uniform(mean: str, variation: float) -> str:
    half = math.sqrt(3) * variation
    if half > 1 + 1e-5:
        raise ModelError(
            "a uniform law that wide would start below 0. Keep the spread under 57% of the mean."
        )
    return f"uniform({scaled(1 - half, mean) if half < 1 - 1e-5 else 0}, {scaled(1 + half, mean)})"


def _lognormal(mean: str, variation: float) -> str:
    variance = math.log1p(variation**2)
    return f"lognormal(ln({scaled(math.exp(-variance / 2), mean)}), {_rounded(math.sqrt(variance))})"


def _lognormal_mean(law: Law, mu: float, sigma: float) -> str:
    median = re.fullmatch(r"(?:ln|log)\((.*)\)", law.text("mu"))
    whole = median and not isinstance(parse(law.text("mu")), Sum | Product)
    return scaled(math.exp(sigma**2 / 2), median[1] if median and whole else f"exp({law.text('mu')})")


@dataclass(frozen=True)
class _Family:
    """`variation` is the standard deviation over the mean; `usual` is its value in a newly chosen law."""

    written: Callable[[str, float], str]
    mean: Callable[..., str]
    variation: Callable[..., float]
    usual: float = 0.5


_FAMILIES = {
    "uniform": _Family(
        _uniform,
        lambda law, low, high: scaled((low + high) / 2 / high, law.text("high")),
        lambda low, high: (high - low) / (high + low) / math.sqrt(3),
        usual=0.5 / math.sqrt(3),
    ),
    "erlang": _Family(
        lambda mean, variation: f"erlang({max(round(variation**-2), 1)}, {mean})",
        lambda law, stages, mean: law.text("mean"),
        lambda stages, mean: stages**-0.5,
    ),
    "gamma": _Family(
        lambda mean, variation: f"gamma({_rounded(variation**-2)}, {scaled(variation**2, mean)})",
        lambda law, shape, scale: scaled(shape, law.text("scale")),
        lambda shape, scale: shape**-0.5,
    ),
    "weibull": _Family(
        _weibull,
        lambda law, shape, scale: scaled(math.gamma(1 + 1 / shape), law.text("scale")),
        lambda shape, scale: _weibull_variation(shape),
        usual=_weibull_variation(2),
    ),
    "lognormal": _Family(
        _lognormal,
        _lognormal_mean,
        lambda mu, sigma: math.sqrt(math.expm1(min(sigma**2, 700))),
        usual=math.sqrt(math.expm1(0.25)),
    ),
}
HAS_SPREAD = frozenset(_FAMILIES)


def law_with_spread(name: str, mean: str, spread: str, scope: Scope) -> str:
    """A law of HAS_SPREAD. An Erlang law takes the nearest whole number of stages."""
    numbers = {"mean": scope.number(mean), "spread": scope.number(spread)}
    for what, number in numbers.items():
        if number <= 0:
            raise ModelError(f"the {what} is {format_number(number)}. Make it above 0.")
    variation = numbers["spread"] / numbers["mean"]
    if not 1e-6 <= variation <= 1e6:
        raise ModelError("the spread is too far from the mean. For next to no spread, choose a fixed time.")
    return _FAMILIES[name].written(mean, variation)


def law_with_mean(name: str, mean: str) -> str:
    """A law of any kind with a usual shape. For two joined times, `mean` is that of each."""
    if name in _FAMILIES:
        return _FAMILIES[name].written(mean, _FAMILIES[name].usual)
    if name in ("first_of", "last_of"):
        each = law_with_mean("exponential", mean)
        return f"{name}({each}, {each}, gumbel(2))"
    return f"{name}({mean if name == 'deterministic' else reciprocal(mean)})"


def mean_text(law: Law, scope: Scope) -> str | None:
    """The mean, as an expression of the law's scale. None where it takes an integral."""
    if law.name in _FAMILIES:
        text = _FAMILIES[law.name].mean(law, *law_numbers(law, scope))
        return text if scope.dependencies(text) else _rounded(scope.number(text), _DIGITS - 1)
    if law.name == "exponential":
        return reciprocal(law.text("rate"))
    return law.text("time") if law.name == "deterministic" else None


def relative_spread(law: Law, scope: Scope) -> float:
    """The standard deviation over the mean, for a law of HAS_SPREAD."""
    return _FAMILIES[law.name].variation(*law_numbers(law, scope))
