"""As many batches as a target precision takes, within a budget of work."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from relgui.simulation.experiment import Batch, Experiment
from relgui.simulation.moments import FEW_EVENTS, Estimate
from relgui.simulation.simulator import Work

Z_95 = 1.96  # Standard errors on each side of a 95% confidence interval.

_ENOUGH_EVENTS = 30  # A standard error from fewer is too often too small to stop by.
_SLIGHT = 0.05  # Where a few runs carry so small a margin, the value itself comes from the many others.
_MIN_BATCH_RUNS = 16
_BATCHES_A_BUDGET = 4
_MAX_GROWTH = 8  # A first guess at the error may be far too large.
_MARGIN = 1.1  # So that the second stage is mostly the last.
_ROUNDING = 1e-13
_SEARCH_SHARE = 0.25  # Of the budget, to look for a failure where none has been seen.

BatchRunner = Callable[[Sequence[Batch]], list[tuple[Any, Work]]]


class Outcome(NamedTuple):
    """`seen` is what each batch showed."""

    estimates: dict[str, Estimate]
    runs: int
    seen: list[Any]


def relative_reach(estimate: Estimate, is_probability: bool) -> float:
    """The half-width of the 95% interval over the value; of a curve, the widest over the largest value.

    A probability is judged by the lesser of itself and its complement: 0.9999 ± 1% would say nothing.
    """
    known = np.isfinite(estimate.value) & np.isfinite(estimate.error)
    values, errors = np.asarray(estimate.value)[known], np.asarray(estimate.error)[known]
    if not (errors > _ROUNDING * abs(values)).any():
        return 0.0
    size = min(values.max(), (1 - values).max()) if is_probability else abs(values).max()
    return float(Z_95 * errors.max() / size) if size > 0 else math.inf


def hangs_on_few(estimate: Estimate, is_probability: bool) -> bool:
    """Whether a few failures make the value. If they were forced, it can be wrong by orders of magnitude."""
    if estimate.event_count is None or not 0 < np.max(estimate.event_count, initial=0) < FEW_EVENTS:
        return False
    # One failure leaves the jackknife no error to give.
    has_no_error = np.isfinite(estimate.value) & ~np.isfinite(estimate.error)
    return bool(has_no_error.any()) or relative_reach(estimate, is_probability) > _SLIGHT


def to_precision(
    experiment: Experiment[Any],
    precision: float,
    probabilities: Mapping[str, bool],
    budget: float,
    seed: int,
    run_all: BatchRunner | None = None,
) -> Outcome:
    """`probabilities` names the measures that must reach the `precision`, and says which are probabilities.

    Batches have one size, a power of 2, so that nearby parameters meet the same random numbers.
    """
    affordable = budget / _BATCHES_A_BUDGET / experiment.trial(seed)
    size = min(experiment.batch_runs, max(_MIN_BATCH_RUNS, 2 ** math.floor(math.log2(affordable))))
    seen: list[Any] = []
    count, spent = 1, 0
    while count > len(seen):
        batches = [Batch(seed, number + 1, size) for number in range(len(seen), count)]
        for outcome, work in run_all(batches) if run_all else map(experiment.run, batches):
            seen.append(outcome)
            spent += sum(work)
        estimates = experiment.estimates(seen)
        searching = spent < _SEARCH_SHARE * budget
        growth = max(
            _growth(estimates[n], is_one, precision, searching) for n, is_one in probabilities.items()
        )
        if growth > 1:
            count = min(math.ceil(count * min(_MARGIN * growth, _MAX_GROWTH)), int(count * budget / spent))
    return Outcome(estimates, size * len(seen), seen)


def _growth(estimate: Estimate, is_probability: bool, precision: float, searching: bool) -> float:
    """By what factor the runs must grow."""
    growth = (relative_reach(estimate, is_probability) / precision) ** 2
    if estimate.event_count is None:
        return growth
    events = np.max(estimate.event_count)
    if not events:
        return 2 if searching else growth
    return max(growth, _ENOUGH_EVENTS / events) if growth or hangs_on_few(estimate, is_probability) else 0
