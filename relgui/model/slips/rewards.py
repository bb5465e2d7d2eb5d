"""The cost of downtime, typed as a reward without its minus sign."""

from collections.abc import Iterator
from functools import partial

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, value_text
from relgui.model.expressions.dimensions import AMOUNT_PER_TIME
from relgui.model.expressions.numerals import quoted
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Sum, parse
from relgui.model.model import Model
from relgui.model.problems import Mend, Problem


def costs_as_rewards(model: Model, scope: Scope) -> Iterator[Problem]:
    """A down state that earns more than every working one. One warning, since its mend covers them all."""
    rewarded = [state for state in model.states if state.reward]
    try:
        earned = {value: scope.read(value, AMOUNT_PER_TIME) for value in {s.reward for s in rewarded}}
        revenue = scope.read(model.profit.revenue, AMOUNT_PER_TIME)
    except ModelError:
        return  # The checks of values report it.
    best = max(0, revenue + max((earned[state.reward] for state in rewarded if state.working), default=0))
    if states := [state for state in rewarded if not state.working and earned[state.reward] > best]:
        first = states[0]
        message = (
            f"its reward {quoted(value_text(first.reward))} is earned, so the system gains most while it is "
            f"down. If that is the cost of downtime, write {value_text(_negated(first.reward))}."
        )
        title = "Make it a cost" if len(states) == 1 else f"Make it a cost in all {len(states)} such states"
        mend = Mend(title, partial(_make_costs, tuple(state.id for state in states)))
        yield Problem("warning", message, first.place, (mend,))


def _negated(value: Value) -> Value:
    if not isinstance(value, str):
        return -value
    return f"-({value})" if isinstance(parse(value), Sum) else f"-{value}"


def _make_costs(state_ids: tuple[str, ...], model: Model) -> None:
    for state_id in state_ids:
        model.update_state(state_id, reward=_negated(model.state(state_id).reward))
