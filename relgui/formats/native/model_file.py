"""The `.relgui` file: JSON with one state or transition a line."""

import json
import os
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from relgui.base.errors import ModelError, RelguiWarning
from relgui.base.numbers import decimal_mark_of, typed_value
from relgui.base.units import time_unit
from relgui.formats import limits
from relgui.formats.importer.values import squeezed
from relgui.formats.native.records import RecordReader, parse_json, to_json
from relgui.formats.native.versions import NEWEST, corrections, version_needed
from relgui.formats.text import Source, encode, in_bulk, naming, read_bytes, write_atomically
from relgui.model.blocks.tree import require_shallow
from relgui.model.elements import State, Transition
from relgui.model.kinds import kind_of
from relgui.model.model import Model

SUFFIX = ".relgui"

_OWN_KEYS = ("format", "version", "states", "transitions")
_NO_NUMBERS = frozenset((
    "version", "title", "description", "source", "parameter_descriptions", "id", "label", "from", "to",
    "measures", "parameter_symbols", "parameter_sources", "report",
    "clock", "name", "notes", "views", "same_as", "team", "links", "uncertainty", "fits", "caption",
))  # fmt: skip
_NOT_A_MODEL = (
    'this is not a relgui model, which starts with {"format": "relgui", "version": 1. '
    "Bring in another tool's file by File > Import, or with relgui convert."
)
_LEADING_KEYS = ("title", "description", "source", "time_unit", "mission_time", "parameters")
_ONE_ENTRY_A_LINE = (
    "parameters", "parameter_descriptions", "states", "transitions", "system", "subsystems", "shocks",
    "uncertainty", "correlations", "fits",
    "inspections", "phases", "scenarios", "notes", "views", "measures", "parameter_sources", "report",
)  # fmt: skip


def load(path: str | os.PathLike[str]) -> Model:
    """The model in the `.relgui` file at `path`.

    Unknown keys give a RelguiWarning; a malformed file, a ModelError.
    """
    with naming(path):
        model, notices = read_model(Source(read_bytes(Path(path))))
    for notice in notices:
        warnings.warn(f"{path}: {notice}", RelguiWarning, stacklevel=2)
    return model


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write `model` as a `.relgui` file at `path`. If that fails, the old file is left whole."""
    write_atomically(Path(path), model_bytes(model))


def model_bytes(model: Model) -> bytes:
    return encode(model_text(model))


def model_text(model: Model) -> str:
    require_shallow(model.system)
    settings = to_json(model)
    content = {"format": "relgui", "version": version_needed(model)}
    content |= {key: settings[key] for key in (*_LEADING_KEYS, "parameter_descriptions") if key in settings}
    if kind_of(model).is_drawn or model.graph:
        content |= {"states": to_json(model.states), "transitions": list(map(_arrow, model.transitions))}
    return _spread(content | settings, "") + "\n"


def read_model(source: Source) -> tuple[Model, list[str]]:
    """The model in a file, and warnings about what was assumed or ignored."""
    text = source.text()
    try:
        model, notices = parse_model(text)
    except ModelError as error:  # In some code pages, half a letter looks like a backslash.
        raise ModelError(" ".join([str(error), *source.notices])) if source.notices else error from None
    return model, source.notices + notices


@in_bulk()
def parse_model(text: str) -> tuple[Model, list[str]]:
    """As `read_model`, from the file's text."""
    if not text.lstrip().startswith(("{", "//")):
        raise ModelError(_NOT_A_MODEL if text.strip() else "the file is empty.")
    content = parse_json(text)
    reader = RecordReader(decimal_mark_of(_texts(content)))
    content = reader.entries(content, _OWN_KEYS, "the file")
    version = _version_of(content)
    model: Model = reader.record(Model, content, "", _OWN_KEYS)
    time_unit(model.time_unit)
    _read_diagram(model, content, reader)
    return model, reader.warnings + (corrections(model) if version < 2 else [])


