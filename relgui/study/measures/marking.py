"""Long-run statistics of marked states and arrows, answered by what every solver knows already.

With the marked states counted as the down ones, their share of time is the unavailability, and the moves into
them are the system failures. With 1 earned on each marked arrow, their frequency is the profit rate. Neither
change alters how the system moves, so time laws, schedules, simulation and formulas need nothing new.
"""

from dataclasses import replace
from typing import Any, assert_never

import numpy as np

from relgui.assembly.statistics import Entries, LongRun, Marked, Passages, Quantity, Share
from relgui.base.errors import ModelError, choose_from
from relgui.model.elements import Profit
from relgui.model.model import Model
from relgui.study.kinds.processes import to_diagram


def restated(model: Model, statistic: Marked) -> tuple[Model, LongRun]:
    """A diagram that moves as `model` does, and the plain statistic of it that equals `statistic`."""
    diagram = to_diagram(model)
    diagram.measures = {}
    if isinstance(statistic, Passages):
        pairs = set(statistic.pairs)
        _require_arrows(statistic, {(arrow.source, arrow.target) for arrow in diagram.transitions})
        diagram.profit = Profit()
        diagram.inspections = tuple(replace(test, cost=0) for test in diagram.inspections)
        for state in diagram.states:
            diagram.update_state(state.id, reward=0)
        for arrow in diagram.transitions:
            diagram.update_transition(arrow.key, cost=-1 if (arrow.source, arrow.target) in pairs else 0)
        return diagram, LongRun(Quantity.PROFIT)
    if statistic.states is None:
        marked = {arrow.source for arrow in diagram.transitions if arrow.kind == "repair"}
    else:
        marked = {diagram.state(state).id for state in statistic.states}
    for state in diagram.states:
        diagram.update_state(state.id, status="down" if state.id in marked else "up")
    return diagram, LongRun(Quantity.DOWN if isinstance(statistic, Share) else Quantity.FAILURES)


def of_constant_rates(statistic: Marked, chain: Any, shares: Any) -> Any:
    """The statistic straight from the long-run `shares`, (states,), of a chain of numbers or of duals.

    This spares a second solution, and works for systems too large to become a diagram.
    """
    match statistic:
        case Share(states):
            return shares[np.flatnonzero(_marked(chain, states))].sum()
        case Entries(states):
            marked = _marked(chain, states)
            counted = ~marked[chain.source] & marked[chain.target]
        case Passages(pairs):
            counted = np.zeros(len(chain.source), dtype=bool)
            for pair in pairs:
                source, target = _numbers(chain, pair)
                arrows = (chain.source == source) & (chain.target == target)
                _require_arrows(Passages((pair,)), {pair} if arrows.any() else set())
                counted |= arrows
        case _:
            assert_never(statistic)
    return (shares[chain.source[counted]] * chain.rate[counted]).sum()


def _marked(chain: Any, states: tuple[str, ...] | None) -> np.ndarray:
    marked = np.zeros(chain.size, dtype=bool)
    marked[chain.source[chain.is_repair] if states is None else _numbers(chain, states)] = True
    return marked


def _numbers(chain: Any, states: tuple[str, ...]) -> list[int]:
    numbers = {name: number for number, name in enumerate(chain.names)}
    for state in states:
        if state not in numbers:
            raise ModelError(f"there is no state '{state}'. {choose_from(state, numbers)}")
    return [numbers[state] for state in states]


def _require_arrows(statistic: Passages, present: set[Any]) -> None:
    for pair in statistic.pairs:
        if pair not in present:
            raise ModelError(f"there is no arrow {' → '.join(pair)}. Take it out of the measure.")
