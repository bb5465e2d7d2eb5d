"""Derivatives and elasticities of measures by parameters: the call behind `relgui sensitivity`."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relgui.assembly.statistics import Shortfall
from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.model.expressions.names import RESERVED
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.number_names import standing_name
from relgui.model.plain_numbers import plain_rates, with_parameters_for
from relgui.solvers import published
from relgui.solvers.derivatives import process as dual_process
from relgui.solvers.process import Log
from relgui.study.grids import Grid
from relgui.study.kinds.processes import (
    has_general_times,
    is_scheduled,
    process_of,
    require_sound,
    to_diagram,
)
from relgui.study.kinds.published import published_chain
from relgui.study.measures.catalog import Measure, require_defined
from relgui.study.measures.plausibility import impossibilities
from relgui.study.ranges import whole_counts
from relgui.study.sensitivity.finite_differences import difference
from relgui.study.sensitivity.forward_mode import Derivatives, differentiate
from relgui.study.sensitivity.large_chains import Batch, sure_derivatives
from relgui.study.solving import Result, measures_named, shaped, times_asked

MAX_DUAL_STATES = 600  # Dual numbers need dense matrices; see `large_chains` for more.

# Each pass holds a few dense matrices for each of its parameters.
_MAX_ENTRIES_A_PASS = 8_000_000
_IS_COUNT = "is a whole count, and so has no derivative. Sweep it instead"


@dataclass(eq=False)
class Sensitivity(Result):
    """For each measure, a dict by parameter of what `solve` gives for that measure.

    These are the `derivatives` or, on request, the `elasticities`. `at` holds the parameters' values.
    """

    derivatives: dict[str, Any] = field(default_factory=dict)
    elasticities: dict[str, Any] = field(default_factory=dict)
    at: dict[str, float] = field(default_factory=dict)


def sensitivity(
    model: Model,
    measures: str | Sequence[str],
    times: Grid | None = None,
    *,
    wrt: str | Sequence[str] | None = None,
    elasticity: bool = False,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str = "exact",
    executor: Executor | None = None,
) -> Sensitivity:
    """Differentiate measures by parameters.

    Constant-rate chains are differentiated exactly, in forward mode. A large chain takes the adjoint for
    its long run and MTTF, and forward mode for curves that are not stiff. All else takes finite differences.

    Args:
        model: The model, which is left as it is.
        measures: One measure's name, or several.
        times: For curves: numbers, or text such as "0:100:10". Suitable ones are chosen if left out.
        wrt: The parameters to differentiate by; all that have a derivative if left out. An arrow whose
            rate is a plain number may stand for one, as "S0->S1"; in a model without parameters, all do.
        elasticity: Whether indexing the result gives (∂m/∂θ)·θ/m rather than ∂m/∂θ.
        parameters: Values or expressions that replace the model's own, by name.
        scenario: The name of one of the model's scenarios, applied before `parameters`.
        method: "exact", or "published" for the method of the literature.
        executor: Where finite differences run, one task for each parameter.

    Returns:
        A `Sensitivity`, read as `result[measure][parameter]`. Its `undefined` says why a derivative
        is missing, as at a kink.

    Raises:
        ModelError: The model or a name is wrong, or a parameter in `wrt` is a count or changes with time.
        SolveError: The model cannot be solved for one of the measures.
    """
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    asked = [wrt] if isinstance(wrt, str) else list(wrt or ())
    unnamed = [] if asked or _has_derivatives(variant) else [rate.name for rate in plain_rates(variant)]
    variant = with_parameters_for(variant, asked or unnamed)
    names = [variant.parameter_name(standing_name(name)) for name in asked]
    chosen = measures_named(measures, model)
    result = sensitivity_unchecked(
        variant, chosen, times, method, [*dict.fromkeys(names)], elasticity, executor
    )
    result.warnings[:0] = warnings
    result.warnings += impossibilities(variant, chosen, {}, method) if method == "published" else []
    return result


def _has_derivatives(model: Model) -> bool:
    return bool(model.parameters.keys() - whole_counts(model))


def sensitivity_unchecked(
    model: Model,
    measures: Sequence[Measure],
    times: Grid | None,
    method: str,
    names: Sequence[str],
    elasticity: bool,
    executor: Executor | None = None,
) -> Sensitivity:
    """As `sensitivity`, for a model that is known to be sound. No `names` means all."""
    require_defined(measures, method)
    scope = model.scope()
    names = _differentiable(model, names)
    asked = times_asked(model, measures, times, lambda: process_of(model, method, Log()))
    distinct, order = np.unique(asked, return_inverse=True)
    result = Sensitivity({}, asked, method)
    result.at = {name: scope.number(name) for name in names}
    for table in result.derivatives, result.elasticities:  # In the order asked for, whoever answers first.
        table.update({measure.name: dict.fromkeys(names) for measure in measures})
    for batch, found in _derivatives(model, measures, distinct, method, names, result, executor):
        for measure in measures:
            if measure.name in found.derivatives:
                _record(result, measure, batch, found, order, elasticity)
    result.measures = result.elasticities if elasticity else result.derivatives
    return result


def _differentiable(model: Model, asked: Sequence[str]) -> list[str]:
    scope = model.scope()
    faults = dict.fromkeys(whole_counts(model), _IS_COUNT)
    for name in model.parameters:
        if isinstance(model.parameters[name], str) and scope.dependencies(name).intersection(RESERVED):
            faults[name] = "changes with time, and so has no one derivative. Choose a parameter that it uses"
    for name in asked:
        if name in faults:
            raise ModelError(f"{name} {faults[name]}.")
    if names := list(asked) or [name for name in model.parameters if name not in faults]:
        return names
    raise ModelError("the model has no parameter to differentiate by. Give a rate a name, such as λ.")


def _derivatives(
    model: Model,
    measures: Sequence[Measure],
    times: np.ndarray,
    method: str,
    names: list[str],
    account: Result,
    executor: Executor | None,
) -> list[Batch]:
    size = kind_of(model).count_states()
    if method == "published":
        published_chain(model, model.scope())
        account.solvers.append(published.NAME)
    elif has_general_times(model) or is_scheduled(model, model.scope()):
        return [(names, difference(model, measures, times, method, names, account, executor))]
    elif size > MAX_DUAL_STATES:
        return _of_large_chain(model, measures, times, names, account, executor)
    if any(isinstance(measure.statistic, Shortfall) for measure in measures):
        return [(names, difference(model, measures, times, method, names, account, executor))]
    model = to_diagram(model)
    account.solvers.append(dual_process.NAME)
    count = max(1, _MAX_ENTRIES_A_PASS // (size * max(size, len(times))))
    batches = [names[start : start + count] for start in range(0, len(names), count)]
    return [(batch, differentiate(model, measures, times, method, batch)) for batch in batches]


def _of_large_chain(
    model: Model,
    measures: Sequence[Measure],
    times: np.ndarray,
    names: list[str],
    account: Result,
    executor: Executor | None,
) -> list[Batch]:
    """Differences give what the adjoint and the tangent equations leave."""
    sure = sure_derivatives(model, measures, times, names, account.log)
    left: dict[tuple[str, ...], list[Measure]] = {}
    for measure in measures:
        done = {name for batch, found in sure if measure.name in found.derivatives for name in batch}
        left.setdefault(tuple(name for name in names if name not in done), []).append(measure)
    return sure + [
        (list(batch), difference(model, chosen, times, "exact", batch, account, executor))
        for batch, chosen in left.items()
        if batch
    ]


def _record(
    result: Sensitivity,
    measure: Measure,
    names: list[str],
    found: Derivatives,
    order: np.ndarray,
    elasticity: bool,
) -> None:
    values = found.values[measure.name]
    for position, name in enumerate(names):
        derivatives = found.derivatives[measure.name][position]
        derivatives = np.where(np.isfinite(values) & np.isfinite(derivatives), derivatives, np.nan)
        with np.errstate(all="ignore"):
            relative = np.where(values != 0, derivatives * result.at[name] / values, np.nan)
        # Adding 0 turns −0 into 0.
        for table, own in ((result.derivatives, derivatives), (result.elasticities, relative)):
            table[measure.name][name] = shaped(measure, own + 0.0, order, found.state_names)
        if reason := found.reasons.get((measure.name, position)):
            result.undefined[f"The derivative of {measure.name} by {name}"] = reason
        elif np.isnan(derivatives).any():
            result.undefined[f"The derivative of {measure.name}"] = (
                "the measure is infinite, undefined or past the range of numbers there"
            )
    # That a curve starts from 0 is no news.
    later = values[1:] if measure.over_time and len(values) > 1 else values
    if elasticity and (later == 0).any():
        result.undefined[f"The elasticity of {measure.name}"] = "the measure is 0 there"
