"""Measures by Monte Carlo: the call behind `relgui simulate` and the confidence bands on plots."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from relgui.assembly.schedule import Schedule, assemble_schedule
from relgui.assembly.statistics import (
    Average,
    Curve,
    Life,
    LongRun,
    MeanLife,
    MissionAverage,
    Reliability,
    Statistic,
)
from relgui.base.errors import ModelError, SolveError
from relgui.base.numbers import Value
from relgui.base.parallel import map_in_order
from relgui.model.model import Model
from relgui.simulation.curves import FREQUENCIES, CurveExperiment
from relgui.simulation.experiment import Experiment
from relgui.simulation.lives import LifeExperiment
from relgui.simulation.long_run import LongRunExperiment
from relgui.simulation.moments import Estimate
from relgui.simulation.rules import rules_of
from relgui.solvers.process import Log
from relgui.study.grids import Grid, parse_times, round_up
from relgui.study.horizon import horizon, times_until
from relgui.study.kinds.processes import process_of, require_sound
from relgui.study.measures.catalog import Measure, headline_measures
from relgui.study.measures.evaluation import mission_time
from relgui.study.solving import Result, measures_named, shaped

DEFAULT_RUNS = 10_000
MAX_RUNS = 100_000_000
FEW_EVENTS = 10  # With fewer, the normal approximation behind a standard error does not hold.

_SCOUTING_RUNS = 200  # They find a life well enough to end a plot by.


@dataclass(eq=False)
class Simulation(Result):
    """A result whose `standard_errors` have the shape of its `measures`."""

    standard_errors: dict[str, Any] = field(default_factory=dict)
    runs: int = 0
    seed: int = 0


def simulate(
    model: Model,
    measures: str | Sequence[str] | None = None,
    times: Grid | None = None,
    *,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    executor: Executor | None = None,
) -> Simulation:
    """Estimate measures from random runs of any model; by default, availability and reliability.

    Args:
        model, measures, times, parameters, scenario: As for `solve`.
        runs: How many independent runs to make. Four times as many halve the errors.
        seed: The same `runs` and `seed` give the same numbers, whichever `executor` runs the batches.
        executor: What runs the batches. By default, this computer's cores share long work.

    Returns:
        The estimates as `solve` gives measures, with `standard_errors` in the same shapes.

    Raises:
        ModelError: The model or an argument is at fault.
        SolveError: The runs would take too long, or a measure cannot be simulated in this model.
    """
    runs, seed = _whole(runs, "runs", 2, MAX_RUNS), _whole(seed, "seed", 0, 2**64)
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    wanted = measures_named(measures) if measures else headline_measures(model, over_time=True)
    asked = np.zeros(0) if times is None else parse_times(times, variant.scope())
    if times is None and any(measure.over_time for measure in wanted):
        asked = times_until(suitable_horizon(variant, wanted))
    distinct, order = np.unique(asked, return_inverse=True)
    schedule = assemble_schedule(variant, variant.scope())
    statistics = {measure.name: measure.statistic for measure in wanted}
    estimates = _estimates(variant, schedule, statistics, distinct, runs, seed, executor)
    if any(measure.statistic in FREQUENCIES for measure in wanted):
        warnings += schedule.frequency_warnings()
    result = Simulation({}, asked, "simulation", [], warnings, runs=runs, seed=seed)
    for measure in wanted:
        value, error, _ = estimates[measure.name]
        if np.isnan(value).any():
            result.undefined[measure.name] = "no run gave a value for it"
        for numbers, target in ((value, result.measures), (error, result.standard_errors)):
            target[measure.name] = shaped(
                measure, measure.converted(numbers, variant), order, schedule.chain.names
            )
        if not schedule.chain.working.all():
            result.warnings += _rarity(measure, estimates[measure.name], distinct, runs)
    return result


def suitable_horizon(model: Model, measures: Sequence[Measure]) -> float:
    """Where the solver would end a plot, or else a time from the schedule or from a few trial runs."""
    try:
        return horizon(model, process_of(model, "exact", Log()), measures)
    except SolveError:
        return _horizon_without_solver(model, measures)


def _horizon_without_solver(model: Model, measures: Sequence[Measure]) -> float:
    if model.mission_time not in (None, ""):
        return mission_time(model)
    schedule = assemble_schedule(model, model.scope())
    if schedule.timetable.periods:
        return schedule.timetable.overview
    mean = MeanLife(any(isinstance(m.statistic, Reliability) and m.statistic.repairs for m in measures))
    try:
        life = _estimates(model, schedule, {"life": mean}, np.zeros(0), _SCOUTING_RUNS, 0, None)["life"].value
    except SolveError:
        life = np.zeros(())
    return round_up(3 * float(life)) if 0 < life < np.inf else 100.0


def _estimates(
    model: Model,
    schedule: Schedule,
    statistics: Mapping[str, Statistic],
    times: np.ndarray,
    runs: int,
    seed: int,
    executor: Executor | None,
) -> dict[str, Estimate]:
    # All trials come first, so that a refusal comes before any long work.
    plans = [(each, each.plan(runs, seed)) for each in _experiments(model, schedule, statistics, times)]
    estimates: dict[str, Estimate] = {}
    for experiment, batches in plans:
        estimates |= experiment.estimates(map_in_order(experiment.run, batches, "Simulating", executor))
    for name in _of_kind(statistics, MissionAverage):
        value, error, event_count = estimates[name]
        estimates[name] = Estimate(value[0], error[0], event_count)
    return estimates


def _experiments(
    model: Model, schedule: Schedule, statistics: Mapping[str, Statistic], times: np.ndarray
) -> Iterator[Experiment[Any]]:
    """Statistics of one kind share their runs, apart from those that remove the repairs."""
    transitions = model.transitions
    for repairs in (True, False):
        if not (own := {n: s for n, s in statistics.items() if getattr(s, "repairs", True) == repairs}):
            continue
        rules = rules_of(schedule, transitions, repairs)
        if curves := _of_kind(own, Curve):
            yield CurveExperiment(rules, curves, times)
        if lives := _of_kind(own, Life):
            yield LifeExperiment(rules, lives)
        if means := {name: Average(each.quantity) for name, each in _of_kind(own, MissionAverage).items()}:
            yield CurveExperiment(rules, means, np.array([mission_time(model)]))
        if ratios := _of_kind(own, LongRun):
            schedule.require_long_run()
            yield LongRunExperiment(rules, ratios)


def _of_kind(statistics: Mapping[str, Statistic], kind: Any) -> dict[str, Any]:
    return {name: statistic for name, statistic in statistics.items() if isinstance(statistic, kind)}


def _rarity(measure: Measure, estimate: Estimate, times: np.ndarray, runs: int) -> Iterator[str]:
    """A warning if the value, or a quarter of the curve, rests on too few runs for its error to hold."""
    if estimate.event_count is None:
        return
    event_count = np.ravel(estimate.event_count)[times > 0 if measure.over_time else slice(None)]
    few = event_count < FEW_EVENTS
    if few.any() and few.mean() >= 0.25:
        most = event_count[few].max()
        seen = "no run" if most == 0 else f"{'at most ' if few.sum() > 1 else 'only '}{most}"
        where = f" at {few.sum()} of the {len(few)} times" if len(few) > 1 else ""
        yield (
            f"{measure.name}: failures are too rare for {runs:,} runs; {seen} saw one{where}. "
            "The estimate and its standard error cannot be trusted there. Make more runs, or solve the model."
        )


def _whole(number: Any, name: str, low: int, high: int) -> int:
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    if not isinstance(number, Integral) or not low <= int(number) <= high:
        raise ModelError(f"{name} is {number}. Give a whole number from {low} to {high:,}.")
    return int(number)
