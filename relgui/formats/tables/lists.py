"""The rows of transition lists and of tables of states, parameters and settings."""

import re
from collections.abc import Iterator

from relgui.base.errors import ModelError
from relgui.base.units import time_unit
from relgui.formats.fields import SETTING_KEYS
from relgui.formats.graphs.markup import without_latex
from relgui.formats.importer.raw_model import RawModel, RawParameter
from relgui.formats.importer.values import known_time_unit, rate_unit
from relgui.formats.native.records import plain_key
from relgui.formats.tables.headers import RATE_ROLES, Table, heading
from relgui.formats.tables.sheet import Row
from relgui.model.expressions.syntax import quoted

Record = dict[str, str]

_SUM = r"(?:grand |sub[- ]?|sous[- ]|zwischen|teil|gesamt)?(?:totals?|sum|summe|gesamt)"
TOTAL = re.compile(rf"{_SUM}\b.*|.* (?:sub-?)?total:?", re.IGNORECASE)
BARE_TOTAL = re.compile(rf"{_SUM}:?", re.IGNORECASE)
_DIGITS_AFTER_A_COMMA = re.compile(r"\d+(?:[eE][+-]?\d+)?")


def add_transitions(table: Table, raw: RawModel) -> None:
    role = _rate_role(table)
    raw.says_rates = role in ("rate", "mean")
    suffix = _column_suffix(table, role, raw)
    for row, where, record in _records(table, ("from", "to"), raw):
        _require_whole_number(table, row, role)
        source, target = record.pop("from"), record.pop("to")
        label = record.pop(role, "") or record.pop("time", "")
        for end, key in ((source, "from_status"), (target, "to_status")):
            if key in record:
                raw.add_state(end, where, {"status": record[key]})
        if not label and (mean := _mean_time(table, record)):
            label, own_role, own_suffix = record.pop("mean"), "mean", mean
        elif "unit" in record:
            own_role = "mean" if role == "value" and known_time_unit(record["unit"]) else role
            own_suffix = column_suffix(record["unit"], own_role, where, raw)
        else:
            own_role, own_suffix = role, suffix
        if "mean" in record:
            raw.remark(f"These cells under {quoted(table.heading('mean').text)} were not read", where)
        if own_suffix or own_role == "mean":
            record |= {"suffix": own_suffix, "role": own_role}
        raw.add_arrow(where, source, target, label, record)
    if len(table.columns) <= 3 and table.header.number and table.heading("from").text in raw.states:
        raise ModelError(f"{table.where} could be a header or an arrow. Head the columns from, to, rate.")


def _mean_time(table: Table, record: Record) -> str:
    """The suffix for a mean time in a column beside the rates. It needs a unit, as theirs may be another."""
    in_cell = re.sub(r".*[\d)]", "", record.get("mean", ""))
    for text in (in_cell, record.get("unit", ""), table.heading("mean").detail) if "mean" in record else ():
        if unit := known_time_unit(text):
            return f" {unit.name}s"
    return ""


def _rate_role(table: Table) -> str:
    """Which column holds the rates. A list without one is a diagram whose rates are still to come."""
    present = [role for role in RATE_ROLES if role in table.columns]
    role = present[0] if present else ""
    header = quoted(table.heading(role).text)
    if role == "probability":
        raise ModelError(
            f"{table.where}: the column {header} holds probabilities, not rates. "
            "Give rates per unit time, under the header 'rate'."
        )
    if role == "time" and not all("(" in table.record(row).get("time", "(") for row in table.rows):
        raise ModelError(f"{table.where}: {header} could mean several things. Call it 'rate' or 'mean time'.")
    if not role and table.ignored:
        raise ModelError(
            f"{table.where}: none of {', '.join(map(quoted, table.ignored[:8]))} is known to hold the rates. "
            "Head that column 'rate'."
        )
    table.ignored += [
        table.heading(other).text for other in present[1:] if other not in ("mean", "time", "probability")
    ]
    return role


def _column_suffix(table: Table, role: str, raw: RawModel) -> str:
    """From the unit in the header, or in a row of units under it."""
    unit = table.heading(role).detail
    first = table.record(table.rows[0]) if table.rows else {}
    if role in first and "from" not in first and "to" not in first and not first[role][-1].isdigit():
        unit = first[role].strip("()[]")
        del table.rows[0]
    if rate_unit(unit) or known_time_unit(unit) or re.search(r"[\d%/]|\bper\b", unit):
        return column_suffix(unit, role, table.where, raw)
    if unit:
        raw.remark("This unit is not known, so the rates were taken as they stand", unit)
    return ""


