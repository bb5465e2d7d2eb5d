"""Which format version a model is saved as: the oldest that gives its numbers.

A release that reads only version 1 ignores keys that it does not know. So whatever it would miss or misread
makes the file version 2, which that release refuses.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from relgui.base.errors import ModelError
from relgui.base.units import UNIT_NAMES
from relgui.formats.native.records import slots_of
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import has_newer_syntax
from relgui.model.model import Model
from relgui.model.parameters import uses
from relgui.model.units.checks import expressions_of
from relgui.model.units.mean_times import mean_times

NEWEST = 2
_MAX_NAMED = 20

# This is history, so it never changes.
_FIELDS_OF_VERSION_1 = {
    "Model": "title description source time_unit mission_time parameters parameter_descriptions system "
    "inspections phases profit scenarios notes views",
    "State": "id label status initial capacity reward position",
    "Transition": "source target kind rate time clock probability cost bends label_at",
    "Note": "text position",
    "Profit": "revenue service_cost",
    "Subsystem": "name units needed failure repair standby standby_failure common_cause crews",
    "Shock": "name rate",
    "System": "subsystems shared_crews fails_while_down restoration shocks",
    "Move": "source target probability",
    "Inspection": "every first cost moves name",
    "Phase": "name duration parameters",
}
_PRESENTATION = ("notes", "views")


def version_needed(model: Model) -> int:
    parts = (model, *model.states, *model.transitions)
    return 2 if any(map(_has_new_keys, parts)) or _has_new_notation(model) or _mean_times(model) else 1


def corrections(model: Model) -> list[str]:
    """A warning for a file of version 1, if the release that wrote it took its mean times for rates."""
    changed = [] if _has_new_notation(model) else _mean_times(model)
    if not changed:
        return []
    more = f", and {len(changed) - _MAX_NAMED:,} more" if len(changed) > _MAX_NAMED else ""
    return [
        "a duration in place of a rate is now read as a mean time, where relgui used to take its number "
        f"for the rate. This changes {'; '.join(changed[:_MAX_NAMED])}{more}, and so the results. "
        "Save the model to accept that."
    ]


def _mean_times(model: Model) -> list[str]:
    """Each place that holds one, be it only in a scenario or a phase."""
    try:
        scope = model.scope()
    except ModelError:
        return []
    scopes = [scope, *map(scope.with_values, model.scenarios.values())]
    scopes += [scope.in_phase(phase.parameters) for phase in model.phases]
    found = (f"{use.place.text} ({text})" for each in scopes for use, text in mean_times(model, each))
    return list(dict.fromkeys(found))


def _has_new_notation(model: Model) -> bool:
    known = {*map(name_key, model.parameters), *UNIT_NAMES}
    for use in {(use.field, use.value): use for use in uses(model)}.values():
        with suppress(ModelError):
            if any(name.like_unit and name.key not in known for name in use.names()):
                return True
            if "per" not in known and any(has_newer_syntax(text) for _, text in expressions_of(use)):
                return True
    return False


def _has_new_keys(part: Any) -> bool:
    if isinstance(part, Mapping):
        return any(map(_has_new_keys, part.values()))
    if isinstance(part, tuple | list):
        return any(map(_has_new_keys, part))
    if not is_dataclass(part):
        return False
    if part.__class__.__name__ not in _FIELDS_OF_VERSION_1:
        return True
    return any(
        is_new or _has_new_keys(value)
        for name, default, is_new in _fields_that_count(part.__class__)
        if (value := getattr(part, name)) != default
    )


@cache
def _fields_that_count(record_type: type) -> list[tuple[str, Any, bool]]:
    """The name and default of each field that may change a number, and whether version 1 lacks it."""
    old = _FIELDS_OF_VERSION_1[record_type.__name__].split()
    shown = {
        *_PRESENTATION,
        *(item.name for item in fields(record_type) if item.metadata.get("presentation")),
    }
    slots = slots_of(record_type).values()
    return [(slot.name, slot.default, slot.name not in old) for slot in slots if slot.name not in shown]
