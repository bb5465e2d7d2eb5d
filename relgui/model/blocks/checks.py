"""What is wrong with a system of blocks."""

from collections.abc import Iterator

from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import Value, format_number
from relgui.model.blocks.counts import (
    SYSTEM_PLACE,
    block_of,
    count_parameters,
    plant_of,
    shock_place,
    subsystem_place,
)
from relgui.model.blocks.options import in_force
from relgui.model.checks import Problem, attempt
from relgui.model.elements import Subsystem, System
from relgui.model.expressions.names import TIME
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.model.parameters import inspection_place, phase_place

_AS_DIAGRAM = "turn the system into a diagram first"


def block_problems(model: Model, system: System, scope: Scope) -> Iterator[Problem]:
    """The errors and warnings of `model`'s `system`, with the parameters' values of `scope`."""
    if model.graph:
        yield Problem(
            "error", "the model has drawn states as well. Keep the states or the system.", SYSTEM_PLACE
        )
    for index, inspection in enumerate(model.inspections):
        message = f"inspections move drawn states. Remove it, or {_AS_DIAGRAM}."
        yield Problem("error", message, inspection_place(index, inspection))
    if faults := [p for p in attempt(plant_of, model, scope) if "solved yet" in p.message]:
        yield from faults
        return
    for index, subsystem in enumerate(system.subsystems):
        yield from attempt(block_of, system, index, scope)
        place = subsystem_place(index, subsystem)
        yield from _option_problems(subsystem, system, place, scope)
        yield from _standby_problems(subsystem, place)
    yield from _option_problems(system, system, SYSTEM_PLACE, scope)
    for index, shock in enumerate(system.shocks):
        place = shock_place(index, shock)
        yield from _option_problems(shock, system, place, scope)
        if system.restoration is None:
            yield Problem("error", 'nothing repairs it. Give the system a "restoration" rate.', place)
    yield from attempt(_check_size, model, scope)
    yield from attempt(_check_phases, model, system, scope)
    yield from _crew_warnings(system)


def block_rate(field: str, value: Value, place: Place, scope: Scope) -> float:
    """The constant rate in a field of a subsystem, a shock or the system."""
    with located(place):
        if value == "":
            raise ModelError(f'"{field}" has no value. Type a rate, such as λ or 0.001.')
        if isinstance(value, str) and TIME in scope.dependencies(value):
            raise ModelError(f'"{field}" uses t, but blocks have constant rates. Remove t, or {_AS_DIAGRAM}.')
        rate = scope.rate(value)
        if rate < 0:
            shown = f"{value} = {format_number(rate)}" if isinstance(value, str) else format_number(rate)
            raise ModelError(
                f'its "{field}" rate {shown} is negative. Mend it, or the parameters that it uses.'
            )
        return rate


def _option_problems(block: object, system: System, place: Place, scope: Scope) -> Iterator[Problem]:
    """Of rates and choices. Counts are checked as they are worked out, by `block_of`."""
    for option, value in in_force(block, system).items():
        if option.holds == "rate":
            yield from attempt(block_rate, option.name, value, place, scope)
        elif option.choices and value not in option.choices:
            words = f"{', '.join(option.choices[:-1])} or {option.choices[-1]}"
            yield Problem("error", f"'{value}' is no {option.name}. Choose {words}.", place)


def _standby_problems(subsystem: Subsystem, place: Place) -> Iterator[Problem]:
    if subsystem.standby == "warm" and subsystem.standby_failure is None:
        yield Problem("error", 'warm spares need a failure rate of their own. Give "standby_failure".', place)
    if subsystem.standby in ("active", "cold") and subsystem.standby_failure not in (None, "", 0):
        message = '"standby_failure" counts only for warm standby. Choose warm, or remove it.'
        yield Problem("warning", message, place)


def _check_size(model: Model, scope: Scope) -> None:
    plant_of(model, scope).require_within_limit()


def _check_phases(model: Model, system: System, scope: Scope) -> None:
    counts = count_parameters(system, scope) if model.phases else []
    for index, phase in enumerate(model.phases):
        for name in phase.parameters:
            if model.find_parameter(name) in counts:
                raise ModelError(
                    f"it sets {name}, on which a count of units or crews depends. Change only rates.",
                    phase_place(index, phase),
                )


def _crew_warnings(system: System) -> Iterator[Problem]:
    if system.shared_crews is None:
        return
    for index, subsystem in enumerate(system.subsystems):
        if subsystem.repair == 0 and any(later.repair != 0 for later in system.subsystems[index:]):
            has_spares = subsystem.units != subsystem.needed
            if has_spares or system.restoration is None:
                yield Problem(
                    "warning",
                    "it has no repair rate, so its failed units keep shared crews from later subsystems. "
                    "Give it one, or list it last.",
                    subsystem_place(index, subsystem),
                )
