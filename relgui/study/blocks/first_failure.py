"""Reliability and MTTF of a plant.

With repair these do not follow from the parts' availabilities. But sections in series that share nothing fail
independently, so R(t) = Π Rᵢ(t) and MTTF = ∫ R dt. Each section needs the joint chain of its working states,
unless nothing in it is ever mended: then its reliability is its availability, which does factorise.
"""

import math
from collections import Counter
from collections.abc import Hashable
from functools import cached_property
from typing import Protocol

import numpy as np

from relgui.assembly.blocks.joint import JointStates
from relgui.assembly.timetable import Timetable, timetable_of
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.base.progress import report
from relgui.model.blocks.counts import Block
from relgui.model.blocks.parts import calendar_of, has_laws, most_states, sections_in_series
from relgui.model.blocks.structure import Structure
from relgui.solvers.blocks.quadrature import graded, running_integrals
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process, Quantity, Survival
from relgui.solvers.questions import Question
from relgui.study.blocks.parts import Context, likeness
from relgui.study.blocks.plant import EXACT, ROUGHEST, Plant, Reading, report_quadrature

_SMALL_CHAIN = 64  # States. Such a chain gives the MTTF sooner than an integral does.
_SMALL_SCHEDULE = 300  # States. With tests, one such chain gives exactly what the integral only estimates.
_FIRST_SPAN, _FIRST_PANEL = 32, 1e-5  # In units of the rough MTTF.
_TAIL = 1e-12  # t·R(t) beside the integral so far, at which the rest is left out.
_MAX_KINKS, _OVER_KINKS = 2000, 1e-4  # More tests than these are not followed one by one, at this error.
_FAR = 1e280
_RARE = 1e4  # Units' failures for each of the system. From here on, simulation would see too few.


class _Factor(Protocol):
    def survival(self, times: np.ndarray) -> Survival: ...

    @property
    def mean(self) -> float: ...


class FirstFailure:
    """Without `repairs`, the repairs and tests are left out."""

    def __init__(self, context: Context, structure: Structure, log: Log, repairs: bool) -> None:
        self._context, self._log, self._repairs = context, log, repairs
        # What happens while the system is down has no bearing on its first failure.
        structure = structure.with_settings(fails_while_down=True, restoration=None)
        self._tolerance = 1e-11 if context.is_constant(structure) else 1e-7
        calendar = calendar_of(context.model, [block.subsystem for block in structure.blocks if repairs])
        self._timetable = timetable_of(calendar, context.scope)
        self._factors: Counter[_Factor] = Counter()
        if self._factorises(structure):
            self._factors[_NeverMended(Plant(context, structure, log, repairs=False), repairs)] = 1
            return
        alike: dict[Hashable, _Factor] = {}
        rate, sections = 0.0, sections_in_series(structure)
        if (
            self._timetable.cycle
            and most_states(structure) <= _SMALL_SCHEDULE
            and not any(has_laws(block.subsystem) for block in structure.blocks)
        ):
            sections = [[structure.root]]
        for done, tops in enumerate(sections):
            if (
                len(tops) == 1
                and not structure.gate(tops[0])
                and self._fails_at_once(structure.blocks[tops[0]])
            ):
                own, units = structure.blocks[tops[0]].subsystem, structure.blocks[tops[0]].units
                rate += units * context.scope.rate(own.failure) + context.scope.rate(own.common_cause)
                continue
            report(done / len(sections), "Building the sections")
            if (key := likeness(section := structure.restricted(tops))) not in alike:
                alike[key] = self._factor(section)
            self._factors[alike[key]] += 1
        if rate or not self._factors:
            self._factors[_Exponential(rate)] = 1

    def _fails_at_once(self, block: Block) -> bool:
        own = block.subsystem
        is_constant = own.failure != "" and own.replace_at is None and not self._context.model.phases
        return is_constant and not block.spares

    def _factorises(self, structure: Structure) -> bool:
        if most_states(structure) <= _SMALL_CHAIN and self._context.is_constant(structure):
            return False
        return not any(_may_recover(block, self._repairs) for block in structure.blocks)

    def _factor(self, section: Structure) -> _Factor:
        context, log = self._context, self._log
        if self._factorises(section):
            return _NeverMended(Plant(context, section, log, repairs=False), self._repairs)
        joint = context.joint_states(section, self._repairs, until_failure=True)
        if not context.is_constant(section):
            return _Solved(context.process(context.diagram(joint, self._repairs), log, joint))
        if not joint.is_cut:
            return _Solved(MarkovProcess(joint.chain(), log))
        if (cut := _Cut(joint, log)).gap <= ROUGHEST:
            return cut
        return _from_long_run(Plant(context, section, log))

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

    @cached_property
    def mean(self) -> float:
        means = {factor: factor.mean for factor in self._factors}
        if self._factors.total() == 1 or min(means.values()) in (0, math.inf):
            return min(means.values())
        rough = 1 / sum(count / means[factor] for factor, count in self._factors.items())
        return _area(self, rough, self._timetable, self._tolerance, self._log)


def _may_recover(block: Block, repairs: bool) -> bool:
    own = block.subsystem
    if not own.diagram:
        return repairs and (block.has_repair or own.test_every is not None or own.replace_time is not None)
    works = {state.id: state.working for state in own.diagram.states}
    if repairs and (own.diagram.inspections or any(a.kind == "repair" for a in own.diagram.transitions)):
        return True
    return any(works[a.target] > works[a.source] for a in own.diagram.transitions if a.kind != "repair")


def _area(factor: _Factor, rough: float, timetable: Timetable, tolerance: float, log: Log) -> float:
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


class _Exponential:
    def __init__(self, rate: float) -> None:
        self._rate, self.mean = rate, 1 / rate if rate else math.inf

    def survival(self, times: np.ndarray) -> Survival:
        exponent = -self._rate * times
        return Survival(np.exp(exponent), -np.expm1(exponent), np.full(len(times), self._rate))


class _Solved:
    def __init__(self, process: Process) -> None:
        self._process = process

    def survival(self, times: np.ndarray) -> Survival:
        return self._process.survival(times, repairs=True)

    @property
    def mean(self) -> float:
        return self._process.mean_time_to_failure(repairs=True)


class _Cut:
    """The chain in which nothing leads to the states that were cut. That in which they are down bounds it."""

    def __init__(self, joint: JointStates, log: Log) -> None:
        self._likely, self._worst = (
            _Solved(MarkovProcess(joint.chain((), fails), log)) for fails in (False, True)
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


def _from_long_run(plant: Plant) -> _Factor:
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


class _LongRunRate(_Exponential):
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


class _NeverMended:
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
        return _area(
            _NeverMended(plant, with_hazard=False), rough, plant.timetable, plant.tolerance, plant.log
        )
