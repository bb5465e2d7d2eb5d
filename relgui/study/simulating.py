"""Measures by Monte Carlo: the call behind `relgui simulate` and the confidence bands on plots."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from numbers import Integral, Real
from typing import Any

import numpy as np

from relgui.assembly.statistics import (
    Average,
    Curve,
    Life,
    LongRun,
    MeanLife,
    MissionAverage,
    Reliability,
    Shortfall,
    Statistic,
)
from relgui.base.errors import ModelError, SolveError
from relgui.base.numbers import Value, percent
from relgui.base.parallel import map_in_order
from relgui.model.model import Model
from relgui.model.targets import allowed_downtime
from relgui.simulation.curves import FREQUENCIES, CurveExperiment, runs_needed
from relgui.simulation.downtimes import ShortfallExperiment
from relgui.simulation.experiment import Experiment
from relgui.simulation.lives import LifeExperiment
from relgui.simulation.long_run import LongRunExperiment
from relgui.simulation.moments import FEW_EVENTS, Estimate
from relgui.simulation.precision import hangs_on_few, relative_reach, to_precision
from relgui.simulation.simulator import Simulator
from relgui.solvers.process import Log
from relgui.study.grids import Grid, parse_times, round_up
from relgui.study.horizon import horizon, times_until
from relgui.study.kinds.processes import process_of, require_sound
from relgui.study.kinds.simulators import simulator_of
from relgui.study.measures.catalog import Measure, headline_measures
from relgui.study.measures.derived import estimated, is_derived
from relgui.study.measures.evaluation import mission_time
from relgui.study.solving import Result, measures_named, shaped

DEFAULT_RUNS = 10_000
MAX_RUNS = 100_000_000

_BUDGET = 3e8  # Steps for a precision: about a minute's work.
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
    runs: int | None = None,
    seed: int = 0,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    executor: Executor | None = None,
    precision: float | str | None = None,
) -> Simulation:
    """Estimate measures from random runs of any model; by default, availability and reliability.

    Args:
        model, measures, times, parameters, scenario: As for `solve`.
        runs: How many independent runs to make; by default 10,000. Four times as many halve the errors.
        seed: The same `runs` and `seed` give the same numbers, whichever `executor` runs the batches.
        executor: What runs the batches. By default, this computer's cores share long work.
        precision: In place of `runs`: go on until each 95% interval is within this share of its value, such
            as 0.01 or "1%". A warning says so if about a minute's work does not reach it.

    Returns:
        The estimates as `solve` gives measures, with `standard_errors` in the same shapes. One that would
        hang on a few failures is undefined.

    Raises:
        ModelError: The model or an argument is at fault.
        SolveError: The runs would take too long, or a measure cannot be simulated in this model.
    """
    effort = effort_of(runs, precision, seed, executor)
    return simulate_with(model, measures, times, effort, parameters, scenario)


@dataclass(frozen=True)
class Effort:
    """So many `runs` or, if there is a `precision`, as many as that takes within a `budget` of steps."""

    runs: int
    seed: int = 0
    precision: float | None = None
    executor: Executor | None = None
    budget: float = _BUDGET


def effort_of(runs: Any, precision: Any, seed: Any, executor: Executor | None = None) -> Effort:
    if runs is not None and precision is not None:
        raise ModelError("both runs and precision are given. Give one: the precision decides the runs.")
    runs = DEFAULT_RUNS if runs is None else _whole(runs, "runs", 2, MAX_RUNS)
    return Effort(
        runs, _whole(seed, "seed", 0, 2**64), None if precision is None else _share(precision), executor
    )


def simulate_with(
    model: Model,
    measures: str | Sequence[str] | None,
    times: Grid | None,
    effort: Effort,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
) -> Simulation:
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    wanted = measures_named(measures, model) if measures else headline_measures(model, over_time=True)
    asked = np.zeros(0) if times is None else parse_times(times, variant.scope())
    if times is None and any(measure.over_time for measure in wanted):
        asked = times_until(suitable_horizon(variant, wanted))
    distinct, order = np.unique(asked, return_inverse=True)
    with_states = any(measure.per_state or measure.statistic in FREQUENCIES for measure in wanted)
    simulators = cache(partial(simulator_of, variant, variant.scope(), with_states=with_states))
    simulator = simulators(True)
    plain = [measure for measure in wanted if not is_derived(variant, measure)]
    estimates, runs = _measured(variant, simulators, plain, distinct, effort)
    for measure in wanted:
        if measure not in plain:
            estimates[measure.name], runs[measure.name] = _derived(variant, measure, effort)
    warnings += simulator.warnings(any(measure.statistic in FREQUENCIES for measure in wanted))
    result = Simulation({}, asked, "simulation", [], warnings, runs=max(runs.values()), seed=effort.seed)
    result.time_unit = model.time_unit
    for measure in wanted:
        estimate = estimates[measure.name]
        value, error, _ = estimate
        if is_withheld := hangs_on_few(estimate, _is_share(measure)):
            value, error = np.full((2, *np.shape(value)), np.nan)
            result.undefined[measure.name] = "it would rest on too few simulated failures"
        elif np.isnan(value).any():
            result.undefined[measure.name] = "no run gave a value for it"
        if measure.dimension == "probability":
            value = np.clip(value, 0, 1)
        for numbers, target in ((value, result.measures), (error, result.standard_errors)):
            target[measure.name] = shaped(measure, numbers, order, simulator.state_names)
        if simulator.can_fail:
            result.warnings += _rarity(measure, estimate, distinct, runs[measure.name], is_withheld)
        if effort.precision and (reach := relative_reach(estimate, _is_share(measure))) > effort.precision:
            result.warnings.append(
                f"{measure.name}: {runs[measure.name]:,} runs reached a precision of {percent(reach, 3)}, "
                f"and {percent(effort.precision, 3)} would take too long. "
                "The standard error says what was reached."
            )
    return result


def _is_share(measure: Measure) -> bool:
    return measure.dimension in ("probability", "capacity")


def _measured(
    model: Model,
    simulators: Callable[[bool], Simulator],
    measures: Sequence[Measure],
    times: np.ndarray,
    effort: Effort,
) -> tuple[dict[str, Estimate], dict[str, int]]:
    """Measures with plain statistics, in their own units, and the runs behind each."""
    experiments = _experiments(model, simulators, {each.name: each.statistic for each in measures}, times)
    estimates, runs = _estimates(experiments, {each.name: _is_share(each) for each in measures}, effort)
    for measure in measures:
        value, error, event_count = estimates[measure.name]
        if isinstance(measure.statistic, MissionAverage):
            value, error = value[0], error[0]
        estimates[measure.name] = Estimate(
            measure.converted(value, model), abs(measure.converted(error, model)), event_count
        )
    return estimates, runs


def _derived(model: Model, measure: Measure, effort: Effort) -> tuple[Estimate, int]:
    """A measure that is made of others rests on no more failures than the least sure of them."""
    parts: list[tuple[Estimate, int]] = []

    def estimator(restated: Model, part: Measure, seed: int) -> tuple[Any, Any]:
        simulators = partial(simulator_of, restated, restated.scope())
        estimates, runs = _measured(restated, simulators, [part], np.zeros(0), replace(effort, seed=seed))
        parts.append((estimates[part.name], runs[part.name]))
        return estimates[part.name][:2]

    value, error = estimated(model, measure, estimator, effort.seed)
    counts = [np.min(part.event_count) for part, _ in parts if part.event_count is not None]
    runs = max((runs for _, runs in parts), default=effort.runs)
    return Estimate(np.array(value), np.array(error), min(counts, default=None)), runs


def suitable_horizon(model: Model, measures: Sequence[Measure]) -> float:
    """Where the solver would end a plot, or else a time from the schedule or from a few trial runs."""
    try:
        return horizon(model, process_of(model, "exact", Log()), measures)
    except SolveError:
        return _horizon_without_solver(model, measures)


def _horizon_without_solver(model: Model, measures: Sequence[Measure]) -> float:
    if model.mission_time not in (None, ""):
        return mission_time(model)
    if overview := simulator_of(model, model.scope()).overview():
        return overview
    mean = MeanLife(any(isinstance(m.statistic, Reliability) and m.statistic.repairs for m in measures))
    lives = LifeExperiment(simulator_of(model, model.scope(), mean.repairs), {"life": mean})
    try:
        life = _estimates([lives], {}, Effort(_SCOUTING_RUNS))[0]["life"].value
    except SolveError:
        life = np.zeros(())
    return round_up(3 * float(life)) if 0 < life < np.inf else 100.0


def _estimates(
    experiments: Iterable[Experiment[Any]], probabilities: Mapping[str, bool], effort: Effort
) -> tuple[dict[str, Estimate], dict[str, int]]:
    """Each measure's estimate, and the runs behind it."""
    # All trials come first, so that a refusal comes before any long work.
    plans = [(each, each.plan(2 if effort.precision else effort.runs, effort.seed)) for each in experiments]
    estimates: dict[str, Estimate] = {}
    runs: dict[str, int] = {}
    for experiment, batches in plans:
        run_all = partial(map_in_order, experiment.run, activity="Simulating", executor=effort.executor)
        if effort.precision:
            judged = {name: probabilities[name] for name in experiment.measures}
            budget = effort.budget / len(plans)
            own, count, _ = to_precision(experiment, effort.precision, judged, budget, effort.seed, run_all)
        else:
            own, count = experiment.estimates([seen for seen, _ in run_all(batches)]), effort.runs
        estimates |= own
        runs |= dict.fromkeys(own, count)
    return estimates, runs


