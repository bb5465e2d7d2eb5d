"""A plant as independent parts and the network that combines them."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Hashable
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from relgui.assembly.blocks.conditions import FAILED
from relgui.assembly.timetable import Timetable, timetable_of
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.base.progress import report
from relgui.model.blocks.parts import independent_parts, part_of
from relgui.model.blocks.structure import Structure
from relgui.model.checks import profit_numbers
from relgui.solvers.blocks import decision_diagram
from relgui.solvers.blocks.capacity import expected_capacity
from relgui.solvers.blocks.network import Moment, Network
from relgui.solvers.blocks.quadrature import Control, graded, running_integrals
from relgui.solvers.process import Log, Quantity
from relgui.solvers.questions import Question
from relgui.study.blocks.parts import Context, JointPart, LikeUnits, Part, Times, asked, likeness, up_and_down
from relgui.study.blocks.single_units import SingleUnits

EXACT = 1e-10  # A relative error below this is not worth a word.
ROUGHEST = 0.05  # A cut chain that may be further off gives way to simulation.

_NUMBERS_AT_ONCE = 4e6  # In one array. More times are taken in turns.
_TOLERANCE, _TOLERANCE_WITH_LAWS = 1e-11, 1e-7  # Of an integral. Curves with time laws are no finer.
_CONTROL_SLACK = 3e-8  # Of a part's time down: how well its solver's curve and integral agree.
_ROUGHEST_INTEGRAL = 0.01  # Simulation does as well.
_SHORTEST_WITH_LAWS = 1e-4  # Of the time between jumps: the first panel, where no rate says how short.
_CYCLES = 4 ** np.arange(1, 11)  # After which the average over a cycle is compared with the last.
_MAX_JUMPS = 20_000  # Each costs some dozens of evaluations of every part.
_DRIFTING = 2000  # Two periods whose cycle has more events are independent to within one part in this many.


class Plant:
    """Without `repairs`, the repairs and tests are left out.

    Attributes:
        parts: By its number in `sets`, each part but the single units. Like parts are one object.
        whole: The one part, if there is only one.
    """

    def __init__(self, context: Context, structure: Structure, log: Log, repairs: bool = True) -> None:
        self.context, self.structure, self.log, self._repairs = context, structure, log, repairs
        self.sets = independent_parts(structure, repairs)
        self._is_free = len(self.sets) > 1 or structure.system.fails_while_down
        self._is_free &= structure.system.restoration is None
        self._alike: dict[Hashable, Part] = {}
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
        if key not in self._alike:
            block = structure.blocks[0]
            block = block if self._repairs else replace(block, crews=0)
            if len(structure.blocks) == 1 and block.units > 1 and self._is_free and LikeUnits.suits(block):
                unit = replace(structure, blocks=(replace(block, units=1, needed=1),))
                self._alike[key] = LikeUnits(JointPart(self.context, unit, self._repairs), block)
            else:
                self._alike[key] = JointPart(self.context, structure, self._repairs, len(self.sets) == 1)
        return self._alike[key]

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
        found = {p: timetable_of(p.diagram, self.context.scope) for p in self._alike.values() if p.diagram}
        return {part: timetable for part, timetable in found.items() if timetable.periods}

    @cached_property
    def timetable(self) -> Timetable:
        return _merged(self.timetables.values())

    @cached_property
    def beating(self) -> dict[Part, Timetable]:
        """The parts that keep time with others. With no short cycle for all, one that drifts past the rest
        meets them at every phase, and so counts with its own long run."""
        if _is_short(self.timetable, _MAX_JUMPS // 4):
            return self.timetables
        periods = Counter(
            period
            for part in self.parts.values()
            for period in set(self.timetables[part].periods if part in self.timetables else ())
            for _ in range(part.copies)
        )
        shared = {
            one
            for one, other in product(periods, repeat=2)
            if (one != other or periods[one] > 1) and _is_short(Timetable(((0, one), (0, other))), _DRIFTING)
        }
        return {part: own for part, own in self.timetables.items() if shared.intersection(own.periods)}

    @property
    def beats_together(self) -> bool:
        """Whether several units go by the calendar, so that their long-run averages do not just multiply."""
        return sum(part.copies for part in self.parts.values() if part in self.timetables) > 1

    def curves(self, read: "Reader", times: np.ndarray, is_settled: bool = False) -> np.ndarray:
        """(curves, times). If `is_settled`, the parts that are not `beating` are at their long run."""
        step = max(1, int(_NUMBERS_AT_ONCE // self._width))
        chunks = [times[at : at + step] for at in range(0, len(times), step)] or [times]
        return np.concatenate([read(Reading(self, chunk, is_settled)) for chunk in chunks], axis=1)

    @cached_property
    def _width(self) -> int:
        largest = (
            part.joint.size if isinstance(part, JointPart) else part.copies for part in self._alike.values()
        )
        return self.network.width + max(largest, default=0)

    def integrals(self, read: "Reader", times: np.ndarray) -> np.ndarray:
        """(curves, times), from 0."""
        edges = np.union1d(self._edges(self.timetable, 0, times.max(initial=0)), times)
        ends = edges[-1:]
        weights = self._control_weights(lambda part: _time_down(part, ends)[0]) if len(edges) > 1 else {}
        controlled = _with_control(read, weights)
        if weights:
            self.curves(read, edges)  # Shows how far the parts' curves are estimates.
        control = Control(
            lambda at: np.sum([weight * _time_down(part, at) for part, weight in weights.items()], axis=0),
            sum(max(_CONTROL_SLACK, part.log.margin() or 0) for part in weights),
        )
        totals, error = running_integrals(
            lambda at: self.curves(controlled, at),
            edges,
            self.tolerance,
            control if weights else None,
            self._margin,
        )
        _require_followed(error)
        report_quadrature(self.log, Question.INTEGRALS, error)
        return totals[:-1, np.searchsorted(edges, times)]

    def _control_weights(self, total: Callable[[Part], float]) -> dict[Part, float]:
        """Of the parts whose outages may come at any set time: 1 over the `total` that each is down."""
        totals = {part: float(total(part)) for part in self._alike.values() if self._has_own_times(part)}
        return {part: 1 / total for part, total in totals.items() if total > 0}

    def long_run(self, read: "Reader") -> np.ndarray:
        """(curves,)"""
        if not self.beats_together:
            return read(Reading(self, None))[:, 0]
        if len(self.beating) < len(self.timetables):
            self.log.approximate(Question.LONG_RUN, 1 / _DRIFTING)
        if not self.beating:
            return read(Reading(self, None))[:, 0]
        timetable = _merged(self.beating.values())
        if not ((cycle := timetable.cycle) and _is_short(timetable, _MAX_JUMPS / 2)):
            raise NeedsSimulationError("The blocks' tests have no short common cycle. Round their intervals.")
        weights = self._control_weights(lambda part: part.process.long_run(Quantity.DOWN))
        controlled, last = _with_control(read, weights), None
        for count in _CYCLES:
            start = cycle.start + count * cycle.length
            edges = self._edges(timetable, start, start + cycle.length)
            if weights and last is None:
                self.curves(read, edges, True)
                if any(name.startswith("simulation") for part in self.beating for name in part.log.solvers):
                    raise NeedsSimulationError("A part's runs would be made anew for each round of times.")
            totals, error = running_integrals(
                lambda at: self.curves(controlled, at, True), edges, self.tolerance, noise=self._margin
            )
            mean = totals[:, -1] / cycle.length
            change = math.inf if last is None else np.max(abs(mean - last) / np.maximum(mean, 1e-300))
            if change <= max(10 * self.tolerance, self._margin):
                break
            last = mean
        missed = abs(mean[-1] - len(weights))
        _require_followed(missed - self._margin)
        report_quadrature(self.log, Question.LONG_RUN, max(error, change, missed))
        return mean[:-1]

    def _edges(self, timetable: Timetable, start: float, end: float) -> np.ndarray:
        if timetable.count(end) - timetable.count(start) > _MAX_JUMPS:
            raise SolveError(
                f"There are over {_MAX_JUMPS:,} tests and phases to follow. Ask for earlier times."
            )
        jumps = timetable.events(end, start).times if timetable.periods else np.array([start])
        rates = [self.units.speed.max(initial=0)]
        for part in map(_unit_of, self._alike.values()):
            causes = (arrows.cause for arrows in part.joint.arrows if not self._ages(arrows.cause.rate))
            rates.append(max(map(part.joint.rate, causes), default=0) * len(part.joint.structure.blocks))
        shortest = 1 / max(*rates, 1e-300)
        if self.tolerance > _TOLERANCE:
            shortest = min(shortest, _SHORTEST_WITH_LAWS * min([end - start, *timetable.periods]))
        return graded(jumps, end, shortest)

    def _ages(self, rate: object) -> bool:
        return isinstance(rate, str) and "t" in self.context.scope.dependencies(rate)

    @cached_property
    def tolerance(self) -> float:
        return _TOLERANCE_WITH_LAWS if any(map(self._has_own_times, self._alike.values())) else _TOLERANCE

    def _has_own_times(self, part: Part) -> bool:
        return any(a.time or self._ages(a.rate) for a in (part.diagram.transitions if part.diagram else ()))

    @property
    def _margin(self) -> float:
        """The chances are sums of products of the parts' own, so their relative errors at worst add."""
        return sum((part.log.margin() or 0) * part.copies for part in self.parts.values())

    def account(self, question: Question) -> None:
        """Take in what the parts' solvers have said, and mark the answer if it rests on an estimate."""
        self.log.include(*(part.log for part in self._alike.values()))
        if self.whole is None and self._margin:
            self.log.approximate(question, self._margin)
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


