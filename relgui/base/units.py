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


@cache
def unit_constants(unit_text: str) -> dict[str, float]:
    """What `hour`, `years`, `FIT` and the like are worth in a model with this time unit."""
    model_unit = time_unit(unit_text)
    constants = {"FIT": 1e-9 * model_unit.hours}
    for unit in TIME_UNITS:
        constants[unit.name] = constants[unit.name + "s"] = unit.seconds / model_unit.seconds
    return constants


UNIT_NAMES = frozenset(unit_constants("h"))
