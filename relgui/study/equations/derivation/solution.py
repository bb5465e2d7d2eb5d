"""The transformed boundary conditions, solved by eliminating one state at a time.

With bᵢ the transform of the rate of entries into i, and G that of the moves between entries,

    bⱼ = Pⱼ(0) + Σ bᵢ·Gᵢⱼ        P̄ⱼ = Σ bᵢ·Wᵢⱼ

Eliminating k adds Gᵢₖ·Gₖⱼ/Lₖ to Gᵢⱼ, where Lₖ = 1 − Gₖₖ. What remains of the initial state's equation is
the common denominator D. Nothing is expanded, so the result is as short as the diagram's structure allows.
"""

from collections.abc import Callable, Mapping

import networkx as nx
import sympy

from relgui.base.progress import report
from relgui.model.elements import Transition
from relgui.study.equations.derivation.kernel import Kernel, Period
from relgui.study.equations.symbolic.algebra import Expr
from relgui.study.equations.symbolic.chain import Rates, links
from relgui.study.equations.symbolic.limits import MAX_REROUTED, too_large

_SOURCE = ""  # It enters the initial states at t = 0. No state's id is empty.


class Solution:
    def __init__(self, kernel: Kernel, method: str) -> None:
        self.kernel, self.factors, self.start = kernel, kernel.factors, kernel.chain.start
        self.periods = {_SOURCE: Period()}
        self._shares: dict[str, dict[str, Expr]] = {}  # In the order of elimination: Gᵢₖ/Lₖ by k and i.
        # If no time runs in the initial state, its probability serves as its unknown, as in the papers.
        is_plain = self.start not in kernel.ages.timers
        entered = {
            *kernel.chain.initial,
            *(a.target for a in kernel.ages.arrows if not kernel.ages.carried_by(a)),
        }
        for state in kernel.chain.working:
            if is_plain and state == self.start:
                self.periods[state] = Period({state: sympy.S.One})
            else:
                self.periods[state] = kernel.period(state) if state in entered else Period()
        moves = {"exact": self._moves, "published": self._published_moves}[method]()
        moves[_SOURCE] = dict(kernel.chain.initial)
        self._eliminate(moves)
        own = self.factors.s + kernel.exits[self.start] if is_plain else sympy.S.One
        self.denominator = self.factors.name("denominator", own - moves[self.start].get(self.start, 0))
        self._first_entry = moves[_SOURCE][self.start]

    def numerators(self) -> dict[str, Expr]:
        """D·P̄ of each state, by substituting back."""
        entries = {
            _SOURCE: self.denominator,
            self.start: self.factors.name("entry", self._first_entry, self.start),
        }
        for state, shares in reversed(self._shares.items()):
            inflow = sympy.Add(*(entries[before] * share for before, share in shares.items()))
            entries[state] = self.factors.name("entry", inflow, state)
        found = dict.fromkeys(self.kernel.chain.working, sympy.S.Zero)
        for entered, entry in entries.items():
            for state, stay in self.periods[entered].stays.items():
                found[state] += entry * stay
        return found

    def weighted(
        self, weights: Mapping[str, Expr], of_ending: Callable[[Transition], Expr] = lambda _: 0
    ) -> Expr:
        """Σ weight·P̄, and what the timed arrows add. Summed along the elimination, it repeats far less."""
        earned = {
            entered: sympy.Add(
                *(weights[state] * stay for state, stay in period.stays.items()),
                *(of_ending(arrow) * flow for arrow, flow in period.endings),
            )
            for entered, period in self.periods.items()
        }
        for state, shares in self._shares.items():
            for before, share in shares.items():
                earned[before] += share * earned[state]
        return earned[_SOURCE] + self._first_entry * earned[self.start] / self.denominator

    def _flows(self, entered: str) -> list[tuple[Transition, Expr]]:
        """The arrows that end a period, each with the transform of its rate."""
        kernel, period = self.kernel, self.periods[entered]
        return period.endings + [
            (arrow, kernel.rates[arrow.key] * stay)
            for state, stay in period.stays.items()
            for arrow in kernel.ages.constant_exits(state)
            if not kernel.ages.carried_by(arrow)
        ]

    def _moves(self) -> Rates:
        moves: Rates = {state: {} for state in self.periods}
        for entered, row in moves.items():
            for arrow, flow in self._flows(entered):
                if flow != 0:
                    row[arrow.target] = row.get(arrow.target, 0) + flow
        return moves

    def _published_moves(self) -> Rates:
        chain, start = self.kernel.chain, self.start
        inflows = chain.published_inflows(
            chain.arrows, lambda c, state: self.factors.name("inflow", c, state)
        )
        moves: Rates = {
            state: {
                start: sympy.Add(
                    *(f for a, f in self._flows(state) if (a.kind, a.target) == ("repair", start))
                )
            }
            for state in inflows
        }
        moves[start] = {state: inflow for state, inflow in inflows.items() if state != start}
        return moves

    def _eliminate(self, moves: Rates) -> None:
        """In place. The state with the fewest paths through it goes first."""
        graph, name = links(moves, [_SOURCE]), self.factors.name
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        waiting = [
            state for state in reversed(self.periods) if state in graph and state not in (_SOURCE, self.start)
        ]
        count, rerouted = len(waiting), 0

        def paths(state: str) -> int:
            return graph.in_degree(state) * graph.out_degree(state)

        def path(before: str, after: str) -> Expr:
            value = moves[before].pop(after)
            return name("path", value, before, after) if value.is_Add and before != _SOURCE else value

        while waiting:
            report(1 - len(waiting) / count, "Solving the transforms")
            waiting.remove(state := min(waiting, key=paths))
            if (rerouted := rerouted + paths(state)) > MAX_REROUTED:
                raise too_large("too many paths run through its states")
            loop = name("loop", sympy.S.One - moves[state].pop(state, 0), state)
            onward = {after: path(state, after) for after in graph.succ[state]}
            self._shares[state] = {before: path(before, state) / loop for before in graph.pred[state]}
            for before, share in self._shares[state].items():
                for after, move in onward.items():
                    moves[before][after] = moves[before].get(after, 0) + share * move
                    if after != before:
                        graph.add_edge(before, after)
            graph.remove_node(state)