def _unit_of(part: Part) -> JointPart:
    return part.unit if isinstance(part, LikeUnits) else part


def _with_control(read: "Reader", weights: dict[Part, float]) -> "Reader":
    """Adds a last curve whose integral is known: the weighted chances that the parts are down."""

    def controlled(reading: Reading) -> np.ndarray:
        control = np.zeros(reading.moment.down.shape[1])
        for part, weight in weights.items():
            control += weight * _unit_of(part).down(reading.times_of(part))
        return np.vstack([read(reading), control])

    return controlled


def _require_followed(error: float) -> None:
    if error > _ROUGHEST_INTEGRAL:
        raise NeedsSimulationError("The blocks have too many brief outages at fixed ages to follow.")


def _time_down(part: Part, times: np.ndarray) -> np.ndarray:
    return part.process.transient(times, [], [Quantity.DOWN]).integrals[Quantity.DOWN]


def _merged(timetables: Collection[Timetable]) -> Timetable:
    tests = {test for timetable in timetables for test in timetable.inspections}
    return Timetable(tuple(sorted(tests)), max((timetable.durations for timetable in timetables), default=()))


def _is_short(timetable: Timetable, most_events: float) -> bool:
    return timetable.cycle is not None and timetable.cycle.length * timetable.frequency <= most_events


def report_quadrature(log: Log, question: Question, error: float) -> None:
    if error > 10 * _TOLERANCE_WITH_LAWS:
        log.approximate(question, error)
    elif error > EXACT:
        log.estimate(f"{question.value}, relative", error)


class Reading:
    """The plant at some `times`. Every array is (…, times)."""

    def __init__(self, plant: Plant, times: Times, is_settled: bool = False) -> None:
        self.plant, self._times, self._is_settled = plant, times, is_settled
        self._shape = len(plant.structure.blocks), 1 if times is None else len(times)
        up, down = np.zeros((2, *self._shape))
        up[plant.single], down[plant.single] = plant.units.up_and_down(None if is_settled else times)
        self._lone = {plant.sets[n][0]: part for n, part in plant.parts.items() if n not in plant.tied}
        for node, part in self._lone.items():
            up[node], down[node] = up_and_down(part, self.times_of(part))
        tables = {number: self._chances(part) for number, part in plant.tied.items()}
        self.moment = Moment(plant.network, up, down, tables)

    def times_of(self, part: Part) -> Times:
        return None if self._is_settled and part not in self.plant.beating else self._times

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
