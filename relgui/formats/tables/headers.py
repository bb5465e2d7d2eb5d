"""Header words, and the tables that they mark. Tables may stand side by side or one under another."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from relgui.base.errors import ModelError
from relgui.formats.importer.values import rate_unit
from relgui.formats.importer.words import by_word, kind_named, status_named
from relgui.formats.tables.sheet import Row, Sheet

Topic = Literal["transitions", "states", "parameters", "settings"]

# Of two columns with one role, the one whose word stands earlier here is taken.
_WORDS = {
    "from": "from, von, source, src, origin, start, current, begin, old, before, tail, quelle, quell, "
    "ausgang, ausgangs, de, desde, origen, origine, départ, van, da, i",
    "to": "to, nach, target, destination, dest, dst, tgt, next, end, final, new, after, head, ziel, folge, "
    "vers, à, a, hasta, destino, cible, arrivée, naar, j",
    "rate": "rate, rates, intensity, taux, tasa, taxa, tasso, frequency, lambda, λ, q, qij, expression, "
    "formula, weight",
    "mean": "mean time, mean, mean duration, mttf, mttr, mtbf, mdt, repair time, mean repair time",
    "time": "time, law, time law, distribution",
    "probability": "probability, prob, p, wahrscheinlichkeit, probabilité, probabilidad",
    "kind": "kind, type, art, typ, event",
    "cost": "cost, costs, kosten",
    "clock": "clock", "bends": "bends", "label_at": "label at", "detected": "detected", "caption": "caption",
    "colour": "colour", "drawn_size": "drawn size",
    "from_status": "from status, source status",
    "to_status": "to status, target status, destination status",
    "state": "state, states, node, zustand, état, estado, id",
    "status": "status, condition, up/down, up down",
    "up": "up, is up, working, available, operational",
    "down": "down, is down, failed, unavailable",
    "initial": "initial, init, initial probability, is initial",
    "capacity": "capacity", "reward": "reward", "x": "x", "y": "y",
    "label": "label, description, meaning, beschreibung",
    "parameter": "symbol, parameter, parameters, param, variable, constant, paramètre, parámetro, name",
    "value": "value, values, wert, valeur, valor",
    "unit": "unit, units, einheit, unité, unidad",
    "setting": "setting",
}  # fmt: skip
_ROLES = by_word(_WORDS)
_RANKS = {word: rank for rank, word in enumerate(_ROLES)}
_TOPIC_ROLES: dict[Topic, tuple[str, ...]] = {
    "transitions": (
        "from", "to", "rate", "mean", "time", "probability", "kind", "cost", "clock", "bends", "label_at",
        "from_status", "to_status", "unit", "value", "label", "detected", "caption",
    ),
    "states": (
        "state", "status", "up", "down", "initial", "capacity", "reward", "x", "y", "label", "kind", "colour",
        "drawn_size",
    ),
    "parameters": ("parameter", "value", "unit", "label", "scenario", "rate"),
    "settings": ("setting", "value"),
}  # fmt: skip
RATE_ROLES = ("rate", "mean", "value", "time", "probability", "label")
"""The columns that may hold the rates of a transition list, the likeliest first."""
_FILLER = re.compile(r"\b(?:state|node|name|id|transition|system|état|estado|no|nr)\b|zustand\b")
_RATE_WORD = re.compile(r"\b(?:rates?|intensity|taux|tasa)\b|(?:ausfall|gangs|reparatur)rate\b")
_UNIT = re.compile(r"[(\[](.*)[)\]]$|\b(per .*|fit)$|\bin (.*)$|((?<= )(?:[x×*] ?)?\d.*|/.*)$")
_SCENARIO = re.compile(r"scenario\b:? *(.+)", re.IGNORECASE)
_KEY_WORD = re.compile(r"(?i:from|source|state|parameter|symbol|name|setting)(?![a-z0-9]|.\d)")
_NUMBER = re.compile(r"[\d.,]+(?:[eE].?\d+)?")
_MOST_HEADER_CHARACTERS = 100


@dataclass(frozen=True)
class Heading:
    """`detail` is the unit in a header such as `Rate (1/h)`, or a scenario's name."""

    text: str
    role: str = ""
    rank: int = 0
    detail: str = ""


@dataclass
class Table:
    topic: Topic
    sheet: Sheet
    header: Row
    columns: dict[str, int]
    ignored: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    @property
    def where(self) -> str:
        return self.sheet.where(self.header)

    def heading(self, role: str) -> Heading:
        return heading(self.header.cell(self.columns.get(role, -1)))

    def record(self, row: Row) -> dict[str, str]:
        """The row's filled cells, by role."""
        cells = row.cells
        return {role: cells[at] for role, at in self.columns.items() if at < len(cells) and cells[at]}


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    if scenario := _SCENARIO.fullmatch(text):
        return Heading(text, "scenario", detail=scenario[1])
    if len(text) > _MOST_HEADER_CHARACTERS or text[:1].isdigit():
        return Heading(text)
    plain = " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).lower().strip("#*:? ").split())
    unit = None if plain in _ROLES else _UNIT.search(plain)
    words = " ".join(re.sub("[-.,:']", " ", plain[: unit.start()] if unit else plain).split())
    detail = next((part for part in unit.groups() if part), "") if unit else ""
    detail = detail or next((word for word in words.split() if rate_unit(word)), "")  # As in "annual rate".
    if _ROLES.get(words, "rate") not in ("rate", "mean", "value") and detail[:1].isdigit():
        return Heading(text)  # "State 1" is a name.
    without_filler = " ".join(_FILLER.sub("", words).split())
    for word in (words, without_filler, words.removesuffix(" name").removesuffix(" id")):
        if word in _ROLES:
            return Heading(text, _ROLES[word], _RANKS[word], detail)
    if _RATE_WORD.search(words):
        return Heading(text, "rate", _RANKS["rates"], detail)
    return Heading(text)


