"""How results are shown: a time in a unit that the user picked or that suits it, an estimate as one."""

import math

from relgui.base.numbers import format_number, percent, significant
from relgui.base.units import HOURS_A_YEAR, UNIT_WORDS, TimeUnit, time_unit
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.model import Model

# Within these a number of the model's own unit is read at a glance, and is kept.
_FEWEST, _MOST = 0.1, 20_000
_YEARS_FROM = 2  # Below this, hours or days are still what people quote, unless it is exactly one year.
_LADDER = ("yr", "d", "h", "min", "s")


def suitable_unit(time: float, model_unit: str, picked: str = "") -> TimeUnit:
    """`time` counts in the model's unit, and is the largest of those that are to share a unit."""
    own = time_unit(model_unit)
    if picked or not 0 < time < math.inf:
        return time_unit(picked or model_unit)
    years = time * own.hours / HOURS_A_YEAR
    if years >= _YEARS_FROM or math.isclose(years, 1):
        return time_unit("yr")
    if _FEWEST <= time < _MOST:
        return own
    ladder = [time_unit(symbol) for symbol in _LADDER]
    return next((unit for unit in ladder if time * own.seconds >= unit.seconds), ladder[-1])


def typed_per(model: Model, parameter: str) -> TimeUnit:
    """The unit that a rate was typed per: years for 2/year."""
    names = names_in(parse(model.parameters[model.parameter_name(parameter)]))
    words = [UNIT_WORDS[name.key] for name in names if name.is_unit and not model.find_parameter(name.key)]
    units = [word.long for word in words if word.power == 1]
    return time_unit(units[0] if len(units) == 1 else model.time_unit)


def factor(unit: TimeUnit, model_unit: str) -> float:
    """How many of the model's units make one `unit`."""
    return unit.seconds / time_unit(model_unit).seconds


def shown_time(time: float, model_unit: str, picked: str = "") -> tuple[float, str]:
    """The number and the symbol with which to show a time."""
    unit = suitable_unit(time, model_unit, picked)
    return time / factor(unit, model_unit), unit.symbol


def time_text(time: float, model_unit: str, picked: str = "", digits: int = 6) -> str:
    """Such as "10 yr"."""
    number, symbol = shown_time(time, model_unit, picked)
    return f"{format_number(number, digits)} {symbol}"


def shown_downtime(seconds: float) -> tuple[float, TimeUnit]:
    """Downtime is quoted in hours however long it is, and under an hour in minutes or seconds."""
    unit = time_unit("h" if seconds >= 3600 or not seconds else "min" if seconds >= 60 else "s")
    return seconds / unit.seconds, unit


def margin_text(margin: float) -> str:
    """The relative error of an estimate, such as "0.25%"."""
    return percent(margin, 2) if margin < 1 else f"{100 * margin:.0f}%"


def estimate_text(number: float, margin: float, unit: str = "", most_digits: int = 10) -> str:
    """Such as "≈ 1.824e-6 ± 0.01%", with no more digits than the relative `margin` supports."""
    digits = min(most_digits, max(1, 1 - math.floor(math.log10(margin)))) if 0 < margin < math.inf else 1
    rounded = format_number(significant(number, digits if margin else most_digits), most_digits)
    return f"≈ {rounded} {unit}".rstrip() + f" ± {margin_text(margin)}"
