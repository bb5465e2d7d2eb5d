"""Changing every number and expression of a model by one rule."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import is_dataclass, replace
from typing import Any

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, typed_value, value_text
from relgui.model.elements import Phase
from relgui.model.laws.catalog import Argument, Law, parse_law
from relgui.model.model import Model
from relgui.model.parameters import LAW_FIELDS, expression_fields, setting_field

Rule = Callable[[str, Value], Value]
"""From the name of a field, as in `Use.field`, or of a law's argument, and its value, to its new value."""


def rewrite(model: Model, rule: Rule) -> None:
    """Apply `rule` to each field that is not empty, and to each argument of a well-formed law."""
    for state in model.states:
        if changes := _changes(state, rule):
            model.update_state(state.id, **changes)
    for transition in model.transitions:
        if changes := _changes(transition, rule):
            model.update_transition(transition.key, **changes)
    model.parameters = _settings(model.parameters, rule)
    model.scenarios = {name: _settings(settings, rule) for name, settings in model.scenarios.items()}
    model.mission_time = model.mission_time and rule("mission_time", model.mission_time)
    model.contract_period = model.contract_period and rule("contract_period", model.contract_period)
    model.contract_start = model.contract_start and rule("contract_start", model.contract_start)
    for setting in ("profit", "system", "inspections", "phases"):
        setattr(model, setting, _part(getattr(model, setting), rule))


def replace_text(field: str, old: Value, new: str, model: Model) -> None:
    """Write `new` wherever a field of this name holds `old`, since the same slip has the same mend."""
    rewrite(model, lambda name, value: typed_value(new) if (name, value) == (field, old) else value)


def arguments_of(law: Law) -> Iterator[tuple[str, Argument]]:
    """The arguments of a law and of the laws within it, each after its name."""
    for name, part in law.arguments.items():
        yield from arguments_of(part) if isinstance(part, Law) else [(name, part)]


def _law(text: str, rule: Rule) -> str:
    try:
        arguments = list(arguments_of(parse_law(text)))
    except ModelError:
        return str(rule("law", text))
    for name, old in sorted(arguments, key=lambda each: -each[1].start):
        text = text[: old.start] + value_text(rule(name, old.text)) + text[old.start + len(old.text) :]
    return text


def _settings(settings: Mapping[str, Value], rule: Rule) -> dict[str, Value]:
    return {
        name: value if value == "" else rule(setting_field(name), value) for name, value in settings.items()
    }


def _changes(element: Any, rule: Rule) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for name in expression_fields(element.__class__):
        if (old := getattr(element, name)) not in (None, ""):
            new = _law(old, rule) if name in LAW_FIELDS else rule(name, old)
            changes |= {name: new} if new != old else {}
    return changes


def _part(part: Any, rule: Rule) -> Any:
    if isinstance(part, tuple):
        return tuple(_part(each, rule) for each in part)
    if not is_dataclass(part) or isinstance(part, type):
        return part
    changes = _changes(part, rule)
    if isinstance(part, Phase):
        changes["parameters"] = _settings(part.parameters, rule)
    for name, children in vars(part).items():
        if is_dataclass(children[0] if isinstance(children, tuple) and children else children):
            changes[name] = _part(children, rule)
    return replace(part, **changes)
