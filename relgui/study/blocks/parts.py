"""One independent part of a plant, solved on its own by the solver that suits it.

`times` is an array, or None for the long run, which then counts as one time.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from relgui.assembly.blocks.conditions import FAILED
from relgui.assembly.blocks.drawn import drawn
from relgui.assembly.blocks.joint import CUT, JointStates
from relgui.base.errors import ModelError, NeedsSimulationError
from relgui.model.blocks.counts import SYSTEM_PLACE, Block
from relgui.model.blocks.parts import has_laws, is_on_schedule
from relgui.model.blocks.structure import Structure
from relgui.model.checks import profit_numbers, uses_time
from relgui.model.diagram.trips import without_trips
from relgui.model.elements import Profit
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process, Quantity

Times = np.ndarray | None

# Finding the states costs about states × blocks², and this much of that takes a second or two.
_WORK, _FEWEST_STATES, _MOST_STATES = 3e7, 6000, 300_000
_SAFETY = 3  # A state that was cut may lead to further ones before the repairs lead back.
_MOST_TIMED_STATES = 3000  # These become a diagram, arrow by arrow.
_MOST_TIMED_MOVES = 40  # The frequency of each takes a solution of its own.


@dataclass(frozen=True)
class Context:
    """What all parts have in common. `solve` gives the solver of a model that is one chain."""

    model: Model
    scope: Scope
    solve: Callable[[Model, Log], Process]

    def is_constant(self, structure: Structure) -> bool:
        blocks = [block.subsystem for block in structure.blocks]
        return not (self.model.phases or any(has_laws(b) or is_on_schedule(b, self.scope) for b in blocks))

    def joint_states(self, structure: Structure, repairs: bool, until_failure: bool = False) -> JointStates:
        """A chain of constant rates is cut if need be, where repairs keep it near to as-new."""
        is_constant = self.is_constant(structure)
        limit = int(np.clip(_WORK / len(structure.blocks) ** 2, _FEWEST_STATES, _MOST_STATES))
        return JointStates(
            structure,
            self.scope,
            limit if is_constant else _MOST_TIMED_STATES,
            repairs=repairs,
            until_failure=until_failure,
            may_cut=is_constant and repairs,
            may_hold=True,
        )

    def diagram(self, joint: JointStates, repairs: bool, profit: Profit | None = None) -> Model:
        settings = self.model.variant()
        settings.profit, settings.measures, settings.views = profit or Profit(), {}, ()
        return drawn(joint, settings, tests=repairs)

    def process(self, diagram: Model, log: Log, joint: JointStates | None = None) -> Process:
        """Only the `joint` states say which clocks stand still, and only ages can hold those."""
        try:
            if joint and joint.held:
                from relgui.study.kinds.general_times import ages_process, require_sound_laws

                require_sound_laws(diagram, self.scope)
                return ages_process(diagram, self.scope, log, joint.held)
            return self.solve(diagram, log)
        except ModelError as error:  # The blocks are sound, but fixed times may tie.
            raise NeedsSimulationError(f"in its joint chain, {error}", SYSTEM_PLACE) from None


def likeness(structure: Structure) -> Hashable:
    """Equal for structures that differ only in names, so that one solution serves them all."""
    nameless = ((replace(b.subsystem, name="", description=None), b.is_shock) for b in structure.blocks)
    return structure.gates, *nameless


def asked(process: Process, times: Times, quantity: Quantity) -> np.ndarray:
    """(times,)"""
    if times is None:
        return np.array([process.long_run(quantity)])
    return process.transient(times, [quantity], []).values[quantity]


class JointPart:
    """Blocks with one chain. If it `is_whole`, it earns the model's profit too.

    Attributes:
        levels: (k, blocks), the capacity of each block or FAILED, in each of the part's k outcomes.
        copies: How many independent times it counts.
    """

    copies = 1

    def __init__(self, context: Context, structure: Structure, repairs: bool, is_whole: bool = False) -> None:
        self.context, self.log = context, Log()
        self.joint = joint = context.joint_states(structure, repairs)
        levels = np.array(joint.condition.levels[: len(structure.blocks)]).T
        self.levels, outcome = np.unique(levels, axis=0, return_inverse=True)
        self._outcome = outcome.ravel()
        self._known: tuple[bytes | None, np.ndarray] | None = None
        self.diagram: Model | None = None
        self.process: Process
        if context.is_constant(structure):
            revenue, service_cost = profit_numbers(context.model, context.scope) if is_whole else (0, 0)
            self.chain = replace(joint.chain(), revenue=revenue, service_cost=service_cost)
            self.process = MarkovProcess(self.chain, self.log)
        else:
            self.diagram = context.diagram(joint, repairs, context.model.profit if is_whole else None)
            self.process = context.process(self.diagram, self.log, joint)

    def _states(self, times: Times) -> np.ndarray:
        """(states, times)"""
        key = None if times is None else times.tobytes()
        if self._known is None or self._known[0] != key:
            if times is None:
                self._known = key, self.process.long_run_probabilities()[:, None]
            else:
                self._known = key, asked(self.process, times, Quantity.STATES).T
        return self._known[1]

    def chances(self, times: Times) -> np.ndarray:
        """(k, times)"""
        return _summing(self._outcome, len(self.levels)) @ np.maximum(self._states(times), 0)

    def down(self, times: Times) -> np.ndarray:
        """(times,): the chance that its own chain is in a down state."""
        return ~self.joint.condition.working @ np.maximum(self._states(times), 0)

    def failures(self, times: Times) -> np.ndarray:
        """(times,): how often a part of one block fails."""
        if self.diagram is None:
            counted = self.chain.is_system_failure & self._is_counted
            return self.chain.per_state(self.chain.rate * counted) @ self._states(times)
        if times is not None:
            self._require_no_failing_test()
        return asked(self._failing, times, Quantity.FAILURES)

    @cached_property
    def _is_counted(self) -> np.ndarray:
        """(arrows,): all but the trips that PFH leaves out."""
        detected = self.joint.each_arrow([each.cause.detected for each in self.joint.arrows]).astype(bool)
        return ~detected | self.context.model.counts_trips

    @cached_property
    def _failing(self) -> Process:
        if self.diagram is None or self._is_counted.all():
            return self.process
        return self.context.process(without_trips(self.diagram), self.log)

    @cached_property
    def _arrow_moves(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The arrows on which a block fails, the distinct moves, and each such arrow's move."""
        joint, is_failed = self.joint, self.levels == FAILED
        before, after = self._outcome[joint.source], self._outcome[joint.target]
        culprit = joint.each_arrow(
            [-1 if each.cause.node is None else each.cause.node for each in joint.arrows]
        )
        culprit = np.where(self._is_counted, culprit, -1)
        packed = np.packbits(is_failed, axis=1)
        arrows = np.flatnonzero(
            (packed[after] & ~packed[before]).any(axis=1) & (joint.target != CUT) & (culprit >= 0)
        )
        shape = len(is_failed), len(is_failed), is_failed.shape[1]
        codes = np.ravel_multi_index((before[arrows], after[arrows], culprit[arrows].astype(int)), shape)
        codes, which = np.unique(codes, return_inverse=True)
        return arrows, np.array(np.unravel_index(codes, shape)).T, which

    @property
    def moves(self) -> np.ndarray:
        """(moves, 3): from which outcome to which a failure leads, and the block that sets it off."""
        return self._arrow_moves[1]

    def flows(self, times: Times, chosen: np.ndarray) -> np.ndarray:
        """(chosen, times): how often the `chosen` of the moves happen."""
        arrows, moves, which = self._arrow_moves
        if self.diagram is None or self._failure_rates is not None:
            entries = self._failure_rates, (which, self.joint.source[arrows])
            per_state = sparse.csr_array(entries, (len(moves), self.joint.size))
            return per_state[np.flatnonzero(chosen)] @ self._states(times)
        flows = np.zeros((int(chosen.sum()), 1 if times is None else len(times)))
        counted = [self._drawn_at[which == move].tolist() for move in np.flatnonzero(chosen)]
        if len(counted) > _MOST_TIMED_MOVES:
            raise NeedsSimulationError(
                "Too many blocks with time laws or changing rates share crews.", SYSTEM_PLACE
            )
        for row, own in enumerate(counted):
            flows[row] = asked(
                self.context.process(_counting(self.diagram, own), self.log, self.joint),
                times,
                Quantity.PROFIT,
            )
        return flows

    @cached_property
    def _failure_rates(self) -> np.ndarray | None:
        """Of the arrows on which a block fails, if all rates are constant. Tests may act between them."""
        if self.diagram is None:
            return self.chain.rate[self._arrow_moves[0]]
        scope, arrows = self.context.scope, list(self.diagram.transitions)
        if self.diagram.phases or any(arrow.time or uses_time(arrow, scope) for arrow in arrows):
            return None
        return np.array([scope.rate(arrows[at].rate or 0) for at in self._drawn_at], dtype=float)

    @cached_property
    def _drawn_at(self) -> np.ndarray:
        """The positions in the diagram of the arrows on which a block fails."""
        self._require_no_failing_test()
        return (np.cumsum(~self._is_test) - 1)[self._arrow_moves[0]]

    @cached_property
    def _is_test(self) -> np.ndarray:
        return self.joint.each_arrow([bool(each.cause.test) for each in self.joint.arrows]).astype(bool)

    def _require_no_failing_test(self) -> None:
        if self._is_test[self._arrow_moves[0]].any():
            raise NeedsSimulationError(
                "An inspection takes a block down, and that has no rate.", SYSTEM_PLACE
            )

    @cached_property
    def neglected(self) -> float:
        """About the long-run chance of the states that were cut: the flow into them × the longest repair."""
        if not self.joint.is_cut:
            return 0.0
        blocks = [block for block in self.joint.structure.blocks if block.subsystem.probability is None]
        rates = [self.context.scope.rate(b.subsystem.repair) * b.has_repair for b in blocks if not b.is_shock]
        lost = self.joint.target == CUT
        flow = self.chain.rate[lost] @ self._states(None)[self.chain.source[lost], 0]
        return float(_SAFETY * flow / min(rates)) if min(rates) > 0 else np.inf


