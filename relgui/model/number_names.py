"""A plain number is named for its field and its owner, and saved plots that vary it follow that name."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from relgui.model.elements import View
from relgui.model.expressions.typeset import plain

ARROW = re.compile(r"\s*(?:->|→)\s*")

_SKIPPED_FIELDS = ("initial", "time", "life", "repair_time")  # A start is no input, and a law is no number.
_FIELD_TITLES = {"every": "interval", "first": "first time"}

Path = tuple[str | int, ...]


def values_within(part: Any, owner: str, path: Path) -> Iterator[tuple[str, Path, Any]]:
    """Each expression field that is not at its default, after what its owner is called."""
    if isinstance(part, tuple):
        for index, item in enumerate(part):
            yield from values_within(item, owner, (*path, index))
    elif is_dataclass(part):
        own = vars(part)
        name = own.get("name") or own.get("id")
        ends = f"{own['source']} → {own['target']}" if "target" in own else ""
        owner = name if name and "name" in own else f"{owner} {name or ends}".strip()
        for item in fields(part):
            if not item.metadata.get("expression"):
                yield from values_within(own[item.name], owner, (*path, item.name))
            elif own[item.name] != item.default and item.name not in _SKIPPED_FIELDS:
                yield owner, (*path, item.name), own[item.name]


def values_in_schedule(parts: tuple[Any, ...], setting: str, noun: str) -> Iterator[tuple[str, Path, Any]]:
    """An inspection or a phase without a name goes by its number."""
    for index, part in enumerate(parts):
        yield from values_within(part, "" if part.name else f"{noun} {index + 1}", (setting, index))


def field_title(path: Path) -> str:
    return _FIELD_TITLES.get(str(path[-1]), str(path[-1]).replace("_", " "))


def name_stem(owner: str, path: Path) -> str:
    """Further numbers with the same stem end in `_no_2` and so on."""
    return _as_name(f"{field_title(path)} {owner}")


def standing_name(typed: str) -> str:
    """The name for an arrow that is typed as `S0->S1`. Any other name stays as it is."""
    return _as_name(f"rate {typed.strip()}") if ARROW.search(typed) else typed


def shown_name(name: str) -> str:
    """As it stands in the name of a plot."""
    arrow = re.fullmatch("rate_(.+)_to_(.+)", name)
    return " → ".join(arrow.groups()).replace("_", " ") if arrow else plain(name)


def with_new_stem(name: str, stems: Mapping[str, str]) -> str:
    stem = re.sub(r"_no_\d+$", "", whole := standing_name(name))
    return name if stems.get(stem, stem) == stem else stems[stem] + whole[len(stem) :]


def followed(view: View, renamed: Callable[[str], str]) -> View:
    """The view with the names of what it varies `renamed`, in its own name too."""
    moved = {standing_name(name): renamed(name) for name in view.vary if renamed(name) != name}
    shown = {shown_name(old): shown_name(new) for old, new in moved.items()}
    words = "|".join(map(re.escape, shown))
    return replace(
        view,
        name=re.sub(rf"(?<!\w)({words})(?!\w)", lambda old: shown[old[0]], view.name) if shown else view.name,
        vary={renamed(name): values for name, values in view.vary.items()},
        wrt=tuple(map(renamed, view.wrt)),
    )


def _as_name(words: str) -> str:
    return "_".join(re.findall(r"[^\W_⁰¹²³⁴⁵⁶⁷⁸⁹]+", ARROW.sub(" to ", words)))
