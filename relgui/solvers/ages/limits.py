"""The long run and the MTTF of an expanded system.

Each needs a stationary vector: of Q if nothing is scheduled, or else of M − I for the matrix M of one cycle.
For the MTTF, what fails is sent back to the start, and the working time is divided by the flow of failures.
That keeps the digits of a rare failure, which solving for the time itself would lose. Where M is too large to
hold, GMRES finds the vector, preconditioned by the chain in which all events come at random times.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, gmres

from relgui.assembly.timetable import Cycle
from relgui.base.errors import NeedsSimulationError
from relgui.solvers.ages.marching import March
from relgui.solvers.ages.stepping import Uniformization
from relgui.solvers.ages.work import Work
from relgui.solvers.graphs import reachable
from relgui.solvers.process import SCALAR_QUANTITIES, Quantity

TOLERANCE = 1e-9  # Of GMRES, on each probability relative to its size.

_WORKING, _FAILURES = SCALAR_QUANTITIES.index(Quantity.WORKING), SCALAR_QUANTITIES.index(Quantity.FAILURES)
_SHIFT = 1e-13  # Of each diagonal entry: just enough to keep inverse iteration's pivots from rounding to 0.
_INVERSE_ITERATIONS = 4
_SMALLEST_SCALE = 1e-12  # GMRES holds a smaller probability only to its share of this.
_KRYLOV_SIZE, _RESTARTS = 60, 4
_NEGLIGIBLE_TAIL = 1e-7  # t·R(t) beside the integral so far.
_DOUBLINGS = 100  # Of the time, in the search for the end of a life.


def long_run(march: March) -> np.ndarray:
    """The totals per unit time, (totals,)."""
    system, size = march.system, march.system.size
    if (cycle := march.cycle) is None:
        if march.timetable.periods:
            raise NeedsSimulationError("Its periods have no common cycle. Simulate its long run.")
        constant = system.regimes[0].constant
        return _settled(constant.moves, system.initial, march.work) @ constant.gains
    start = march.advance(march.at_zero(), 0, cycle.start)[0, :size]
    if march.dense:
        matrix = march.cycle_matrix(cycle)
        return (
            _settled(_generator(matrix[:size, :size]), start, march.work)
            @ matrix[:size, size:]
            / cycle.length
        )
    averaged = _averaged(march, cycle)
    if len(_closed_classes(averaged, start)) > 1:
        raise NeedsSimulationError(
            "The long run of so large a model depends on its first moves. Simulate it."
        )
    return _periodic_totals(march, cycle, start, averaged, restart=False) / cycle.length


def mean_life(march: March) -> float:
    """The system must have no way out of its down states."""
    system, size, cycle = march.system, march.system.size, march.cycle
    if not system.initial[system.working].any():
        return 0.0
    if not march.timetable.periods and not march.schedule.ages:
        return _time_to_fail(
            system.regimes[0].constant.moves, system.initial, system.working, 1.0, march.work
        )
    averaged = _averaged(march, cycle)
    if any(system.working[closed].any() for closed in _closed_classes(averaged, system.initial)):
        return math.inf
    if march.drifts or cycle is None:
        return _integrated(march)
    row = march.advance(march.at_zero(), 0, cycle.start)[0]
    start, before = row[:size] * system.working, float(row[size + _WORKING])
    if march.dense:
        matrix = march.cycle_matrix(cycle)
        moves, spans = _generator(matrix[:size, :size]), matrix[:size, size + _WORKING]
        return before + _time_to_fail(moves, start, system.working, spans, march.work)
    restarts = sparse.csr_array(~system.working[:, None] * 1.0) @ sparse.csr_array(system.initial[None])
    totals = _periodic_totals(
        march, cycle, start / start.sum(), averaged + _generator(restarts), restart=True
    )
    return before + start.sum() * totals[_WORKING] / totals[_FAILURES]


def _integrated(march: March) -> float:
    """The integral of the reliability, followed until the rest is negligible."""
    system = march.system
    row, now = march.at_zero(), 0.0
    first = march.cycle.length if march.cycle else min(march.timetable.periods, default=1.0)
    for end in first * 2.0 ** np.arange(_DOUBLINGS):
        row, now = march.advance(row, now, end), end
        life = float(row[0, system.size + _WORKING])
        if end * abs(row[0, : system.size] @ system.working) <= _NEGLIGIBLE_TAIL * life:
            return life
    return math.inf


def _generator(matrix: np.ndarray | sparse.csr_array) -> sparse.csr_array:
    """The entries off the diagonal, with the diagonal that makes each row sum to 0."""
    moves = sparse.csr_array(matrix)
    moves = moves - sparse.diags_array(moves.diagonal())
    return sparse.csr_array(moves - sparse.diags_array(moves.sum(axis=1)))


def _closed_classes(moves: sparse.csr_array, start: np.ndarray) -> list[np.ndarray]:
    """The sets of unknowns that can be reached and never left."""
    links = sparse.csr_array(moves != 0)
    _, labels = csgraph.connected_components(links, connection="strong")
    sources, targets = links.nonzero()
    closed = np.setdiff1d(
        labels[reachable(links, start != 0)], labels[sources[labels[sources] != labels[targets]]]
    )
    return [np.flatnonzero(labels == label) for label in closed]


def _settled(moves: sparse.csr_array, start: np.ndarray, work: Work) -> np.ndarray:
    """Where `start` ends up."""
    classes, entered = _closed_classes(moves, start), start
    passing = np.setdiff1d(np.flatnonzero(reachable(abs(moves), start != 0)), np.concatenate(classes))
    if len(classes) > 1 and passing.size:
        entered = start + work.factorised(-moves[passing][:, passing])(start[passing]) @ moves[passing]
    shares = np.array([entered[closed].sum() if len(classes) > 1 else 1.0 for closed in classes])
    settled = np.zeros(len(start))
    for closed, share in zip(classes, shares / shares.sum(), strict=True):
        settled[closed] = share * _stationary(moves[closed][:, closed], work)[0] if len(closed) > 1 else share
    return settled


def _stationary(moves: sparse.csr_array, work: Work) -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
    """By inverse iteration. Also returns its solver, which is of the nearly singular −moves."""
    scale = abs(moves).sum(axis=1)
    scale[scale == 0] = 1
    solve = work.factorised(sparse.diags_array(_SHIFT * scale) - moves)
    vector = 1 / scale
    for _ in range(_INVERSE_ITERATIONS):
        vector = solve(vector * scale)
        vector /= vector.sum()
    return vector, solve


def _time_to_fail(
    moves: sparse.csr_array, start: np.ndarray, working: np.ndarray, spans: np.ndarray | float, work: Work
) -> float:
    """`spans` is the working time that a unit of time, or a cycle, brings from each unknown."""
    if any(working[closed].any() for closed in _closed_classes(moves, start)):
        return math.inf
    alive = np.flatnonzero(reachable(abs(moves), start != 0) & working)
    if not alive.size:
        return 0.0
    failing, share = moves[alive] @ ~working, start[alive].sum()
    back = abs(failing).max() * start[None, alive] / share
    looped = sparse.block_array(
        [[moves[alive][:, alive], sparse.csr_array(failing[:, None])], [sparse.csr_array(back), None]]
    )
    vector = _stationary(_generator(sparse.csr_array(looped)), work)[0][:-1]
    return float(share * (vector * np.broadcast_to(spans, working.shape)[alive]).sum() / (vector @ failing))


def _averaged(march: March, cycle: Cycle | None) -> sparse.csr_array:
    """A cycle's worth of every move that can happen. An arrow that ages counts with the rate 1."""
    timetable, length = march.schedule.timetable, cycle.length if cycle else 1.0
    durations = np.array(timetable.durations or [1.0])
    parts = []
    for regime, share in zip(march.system.regimes, length * durations / durations.sum(), strict=True):
        parts += [share * regime.constant.moves, *(share * operator.moves for _, operator in regime.ageing)]
        timings = zip(regime.inspections, timetable.inspections, strict=True)
        parts += [share / every * inspection.moves for inspection, (_, every) in timings]
    return sparse.csr_array(sum(parts))


