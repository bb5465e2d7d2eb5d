"""The words that people use for statuses and kinds."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from relgui.model.elements import Kind, Status

Meaning = TypeVar("Meaning")


def by_word(table: Mapping[Meaning, str]) -> dict[str, Meaning]:
    """Turn a table of meanings, each with its words between commas, the other way round."""
    return {word.strip(): meaning for meaning, words in table.items() for word in words.split(",")}


_STATUSES: dict[str, Status] = by_word(
    {
        "up": "up, ok, working, operating, operational, running, available, good, success",
        "degraded": "degraded, partial, reduced, derated",
        "down": "down, failed, failure, fail, unavailable, outage, broken",
    }
)
_KINDS: dict[str, Kind] = by_word(
    {
        "failure": "failure, fail, fails, fault, f, ausfall, panne",
        "repair": "repair, repairs, restoration, restore, recovery, r, reparatur, réparation",
        "other": "other",
    }
)
_ANSWERS = by_word(
    {True: "yes, y, true, x, 1, ja, wahr, oui, vrai, ✓", False: "no, n, false, 0, nein, falsch, non, faux"}
)


def yes_or_no(text: str) -> bool | None:
    return _ANSWERS.get(text.strip().lower())


def status_named(fields: Mapping[str, str]) -> Status | None:
    """The status in a field `status`, or in a field `up` or `down` of yes and no."""
    for key, if_yes, if_no in (("down", "down", "up"), ("up", "up", "down")):
        if "status" not in fields and (answer := yes_or_no(fields.get(key, ""))) is not None:
            return _STATUSES[if_yes if answer else if_no]
    return _STATUSES.get(fields.get("status", "").strip().lower())


@lru_cache(maxsize=64)
def kind_named(text: str) -> Kind | None:
    return _KINDS.get(text.strip().lower())
