"""A model's parts as named texts and back: the columns of a table, or the attributes of a graph.

The names are the keys of the model file. What is more than a number or a text is written as JSON.
"""

import json
from collections.abc import Mapping
from typing import Any

from relgui.base.numbers import Value
from relgui.formats.native.records import RecordReader, parse_json, slots_of, to_json
from relgui.model.elements import State, Transition
from relgui.model.model import Model

Fields = dict[str, Value]

PROFIT_KEYS = ("revenue", "service_cost")
SETTING_KEYS = (*slots_of(Model), *PROFIT_KEYS)
_TEXT_SETTINGS = ("title", "description", "source")


def state_fields(state: State) -> Fields:
    fields = to_json(state)
    del fields["id"]
    position = fields.pop("position", ())
    size = fields.pop("size", ())
    return fields | dict(zip("xy", position, strict=False)) | _flat({"drawn_size": size} if size else {})


def arrow_fields(arrow: Transition) -> Fields:
    return _flat(to_json(arrow))


def setting_fields(model: Model) -> Fields:
    settings = to_json(model)
    profit = settings.pop("profit", {})
    return _flat(settings | profit)


def read_settings(texts: Mapping[str, str], reader: RecordReader) -> Model:
    """A model with these settings and no diagram."""
    data: dict[str, Any] = {"profit": {key: texts[key] for key in PROFIT_KEYS if key in texts}}
    for key, text in texts.items():
        if key not in PROFIT_KEYS:
            data[key] = (
                text
                if key in _TEXT_SETTINGS or not text.lstrip().startswith(("[", "{"))
                else parse_json(text)
            )
    return reader.record(Model, data, "")


def _flat(data: dict[str, Any]) -> Fields:
    return {
        key: json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict | bool) else value
        for key, value in data.items()
    }
