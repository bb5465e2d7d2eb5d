"""The measures of a batch of samples, from whichever sampled solver suits the model."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.schedule import assemble_schedule
from relgui.assembly.statistics import (
    Average,
    Entries,
    Instant,
    LongRun,
    MeanLife,
    MissionAverage,
    Passages,
    Quantity,
    Reliability,
    Share,
    Statistic,
    Total,
)
from relgui.model.diagram.trips import without_trips
from relgui.model.elements import Profit
from relgui.model.expressions.names import name_key
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.solvers.process import Log
from relgui.study.kinds.processes import has_general_times, is_in_parts, is_scheduled
from relgui.study.measures.evaluation import Evaluation, leaves_out_trips, mission_time
from relgui.study.measures.marking import of_constant_rates
from relgui.study.uncertainty.batches.chains import MOST_STATES, SampledChain
from relgui.study.uncertainty.batches.plants import SampledPlant
from relgui.study.uncertainty.batches.probing import Batch, LinearRates, Probe, UnbatchedError

_QUICK_WHOLE = 32  # States. A plant of more is quicker in its parts.


class Assembly:
    """What all samples of a `model` share. It holds typical values of the parameters that are `uncertain`."""

    def __init__(self, model: Model, uncertain: Collection[str], log: Log) -> None:
        self.model, self._uncertain, self.log = model, uncertain, log
        self.probe = Probe(model, map(name_key, uncertain))

    @cached_property
    def chain(self) -> SampledChain:
        model, probe = self.model.variant(), self.probe
        model.profit = Profit()
        kind = kind_of(model)
        if (
            has_general_times(model)
            or model.phases
            or kind.count_states() > MOST_STATES
            or not model.counts_trips
        ):
            raise UnbatchedError
        schedule = None
        if is_scheduled(model, probe.plain):
            schedule = assemble_schedule(model, probe) if kind.is_drawn else None
            if schedule is None or schedule.ages:
                raise UnbatchedError
        return SampledChain(LinearRates(probe, lambda: assemble(model, probe)), self.log, schedule)

    @cached_property
    def plant(self) -> SampledPlant | None:
        """None unless the model is best solved in parts."""
        model, scope = self.model, self.probe.plain
        if has_general_times(model) or is_scheduled(model, scope) or not is_in_parts(model, scope):
            return None
        return (
            SampledPlant(model, self.probe, self.log)
            if kind_of(model).count_states() > _QUICK_WHOLE
            else None
        )

    @cached_property
    def without_trips(self) -> "Assembly":
        return Assembly(without_trips(self.model), self._uncertain, self.log)


class BatchEvaluation(Evaluation):
    """Every answer has one more axis, for the samples. What it cannot answer raises UnbatchedError."""

    def __init__(self, assembly: Assembly, batch: Batch, times: np.ndarray) -> None:
        self.model, self.times, self._answers = assembly.model, times, {}
        self._assembly, self._batch = assembly, batch

    def of(self, statistic: Statistic) -> Any:
        match statistic:
            case Instant(quantity, None):
                return self._values(quantity, self.times)
            case Average(quantity):
                spans = self.times[:, None]
                totals = self._integral(quantity, self.times)
                return np.divide(
                    totals, spans, out=self._values(quantity, self.times).copy(), where=spans > 0
                )
            case Total(quantity):
                return self._integral(quantity, self.times)
            case Reliability(repairs, complement):
                chain = self._assembly.chain
                states = self._once(
                    Reliability(repairs), lambda: chain.survival(self._rates, self.times, repairs)
                )
                return states[chain.chain.working != complement].sum(axis=0)
            case MeanLife(repairs):
                return self._assembly.chain.mean_life(self._rates, repairs)
            case LongRun() | MissionAverage():
                if leaves_out_trips(self.model, statistic):
                    other = BatchEvaluation(self._assembly.without_trips, self._batch, self.times)
                    return other.mission_average(statistic.quantity or Quantity.FAILURES)
                return super().of(statistic)
            case Share() | Entries() | Passages():
                return of_constant_rates(
                    statistic, self._assembly.chain.chain, self._states(None)[:, 0], self._rates
                )
        raise UnbatchedError

    def combined(self, text: str, measures: Mapping[str, Any]) -> Any:
        known = {**self._batch.values, **{name_key(name): value for name, value in measures.items()}}
        return self._assembly.probe.plain.across(text, known, None)

    def mission_average(self, quantity: Quantity) -> Any:
        if self._assembly.probe.is_uncertain(self.model.mission_time or 0):
            raise UnbatchedError
        end = mission_time(self.model)
        return self._integral(quantity, np.array([end]))[0] / end

    def _long_run(self, quantity: Quantity | None) -> Any:
        return self._once(quantity, lambda: self._values(quantity, None)[0]) if quantity else 1.0

    @cached_property
    def _rates(self) -> np.ndarray:
        return self._assembly.chain.rates.of(self._batch)

    def _states(self, times: np.ndarray | None) -> np.ndarray:
        """(states, times, samples)"""
        chain = self._assembly.chain
        if times is None:
            return self._once("long run", lambda: chain.long_run(self._rates)[:, None])
        return self._once("curves", lambda: chain.transient(self._rates, times)[0])

    def _values(self, quantity: Quantity, times: np.ndarray | None) -> np.ndarray:
        """(times, samples)"""
        if plant := self._assembly.plant:
            return plant.values(self._batch, quantity, times)
        values = np.einsum(
            "nts,ns->ts", self._states(times), self._assembly.chain.weights(self._rates, quantity)
        )
        if quantity is Quantity.PROFIT:
            values += self._earned(self._values(Quantity.WORKING, times), 1.0)
        return values

    def _integral(self, quantity: Quantity, times: np.ndarray) -> np.ndarray:
        totals = self._assembly.chain.transient(self._rates, times, [quantity])[1][0]
        if quantity is Quantity.PROFIT:
            totals += self._earned(self._integral(Quantity.WORKING, times), times[:, None])
        return totals

    def _earned(self, working: np.ndarray, span: np.ndarray | float) -> np.ndarray:
        profit = self.model.profit
        return self._batch.numbers(profit.revenue) * working - self._batch.numbers(profit.service_cost) * span
