"""Edits of scenarios, and of parameter values while a scenario is in use."""

from collections.abc import Mapping
from dataclasses import replace

from relgui.base.numbers import Value
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.units.typed_values import kept_value


def scenario_values(model: Model, scenario: str | None) -> dict[str, Value]:
    """What a scenario sets, under the model's own spellings."""
    settings = model.scenarios.get(scenario or "", {}).items()
    return {spelling: value for name, value in settings if (spelling := model.find_parameter(name))}


def set_in_scenario(model: Model, scenario: str, name: str, value: Value) -> None:
    """The empty text gives the parameter the model's own value again."""
    settings = dict(model.scenarios[scenario])
    spelling = next((other for other in settings if name_key(other) == name_key(name)), name)
    if value == "":
        settings.pop(spelling, None)
    else:
        settings[spelling] = kept_value(model, name, value) if isinstance(value, str) else value
    model.scenarios = model.scenarios | {scenario: settings}


def set_value_in_use(model: Model, scenario: str | None, name: str, value: Value) -> None:
    """Change a value where it comes from: in the scenario if that sets it, and else in the model."""
    if scenario and name in scenario_values(model, scenario):
        set_in_scenario(model, scenario, name, value)
    else:
        model.parameters[name] = kept_value(model, name, value)


def with_values_in_use(model: Model, scenario: str | None, values: Mapping[str, Value]) -> Model:
    """The model as `set_value_in_use` would leave it. Other scenarios keep the values that they set."""
    trial = model.variant()
    for name, value in values.items():
        set_value_in_use(trial, scenario, name, value)
    return trial


def add_scenario(model: Model, name: str, like: str = "") -> None:
    """A plot that overlays all scenarios goes on doing so."""
    everyone = ("", *model.scenarios)
    model.scenarios[name] = dict(model.scenarios.get(like, {}))
    model.views = tuple(
        replace(view, scenarios=(*everyone, name)) if view.scenarios == everyone else view
        for view in model.views
    )


def rename_scenario(model: Model, old: str, new: str) -> None:
    model.scenarios = {new if name == old else name: settings for name, settings in model.scenarios.items()}
    compared = tuple(new if name == old else name for name in model.report.scenarios)
    model.report = replace(model.report, scenarios=compared)
    model.views = tuple(
        replace(view, scenarios=tuple(new if name == old else name for name in view.scenarios))
        for view in model.views
    )


def remove_scenario(model: Model, scenario: str) -> None:
    """A plot that is left with the base case alone follows the active scenario again."""

    def without(names: tuple[str, ...]) -> tuple[str, ...]:
        kept = tuple(name for name in names if name != scenario)
        return () if kept == ("",) and kept != names else kept

    del model.scenarios[scenario]
    model.report = replace(model.report, scenarios=without(model.report.scenarios))
    model.views = tuple(replace(view, scenarios=without(view.scenarios)) for view in model.views)
