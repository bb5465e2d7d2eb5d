"""The joint states of blocks that act on each other, and who works, runs and is repaired in each.

A set of m states is an integer array (digits, m). `Layout` says which digits each block has.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice

import numpy as np

from relgui.model.blocks.counts import Block
from relgui.model.blocks.structure import Gate, Structure
from relgui.model.checks import state_numbers
from relgui.model.expressions.scope import Scope

COLD, WARM, RUNNING = 0, 1, 2
FAILED = -1.0  # The level of a block or group that does not work. Any other level is its capacity.


@dataclass(frozen=True)
class Digits:
    """The rows that one block has in an array of states.

    Attributes:
        failed, hidden: Counts of the units that wait for repair, and of those that wait for a test.
        lives, repairs, replacements: Pools of clocks. A clock is 0 until it starts, and keeps its value
            while it stands still. One that is taken again in the very move that freed it may go from 1 to 2
            or back, which shows that it starts anew.
        inner: For each unit of a block with a diagram, the number of its state.
    """

    failed: int
    hidden: list[int]
    lives: list[int]
    repairs: list[int]
    replacements: list[int]
    inner: list[int]


class Layout:
    def __init__(self, structure: Structure, scope: Scope) -> None:
        self.structure, self.scope = structure, scope
        rows = count()
        self.digits = [
            Digits(next(rows), *(list(islice(rows, size)) for size in self._sizes(block)))
            for block in structure.blocks
        ]
        self.size = next(rows)
        inner = (len(b.subsystem.diagram.states) for b in structure.blocks if b.subsystem.diagram)
        self.dtype = np.min_scalar_type(-max(2, *inner, *(block.units for block in structure.blocks)) - 1)

    def _sizes(self, block: Block) -> list[int]:
        own = block.subsystem
        if own.diagram or own.probability is not None:
            return [0, 0, 0, 0, block.units if own.diagram else 0]
        running = block.units if own.standby == "active" else block.needed
        is_replaced = own.replace_at is not None
        return [
            int(own.test_every is not None),
            running * (own.life is not None or is_replaced),
            min(block.units, block.crews) * (own.repair_time is not None),
            block.units * (is_replaced and self.scope.duration(own.replace_time or 0) > 0),
            0,
        ]


class Condition:
    """What holds in each of m `states`. Every list has an array (m,) for each block, or for each node."""

    def __init__(self, layout: Layout, states: np.ndarray) -> None:
        self.layout, self.states = layout, states
        self._structure = layout.structure
        self._blocks = list(zip(layout.structure.blocks, layout.digits, strict=True))

    @cached_property
    def sound(self) -> list[np.ndarray]:
        """The count of working units."""
        counts = []
        for block, digits in self._blocks:
            if diagram := block.subsystem.diagram:
                working = np.array([state.working for state in diagram.states])
                counts.append(working[self.states[digits.inner]].sum(axis=0))
            else:
                absent = self.states[digits.failed]
                if digits.hidden or digits.replacements:
                    absent = absent + self.states[digits.hidden + digits.replacements].sum(axis=0)
                counts.append(block.units - absent)
        return counts

    @cached_property
    def up(self) -> list[np.ndarray]:
        up = [sound >= block.needed for sound, (block, _) in zip(self.sound, self._blocks, strict=True)]
        for gate in self._structure.gates:
            up.append(gate.works([up[member] for member in gate.members], np.zeros_like(up[0])))
        return up

    @property
    def working(self) -> np.ndarray:
        return self.up[-1]

    @cached_property
    def may_fail(self) -> np.ndarray:
        return (self.working | self._structure.system.fails_while_down) & ~self.is_shocked

    @cached_property
    def may_mend(self) -> np.ndarray:
        return self.working | (self._structure.system.restoration is None)

    @cached_property
    def is_shocked(self) -> np.ndarray:
        rows = [digits.failed for block, digits in self._blocks if block.is_shock]
        return self.states[rows].sum(axis=0) > 0

    @cached_property
    def duty(self) -> list[np.ndarray]:
        """COLD, WARM or RUNNING. A node that is drawn in several places has the highest of their duties."""
        running = np.full(self.states.shape[1], RUNNING, dtype=np.int8)
        if all(gate.standby == "active" for gate in self._structure.gates):
            return [running] * len(self._blocks)
        duty = [*[np.zeros_like(running)] * self._structure.root, running]
        for node, gate in reversed(self._structure.numbered_gates):
            waiting = {"active": RUNNING, "warm": WARM, "cold": COLD}[gate.standby]
            earlier = np.zeros(len(running), dtype=np.int32)
            for member in gate.members:
                is_called = self.up[member] & (earlier < gate.needed)
                earlier += self.up[member]
                duty[member] = np.maximum(
                    duty[member], np.minimum(duty[node], np.where(is_called, RUNNING, waiting))
                )
        return duty

    def running(self, node: int) -> np.ndarray:
        """The count of units that run."""
        block, sound = self._structure.blocks[node], self.sound[node]
        wanted = sound if block.subsystem.standby == "active" else np.minimum(sound, block.needed)
        return wanted * (self.duty[node] == RUNNING)

    def warm(self, node: int) -> np.ndarray:
        """The count of units that wait, and fail at the standby rate."""
        is_warm = self._structure.blocks[node].subsystem.standby == "warm"
        duty = self.duty[node]
        return (self.sound[node] - self.running(node)) * ((duty == WARM) | (is_warm & (duty == RUNNING)))

    @cached_property
    def busy(self) -> list[np.ndarray]:
        """The count of crews at work."""
        free: dict[str | int, np.ndarray] = {}
        busy = []
        for node, (block, digits) in enumerate(self._blocks):
            queue = node if block.queue is None else block.queue
            left = free.get(queue, np.int32(block.crews))
            taken = np.minimum(self.states[digits.failed], left)
            free[queue] = left - taken
            busy.append(taken * self.may_mend)
        return busy

    def wearing(self, node: int) -> np.ndarray:
        """The count of units that grow older."""
        return self.running(node) * self.may_fail

    def pools(self, node: int) -> list[tuple[list[int], np.ndarray]]:
        """The rows of a block's repair clocks and of its life clocks, each with the count that should run."""
        digits = self.layout.digits[node]
        pools = [(digits.repairs, self.busy[node])] if digits.repairs else []
        return pools + ([(digits.lives, self.wearing(node))] if digits.lives else [])

    @cached_property
    def levels(self) -> list[np.ndarray]:
        """Each node's capacity, or FAILED."""
        scope, levels = self.layout.scope, []
        for node, (block, digits) in enumerate(self._blocks):
            shares = self.sound[node].astype(float)
            if diagram := block.subsystem.diagram:
                own = np.array([state_numbers(state, scope)[1] * state.working for state in diagram.states])
                shares = own[self.states[digits.inner]].sum(axis=0)
            output = np.clip(shares * scope.number(block.subsystem.capacity), 0, 1)
            levels.append(np.where(self.up[node], output, FAILED))
        for node, gate in self._structure.numbered_gates:
            output = gate_output(gate, np.array([levels[member] for member in gate.members]))
            levels.append(np.where(self.up[node], output, FAILED))
        return levels


