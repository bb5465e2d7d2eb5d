"""The columns of an equipment list, by the words that people head them with."""

import re
from dataclasses import dataclass, field

from relgui.base.errors import ModelError
from relgui.formats.importer.values import rate_unit, unit_suffix
from relgui.formats.importer.words import by_word
from relgui.formats.tables import headers
from relgui.formats.tables.sheet import Row, Sheet

# Of two columns with one role, the one whose word stands earlier here is taken.
_ROLES = by_word(
    {
        "tag": "tag, kks, functional location, asset, block, equipment, component, name, unit name, "
        "subsystem, komponente, bauteil, équipement, composant, equipo, item, "
        "part, id, description, bezeichnung",
        "parent": "parent, part of, belongs to, superior, group, assembly, system, "
        "übergeordnet, gruppe, groupe, padre",
        "mtbf": "mttf, mean time to failure, mtbf, mean time between failures, mean time between failure, "
        "mean life, mut",
        "failure": "failure rate, failures, failure, lambda, λ, fit, fits, fpmh, "
        "ausfallrate, taux de défaillance",
        "mttr": "mdt, mean down time, mean downtime, mttr, mean time to repair, mean time to restore, "
        "mean repair time, repair time, reparaturzeit",
        "repair": "repair rate, repair, mu, μ, µ, reparaturrate",
        "units": "quantity, qty, units, no of units, number of units, no off, "
        "installed, total installed, total qty, total quantity, total units, count, n, "
        "anzahl, menge, quantité, cantidad",
        "needed": "needed, required, req, reqd, req'd, need, minimum, min, k, voting, redundancy, "
        "min required, minimum required, required to run, required for operation, required for duty, "
        "configuration, benötigt, erforderlich, requis",
        "standby": "standby",
        "level": "level, indenture, indenture level, ebene",
        "crews": "crews, crew, repair crews",
        "probability": "probability, failure probability, unavailability, pfd",
        "test_every": "test interval, proof test interval, proof test, tested every, test every",
        "start_failure": "fails to start, start failure, failure to start",
        "capacity": "capacity",
        "cost": "repair cost, cost per repair",
        "unit": "unit, time unit",
    }
)  # fmt: skip
_RANKS = {word: rank for rank, word in enumerate(_ROLES)}
_FILLER = re.compile(r"\b(?:no|nr|num|number|of|id|tag|name|code|item|equipment|units?|qty|quantity)\b|#")
_UNIT = re.compile(r"[(\[](.*)[)\]]$|\b(per .*)$|\bin (.*)$|[ ,/]+(\w+)$|(1?/.*)$")
# Beside a column of tags, the first of these headings that is there says what each item is.
_DESCRIBING = (
    "(.* )?description",
    "bezeichnung|désignation|descripción",
    "(.* )?name",
    "equipment|component|service",
)
_DUTY = ("duty", "running", "operating", "working")
_SMALL_COUNT = re.compile(r"[0-9](?:\.0+)?")
_LONGEST_TITLE = 100
_FAILURE_ROLES = ("mtbf", "failure", "probability")
_ROWS_SEARCHED = 50


@dataclass
class Columns:
    """`at` and `units` are by role. `rows` are those under the header, and `titles` stand above it."""

    sheet: Sheet
    header: Row
    at: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    description_at: int | None = None

    def title(self, role: str) -> str:
        return self.header.cell(self.at[role])

    def description(self, row: Row) -> str | None:
        text = "" if self.description_at is None else " ".join(row.cell(self.description_at).split())
        return text if text.strip("-–— ") else None

    def record(self, row: Row) -> dict[str, str]:
        """The row's filled cells, by role. A dash is an empty cell."""
        return {role: row.cell(at) for role, at in self.at.items() if row.cell(at).strip("-–— ")}


