"""Measures by Monte Carlo: the call behind `relgui simulate` and the confidence bands on plots."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from relgui.assembly.schedule import Schedule, assemble_schedule
from relgui.base.errors import ModelError, SolveError
from relgui.base.numbers import Value
from relgui.base.parallel import map_in_order
from relgui.base.units import time_unit
from relgui.model.model import Model
from relgui.simulation.curves import FREQUENCIES, OBSERVERS, CurveExperiment
from relgui.simulation.experiment import Experiment
from relgui.simulation.lives import LIFE_MEASURES, LifeExperiment
from relgui.simulation.long_run import RATIOS, LongRunExperiment
from relgui.simulation.moments import Estimate
from relgui.simulation.rules import rules_of
from relgui.solvers.process import Log
from relgui.study.grids import Grid, parse_times, round_up
from relgui.study.horizon import horizon, times_until
from relgui.study.kinds.processes import process_of, require_sound
from relgui.study.measures.catalog import Measure
from relgui.study.measures.evaluation import mission_time
from relgui.study.solving import Result, measures_named, public

DEFAULT_RUNS = 10_000
MAX_RUNS = 100_000_000
FEW_WITNESSES = 10

_WITHOUT_REPAIR = {"reliability_no_repair": "reliability", "mttf_no_repair": "mttf"}
_OVER_THE_MISSION = {"pfd_avg": "mean_unavailability", "pfh": "expected_failures"}
_SCOUTING_RUNS = 200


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

    The same `runs` and `seed` give the same numbers, whichever `executor` runs the batches.
    """
    runs, seed = _whole(runs, "runs", 2, MAX_RUNS), _whole(seed, "seed", 0, 2**64)
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    wanted = measures_named(measures or ["availability", "reliability"])
    asked = np.zeros(0) if times is None else parse_times(times, variant.scope())
    if times is None and any(measure.over_time for measure in wanted):
        asked = times_until(suitable_horizon(variant, wanted))
    distinct, order = np.unique(asked, return_inverse=True)
    schedule = assemble_schedule(variant, variant.scope())
    estimates = _estimates(variant, schedule, [m.name for m in wanted], distinct, runs, seed, executor)
    if estimates.keys() & FREQUENCIES:
        warnings += schedule.frequency_warnings()
    result = Simulation({}, asked, "simulation", [], warnings, runs=runs, seed=seed)
    for measure in wanted:
        value, error, _ = estimates[measure.name]
        if np.isnan(value).any():
            result.undefined[measure.name] = "no run gave a value for it"
        for numbers, target in ((value, result.measures), (error, result.standard_errors)):
            numbers = numbers[order] if measure.over_time else numbers
            by_state = (
                zip(schedule.chain.names, map(public, numbers.T), strict=True) if measure.per_state else ()
            )
            target[measure.name] = dict(by_state) if measure.per_state else public(numbers)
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
    name = "mttf" if {m.name for m in measures} & {"reliability", "unreliability"} else "mttf_no_repair"
    try:
        life = _estimates(model, schedule, [name], np.zeros(0), _SCOUTING_RUNS, 0, None)[name].value
    except SolveError:
        life = np.zeros(())
    return round_up(3 * float(life)) if 0 < life < np.inf else 100.0


def _estimates(
    model: Model,
    schedule: Schedule,
    names: list[str],
    times: np.ndarray,
    runs: int,
    seed: int,
    executor: Executor | None,
) -> dict[str, Estimate]:
    # All trials come first, so that a refusal comes before any long work.
    plans = [(e, aliases, e.plan(runs, seed)) for e, aliases in _experiments(model, schedule, names, times)]
    estimates: dict[str, Estimate] = {}
    for experiment, aliases, batches in plans:
        found = experiment.estimates(map_in_order(experiment.run, batches, "Simulating", executor))
        estimates |= {name: found[alias] for name, alias in aliases.items()}
    for name in _OVER_THE_MISSION.keys() & estimates.keys():
        hours = mission_time(model) * time_unit(model.time_unit).hours if name == "pfh" else 1
        value, error, witnesses = estimates[name]
        estimates[name] = Estimate(value[0] / hours, error[0] / hours, witnesses)
    return estimates


def _experiments(
    model: Model, schedule: Schedule, names: list[str], times: np.ndarray
) -> Iterator[tuple[Experiment, dict[str, str]]]:
    """The experiments that the measures need, each with its own name for every measure that it gives."""
    transitions = model.transitions
    rules = rules_of(schedule, transitions)
    plain = {name: name for name in names}
    unrepaired = {name: _WITHOUT_REPAIR[name] for name in names if name in _WITHOUT_REPAIR}
    variants = [
        (rules, plain),
        *([(rules_of(schedule, transitions, False), unrepaired)] if unrepaired else []),
    ]
    for tables, aliases in variants:
        if curves := {name: alias for name, alias in aliases.items() if alias in OBSERVERS}:
            yield CurveExperiment(tables, list(curves.values()), times), curves
        if lives := {name: alias for name, alias in aliases.items() if alias in LIFE_MEASURES}:
            yield LifeExperiment(tables, list(lives.values())), lives
    if means := {name: _OVER_THE_MISSION[name] for name in names if name in _OVER_THE_MISSION}:
        yield CurveExperiment(rules, list(means.values()), np.array([mission_time(model)])), means
    if long_run := {name: name for name in names if name in RATIOS}:
        schedule.require_long_run()
        yield LongRunExperiment(rules, list(long_run)), long_run


def _rarity(measure: Measure, estimate: Estimate, times: np.ndarray, runs: int) -> Iterator[str]:
    """A warning if the value, or a quarter of the curve, rests on too few runs for its error to hold."""
    if estimate.witnesses is None:
        return
    witnesses = np.ravel(estimate.witnesses)[times > 0 if measure.over_time else slice(None)]
    few = witnesses < FEW_WITNESSES
    if few.any() and few.mean() >= 0.25:
        most = witnesses[few].max()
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
