"""Which blocks of a system act on each other, and so must be solved together."""

import math
from collections.abc import Iterable, Sequence

from relgui.model.blocks.counts import Block
from relgui.model.blocks.structure import Structure
from relgui.model.checks import uses_time
from relgui.model.elements import Inspection, Subsystem
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model


class _Ties:
    """Sets of nodes that grow by joining: union-find."""

    def __init__(self, count: int) -> None:
        self._leaders = list(range(count))

    def leader(self, node: int) -> int:
        leaders = self._leaders
        while leaders[node] != node:
            leaders[node] = node = leaders[leaders[node]]
        return node

    def join(self, nodes: Sequence[int]) -> None:
        for node in nodes[1:]:
            self._leaders[self.leader(node)] = self.leader(nodes[0])

    def sets(self, nodes: Iterable[int]) -> list[list[int]]:
        found: dict[int, list[int]] = {}
        for node in nodes:
            found.setdefault(self.leader(node), []).append(node)
        return list(found.values())


def independent_parts(structure: Structure, repairs: bool = True) -> list[list[int]]:
    """The blocks, in sets that share no crew and no standby group. Without `repairs`, crews tie nothing."""
    system, leaves = structure.system, range(len(structure.blocks))
    is_static = all(block.subsystem.probability is not None for block in structure.blocks)
    if not (system.fails_while_down or is_static) or system.restoration is not None:
        return [list(leaves)]
    ties = _tied_by_crews(structure) if repairs else _Ties(structure.root + 1)
    for node, gate in structure.numbered_gates:
        if gate.standby != "active":
            ties.join(structure.below([node]))
    return ties.sets(leaves)


def part_of(structure: Structure, blocks: Sequence[int]) -> Structure:
    """One of the independent parts as a structure, with the standby groups that rule it."""
    if len(blocks) == len(structure.blocks):
        return structure
    own, covered = set(blocks), set()
    for node, gate in structure.numbered_gates if len(blocks) > 1 else ():
        if own.issuperset(gate.members):
            own.add(node)
    # A node that is also drawn outside the part's groups runs whatever they decide.
    for node, gate in structure.numbered_gates if len(blocks) > 1 else ():
        if node not in own:
            covered.update(own.intersection(gate.members))
    return structure.restricted(sorted(covered) or blocks)


def sections_in_series(structure: Structure) -> list[list[int]]:
    """Sets of nodes, all in series, that share nothing. Until the first failure they are independent."""
    tops: dict[int, None] = {}
    waiting, seen = [structure.root], set()
    while waiting:
        gate = structure.gate(node := waiting.pop())
        if not (gate and gate.is_series and gate.standby == "active"):
            tops[node] = None
        elif node not in seen:
            seen.add(node)
            waiting += reversed(gate.members)
    ties = _tied_by_crews(structure)
    for node in structure.below(tops):
        if gate := structure.gate(node):
            ties.join([node, *gate.members])
    return ties.sets(tops)


def _tied_by_crews(structure: Structure) -> _Ties:
    queues: dict[str, list[int]] = {}
    for node, block in enumerate(structure.blocks):
        if block.queue is not None:
            queues.setdefault(block.queue, []).append(node)
    ties = _Ties(structure.root + 1)
    for queue in queues.values():
        ties.join(queue)
    return ties


def has_laws(block: Subsystem) -> bool:
    if block.diagram:
        return any(arrow.time is not None for arrow in block.diagram.transitions)
    return block.probability is None and (block.life, block.repair_time, block.replace_at) != (None,) * 3


def is_on_schedule(block: Subsystem, scope: Scope) -> bool:
    """Whether it has tests, or rates that use `t`."""
    if block.diagram:
        return bool(block.diagram.inspections) or any(uses_time(a, scope) for a in block.diagram.transitions)
    return block.probability is None and block.test_every is not None


def calendar_of(model: Model, blocks: Iterable[Subsystem]) -> Model:
    """A model with nothing but the phases of `model`, and an inspection for each timing of a block's test."""
    tests: list[Inspection] = []
    for block in blocks:
        if block.diagram:
            tests += [Inspection(test.every, test.first) for test in block.diagram.inspections]
        elif block.probability is None and block.test_every is not None:
            tests.append(Inspection(block.test_every, block.test_first))
    return Model(inspections=tuple(dict.fromkeys(tests)), phases=model.phases)


def most_states(structure: Structure) -> int:
    """A bound on the size of the joint chain: all combinations of the blocks' own states."""
    return math.prod(map(_most_states, structure.blocks))


def _most_states(block: Block) -> int:
    own, units = block.subsystem, block.units
    if own.diagram:
        return max(1, len(own.diagram.states)) ** units
    conditions = 2 + (own.test_every is not None) + (own.replace_time is not None)
    clocks = units * (
        (own.life is not None) + 2 * (own.replace_at is not None) + (own.replace_time is not None)
    )
    clocks += min(units, block.crews) * (own.repair_time is not None)
    return math.comb(units + conditions - 1, units) << clocks
