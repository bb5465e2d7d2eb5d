"""One row of an equipment list as a block: its mean times and rates, and how many units are needed."""

import math
import re
from collections.abc import Mapping
from typing import Any

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, value_text
from relgui.base.units import time_unit
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.given_values import has_unit
from relgui.formats.importer.rates import LabelReader
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.importer.values import (
    PERCENT,
    ExactNumber,
    bracketed,
    decimal_mark_in,
    known_time_unit,
    rate_unit,
    unit_suffix,
    with_suffix,
)
from relgui.formats.importer.words import by_word
from relgui.formats.plants.equipment_columns import Columns
from relgui.formats.text import naming
from relgui.model.elements import Subsystem
from relgui.model.expressions.numerals import doubtful_point
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import quoted

Record = Mapping[str, str]

RATE_ROLES = {"failure": ("mtbf", "failure"), "repair": ("mttr", "repair")}
"""For each rate of a block, the roles of the columns that may give it: as a mean time, or as a rate."""
_DURATIONS = ("mtbf", "mttr", "test_every")
_THOUSANDS = re.compile(r"([1-9]\d{0,2})([.,])(\d{3})( ?(?:h[a-z]*|FIT))?")
_SHORT_UNIT = re.compile(r"([\d.,]+) ?([adswy])")  # Among times, 5 y is no product.
_VOTE = re.compile(r"(\d{1,6}) ?(?:oo|o|/|of|out of|von|sur) ?(\d{1,6})")
_SHARES = re.compile(r"(\d{1,6}) ?[x×*] ?([1-9]\d{0,2}(?:\.\d+)?) ?%")
_SPARES = re.compile(r"n ?\+ ?(\d{1,6})")
_DUTY_PLUS_SPARES = re.compile(r"(\d{1,6}) ?\+ ?(\d{1,6})")
_SETS = re.compile(r"([2-9]) ?n")
_COUNT = re.compile(r"(\d{1,6})(?:[.,]0+)? ?(?:x|×|ea|pcs?|off|units?|stk)?\.?")
_STANDBY = by_word({"active": "active, hot, no, n", "cold": "cold, yes, y, standby", "warm": "warm"})
_AGREEMENT = 0.02  # A sheet that gives both MTBF and the failure rate has rounded one of them.


def redundancy(text: str) -> tuple[int, int] | None:
    """The number needed and the quantity, from a text that gives both: 2oo3, 3 x 50% or 2+1."""
    if vote := _VOTE.fullmatch(text.lower()):
        return int(vote[1]), int(vote[2])
    if shares := _SHARES.fullmatch(text.lower()):
        return math.ceil(round(100 / float(shares[2]), 1)), int(shares[1])
    if plus := _DUTY_PLUS_SPARES.fullmatch(text):
        return int(plus[1]), int(plus[1]) + int(plus[2])
    return None