def _read_diagram(model: Model, content: dict[str, Any], reader: RecordReader) -> None:
    for number, entry in _entries(content, "states", limits.STATES):
        where = f"state {_called(entry, 'id') or number}"
        state = reader.record(State, entry, where)
        with naming(where):
            model.insert_state(state)
    resolve = _state_resolver(model)
    for number, entry in _entries(content, "transitions", limits.TRANSITIONS):
        where = f"arrow {_called(entry, 'from', 'to') or number}"
        arrow = reader.record(Transition, entry, where)
        with naming(where):
            model.insert_transition(resolve(arrow))
    model.inspections = tuple(
        replace(test, moves=tuple(map(resolve, test.moves))) for test in model.inspections
    )


def _entries(content: dict[str, Any], key: str, limit: limits.Limit) -> Iterator[tuple[int, Any]]:
    entries = [] if content.get(key) is None else content[key]
    if not isinstance(entries, list):
        raise ModelError(f'"{key}" must be a list in [ ].')
    limit.require(len(entries))
    return enumerate(entries, 1)


def _called(entry: Any, *keys: str) -> str:
    """How a message calls a state or an arrow: by its id or its ends, if the entry has them."""
    if isinstance(entry, dict) and all(isinstance(entry.get(key), str | int) for key in keys):
        return " → ".join(str(entry[key]).strip()[:60] for key in keys)
    return ""


def _state_resolver(model: Model) -> Callable[[Any], Any]:
    """Mends the ends of an arrow or a move that name one state, but for stray spaces or letter case."""
    alike = defaultdict(list)
    for state_id in model.graph:
        alike[squeezed(state_id).casefold()].append(state_id)

    def meant(name: str) -> str:
        candidates = alike.get(squeezed(name).casefold(), [])
        return candidates[0] if name and len(candidates) == 1 else name

    def resolve(arrow: Any) -> Any:
        if arrow.source in model.graph and arrow.target in model.graph:
            return arrow
        return replace(arrow, source=meant(arrow.source), target=meant(arrow.target))

    return resolve


def _arrow(transition: Transition) -> dict[str, Any]:
    return to_json(transition) | ({"rate": None} if transition.rate is transition.time is None else {})


def _spread(value: dict[str, Any] | list[Any], indent: str, nested: bool = True) -> str:
    """JSON with each entry of `value` on a line of its own."""
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _entry(item, inner) for item in value) + f"\n{indent}]"
    lines = []
    for key, item in value.items():
        spread = nested and key in _ONE_ENTRY_A_LINE and item
        lines.append(
            f"{inner}{_compact(key)}: {_spread(item, inner, key == 'system') if spread else _compact(item)}"
        )
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _entry(item: Any, indent: str) -> str:
    """One line, but for a group, whose members have a line each."""
    if not (isinstance(item, dict) and item.get("members")):
        return _compact(item)
    head = _compact({key: value for key, value in item.items() if key != "members"})
    return f'{head[:-1]}, "members": {_spread(item["members"], indent)}}}'


def _compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _version_of(content: dict[str, Any]) -> float:
    if str(content.get("format")).strip().lower() != "relgui":
        raise ModelError(_NOT_A_MODEL)
    version = content.get("version")
    version = typed_value(version) if isinstance(version, str) else version
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise ModelError(f'"version" must be a whole number. Write "version": {NEWEST}.')
    if version > NEWEST:
        raise ModelError(
            f"the file has format version {version}, and this relgui reads up to version {NEWEST}. "
            "Install a newer relgui."
        )
    return version


def _texts(content: Any) -> Iterator[str]:
    """The texts that may show the file's decimal mark. The times `0,5` of a saved plot do not."""
    waiting = [content]
    while waiting:
        value = waiting.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict):
            waiting.extend(item for key, item in value.items() if key.strip().lower() not in _NO_NUMBERS)
        elif isinstance(value, list):
            waiting.extend(value)