def _experiments(
    model: Model,
    simulators: Callable[[bool], Simulator],
    statistics: Mapping[str, Statistic],
    times: np.ndarray,
) -> Iterator[Experiment[Any]]:
    """Statistics of one kind share their runs, apart from those that remove the repairs."""
    for repairs in (True, False):
        if not (own := {n: s for n, s in statistics.items() if getattr(s, "repairs", True) == repairs}):
            continue
        simulator, curves = simulators(repairs), _of_kind(own, Curve)
        for kind in dict.fromkeys(map(runs_needed, curves.values())):
            yield CurveExperiment(
                simulator, {n: s for n, s in curves.items() if runs_needed(s) == kind}, times
            )
        if misses := _of_kind(own, Shortfall):
            yield ShortfallExperiment(simulator, dict.fromkeys(misses, allowed_downtime(model)), times)
        if lives := _of_kind(own, Life):
            yield LifeExperiment(simulator, lives)
        if means := {name: Average(each.quantity) for name, each in _of_kind(own, MissionAverage).items()}:
            yield CurveExperiment(simulator, means, np.array([mission_time(model)]))
        if ratios := _of_kind(own, LongRun):
            yield LongRunExperiment(simulator, ratios)


def _of_kind(statistics: Mapping[str, Statistic], kind: Any) -> dict[str, Any]:
    return {name: statistic for name, statistic in statistics.items() if isinstance(statistic, kind)}


