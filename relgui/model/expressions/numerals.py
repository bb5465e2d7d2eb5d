"""Numbers as data sheets and price lists write them: `50 000 h`, `0,5 h`, `$1,200.50`."""

import re

from relgui.base.errors import ModelError, Place
from relgui.base.units import CURRENCY_CODES, UNIT_WORDS

CURRENCY_SIGNS = tuple("$€£¥₹")
HOURS = ("h", "hr", "hrs", "hour", "hours")

_SPACED = re.compile(r"[1-9][0-9]{0,2}(?:[ \xa0\u2009\u202f'’][0-9]{3})+(?:[.,][0-9]+)?(?![0-9])")
_PUNCTUATED = re.compile(r"[0-9]+(?:[.,][0-9]+)+(?:[eE][+-]?[0-9]+)?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_THOUSANDS = {
    mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+(?:[{other}][0-9]+)?")
    for mark, other in (",.", ".,")
}
_POWER_OF_TEN = r"\s*[×*·xX]\s*10(?:\^[-−+]?\d+|\^\([-−+]?\d+\)|⁻?[⁰¹²³⁴-⁹]+)"
_UNIT_AHEAD = re.compile(
    rf"(?P<power>{_POWER_OF_TEN})?\s*(?P<per>per\b|(?:1\s*)?/)?\s*(?P<word>[A-Za-z]+|%)?"
)
_CURRENCY_AHEAD = re.compile(rf"\s*(?:[{''.join(CURRENCY_SIGNS)}]|(?:{'|'.join(CURRENCY_CODES)})\b)")
_UNSURE_AMOUNT = re.compile(r"(?<![\w.,])[1-9][0-9]{0,2},[0-9]{3}(?=\s*(?:per\b|/))")
_TIME_WORD = "|".join(word for word, meaning in UNIT_WORDS.items() if meaning.power == 1)
# What copying leaves of 2×10⁻⁶, of 3 per 10⁶ h and of 2 yr⁻¹. Each match is the exponent.
_LOST_SUPERSCRIPT = re.compile(
    r"(?:^ ?|[0-9] ?[×xX*·⋅∙] ?)10(?P<negative>[-−–][0-9][0-9]?)(?![0-9.,])"
    r"|(?:[0-9] ?[×xX·⋅∙] ?|\bper )10(?P<positive>[3-9])(?![0-9.,])"
    rf"|(?<=[0-9⁰¹²³⁴-⁹]) (?:{_TIME_WORD})(?P<inverse>[-−–]1) ?$"
)
# As a decimal, 8.760 would hardly be typed with its last zero.
_POINT_OF_THOUSANDS = re.compile(
    rf"(?<![\w.,])[1-9][0-9]{{0,2}}\.[0-9]{{2}}0(?=\s*(?i:{'|'.join(HOURS)}|fits?)\b)"
)


class ReadingError(ModelError):
    """The expression `text` cannot be taken as it stands. Each of `readings` is what may have been meant."""

    def __init__(
        self, message: str, place: Place | None = None, text: str = "", readings: tuple[str, ...] = ()
    ) -> None:
        super().__init__(message, place)
        self.text = text
        self.readings = readings


def quoted(text: str) -> str:
    """Text in quotes for a message, shortened if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}…'"


def grouped_number(text: str, start: int, is_life: bool = False) -> tuple[float, int] | None:
    """The value and the end of the number at `start`, if it has grouped digits or a decimal comma.

    A comma counts only before a unit or a power of ten. In `1,200` it marks thousands if that is an
    amount of money, or the hours of a life, since no MTBF is given as 8.760 hours.
    """
    if spaced := _SPACED.match(text, start):
        return float(re.sub(r"[^0-9.]", "", spaced[0].replace(",", "."))), spaced.end()
    if not (match := _PUNCTUATED.match(text, start)):
        return None
    digits, end = match[0], match.end()
    is_money = text[max(0, start - 2) : start].rstrip().endswith(CURRENCY_SIGNS) or _CURRENCY_AHEAD.match(
        text, end
    )
    if _EITHER.fullmatch(digits) and "." in digits and is_money:
        raise _either(text, match)
    if "," not in digits and digits.count(".") == 1:
        return None
    ahead = _UNIT_AHEAD.match(text, end)
    assert ahead  # All its parts are optional.
    if not (is_money or ahead["power"] or ahead["per"] == "per" or ahead["word"] in (*UNIT_WORDS, "%")):
        return None
    is_long_life = is_life and ahead["word"] in HOURS
    if _EITHER.fullmatch(digits) and not (is_money or ahead["per"] or is_long_life):
        raise _either(text, match)
    for mark, pattern in _THOUSANDS.items():
        if pattern.fullmatch(digits):
            return float(digits.replace(mark, "").replace(",", ".")), end
    return (float(digits.replace(",", ".")), end) if digits.count(",") + digits.count(".") == 1 else None


def require_sure_comma(text: str) -> None:
    """`1,200 per day` is twelve hundred as a cost, but as a rate it may as well be 1.2."""
    if "," in text and not re.search(r"\w\(", text) and (match := _UNSURE_AMOUNT.search(text)):
        raise _either(text, match)


def doubtful_point(text: str) -> ReadingError | None:
    """The question about `8.760 h` or `1.200 FIT`, which are thousands in much of Europe."""
    match = _POINT_OF_THOUSANDS.search(text)
    return _either(text, match) if match else None


def require_superscripts(text: str) -> None:
    """Refuse `2×10-6`, which as it stands is 14."""
    if not (lost := list(_LOST_SUPERSCRIPT.finditer(text))):
        return
    raised = literal = text
    for match in reversed(lost):
        start, end = match.span(match.lastgroup or 0)
        digits = text[start:end].lstrip("-−–")
        power, plain = (digits, f"{digits}.0") if match["positive"] else (f"-{digits}", f" - {digits}")
        raised = f"{raised[:start]}^{power}{raised[end:]}"
        literal = f"{literal[:start]}{plain}{literal[end:]}"
    message = (
        f"{quoted(text)} seems to have lost a superscript. "
        f"Write {quoted(raised)} for the power, or else {quoted(literal)}."
    )
    raise ReadingError(message, text=text, readings=(raised, literal))


def _either(text: str, match: re.Match[str]) -> ReadingError:
    whole, rest = re.split("[.,]", match[0])
    # One more digit keeps 1.125 € from being asked about again.
    decimals = f"{whole}.{rest.rstrip('0')}".rstrip(".") + (
        "0" if "." in match[0] and rest[-1] != "0" else ""
    )
    readings = tuple(
        text[: match.start()] + number + text[match.end() :] for number in (whole + rest, decimals)
    )
    mark = "comma" if "," in match[0] else "point"
    message = (
        f"the {mark} in '{match[0]}' could mark decimals or thousands. Write {decimals} or {whole}{rest}."
    )
    return ReadingError(message, text=text, readings=readings)
