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
from relgui.model.elements import Subsystem
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import parse, quoted

Record = Mapping[str, str]

RATE_ROLES = {"failure": ("mtbf", "failure"), "repair": ("mttr", "repair")}
"""For each rate of a block, the roles of the columns that may give it: as a mean time, or as a rate."""
_DURATIONS = ("mtbf", "mttr", "test_every")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_VOTE = re.compile(r"(\d{1,6}) ?(?:oo|o|/|of|out of|von|sur) ?(\d{1,6})")
_SHARES = re.compile(r"(\d{1,6}) ?[x×*] ?([1-9]\d{0,2}(?:\.\d+)?) ?%")
_SPARES = re.compile(r"n ?\+ ?(\d{1,6})")
_COUNT = re.compile(r"(\d{1,6})(?:[.,]0+)? ?(?:x|×|ea|pcs?|off|units?|stk)?\.?")
_STANDBY = by_word({"active": "active, hot, no, n", "cold": "cold, yes, y, standby", "warm": "warm"})
_AGREEMENT = 0.02  # A sheet that gives both MTBF and the failure rate has rounded one of them.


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
        """The quantity and the number needed, from such as 3, 2oo3, 3 x 50% and N+1. None is not given."""
        units = needed = None
        for role in ("units", "needed"):
            text, total = record.get(role, "").lower(), None
            if vote := _VOTE.fullmatch(text):
                needed, total = int(vote[1]), int(vote[2])
            elif shares := _SHARES.fullmatch(text):
                needed, total = math.ceil(round(100 / float(shares[2]), 1)), int(shares[1])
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
        if units == 0 or (needed is not None and needed < 1):
            raise ModelError("the quantity and the number needed must be at least 1. Mend or delete the row.")
        return units, needed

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
        text = record[role]
        suffix = self._suffix(role, record)
        plain, remark = self.reader.plain(text)
        if (
            role == "mtbf"
            and suffix == " hours"
            and _THOUSANDS.fullmatch(text)
            and not isinstance(text, ExactNumber)
            and text[-4] != self.reader.decimal_mark
        ):
            plain, remark = text[:-4] + text[-3:], "These mean times were read as thousands of hours"
        value = None if plain is None else self.reader.expression(plain)
        if value is None:
            remark = remark or "These are no numbers, and were taken as not given"
        if remark:
            self.raw.remark(remark, quoted(text))
            self.draft.assumed[text] = remark
        if value is None or (isinstance(value, str) and has_unit(value, self.scope)):
            return value
        parse(value)
        if not isinstance(value, str) and (value < 0 or (value == 0 and role in _DURATIONS)):
            raise ModelError(
                f"'{self.columns.title(role)}' is {value_text(value)}. Make it above 0, or empty it."
            )
        if role in (*_DURATIONS, *RATE_ROLES) and not self._unit_text(role, record):
            self.draft.lacks_unit = True
            self.raw.remark(
                f"No unit is given under these, so times count in {self.unit.name}s", self.columns.title(role)
            )
        if role in _DURATIONS and isinstance(value, str) and not value[0].isdigit():
            return value  # A parameter, whose value will bring its own unit.
        return with_suffix(value, suffix.removeprefix(PERCENT) if "%" in text else suffix)

    def _unit_text(self, role: str, record: Record) -> str:
        """A column of units serves the failure data, and only where their header names none."""
        return self.columns.units[role] or (
            record.get("unit", "")
            if role in RATE_ROLES["failure"] and unit_suffix(record.get("unit", ""))
            else ""
        )

    def _suffix(self, role: str, record: Record) -> str:
        unit = self._unit_text(role, record)
        if role not in (*_DURATIONS, *RATE_ROLES):
            return PERCENT if unit_suffix(unit) == PERCENT else ""
        if not unit:
            return f" {self.unit.name}s" if role in _DURATIONS else f"/{self.unit.name}"
        if (
            known_time_unit(unit)
            if role in _DURATIONS
            else rate_unit(unit)
            or (known_time_unit(unit) and self.columns.title(role).lower() in ("failure", "repair"))
        ):
            return unit_suffix(unit) or ""
        wanted = "h, days or years" if role in _DURATIONS else "1/h, per year or FIT"
        raise ModelError(
            f"{quoted(unit)} is no unit for '{self.columns.title(role)}'. Write one such as {wanted}."
        )