def find_tables(sheet: Sheet) -> list[Table]:
    """Each table runs down from its header until another header takes one of its columns."""
    tables: list[Table] = []
    running: list[Table] = []
    for row in sheet.rows:
        started = tables_headed_by(sheet, row) if _may_be_header(row, running) else []
        if started:
            started = _clear_of(started, [table for table in running if _is_entry(row, table)])
            running = _clear_of(running, started)
        for table in running:
            table.rows.append(row)
        running += started
        tables += started
    return tables


def _clear_of(tables: list[Table], others: list[Table]) -> list[Table]:
    taken = {column for table in others for column in table.columns.values()}
    return [table for table in tables if taken.isdisjoint(table.columns.values())]


def _is_entry(row: Row, table: Table) -> bool:
    """Whether the row plainly carries on the table, though a state in it be called State."""
    record = table.record(row)
    has_number = any(record.get(role, "")[:1].isdigit() for role in ("rate", "value"))
    return has_number or bool(kind_named(record.get("kind", "")) or status_named(record))


def _may_be_header(row: Row, running: list[Table]) -> bool:
    """Under a header, only plain words start another: states may well be called Start and End."""
    if running:
        return row.cells == running[0].header.cells or any(map(_KEY_WORD.match, row.cells))
    return sum(map(str.isalpha, (cell[:1] for cell in row.cells))) > 1 or row.cells[0].startswith("#")


def tables_headed_by(sheet: Sheet, row: Row) -> list[Table]:
    headings = {column: heading(row.cells[column]) for column in row.filled()}
    keys = _key_columns(headings)
    tables = [Table(topic, sheet, row, columns) for topic, columns in keys.items()]
    for column, head in headings.items():
        if not tables or any(column in table.columns.values() for table in tables):
            continue
        takers = [table for table in tables if head.role in _TOPIC_ROLES[table.topic]]
        if takers:
            _assign(min(takers, key=lambda table: _distance(table, column)), column, head)
        else:
            tables[0].ignored.append(head.text)
    if keys.keys() >= {"transitions", "parameters"} and keys["transitions"].keys().isdisjoint(RATE_ROLES):
        keys["transitions"]["rate"] = keys["parameters"]["parameter"]  # From, to, symbol, value.
    return [table for table in tables if _is_whole(table)]


def _key_columns(headings: dict[int, Heading]) -> dict[Topic, dict[str, int]]:
    """The tables that a row of headings starts, each with the columns that name its entries."""
    best: dict[str, int] = {}
    for column in sorted(headings, key=lambda column: headings[column].rank):
        best.setdefault(headings[column].role, column)
    keys: dict[Topic, dict[str, int]] = {}
    if "to" in best and (source := next((r for r in ("from", "initial", "state") if r in best), None)):
        keys["transitions"] = {"from": best.pop(source), "to": best["to"]}
        # Beside arrows, an ID or a Name is the arrow's own.
        best = {role: at for role, at in best.items() if headings[at].text.lower() not in ("id", "name")}
    elif "state" not in best and "value" not in best and best.keys() >= {"status", "parameter"}:
        best["state"] = best.pop("parameter")
    if "state" in best and best.keys() & {"status", "up", "down", "initial", "kind"}:
        keys["states"] = {"state": best["state"]}
    if "parameter" in best and (not keys or "value" in best):
        keys["parameters"] = {"parameter": best["parameter"]}
    if "setting" in best:
        keys["settings"] = {"setting": best["setting"]}
    return keys


def _distance(table: Table, column: int) -> tuple[bool, bool, int]:
    """A column that several tables could own goes to the one that it adjoins, or else to its left."""
    key = next(iter(table.columns.values()))
    has_gap = not all(table.header.cells[min(key, column) : max(key, column)])
    return has_gap, column < key, abs(column - key)


def _assign(table: Table, column: int, head: Heading) -> None:
    role = f"scenario {column}" if head.role == "scenario" else head.role
    if role not in table.columns:
        table.columns[role] = column
        return
    better, worse = sorted((table.heading(role), head), key=lambda candidate: candidate.rank)
    is_tie = worse.rank <= max(better.rank, _RANKS["rates"])
    if role in ("value", "mean") or (role == "rate" and is_tie):
        mend = ", with a row for each arrow" if table.topic == "transitions" else ""
        raise ModelError(
            f"{table.where}: both '{better.text}' and '{worse.text}' could hold the {role}s. "
            f"Keep one such column{mend}."
        )
    if better is head:
        table.columns[role] = column
    table.ignored.append(worse.text)


def _is_whole(table: Table) -> bool:
    if any(_NUMBER.fullmatch(table.header.cell(column + 1)) for column in table.columns.values()):
        return False  # A number follows: these are data that only look like header words.
    if table.topic == "parameters":
        return "value" in table.columns or "rate" in table.columns
    return table.topic == "transitions" or len(table.columns) > 1
