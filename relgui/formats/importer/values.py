"""Cells and labels as numbers or expressions, with the units that people write beside them."""

import re
import unicodedata
from collections.abc import Iterable

from relgui.base.errors import ModelError
from relgui.base.numbers import DecimalMark, Value, bare_number, decimal_mark_of, tidy, value_text
from relgui.base.units import TimeUnit, time_unit
from relgui.formats.importer.words import by_word
from relgui.model.expressions.syntax import Name, Number, parse, quoted

PERCENT = "/100"

_NOTHING = frozenset(("", "-", "–", "—", "?", "na", "n/a", "nan", "null", "none", "tbd", "inf", "infinity"))
_MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d\b.*|\d\d?([/.-])\d\d?\1(?:19|20)\d\d"
    rf"|\d\d?(?:-|\. ?){_MONTH}(?:-\d+)?|{_MONTH}[- ]\d\d",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_COMMA_IN_QUANTITY = re.compile(r"([+-]?\d+(?:,\d+)?(?:[eE][+-]?\d+)?) ?(%|/ ?\d+(?:,\d+)?)")
_VULGAR_FRACTION = re.compile(r"(?<![\w.])(?:(\d{1,9}) ?)?([¼-¾⅐-⅞])")
_TIMES_TEN = re.compile(r"(?<=\d) ?[xX] ?(?=10[\^⁻])")
_PER_TIME = re.compile(
    r"(?:[x×*] ?)?(?:1|(?:1?e|10\^?)[-−](?P<power>\d\d?)|[^\d/]*?) ?(?:/|\bper\b|\bpro\b|\bpar\b) ?\(?"
    r"(?P<scale>10\^\d+|10[⁰-⁹¹²³]+|1e\+?\d+|10+|million|billion)? ?(?P<unit>[a-zñ]+)\.?\)?"
    r"|(?P<inverse>[a-z]+) ?(?:\^?\(?[-−]1\)?|⁻¹)"
)
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff\xad"
_PLAIN_CHARACTERS = {ord(sign): None for sign in _INVISIBLE} | {
    wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)
}
_SHARES = {"%": PERCENT, "percent": PERCENT, "‰": "/1000", "ppm": "/1e6"}
_SCALES = {"million": "1e6", "billion": "1e9"}
_RATE_UNITS = {
    "fpmh": "per million hours", "pa": "per year", "p.a.": "per year", "annual": "per year",
    "yearly": "per year", "monthly": "per month", "weekly": "per week", "daily": "per day", "hourly": "per h",
}  # fmt: skip
_FOREIGN_UNITS = by_word(
    {
        "h": "stunde, stunden, std, heure, heures, hora, horas",
        "d": "tag, tage, jour, jours",
        "yr": "jahr, jahre, an, ans, año",
    }
)


class ExactNumber(str):
    """The text of a cell that a workbook stores as a number, so that no decimal mark is in doubt."""


def squeezed(text: str) -> str:
    """Text without stray spaces, visible or not, and with full-width letters and digits as plain ones."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_PLAIN_CHARACTERS))
    return " ".join(text.split())


def decimal_mark_in(texts: Iterable[str]) -> DecimalMark | None:
    return decimal_mark_of(text for text in texts if not isinstance(text, ExactNumber))


def read_value(text: str, decimal_mark: DecimalMark | None) -> Value | None:
    """A number, or else the text for the expression parser; None where the cell says there is no value."""
    if isinstance(text, ExactNumber):
        return tidy(float(text))
    text = squeezed(text).removeprefix("=").strip().replace("ʎ", "λ")
    if text.lower() in _NOTHING:
        return None
    if (number := _number(text, decimal_mark)) is not None:
        return tidy(number)
    if _DATE.fullmatch(text):
        raise ModelError(
            f"{quoted(text)} is a date, perhaps a fraction that a spreadsheet changed. Type it as a decimal."
        )
    if "," in text and (quantity := _COMMA_IN_QUANTITY.fullmatch(text)):
        parts = (_number(part, decimal_mark) for part in (quantity[1], quantity[2].lstrip("/ ")))
        return "/".join(value_text(100 if part is None else part) for part in parts)
    return _TIMES_TEN.sub("*", _VULGAR_FRACTION.sub(_spelled_fraction, text))


def _number(text: str, decimal_mark: DecimalMark | None) -> float | None:
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[3] or grouped[2] not in ".," or text.count(grouped[2]) > 1):
        return bare_number(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    if grouped and grouped[2] == "." and decimal_mark == ",":
        raise ModelError(
            f"the point in '{text}' could mark decimals or thousands, since other numbers have decimal "
            f"commas. Write {text.replace('.', ',')} or {text.replace('.', '')}."
        )
    return bare_number(text, decimal_mark)


def _spelled_fraction(match: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", match[2]).replace("⁄", "/")
    return f"({match[1]}+{fraction})" if match[1] else f"({fraction})"


def known_time_unit(text: str) -> TimeUnit | None:
    try:
        return time_unit(_FOREIGN_UNITS.get(text.strip().lower(), text))
    except ModelError:
        return None


def rate_unit(text: str) -> tuple[TimeUnit, str] | None:
    """The time unit in `1/h`, `per 10^6 hours`, `FIT` and the like, and what to write after a number."""
    text = squeezed(text).lower()
    text = _RATE_UNITS.get(text, text)
    if text in ("fit", "fits"):
        return time_unit("h"), " FIT"
    match = _PER_TIME.fullmatch(text) if len(text) < 60 else None
    if not match or not (unit := known_time_unit(match["unit"] or match["inverse"])):
        return None
    if match["power"] and match["scale"]:
        return None
    scale = f"1e{int(match['power'])}" if match["power"] else _SCALES.get(match["scale"], match["scale"])
    share = next((divisor for word, divisor in _SHARES.items() if word in text), "")
    return unit, share + (f"/({scale} {unit.name}s)" if scale else f"/{unit.name}")


def unit_suffix(text: str) -> str | None:
    """What to write after a number that is given in this unit, or None if the unit is not known."""
    if per_time := rate_unit(text):
        return per_time[1]
    if unit := known_time_unit(text):
        return f" {unit.name}s"
    return PERCENT if text.strip().lower() in ("%", "percent") else None


def with_suffix(value: Value, suffix: str) -> Value:
    return f"{bracketed(value)}{suffix}" if suffix else value


def bracketed(value: Value) -> str:
    """A value's text, safe to multiply or divide."""
    text = value_text(value)
    is_plain = isinstance(parse(value), Number | Name) and not text.startswith("-")
    return text if is_plain else f"({text})"