def column_suffix(unit: str, role: str, where: str, raw: RawModel) -> str:
    """What follows a rate given in `unit`. The first unit met becomes the model's, and needs nothing."""
    if role == "mean":
        duration = known_time_unit(unit)
        known = (duration, f" {duration.name}s") if duration else None
    else:
        known = rate_unit(unit)
    if known is None:
        wanted = "h, days or years" if role == "mean" else "1/h, per year or FIT"
        raise ModelError(f"{where}: {quoted(unit)} is no unit for this column. Write one such as {wanted}.")
    own = time_unit(raw.settings.setdefault("time_unit", known[0].symbol))
    return "" if known[1] in (f"/{own.name}", f" {own.name}s") else known[1]


def _require_whole_number(table: Table, row: Row, role: str) -> None:
    """An unquoted 0,002 between commas falls into two cells, and would be read as 0."""
    column = table.columns.get(role, -1)
    whole, decimals = row.cell(column), row.cell(column + 1)
    if not (whole.lstrip("+-").isdigit() and _DIGITS_AFTER_A_COMMA.fullmatch(decimals)):
        return
    spills = len(row.cells) > len(table.header.cells) or not table.header.cell(column + 1)
    if table.sheet.separator == "," and (
        spills or (whole == "0" and column + 1 not in table.columns.values())
    ):
        raise ModelError(
            f"{table.sheet.where(row)}: {whole},{decimals} looks like one number that fell into two cells. "
            "Write it with a decimal point; if they are two, write the first as in 0.0."
        )


def _records(table: Table, keys: tuple[str, ...], raw: RawModel) -> Iterator[tuple[Row, str, Record]]:
    """The rows that have all `keys`. Captions and totals are passed over; any other gap is an error."""
    for row in table.rows:
        record = table.record(row)
        if not record:
            continue
        where, missing = table.sheet.where(row), [key for key in keys if key not in record]
        first = row.cells[min(table.columns[role] for role in record)]
        if _is_aside(first, record, table, bool(missing)) and not (first in raw.states and not missing):
            raw.remark("These rows were passed over", f"{where} ({quoted(first)})")
        elif missing:
            header = table.heading(missing[0]).text
            raise ModelError(f"{where}: the cell under '{header}' is empty. Fill it, or delete the row.")
        else:
            yield row, where, record


def _is_aside(first: str, record: Record, table: Table, has_gaps: bool) -> bool:
    """Whether a row is a comment, a total or a caption."""
    if first.startswith("# "):
        return "status" not in record
    if has_gaps and TOTAL.fullmatch(first):
        return True
    is_alone = len(record) == 1 and not first[0].isdigit()
    return is_alone and (table.topic == "transitions" or (table.topic == "parameters" and " " in first))


def add_states(table: Table, raw: RawModel) -> None:
    seen = set()
    for _, where, record in _records(table, ("state",), raw):
        name = record.pop("state")
        if name in seen:
            raise ModelError(f"{where}: the state {quoted(name)} is listed twice. Keep one row.")
        seen.add(name)
        if "kind" in record and "status" not in table.columns:
            record["status"] = record["kind"]
        if len(table.columns) > 1 and "status" not in record:
            # In a column of ticks, an empty cell says no.
            record = {key: "no" for key in ("up", "down") if key in table.columns} | record
        raw.add_state(name, where, record)


def add_parameters(table: Table, raw: RawModel) -> None:
    role = "value" if "value" in table.columns else "rate"
    scenarios = {
        key: heading(table.header.cells[at]).detail
        for key, at in table.columns.items()
        if key.startswith("scenario")
    }
    for row, where, record in _records(table, ("parameter",), raw):
        _require_whole_number(table, row, role)
        name, unit = without_latex(record["parameter"]), record.get("unit") or table.heading(role).detail
        if with_unit := re.fullmatch(r"(\w+) ?[(\[](.*)[)\]]", name):
            name, unit = with_unit[1], with_unit[2]
        raw.parameters.append(RawParameter(where, name, record.get(role, ""), unit))
        for key, scenario in scenarios.items():
            raw.parameters.append(RawParameter(where, name, record.get(key, ""), unit, scenario))
        if "label" in record:
            raw.descriptions[name] = record["label"]


def add_settings(table: Table, raw: RawModel) -> None:
    raw.is_own = True
    for row in table.rows:
        record = table.record(row)
        key = plain_key(record.get("setting", ""))
        if key in SETTING_KEYS and "value" in record:
            raw.settings[key] = record["value"]
        elif record:
            raw.remark("These settings are not known", quoted(record.get("setting", "")))
