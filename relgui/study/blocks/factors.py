"""The ways to get the reliability of one section in series, and the area under a reliability."""

import math
from collections import Counter
from functools import cached_property
from typing import Protocol

import numpy as np

from relgui.assembly.blocks.joint import JointStates
from relgui.assembly.timetable import Timetable
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.solvers.blocks.quadrature import graded, running_integrals
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process, Quantity, Survival
from relgui.solvers.questions import Question
from relgui.study.blocks.averages import Averages, report_quadrature
from relgui.study.blocks.plant import EXACT, Plant, Reading

_FIRST_SPAN, _FIRST_PANEL = 32, 1e-5  # In units of the rough MTTF.
_TAIL = 1e-12  # t·R(t) beside the integral so far, at which the rest is left out.
_MAX_KINKS, _OVER_KINKS = 2000, 1e-4  # More tests than these are not followed one by one, at this error.
_FAR = 1e280
_RARE = 1e4  # Units' failures for each of the system. From here on, simulation would see too few.


class Factor(Protocol):
    def survival(self, times: np.ndarray) -> Survival: ...

    @property
    def mean(self) -> float: ...


def area(factor: "Factor | Product", rough: float, timetable: Timetable, tolerance: float, log: Log) -> float:
    """The integral of the reliability, which falls off at about the time `rough`."""
    edges, total = graded(np.zeros(1), _FIRST_SPAN * rough, _FIRST_PANEL * rough), 0.0
    while edges[-1] < _FAR:
        if timetable.count(edges[-1]) > _MAX_KINKS:
            tolerance = max(tolerance, _OVER_KINKS)
            log.approximate(Question.MEAN_LIFE, _OVER_KINKS)
        elif timetable.periods:
            edges = np.union1d(edges, timetable.events(edges[-1], edges[0]).times)
        last: list[float] = []

        def reliability(times: np.ndarray, last: list[float] = last) -> np.ndarray:
            values = factor.survival(times).reliability
            last.append(values[-1])
            return values[None]

        # The total so far is no part of a later stretch, whose own tolerance may therefore be looser.
        sums, error = running_integrals(reliability, edges, max(1e-6, tolerance) if total else tolerance)
        total += sums[0, -1]
        report_quadrature(log, Question.MEAN_LIFE, error * sums[0, -1] / total if total else 0)
        if edges[-1] * last[0] <= max(_TAIL, tolerance / 10) * total:
            if (margin := log.error_estimates.get(Question.SURVIVAL.key)) is not None:
                log.approximate(Question.MEAN_LIFE, margin)
            return float(total)
        edges = edges[-1] * 2.0 ** np.arange(0, 2.25, 0.25)
    return math.inf


class Product:
    def __init__(self, factors: Counter[Factor]) -> None:
        self._factors = factors

    def survival(self, times: np.ndarray) -> Survival:
        found = [(factor.survival(times), count) for factor, count in self._factors.items()]
        with np.errstate(divide="ignore"):
            failed = -np.expm1(sum(n * np.log1p(-np.minimum(each.unreliability, 1)) for each, n in found))
            logs = (
                np.where(
                    s.reliability < 0.5, np.log(abs(s.reliability)), np.log1p(-np.minimum(s.unreliability, 1))
                )
                * n
                for s, n in found
            )
            reliability = np.exp(sum(logs))
        hazard = np.sum([count * each.hazard for each, count in found], axis=0)
        return Survival(reliability, failed + 0.0, hazard, max(each.singular for each, _ in found))


class Exponential:
    def __init__(self, rate: float) -> None:
        self._rate, self.mean = rate, 1 / rate if rate else math.inf

    def survival(self, times: np.ndarray) -> Survival:
        exponent = -self._rate * times
        return Survival(np.exp(exponent), -np.expm1(exponent), np.full(len(times), self._rate))


