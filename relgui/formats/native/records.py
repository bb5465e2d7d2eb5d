"""The model's dataclasses to JSON values and back, driven by their type annotations."""

import json
import math
import re
import sys
import types
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from relgui.base.errors import ModelError, choose_from, nearest
from relgui.base.numbers import DecimalMark, tidy, typed_value
from relgui.model.blocks.tree import member_type
from relgui.model.elements import Member, Move, Point, Transition, View

_FILE_KEYS = {"source": "from", "target": "to"}


@dataclass(frozen=True)
class Slot:
    name: str
    annotation: Any
    default: Any


@cache
def slots_of(record_type: type) -> dict[str, Slot]:
    """A dataclass's saved fields, by their keys in the file."""
    annotations = get_type_hints(record_type)
    if record_type is View:
        from relgui.study.views.catalog import PLOT_KINDS  # It brings the solvers along.

        annotations["kind"] = Literal[tuple(PLOT_KINDS)]
    keys = _FILE_KEYS if record_type in (Transition, Move) else {}
    return {
        keys.get(item.name, item.name): Slot(item.name, annotations[item.name], _default(item))
        for item in fields(record_type)
        if item.compare
    }


def _default(item: Field[Any]) -> Any:
    return item.default if item.default_factory is MISSING else item.default_factory()


def to_json(value: Any, always: tuple[str, ...] = ("status", "kind", "time_unit")) -> Any:
    """Plain lists and dictionaries. Fields at their defaults are left out, except those of `always`."""
    if isinstance(value, str | bool) or value is None:
        return value
    if is_dataclass(value):
        saved = ((key, slot, getattr(value, slot.name)) for key, slot in slots_of(value.__class__).items())
        return {
            key: to_json(item)
            for key, slot, item in saved
            if item != slot.default or (item and key in always)
        }
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    return tidy(value) if math.isfinite(value) else str(value)


def parse_json(text: str) -> Any:
    """JSON as people edit it: with trailing commas, // comments and no-break spaces."""
    try:
        try:
            return _DECODER.decode(text)
        except json.JSONDecodeError:
            return _DECODER.decode(_SLIP.sub(lambda match: match[1] or " " * len(match[0]), text))
    except json.JSONDecodeError as error:
        raise ModelError(f"line {error.lineno}, column {error.colno}: {_syntax_fault(error)}") from None
    except ModelError:
        raise
    except (RecursionError, ValueError):
        raise ModelError(
            "the file is nested too deeply or holds an endless number; it is no model."
        ) from None


def _syntax_fault(error: json.JSONDecodeError) -> str:
    ahead = error.doc[error.pos :]
    if number := re.search(
        r"-?\d+,\d+(?:[eE][+-]?\d+)?$", error.doc[: error.pos][-30:] + re.split(r"[^\w+-]", ahead[:30])[0]
    ):
        return f"a number has a decimal comma. Write {number[0].replace(',', '.')}, or put it in quotes."
    if ahead[:1] in tuple("“”„‘’'"):
        return f'this is not valid JSON. Write the plain quote " in place of {ahead[0]}.'
    if not ahead.strip():
        return "the file ends too soon, so it is not valid JSON. Close its brackets, or fetch it again."
    return (
        f"this is not valid JSON ({error.msg.removesuffix(' at')}). "
        "Look there for a missing or extra comma, quote or bracket."
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ModelError(f'the key "{key}" stands twice in one place. Remove one of them.')
    return entries


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats, strict=False)
_SLIP = re.compile(
    r'("(?>(?:[^"\\]|\\.)*)"?)|,(?=\s*+[\]}])|//[^\n]*+|[\xa0\u2000-\u200b\u202f\u3000\ufeff]', re.DOTALL
)


def plain_key(key: str) -> str:
    """A key as the format spells it, whatever its letter case and spaces: `Time Unit` is `time_unit`."""
    key = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key).replace("-", " ")
    return "_".join(key.lower().split())