def _rarity(
    measure: Measure, estimate: Estimate, times: np.ndarray, runs: int, is_withheld: bool
) -> Iterator[str]:
    """A warning if the value, or a quarter of the curve, rests on too few runs for its error to hold."""
    if estimate.event_count is None:
        return
    event_count = np.ravel(estimate.event_count)[times > 0 if measure.over_time else slice(None)]
    few = event_count < FEW_EVENTS
    if few.any() and few.mean() >= 0.25:
        most = event_count[few].max()
        seen = "none" if most == 0 else f"{'at most ' if few.sum() > 1 else 'only '}{most}"
        where = f" at {few.sum()} of the {len(few)} times" if len(few) > 1 else ""
        verdict = (
            "No number is given"
            if is_withheld
            else "The estimate and its standard error cannot be trusted there"
        )
        yield (
            f"{measure.name}: failures are too rare for {runs:,} runs; the value rests on {seen}{where}. "
            f"{verdict}. Make more runs, or solve the model."
        )


def _share(precision: Any) -> float:
    """Of 0.01, "0.01" or "1%"."""
    share = precision
    if isinstance(precision, str):
        with suppress(ValueError):
            share = float(precision.strip().removesuffix("%")) / (100 if "%" in precision else 1)
    if not isinstance(share, Real) or not 0 < float(share) < 1:
        raise ModelError(f"precision is {precision}. Give a share above 0 and below 1, such as 0.01 or 1%.")
    return float(share)


def _whole(number: Any, name: str, low: int, high: int) -> int:
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    if not isinstance(number, Integral) or not low <= int(number) <= high:
        raise ModelError(f"{name} is {number}. Give a whole number from {low} to {high:,}.")
    return int(number)
