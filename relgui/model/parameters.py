"""Where a model uses its parameters: finding, adding, renaming and removing them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from relgui.base.errors import ModelError, Place
from relgui.base.numbers import Value
from relgui.base.units import UNIT_WORDS
from relgui.model.blocks.tree import elements_of
from relgui.model.elements import Inspection, Phase, State, System, Transition, View
from relgui.model.expressions.names import RESERVED, is_name, name_key
from relgui.model.expressions.scope import parameter_place, renamed
from relgui.model.expressions.syntax import Name, names_in, parse
from relgui.model.laws.catalog import parse_law
from relgui.model.model import Model
from relgui.model.own_measures import names_in_formulas, with_names_changed
from relgui.model.uncertainty.distributions import arguments_in, with_arguments

LAW_FIELDS = ("time", "life", "repair_time")
_CONTRACT_TERMS = ("availability_target", "contract_period", "contract_start", "contract_confidence")


_Element = TypeVar("_Element", bound=State | Transition)


@dataclass(frozen=True)
class Use:
    """One expression of a model. A few fields hold a law; every other field, a plain expression."""

    place: Place
    field: str
    value: Value

    def names(self) -> list[Name]:
        """Raises ModelError if the text is malformed."""
        if self.field in LAW_FIELDS:
            return list(parse_law(str(self.value)).names())
        return list(names_in(parse(self.value)))


def inspection_place(index: int, inspection: Inspection) -> Place:
    return Place("inspection", index, f"inspection {inspection.name or index + 1}")


def phase_place(index: int, phase: Phase) -> Place:
    return Place("phase", index, f"phase {phase.name or index + 1}")


def uses(model: Model, repeats: bool = True) -> Iterator[Use]:
    """Every expression in the model that is text, and so may name parameters.

    Without `repeats`, states and arrows whose expressions are those of an earlier one are left out.
    """
    for name, value in model.parameters.items():
        yield from _uses_of({"value": value}, parameter_place(name))
    drawn: list[Sequence[State | Transition]] = [model.states, model.transitions]
    for elements in drawn:
        for element in elements if repeats else one_of_each(elements):
            if texts := _texts(element):
                yield from _uses_of(texts, element.place)
    for element, place in _other_elements(model):
        yield from _uses_of(_texts(element), place)
    yield from _uses_of({"mission_time": model.mission_time}, Place("model", "mission_time", "mission time"))
    for key in _CONTRACT_TERMS:
        yield from _uses_of({key: getattr(model, key)}, Place("model", key, key.replace("_", " ")))
    for name, distribution in model.uncertainty.items():
        yield from (Use(parameter_place(name), "uncertainty", text) for text in arguments_in(distribution))
    if model.system:
        yield from _uses_of(_as_fields(model.system.teams), Place("model", "system", "system"))
    for index, phase in enumerate(model.phases):
        yield from _uses_of(_as_fields(phase.parameters), phase_place(index, phase))
    for name, settings in model.scenarios.items():
        yield from _uses_of(_as_fields(settings), Place("scenario", name, f"scenario {name}"))


def used_names(model: Model, units: bool = True) -> dict[str, str]:
    """The spelling of each name that a well-formed expression uses, by key; with or without the `units`."""
    found: dict[str, str] = {}
    for use in {(use.field in LAW_FIELDS, use.value): use for use in uses(model, repeats=False)}.values():
        try:
            for name in use.names():
                if units or not name.is_unit:
                    found.setdefault(name.key, name.spelling)
        except ModelError:
            continue
    for name in names_in_formulas(model.measures):
        if model.find_parameter(name.spelling):  # The others are measures.
            found.setdefault(name.key, name.spelling)
    return found


def add_missing_parameters(model: Model) -> list[str]:
    """Make each unknown name a parameter that has no value yet, and return those names."""
    known = {*map(name_key, model.parameters), *RESERVED}
    added = [spelling for key, spelling in used_names(model, units=False).items() if key not in known]
    model.parameters.update(dict.fromkeys(added, ""))
    return added


def require_free_name(model: Model, name: str, replacing: str | None = None) -> None:
    if not is_name(name):
        raise ModelError(f"'{name}' cannot be a name. Start with a letter, then use letters, digits and _.")
    if name in RESERVED:
        raise ModelError(f"'{name}' is reserved for the running time. Choose another name.")
    if (taken := model.find_parameter(name)) not in (None, replacing):
        raise ModelError(f"there is already a parameter {taken}. Choose another name.")


def remove_parameter(model: Model, name: str) -> None:
    """Remove a parameter, with its description and the values that scenarios and phases give it."""
    key = name_key(name)

    def without(settings: Mapping[str, Any]) -> dict[str, Any]:
        return {other: value for other, value in settings.items() if name_key(other) != key}

    model.parameters = without(model.parameters)
    model.parameter_descriptions = without(model.parameter_descriptions)
    model.parameter_symbols = without(model.parameter_symbols)
    model.parameter_sources = without(model.parameter_sources)
    set_uncertainty(model, name, "")
    model.scenarios = {scenario: without(settings) for scenario, settings in model.scenarios.items()}
    model.phases = tuple(replace(phase, parameters=without(phase.parameters)) for phase in model.phases)


def set_uncertainty(model: Model, name: str, distribution: str) -> None:
    """The empty text makes a parameter certain again, and so removes its correlations."""
    key = name_key(name)
    own = next((other for other in model.uncertainty if name_key(other) == key), name)
    if distribution:
        model.uncertainty[own] = distribution
        return
    model.uncertainty.pop(own, None)
    rows = {
        first: {second: value for second, value in row.items() if key not in map(name_key, (first, second))}
        for first, row in model.correlations.items()
    }
    model.correlations = {first: row for first, row in rows.items() if row}


def rename_parameter(model: Model, old: str, new: str) -> None:
    """Rename a parameter wherever it stands."""
    old = model.parameter_name(old)
    require_free_name(model, new, replacing=old)
    if new in UNIT_WORDS and new != old and new in used_names(model):
        raise ModelError(f"the model uses '{new}' as a unit. Choose another name.")
    renamer = _Renamer({name_key(old): new})
    for state in model.states:
        if changes := renamer.changes(state):
            model.update_state(state.id, **changes)
    for transition in model.transitions:
        if changes := renamer.changes(transition):
            model.update_transition(transition.key, **changes)
    model.parameters = renamer.settings(model.parameters)
    model.measures = with_names_changed(model.measures, renamer.new_names)
    model.parameter_descriptions = renamer.keys(model.parameter_descriptions)
    model.parameter_symbols = renamer.keys(model.parameter_symbols)
    model.parameter_sources = renamer.keys(model.parameter_sources)
    model.uncertainty = {
        name: with_arguments(text, lambda _, argument: renamed(argument, renamer.new_names))
        for name, text in renamer.keys(model.uncertainty).items()
    }
    model.correlations = {renamer.name(n): renamer.settings(row) for n, row in model.correlations.items()}
    for key in _CONTRACT_TERMS:
        if term := getattr(model, key):
            setattr(model, key, renamed(term, renamer.new_names))
    model.scenarios = {name: renamer.settings(settings) for name, settings in model.scenarios.items()}
    model.mission_time = model.mission_time and renamed(model.mission_time, renamer.new_names)
    for setting in ("profit", "system", "inspections", "phases", "views"):
        setattr(model, setting, renamer.part(getattr(model, setting)))


@dataclass
class _Renamer:
    new_names: dict[str, str]

    def name(self, name: str) -> str:
        return self.new_names.get(name_key(name), name)

    def keys(self, mapping: Mapping[str, Any]) -> dict[str, Any]:
        return {self.name(name): value for name, value in mapping.items()}

    def settings(self, settings: Mapping[str, Value]) -> dict[str, Value]:
        return {self.name(name): renamed(value, self.new_names) for name, value in settings.items()}

    def changes(self, element: Any) -> dict[str, Any]:
        changed: dict[str, Any] = {}
        for field, text in _texts(element).items():
            try:
                law_names = list(parse_law(text).names()) if field in LAW_FIELDS else None
            except ModelError:
                continue
            if (new_text := renamed(text, self.new_names, law_names)) != text:
                changed[field] = new_text
        return changed

    def part(self, part: Any) -> Any:
        if part is None or isinstance(part, tuple):
            return part and tuple(map(self.part, part))
        changes = self.changes(part)
        if isinstance(part, Phase):
            changes["parameters"] = self.settings(part.parameters)
        if isinstance(part, System):
            changes["teams"] = {team: renamed(crews, self.new_names) for team, crews in part.teams.items()}
        if isinstance(part, View):
            vary = self.keys(part.vary)
            changes |= {"vary": vary, "wrt": tuple(map(self.name, part.wrt))}
        for name, children in vars(part).items():
            if is_dataclass(children[0] if isinstance(children, tuple) and children else children):
                changes[name] = self.part(children)
        return replace(part, **changes)


@cache
def expression_fields(element_type: type) -> tuple[str, ...]:
    marked = tuple(field.name for field in fields(element_type) if field.metadata.get("expression"))
    return (*marked, "time") if element_type is Transition else marked


def one_of_each(elements: Sequence[_Element], *names: str) -> list[_Element]:
    """The first of the states, or of the arrows, that agree in the fields `names`, or in all expressions."""
    if not elements:
        return []
    kind: type = type(elements[0])
    expressions = attrgetter(*(names or expression_fields(kind)))
    first: dict[object, _Element] = {}
    for element in elements:
        first.setdefault(expressions(element), element)
    return list(first.values())


def _texts(element: Any) -> dict[str, str]:
    values = vars(element)
    names = expression_fields(element.__class__)
    return {name: values[name] for name in names if isinstance(values[name], str)}


def setting_field(parameter: str) -> str:
    """What the field is called that gives a parameter a value."""
    return f"value of {parameter}"


def _as_fields(settings: Mapping[str, Value]) -> dict[str, Value]:
    return {setting_field(name): value for name, value in settings.items()}


def _uses_of(values: Mapping[str, Value | None], place: Place) -> Iterator[Use]:
    return (Use(place, field, value) for field, value in values.items() if isinstance(value, str))


def _other_elements(model: Model) -> Iterator[tuple[Any, Place]]:
    yield model.profit, Place("model", "profit", "profit")
    if model.system:
        yield model.system, Place("model", "system", "system")
        yield from elements_of(model.system)
        for index, shock in enumerate(model.system.shocks):
            yield shock, Place("shock", index, f"shock {shock.name}")
    for index, inspection in enumerate(model.inspections):
        for element in (inspection, *inspection.moves):
            yield element, inspection_place(index, inspection)
    for index, phase in enumerate(model.phases):
        yield phase, phase_place(index, phase)