class Solved:
    def __init__(self, process: Process) -> None:
        self._process = process

    def survival(self, times: np.ndarray) -> Survival:
        return self._process.survival(times, repairs=True)

    @property
    def mean(self) -> float:
        return self._process.mean_time_to_failure(repairs=True)


class Cut:
    """The chain in which nothing leads to the states that were cut. That in which they are down bounds it."""

    def __init__(self, joint: JointStates, log: Log) -> None:
        self._likely, self._worst = (
            Solved(MarkovProcess(joint.chain((), fails), log)) for fails in (False, True)
        )
        self._log = log
        self.gap = self._likely.mean / self._worst.mean - 1 if 0 < self._worst.mean < math.inf else math.inf

    def survival(self, times: np.ndarray) -> Survival:
        self._report(Question.SURVIVAL)
        return self._likely.survival(times)

    @property
    def mean(self) -> float:
        self._report(Question.MEAN_LIFE)
        return self._likely.mean

    def _report(self, question: Question) -> None:
        self._log.used("a joint chain cut to its likely states")
        if self.gap > EXACT:
            self._log.approximate(question, self.gap)


def from_long_run(plant: Plant) -> Factor:
    """With rare failures and quick repairs, the first comes at about the long-run rate of all."""
    blocks = plant.structure.blocks
    if all(block.has_repair for block in blocks):
        reading = Reading(plant, None)
        rate = float(reading.of(Quantity.FAILURES)[0] / reading.of(Quantity.WORKING)[0])
        plant.account(Question.LONG_RUN)
        scope = plant.context.scope
        if _RARE * rate < sum(block.units * scope.rate(block.subsystem.failure) for block in blocks):
            return _LongRunRate(rate, plant.log, float(reading.moment.down[: len(blocks)].sum()))
    raise NeedsSimulationError(
        "Too many blocks back each other up for a joint chain. Simulate the reliability."
    )


class _LongRunRate(Exponential):
    """Outages come in bursts while a block is out, so the error is about the mean count of failed blocks."""

    def __init__(self, rate: float, log: Log, error: float) -> None:
        super().__init__(rate)
        log.used("the long-run rate of failures")
        log.warn(
            "Reliability and MTTF are estimates from the long-run rate of failures, since the joint chain is "
            "too large. They err on the low side."
        )
        for question in (Question.SURVIVAL, Question.MEAN_LIFE):
            log.approximate(question, min(error, 1))


class NeverMended:
    def __init__(self, plant: Plant, with_hazard: bool) -> None:
        self._plant, self._with_hazard = plant, with_hazard

    def survival(self, times: np.ndarray) -> Survival:
        up, down = self._curves(times, Quantity.WORKING, Quantity.DOWN)
        hazard, singular = np.full(len(times), np.nan), ""
        if self._with_hazard:
            try:
                np.divide(self._curves(times, Quantity.FAILURES)[0], up, out=hazard, where=up > 0)
            except SolveError as error:
                singular = str(error)
        return Survival(up, down, hazard, singular)

    def _curves(self, times: np.ndarray, *quantities: Quantity) -> np.ndarray:
        curves = self._plant.curves(lambda reading: np.array(list(map(reading.of, quantities))), times)
        self._plant.account(Question.SURVIVAL)
        return curves

    @cached_property
    def mean(self) -> float:
        plant = self._plant
        if plant.whole:
            mean = plant.whole.process.mean_time_to_failure(repairs=True)
            plant.account(Question.MEAN_LIFE)
            return mean
        if Reading(plant, None).of(Quantity.WORKING)[0] > 0:
            return math.inf
        if not (start := self._curves(np.zeros(1), Quantity.WORKING)[0, 0]):
            return 0.0
        rough = 1 / (plant.units.speed.sum() or 1)
        while rough < _FAR and self._curves(np.array([4 * rough]), Quantity.WORKING)[0, 0] > start / 2:
            rough *= 4
        tolerance = Averages(plant).tolerance
        return area(NeverMended(plant, with_hazard=False), rough, plant.timetable, tolerance, plant.log)
