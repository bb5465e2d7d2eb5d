"""What can be wrong with the measures that a model names."""

from collections.abc import Iterator

from relgui.base.errors import ModelError, Place, located, nearest
from relgui.base.units import time_unit
from relgui.model.checks import Problem, attempt
from relgui.model.expressions.names import RESERVED, is_name, name_key
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.own_measures import measure_place
from relgui.study.measures.catalog import MEASURES, own_measure


def measure_problems(model: Model) -> Iterator[Problem]:
    yield from attempt(_require_display_unit, model)
    for name, own in model.measures.items():
        errors = list(attempt(require_sound_measure, model, name))
        yield from errors
        for part in own_measure(model, name).parts if own.formula and not errors else ():
            if parameter := model.find_parameter(part.name):
                message = (
                    f"{part.name} here is the measure. Rename the parameter {parameter} if you mean that."
                )
                yield Problem("warning", message, measure_place(name))


def _require_display_unit(model: Model) -> None:
    with located(Place("model", "display_unit", "display unit")):
        time_unit(model.display_unit or model.time_unit)


def require_sound_measure(model: Model, name: str) -> None:
    own = model.measures[name]
    with located(measure_place(name)):
        require_free_name(model, name, replacing=name)
        if sum(map(bool, (own.states, own.transitions, own.formula))) != 1:
            raise ModelError('it needs just one of "states", "transitions" and "formula". Give one.')
        if any(len(pair) != 2 for pair in own.transitions):
            raise ModelError('each of its transitions needs two states. Write them as ["S0", "S1"].')
        if own.formula:
            _require_known_names(model, name)
        elif kind_of(model).is_drawn:  # Generated states are looked up once they are built.
            for state in (*own.states, *(end for pair in own.transitions for end in pair)):
                model.state(state)
            for source, target in own.transitions:
                if not model.graph.has_edge(source, target):
                    raise ModelError(f"there is no arrow {source} → {target}. Take it out of the measure.")


def require_free_name(model: Model, name: str, replacing: str) -> None:
    key = name_key(name)
    if not is_name(name):
        raise ModelError(f"'{name}' cannot be a name. Start with a letter, then use letters, digits and _.")
    if name.lower() in MEASURES or any(
        name_key(other) == key for other in model.measures if other != replacing
    ):
        raise ModelError("there is already a measure of this name. Choose another.")
    if model.find_parameter(name) or key in RESERVED or key in model.scope().constants:
        raise ModelError("a parameter or a unit has this name. Choose another.")


def _require_known_names(model: Model, name: str) -> None:
    scope, measure = model.scope(), own_measure(model, name)
    parts = {name_key(part.name) for part in measure.parts}
    for used in names_in(parse(model.measures[name].formula)):
        if used.key in parts or used.key in scope.definitions:
            continue
        try:
            scope.number(used.spelling)
        except ModelError:
            match = nearest(used.spelling, [*MEASURES, *model.measures, *model.parameters])
            mend = f"Did you mean '{match}'?" if match else "Add it as a parameter."
            raise ModelError(f"'{used.spelling}' is neither a measure nor a parameter. {mend}") from None
