"""The minimal cut sets of a structure: counted, and listed likeliest first, without writing them all out.

Each module's are a zero-suppressed decision diagram, made by Rauzy's recursion from its binary one. At a node
that asks about x, they are those of the branch in which x works, and x with each set of the other branch that
does not already stop the first. A module within another stands there for any one of its own sets.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any

from relgui.base.errors import SolveError
from relgui.base.progress import report
from relgui.model.blocks.counts import SYSTEM_PLACE
from relgui.solvers.blocks.decision_diagram import MAX_NODES, DecisionDiagram, decision_diagram
from relgui.solvers.blocks.modules import Module, Shape

NO_SET, EMPTY_SET = 0, 1

_NEVER = 1e6  # The cost −ln p of a block that cannot fail: above that of any set that can.


@dataclass(frozen=True, eq=False)
class _Family:
    """Nodes after the two ends, each after its children: its input, and its child with it and without."""

    nodes: list[tuple[int, int, int]]
    root: int


class MinimalCutSets:
    def __init__(self, modules: Sequence[Module]) -> None:
        self._modules = {module.output: (module.inputs, _family(module.shape)) for module in modules}
        self._root = modules[-1].output

    def count(self) -> int:
        counts: dict[int, int] = {}
        for output, (inputs, family) in self._modules.items():
            weights, sets = [counts.get(node, 1) for node in inputs], [0, 1]
            for node, with_it, without in family.nodes:
                sets.append(weights[node] * sets[with_it] + sets[without])
            counts[output] = sets[family.root]
        return counts[self._root]

    def likeliest(self, chances: Sequence[float]) -> Iterator[list[int]]:
        """Sets of blocks, by the falling product of their `chances`.

        A best-first search that knows each node's best completion, so each set costs one walk.
        """
        least = dict(enumerate(-math.log(chance) if chance > 0 else _NEVER for chance in chances))
        costs: dict[int, list[float]] = {}
        for output, (inputs, family) in self._modules.items():
            own = costs[output] = [math.inf, 0.0]
            for node, with_it, without in family.nodes:
                own.append(min(least[inputs[node]] + own[with_it], own[without]))
            least[output] = own[family.root]
        # An entry has a cost, a tie-breaker, blocks, and a linked list of the (module, node) still open.
        ticket = count()
        start = ((self._root, self._modules[self._root][1].root), None)
        heap: list[tuple[float, int, tuple[int, ...], Any]] = [(least[self._root], next(ticket), (), start)]
        while heap and heap[0][0] < math.inf:
            cost, _, blocks, waiting = heapq.heappop(heap)
            while waiting:
                (output, at), waiting = waiting
                if at == EMPTY_SET:
                    continue
                (inputs, family), own = self._modules[output], costs[output]
                position, with_it, without = family.nodes[at - 2]
                node, rest = inputs[position], ((output, with_it), waiting)
                if node in self._modules:
                    taken = blocks, ((node, self._modules[node][1].root), rest)
                else:
                    taken = (*blocks, node), rest
                left: Any = blocks, ((output, without), waiting)
                saving = own[without] - (least[node] + own[with_it])
                (blocks, waiting), other = (taken, left) if saving >= 0 else (left, taken)
                if abs(saving) < math.inf:
                    heapq.heappush(heap, (cost + abs(saving), next(ticket), other[0], other[1]))
            yield sorted(blocks)


@lru_cache(maxsize=512)
def _family(shape: Shape) -> _Family:
    diagram = decision_diagram(shape)
    budget = 64 * len(diagram.level) + 4 * len(diagram.order) ** 2
    while True:
        try:
            return _read(diagram.order, _minimal(diagram, min(budget, 8 * MAX_NODES)))
        except MemoryError:
            if budget >= 8 * MAX_NODES:
                message = "its cut sets are too tangled to count. Draw fewer blocks in several places."
                raise SolveError(message, SYSTEM_PLACE) from None
            budget *= 8


def _minimal(diagram: DecisionDiagram, budget: int) -> Any:
    from oxidd.zbdd import ZBDDManager

    manager = ZBDDManager(budget, min(budget, 1 << 20), 1)
    manager.add_vars(len(diagram.order))
    single = [manager.singleton(level) for level in range(len(diagram.order))]
    levels = diagram.level.tolist()
    minimal = [manager.base(), manager.empty()]
    # All the sets that stop the module from each node on, over the inputs from some level down.
    stopping = [[each] for each in minimal]

    def from_level(node: int, level: int) -> Any:
        known = stopping[node]
        while len(known) <= levels[node] - level:
            known.append(single[levels[node] - len(known)].make_node(known[-1], known[-1]))
        return known[levels[node] - level]

    rows = zip(levels[2:], diagram.if_down.tolist()[2:], diagram.if_up.tolist()[2:], strict=True)
    for done, (level, if_down, if_up) in enumerate(rows):
        if not done % 10_000:
            report(done / len(levels), "Finding the cut sets")
        already = from_level(if_up, level + 1)
        stopping.append([single[level].make_node(from_level(if_down, level + 1), already)])
        minimal.append(single[level].make_node(already.imp_strict(minimal[if_down]), minimal[if_up]))
    return minimal[diagram.root]


def _read(order: tuple[int, ...], root: Any) -> _Family:
    numbers = {root.manager.empty(): NO_SET, root.manager.base(): EMPTY_SET}
    nodes: list[tuple[int, int, int]] = []
    trail = [] if root in numbers else [(root, *root.cofactors())]
    while trail:
        function, with_it, without = trail[-1]
        if (first := numbers.get(with_it)) is None:
            trail.append((with_it, *with_it.cofactors()))
        elif (second := numbers.get(without)) is None:
            trail.append((without, *without.cofactors()))
        else:
            numbers[function] = len(numbers)
            nodes.append((order[function.node_level()], first, second))
            trail.pop()
    return _Family(nodes, numbers[root])
