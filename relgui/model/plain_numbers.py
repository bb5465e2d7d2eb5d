"""The numbers of a model that no parameter stands for, so that they can be studied or given a name."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import plain
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.number_names import (
    ARROW,
    Path,
    field_title,
    name_stem,
    standing_name,
    values_in_schedule,
    values_within,
)
from relgui.model.parameters import rename_parameter

MAX_OFFERED = 100  # More rates would swamp a menu or a tornado. Any one can still be asked for by name.

_RATE_FIELDS = ("rate", "failure", "repair", "standby_failure", "common_cause", "restoration")


@dataclass(frozen=True)
class PlainNumber:
    """`name` is that of the parameter that stands in for it. `path` leads to its field from the model."""

    name: str
    title: str
    value: Value
    path: Path

    @property
    def is_rate(self) -> bool:
        return self.path[-1] in _RATE_FIELDS


def plain_numbers(model: Model) -> list[PlainNumber]:
    """Each value that differs from its default and names no parameter, the arrows' first."""
    scope, taken = model.scope(), set(map(name_key, (*model.parameters, *model.measures)))
    numbers = []
    for owner, path, value in _values(model):
        if _is_plain(value, scope):
            what = field_title(path)
            name = stem = name_stem(owner, path)
            for count in range(2, len(taken) + 3):
                if name_key(name) not in taken:
                    break
                name = f"{stem}_no_{count}"
            taken.add(name_key(name))
            title = owner if path[0] == "transitions" and what == "rate" else f"{owner} {what}".strip()
            title += " mean time" if path[-1] in _RATE_FIELDS and _is_duration(value, scope) else ""
            numbers.append(
                PlainNumber(name, title + name[len(stem) :].replace("_no_", ", no. "), value, path)
            )
    return numbers


def plain_rates(model: Model) -> list[PlainNumber]:
    """The rates that a study offers beside the parameters."""
    scope = model.scope()
    if not model.system and not any(_is_plain(rate, scope) for rate in {a.rate for a in model.transitions}):
        return []
    plain_ones = (rate for _, rate in kind_of(model).rates() if rate and _is_plain(rate, scope))
    if next(islice(plain_ones, MAX_OFFERED, None), None):
        return []  # Found without naming them all, since the window asks at each edit.
    rates = [number for number in plain_numbers(model) if number.is_rate]
    return rates if len(rates) <= MAX_OFFERED else []


def adjustable(model: Model) -> dict[str, str]:
    """The title of all that a study offers to vary, by name: the parameters, and then the plain rates."""
    return {name: plain(name) for name in model.parameters} | {n.name: n.title for n in plain_rates(model)}


def with_parameters_for(model: Model, names: Iterable[str]) -> Model:
    """The model, or a copy in which the plain numbers among `names` have become parameters."""
    wanted = {name_key(standing_name(name)): name for name in names if not model.find_parameter(name)}
    numbers = [number for number in plain_numbers(model) if name_key(number.name) in wanted] if wanted else []
    named = model.copy() if numbers else model
    for number in numbers:
        make_parameter(named, number)
    for key, typed in wanted.items():
        if ARROW.search(typed) and not named.find_parameter(key):
            raise ModelError(
                f"there is no arrow {ARROW.sub(' → ', typed)} whose rate is a plain number. "
                "Check its states, or name the parameter that its rate uses."
            )
    return named


def make_parameter(model: Model, number: PlainNumber, name: str = "") -> None:
    """Put a parameter in the number's place: a new one, or one that has this very value already.

    Saved plots that vary the number follow to a new one.
    """
    if (known := model.find_parameter(name)) and model.parameters[known] == number.value:
        set_number(model, number, known)
        return
    model.parameters[number.name] = number.value
    set_number(model, number, number.name)
    if name and name != number.name:
        rename_parameter(model, number.name, name)


def set_number(model: Model, number: PlainNumber, value: Value) -> None:
    change: dict[str, Any] = {str(number.path[-1]): value}
    match number.path:
        case ("transitions", int(key), _):
            model.update_transition(key, **change)
        case ("states", str(state), _):
            model.update_state(state, **change)
        case (str(setting), *rest):
            setattr(model, setting, _with(getattr(model, setting), rest, value))


def _with(part: Any, path: list[str | int], value: Value) -> Any:
    if not path:
        return value
    step, *rest = path
    if isinstance(step, int):
        return (*part[:step], _with(part[step], rest, value), *part[step + 1 :])
    return replace(part, **{step: _with(getattr(part, step), rest, value)})


def _values(model: Model) -> Iterator[tuple[str, Path, Any]]:
    for arrow in model.transitions:
        yield from values_within(arrow, "", ("transitions", arrow.key))
    yield from values_within(model.system, "", ("system",))
    for state in model.states:
        yield from values_within(state, "", ("states", state.id))
    yield from values_in_schedule(model.inspections, "inspections", "Inspection")
    yield from values_in_schedule(model.phases, "phases", "Phase")
    yield from values_within(model.profit, "", ("profit",))
    yield "", ("mission_time",), model.mission_time


def _is_plain(value: Value | None, scope: Scope) -> bool:
    if not isinstance(value, str):
        return value is not None
    try:
        if any(key in scope.definitions or key in RESERVED for key in scope.dependencies(value)):
            return False
        scope.number(value)
        return True
    except ModelError:
        return False


def _is_duration(value: Value, scope: Scope) -> bool:
    try:
        return scope.dimension(value) == 1
    except ModelError:
        return False
