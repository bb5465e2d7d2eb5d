"""Which blocks and groups work, which of them run, and what they give, kept up to date as units change."""

from relgui.simulation.plant.layout import Block, Gate, Layout, Node

COLD, WARM, RUNNING = range(3)


class Status:
    """Lists have an entry for each node, and `output` one for each unit: its capacity, or None if failed.

    working  a block's count of working units, or a bit for each working member of a group
    duty     COLD, WARM or RUNNING: the busiest of the places where it is drawn
    """

    def __init__(self, layout: Layout, with_capacity: bool) -> None:
        self.layout, self.with_capacity = layout, with_capacity
        self.output: list[float | None] = [block.capacity for block in layout.block_of]
        self.working = [len(block.units) for block in layout.blocks]
        self.working += [(1 << len(gate.members)) - 1 for gate in layout.gates]
        self.up = [True] * len(layout.nodes)
        self.duty = [RUNNING] * len(layout.nodes)
        self.capacity = [1.0] * len(layout.nodes)
        self._switching = [gate for gate in layout.gates if gate.standby != "active"]
        self.switched()
        for block in layout.blocks:
            self._update_capacity(block)

    def copy(self) -> "Status":
        twin = object.__new__(Status)
        twin.__dict__ = {
            name: each.copy() if type(each) is list else each for name, each in vars(self).items()
        }
        return twin

    def set_unit(self, unit: int, block: Block, output: float | None) -> None:
        number = block.number
        self.working[number] += (output is not None) - (self.output[unit] is not None)
        self.output[unit] = output
        if (self.working[number] >= block.needed) != self.up[number]:
            self._flip(block)
        if self.with_capacity:
            self._update_capacity(block)

    def _flip(self, first: Node) -> None:
        """All changes go one way, so a group that is reached twice cannot flicker."""
        is_up = self.up[first.number] = not self.up[first.number]
        flipped = [first]
        for node in flipped:
            for gate, position in node.places:
                number = gate.number
                self.working[number] ^= 1 << position
                if gate.standby != "active":
                    self._switching.append(gate)
                if self.up[number] != is_up and gate.works(self.working[number]) == is_up:
                    self.up[number] = is_up
                    flipped.append(gate)
        if self.with_capacity:
            for node in flipped[1:]:
                self._update_capacity(node)

    def switched(self) -> list[Block]:
        """Let standby groups choose their members anew. Returns the blocks whose duty may have changed."""
        blocks = []
        while self._switching:
            for member in self._switching.pop().members:
                duty = max(self._duty_at(gate, position) for gate, position in member.places)
                if duty != self.duty[member.number]:
                    self.duty[member.number] = duty
                    if isinstance(member, Block):
                        blocks.append(member)
                    elif isinstance(member, Gate):
                        self._switching.append(member)
        return blocks

    def _duty_at(self, gate: Gate, position: int) -> int:
        duty, working = self.duty[gate.number], self.working[gate.number]
        is_called = working >> position & 1 and (working & ((1 << position) - 1)).bit_count() < gate.needed
        if gate.standby == "active" or is_called:
            return duty
        return min(duty, WARM if gate.standby == "warm" else COLD)

    def _update_capacity(self, first: Node) -> None:
        changed = [first]
        while changed:
            node = changed.pop()
            capacity = min(self._given_by(node), 1.0) if self.up[node.number] else 0.0
            if capacity != self.capacity[node.number]:
                self.capacity[node.number] = capacity
                changed += [gate for gate, _ in node.places]

    def _given_by(self, node: Node) -> float:
        if isinstance(node, Block):
            return sum(self.output[unit] or 0.0 for unit in node.units)
        assert isinstance(node, Gate)
        if node.links:
            return 1.0
        capacities = [self.capacity[member.number] for member in node.members]
        return min(capacities) if node.needed == len(capacities) else sum(capacities)
