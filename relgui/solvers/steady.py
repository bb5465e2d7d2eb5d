"""Long-run probabilities and mean times to absorption, each reduced to an irreducible chain.

The long run π (states,) solves π·Q = 0 with Σπ = 1 in each closed class. The mean sojourn times τ (states,)
solve τ·Q = −p(0) on the transient states, and the MTTF is Στ. Both are found by GTH elimination, or for many
states by `large`.
"""

import math

import numpy as np
from scipy import sparse

from relgui.solvers import gth
from relgui.solvers.graphs import Matrix, dense_if_small, reachable, strong_classes, with_sink
from relgui.solvers.process import Log

_GTH_UP_TO = 700  # States. Dense elimination costs their cube, and is still quick here.


def stationary(rates: Matrix, log: Log, what: str = "long run") -> np.ndarray:
    """The stationary distribution of an irreducible chain, by the method that suits its size.

    `what` names the result in messages.
    """
    if not isinstance(rates, np.ndarray):
        if rates.shape[0] > _GTH_UP_TO:
            from relgui.solvers.large.long_run import large_stationary

            return large_stationary(rates, log, what)
        rates = rates.toarray()
    log.used(gth.NAME)
    return gth.stationary(rates)


def long_run_distribution(rates: sparse.csr_array, initial: np.ndarray, log: Log) -> np.ndarray:
    """Each closed class's stationary distribution, weighted by the chance of ending in that class."""
    count, classes = strong_classes(rates)
    if count == 1:
        return stationary(rates, log)
    reached = reachable(rates, initial > 0)
    source, target = rates.nonzero()
    is_open = np.zeros(count, dtype=bool)
    is_open[classes[source[classes[source] != classes[target]]]] = True
    passing = reached & is_open[classes]
    closed = np.unique(classes[reached & ~passing])
    shares = np.zeros(count)
    shares[closed] = 1
    if len(closed) > 1:
        _, entered = absorption(rates, initial, passing, log)
        shares *= np.bincount(classes, entered, minlength=count)
    distribution = shares[classes]
    for closed_class in closed[np.bincount(classes)[closed] > 1]:
        members = np.flatnonzero(classes == closed_class)
        distribution[members] *= stationary(rates[members][:, members], log)
    return distribution


def mean_time_within(rates: sparse.csr_array, initial: np.ndarray, inside: np.ndarray, log: Log) -> float:
    """The mean time until the states `inside` are first left. Only they may have rates out."""
    if not initial[inside].any():
        return 0.0
    rates = dense_if_small(rates)
    passing = reachable(rates, initial > 0) & inside
    if not reachable(rates.T, ~inside)[passing].all():
        return math.inf
    sojourns, _ = absorption(rates, initial, passing, log, "MTTF")
    if math.isinf(mean := float(sojourns.sum())):
        log.warn(
            "Failure is certain, but the MTTF is above 1e300, too large to hold. It is shown as infinite."
        )
    return mean


def absorption(
    rates: Matrix, initial: np.ndarray, passing: np.ndarray, log: Log, what: str = "long run"
) -> tuple[np.ndarray, np.ndarray]:
    """The mean time spent in each `passing` state, and the chance that each other state is entered first.

    Every passing state must be reachable and lead out. All exits go to one extra state that restarts the
    chain, which makes it irreducible: the sojourns are its stationary probabilities over the restart flow.
    """
    rates = dense_if_small(rates)
    sojourns = np.zeros(len(initial))
    if initial[passing].any():
        absorbing = with_sink(rates, passing)
        restart_rate = float(absorbing.max())
        cycle = stationary(with_restarts(absorbing, restart_rate * initial[passing]), log, what)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            sojourns[passing] = np.where(cycle[:-1] > 0, cycle[:-1] / (cycle[-1] * restart_rate), 0)
    with np.errstate(invalid="ignore"):
        return sojourns, np.where(passing, 0, initial + sojourns @ rates)


def with_restarts(absorbing: Matrix, restarts: np.ndarray) -> Matrix:
    """The last state, which had no way out, leads to the others at these rates."""
    if isinstance(absorbing, np.ndarray):
        absorbing[-1, :-1] = restarts
        return absorbing
    targets = np.flatnonzero(restarts).astype(absorbing.indices.dtype)
    starts = absorbing.indptr.copy()
    starts[-1] += len(targets)
    entries = np.append(absorbing.data, restarts[targets]), np.append(absorbing.indices, targets), starts
    return sparse.csr_array(entries, shape=absorbing.shape)
