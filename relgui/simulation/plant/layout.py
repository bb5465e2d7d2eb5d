"""A system of blocks with its numbers worked out. It is read from the model anew, to check the solvers."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from relgui.base.errors import Place, SolveError, located
from relgui.base.numbers import Value
from relgui.model.blocks.checks import block_rate
from relgui.model.blocks.counts import SYSTEM_PLACE, shock_place
from relgui.model.blocks.tree import INLET, OUTLET, diagram_model, member_place, walk
from relgui.model.checks import profit_numbers
from relgui.model.elements import Group, SameAs, Subsystem, System
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import parse_law
from relgui.model.model import Model
from relgui.simulation.plant.machines import Machine
from relgui.simulation.samplers import SAMPLERS, Sampler, Weibull, sampler_of

NO_POOL = -1
MAX_UNITS = 30_000

_HAZARDS = np.geomspace(1e-9, 30, 2000)  # The cumulative hazards at which a life is tabled.


@dataclass(eq=False)
class Node:
    """A block or a group. `places` are the groups that it is drawn in, each with its position there."""

    number: int
    needed: int = 1
    standby: str = "active"
    places: "list[tuple[Gate, int]]" = field(default_factory=list)


@dataclass(eq=False)
class Gate(Node):
    """`links` leads from INLET or a member's position to the next positions, or to OUTLET."""

    members: list[Node] = field(default_factory=list)
    links: dict[int | str, list[int | str]] = field(default_factory=dict)
    _joined: dict[int, bool] = field(default_factory=dict)

    def works(self, working: int) -> bool:
        """Bit i of `working` tells whether member i does."""
        if not self.links:
            return working.bit_count() >= self.needed
        if working not in self._joined:
            reached: list[int | str] = [INLET]
            for end in reached:
                onward = (each for each in self.links.get(end, ()) if each not in reached)
                reached += [each for each in onward if isinstance(each, str) or working >> each & 1]
            self._joined[working] = OUTLET in reached
        return self._joined[working]


@dataclass(eq=False)
class Block(Node):
    """A law that is None never ends. `pool` numbers its crews; `tests` are their first time and interval."""

    units: range = range(0)
    life: Sampler | None = None
    spare_life: Sampler | None = None
    common_cause: Sampler | None = None
    repair: Sampler | None = None
    pool: int = NO_POOL
    tests: tuple[float, float] | None = None
    replace_at: float = math.inf
    replace_time: float = 0.0
    replace_cost: float = 0.0
    start_failure: float = 0.0
    probability: float = 0.0
    machine: Machine | None = None
    capacity: float = 1.0
    cost: float = 0.0

    @cached_property
    def settled_ages(self) -> tuple[np.ndarray, np.ndarray]:
        """Ages, and the long-run share of running time that a unit spends below each: ∫ S, scaled to 1."""
        if self.life is None:
            return np.array([0, self.replace_at]), np.array([0.0, 1.0])
        ages = np.minimum(np.append(0, self.life.age_at(_HAZARDS)), self.replace_at)
        survival = np.exp(-np.append(0, _HAZARDS))
        shares = np.append(0, np.cumsum(np.diff(ages) * (survival[1:] + survival[:-1]) / 2))
        return ages, shares / shares[-1]

    @cached_property
    def has_memory(self) -> bool:
        is_rate = self.life is None or (isinstance(self.life, Weibull) and self.life.shape == 1)
        return not is_rate or self.replace_at < math.inf