def gate_output(gate: Gate, levels: np.ndarray) -> np.ndarray:
    """The capacity of a gate that works, from its members' `levels`, (members, m)."""
    if gate.links:
        return np.ones(levels.shape[1:])
    return levels.min(axis=0) if gate.is_series else np.minimum(np.maximum(levels, 0).sum(axis=0), 1)


def set_clocks(condition: Condition) -> np.ndarray:
    """Start the clocks that are wanted, in place, and return where only some of a pool would have to run.

    A clock that has just been freed comes in with its value negated. One that is not wanted stands still.
    """
    states, layout = condition.states, condition.layout
    is_split = np.zeros(states.shape[1], dtype=bool)
    for node, digits in enumerate(layout.digits):
        # Life and replacement go by one age, so the end of either must restart the other.
        alternates = layout.structure.blocks[node].subsystem.replace_at is not None
        for rows, wanted in condition.pools(node):
            states[rows] *= condition.may_mend | (wanted > 0)  # A restoration will renew what stands still.
            lacking = wanted - (states[rows] > 0).sum(axis=0)
            is_split |= (lacking < 0) & (wanted > 0)
            for row in rows:
                starts = (states[row] <= 0) & (lacking > 0)
                fresh = np.where(states[row] == -1, 2, 1) if alternates and rows is digits.lives else 1
                states[row] = np.where(starts, fresh, np.maximum(states[row], 0))
                lacking -= starts
    return is_split
