"""The table of distributions that a parameter may have, and the syntax of `triangular(4, 8, 24)`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import Value, value_text
from relgui.model.expressions.names import name_key
from relgui.model.expressions.numerals import quoted
from relgui.model.expressions.syntax import parse
from relgui.model.laws.catalog import call_arguments

Role = Literal["value", "logarithm", "pure"]
"""An argument has the parameter's own unit, is the logarithm of such a value, or has no unit."""

NORMAL_P95 = 1.6448536269514722  # The 95th percentile of the standard normal distribution.


@dataclass(frozen=True)
class Family:
    """`quantile(u, *arguments)` and `holds(*arguments)` work on arrays. `rule` is `holds` in words.

    The quantile of a family that `is_relative` multiplies the parameter's value. `defaults` are those of
    the last arguments.
    """

    title: str
    arguments: Mapping[str, Role]
    quantile: Callable[..., Any]
    holds: Callable[..., Any]
    rule: str
    is_relative: bool = False
    defaults: tuple[str, ...] = ()


def _special() -> Any:
    from scipy import special  # It loads slowly.

    return special


def _triangular(u: Any, low: Any, mode: Any, high: Any) -> Any:
    rising, falling = u * (high - low) * (mode - low), (1 - u) * (high - low) * (high - mode)
    return np.where(u * (high - low) < mode - low, low + np.sqrt(rising), high - np.sqrt(falling))


# fmt: off
DISTRIBUTIONS = {
    "factor": Family(
        "Error factor", {"f": "pure"}, lambda u, f: f ** (_special().ndtri(u) / NORMAL_P95),
        lambda f: f >= 1, "a factor of at least 1", is_relative=True),
    "uniform": Family(
        "Anywhere in a range", {"low": "value", "high": "value"}, lambda u, low, high: low + u * (high - low),
        lambda low, high: low <= high, "low ≤ high"),
    "triangular": Family(
        "Least, likeliest and most", {"low": "value", "mode": "value", "high": "value"}, _triangular,
        lambda low, mode, high: (low <= mode) & (mode <= high), "low ≤ mode ≤ high"),
    "normal": Family(
        "Normal", {"mean": "value", "sd": "value"}, lambda u, mean, sd: mean + sd * _special().ndtri(u),
        lambda mean, sd: sd >= 0, "sd ≥ 0"),
    "lognormal": Family(
        "Lognormal", {"mu": "logarithm", "sigma": "pure"},
        lambda u, mu, sigma: np.exp(mu + sigma * _special().ndtri(u)),
        lambda mu, sigma: sigma >= 0, "sigma ≥ 0"),
    "gamma": Family(
        "Gamma", {"shape": "pure", "scale": "value"},
        lambda u, shape, scale: scale * _special().gammaincinv(shape, u),
        lambda shape, scale: (shape > 0) & (scale > 0), "a shape and a scale above 0"),
    "beta": Family(
        "Beta, for a probability", {"a": "pure", "b": "pure", "high": "value"},
        lambda u, a, b, high: high * _special().betaincinv(a, b, u),
        lambda a, b, high: (a > 0) & (b > 0) & (high > 0), "arguments above 0", defaults=("1",)),
}
# fmt: on


@dataclass(frozen=True)
class Distribution:
    """A family's name, and the expression of each of its arguments in the table's order."""

    name: str
    arguments: tuple[str, ...]

    @property
    def family(self) -> Family:
        return DISTRIBUTIONS[self.name]

    @property
    def roles(self) -> list[tuple[Role, str]]:
        return list(zip(self.family.arguments.values(), self.arguments, strict=True))

    def __str__(self) -> str:
        given = len(self.arguments) - len(self.family.defaults)
        shown = self.arguments[:given] if self.arguments[given:] == self.family.defaults else self.arguments
        return f"{self.name}({', '.join(shown)})"


def usage(name: str) -> str:
    """Such as "uniform(low, high)"."""
    names = list(DISTRIBUTIONS[name].arguments)
    return f"{name}({', '.join(names[: len(names) - len(DISTRIBUTIONS[name].defaults)])})"


@lru_cache(maxsize=1024)
def parse_distribution(text: str) -> Distribution:
    """Raises ModelError if the text or one of its arguments is malformed."""
    match = re.fullmatch(r"\s*(\w+)\s*\(.*\)\s*", text, re.DOTALL)
    if not match or (name := match[1].lower()) not in DISTRIBUTIONS:
        word = text.partition("(")[0].strip().lower()
        mend = f"Write {usage(word)}." if word in DISTRIBUTIONS else choose_from(word, DISTRIBUTIONS)
        raise ModelError(f"{quoted(text)} is not a distribution, such as factor(3). {mend}")
    family = DISTRIBUTIONS[name]
    wanted, given = [name_key(each) for each in family.arguments], dict[str, str]()
    for position, piece in enumerate(call_arguments(text)):
        keyword, equals, rest = piece.partition("=")
        key = name_key(keyword.strip().lower()) if equals else "".join(wanted[position : position + 1])
        if key not in wanted or key in given:
            raise ModelError(
                f"{quoted(text)} has an argument too many. Write {usage(name)}, with points for decimals."
            )
        given[key] = rest.strip() if equals else piece
    given = dict(zip(reversed(wanted), reversed(family.defaults), strict=False)) | given
    for key, argument in zip(wanted, family.arguments, strict=True):
        if not given.get(key):
            raise ModelError(f"{quoted(text)} lacks its {argument}. Write {usage(name)}.")
        parse(given[key])
    return Distribution(name, tuple(given[key] for key in wanted))


def arguments_in(text: str) -> tuple[str, ...]:
    """The expressions in a distribution; none if it is malformed, which the checks report."""
    try:
        return parse_distribution(text).arguments
    except ModelError:
        return ()


def with_arguments(text: str, rule: Callable[[Role, str], Value]) -> str:
    """The distribution with each argument rewritten. If none changes, it stays as it was typed."""
    try:
        old = parse_distribution(text)
        new = Distribution(old.name, tuple(value_text(rule(*each)) for each in old.roles))
    except ModelError:
        return text
    return text if new == old else str(new)
