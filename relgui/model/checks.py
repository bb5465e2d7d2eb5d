"""What is wrong with a model, each fault tied to its place. Errors stop solving; warnings do not."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import networkx as nx

from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import format_number, value_text
from relgui.model.elements import State, Transition
from relgui.model.expressions.dimensions import ANYTHING
from relgui.model.expressions.names import AGE, RESERVED, TIME, name_key
from relgui.model.expressions.scope import Scope, parameter_place
from relgui.model.model import Model
from relgui.model.parameters import one_of_each, require_free_name
from relgui.model.problems import Problem, attempt
from relgui.model.symbols import symbol_problems
from relgui.model.targets import TARGET_PLACE, allowed_downtime, has_target
from relgui.model.units.checks import unit_problems

INITIAL_TOLERANCE = 1e-9
MAX_LISTED = 20


def arrow_rate(transition: Transition, scope: Scope) -> float:
    """The constant rate of an arrow that has no time law."""
    with located(transition.place):
        if transition.rate is None or transition.rate == "":
            raise ModelError("it has no rate. Type one, such as 2λ or 0.001.")
        rate = scope.rate(transition.rate)
        if rate < 0:
            text = value_text(transition.rate)
            shown = f"{text} = {format_number(rate)}" if isinstance(transition.rate, str) else text
            raise ModelError(f"its rate {shown} is negative. Mend it, or the parameters that it uses.")
        return rate


def uses_time(transition: Transition, scope: Scope) -> bool:
    """Whether the arrow ages: its rate depends on `t`."""
    if not isinstance(transition.rate, str) or not transition.rate:
        return False
    with located(transition.place):
        return TIME in scope.dependencies(transition.rate)


def one_of_each_rate(transitions: list[Transition]) -> list[Transition]:
    """The first arrow with each rate. Most diagrams repeat a few rates many times."""
    return one_of_each([arrow for arrow in transitions if arrow.time is None], "rate")


def state_numbers(state: State, scope: Scope) -> tuple[float, float, float]:
    """A state's initial probability, capacity and reward."""
    with located(state.place):
        initial = scope.number(state.initial or 0)
        if not 0 <= initial <= 1 + INITIAL_TOLERANCE:
            raise ModelError(f"its initial probability is {format_number(initial)}. Keep it from 0 to 1.")
        capacity = float(state.working) if state.capacity is None else scope.number(state.capacity)
        return initial, capacity, scope.number(state.reward)


def initial_probabilities(states: list[State], given: list[float]) -> list[float]:
    """The starting distribution: as given, or all on the first state if none is."""
    if not states:
        raise ModelError("The model has no states. Add some, and join them with arrows.")
    marked = [state for state in states if state.initial is not None]
    if not marked:
        return [1.0] + [0.0] * (len(states) - 1)
    total = math.fsum(given)
    if abs(total - 1) > INITIAL_TOLERANCE:
        message = f"the initial probabilities sum to {format_number(total, 10)}. Make them sum to 1."
        raise ModelError(message, marked[0].place)
    return [probability / total for probability in given]


def parameter_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    mismatches = list(unit_problems(model, scope))
    yield from mismatches  # First, since the later checks find the same without the mends.
    seen = Model()
    for name in model.parameters:
        yield from attempt(_check_parameter, seen, name, scope)
        seen.parameters[name] = 0
    for scenario, settings in model.scenarios.items():
        for name in settings:
            if name_key(name) not in scope.definitions:
                message = f"it sets '{name}', which is no parameter. Remove that value, or add the parameter."
                yield Problem("warning", message, Place("scenario", scenario, f"scenario {scenario}"))
    yield from symbol_problems(model)
    yield from attempt(profit_numbers, model, scope)
    if has_target(model) and all(problem.place != TARGET_PLACE for problem in mismatches):
        # Only a warning, since most measures do without the target.
        yield from (replace(fault, severity="warning") for fault in attempt(allowed_downtime, model))


def profit_numbers(model: Model, scope: Scope) -> tuple[float, float]:
    """Revenue and service cost, each per unit time."""
    with located(Place("model", "profit", "profit")):
        return scope.number(model.profit.revenue), scope.number(model.profit.service_cost)


def diagram_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    states, arrows = model.states, model.transitions
    if faults := _faults(state_numbers, states, one_of_each(states), scope):
        yield from faults
    else:
        yield from attempt(initial_probabilities, states, [scope.number(s.initial or 0) for s in states])
    clocked = [arrow for arrow in arrows if arrow.clock]
    yield from _faults(_check_transition, arrows, one_of_each(arrows) + one_of_each(clocked), scope)
    if states:
        yield from _structure_warnings(model)


def _faults(check: Callable[..., object], elements: list, samples: list, scope: Scope) -> list[Problem]:
    """Most diagrams repeat a few expressions many times, so all is sound if the `samples` of them are."""
    if not any(fault for sample in samples for fault in attempt(check, sample, scope)):
        return []
    return [fault for element in elements for fault in attempt(check, element, scope)]


def _check_parameter(seen: Model, name: str, scope: Scope) -> None:
    with located(parameter_place(name)):
        require_free_name(seen, name)
        variables = scope.dependencies(name).intersection(RESERVED)
        if not variables:
            scope.number(name)
        elif len(variables) == 1:
            scope.varying(name, AGE if AGE in variables else TIME, 1.0, ANYTHING)


def _check_transition(transition: Transition, scope: Scope) -> None:
    with located(transition.place):
        scope.number(transition.cost)
        if transition.time is not None:
            if transition.rate is not None:
                raise ModelError("it has both a rate and a time. Keep one of them.")
        elif transition.clock or transition.probability != 1:
            raise ModelError(
                "a clock or a probability needs a time law. Give it the time exponential(rate), "
                "or multiply the rate by the probability."
            )
        elif uses_time(transition, scope):
            scope.varying(transition.rate or 0, TIME, 1.0)
        else:
            arrow_rate(transition, scope)


def _structure_warnings(model: Model) -> Iterator[Problem]:
    states = model.states
    links: nx.DiGraph = model.graph
    if moves := [(move.source, move.target) for test in model.inspections for move in test.moves]:
        links = nx.DiGraph([*model.graph.edges(), *moves])
        links.add_nodes_from(model.graph)
    starts = [state.id for state in states if state.initial] or [states[0].id]
    reached = {state_id for layer in nx.bfs_layers(links, starts) for state_id in layer}
    unreached = [state for state in states if state.id not in reached]
    for state in unreached[:MAX_LISTED]:
        yield Problem("warning", "no arrows lead here from the start. Join it, or delete it.", state.place)
    if len(unreached) > MAX_LISTED:
        yield Problem("warning", f"{len(unreached) - MAX_LISTED:,} more states cannot be reached.")
    if all(state.working for state in states):
        yield Problem("warning", "There is no down state, so the system never fails. Mark a state as down.")
    elif all(model.state(state_id).working for state_id in reached if state_id in model.graph):
        yield Problem(
            "warning", "No down state can be reached, so the system never fails. Draw an arrow to one."
        )
