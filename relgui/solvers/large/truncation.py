"""Curves of a large chain that stays in few states: solve those, and let the rest leak into a sink.

A path that never leaves the kept states counts exactly, so a curve lacks at most the sink's probability times
the largest weight. The guess of which states matter therefore affects the speed, and never the result.

This is finite state projection: 0 ≤ w·p(t) − w·p_kept(t) ≤ max(w)·p_sink(t). `visits` and the mask of kept
states are (states,), and the reduced chain has one more state than is kept.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from relgui.base.progress import report
from relgui.solvers.graphs import with_sink
from relgui.solvers.large.accuracy import FLOOR
from relgui.solvers.large.products import Sweeps, inflows
from relgui.solvers.large.readings import Question, Readings

NAME = "likely states with an error bound"

SWEEPS = 10  # Enough to rank the states by their visits, which is all that is needed.
_MAX_ATTEMPTS = 4  # Each solves a chain, so more would cost what truncation saves.
_MAX_SHARE = 0.4  # With more of the states kept, too little is saved.
_SAFETY = 0.01  # The visits are a rough guess, so they aim this far below the tolerance.

Method = Callable[[Question], Readings | None]


def solve(question: Question, times: np.ndarray, tolerance: float, method: Method) -> Readings | None:
    """None if too many states matter, or if `method`, which solves the kept chain, gives None."""
    visits, allowed = _visits(question, times[-1], tolerance)
    # States are kept a whole binary order of magnitude at a time, which spares a sort.
    orders = np.frexp(visits + FLOOR)[1]
    lowest = orders.min()
    left_out = np.cumsum(np.bincount(orders - lowest, visits))
    is_kept = np.zeros(question.size, dtype=bool)
    for _ in range(_MAX_ATTEMPTS):
        earlier = is_kept
        is_kept = (orders >= lowest + np.searchsorted(left_out, allowed)) | (question.initial > 0)
        if is_kept.mean() > _MAX_SHARE:
            break
        if (is_kept == earlier).all():
            allowed = _SAFETY * visits[~is_kept].sum()
            continue
        if (reduced := method(_reduced(question, is_kept))) is None:
            break
        readings = _bounded(question, reduced)
        if (error := question.relative_errors(times, readings).max()) <= tolerance / 2:
            return readings
        allowed *= _SAFETY * max(tolerance / error, 1e-20)
    return None


def _visits(question: Question, horizon: float, tolerance: float) -> tuple[np.ndarray, float]:
    """Roughly how often each state is entered by the horizon, and how many such entries may be lost."""
    leaving = question.exits + 1 / horizon
    jumps = inflows(question.rates)
    jumps.data /= leaving[jumps.indices]
    sweeps = Sweeps(jumps)
    for count in range(SWEEPS):
        report(count / SWEEPS, "Finding the likely states")
        sweeps.run(question.initial)
    sojourns = sweeps.new / leaving
    # A few sweeps follow only the first excursions; those that come later are taken to be alike.
    total = sojourns.sum()
    return sweeps.new * (horizon / total), _SAFETY * tolerance * question.smallest_share(sojourns / total)


def _reduced(question: Question, kept: np.ndarray) -> Question:
    """The sink's probability is the last curve. Only its magnitude matters, so it has a high floor."""
    readout = sparse.block_diag([question.readout[:, kept], [[1.0]]], format="csr")
    return Question(
        with_sink(question.rates, kept),
        np.append(question.initial[kept], 0),
        sparse.csr_array(readout),
        np.append(question.floors, 1),
        question.wants_integrals,
    )


def _bounded(question: Question, reduced: Readings) -> Readings:
    largest = question.largest_weights
    lost = abs(reduced.values[:, -1:]) + reduced.errors[:, -1:]
    lost_time = abs(reduced.integrals[:, -1:]) + reduced.integral_errors[:, -1:]
    return Readings(
        reduced.values[:, :-1],
        reduced.integrals[:, :-1],
        reduced.errors[:, :-1] + lost * largest,
        reduced.integral_errors[:, :-1] + lost_time * largest,
        [NAME, *reduced.solvers],
    )
