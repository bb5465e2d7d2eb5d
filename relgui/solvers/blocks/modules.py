"""A structure cut into modules: gates whose insides share nothing with the rest.

A module acts on the rest as one block does, so each gets a small decision diagram of its own. They are found
in linear time by the dates of a depth-first walk (Dutuit and Rauzy): a gate is a module if all within it is
first and last met between the walk's entering and leaving it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from relgui.model.blocks.structure import Gate, Structure

_WIDEST = 32  # A wider series or parallel of modules becomes a tree, whose like branches are solved at once.


class Shape(NamedTuple):
    """A module's logic. Its nodes are numbered inputs first, and its last gate is its output.

    Each of the `ties` holds the inputs that are blocks of one part, and so depend on each other.
    """

    inputs: int
    gates: tuple[Gate, ...]
    ties: tuple[tuple[int, ...], ...]


class Module(NamedTuple):
    """`inputs` are blocks or the outputs of other modules. `parts` has the part's number for each tie."""

    output: int
    inputs: tuple[int, ...]
    shape: Shape
    parts: tuple[int, ...]


def modules_of(structure: Structure, parts: Sequence[Sequence[int]]) -> list[Module]:
    """Each module after those within it, so that the last is the whole. `parts` are the sets of blocks."""
    gates = _coalesced({node: gate._replace(standby="active") for node, gate in structure.numbered_gates})
    part_of = {block: number for number, part in enumerate(parts) if len(part) > 1 for block in part}
    order, closed = _closed_nodes(gates, structure.root, [part for part in parts if len(part) > 1])
    parents = Counter(member for node in order for member in gates[node].members)
    modules: list[Module] = []
    rank = {node: position for position, node in enumerate(order)}
    outputs: set[int] = set()

    def add(output: int) -> int:
        modules.append(_module(gates, output, outputs, rank, part_of))
        outputs.add(output)
        return output

    fresh = structure.root
    for node in order:
        gate = gates[node]
        is_private = [
            parents[m] == 1 and (m in closed if m in gates else m not in part_of) for m in gate.members
        ]
        if _is_plain(gate) and sum(is_private) > 1:
            private = [member for member, own in zip(gate.members, is_private, strict=True) if own]
            shared = [member for member, own in zip(gate.members, is_private, strict=True) if not own]
            while len(private) > (1 if shared else _WIDEST):
                bundles, private = [private[at : at + _WIDEST] for at in range(0, len(private), _WIDEST)], []
                for bundle in bundles:
                    gates[fresh := fresh + 1] = _like(gate, bundle)
                    private.append(add(fresh))
            gates[node] = _like(gate, [*private, *shared])
        if node in closed:
            add(node)
    return modules


def _is_plain(gate: Gate) -> bool:
    return not gate.links and gate.needed in (1, len(gate.members))


def _like(gate: Gate, members: Sequence[int]) -> Gate:
    return Gate(tuple(members), len(members) if gate.is_series else 1)


def _coalesced(gates: dict[int, Gate]) -> dict[int, Gate]:
    """A series that stands only in one other series is merged into it, and likewise a parallel."""
    parents = Counter(member for gate in gates.values() for member in gate.members)
    for node, gate in gates.items():
        if _is_plain(gate):
            members: list[int] = []
            for member in gate.members:
                inner = gates.get(member) if parents[member] == 1 else None
                merges = (
                    inner
                    and _is_plain(inner)
                    and (inner.is_series == gate.is_series or len(inner.members) == 1)
                )
                members += inner.members if inner and merges else [member]
            gates[node] = _like(gate, members)
    return gates


def _closed_nodes(
    gates: dict[int, Gate], root: int, ties: Sequence[Sequence[int]]
) -> tuple[list[int], set[int]]:
    """The gates in use, each after its members, and those of them that are modules."""
    first, last, left = {root: 0}, {root: 0}, {}
    trail, date = [(root, iter(gates[root].members))], 0
    while trail:
        date += 1
        node, members = trail[-1]
        if (member := next(members, None)) is None:
            left[node] = date
            trail.pop()
            continue
        if member not in first and member in gates:
            trail.append((member, iter(gates[member].members)))
        first.setdefault(member, date)
        last[member] = date
    for tie in ties:
        earliest, latest = min(first[block] for block in tie), max(last[block] for block in tie)
        first |= dict.fromkeys(tie, earliest)
        last |= dict.fromkeys(tie, latest)
    closed = set()
    for node, leaving in left.items():
        earliest = min(first[member] for member in gates[node].members)
        latest = max(last[member] for member in gates[node].members)
        if first[node] < earliest and latest < leaving:
            closed.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return list(left), closed


def _module(
    gates: dict[int, Gate], output: int, outputs: set[int], rank: dict[int, int], part_of: dict[int, int]
) -> Module:
    inputs: dict[int, None] = {}
    inner, waiting = {output}, [output]
    while waiting:
        for member in gates[waiting.pop()].members:
            if member in outputs or member not in gates:
                inputs[member] = None
            elif member not in inner:
                inner.add(member)
                waiting.append(member)
    own = [*sorted(inner - {output}, key=rank.__getitem__), output]
    number = {node: position for position, node in enumerate([*inputs, *own])}
    ties: dict[int, list[int]] = {}
    for node in sorted(inputs.keys() & part_of.keys()):
        ties.setdefault(part_of[node], []).append(number[node])
    logic = tuple(gates[node]._replace(members=tuple(number[m] for m in gates[node].members)) for node in own)
    return Module(
        output, tuple(inputs), Shape(len(inputs), logic, tuple(map(tuple, ties.values()))), tuple(ties)
    )
