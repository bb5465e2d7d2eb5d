"""A module's binary decision diagram: built by oxidd, and kept as arrays.

The order of the variables decides its size, and no one rule suits all structures. So a few orders are tried
under a budget of nodes, which grows until one of them fits.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from relgui.base.errors import SolveError
from relgui.base.progress import report
from relgui.model.blocks.counts import SYSTEM_PLACE
from relgui.solvers.blocks.modules import Shape

NAME = "decision diagram of independent parts"
DOWN, UP = 0, 1

MAX_NODES = 1 << 22  # An order that fails here has taken about two seconds.
_LAST_TRIES = 2  # So only the best orders get that far.
# Each is eight times the last, so the attempts that fail cost little beside the one that fits.
_BUDGETS = (1 << 10, 1 << 13, 1 << 16, 1 << 19, MAX_NODES)


@dataclass(frozen=True, eq=False)
class DecisionDiagram:
    """Nodes 0 and 1 are DOWN and UP. The others come deepest level first, so the last is the root.

    Attributes:
        order: The module's input that each level asks about. Tied inputs are next to each other.
        level: (nodes,), and the count of levels for DOWN and UP.
        if_down, if_up: (nodes,) where each node leads when its input is failed, and when it works.
        root: The last node, or UP if the module cannot fail.
    """

    order: tuple[int, ...]
    level: np.ndarray
    if_down: np.ndarray
    if_up: np.ndarray
    root: int


@lru_cache(maxsize=512)
def decision_diagram(shape: Shape) -> DecisionDiagram:
    """Raises SolveError if no order fits into MAX_NODES."""
    orders = dict.fromkeys((_depth_first(shape, key) for key in _sort_keys(shape)), 0)
    for done, budget in enumerate(_BUDGETS):
        report(done / len(_BUDGETS), "Building the decision diagram")
        # The order that got furthest under the last budget is the likeliest to fit this one.
        ranked = sorted(orders, key=lambda order: -orders[order])
        for order in ranked[:_LAST_TRIES] if budget == MAX_NODES else ranked:
            function, orders[order] = _built(shape, order, budget)
            if function is not None:
                return _as_arrays(order, function)
    raise SolveError(
        f"its structure needs a decision diagram of over {MAX_NODES:,} nodes. Draw fewer blocks in several "
        "places, split a large network into smaller ones, or simulate it.",
        SYSTEM_PLACE,
    )


def _sort_keys(shape: Shape) -> list[Callable[[int], Any]]:
    """Ways to choose which member of a gate to visit first."""
    within = [1 << node for node in range(shape.inputs)]
    for gate in shape.gates:
        within.append(0)
        for member in gate.members:
            within[-1] |= within[member]
    sizes = [each.bit_count() for each in within]
    parents = Counter(member for gate in shape.gates for member in gate.members)
    return [
        lambda node: 0,
        lambda node: -sizes[node],
        lambda node: sizes[node],
        lambda node: (-parents[node], -sizes[node]),
    ]


def _depth_first(shape: Shape, key: Callable[[int], Any]) -> tuple[int, ...]:
    tie_of = {node: tie for tie in shape.ties for node in tie}
    order: dict[int, None] = {}
    seen, waiting = set(), [shape.inputs + len(shape.gates) - 1]
    while waiting:
        if (node := waiting.pop()) < shape.inputs:
            order.update(dict.fromkeys(tie_of.get(node, (node,))))
        elif node not in seen:
            seen.add(node)
            gate = shape.gates[node - shape.inputs]
            # The links run outwards from the inlet, which keeps neighbours close in the order.
            linked = [gate.members[target] for _, target in gate.links if target >= 0]
            waiting += sorted(dict.fromkeys([*linked, *gate.members]), key=key)[::-1]
    return tuple(order)


def _built(shape: Shape, order: tuple[int, ...], budget: int) -> tuple[Any, int]:
    """The function that is true where the module works, or None past the `budget`; and the gates built."""
    from oxidd.bdd import BDDManager

    manager = BDDManager(budget, max(budget // 4, 1024), 1)
    manager.add_vars(shape.inputs)
    last_use = {member: at for at, gate in enumerate(shape.gates) for member in gate.members}
    at = 0
    try:
        works = {node: manager.var(level) for level, node in enumerate(order)}
        for at, gate in enumerate(shape.gates):
            members = [works[member] for member in gate.members]
            if not gate.links:  # The deepest member is taken first, so that each step adds little.
                members.sort(key=lambda member: member.node_level() or 0)
            try:
                works[shape.inputs + at] = gate.works(members, manager.false())
            except MemoryError:
                if manager.gc() < budget // 2:
                    raise
                works[shape.inputs + at] = gate.works(members, manager.false())
            for member in {member for member in gate.members if last_use[member] == at}:
                del works[member]
    except MemoryError:
        return None, at
    return works[shape.inputs + at], at


def _as_arrays(order: tuple[int, ...], root: Any) -> DecisionDiagram:
    functions = [root.manager.false(), root.manager.true()]
    numbers = {function: number for number, function in enumerate(functions)}
    if root not in numbers:
        numbers[root] = 2
        functions.append(root)
    levels, children = [len(order)] * 2, [DOWN, DOWN, UP, UP]
    while len(levels) < len(functions):
        function = functions[len(levels)]
        levels.append(function.node_level())
        for child in function.cofactors():
            children.append(number := numbers.setdefault(child, len(functions)))
            if number == len(functions):
                functions.append(child)
    level = np.array(levels)
    deepest_first = np.argsort(-level, kind="stable")
    renumbered = np.argsort(deepest_first)
    if_up, if_down = renumbered[np.array(children).reshape(-1, 2)[deepest_first]].T
    return DecisionDiagram(order, level[deepest_first], if_down, if_up, int(renumbered[numbers[root]]))
