"""A k-out-of-n group of like blocks as one block of n units, which has n + 1 states in place of 2ⁿ.

With constant rates it does not matter which of them are failed, but only how many. The measures of the whole
system are therefore unchanged. Those of each block are lost.
"""

from collections import Counter
from dataclasses import replace

from relgui.model.blocks.counts import Block, options_set
from relgui.model.blocks.structure import Gate, Structure

# The options that mean the same for a block of one unit as for each unit of a larger block.
_OF_EACH_UNIT = frozenset(["name", "failure", "repair", "team", "cost"])


def lumped(structure: Structure) -> Structure:
    """The same system, in which each group that allows it holds a single block."""
    places = Counter(member for gate in structure.gates for member in gate.members)
    with_spares = [node for node, gate in structure.numbered_gates if gate.standby != "active"]
    in_standby = set(structure.below(with_spares))
    blocks, gates = list(structure.blocks), list(structure.gates)
    for position, (node, gate) in enumerate(structure.numbered_gates):
        is_own = node not in in_standby and all(places[member] == 1 for member in gate.members)
        if is_own and _is_of_like_blocks(structure, gate):
            first = gate.members[0]
            blocks[first] = _as_units(blocks[first], gate)
            gates[position] = Gate((first,), 1)
    if tuple(gates) == structure.gates:
        return structure
    return Structure(structure.system, tuple(blocks), tuple(gates)).restricted(gates[-1].members)


def _is_of_like_blocks(structure: Structure, gate: Gate) -> bool:
    if gate.links or gate.is_series or any(map(structure.gate, gate.members)):
        return False
    # Crews serve the blocks in their order, so no other may stand between these.
    if max(gate.members) - min(gate.members) >= len(gate.members):
        return False
    own = [structure.blocks[member].subsystem for member in gate.members]
    first, *others = (replace(each, name="", description=None) for each in own)
    return _OF_EACH_UNIT.issuperset(options_set(first)) and all(each == first for each in others)


def _as_units(block: Block, gate: Gate) -> Block:
    units, needed = len(gate.members), gate.needed
    crews = units if block.queue is None else block.crews
    subsystem = replace(block.subsystem, units=units, needed=needed, crews=crews)
    return replace(block, subsystem=subsystem, units=units, needed=needed, crews=crews)