def heading(text: str) -> tuple[str, int, str]:
    """The role of a header cell, the rank of its word, and its unit."""
    plain = " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text[:100]).lower().strip("*:? ").split())
    readings = [(plain, plain if plain in ("fit", "fits", "fpmh") else "")]
    for start in range(1, len(plain)):
        if (unit := _UNIT.match(plain, start)) and (
            unit.lastindex == 1 or unit_suffix(unit[unit.lastindex or 0])
        ):
            readings.append((plain[:start], unit[unit.lastindex or 0]))
    for words, unit_text in readings:
        words = " ".join(re.sub("[-.,:]", " ", words).split())
        for word in (
            words,
            " ".join(_FILLER.sub("", words).split()),
            re.sub(r" (?:no|number|id|name|tag|code)$", "", words),
        ):
            if word in _ROLES and (unit_text or word != "failures"):  # Without a unit, those are a count.
                is_per = _ROLES[word] in ("failure", "repair") and plain.endswith(f"/{unit_text}")
                is_per = is_per and rate_unit(f"/{unit_text}") is not None  # As in Failures/yr.
                return _ROLES[word], _RANKS[word], "/" * is_per + unit_text
    return "", 0, ""


def is_header(cells: list[str]) -> bool:
    """Lists of transitions, states and parameters may have a column for a name too."""
    roles = {heading(cell)[0] for cell in cells[:100] if cell[:1].isalpha()}
    if "tag" not in roles or (roles.isdisjoint(_FAILURE_ROLES) and not roles >= {"parent", "needed"}):
        return False
    others = {headers.heading(cell).role for cell in cells[:100]}
    return not (
        others >= {"from", "to"}
        or (others & {"status", "state"} and roles.isdisjoint(("mtbf", "failure")))
        or ("value" in others and "parent" not in roles)
    )


def find_columns(sheet: Sheet) -> Columns | None:
    """None if the sheet starts with another table, whose rows may hold words such as failure."""
    for index, header in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        if is_header(header.cells):
            return _columns(sheet, index)
        if sum(cell[:1].isalpha() for cell in header.cells) > 1 and headers.tables_headed_by(sheet, header):
            break
    return None


def _columns(sheet: Sheet, index: int) -> Columns:
    header = sheet.rows[index]
    columns = Columns(
        sheet, header, rows=[row for row in sheet.rows[index + 1 :] if row.cells != header.cells]
    )
    unread = []
    for at in sorted(header.filled(), key=lambda at: heading(header.cells[at])[1]):
        role, rank, unit = heading(header.cells[at])
        if role in columns.at and role != "tag" and (rank, unit) == heading(columns.title(role))[1:]:
            raise ModelError(f"{sheet.where(header)}: two columns are headed '{header.cells[at]}'. Keep one.")
        if role and role not in columns.at:
            columns.at[role], columns.units[role] = at, unit
        else:
            unread.append(at)
    _take_duty_and_standby(columns, unread)
    headed = (at for words in _DESCRIBING for at in unread if re.fullmatch(words, header.cells[at].lower()))
    columns.description_at = next(headed, None)
    columns.ignored = [header.cells[at] for at in sorted(unread) if at != columns.description_at]
    columns.titles = [title for row in sheet.rows[:index] if (title := _title_in(row))]
    _take_row_of_units(columns)
    return columns


def _take_duty_and_standby(columns: Columns, unread: list[int]) -> None:
    """Such columns count units only if most cells hold one digit: a duty may also be a flow."""

    def counts(at: int) -> bool:
        cells = [row.cell(at) for row in columns.rows if row.cell(at)]
        return 2 * sum(bool(_SMALL_COUNT.fullmatch(cell)) for cell in cells) > len(cells)

    for at in unread:
        word = _FILLER.sub("", columns.header.cell(at).lower()).strip(". ")
        if word in _DUTY and "needed" not in columns.at and counts(at):
            columns.at["needed"], columns.units["needed"] = at, ""
            unread.remove(at)
            break
    if "needed" in columns.at and "standby" in columns.at and counts(columns.at["standby"]):
        columns.at["spares"], columns.units["spares"] = columns.at.pop("standby"), ""


def _title_in(row: Row) -> str:
    """A row of one short cell, unless that is a sentence or markup."""
    text = " ".join(row.cell(row.filled()[0]).split()) if len(row.filled()) == 1 else ""
    return text if text[:1].isalnum() and text[-1] not in ":." and len(text) <= _LONGEST_TITLE else ""


def _take_row_of_units(columns: Columns) -> None:
    first = (
        {role: text.strip("()[]") for role, text in columns.record(columns.rows[0]).items()}
        if columns.rows
        else {}
    )
    if units := {
        role: text
        for role, text in first.items()
        if role in (*_FAILURE_ROLES, "mttr", "repair", "test_every")
        and unit_suffix(text)
        and text.lower() != "n/a"
    }:
        columns.units |= units
        del columns.rows[0]