@dataclass
class RecordReader:
    """Builds dataclasses from JSON values. `where` names the value in messages."""

    decimal_mark: DecimalMark | None = None
    warnings: list[str] = field(default_factory=list)

    def record(self, record_type: type, data: Any, where: str, other_keys: tuple[str, ...] = ()) -> Any:
        slots = slots_of(record_type)
        prefix = f"{where}, " if where else ""
        arguments = {}
        for key, item in self.entries(data, slots, where).items():
            slot = slots.get(key)
            if slot is None:
                if key not in other_keys:
                    self._unknown_key(key, [*slots, *other_keys], where)
            elif item is not None or slot.default is MISSING:
                arguments[slot.name] = self.value(slot.annotation, item, f'{prefix}"{key}"')
        for key, slot in slots.items():
            if slot.default is MISSING and slot.name not in arguments:
                raise ModelError(f'{where} has no "{key}". Add it.')
        return record_type(**arguments)

    def entries(self, data: Any, known: Container[str], where: str) -> dict[str, Any]:
        """An object's entries, with the `known` keys in their proper spelling."""
        entries = {}
        for key, item in self._expect(data, dict, "keys and values in { }", where).items():
            key = key if key in known or plain_key(key) not in known else plain_key(key)
            if key in entries:
                raise ModelError(f'{where or "the file"}: the key "{key}" stands twice. Remove one of them.')
            entries[key] = item
        return entries

    def value(self, annotation: Any, data: Any, where: str) -> Any:
        origin, parts = get_origin(annotation), get_args(annotation)
        if annotation is str:
            return str(self._expect(data, str | int | float, "text in quotes", where))
        if annotation is bool:
            data = {"true": True, "false": False}.get(data.strip().lower()) if isinstance(data, str) else data
            return self._expect(data, bool, "true or false", where)
        if annotation == Member:
            keys = set(map(plain_key, self._expect(data, dict, "keys and values in { }", where)))
            return self.record(member_type(keys, where.count('"members"')), data, where)
        if origin in (Union, types.UnionType):
            return self._expression(data, where) if float in parts else self.value(parts[0], data, where)
        if origin is Literal:
            word = self.value(str, data, where).strip().lower()
            if word not in parts:
                raise ModelError(f"{where} cannot be '{word[:60]}'. {choose_from(word, parts)}")
            return word
        if annotation == Point:
            return self._point(data, where)
        if origin is tuple:
            items = enumerate(self._expect(data, list, "a list in [ ]", where), 1)
            return tuple(self.value(parts[0], item, f"{where}, entry {number}") for number, item in items)
        if origin in (dict, Mapping):
            entries = self._expect(data, dict, "keys and values in { }", where).items()
            return {key: self.value(parts[1], item, f'{where}, "{key}"') for key, item in entries}
        return self.record(annotation, data, where)

    def _expression(self, data: Any, where: str) -> Any:
        if data is None or isinstance(data, str):
            return typed_value(data or "", self.decimal_mark)
        return self._number(data, "a number, or an expression in quotes", where)

    def _number(self, data: Any, wanted: str, where: str) -> float:
        data = typed_value(data, self.decimal_mark) if isinstance(data, str) else data
        if not abs(self._expect(data, int | float, wanted, where)) <= sys.float_info.max:
            raise ModelError(f"{where} is not a finite number. Write one below 1e308.")
        return tidy(data)

    def _point(self, data: Any, where: str) -> Point:
        wanted = "two numbers, as in [120, 80]"
        if len(self._expect(data, list, wanted, where)) != 2:
            raise ModelError(f"{where} must be {wanted}.")
        return self._number(data[0], wanted, where), self._number(data[1], wanted, where)

    def _expect(self, data: Any, expected: Any, wanted: str, where: str) -> Any:
        if not isinstance(data, expected) or (isinstance(data, bool) and expected is not bool):
            raise ModelError(f"{where} must be {wanted}.")
        return data

    def _unknown_key(self, key: str, known: list[str], where: str) -> None:
        match = nearest(key, known)
        mend = f'The nearest known key is "{match}".' if match else f"Known keys: {', '.join(known)}."
        self.warnings.append(f'{where + ": " if where else ""}the unknown key "{key}" is ignored. {mend}')
