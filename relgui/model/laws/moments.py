"""Laws by their mean and standard deviation, as field data comes, or by a handbook's error factor.

The spread sets a law's shape, as a number. The mean sets its scale, and may stay an expression.
"""

import math
import re

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Call, parse
from relgui.model.laws.arguments import law_numbers
from relgui.model.laws.catalog import Law, call_arguments
from relgui.model.laws.families import FAMILIES, LAWS
from relgui.model.laws.scaling import DIGITS, rounded

HAS_SPREAD = {name: family.variation for name, family in FAMILIES.items() if family.variation}
_WIDEST = 1e6  # The most that spread and mean may differ by; a gamma shape is then 1e±12.
_Z_95 = 1.645  # The normal law's 95th percentile, rounded as handbooks define the error factor.


def law_with_spread(name: str, mean: str, spread: str, scope: Scope) -> str:
    """A law of HAS_SPREAD. An Erlang law takes the nearest whole number of stages."""
    numbers = {"mean": scope.number(mean), "spread": scope.number(spread)}
    for what, number in numbers.items():
        if number <= 0:
            raise ModelError(f"the {what} is {format_number(number)}. Make it above 0.")
    variation = numbers["spread"] / numbers["mean"]
    if not 1 / _WIDEST <= variation <= _WIDEST:
        raise ModelError("the spread is too far from the mean. For next to no spread, choose a fixed time.")
    return FAMILIES[name].written(mean, variation)


def lognormal_with_median(median: str, error_factor: str) -> str:
    """The error factor is the 95th percentile over the median."""
    return f"lognormal(ln({median}), ln({error_factor})/{_Z_95})"


def median_and_factor(law: Law, scope: Scope) -> tuple[str, str]:
    """Of a lognormal law: as they were typed if it was written from them, and else as numbers."""
    mu, sigma = law.text("mu"), law.text("sigma")
    median = _antilogarithm(mu) or rounded(math.exp(law_numbers(law, scope)[0]))
    scaled_log = re.fullmatch(rf"(ln\([^()]*\))/{re.escape(str(_Z_95))}", sigma)
    factor = _antilogarithm(scaled_log[1]) if scaled_log else ""
    return median, factor or rounded(math.exp(_Z_95 * law_numbers(law, scope)[1]))


def _antilogarithm(text: str) -> str:
    """The x of `ln(x)`, or nothing."""
    is_logarithm = text.startswith("ln") and isinstance(parse(text), Call)
    return call_arguments(text)[0] if is_logarithm else ""


def law_with_mean(name: str, mean: str) -> str:
    """A law of any kind with a usual shape. For two joined times, `mean` is that of each."""
    return LAWS[name].written(mean, LAWS[name].usual)


def mean_text(law: Law, scope: Scope) -> str | None:
    """The mean, as an expression of the law's scale. None where it takes an integral."""
    if law.name in HAS_SPREAD:
        text = FAMILIES[law.name].mean(law.text, *law_numbers(law, scope))
        return text if scope.dependencies(text) else rounded(scope.number(text), DIGITS - 1)
    if law.name not in FAMILIES:
        return None
    return FAMILIES[law.name].mean(lambda name: str(scope.fitted(law.text(name), sort_of(name))))


def relative_spread(law: Law, scope: Scope) -> float:
    """The standard deviation over the mean, for a law of HAS_SPREAD."""
    return HAS_SPREAD[law.name](*law_numbers(law, scope))