def _periodic_totals(
    march: March, cycle: Cycle, start: np.ndarray, averaged: sparse.csr_array, restart: bool
) -> np.ndarray:
    """The totals of a cycle that ends as it began. With `restart`, what has failed then goes to `start`."""
    system, size = march.system, march.system.size

    def around(vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        row = np.append(vector, np.zeros(system.totals))[None]
        row = march.walk(row, cycle.start, cycle.start + cycle.length)[0]
        end = row[:size]
        return end * system.working + (end @ ~system.working) * start if restart else end, row[size:]

    vector, solve = start, None
    if not isinstance(march.stepper, Uniformization):
        vector, solve = _stationary(averaged, march.work)
    settled = vector

    def preconditioned(residual: np.ndarray) -> np.ndarray:
        """1/(1 − e⁻ᶻ) is near 1 + 1/z for the slow modes and the fast alike."""
        slow = solve(residual - residual.sum() * settled) if solve else 0 * residual
        return residual + slow - slow.sum() * settled

    vector = around(vector)[0]
    for _ in range(_RESTARTS):
        following, totals = around(vector)
        scale = np.maximum(abs(vector), abs(following)) + _SMALLEST_SCALE
        residual = (following - vector) / scale
        if np.linalg.norm(residual) <= TOLERANCE * math.sqrt(size):
            return totals

        def lost(scaled: np.ndarray, scale: np.ndarray = scale) -> np.ndarray:
            change = preconditioned(scaled * scale)
            return (change - around(change)[0]) / scale

        operator = LinearOperator((size, size), lost, dtype=float)
        step, _ = gmres(operator, residual, rtol=1e-7, atol=TOLERANCE, restart=_KRYLOV_SIZE, maxiter=1)
        vector = vector + preconditioned(step * scale)
        vector /= vector.sum()
    raise NeedsSimulationError(
        "The long run over the cycle of inspections and phases did not settle. Simulate it."
    )
