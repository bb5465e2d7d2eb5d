"""Curves of a large stiff chain whose probability is spread wide, by shift-invert Krylov projection.

The operator B = s(s − Q)⁻¹ is one implicit Euler step of length 1/s. Arnoldi's process gives an orthonormal
basis V of p(0), p(0)B, p(0)B², … and B's small image H in it; then p(t) ≈ V exp(ts(1 − H⁻¹)) e₁. Fast modes
map near 0, so the number of steps does not grow with stiffness. Vectors are factors on the mean probabilities
up to the horizon, so that unlikely states keep their digits.

The error is an estimate: the difference from a smaller basis, and from a run with another shift.

`basis` is V (steps + 1, states), `image` is H (steps, steps), and `seen` is (steps, curves). `weights`, the
mean probabilities, and `metric`, which weighs the inner product, are (states,).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np
from scipy import linalg, sparse

from relgui.base.progress import report, watched_by
from relgui.solvers.large import elimination, multilevel
from relgui.solvers.large.accuracy import FLOOR
from relgui.solvers.large.gmres import orthonormalize
from relgui.solvers.large.products import inflows
from relgui.solvers.large.readings import Question, Readings

NAME = "shift-invert Krylov"

_SHIFTS = (24.0, 40.0)  # Times one over the horizon. They differ so that the runs' errors do.
_MAX_STEPS = 90  # A run that has not converged by then is limited by rounding.
_MAX_BASIS_ENTRIES = 60_000_000  # 480 MB.
_STEPS_A_CHECK = 3  # A check takes matrix exponentials, and one step changes too little to judge.
_PATIENCE = 4  # Checks without progress before a run ends.
# Iterative steps lose or gain a little probability at each jump. Past this many, both runs may fail alike.
_MAX_JUMPS = 1e13
# Shares of the horizon: a run must answer for the times after the first, and may after the second.
_OWN_SPAN = 0.5
_HOPED_SPAN = 1 / 128
_SAME_GAP = 1e-15  # Of the time: gaps that differ by its rounding alone.
_LEAST_EIGENVALUE = 1e-13  # H is inverted, and a mode this fast has died out anyway.
# Near rounding: the error of a step, and a new vector so short that the basis is already exact.
_STEP_TOLERANCE, _BREAKDOWN = 1e-13, 1e-15
# A stall is a smaller gain in log error, and counts only below this error.
_PROGRESS, _CONVERGING = 0.5, 1e-4

# A step counts in the curves only as much as they are still wrong, so later steps may be rougher.
# Their error is kept at this share of the tolerance, and never passes the second figure.
_STEP_SHARE, _ROUGHEST_STEP = 1e-2, 1e-3

Step = Callable[[np.ndarray, float], np.ndarray]
"""The image of a vector under B, to a relative tolerance."""


@dataclass(frozen=True)
class _Projection:
    """The image H, and the readout of each basis vector."""

    shift: float
    image: np.ndarray
    seen: np.ndarray

    def readings(self, times: np.ndarray) -> Readings:
        # On a triangular matrix expm keeps the slow modes exact, however fast the others are.
        triangle, rotation = linalg.schur(self.image, output="complex")
        size, eigenvalues = len(triangle), triangle.diagonal()
        floored = np.where(abs(eigenvalues) < _LEAST_EIGENVALUE, _LEAST_EIGENVALUE, eigenvalues)
        np.fill_diagonal(triangle, floored)
        seen, readings = rotation.T @ self.seen, Readings.blank(len(times), self.seen.shape[1])
        # The extra column gathers the integral over a step.
        generator = np.zeros((size + 1, size + 1), dtype=complex)
        generator[:size, :size] = self.shift * (
            np.eye(size) - linalg.solve_triangular(triangle, np.eye(size))
        )
        start = rotation[0].conj()
        state, integral, spacing = start, np.zeros(size, dtype=complex), np.nan
        for row, (time, gap) in enumerate(zip(times, np.diff(times, prepend=0), strict=True)):
            if not abs(gap - spacing) <= _SAME_GAP * time:  # Evenly spaced times share one exponential.
                spacing, scaled = gap, gap * generator
                scaled[:size, size] = start
                exponential = linalg.expm(scaled)
                advance, gathered = exponential[:size, :size], gap * exponential[:size, size]
            state, integral = advance @ state, advance @ integral + gathered
            readings.values[row], readings.integrals[row] = (state @ seen).real, (integral @ seen).real
        return readings


def solve(question: Question, times: np.ndarray, tolerance: float) -> tuple[Readings, np.ndarray]:
    """Readings, and the mask of the times that they settle. Every state must be reachable."""
    horizon = times[-1]
    weights = _mean_probabilities(question, horizon)
    # Every state as likely as the smallest curve counts in full, and rarer ones ever less.
    metric = np.minimum(weights / max(question.smallest_share(weights), FLOOR), 1)
    runs: list[_Projection] = []
    solver = elimination.NAME
    with np.errstate(all="ignore"):  # A projection that blows up shows as an infinite error.
        for run, shift in enumerate(np.divide(_SHIFTS, horizon)):
            step, solver = _euler_step(question, weights, metric, shift, solver == elimination.NAME)
            runs += _best(_Arnoldi(question, weights, metric, step, shift), times, tolerance, run)
            del step  # It holds several matrices.
        readings = runs[-1].readings(times)
        for other in runs[1:-1]:
            _compare(readings, other.readings(times), safety=2)
    if solver == multilevel.NAME and horizon * (weights @ question.exits) > _MAX_JUMPS:
        readings.errors[:] = np.inf
    readings.solvers = [NAME, solver]
    errors = question.relative_errors(times, readings)
    allowed = max(tolerance, min(errors[-1], 100 * tolerance))
    is_as_good = (errors <= allowed) & (times >= _HOPED_SPAN * horizon)
    return readings, is_as_good | (times >= _OWN_SPAN * horizon)


def _mean_probabilities(question: Question, horizon: float) -> np.ndarray:
    """Roughly the long run of the chain when it is sent back to its start once a horizon."""
    start = sparse.csr_array(question.initial[:, None] / horizon)
    back = sparse.csr_array(np.full((1, question.size), 1 / horizon))
    into = sparse.block_array([[inflows(question.rates), start], [back, None]], format="csr")
    weights = multilevel.rough_stationary(into, np.append(question.initial, 1))[:-1]
    return np.maximum(weights / weights.sum(), FLOOR)


def _euler_step(
    question: Question, weights: np.ndarray, metric: np.ndarray, shift: float, may_be_thin: bool
) -> tuple[Step, str]:
    with watched_by(None):
        if may_be_thin and (reduced := elimination.eliminate(question.rates, np.full(question.size, shift))):
            sojourns = elimination.Sojourns(reduced)
            return lambda factors, _: sojourns(shift * weights * factors) / weights, elimination.NAME
    solver = multilevel.Solver(multilevel.weighted(inflows(question.rates), weights), shift * weights)
    norm = np.sqrt(metric)
    return lambda factors, within: solver(shift * weights * factors, within, norm), multilevel.NAME


class _Arnoldi:
    """Ever larger projections."""

    def __init__(
        self, question: Question, weights: np.ndarray, metric: np.ndarray, step: Step, shift: float
    ) -> None:
        self.question, self._weights, self._metric = question, weights, metric
        self._step, self._shift = step, shift
        self.step_tolerance = _STEP_TOLERANCE

    def projections(self, run: int) -> Iterator[_Projection]:
        """One that is exact comes twice, so that it agrees with the one before."""
        question, weights = self.question, self._weights
        limit = min(_MAX_STEPS, _MAX_BASIS_ENTRIES // question.size)
        basis, image = np.empty((limit + 1, question.size)), np.zeros((limit + 1, limit))
        basis[0] = question.initial / weights
        length = orthonormalize(basis[:1], self._metric)[0]
        seen = []
        for size in range(1, limit + 1):
            report((run + size / (size + 15)) / len(_SHIFTS), "Solving curves")
            seen.append(length * (question.readout @ (weights * basis[size - 1])))
            basis[size] = self._step(basis[size - 1], self.step_tolerance)
            image[: size + 1, size - 1] = orthonormalize(basis[: size + 1], self._metric)
            projection = _Projection(self._shift, np.nan_to_num(image[:size, :size]), np.array(seen))
            if not image[size, size - 1] > _BREAKDOWN:
                yield from (projection, projection)
                return
            if size % _STEPS_A_CHECK == 0:
                yield projection


def _best(
    arnoldi: _Arnoldi, times: np.ndarray, tolerance: float, run: int
) -> tuple[_Projection, _Projection]:
    """The two successive projections that agree best at a few times, before rounding takes over."""
    question, projections = arnoldi.question, arnoldi.projections(run)
    samples = np.unique(np.geomspace(max(times[0], _HOPED_SPAN * times[-1]), times[-1], 5))
    first = next(projections)
    best, earlier, least, stalled = (first, first), first.readings(samples), np.inf, 0
    for pair in pairwise(chain([first], projections)):
        latest = pair[1].readings(samples)
        _compare(latest, earlier)
        errors = np.clip(question.relative_errors(samples, latest), tolerance / 10, 1)
        # The last time counts most, since earlier ones can have a run of their own.
        score = np.log(errors).mean() + np.log(errors[-1])
        stalled = 0 if score < least - _PROGRESS or errors[-1] > _CONVERGING else stalled + 1
        if score <= least:
            best, least = pair, score
        if errors.max() <= tolerance / 10 or stalled >= _PATIENCE:
            break
        earlier = latest
        arnoldi.step_tolerance = np.clip(
            _STEP_SHARE * tolerance / errors.max(), _STEP_TOLERANCE, _ROUGHEST_STEP
        )
    return best


def _compare(readings: Readings, other: Readings, safety: float = 1) -> None:
    """Raise the errors of `readings` to their difference from the other's."""
    readings.errors = np.maximum(readings.errors, safety * abs(readings.values - other.values))
    difference = safety * abs(readings.integrals - other.integrals)
    readings.integral_errors = np.maximum(readings.integral_errors, difference)
