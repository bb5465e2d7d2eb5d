"""Derivatives of a large chain: of single numbers by the adjoint, and of curves by the tangent equations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relgui.assembly.statistics import (
    PER_STATE,
    Average,
    HazardRate,
    Instant,
    LongRun,
    MeanLife,
    Reliability,
    Total,
)
from relgui.base.errors import SolveError
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.solvers.derivatives.chain import NUMBER_FIELDS
from relgui.solvers.process import Log
from relgui.study.kinds.processes import is_in_parts
from relgui.study.measures.catalog import Measure
from relgui.study.measures.evaluation import Evaluation
from relgui.study.ranges import typical_size
from relgui.study.sensitivity.chain_derivatives import dual_chain
from relgui.study.sensitivity.forward_mode import Derivatives

_TOLERANCE = 1e-6  # Of an elasticity, absolute. Differences aim at as much.
_MAX_ENTRIES = 10_000_000  # States × parameters. With several arrows a state, that takes about 1 GB.

Batch = tuple[list[str], Derivatives]
"""Some parameters, and the derivatives of some measures by them."""


def has_adjoint(measure: Measure) -> bool:
    statistic = measure.statistic
    return isinstance(statistic, MeanLife) or (
        isinstance(statistic, LongRun) and statistic.quantity not in PER_STATE
    )


def has_tangent(measure: Measure) -> bool:
    statistic = measure.statistic
    return isinstance(statistic, Reliability | HazardRate) or (
        isinstance(statistic, Instant | Average | Total) and statistic.quantity not in PER_STATE
    )


def sure_derivatives(
    model: Model, measures: Sequence[Measure], times: np.ndarray, names: Sequence[str], account: Log
) -> list[Batch]:
    """Those that can be had without differences."""
    groups = [[*filter(serves, measures)] for serves in (has_adjoint, has_tangent)]
    # Parts are solved far sooner than their joint chain, even many times over.
    if not any(groups) or is_in_parts(model, model.scope()):
        return []
    if kind_of(model).count_states() * len(names) > _MAX_ENTRIES:
        return []
    from relgui.solvers.derivatives import adjoint, tangent  # They load the solvers of large chains.

    chain, found = dual_chain(model, names), []
    for chosen, kind in zip(groups, (adjoint.AdjointProcess, tangent.TangentProcess), strict=True):
        process = kind(chain, log := Log())
        if chosen and (batch := _where_sure(model, process, chosen, times, names)):
            account.include(log)
            found.append(batch)
    return found


def _where_sure(
    model: Model, process: Any, measures: Sequence[Measure], times: np.ndarray, names: Sequence[str]
) -> Batch | None:
    chain = process.chain
    evaluation = Evaluation(model, process, times, [measure.statistic for measure in measures])
    try:
        with np.errstate(all="ignore"):
            duals = {measure.name: measure.compute(evaluation) for measure in measures}
    except SolveError:
        return None
    values = map(model.scope().number, names)
    errors = process.doubts * [abs(value) or typical_size(model, value) for value in values]
    is_sure = errors <= _TOLERANCE
    for number in (getattr(chain, field) for field in NUMBER_FIELDS):  # Not at a kink.
        is_sure &= np.isfinite(number.derivatives.reshape(len(names), -1).sum(axis=1))
    for number in chain.rate, chain.initial:  # Nor where a new path may open.
        is_sure &= ~number.derivatives[:, number.value == 0].any(axis=1)
    if not is_sure.any():
        return None
    process.log.used(process.name)
    process.log.estimate("elasticities, absolute", errors[is_sure].max())
    found = Derivatives(
        {name: dual.value for name, dual in duals.items()},
        {name: dual.derivatives[is_sure] for name, dual in duals.items()},
        (),
    )
    return [name for name, sure in zip(names, is_sure, strict=True) if sure], found
