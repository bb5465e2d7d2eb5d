"""A plant as independent parts and the network that combines them."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np

from relgui.assembly.blocks.conditions import FAILED
from relgui.assembly.timetable import Timetable, timetable_of
from relgui.base.errors import NeedsSimulationError
from relgui.base.progress import report
from relgui.model.blocks.parts import independent_parts, part_of
from relgui.model.blocks.structure import Structure
from relgui.model.checks import profit_numbers
from relgui.solvers.blocks import decision_diagram
from relgui.solvers.blocks.capacity import expected_capacity
from relgui.solvers.blocks.network import Moment, Network
from relgui.solvers.process import Log, Quantity
from relgui.solvers.questions import Question
from relgui.study.blocks.parts import Context, JointPart, LikeUnits, Part, Times, asked, likeness, up_and_down
from relgui.study.blocks.single_units import SingleUnits

EXACT = 1e-10  # A relative error below this is not worth a word.
ROUGHEST = 0.05  # A cut chain that may be further off gives way to simulation.

_NUMBERS_AT_ONCE = 4e6  # In one array. More times are taken in turns.


class Plant:
    """Without `repairs`, the repairs and tests are left out.

    Attributes:
        alike: Each distinct part, by its `likeness`.
        parts: By its number in `sets`, each part but the single units. Like parts are one object.
        whole: The one part, if there is only one.
    """

    def __init__(self, context: Context, structure: Structure, log: Log, repairs: bool = True) -> None:
        self.context, self.structure, self.log, self._repairs = context, structure, log, repairs
        self.sets = independent_parts(structure, repairs)
        self._is_free = len(self.sets) > 1 or structure.system.fails_while_down
        self._is_free &= structure.system.restoration is None
        self.alike: dict[Hashable, Part] = {}
        self.parts: dict[int, Part] = {}
        self.single: list[int] = []
        for number, nodes in enumerate(self.sets):
            block = structure.blocks[nodes[0]]
            if len(nodes) == 1 and self._is_free and not context.model.phases and SingleUnits.suits(block):
                self.single.append(nodes[0])
            else:
                report(number / len(self.sets), "Solving the parts")
                self.parts[number] = self._part(part_of(structure, nodes))
        self.units = SingleUnits([structure.blocks[node] for node in self.single], context.scope, repairs)
        only = self.parts.get(0) if len(self.sets) == 1 and context.model.counts_trips else None
        self.whole = only if isinstance(only, JointPart) else None

    def _part(self, structure: Structure) -> Part:
        key = likeness(structure)
        if key not in self.alike:
            block = structure.blocks[0]
            block = block if self._repairs else replace(block, crews=0)
            if len(structure.blocks) == 1 and block.units > 1 and self._is_free and LikeUnits.suits(block):
                unit = replace(structure, blocks=(replace(block, units=1, needed=1),))
                self.alike[key] = LikeUnits(JointPart(self.context, unit, self._repairs), block)
            else:
                self.alike[key] = JointPart(self.context, structure, self._repairs, len(self.sets) == 1)
        return self.alike[key]

    @cached_property
    def tied(self) -> dict[int, JointPart]:
        """The parts of several blocks."""
        return {n: p for n, p in self.parts.items() if len(self.sets[n]) > 1 and isinstance(p, JointPart)}

    @cached_property
    def network(self) -> Network:
        self.log.used(decision_diagram.NAME)
        return Network(self.structure, self.sets, {n: part.levels == FAILED for n, part in self.tied.items()})

    @cached_property
    def timetables(self) -> dict[Part, Timetable]:
        """Of the parts that have tests or phases."""
        found = {p: timetable_of(p.diagram, self.context.scope) for p in self.alike.values() if p.diagram}
        return {part: timetable for part, timetable in found.items() if timetable.periods}

    @cached_property
    def timetable(self) -> Timetable:
        return merged(self.timetables.values())

    @property
    def beats_together(self) -> bool:
        """Whether several units go by the calendar, so that their long-run averages do not just multiply."""
        return sum(part.copies for part in self.parts.values() if part in self.timetables) > 1

    def curves(
        self, read: "Reader", times: np.ndarray, unsettled: Collection[Part] | None = None
    ) -> np.ndarray:
        """(curves, times). If some parts are named as `unsettled`, all others are at their long run."""
        step = max(1, int(_NUMBERS_AT_ONCE // self._width))
        chunks = [times[at : at + step] for at in range(0, len(times), step)] or [times]
        return np.concatenate([read(Reading(self, chunk, unsettled)) for chunk in chunks], axis=1)

    @cached_property
    def _width(self) -> int:
        largest = (
            part.joint.size if isinstance(part, JointPart) else part.copies for part in self.alike.values()
        )
        return self.network.width + max(largest, default=0)

    @property
    def margin(self) -> float:
        """The chances are sums of products of the parts' own, so their relative errors at worst add."""
        return sum((part.log.margin() or 0) * part.copies for part in self.parts.values())

    def account(self, question: Question) -> None:
        """Take in what the parts' solvers have said, and mark the answer if it rests on an estimate."""
        self.log.include(*(part.log for part in self.alike.values()))
        if self.whole is None and self.margin:
            self.log.approximate(question, self.margin)
        if self._cut_error > EXACT:
            self.log.used("a joint chain cut to its likely states")
            self.log.approximate(question, self._cut_error)

    @cached_property
    def _cut_error(self) -> float:
        if not (neglected := sum(part.neglected for part in self.parts.values())):
            return 0.0
        down = (
            asked(self.whole.process, None, Quantity.DOWN)
            if self.whole
            else Reading(self, None).of(Quantity.DOWN)
        )
        if not neglected <= ROUGHEST * down[0]:
            raise NeedsSimulationError("Too many blocks act on each other for a joint chain. Simulate it.")
        return neglected / float(down[0])

    def earnings(self, times: Times, total: bool = False) -> np.ndarray:
        """(times,): the rewards less the costs of the parts' own chains, now or in `total` from 0."""
        earned = np.zeros(1 if times is None else len(times))
        for part in self.parts.values():
            if total and times is not None:
                earned += (
                    part.copies
                    * part.process.transient(times, [], [Quantity.PROFIT]).integrals[Quantity.PROFIT]
                )
            else:
                earned += part.copies * asked(part.process, times, Quantity.PROFIT)
        return earned

    def terms_of_profit(self) -> tuple[float, float]:
        profit = self.context.model.profit
        if self.context.model.phases and str in (type(profit.revenue), type(profit.service_cost)):
            raise NeedsSimulationError("The phases may change the revenue, which needs one chain.")
        return profit_numbers(self.context.model, self.context.scope)