def _summing(groups: np.ndarray, count: int) -> Any:
    return sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))), (count, len(groups)))


def _counting(diagram: Model, arrows: list[int]) -> Model:
    """The diagram whose profit is the count of moves along the arrows at these positions."""
    counting, chosen = diagram.copy(), set(arrows)
    counting.profit, counting.inspections = Profit(), tuple(replace(t, cost=0) for t in diagram.inspections)
    for state in counting.states:
        counting.update_state(state.id, reward=0)
    for position, arrow in enumerate(counting.transitions):
        counting.update_transition(arrow.key, cost=-1 * (position in chosen))
    return counting


class LikeUnits:
    """A block whose units do not act on each other: one is solved, and the count that works is binomial."""

    def __init__(self, unit: JointPart, block: Block) -> None:
        self.unit, self.copies, self._needed = unit, block.units, block.needed
        self.log, self.process, self.diagram, self.neglected = unit.log, unit.process, unit.diagram, 0.0
        working = np.arange(block.units + 1)
        levels = np.where(working >= block.needed, np.minimum(working * unit.levels.max(), 1), FAILED)
        distinct, self._outcome = np.unique(levels, return_inverse=True)
        self.levels = distinct[:, None]

    @staticmethod
    def suits(block: Block) -> bool:
        own = block.subsystem
        has_one_level = not own.diagram or all(state.capacity is None for state in own.diagram.states)
        never_waits = not block.has_repair or block.crews >= block.units
        return own.standby == "active" and not block.has_common_cause and never_waits and has_one_level

    def chances(self, times: Times) -> np.ndarray:
        counts = binomial(self.copies, *up_and_down(self.unit, times))
        return _summing(self._outcome, len(self.levels)) @ counts

    def failures(self, times: Times) -> np.ndarray:
        critical = binomial(self.copies - 1, *up_and_down(self.unit, times))[self._needed - 1]
        with np.errstate(invalid="ignore"):
            return np.where(critical > 0, self.copies * self.unit.failures(times) * critical, 0)


Part = JointPart | LikeUnits


def up_and_down(part: Part, times: Times) -> tuple[np.ndarray, np.ndarray]:
    """Each is (times,), for a part of one block."""
    chances, is_failed = part.chances(times), part.levels[:, 0] == FAILED
    return chances[~is_failed].sum(axis=0), chances[is_failed].sum(axis=0)


def binomial(units: int, up: np.ndarray, down: np.ndarray) -> np.ndarray:
    """(units + 1, times): the chance that just so many work."""
    from scipy.special import gammaln, xlogy

    working = np.arange(units + 1)[:, None]
    ways = gammaln(units + 1) - gammaln(working + 1) - gammaln(units - working + 1)
    return np.exp(ways + xlogy(working, up) + xlogy(units - working, down))
