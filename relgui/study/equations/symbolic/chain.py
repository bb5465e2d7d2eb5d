"""A diagram's chain with exact numbers or symbols in place of floats."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import networkx as nx
import sympy

from relgui.base.errors import SolveError
from relgui.model.model import Model
from relgui.solvers.process import Quantity
from relgui.study.equations.symbolic.algebra import Expr, Names, Reader

Rates = dict[str, dict[str, Expr]]
"""The rate from each state to each other that it leads to."""


class Arrow(NamedTuple):
    source: str
    target: str
    rate: Expr
    is_repair: bool
    cost: Expr


class SymbolicChain:
    def __init__(self, model: Model, names: Names) -> None:
        self.model = model
        self.read = read = Reader(model.scope(), names)
        self.working = {state.id: state.working for state in model.states}
        given = {state.id: read(state.initial) for state in model.states if state.initial}
        self.initial = {state: share for state, share in given.items() if share != 0}
        if len(self.initial) < 2:
            self.initial = {next(iter(self.initial or self.working)): sympy.S.One}
        self.arrows = [
            Arrow(t.source, t.target, read(t.rate or 0), t.kind == "repair", read(t.cost))
            for t in model.transitions
        ]

    def until_failure(self, repairs: bool) -> list[Arrow]:
        return [a for a in self.arrows if self.working[a.source] and (repairs or not a.is_repair)]

    def rates(self, arrows: Iterable[Arrow]) -> Rates:
        rates: Rates = {state: {} for state in self.working}
        for source, target, rate, *_ in arrows:
            if source != target and rate != 0:
                rates[source][target] = rates[source].get(target, 0) + rate
        return rates

    def weights(self, quantity: Quantity) -> dict[str, Expr]:
        """What each state adds to a quantity. Profit is before the service cost, which no state owns."""
        weights, revenue = {}, self.read(self.model.profit.revenue)
        for state in self.model.states:
            working = sympy.Integer(state.working)
            weights[state.id] = {
                Quantity.WORKING: working,
                Quantity.DOWN: 1 - working,
                Quantity.CAPACITY: working if state.capacity is None else self.read(state.capacity),
                Quantity.FAILURES: sympy.S.Zero,
                Quantity.PROFIT: revenue * working + self.read(state.reward),
            }[quantity]
        for arrow in self.arrows:
            is_failure = self.working[arrow.source] and not self.working[arrow.target]
            if quantity is Quantity.PROFIT:
                weights[arrow.source] -= arrow.rate * arrow.cost
            elif quantity is Quantity.FAILURES and is_failure:
                weights[arrow.source] += arrow.rate
        return weights

    @property
    def service_cost(self) -> Expr:
        return self.read(self.model.profit.service_cost)

    @property
    def start(self) -> str:
        """The one initial state that the published method needs."""
        return max(
            self.initial, key=lambda state: self.model.scope().number(self.model.state(state).initial or 0)
        )

    def published_inflows(
        self, arrows: Iterable[Arrow], named: Callable[[Expr, str], Expr] = lambda inflow, _: inflow
    ) -> dict[str, Expr]:
        """The published method's c of each state that the start leads to, or what `named` puts for it."""
        onward = self.rates(arrow for arrow in arrows if not arrow.is_repair)
        graph = links(onward, [self.start])
        if not nx.is_directed_acyclic_graph(graph):
            raise SolveError(
                "an arrow whose rate is now 0 closes a cycle of arrows that are not repairs, which the "
                "published method cannot take. Mark it as a repair."
            )
        inflows = {self.start: sympy.S.One}
        for state in list(nx.topological_sort(graph))[1:]:
            inflows[state] = named(
                sympy.Add(*(inflows[before] * onward[before][state] for before in graph.pred[state])), state
            )
        return inflows


def links(rates: Rates, starts: Iterable[str]) -> nx.DiGraph:
    """The graph of the states that `starts` lead to, in the model's order."""
    graph = nx.DiGraph({state: list(row) for state, row in rates.items()})
    reached = {state for layer in nx.bfs_layers(graph, list(starts)) for state in layer}
    graph.remove_nodes_from([state for state in rates if state not in reached])
    return graph


def exit_rate(row: dict[str, Expr]) -> Expr:
    return sympy.Add(*row.values())
