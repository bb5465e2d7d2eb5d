"""From a diagram's graph to arrays."""

import numpy as np

from relgui.assembly.chain import Chain
from relgui.base.errors import located
from relgui.model.checks import (
    arrow_rate,
    initial_probabilities,
    one_of_each_rate,
    profit_numbers,
    state_numbers,
    uses_time,
)
from relgui.model.elements import Transition
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model


def assemble_diagram(model: Model, scope: Scope) -> Chain:
    """The chain of `model`'s states and arrows, in their order, with the parameters' values of `scope`.

    An arrow with a time law, or one that ages, gets the rate 0.
    """
    states, transitions = model.states, model.transitions
    numbers = [state_numbers(state, scope) for state in states]
    initial = initial_probabilities(states, [given for given, _, _ in numbers])
    index = {state.id: position for position, state in enumerate(states)}
    revenue, service_cost = profit_numbers(model, scope)
    rates = {
        arrow.rate: 0.0 if uses_time(arrow, scope) else arrow_rate(arrow, scope)
        for arrow in one_of_each_rate(transitions)
    }
    return Chain(
        names=list(index),
        initial=np.array(initial),
        working=np.array([state.working for state in states]),
        capacity=np.array([capacity for _, capacity, _ in numbers]),
        reward=np.array([reward for _, _, reward in numbers]),
        source=np.array([index[arrow.source] for arrow in transitions], dtype=np.int32),
        target=np.array([index[arrow.target] for arrow in transitions], dtype=np.int32),
        rate=np.array([rates[arrow.rate] if arrow.time is None else 0 for arrow in transitions], dtype=float),
        is_repair=np.array([arrow.kind == "repair" for arrow in transitions], dtype=bool),
        cost=np.array([_cost(arrow, scope) for arrow in transitions], dtype=float),
        revenue=revenue,
        service_cost=service_cost,
    )


def _cost(arrow: Transition, scope: Scope) -> float:
    if arrow.cost == 0:
        return 0.0
    with located(arrow.place):
        return scope.number(arrow.cost)
