"""Numbers as people type them, and as we print them."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from relgui.base.errors import ModelError

Value = float | str
"""What a model holds wherever a number goes: the number, or an expression's text."""

DecimalMark = Literal[".", ","]

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_POINT_NUMBER = re.compile(rf"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}")
_COMMA_NUMBER = re.compile(rf"[+-]?[0-9]*,[0-9]+{_EXPONENT}")
_COMMA_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_POINT_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def bare_number(text: str, decimal_mark: DecimalMark | None = None) -> float | None:
    """The number that is the whole of `text`, or None if it is something else.

    `1,000` could be one or a thousand: it is refused unless `decimal_mark` settles it.
    """
    text = text.strip().replace("−", "-")
    if _COMMA_THOUSANDS.fullmatch(text) and decimal_mark != ",":
        thousands = text.replace(",", "")
        if decimal_mark is None:
            raise ModelError(
                f"the comma in '{text}' could mark decimals or thousands. "
                f"Write {text.replace(',', '.')} or {thousands}."
            )
        text = thousands
    elif _COMMA_NUMBER.fullmatch(text):
        text = text.replace(",", ".")
    elif not _POINT_NUMBER.fullmatch(text):
        return None
    number = float(text)
    if math.isinf(number):
        raise ModelError(f"{text[:30]} is too large. Numbers must stay below 1e308.")
    return number


def decimal_mark_of(fields: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that a file's fields show, or None if they show neither or both."""
    marks: set[DecimalMark] = set()
    for field in map(str.strip, fields):
        if _COMMA_NUMBER.fullmatch(field) and not _COMMA_THOUSANDS.fullmatch(field):
            marks.add(",")
        elif "." in field and _POINT_NUMBER.fullmatch(field) and not _POINT_THOUSANDS.fullmatch(field):
            marks.add(".")
    return marks.pop() if len(marks) == 1 else None


def typed_value(text: str, decimal_mark: DecimalMark | None = None) -> Value:
    """What to store for a typed field: a bare number as a number, anything else as it was typed."""
    try:
        number = bare_number(text, decimal_mark)
    except ModelError:
        number = None  # Kept as text, so that nothing is lost; the checks ask about it.
    return text.strip() if number is None else tidy(number)


def tidy(number: float) -> float:
    """A whole number as an int, so that it is written without a point."""
    number = float(number)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def significant(number: float, digits: int) -> float:
    """Rounded to so many significant digits."""
    return float(f"{number:.{digits}g}")


def value_text(value: Value | None) -> str:
    """A stored value as text to edit, with every digit."""
    if value is None or isinstance(value, str):
        return value or ""
    return _short_exponent(repr(tidy(value)))


def format_number(number: float | None, digits: int = 6) -> str:
    """A result for reading. A value just under 1 keeps enough digits to show where its nines end."""
    if number is None or math.isnan(number):
        return "undefined"
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if 0.99 < number < 1:
        digits = min(16, max(digits, int(-math.log10(1 - number)) + 3))
    elif 1 <= abs(number) < 1e7:
        digits = max(digits, len(str(round(abs(number)))))
    return _short_exponent(f"{number + 0.0:.{digits}g}")


def percent(share: float, digits: int = 6) -> str:
    """Such as "99.5%" for 0.995."""
    return f"{100 * share:.{digits}g}%"


def power_of_ten(power: int) -> str:
    """Such as "10⁻⁷"."""
    return "10" + str(power).translate(_RAISED)


def _short_exponent(text: str) -> str:
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text)


def counted(count: int, noun: str) -> str:
    """Such as "1 state" or "2,000 states"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