class Layout:
    """`nodes` are the `blocks`, then the groups, then the `root`. `block_of` has an entry for each unit.

    Without `repairs`, nothing that has failed comes back. The model must have passed its checks.
    """

    def __init__(self, model: Model, scope: Scope, repairs: bool) -> None:
        assert model.system is not None
        if model.phases:
            raise SolveError(
                "Blocks with phases are simulated only as one state diagram, and these have too many states, "
                "or a time law that must stand still. Make each phase a scenario, or use fewer blocks."
            )
        system = self.system = model.system
        self._model, self._scope, self.repairs = model, scope, repairs
        self.revenue, self.service_cost = profit_numbers(model, scope)
        self.halts = not system.fails_while_down
        self.counts_trips = model.counts_trips
        restores = repairs and system.restoration is not None
        self.restoration = self._rate("restoration", system.restoration, SYSTEM_PLACE) if restores else None
        self.restores = restores
        self.blocks: list[Block] = []
        self.block_of: list[Block] = []
        self.crews: list[int] = []
        self._pools: dict[str | None, int] = {}
        self.nodes = self._read(system)
        self.gates = [node for node in self.nodes if isinstance(node, Gate)]
        self.root = self.gates[-1]
        self.pool_sizes = Counter(block.pool for block in self.block_of)
        self.machine_units = [unit for unit, block in enumerate(self.block_of) if block.machine]

    def _read(self, system: System) -> list[Node]:
        entries = dict(walk(system))
        made: dict[tuple[int, ...], Node] = {}
        for path, member in entries.items():
            if isinstance(member, Subsystem):
                made[path] = self._block(member, member_place(path, member))
        shocks = [
            self._block(Subsystem(shock.name, failure=shock.rate), shock_place(index, shock), is_shock=True)
            for index, shock in enumerate(system.shocks)
        ]
        groups = {path: member for path, member in entries.items() if isinstance(member, Group)}
        groups[()] = Group("", system.subsystems)
        gates = {path: Gate(number) for number, path in enumerate(groups, len(self.blocks))}
        made |= gates
        named = {entries[path].name: node for path, node in made.items() if path}
        for path, group in groups.items():
            members = enumerate(group.members)
            nodes = [named[m.name] if isinstance(m, SameAs) else made[*path, at] for at, m in members]
            self._fill(gates[path], group, nodes if path else [*nodes, *shocks])
        return [*self.blocks, *gates.values()]

    def _fill(self, gate: Gate, group: Group, members: list[Node]) -> None:
        gate.members, gate.standby = members, group.standby
        gate.needed = len(members) if group.needed is None else self._count(group.needed)
        for position, member in enumerate(members):
            member.places.append((gate, position))
        positions: dict[str, int | str] = {member.name: at for at, member in enumerate(group.members)}
        for source, target in group.links:
            gate.links.setdefault(positions.get(source, source), []).append(positions.get(target, target))

    def _block(self, entry: Subsystem, place: Place, is_shock: bool = False) -> Block:
        with located(place):
            first, number = len(self.block_of), self._scope.number
            block = Block(len(self.blocks), self._count(entry.needed), capacity=number(entry.capacity))
            block.units = range(first, first + self._count(entry.units))
            if block.units.stop > MAX_UNITS:
                raise SolveError(
                    f"It takes the system past {MAX_UNITS:,} units, which are too many to simulate."
                )
            if entry.diagram:
                block.machine = Machine(diagram_model(self._model, entry.diagram), self._scope, self.repairs)
            elif entry.probability is not None:
                block.probability = number(entry.probability)
            else:
                self._read_failures(block, entry, place)
                if self.repairs and not is_shock:
                    self._read_repairs(block, entry, place)
        self.blocks.append(block)
        self.block_of += [block] * len(block.units)
        return block

    def _read_failures(self, block: Block, entry: Subsystem, place: Place) -> None:
        number = self._scope.number
        block.standby, block.start_failure = entry.standby, number(entry.start_failure)
        block.life = (
            self._law(entry.life, place) if entry.life else self._rate("failure", entry.failure, place)
        )
        block.spare_life = self._rate("standby_failure", entry.standby_failure, place)
        block.common_cause = self._rate("common_cause", entry.common_cause, place)
        if entry.replace_at is not None:
            block.replace_at, block.replace_time = (
                self._scope.duration(entry.replace_at),
                self._scope.duration(entry.replace_time or 0),
            )
            block.replace_cost = number(entry.replace_cost)
            if block.replace_time and not self.repairs:
                block.replace_time = math.inf

    def _read_repairs(self, block: Block, entry: Subsystem, place: Place) -> None:
        number, law = self._scope.number, entry.repair_time
        block.repair = self._law(law, place) if law else self._rate("repair", entry.repair, place)
        block.cost = number(entry.cost)
        if entry.test_every is not None:
            every = self._scope.duration(entry.test_every)
            block.tests = every if entry.test_first is None else self._scope.duration(entry.test_first), every
            if not law and entry.repair == 0:
                return
        shared = self.system.teams[entry.team] if entry.team else self.system.shared_crews
        if shared is None or (entry.team or None) not in self._pools:
            self.crews.append(self._count(entry.crews if shared is None else shared))
        last = len(self.crews) - 1
        block.pool = last if shared is None else self._pools.setdefault(entry.team or None, last)

    def _count(self, value: Value) -> int:
        return round(self._scope.number(value))

    def _rate(self, name: str, value: Value | None, place: Place) -> Sampler | None:
        rate = 0 if value is None else block_rate(name, value, place, self._scope)
        return SAMPLERS["exponential"](rate) if rate else None

    def _law(self, text: str, place: Place) -> Sampler:
        return sampler_of(parse_law(text), self._scope, place)
