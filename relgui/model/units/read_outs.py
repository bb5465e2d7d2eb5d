"""How a typed value reads, in words: "mean time 4 h, rate 0.25/h"."""

import re
from contextlib import suppress

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, format_number, typed_value, value_text
from relgui.base.units import time_unit
from relgui.model.expressions.dimensions import AMOUNT, AMOUNT_PER_TIME, DURATION, RATE, Sort, sort_of
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.expressions.typeset import plain
from relgui.model.laws.catalog import parse_law
from relgui.model.laws.families import LAWS
from relgui.model.laws.moments import mean_text
from relgui.model.laws.wording import in_notation, means_copula_repair
from relgui.model.rewriting import arguments_of

_DIGITS = 4
# Data sheets use these as units, but too many models use them as parameters.
_LIKE_UNITS = {
    "y": "years, write yr",
    "a": "years, write yr",
    "w": "weeks, write wk",
    "m": "minutes, write min",
}


def explained(text: str, sort: Sort, scope: Scope) -> str:
    """As `read_out`, for typed text, which may also be a time law."""
    if sort is RATE and means_copula_repair(text):
        return "Gumbel–Hougaard copula repair, at the papers' constant rate"
    text = in_notation(text) if sort is RATE else text
    call = re.match(r"(\w+)\s*\(", text)
    if call and call[1].lower() in LAWS and name_key(call[1]) not in scope.definitions:
        law = parse_law(text)
        for name, part in arguments_of(law):
            if not _without_values(part.text, scope):
                scope.fitted(part.text, sort_of(name))
        with suppress(ModelError):
            if mean := mean_text(law, scope):
                time = duration_in_words(scope.number(mean), scope.time_unit)
                return f"{LAWS[law.name].title}, mean time {time}"
        return f"Time law: {LAWS[law.name].title}"
    return read_out(typed_value(text), sort, scope)


def read_out(value: Value, sort: Sort, scope: Scope) -> str:
    """Empty where there is nothing to add to what was typed. Raises ModelError if it cannot be read."""
    if value == "":
        return ""
    if new := _without_values(value, scope):
        hints = "".join(f". For {_LIKE_UNITS[name]}" for name in new if name in _LIKE_UNITS)
        return f"Enter, then give the value of {' and '.join(new)}{hints}"
    expression = scope.fitted(value, sort)
    if scope.dependencies(value).intersection(RESERVED):
        return "Changes with time"
    number, unit = scope.read(value, sort), scope.time_unit
    if sort.powers == RATE.powers:
        if number < 0:
            raise ModelError("a rate cannot be negative.")
        return rate_in_words(number, unit, mean_first=expression != value)
    if sort is AMOUNT:
        return f"{format_number(number)} each time"
    if sort is AMOUNT_PER_TIME:
        return f"{format_number(number)} per {time_unit(unit).name}"
    power = 1 if sort is DURATION else scope.dimension(value)
    if power == 1:
        return f"= {duration_in_words(number, unit)}"
    return f"= {with_unit(number, power, unit)}" if isinstance(value, str) else ""


def rate_in_words(rate: float, unit_text: str, mean_first: bool = False) -> str:
    parts = [f"rate {with_unit(rate, -1, unit_text, _DIGITS)}"]
    if rate > 0:
        parts.insert(0 if mean_first else 1, f"mean time {duration_in_words(1 / rate, unit_text)}")
    return ", ".join(parts)


def duration_in_words(duration: float, unit_text: str) -> str:
    """In the model's unit, and beside it in one that is easier to judge: "87600 h (10 yr)"."""
    unit = time_unit(unit_text)
    text, seconds = with_unit(duration, 1, unit_text, _DIGITS), duration * unit.seconds
    easy = next((u for u in map(time_unit, ("yr", "d", "h", "min")) if seconds >= u.seconds), unit)
    if 1 <= duration < 1000 or easy == unit:
        return text
    return f"{text} ({with_unit(seconds / easy.seconds, 1, easy.symbol, 3)})"


def with_unit(number: float, power: float | None, unit_text: str, digits: int = 6) -> str:
    """Such as "4 h" and "0.25/h"."""
    return format_number(number, digits) + unit_suffix(power, unit_text)


def unit_suffix(power: float | None, unit_text: str) -> str:
    symbol = time_unit(unit_text).symbol
    return (
        {1.0: f" {symbol}", -1.0: f"/{symbol}"}.get(power, f" {symbol}^{value_text(power)}") if power else ""
    )


def _without_values(value: Value, scope: Scope) -> list[str]:
    names = (name for name in names_in(parse(value)) if name.key not in RESERVED)
    unset = (name for name in names if scope.definitions.get(name.key, None if name.is_unit else "") == "")
    return list(dict.fromkeys(plain(name.spelling) for name in unset))
