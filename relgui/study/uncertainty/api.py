"""Percentiles, chances and shares of results: the call behind `relgui uncertainty`."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, format_number
from relgui.model.model import Model
from relgui.model.uncertainty.inputs import Inputs, with_set_values_certain
from relgui.solvers.process import Log
from relgui.study.grids import Grid
from relgui.study.kinds.processes import doubtful_distributions, process_of, require_sound
from relgui.study.measures.catalog import Measure, headline_measures
from relgui.study.solving import Result, measures_named, public, shaped, times_asked
from relgui.study.sweeps import MAX_NUMBERS
from relgui.study.uncertainty import sampling
from relgui.study.uncertainty.outcomes import Outcomes, batched_measures, outcomes_of
from relgui.study.uncertainty.targets import Target, target_of, usual_targets

SAMPLES, SAMPLES_IF_SLOW = 1024, 256
NOTHING_UNCERTAIN = (
    "no parameter is uncertain. Give one a distribution such as factor(3), with the ± button of the "
    'parameter table or under "uncertainty" in the file.'
)

_MOST_NAMED = 6  # Parameters, in the message about a sample.
_FIGURES = {"mean": sampling.mean} | {
    name: partial(sampling.quantile, chance=chance) for name, chance in sampling.PERCENTILES.items()
}


@dataclass(eq=False)
class Uncertainty(Result):
    """By measure, its `mean`, `p5`, `p50` and `p95` over the samples that have a result.

    Attributes:
        shares: By measure and parameter, the total Sobol index. Those in one of `groups` have one together.
        groups: The uncertain parameters, with the correlated ones together.
        chances: By the name of each of the `targets`, the chance that it is met.
        standard_errors, share_errors, chance_errors: The sampling error of each of these figures.
        inputs, outputs: By parameter and by measure, the samples themselves. NaN is one without a result.
        failures: The parameters' values and the reason, for each sample that could not be solved.
    """

    samples: int = 0
    seed: int = 0
    shares: dict[str, dict[str, Any]] = field(default_factory=dict)
    groups: list[list[str]] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    chances: dict[str, Any] = field(default_factory=dict)
    standard_errors: dict[str, dict[str, Any]] = field(default_factory=dict)
    share_errors: dict[str, dict[str, Any]] = field(default_factory=dict)
    chance_errors: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, np.ndarray] = field(default_factory=dict)
    outputs: dict[str, np.ndarray] = field(default_factory=dict)
    failures: list[tuple[dict[str, float], str]] = field(default_factory=list)

    @property
    def basis(self) -> str:
        """Such as "1,024 scrambled Sobol samples with the seed 0"."""
        solved = f"{self.samples - len(self.failures):,} of " if self.failures else ""
        return f"{solved}{self.samples:,} scrambled Sobol samples with the seed {self.seed}"

    def account(self) -> str:
        return f"From {self.basis}. {self.log.provenance()}"


def uncertainty(
    model: Model,
    measures: str | Sequence[str] | None = None,
    times: Grid | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    targets: str | Sequence[str] = (),
    shares: bool = True,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    executor: Executor | None = None,
) -> Uncertainty:
    """Carry the distributions of a model's uncertain parameters through to its measures.

    Args:
        model, measures, times, parameters, scenario: As for `solve`.
        samples: How many sets of values to solve. A power of 2 does best. By default 1,024, or 256
            for a model whose samples must be solved one by one.
        seed: The same seed gives the same numbers, on any number of cores.
        targets: Limits such as "mttf >= 5 years" or "SIL 2". The SIL bands of a safety figure, and the
            model's availability target, are judged unasked.
        shares: Whether to find the total Sobol indices, which solves the samples again for each parameter.
        executor: What solves the samples. By default, this computer's cores share long work.

    Returns:
        The mean and percentiles of each measure, with `shares`, `chances` and their sampling errors.

    Raises:
        ModelError, SolveError: The model or an argument is at fault, or no sample can be solved.
    """
    variant, warnings = prepared(model, scenario, parameters)
    asked = [target_of(text, variant) for text in ([targets] if isinstance(targets, str) else targets)]
    chosen = measures_named(measures or [], model) + [m for target in asked for m in target.measures]
    usual = headline_measures(variant) + headline_measures(variant, over_time=True) * (times is not None)
    chosen = list(dict.fromkeys(chosen or usual))
    result = sampled(variant, chosen, times, samples, seed, shares, executor)
    result.warnings[:0] = warnings
    for target in {each.name: each for each in (*asked, *usual_targets(variant, chosen))}.values():
        judge(result, variant, target)
    return result


def prepared(
    model: Model, scenario: str | None, parameters: Mapping[str, Value] | None
) -> tuple[Model, list[str]]:
    """The variant to sample, and all that can be said against it before the run."""
    variant, notes, warnings = to_sample(model.variant(scenario, parameters), model)
    if not variant.uncertainty:
        raise ModelError(f"nothing is left uncertain. {notes[0]} Give it a distribution such as factor(2).")
    return variant, [*require_sound(variant), *notes, *warnings]


def to_sample(variant: Model, model: Model, varied: Sequence[str] = ()) -> tuple[Model, list[str], list[str]]:
    """As `with_set_values_certain`, and the warnings on the distributions. A faulty one raises."""
    if not model.uncertainty:
        raise ModelError(NOTHING_UNCERTAIN)
    variant, notes = with_set_values_certain(variant, model, varied)
    require_sound(variant)
    Inputs(variant)
    return variant, notes, list(map(str, doubtful_distributions(variant)))


def sampled(
    model: Model,
    measures: Sequence[Measure],
    times: Grid | None,
    samples: int | None = None,
    seed: int = 0,
    shares: bool = False,
    executor: Executor | None = None,
) -> Uncertainty:
    """As `uncertainty`, for a variant that has been prepared, and without targets."""
    if not model.uncertainty:
        raise ModelError("nothing is left uncertain. Give a parameter a distribution such as factor(2).")
    inputs, samples = Inputs(model), usual_samples(model, measures) if samples is None else samples
    points, others = sampling.sobol_points(samples, len(inputs.names), seed)
    groups = inputs.groups if shares and len(inputs.groups) > 1 else []
    again = sampling.samples_for_shares(samples, len(groups))
    asked = times_asked(model, measures, times, lambda: process_of(model, "exact", Log()))
    distinct, order = np.unique(asked, return_inverse=True)
    if (samples + again * len(groups)) * max(len(distinct), len(inputs.names) / 4) > MAX_NUMBERS:
        raise ModelError(f"the samples would hold over {MAX_NUMBERS:,} numbers. Take fewer samples or times.")
    values = inputs.at(np.vstack([points, sampling.redrawn(points[:again], others[:again], groups)]))
    found = outcomes_of(model, inputs.names, values, measures, distinct, executor)
    result = Uncertainty({}, asked, samples=samples, seed=seed, time_unit=model.time_unit)
    result.inputs = dict(zip(inputs.names, values[:samples].T, strict=True))
    result.groups = [[inputs.names[at] for at in group] for group in inputs.groups]
    _take_account(result, found)
    for measure in measures:
        numbers = found.numbers[measure.name]
        shape = partial(shaped, measure, order=order, states=found.states)
        _summarise(result, measure, numbers[:samples], shape)
        result.outputs[measure.name] = numbers[:samples, order] if measure.over_time else numbers[:samples]
        if shares:
            changed = numbers[samples:].reshape(len(groups), again, *numbers.shape[1:])
            _apportion(result, measure, np.stack([numbers[:again], *changed], axis=1), shape)
    return result


def usual_samples(model: Model, measures: Sequence[Measure]) -> int:
    """It goes by the method and not by the clock, so that every computer gives the same numbers."""
    return SAMPLES if batched_measures(model, measures) == list(measures) else SAMPLES_IF_SLOW


def judge(result: Uncertainty, model: Model, target: Target) -> None:
    """Add the chance that `target` is met."""
    met = target.met(model, result.inputs | {m.name: result.outputs[m.name] for m in target.measures})
    chance, error = sampling.with_error(sampling.mean, met)
    result.targets.append(target)
    # That all runs agree does not place a limit more finely than between two samples.
    result.chances[target.name] = public(chance)
    result.chance_errors[target.name] = public(np.maximum(error, 1 / result.samples))


def _take_account(result: Uncertainty, found: Outcomes) -> None:
    errors = {row: error for row, error in found.failures.items() if row < result.samples}
    if len(errors) == result.samples:
        raise type(errors[0])(f"no sample could be solved. In the first, {errors[0]}")
    result.log.include(found.log)
    for row, error in errors.items():
        result.failures.append(({name: float(own[row]) for name, own in result.inputs.items()}, str(error)))
    if errors:
        point, reason = result.failures[0]
        named = ", ".join(f"{name} = {format_number(value, 4)}" for name, value in point.items())
        result.warnings.append(
            f"{len(errors):,} of {result.samples:,} samples could not be solved, and the figures hold for "
            f"the others only. In the first{f' ({named})' if len(point) <= _MOST_NAMED else ''}, {reason}"
        )
    elif found.failures:
        result.warnings.append(f"{len(found.failures):,} further samples for the shares could not be solved.")


def _summarise(result: Uncertainty, measure: Measure, numbers: np.ndarray, shape: Any) -> None:
    figures = {name: sampling.with_error(figure, numbers) for name, figure in _FIGURES.items()}
    result.measures[measure.name] = {name: shape(value) for name, (value, _) in figures.items()}
    result.standard_errors[measure.name] = {name: shape(error) for name, (_, error) in figures.items()}
    if missing := int(np.isnan(numbers).reshape(len(numbers), -1).any(axis=1).sum()) - len(result.failures):
        why = measure.undefined_when or "the solver gave no number"
        result.undefined[measure.name] = f"in {missing:,} of the samples, {why}"
    if (margin := measure.margin(result.log)) is not None:
        result.estimates[measure.name] = margin


def _apportion(result: Uncertainty, measure: Measure, numbers: np.ndarray, shape: Any) -> None:
    """`numbers` is as `total_indices` takes it."""
    indices, errors = sampling.with_error(sampling.total_indices, numbers)
    for own, figures in ((result.shares, indices.clip(0, 1)), (result.share_errors, errors)):
        own[measure.name] = {
            name: shape(figures[at]) for at, group in enumerate(result.groups) for name in group
        }