class CellReader:
    def __init__(self, columns: Columns, unit: str, raw: RawModel, draft: Draft) -> None:
        self.columns, self.raw, self.draft = columns, raw, draft
        self.unit = time_unit(unit)
        numbers = (
            text
            for row in columns.rows
            for role, text in columns.record(row).items()
            if role not in ("tag", "parent")
        )
        self.reader = LabelReader(decimal_mark_in(numbers))
        self.scope = Scope({}, unit)
        for key, roles in RATE_ROLES.items():
            role = next((role for role in roles if role in columns.at), None)
            with naming(columns.sheet.where(columns.header)):
                draft.suffixes[key] = (
                    self.suffix(role, columns.units[role]) if role else f" {self.unit.name}s"
                )

    def block(self, name: str, record: Record) -> Subsystem:
        units, needed = self.counts(record)
        units = 1 if units is None else units
        if needed is None and units > 1:
            self.raw.remark("No number needed is given for these, so all their units are needed", name)
        if (needed or 0) > units:
            raise ModelError(f"{needed} units are needed, but the quantity is {units}. Mend one of the two.")
        details: dict[str, Any] = {"units": units, "needed": needed or units, "standby": self.standby(record)}
        for role in ("probability", "test_every", "start_failure", "capacity", "cost", "crews"):
            if role in record and (value := self._value(role, record)) is not None:
                details[role] = value
        for key, roles in RATE_ROLES.items():
            if (
                rate := self._rate(name, key, [role for role in roles if role in record], record)
            ) is not None:
                details[key] = rate
        if "failure" in details and details.pop("probability", None) is not None:
            self.raw.remark("A probability beside a rate was left out", name)
        if "repair" in details and units > 1 and "crews" not in details:
            details["crews"] = units
            self.raw.remark("Each unit has a crew of its own, so no repair waits for another")
        if "failure" in details and details.keys().isdisjoint(("repair", "test_every")):
            self.raw.remark("These have no repair time, so they are never repaired", name)
        return Subsystem(name, **details)

    def counts(self, record: Record, members: int = 1) -> tuple[int | None, int | None]:
        """The quantity and the number needed, from such as 3, 2oo3, N+1 and 2N. None is not given."""
        units = needed = None
        for role in ("units", "needed"):
            text, total = record.get(role, "").lower(), None
            if stated := redundancy(text):
                needed, total = stated
            elif role == "needed" and (sets := _SETS.fullmatch(text)):
                needed = self._one_set(int(sets[1]), max(units or 1, members))
            elif count := _COUNT.fullmatch(text):
                needed, total = (needed, int(count[1])) if role == "units" else (int(count[1]), None)
            elif role == "needed" and (spares := _SPARES.fullmatch(text)):
                needed = max(units or 1, members) - int(spares[1])
            elif role == "needed" and text in ("any", "one", "parallel", "all", "series", "n"):
                needed = 1 if text in ("any", "one", "parallel") else max(units or 1, members)
            elif text:
                raise ModelError(
                    f"{quoted(record[role])} under '{self.columns.title(role)}' is no count. "
                    "Write a whole number, or one such as 2oo3."
                )
            if None not in (units, total) and units != total:
                raise ModelError(f"{quoted(text)} does not fit the quantity {units}. Mend one of the two.")
            units = units if total is None else total
        if "spares" in record:
            if needed is None:
                raise ModelError(f"the cell under '{self.columns.title('needed')}' is empty. Fill it.")
            if not (count := _COUNT.fullmatch(record["spares"].lower())):
                raise ModelError(
                    f"{quoted(record['spares'])} is no count of standby units. Write a whole number."
                )
            total = needed + int(count[1])
            if units not in (None, total):
                raise ModelError(
                    f"duty and standby add up to {total}, but the quantity is {units}. Mend one."
                )
            units = total
            self.raw.remark("Standby units were taken to fail as often as those on duty")
        if units == 0 or (needed is not None and needed < 1):
            raise ModelError("the quantity and the number needed must be at least 1. Mend or delete the row.")
        return units, needed

    def _one_set(self, sets: int, units: int) -> int:
        if units % sets:
            raise ModelError(f"{sets}N does not fit the quantity {units}. Give all the units installed.")
        if units > sets:
            self.raw.remark("Under 2N and the like, any units may make up the N, whichever side they are on")
        return units // sets

    def standby(self, record: Record) -> Any:
        text = record.get("standby", "active").lower()
        if (word := text.removesuffix(" standby")) not in _STANDBY:
            raise ModelError(f"{quoted(text)} is no kind of standby. Write active, cold or warm.")
        return _STANDBY[word]

    def _rate(self, name: str, key: str, roles: list[str], record: Record) -> Value | None:
        """A mean time stays a duration, which a rate field takes as such."""
        given = {role: value for role in roles if (value := self._value(role, record)) is not None}
        if roles:
            self.draft.cells[name, key] = record[next(iter(given), roles[0])]
        rates = [
            f"1/{bracketed(v)}" if role in _DURATIONS and not has_unit(v, self.scope) else v
            for role, v in given.items()
        ]
        if len(rates) == 2 and not math.isclose(*map(self.scope.rate, rates), rel_tol=_AGREEMENT):
            titles = " and ".join(f"'{self.columns.title(role)}'" for role in given)
            raise ModelError(f"{titles} disagree. Check their units, or keep one of the two.")
        return rates[0] if rates else None

    def _value(self, role: str, record: Record) -> Value | None:
        text, title = record[role], self.columns.title(role)
        unit = self._unit_text(role, record)
        suffix = self.suffix(role, unit)
        value = self._read(role, text, suffix)
        if value is None or has_unit(value, self.scope):
            return value
        if isinstance(value, str) and role in _DURATIONS and not value[0].isdigit():
            return value  # A parameter, whose value will bring its own unit.
        if not isinstance(value, str) and (value < 0 or (value == 0 and role in _DURATIONS)):
            raise ModelError(f"'{title}' is {value_text(value)}. Make it above 0, or empty it.")
        if role in (*_DURATIONS, *RATE_ROLES) and not unit:
            if title.lower() in RATE_ROLES and not isinstance(value, str) and value >= 1:
                raise ModelError(f"{text} under '{title}' may be a rate or a mean time. Write its unit.")
            self.draft.lacks_unit = True
            self.raw.remark(f"No unit is given under these, so times count in {self.unit.name}s", title)
        if value == 1 and suffix.startswith(" "):
            suffix = suffix.removesuffix("s")
        return with_suffix(value, suffix.removeprefix(PERCENT) if "%" in text else suffix)

    def _read(self, role: str, text: str, suffix: str) -> Value | None:
        plain, remark = self.reader.plain(text)
        if mark := self._thousands_mark(role, text, suffix):
            plain, remark = text.replace(mark, "", 1), "The mark in these was taken to group thousands"
        if plain and role in _DURATIONS and (short := _SHORT_UNIT.fullmatch(plain)):
            plain = f"{short[1]}{unit_suffix(short[2])}"
        value = None if plain is None else self.reader.expression(plain)
        if role == "capacity" and value is not None and not _is_share(value, suffix):
            value, remark = None, "These capacities are no shares of full output, and were left out"
        if value is None:
            remark = remark or "These are no numbers, and were taken as not given"
        if remark:
            self.raw.remark(remark, quoted(text))
            self.draft.assumed[text] = remark
        return value

    def _thousands_mark(self, role: str, text: str, suffix: str) -> str:
        """The mark in such as 50.000, if it is no decimal mark."""
        grouped = None if isinstance(text, ExactNumber) else _THOUSANDS.fullmatch(text)
        if not grouped or grouped[2] == self.reader.decimal_mark:
            return ""
        unit = unit_suffix(grouped[4].strip()) if grouped[4] else suffix
        if role == "mtbf" and unit == " hours":  # Nobody gives an MTBF to a thousandth of an hour.
            return grouped[2]
        if role == "failure" and unit == " FIT":
            if self.reader.decimal_mark:
                return grouped[2]
            if doubt := doubtful_point(f"{text.removesuffix('FIT')} FIT"):
                raise doubt
        return ""

    def _unit_text(self, role: str, record: Record) -> str:
        """A column of units serves the failure data, and only where their header names none."""
        own = record.get("unit", "") if role in RATE_ROLES["failure"] else ""
        return self.columns.units[role] or (own if unit_suffix(own) else "")

    def suffix(self, role: str, unit: str) -> str:
        """What to write after a plain number in this column."""
        if role not in (*_DURATIONS, *RATE_ROLES):
            return PERCENT if unit_suffix(unit) == PERCENT else ""
        if not unit:
            return f" {self.unit.name}s" if role in _DURATIONS else f"/{self.unit.name}"
        is_duration = role in _DURATIONS or re.match(r"(?i:failure|repair) ?[(\[]", self.columns.title(role))
        if (is_duration and known_time_unit(unit)) or (role not in _DURATIONS and rate_unit(unit)):
            return unit_suffix(unit) or ""
        wanted = "h, days or years" if role in _DURATIONS else "1/h, per year or FIT"
        raise ModelError(
            f"{quoted(unit)} is no unit for '{self.columns.title(role)}'. Write one such as {wanted}."
        )


def _is_share(value: Value, suffix: str) -> bool:
    return value.endswith(("%", PERCENT)) if isinstance(value, str) else value <= 1 or suffix == PERCENT
