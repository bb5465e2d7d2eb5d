"""A plant's curves over time: their integrals from 0, and their averages in the long run."""

import math
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import product

import numpy as np

from relgui.assembly.timetable import Timetable
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.solvers.blocks.quadrature import Control, graded, running_integrals
from relgui.solvers.process import Log, Quantity
from relgui.solvers.questions import Question
from relgui.study.blocks.parts import JointPart, LikeUnits, Part
from relgui.study.blocks.plant import EXACT, Plant, Reader, Reading, merged

_TOLERANCE, _TOLERANCE_WITH_LAWS = 1e-11, 1e-7  # Of an integral. Curves with time laws are no finer.
_CONTROL_SLACK = 3e-8  # Of a part's time down: how well its solver's curve and integral agree.
_ROUGHEST_INTEGRAL = 0.01  # Simulation does as well.
_SHORTEST_WITH_LAWS = 1e-4  # Of the time between jumps: the first panel, where no rate says how short.
_CYCLES = 4 ** np.arange(1, 11)  # After which the average over a cycle is compared with the last.
_MAX_JUMPS = 20_000  # Each costs some dozens of evaluations of every part.
_DRIFTING = 2000  # Two periods whose cycle has more events are independent to within one part in this many.


class Averages:
    """`tolerance` is the relative error to which this plant's curves are integrated."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    @cached_property
    def _beating(self) -> dict[Part, Timetable]:
        """The parts that keep time with others. With no short cycle for all, one that drifts past the rest
        meets them at every phase, and so counts with its own long run."""
        if _is_short(self._plant.timetable, _MAX_JUMPS // 4):
            return self._plant.timetables
        periods = Counter(
            period
            for part in self._plant.parts.values()
            for period in set(self._plant.timetables[part].periods if part in self._plant.timetables else ())
            for _ in range(part.copies)
        )
        shared = {
            one
            for one, other in product(periods, repeat=2)
            if (one != other or periods[one] > 1) and _is_short(Timetable(((0, one), (0, other))), _DRIFTING)
        }
        return {part: own for part, own in self._plant.timetables.items() if shared.intersection(own.periods)}

    def integrals(self, read: Reader, times: np.ndarray) -> np.ndarray:
        """(curves, times), from 0."""
        edges = np.union1d(self._edges(self._plant.timetable, 0, times.max(initial=0)), times)
        ends = edges[-1:]
        weights = self._control_weights(lambda part: _time_down(part, ends)[0]) if len(edges) > 1 else {}
        controlled = _with_control(read, weights)
        if weights:
            self._plant.curves(read, edges)  # Shows how far the parts' curves are estimates.
        control = Control(
            lambda at: np.sum([weight * _time_down(part, at) for part, weight in weights.items()], axis=0),
            sum(max(_CONTROL_SLACK, part.log.margin() or 0) for part in weights),
        )
        totals, error = running_integrals(
            lambda at: self._plant.curves(controlled, at),
            edges,
            self.tolerance,
            control if weights else None,
            self._plant.margin,
        )
        _require_followed(error)
        report_quadrature(self._plant.log, Question.INTEGRALS, error)
        return totals[:-1, np.searchsorted(edges, times)]

    def _control_weights(self, total: Callable[[Part], float]) -> dict[Part, float]:
        """Of the parts whose outages may come at any set time: 1 over the `total` that each is down."""
        totals = {
            part: float(total(part)) for part in self._plant.alike.values() if self._has_own_times(part)
        }
        return {part: 1 / total for part, total in totals.items() if total > 0}

    def long_run(self, read: Reader) -> np.ndarray:
        """(curves,)"""
        if not self._plant.beats_together:
            return read(Reading(self._plant, None))[:, 0]
        if len(self._beating) < len(self._plant.timetables):
            self._plant.log.approximate(Question.LONG_RUN, 1 / _DRIFTING)
        if not self._beating:
            return read(Reading(self._plant, None))[:, 0]
        timetable = merged(self._beating.values())
        if not ((cycle := timetable.cycle) and _is_short(timetable, _MAX_JUMPS / 2)):
            raise NeedsSimulationError("The blocks' tests have no short common cycle. Round their intervals.")
        weights = self._control_weights(lambda part: part.process.long_run(Quantity.DOWN))
        controlled, last = _with_control(read, weights), None
        for count in _CYCLES:
            start = cycle.start + count * cycle.length
            edges = self._edges(timetable, start, start + cycle.length)
            if weights and last is None:
                self._plant.curves(read, edges, self._beating)
                if any(name.startswith("simulation") for part in self._beating for name in part.log.solvers):
                    raise NeedsSimulationError("A part's runs would be made anew for each round of times.")
            totals, error = running_integrals(
                lambda at: self._plant.curves(controlled, at, self._beating),
                edges,
                self.tolerance,
                noise=self._plant.margin,
            )
            mean = totals[:, -1] / cycle.length
            change = math.inf if last is None else np.max(abs(mean - last) / np.maximum(mean, 1e-300))
            if change <= max(10 * self.tolerance, self._plant.margin):
                break
            last = mean
        missed = abs(mean[-1] - len(weights))
        _require_followed(missed - self._plant.margin)
        report_quadrature(self._plant.log, Question.LONG_RUN, max(error, change, missed))
        return mean[:-1]

    def _edges(self, timetable: Timetable, start: float, end: float) -> np.ndarray:
        if timetable.count(end) - timetable.count(start) > _MAX_JUMPS:
            raise SolveError(
                f"There are over {_MAX_JUMPS:,} tests and phases to follow. Ask for earlier times."
            )
        jumps = timetable.events(end, start).times if timetable.periods else np.array([start])
        rates = [self._plant.units.speed.max(initial=0)]
        for part in map(_unit_of, self._plant.alike.values()):
            causes = (arrows.cause for arrows in part.joint.arrows if not self._ages(arrows.cause.rate))
            rates.append(max(map(part.joint.rate, causes), default=0) * len(part.joint.structure.blocks))
        shortest = 1 / max(*rates, 1e-300)
        if self.tolerance > _TOLERANCE:
            shortest = min(shortest, _SHORTEST_WITH_LAWS * min([end - start, *timetable.periods]))
        return graded(jumps, end, shortest)

    def _ages(self, rate: object) -> bool:
        return isinstance(rate, str) and "t" in self._plant.context.scope.dependencies(rate)

    @cached_property
    def tolerance(self) -> float:
        return (
            _TOLERANCE_WITH_LAWS if any(map(self._has_own_times, self._plant.alike.values())) else _TOLERANCE
        )

    def _has_own_times(self, part: Part) -> bool:
        return any(a.time or self._ages(a.rate) for a in (part.diagram.transitions if part.diagram else ()))


def _unit_of(part: Part) -> JointPart:
    return part.unit if isinstance(part, LikeUnits) else part


def _with_control(read: Reader, weights: dict[Part, float]) -> Reader:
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


def _is_short(timetable: Timetable, most_events: float) -> bool:
    return timetable.cycle is not None and timetable.cycle.length * timetable.frequency <= most_events


def report_quadrature(log: Log, question: Question, error: float) -> None:
    if error > 10 * _TOLERANCE_WITH_LAWS:
        log.approximate(question, error)
    elif error > EXACT:
        log.estimate(f"{question.value}, relative", error)
