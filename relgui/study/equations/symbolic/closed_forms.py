"""Mean times and long-run measures as formulas in the parameters, by removing states one at a time.

Removing k adds r(i→k)·r(k→j)/Λₖ to r(i→j), and r(i→k)·ρₖ/Λₖ to what i earns, ρᵢ. Nothing is expanded or
subtracted, so the formula stays as short as the diagram's structure allows, and is safe to evaluate.

This is state elimination, the symbolic form of GTH. `rates` is r, as a dict of rows by state, and `earned`
is ρ, with a list for each state that has an entry for each quantity.
"""

from collections.abc import Collection

import networkx as nx
import sympy

from relgui.assembly.statistics import LongRun, MeanLife, Quantity
from relgui.base.errors import SolveError
from relgui.base.progress import report
from relgui.study.equations.symbolic.algebra import Expr, written_size
from relgui.study.equations.symbolic.chain import Rates, SymbolicChain, exit_rate, links
from relgui.study.equations.symbolic.limits import MAX_REROUTED, too_large

# No state's id is empty or blank, so these two are free.
_START, _FAILED = "", " "


def mean_time_to_failure(chain: SymbolicChain, repairs: bool) -> Expr:
    def merged(state: str) -> str:
        return state if chain.working[state] else _FAILED

    arrows = [arrow._replace(target=merged(arrow.target)) for arrow in chain.until_failure(repairs)]
    starts = {state: share for state, share in chain.initial.items() if chain.working[state]}
    rates = chain.rates(arrows) | {_START: starts, _FAILED: {}}
    graph = links(rates, [_START])
    if starts and (_FAILED not in graph or len(nx.ancestors(graph, _FAILED)) < len(graph) - 1):
        raise _infinite()

    def reduced(from_start: bool) -> Expr:
        earned = {state: [sympy.Integer(state != _START)] for state in graph}
        rows = {state: dict(row) for state, row in rates.items()}
        _reduce(graph.copy(), rows, earned, (_START, _FAILED), from_start)
        return earned[_START][0]

    # A tree of failures is best worked from its leaves, and a long line of repairs from its start.
    return min(reduced(from_start=False), reduced(from_start=True), key=written_size)


def published_mean_time(chain: SymbolicChain) -> Expr:
    """(1 + Σ cⱼ/Λⱼ) / Λ₀ over the working states j ≠ 0, without repair."""
    arrows, start = chain.until_failure(repairs=False), chain.start
    rates = chain.rates(arrows)
    inflows = {state: c for state, c in chain.published_inflows(arrows).items() if chain.working[state]}
    if not all(rates[state] for state in inflows):
        raise _infinite()
    sojourns = (inflow / exit_rate(rates[state]) for state, inflow in inflows.items() if state != start)
    return sympy.Add(1, *sojourns) / exit_rate(rates[start]) if inflows else sympy.S.Zero


def long_run(chain: SymbolicChain, *quantities: Quantity) -> list[Expr]:
    """One state of each closed class is kept. The mean is what it earns over the time it stands for."""
    rates = chain.rates(chain.arrows) | {_START: dict(chain.initial)}
    graph = links(rates, [_START])
    order = {state: position for position, state in enumerate(graph)}
    anchors = sorted(
        (min(members, key=order.__getitem__) for members in nx.attracting_components(graph)),
        key=order.__getitem__,
    )
    if len(anchors) == 1:
        graph = links(rates, anchors)
    weights = [chain.weights(quantity) for quantity in quantities]
    earned = {state: [sympy.S.One, *(own.get(state, 0) for own in weights)] for state in graph}
    _reduce(graph, rates, earned, kept=(_START, *anchors))
    shares = rates[_START] if len(anchors) > 1 else {anchors[0]: 1}
    return [
        sympy.Add(*(shares[anchor] * earned[anchor][column] / earned[anchor][0] for anchor in anchors))
        for column in range(1, len(quantities) + 1)
    ]


def _reduce(
    graph: nx.DiGraph,
    rates: Rates,
    earned: dict[str, list[Expr]],
    kept: Collection[str],
    from_start: bool = False,
) -> None:
    """Remove all states but the `kept`, in place. The one with the fewest paths through it goes first."""
    exits = {state: exit_rate(rates[state]) for state in graph}
    waiting = [state for state in graph if state not in kept][:: 1 if from_start else -1]
    ignored = {_START if from_start else _FAILED}
    count, rerouted = len(waiting), 0

    def paths(state: str) -> int:
        return len(graph.pred[state].keys() - ignored) * len(graph.succ[state].keys() - ignored)

    while waiting:
        report(1 - len(waiting) / count, "Working out a formula")
        waiting.remove(state := min(waiting, key=paths))
        if (rerouted := rerouted + paths(state)) > MAX_REROUTED:
            raise too_large("too many paths run through its states")
        for before in list(graph.pred[state]):
            share, row = rates[before].pop(state) / exits[state], rates[before]
            earned[before] = [
                own + share * more for own, more in zip(earned[before], earned[state], strict=True)
            ]
            for after, rate in rates[state].items():
                if after != before:
                    row[after] = row.get(after, 0) + share * rate
                    graph.add_edge(before, after)
            if before in rates[state]:
                exits[before] = exit_rate(row)  # What comes straight back is no exit.
        graph.remove_node(state)


def _infinite() -> SolveError:
    return SolveError("it is infinite whatever the parameters, since the system may never fail.")


def formula_of(statistic: MeanLife | LongRun, chain: SymbolicChain) -> Expr:
    if isinstance(statistic, MeanLife):
        return mean_time_to_failure(chain, statistic.repairs)
    quantities = [quantity for quantity in (statistic.per, statistic.quantity) if quantity]
    means: dict[Quantity | None, Expr] = {None: sympy.S.One}
    means.update(zip(quantities, long_run(chain, *quantities), strict=True))
    if Quantity.PROFIT in means:
        means[Quantity.PROFIT] -= chain.service_cost
    if means[statistic.per] == 0:
        raise SolveError("in the long run the system has no failures, so this measure has no finite formula.")
    return means[statistic.quantity] / means[statistic.per]
