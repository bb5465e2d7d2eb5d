"""One model at one set of times: asks its solver each question once, however many measures need it."""

from collections.abc import Callable, Collection, Hashable, Mapping
from functools import cached_property
from typing import Any, assert_never

import numpy as np

from relgui.assembly.statistics import (
    PER_STATE,
    Average,
    Combination,
    Entries,
    HazardRate,
    Instant,
    LifeQuantile,
    LongRun,
    Marked,
    MeanLife,
    MissionAverage,
    Passages,
    Quantity,
    Reliability,
    Share,
    Shortfall,
    Statistic,
    Total,
)
from relgui.base.errors import ModelError, Place, SolveError, located
from relgui.model.diagram.trips import has_detected, without_trips
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.solvers.process import Process, Survival, Transient
from relgui.study.measures.life import time_to_reach
from relgui.study.measures.marking import of_constant_rates


class Evaluation:
    """`statistics` are those that will be asked for, so that one pass over the `times` can serve all."""

    def __init__(
        self, model: Model, process: Process, times: np.ndarray, statistics: Collection[Statistic] = ()
    ) -> None:
        self.model = model
        self.process = process
        self.times = times
        self._statistics = statistics
        self._answers: dict[Hashable, Any] = {}

    def of(self, statistic: Statistic) -> Any:
        """A curve is (times,), and a single number (). A quantity of each state adds an axis (states,)."""
        match statistic:
            case Instant(quantity, plus):
                values = self._transient.values
                return values[quantity] + values[plus] if plus else values[quantity]
            case Average(quantity):  # At t = 0 it is the value itself.
                averages, later = self._transient.values[quantity].copy(), self.times > 0
                spans = self.times[later, None] if quantity in PER_STATE else self.times[later]
                averages[later] = self._transient.integrals[quantity][later] / spans
                return averages
            case Total(quantity):
                return self._transient.integrals[quantity]
            case Reliability(repairs, complement):
                survival = self._survival(repairs)
                return survival.unreliability if complement else survival.reliability
            case HazardRate():
                if (survival := self._survival(True)).singular:
                    raise SolveError(survival.singular)
                return survival.hazard
            case Shortfall():
                return self.shortfall()
            case LongRun(quantity, None):
                return self._long_run(quantity)
            case LongRun(quantity, per):
                amount, frequency = self._long_run(quantity), self._long_run(per)
                with np.errstate(all="ignore"):  # Over 0 it is infinite, and 0/0 is undefined.
                    return np.divide(amount, frequency)
            case MeanLife(repairs):
                return self.process.mean_time_to_failure(repairs)
            case LifeQuantile(share):
                return self.life(share)
            case MissionAverage(averaged) if leaves_out_trips(self.model, statistic):
                return self._once(
                    statistic, lambda: self.of_model(without_trips(self.model)).mission_average(averaged)
                )
            case MissionAverage(quantity):
                return self.mission_average(quantity)
            case Share() | Entries() | Passages():
                return self._once(statistic, lambda: self.marked(statistic))
            case Combination(text):
                return self.combined(text, {})
        assert_never(statistic)

    def of_model(self, model: Model) -> "Evaluation":
        """An evaluation of the same sort, of a restated model."""
        raise NotImplementedError

    def marked(self, statistic: Marked) -> Any:
        """This serves a process with one chain of constant rates; `RestatingEvaluation` serves any."""
        process: Any = self.process
        return of_constant_rates(statistic, process.chain, process.long_run_probabilities())

    def shortfall(self) -> np.ndarray:
        """It is no question for a `Process`; `RestatingEvaluation` answers it from the model."""
        raise SolveError("This method cannot give the chance of missing a target.")

    def combined(self, text: str, measures: Mapping[str, Any]) -> Any:
        """An expression of parameters and of these measures' values."""
        return self.model.scope().given(text, {name_key(name): value for name, value in measures.items()})

    def _once(self, question: Hashable, answer: Callable[[], Any]) -> Any:
        if question not in self._answers:
            self._answers[question] = answer()
        return self._answers[question]

    @cached_property
    def _transient(self) -> Transient:
        values = [s.quantity for s in self._statistics if isinstance(s, Instant | Average)]
        values += [s.plus for s in self._statistics if isinstance(s, Instant) and s.plus]
        integrals = [s.quantity for s in self._statistics if isinstance(s, Average | Total)]
        return self.process.transient(self.times, [*dict.fromkeys(values)], [*dict.fromkeys(integrals)])

    def _survival(self, repairs: bool) -> Survival:
        return self._once(Reliability(repairs), lambda: self.process.survival(self.times, repairs))

    def _long_run(self, quantity: Quantity | None) -> Any:
        if quantity is Quantity.STATES:
            return self.process.long_run_probabilities()
        if quantity is Quantity.VISITS:
            return self.process.long_run_visits()
        return self.process.long_run(quantity) if quantity else 1.0

    def mission_average(self, quantity: Quantity) -> float:
        end = mission_time(self.model)
        # PFDavg and PFH are mostly asked for together, so one pass serves both.
        wanted = tuple(dict.fromkeys([Quantity.DOWN, Quantity.FAILURES, quantity]))
        transient = self._once(wanted, lambda: self.process.transient(np.array([end]), (), wanted))
        return float(transient.integrals[quantity][0]) / end

    def life(self, unreliability: float) -> float:
        """The time at which this much has failed."""
        return time_to_reach(self.process, unreliability)


def leaves_out_trips(model: Model, statistic: Statistic) -> bool:
    """Whether the statistic must be taken of `without_trips(model)`."""
    return isinstance(statistic, MissionAverage) and not statistic.trips and has_detected(model)


def mission_time(model: Model) -> float:
    with located(Place("model", "mission_time", "mission time")):
        if model.mission_time in (None, ""):
            raise ModelError("the model has none, and PFDavg and PFH need it. Give one, such as 10 years.")
        duration = model.scope().number(model.mission_time)
        if duration <= 0:
            raise ModelError("it must be above 0. Give the system's life, such as 10 years.")
        return duration
