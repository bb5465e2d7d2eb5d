"""Fitting an expression to its field: a mean time becomes a rate, and a mismatch is refused with mends."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Protocol

from relgui.base.errors import ModelError
from relgui.base.units import UNIT_WORDS
from relgui.model.expressions import readings
from relgui.model.expressions.dimensions import (
    DURATION,
    LOGARITHM,
    NUMBER,
    RATE,
    Dimension,
    MismatchError,
    Open,
    Sort,
    in_words,
)
from relgui.model.expressions.numerals import CURRENCY_SIGNS, ReadingError, quoted
from relgui.model.expressions.syntax import Name, Node, Number, Power, Product, Sum, is_written_number, parse

_LONGEST_MENDED = 1000  # Rewriting takes time in the square of the length.
_LONGEST_MEND = 60  # A longer one is offered as a button, but not quoted in the message.


class Units(Protocol):
    """What fitting asks of a `Scope`."""

    @property
    def unit_word(self) -> str: ...

    def raw_dimension(self, text: str) -> Dimension: ...


def fitted(text: str, sort: Sort, units: Units) -> str:
    """`text`, or its inverse if it is a mean time. Raises ReadingError for a definite mismatch."""
    if sort in (RATE, DURATION, NUMBER, LOGARITHM) and any(sign in text for sign in CURRENCY_SIGNS):
        raise ReadingError(
            f"{quoted(text)} is money, where {sort.noun} belongs. Type it as a cost or a reward."
        )
    try:
        dimension = units.raw_dimension(text)
    except MismatchError as mismatch:
        raise _refusal(text, f"{quoted(text)} {mismatch}.", sort, None, units) from None
    if isinstance(dimension, Open) or sort.takes(dimension):
        return text
    if sort is RATE and dimension == 1 and is_bare(parse(text)):
        return readings.inverse(text)
    fault = f"{quoted(text)} is {in_words(dimension)}, where {sort.noun} belongs."
    raise _refusal(text, fault, sort, dimension, units)


def is_bare(node: Node) -> bool:
    """One name, or one written number with its unit: `MTTR`, `4 hours`, `2×10⁵ h`, but not `2*4 hours`."""
    match node:
        case Name() | Product(((1, Number()), (1, Name(like_unit=True)))):
            return True
        case Sum(((-1, term),)):
            return is_bare(term)
        case Product(((1, count), *scales, (1, Name(is_unit=True)))):
            return is_written_number(count) and all(power > 0 and _is_scale(scale) for power, scale in scales)
    return False


def _is_scale(node: Node) -> bool:
    match node:
        case Power(Number(10), exponent):
            return is_written_number(exponent)
        case Name(key, like_unit=True):
            return UNIT_WORDS[key].factor != 1
    return False


def _refusal(text: str, fault: str, sort: Sort, dimension: float | None, units: Units) -> ReadingError:
    mends = tuple(dict.fromkeys(_mends(text, sort, dimension, units))) if len(text) <= _LONGEST_MENDED else ()
    short = [mend for mend in mends if len(mend) <= _LONGEST_MEND]
    advice = f"Write {' or '.join(short)}." if short else "Look at its units, and at its parameters'."
    if sort is LOGARITHM and short:
        advice += " That makes it the median, which is less than the mean."
    if sort.powers == (0, 1) and dimension == -1:
        mends, advice = (), "A cost per unit time belongs in a state's reward, or in the service cost."
    return ReadingError(f"{fault} {advice}", text=text, readings=mends)


def _mends(text: str, sort: Sort, dimension: float | None, units: Units) -> Iterator[str]:
    if sort is LOGARITHM:
        yield from [f"ln({text})"] if dimension == 1 else []
        return
    found = False
    for wanted in sort.powers[:1] or (RATE.powers + DURATION.powers):
        with suppress(MismatchError, ModelError):
            for candidate in readings.candidates(text, wanted, units.raw_dimension) if wanted else ():
                with suppress(MismatchError, ModelError):
                    if units.raw_dimension(candidate) == wanted:
                        found = True
                        yield candidate
    if not found and dimension is not None:
        yield readings.in_unit(text, sort.powers[0] - dimension, units.unit_word)
