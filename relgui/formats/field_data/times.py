"""Columns of durations and of moments, as numbers in one unit of time."""

import contextlib
import math
import re

import numpy as np

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import Value, format_number, value_text
from relgui.base.units import TimeUnit, time_unit
from relgui.formats.field_data import dates
from relgui.formats.field_data.choices import Choices, question
from relgui.formats.field_data.grid import Column, Grid
from relgui.formats.field_data.roles import multiplier_in, unit_in
from relgui.formats.importer.values import ExactNumber, decimal_mark_in, known_time_unit
from relgui.model.expressions.scope import Scope

_TIMED = ("time", "repair", "lower", "upper", "start", "end", "installed")
_NUMBER_AND_WORD = re.compile(r"([-+−]?[\d.,'’ ]*\d\.?(?:[eE][-+]?\d+)?) ?([^\W\d]*)\.?")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:(?:[{other}'’ ]\d{{3}})+|(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_HOURS_AND_MINUTES = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_STILL_OPEN = re.compile(
    r"open|ongoing|still .*|in progress|pending|running|offen|en cours|inf(inity)?|∞", re.I
)
_SPREADSHEET_DAYS = (25_569, 73_050)  # The years 1970 to 2099, as a spreadsheet numbers their days.
_UNIX_2001 = 1e9
_NEVER = 900 * 365 * dates.DAY  # Databases write the year 2999 or 9999 for what has not ended.
_HOUR = time_unit("h")


class Times:
    """Reads times in `unit`: the one asked for, or else the table's own. It is None if nothing says."""

    def __init__(self, grid: Grid, choices: Choices, comma_country: bool) -> None:
        self.grid = grid
        timed = [column for column in grid.columns if column.role in _TIMED]
        self.dated = [column for column in timed if column.mostly(dates.is_date)]
        numeric = [
            c for c in grid.columns if c.role in (*_TIMED, "failed", "survived") and c not in self.dated
        ]
        self.decimal = _decimal_mark(numeric, choices.decimal, comma_country)
        self.own = {column: self._own_unit(column) for column in numeric}
        self.asked = time_unit(choices.time_unit) if choices.time_unit else None
        named = [unit for unit in self.own.values() if unit]
        self.unit = self.asked or (_HOUR if self.dated else named[0] if named else None)
        self.order, matters = (choices.date_order or "").lower(), True
        if self.order and self.order not in dates.DATE_ORDERS:
            raise ModelError(
                f"there is no date order '{self.order}'. {choose_from(self.order, dates.DATE_ORDERS)}"
            )
        if not self.order:
            self.order, matters = dates.order_of(cell for column in self.dated for cell in column.distinct)
        self.order_is_known = matters
        for column in self.dated:
            column.reading = f"dates, {dates.DATE_ORDERS[self.order]}" if matters else "dates"
        if self.dated and matters:
            grid.notes.append(f"Dates are read {dates.DATE_ORDERS[self.order]}.")

    def _own_unit(self, column: Column) -> TimeUnit | None:
        if unit := unit_in(column.heading):
            return unit
        if (units := self.grid.of("time_unit")) and units.distinct:
            return known_time_unit(units.distinct[0])
        for cell in column.distinct[:1000]:
            if _HOURS_AND_MINUTES.fullmatch(cell):
                return _HOUR
            if unit := next(filter(None, map(known_time_unit, re.findall(r"\d ?([^\W\d]+)", cell))), None):
                return unit
        with contextlib.suppress(ValueError):
            low, high = _SPREADSHEET_DAYS
            if "date" in column.heading.lower() and low < float(column.distinct[0].replace(",", ".")) < high:
                return time_unit("d")
        return None

    def number(self, text: str) -> float:
        plain = text.replace("−", "-")
        if not isinstance(text, ExactNumber):
            if _GROUPED[self.decimal].fullmatch(plain):
                plain = re.sub(rf"[^\d{self.decimal}]", "", plain)
            plain = plain.replace(",", ".")
        with contextlib.suppress(ValueError):
            if math.isfinite(number := float(plain)):
                return number
        raise ModelError(f"'{text[:40]}' is not a number. Mend it, or empty the cell.")

    def durations(self, column: Column) -> np.ndarray:
        """NaN where a cell is empty. Signs of censoring, as in "120+" and "<5", are passed over."""
        own = self.own.get(column)
        named = {unit for unit in self.own.values() if unit}
        if not own and not self.asked and (len(named) > 1 or (self.dated and column.distinct)):
            raise _which_unit(column, {"min": "minutes", "h": "hours", "d": "days"})
        factor = multiplier_in(column.heading) * (own.seconds / self.unit.seconds if own and self.unit else 1)
        column.reading = f"in {(own or self.unit).name}s" if self.unit else "plain numbers"  # type: ignore[union-attr]
        times = np.array(column.converted(lambda cell: self.duration(cell, factor), math.nan), float)
        if (units := self.grid.of("time_unit")) and own and not unit_in(column.heading):
            times *= units.converted(
                lambda cell: (known_time_unit(cell) or time_unit(cell)).seconds, own.seconds
            )
            times /= own.seconds
        return times

    def duration(self, text: str, factor: float = 1) -> float:
        """`factor` applies to a number that has no unit of its own."""
        if text.isascii() and text.replace(".", "", self.decimal == ".").isdigit():
            return self.number(text) * factor if len(text) > 300 else float(text) * factor
        if _STILL_OPEN.fullmatch(text):
            return math.inf
        unit = self.unit or _HOUR
        bare = text if isinstance(text, ExactNumber) else text.lstrip("<>≤≥= ").rstrip("+* ")
        if clock := _HOURS_AND_MINUTES.fullmatch(bare):
            parts = (float(part or 0) for part in clock.groups())
            return math.fsum(map(float.__mul__, parts, (86_400.0, 3600.0, 60.0, 1.0))) / unit.seconds
        match = _NUMBER_AND_WORD.fullmatch(bare)
        if match and not match[2]:
            time = self.number(bare) * factor
        elif match and (own := known_time_unit(match[2])):
            time = self.number(match[1]) * own.seconds / unit.seconds
        else:
            time = _spelled_out(bare, unit)
        if time < 0:
            raise ModelError(
                f"{text} is negative. Mend it; a censored time is written as 120+, or has a flag."
            )
        return time

    def moments(self, column: Column) -> np.ndarray:
        """Dates, or times on one running clock. Empty cells are NaN, and words such as "open" infinite."""
        if column not in self.dated:
            if self.dated and any(not _STILL_OPEN.fullmatch(cell) for cell in column.distinct):
                raise ModelError(
                    f"{column.title} holds no dates, though {self.dated[0].title} does. Mend it."
                )
            moments = self.durations(column)
            if not self.unit:
                _refuse_numbered_dates(column, moments[np.isfinite(moments)])
            return moments
        seconds = np.array(column.converted(self._seconds, math.nan), float)
        if clock := self.grid.of(f"{column.role}_clock"):
            seconds += clock.converted(dates.clock_seconds, 0)
        return seconds

    def _seconds(self, text: str) -> float:
        if text[0] > "9" and _STILL_OPEN.fullmatch(text):
            return math.inf
        return math.inf if (moment := dates.seconds(text, self.order)) > _NEVER else moment

    @property
    def tick(self) -> float:
        """How many of the moments' numbers make one `unit`. Dates stay whole seconds until subtracted."""
        return self.unit.seconds if self.dated and self.unit else 1

    def moment(self, value: Value, what: str) -> float:
        """The start or the end of the window. An end without a time of day includes its day."""
        text = (value_text(value) if isinstance(value, int | float) else str(value)).strip()
        try:
            if not self.dated:
                return self.duration(text)
            order = self.order if self.order_is_known else dates.order_of([text])[0]
            return dates.seconds(text, order) + dates.DAY * (what == "end" and not dates.has_clock(text))
        except ModelError as error:
            if type(error) is not ModelError:
                raise
            raise ModelError(f"the {what} of the window: {error}") from None

    def shown(self, moment: float) -> str:
        if self.dated:
            return dates.date_text(moment)
        return f"{format_number(moment, 8)} {self.unit.symbol if self.unit else ''}".strip()


def _which_unit(column: Column, answers: dict[str, str]) -> ModelError:
    return question("time_unit", f"In what unit is {column.title}?", answers)


def _refuse_numbered_dates(column: Column, moments: np.ndarray) -> None:
    """Dates that lost their format look like the readings of an hour meter."""
    low, high = _SPREADSHEET_DAYS
    for unit, meaning, first, last in (
        ("d", "days, as a spreadsheet numbers its dates", low, high),
        ("s", "seconds since 1970", _UNIX_2001, (high - low) * dates.DAY),
    ):
        if len(moments) and first < moments.min() and moments.max() < last:
            raise _which_unit(column, {unit: meaning, "h": "hours"})


def _spelled_out(text: str, unit: TimeUnit) -> float:
    """Such as "1 d 4 h"."""
    with contextlib.suppress(ModelError):
        if re.fullmatch(r"(?:[\d.]+ ?[A-Za-z]+ ?)+", text):
            return Scope({}, unit.symbol).duration(re.sub(r"(?<=[A-Za-z]) ?(?=\d)", " + ", text))
    raise ModelError(
        f"'{text[:40]}' is not a time. Write a number, with a unit if you like, or empty the cell."
    )


def _decimal_mark(columns: list[Column], asked: str | None, comma_country: bool) -> str:
    """1,200 is asked about unless other cells settle it, and so is 1.200 in a file with semicolons."""
    if asked:
        if asked not in (".", ","):
            raise ModelError(f"'{asked}' is no decimal mark. Give a point or a comma.")
        return asked
    cells = [
        cell for column in columns for cell in column.distinct[:5000] if not isinstance(cell, ExactNumber)
    ]
    numbers = [match[0] for cell in cells if (match := re.search(r"\d[\d.,]*\d", cell))]
    if evident := decimal_mark_in(numbers):
        return evident
    for mark, other in (".,", ",."):
        if any(_GROUPED[mark].fullmatch(n) and other in n and not _DOUBTFUL.fullmatch(n) for n in numbers):
            return mark
    for number in filter(_DOUBTFUL.fullmatch, numbers):
        if "," in number or comma_country:
            mark, other = (",", ".") if "," in number else (".", ",")
            whole = round(float(number.replace(",", ".")))
            answers = {other: number.replace(mark, ""), mark: f"about {whole}, with decimals"}
            raise question("decimal", f"What is {number}?", answers)
    return "."