def merged(timetables: Collection[Timetable]) -> Timetable:
    tests = {test for timetable in timetables for test in timetable.inspections}
    return Timetable(tuple(sorted(tests)), max((timetable.durations for timetable in timetables), default=()))


class Reading:
    """The plant at some `times`. Every array is (…, times)."""

    def __init__(self, plant: Plant, times: Times, unsettled: Collection[Part] | None = None) -> None:
        self.plant, self._times, self._unsettled = plant, times, unsettled
        self._shape = len(plant.structure.blocks), 1 if times is None else len(times)
        up, down = np.zeros((2, *self._shape))
        up[plant.single], down[plant.single] = plant.units.up_and_down(times if unsettled is None else None)
        self._lone = {plant.sets[n][0]: part for n, part in plant.parts.items() if n not in plant.tied}
        for node, part in self._lone.items():
            up[node], down[node] = up_and_down(part, self.times_of(part))
        tables = {number: self._chances(part) for number, part in plant.tied.items()}
        self.moment = Moment(plant.network, up, down, tables)

    def times_of(self, part: Part) -> Times:
        return self._times if self._unsettled is None or part in self._unsettled else None

    def _chances(self, part: Part) -> np.ndarray:
        return np.broadcast_to(part.chances(self.times_of(part)), (len(part.levels), self._shape[1]))

    def of(self, quantity: Quantity) -> np.ndarray:
        """For PROFIT, this is only what the single units' repairs cost."""
        plant = self.plant
        match quantity:
            case Quantity.WORKING:
                return self.moment.up[plant.structure.root]
            case Quantity.DOWN:
                return self.moment.down[plant.structure.root]
            case Quantity.FAILURES:
                return self.failures().sum(axis=0)
            case Quantity.CAPACITY:
                return self._capacity()
            case Quantity.PROFIT:
                return (plant.units.cost * plant.units.repair * self.moment.down[plant.single]).sum(axis=0)
        raise NeedsSimulationError(f"{quantity.name.lower()} needs the joint chain.")

    def failures(self) -> np.ndarray:
        """(blocks, times): how often each block sets off a failure of the system."""
        plant, own = self.plant, np.zeros(self._shape)
        own[plant.single] = plant.units.failure * self.moment.up[plant.single]
        alike = {part: part.failures(self.times_of(part)) for part in dict.fromkeys(self._lone.values())}
        for node, part in self._lone.items():
            own[node] = alike[part]
        return self.moment.failures(
            own,
            {number: part.moves for number, part in plant.tied.items()},
            lambda number, chosen: plant.tied[number].flows(self.times_of(plant.tied[number]), chosen),
        )

    def _capacity(self) -> np.ndarray:
        plant, moment = self.plant, self.moment
        blocks = [block.subsystem for block in plant.structure.blocks]
        if plant.context.model.phases and any(isinstance(b.capacity, str) or b.diagram for b in blocks):
            raise NeedsSimulationError("The phases may change a capacity, which needs one chain.")
        levels = {
            node: {FAILED: moment.down[node], capacity: moment.up[node]}
            for node, capacity in zip(plant.single, plant.units.capacity[:, 0].tolist(), strict=True)
            if capacity != 1
        }
        for node, part in self._lone.items():
            if not np.isin(part.levels, (FAILED, 1)).all():
                levels[node] = dict(zip(part.levels[:, 0].tolist(), self._chances(part), strict=True))
        tables = {number: (part.levels, moment.tables[number]) for number, part in plant.tied.items()}
        return expected_capacity(moment, levels, tables)


Reader = Callable[[Reading], np.ndarray]
"""Gives some curves (curves, times), none of them negative."""
