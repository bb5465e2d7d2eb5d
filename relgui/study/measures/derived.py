"""Measures that are made of other statistics, for the simulator, for formulas and for derivatives."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from relgui.assembly.statistics import Combination, Derived, Marked
from relgui.base.numbers import value_text
from relgui.model.diagram.trips import without_trips
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope, renamed
from relgui.model.model import Model
from relgui.study.measures.catalog import Measure
from relgui.study.measures.evaluation import leaves_out_trips
from relgui.study.measures.restating import restated
from relgui.study.sensitivity.chain_derivatives import Gradients

Estimator = Callable[[Model, Measure, int], tuple[Any, Any]]
"""The value and standard error of a measure with a plain statistic, from the runs of a seed."""

_SEED_STRIDE = 0x9E3779B97F4A7C15  # Odd and large, so that the parts' seeds are not those that users pick.


def is_derived(model: Model, measure: Measure) -> bool:
    """Whether runs of the model itself cannot give it."""
    return isinstance(measure.statistic, Derived) or leaves_out_trips(model, measure.statistic)


def slopes(
    model: Model, text: str, values: Mapping[str, float], parameters: Sequence[str] = ()
) -> np.ndarray:
    """A formula's partial derivatives by the measures in `values`, and then by the `parameters`."""
    if not np.isfinite(list(values.values())).all():
        return np.full(len(values) + len(parameters), np.nan)
    # No keyboard has this prime sign, so these names cannot hide a parameter that another one uses.
    private = {name_key(name): f"{name}ʹ" for name in values}
    scope = Scope(
        model.parameters | dict(zip(private.values(), values.values(), strict=True)), model.time_unit
    )
    return Gradients(scope, [*private.values(), *parameters]).of([renamed(text, private)])[:, 0]


def estimated(model: Model, measure: Measure, estimator: Estimator, seed: int) -> tuple[float, float]:
    """A derived measure's estimate and its standard error.

    The parts of a formula get runs of their own, so that their errors are independent and the delta method
    gives the variance Σ (∂f/∂mᵢ)²·σᵢ².
    """
    seeds = ((seed + part * _SEED_STRIDE) % 2**64 for part in count())
    value, error = _estimated(model, measure, estimator, seeds)
    return float(value), float(error)


def _estimated(model: Model, measure: Measure, estimator: Estimator, seeds: Iterator[int]) -> tuple[Any, Any]:
    if isinstance(measure.statistic, Marked):
        model, plain = restated(model, measure.statistic)
        measure = replace(measure, statistic=plain)
    elif leaves_out_trips(model, measure.statistic):
        model = without_trips(model)
    if not isinstance(measure.statistic, Combination):
        return estimator(model, measure, next(seeds))
    parts = {part.name: _estimated(model, part, estimator, seeds) for part in measure.parts}
    values = {name: float(value) for name, (value, _) in parts.items()}
    text, errors = measure.statistic.text, np.array([error for _, error in parts.values()], dtype=float)
    value = model.scope().given(text, {name_key(name): number for name, number in values.items()})
    return value, np.linalg.norm(slopes(model, text, values) * errors)


def written(model: Model, measure: Measure, closed_form: Callable[[Model, Measure], str]) -> str:
    """A single number's formula, from the `closed_form` of plain statistics."""
    if isinstance(measure.statistic, Combination):
        parts = {name_key(part.name): f"({written(model, part, closed_form)})" for part in measure.parts}
        return str(renamed(measure.statistic.text, parts))
    if isinstance(measure.statistic, Marked):
        model, plain = restated(model, measure.statistic)
        measure = replace(measure, statistic=plain)
    text, factor = closed_form(model, replace(measure, convert=None)), measure.converted(1.0, model)
    return text if factor == 1 else f"{value_text(factor)}*({text})"
