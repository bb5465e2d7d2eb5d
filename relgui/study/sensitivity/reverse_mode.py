"""Derivatives of a large chain's single numbers, at a cost that hardly grows with the parameters."""

from collections.abc import Sequence

import numpy as np

from relgui.assembly.statistics import PER_STATE, LongRun, MeanLife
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


def has_adjoint(measure: Measure) -> bool:
    statistic = measure.statistic
    return isinstance(statistic, MeanLife) or (
        isinstance(statistic, LongRun) and statistic.quantity not in PER_STATE
    )


def by_adjoint(
    model: Model, measures: Sequence[Measure], names: Sequence[str], account: Log
) -> tuple[list[str], Derivatives] | None:
    """The `names` whose derivatives are sure, and those. The others are left to differences."""
    # Parts are solved far sooner than their joint chain, even many times over.
    if is_in_parts(model, model.scope()) or kind_of(model).count_states() * len(names) > _MAX_ENTRIES:
        return None
    from relgui.solvers.derivatives import adjoint  # It loads the solvers of large chains.

    chain, log = dual_chain(model, names), Log()
    process = adjoint.AdjointProcess(chain, log)
    evaluation = Evaluation(model, process, np.zeros(0))  # type: ignore[arg-type]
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
    account.include(log).used(adjoint.NAME)
    account.estimate("elasticities, absolute", errors[is_sure].max())
    found = Derivatives(
        {name: dual.value for name, dual in duals.items()},
        {name: dual.derivatives[is_sure] for name, dual in duals.items()},
        (),
    )
    return [name for name, sure in zip(names, is_sure, strict=True) if sure], found
