"""A time law's arguments as numbers, and the values that each law can take."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number
from relgui.model.expressions.names import AGE
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import Law

# exp(−690) is near the smallest float, so a law ends where its cumulative hazard passes this.
LAST_CUMULATIVE_HAZARD = 690.0
MAX_FRANK_THETA = 300

_LARGEST_LOG_MEAN = 230
_STEPS_PER_OCTAVE = 4
_AGES = 2.0 ** (np.arange(-900 * _STEPS_PER_OCTAVE, 900 * _STEPS_PER_OCTAVE) / _STEPS_PER_OCTAVE + 0.1)


@dataclass(frozen=True)
class _Rule:
    argument: str
    holds: Callable[[float], bool]
    mend: str


def _positive(*arguments: str) -> list[_Rule]:
    return [_Rule(argument, lambda number: number > 0, "Make it above 0.") for argument in arguments]


_RULES = {
    "exponential": [_Rule("rate", lambda rate: rate >= 0, "Make it 0 or more.")],
    "deterministic": _positive("time"),
    "uniform": [_Rule("low", lambda low: low >= 0, "Make it 0 or more.")],
    "erlang": [
        _Rule("stages", lambda n: n >= 1 and n == round(n), "Make it a whole number from 1, or use gamma."),
        *_positive("mean"),
    ],
    "gamma": _positive("shape", "scale"),
    "weibull": _positive("shape", "scale"),
    "lognormal": _positive("sigma"),
    "gumbel": [_Rule("theta", lambda theta: theta >= 1, "Make it 1 or more; 1 is independence.")],
    "clayton": [
        _Rule("theta", lambda theta: theta >= 0, "Make it 0 or more, or use frank for opposed times.")
    ],
    "frank": [
        _Rule("theta", lambda theta: abs(theta) <= MAX_FRANK_THETA, f"Keep it within ±{MAX_FRANK_THETA}.")
    ],
}


def law_numbers(law: Law, scope: Scope) -> tuple[float, ...]:
    """The arguments of a copula, or of a law that takes only numbers. Raises ModelError if impossible."""
    numbers = {name: scope.number(law.text(name)) for name in law.arguments}
    for rule in _RULES[law.name]:
        if not rule.holds(numbers[rule.argument]):
            shown = format_number(numbers[rule.argument])
            raise ModelError(f"{law.name} cannot have {rule.argument} = {shown}. {rule.mend}")
    if law.name == "uniform" and numbers["high"] <= numbers["low"]:
        low, high = map(format_number, numbers.values())
        raise ModelError(f"uniform runs from {low} to {high}. Put high above low, or use deterministic.")
    if abs(log_mean := _log_mean(law.name, numbers)) > _LARGEST_LOG_MEAN:
        size = "infinite" if log_mean > 0 else "0"
        raise ModelError(f"the mean of {law} is as good as {size}. Look at its spread and its scale.")
    return tuple(numbers.values())


def _log_mean(name: str, numbers: dict[str, float]) -> float:
    """Roughly. A mean can overflow while the arguments look harmless."""
    if name == "lognormal":
        return numbers["mu"] + numbers["sigma"] * numbers["sigma"] / 2
    if name == "weibull":
        return math.log(numbers["scale"]) + math.lgamma(1 + 1 / max(numbers["shape"], 1e-9))
    return sum(math.log(numbers[key]) for key in ("time", "high", "mean", "shape", "scale") if key in numbers)


def hazard_rates(law: Law, scope: Scope, ages: np.ndarray) -> np.ndarray:
    return scope.varying(law.text("rate"), AGE, ages)


def require_hazard(ages: np.ndarray, rates: np.ndarray) -> None:
    """Raise ModelError at the first age whose rate is negative or no number."""
    if (bad := np.flatnonzero(~(rates.ravel() >= 0))).size:
        fault = "is negative" if rates.flat[bad[0]] < 0 else "has no real value"
        age = float(ages.flat[bad[0]])
        where = "from the start" if age < 1e-29 else f"at age {format_number(age, 3)}"
        raise ModelError(f"its hazard {fault} {where}. Keep it at 0 or more, as max(0, …) does.")


def hazard_outline(law: Law, scope: Scope) -> tuple[np.ndarray, np.ndarray]:
    """A rough cumulative hazard at ages of every magnitude, until nothing survives."""
    rates = hazard_rates(law, scope, _AGES)
    # A formula such as a density over a survival can be 0/0 by underflow alone, at ages that do not matter.
    rates[np.isnan(rates) & (_AGES < 1e-30)] = 0
    with np.errstate(over="ignore", invalid="ignore"):
        cumulative = np.cumsum(np.fmax(rates, 0) * _AGES) * math.log(2) / _STEPS_PER_OCTAVE
    count = int(np.searchsorted(cumulative, LAST_CUMULATIVE_HAZARD)) + 1
    if (spent := np.flatnonzero(~(rates >= 0) & (cumulative > 40))).size:
        count = min(count, int(spent[0]))
    require_hazard(_AGES[:count], rates[:count])
    if cumulative[0] > 1e-12:
        raise ModelError(
            "its hazard is so large near age 0 that the time would be 0. Let it grow more slowly than 1/age."
        )
    return _AGES[:count], cumulative[:count]


def has_finite_mean(law: Law, scope: Scope) -> bool:
    """Raises ModelError for impossible arguments, at any depth."""
    if parts := law.nested:
        finite = [has_finite_mean(part, scope) for part in parts]
        return any(finite[:2]) if law.name == "first_of" else all(finite[:2])
    if law.name == "hazard":
        ages, cumulative = hazard_outline(law, scope)
        log_share = np.log(ages) - cumulative  # What each octave of ages adds to the mean.
        return bool(log_share[-1] < log_share.max() - 10)
    return law_numbers(law, scope) != (0,) or law.name != "exponential"


@dataclass(frozen=True)
class Support:
    """The least and greatest time of a law, and the fixed times that have a probability of their own."""

    low: float = 0.0
    high: float = math.inf
    fixed: tuple[float, ...] = ()


def support(law: Law, scope: Scope) -> Support:
    if parts := law.nested:
        a, b = (support(part, scope) for part in parts[:2])
        pick = min if law.name == "first_of" else max
        low, high = pick(a.low, b.low), pick(a.high, b.high)
        return Support(low, high, tuple(time for time in a.fixed + b.fixed if low <= time <= high))
    if law.name == "deterministic":
        (time,) = law_numbers(law, scope)
        return Support(time, time, (time,))
    if law.name == "uniform":
        low, high = law_numbers(law, scope)
        return Support(low, high)
    return Support()
