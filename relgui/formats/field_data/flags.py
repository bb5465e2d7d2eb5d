"""The column that says whether a time ended in a failure."""

import re

from relgui.base.errors import ModelError, choose_from
from relgui.formats.field_data.choices import question
from relgui.formats.field_data.grid import Column
from relgui.formats.field_data.roles import plain_words, roles_named
from relgui.formats.importer.words import by_word, yes_or_no

_KINDS = by_word(
    {
        "exact": "f, fail, failed, fails, failure, exact, event, dead, died, broken, fault, complete, "
        "completed, uncensored, not censored, observed, ausfall, ausgefallen, defekt, panne, defaillance, "
        "fallo, falla",
        "right": "s, c, suspended, suspension, susp, censored, censor, cens, right, right censored, rc, "
        "running, still running, survived, survivor, alive, working, operating, in service, ok, unfailed, "
        "not failed, no failure, ongoing, zensiert, intakt, lauft, censure, suspendu, censurado",
        "left": "left, left censored, lc",
        "interval": "interval, interval censored, ic",
    }
)  # fmt: skip
_EDGES = by_word(
    {
        "start": "start, started, begin, down, failure, failed, fail, fault, trip, offline, outage, ausfall",
        "end": "end, ended, up, restored, repaired, repair, recovered, recovery, online, cleared, restart, "
        "ende",
    }
)
_OF_LIVES = re.compile("fail|ausfall|ausgefallen|[cz]ens|suspen|surviv|alive|in service", re.IGNORECASE)
_MEANINGS = {"exact": "ended", "right": "censored", "left": "ended before", "interval": "ended between"}


def kind_named(cell: str) -> str | None:
    return "right" if cell == "+" else _KINDS.get(plain_words(cell))


def answer(cell: str) -> bool | None:
    return yes_or_no({"1.0": "1", "0.0": "0", "1,0": "1", "0,0": "0"}.get(cell, cell))


def is_flag(column: Column) -> bool:
    return 0 < len(column.distinct) < 12 and all(
        kind_named(cell) or answer(cell) is not None for cell in column.distinct
    )


def mentions_censoring(column: Column) -> bool:
    """As a column of failure modes does, in which the survivors are marked."""
    return len(column.distinct) < 50 and any(len(c) > 4 and kind_named(c) == "right" for c in column.distinct)


def marks_lives(column: Column) -> bool:
    """Unlike the status of a work order, which may be "completed" or "ongoing" too."""
    if {cell.upper() for cell in column.distinct} == {"F", "S"}:
        return True
    return mentions_censoring(column) and any(map(_OF_LIVES.search, column.distinct))


def edge_named(cell: str) -> str | None:
    """Whether an event starts an outage or ends it. The last known word counts, as in "fault_end"."""
    return next(filter(None, map(_EDGES.get, reversed(plain_words(cell).split()))), None)


def is_events(column: Column) -> bool:
    return len(column.distinct) < 12 and set(map(edge_named, column.distinct)) == {"start", "end"}


def kinds_of(column: Column, failed: str | None) -> list[str]:
    """For each row "exact", "right", "left" or "interval". `failed` lists the texts that mean a failure."""
    filled = set(column.distinct)
    values = [*column.distinct, *[""] * any(cell not in filled for cell in set(column.cells))]
    kinds = _as_told(column, values, failed) if failed is not None else _understood(column, values)
    column.reading = ", ".join(f"{value or 'empty'}: {_MEANINGS[kinds[value]]}" for value in values[:6])
    return column.converted(kinds.__getitem__, kinds.get(""))


def _as_told(column: Column, values: list[str], failed: str) -> dict[str, str]:
    names = {value: (value or "empty").casefold() for value in values}
    wanted = {word.strip().casefold() for word in failed.split(",")}
    if (unknown := wanted - set(names.values())) and not (len(values) == 1 and answer(failed) is not None):
        word = min(unknown)
        raise ModelError(f"{column.title} never holds '{word}'. {choose_from(word, names.values())}")
    others = {
        value: kind if (kind := kind_named(value)) in ("left", "interval") else "right" for value in values
    }
    return {value: "exact" if names[value] in wanted else others[value] for value in values}


def _understood(column: Column, values: list[str]) -> dict[str, str]:
    filled = [value for value in values if value]
    is_boolean = {value.lower() for value in filled} == {"t", "f"}
    answers = {value: value.lower() == "t" if is_boolean else answer(value) for value in filled}
    kinds = {value: None if is_boolean else kind_named(value) for value in filled}
    if None not in answers.values():
        # "Failed" and "censored" say what a 1 means. "Status" and "censor" are used both ways.
        said, words = set(roles_named(column.heading)) & {"failed", "survived"}, plain_words(column.heading)
        if words in ("event", "observed", "event observed"):
            said = {"failed"}
        if len(said) == 1 and not {"0", "1", "not", "no", "non"} & set(words.split()):
            if "" in values and all(answers.values()):
                answers[""] = False
            kinds = {v: "exact" if yes == ("failed" in said) else "right" for v, yes in answers.items()}
    if "" in values and set(kinds.values()) == {"right"}:
        kinds.setdefault("", "exact")
    if all(kinds.get(value) for value in values):
        return {value: str(kinds[value]) for value in values}
    known = [value for value in values if kinds.get(value) == "exact"]
    unknown = [value or "empty" for value in values if not kinds.get(value)]
    sets = [known, *([*known, value] for value in unknown[:4]), *[[*known, *unknown]] * (len(values) > 2)]
    if len(values) == 1 and (yes := answer(values[0])) is not None:
        options = {values[0]: "all failed", str(int(not yes)): "none failed"}
    else:
        options = {",".join(each): f"{' or '.join(each[:6])} is a failure" for each in sets if each}
    listed = ", ".join(value or "empty cells" for value in values[:8])
    raise question("failed", f"{column.title} holds {listed}. Which means a failure?", options)
