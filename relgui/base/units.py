"""Time units, and the constants such as `year` and `FIT` that they give to expressions."""

from dataclasses import dataclass
from functools import cache

from relgui.base.errors import ModelError, choose_from


@dataclass(frozen=True)
class TimeUnit:
    name: str
    symbol: str
    seconds: float
    other_spellings: tuple[str, ...] = ()

    @property
    def hours(self) -> float:
        return self.seconds / 3600


TIME_UNITS = (
    TimeUnit("second", "s", 1, ("sec",)),
    TimeUnit("minute", "min", 60),
    TimeUnit("hour", "h", 3600, ("hr",)),
    TimeUnit("day", "d", 86_400),
    TimeUnit("week", "wk", 7 * 86_400, ("w",)),
    TimeUnit("month", "mo", 730 * 3600),
    TimeUnit("year", "yr", 8760 * 3600, ("y", "a")),
)
HOURS_A_YEAR = 8760


def time_unit(text: str) -> TimeUnit:
    """The unit that `text` names by its symbol, its name or their plurals."""
    word = text.strip().lower()
    for unit in TIME_UNITS:
        spellings = (unit.name, unit.symbol, *unit.other_spellings)
        if word in spellings or word.removesuffix("s") in spellings:
            return unit
    raise ModelError(f"'{text}' is not a time unit. {choose_from(text, (u.name for u in TIME_UNITS))}")


@dataclass(frozen=True)
class UnitWord:
    """A word of an expression: `factor` times the word `long`, or a pure number if there is no such word."""

    long: str = ""
    factor: float = 1

    @property
    def power(self) -> int:
        """Of time."""
        return {"": 0, "FIT": -1}.get(self.long, 1)


_SHORT_SPELLINGS = {
    "second": "s sec secs", "minute": "min mins", "hour": "h hr hrs", "day": "d", "week": "wk wks",
    "month": "mo", "year": "yr yrs",
}  # fmt: skip
_LONG_WORDS = {"FIT": UnitWord("FIT")} | {
    unit.name + ending: UnitWord(unit.name) for unit in TIME_UNITS for ending in ("", "s")
}
UNIT_NAMES = frozenset(_LONG_WORDS)
"""The words that are units wherever they stand. The other UNIT_WORDS are units only after a number."""

CURRENCY_CODES = ("EUR", "USD", "GBP", "CHF", "JPY", "CNY", "INR")
UNIT_WORDS = {
    **{word: UnitWord(name) for name, words in _SHORT_SPELLINGS.items() for word in words.split()},
    **{case(word): meaning for word, meaning in _LONG_WORDS.items() for case in (str.title, str.upper, str)},
    **dict.fromkeys(("fit", "FITs", "FITS"), UnitWord("FIT")),
    **dict.fromkeys(("FPMH", "fpmh"), UnitWord("FIT", 1000)),
    **dict.fromkeys(("failure", "failures", *CURRENCY_CODES), UnitWord()),
    "million": UnitWord(factor=1e6),
}


@cache
def unit_constants(unit_text: str) -> dict[str, float]:
    """What `hour`, `yr`, `FIT` and the like are worth in a model with this time unit."""
    model_unit = time_unit(unit_text)
    worth = {unit.name: unit.seconds / model_unit.seconds for unit in TIME_UNITS}
    worth |= {"FIT": 1e-9 * model_unit.hours, "": 1.0}
    return {word: meaning.factor * worth[meaning.long] for word, meaning in UNIT_WORDS.items()}
