"""What is wrong with a system of blocks."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from relgui.base.errors import ModelError, Place, RelguiError, located
from relgui.base.numbers import Value, format_number
from relgui.model.blocks.counts import (
    SYSTEM_PLACE,
    count_parameters,
    counted_block,
    options_set,
    shock_place,
)
from relgui.model.blocks.options import Option, in_force, options_of
from relgui.model.blocks.structure import Structure, idle_members, structure_of
from relgui.model.blocks.tree import diagram_model, member_place, walk
from relgui.model.checks import Problem, attempt, diagram_problems
from relgui.model.elements import BlockDiagram, Group, Subsystem, System
from relgui.model.expressions.names import TIME
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.model.parameters import inspection_place, phase_place

_AS_DIAGRAM = "turn the system into a diagram first"
_OPTIONS = {option.name: option for option in options_of(Subsystem)}
_RIVALS = (("failure", "life", "probability", "diagram"), ("repair", "repair_time"))


def block_problems(model: Model, system: System, scope: Scope) -> Iterator[Problem]:
    """The errors and warnings of `model`'s `system`, with the parameters' values of `scope`."""
    if model.graph:
        yield Problem(
            "error", "the model has drawn states as well. Keep the states or the system.", SYSTEM_PLACE
        )
    for index, inspection in enumerate(model.inspections):
        message = f'inspections move drawn states. Remove it, give a block "test_every", or {_AS_DIAGRAM}.'
        yield Problem("error", message, inspection_place(index, inspection))
    try:
        structure = structure_of(model, scope)
    except RelguiError as error:
        structure = None
        yield Problem("error", error.message, error.place)
    for path, member in walk(system):
        place = member_place(path, member)
        if isinstance(member, Subsystem):
            if structure is None:  # Only the first wrong count has been named.
                yield from attempt(counted_block, system, member, place, scope)
            yield from _subsystem_problems(model, system, member, place, scope)
        elif isinstance(member, Group):
            yield from _option_problems(in_force(member, system), place, scope)
            yield from _group_warnings(member, place) if structure else ()
    yield from _option_problems(in_force(system, system), SYSTEM_PLACE, scope)
    for index, shock in enumerate(system.shocks):
        place = shock_place(index, shock)
        yield from _option_problems(in_force(shock, system), place, scope)
        if system.restoration is None:
            yield Problem("error", 'nothing repairs it. Give the system a "restoration" rate.', place)
    yield from attempt(_check_phases, model, system, scope)
    if structure:
        yield from _crew_warnings(structure)
        yield from _start_warnings(structure)


def block_rate(field: str, value: Value, place: Place, scope: Scope) -> float:
    """The constant rate in a field of a subsystem, a shock or the system."""
    if not isinstance(value, str) and 0 <= value < 1e300:
        return value
    with located(place):
        if value == "":
            raise ModelError(f'"{field}" has no value. Type a rate, such as λ or 0.001.')
        if isinstance(value, str) and TIME in scope.dependencies(value):
            raise ModelError(
                f'"{field}" uses t, but blocks have constant rates. Remove t, use a time law, '
                "or give the block a diagram of its own."
            )
        rate = scope.rate(value)
        if rate < 0:
            raise ModelError(
                f'its "{field}" rate {_shown(value, rate)} is negative. '
                "Mend it, or the parameters that it uses."
            )
        return rate


def _shown(value: Value, number: float) -> str:
    return f"{value} = {format_number(number)}" if isinstance(value, str) else format_number(number)


def _check_number(option: Option, value: Value, place: Place, scope: Scope) -> None:
    with located(place):
        if value == "":
            raise ModelError(f'"{option.name}" has no value. Type one, or remove it.')
        number = scope.duration(value) if option.holds == "duration" else scope.number(value)
        if number < 0 and option.name not in ("cost", "replace_cost"):
            mend = "Make it 0 or more."
        elif number == 0 and option.name in ("test_every", "replace_at"):
            mend = "Make it above 0."
        elif number > 1 and option.holds == "chance":
            mend = "Keep it from 0 to 1."
        else:
            return
        raise ModelError(f'"{option.name}" is {_shown(value, number)}. {mend}')


def _check_law(option: Option, text: str, place: Place, scope: Scope) -> None:
    from relgui.model.laws.arguments import has_finite_mean
    from relgui.model.laws.catalog import parse_law

    with located(place):
        try:
            if not has_finite_mean(law := parse_law(text), scope) and law.name != "exponential":
                raise ModelError("its mean is infinite. Use a rate that stays above 1/age as age grows.")
        except ModelError as error:
            raise ModelError(f'"{option.name}": {error.message}', error.place) from None


def _check_choice(option: Option, value: str, place: Place, _: Scope) -> None:
    if value not in option.choices:
        words = f"{', '.join(option.choices[:-1])} or {option.choices[-1]}"
        raise ModelError(f"'{value}' is no {option.name}. Choose {words}.", place)


# Counts and teams are checked as they are worked out.
_CHECKS: dict[str, Callable[[Option, Any, Place, Scope], object]] = {
    "rate": lambda option, *rest: block_rate(option.name, *rest),
    "duration": _check_number,
    "chance": _check_number,
    "number": _check_number,
    "law": _check_law,
    "choice": _check_choice,
}


def _option_problems(values: dict[Option, Any], place: Place, scope: Scope) -> Iterator[Problem]:
    for option, value in values.items():
        if check := _CHECKS.get(option.holds):
            yield from attempt(check, option, value, place, scope)


def _subsystem_problems(
    model: Model, system: System, subsystem: Subsystem, place: Place, scope: Scope
) -> Iterator[Problem]:
    given = options_set(subsystem)
    for rivals in _RIVALS:
        if len(both := [name for name in rivals if name in given]) > 1:
            yield Problem("error", f'it has both "{both[0]}" and "{both[1]}". Keep one of them.', place)
            return
    # A default is sound, but for the missing failure rate. This spares a large plant most of the work.
    for name in dict.fromkeys(["failure", *given]):
        option = _OPTIONS.get(name)
        if option and option.applies(subsystem, system):
            if check := _CHECKS.get(option.holds):
                yield from attempt(check, option, getattr(subsystem, name), place, scope)
        elif option and name not in ("failure", "crews", "standby_failure"):
            yield Problem("warning", f'"{name}" has no effect on this kind of block. Remove it.', place)
    if subsystem.standby == "warm" and subsystem.standby_failure is None:
        yield Problem("error", 'warm spares need a failure rate of their own. Give "standby_failure".', place)
    if subsystem.standby_failure and not _OPTIONS["standby_failure"].applies(subsystem, system):
        message = '"standby_failure" counts only for warm standby. Choose warm, or remove it.'
        yield Problem("warning", message, place)
    if subsystem.diagram:
        for problem in _diagram_problems(model, system, subsystem.diagram, scope):
            is_own = problem.place is None or problem.place.kind != "parameter"
            yield replace(problem, message=f"in its diagram, {problem}", place=place) if is_own else problem


def _diagram_problems(model: Model, system: System, diagram: BlockDiagram, scope: Scope) -> Iterator[Problem]:
    if faults := list(attempt(diagram_model, model, diagram)):
        yield from faults
        return
    inner = diagram_model(model, diagram)
    yield from diagram_problems(inner, scope)
    if system.restoration is not None and sum(bool(state.initial) for state in diagram.states) > 1:
        yield Problem("error", "restoration needs one state to return to. Give it one initial state.")


def _group_warnings(group: Group, place: Place) -> Iterator[Problem]:
    if group.links and (idle := idle_members(group)):
        message = f"no way from in to out leads through {', '.join(idle[:5])}. Link it, or delete it."
        yield Problem("warning", message, place)
    if group.standby != "active" and group.needed is None:
        yield Problem("warning", 'it needs all its members, so none is a spare. Set "needed".', place)
    elif group.standby == "warm":
        members = [member for _, member in walk(System(group.members))]
        if all(getattr(member, "standby_failure", None) is None for member in members):
            message = 'no block in it has a "standby_failure", so its spares are cold. Give them one.'
            yield Problem("warning", message, place)


def _check_phases(model: Model, system: System, scope: Scope) -> None:
    counts = count_parameters(system, scope) if model.phases else []
    for index, phase in enumerate(model.phases):
        for name in phase.parameters:
            if model.find_parameter(name) in counts:
                raise ModelError(
                    f"it sets {name}, on which a count of units or crews depends. Change only rates.",
                    phase_place(index, phase),
                )


def _crew_warnings(structure: Structure) -> Iterator[Problem]:
    served_later: set[str] = set()
    problems = []
    for block in (block for block in reversed(structure.blocks) if block.queue is not None):
        if block.has_repair:
            served_later.add(str(block.queue))
        elif block.queue in served_later:
            if block.subsystem.test_every is not None:
                continue  # The test restores it.
            if block.spares or structure.system.restoration is None:
                message = (
                    "it has no repair rate, so its failed units keep shared crews from later subsystems. "
                    "Give it one, or list it last."
                )
                problems.append(Problem("warning", message, block.place))
    return reversed(problems)


def _start_warnings(structure: Structure) -> Iterator[Problem]:
    starters = [(node, block) for node, block in enumerate(structure.blocks) if block.subsystem.start_failure]
    standing_by = [node for node, gate in structure.numbered_gates if starters and gate.standby != "active"]
    waiting = set(structure.below(standing_by))
    for node, block in starters:
        if node not in waiting and block.subsystem.standby == "active":
            message = (
                "it never waits as a spare, so it cannot fail to start. Choose cold or warm standby, for its "
                "own units or for the group that it is in."
            )
            yield Problem("warning", message, block.place)
