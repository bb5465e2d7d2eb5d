"""Balance equations of a large chain with many time scales, by aggregation on several levels.

Sweeps soon settle the proportions among states that trade flow quickly, and hardly move the rest. So each
state is grouped with the one that sends it most flow; the groups form a smaller and slower chain, which is
treated likewise. Matrices here are `flows`: entry (i, j) is the rate from j to i times the weight of j, so
the unknowns are factors on the weights, near 1 for likely and unlikely states alike.

`flows` is sparse (states, states), and `groups` (states,) gives each state's group. With G (states, groups)
their membership, the next level is Gᵀ·flows·G. A cycle through the levels preconditions GMRES.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from relgui.base.progress import report, watched_by
from relgui.solvers import gth
from relgui.solvers.large.accuracy import FLOOR
from relgui.solvers.large.elimination import Elimination, Sojourns, without_diagonal
from relgui.solvers.large.gmres import gmres
from relgui.solvers.large.products import Sweeps, entry_rows, exit_rates, inflows

NAME = "multilevel aggregation with GMRES"

_COARSEST = 300  # States that dense GTH solves sooner than more levels would.
_SMOOTHING = 2  # Sweeps before and after each correction of the rough weights. Under GMRES, one is enough.
_MAX_CYCLES = 60  # Rough weights need not converge, since refinement follows.
_ROUGHLY = 0.2  # A change in log weight that leaves the magnitudes as they are.
_RESTART = 30  # GMRES keeps this many vectors, each as long as the chain.
_MAX_RESTARTS = 8  # Bounds the time of one solution; the caller judges what it reached.
_MAX_REFINEMENTS = 16  # Each gains several digits, so more would mean no convergence.
_TRICKLE_REACH = 1e20  # Weights within this factor of the floor may be the trickle's, and are given as 0.
_ROUNDING = 4e-16  # Two units in the last place of each flow.
_STEP_TOLERANCE, _GMRES_GAIN = 1e-8, 1e-9  # Half the digits at a time: refinement gains the rest.
_SMALL_CORRECTION, _GOAL = 1e-6, 1e-9  # When a bound is worth its cost, and a tenth of the promised error.
_LEAST_FACTOR, _LEAST_SWEPT = 1e-6, 1e-20  # Weights must stay positive, however wild a correction is.
_STALLED = 0.7  # A restart that leaves more of the residual has met rounding.


def stationary(rates: sparse.csr_array, guess: np.ndarray) -> tuple[np.ndarray, float]:
    """The distribution of an irreducible chain, and a bound on the relative error of every entry.

    With the busiest state held fixed, the error solves the same equations as the weights, with their
    imbalance as the supply. The inverse of those equations has no negative entry, so supplying the size of
    the imbalance, and of the rounding, bounds the error.
    """
    into, exits = inflows(rates), exit_rates(rates)
    weights, error = rough_stationary(into, guess), np.inf
    for refinement in range(_MAX_REFINEMENTS):
        report(refinement / _MAX_REFINEMENTS, "Solving the long run")
        outflow = weights * exits
        anchor = int(outflow.argmax())
        others = np.delete(np.arange(len(weights)), anchor)
        flows = weighted(into, weights)
        solver = Solver(flows[others][:, others], flows[[anchor]].toarray()[0, others])
        # A trickle into every state keeps the weights above the floor.
        imbalance = (exit_rates(flows) - outflow + FLOOR * exits)[others]
        correction = solver(imbalance, _STEP_TOLERANCE)
        if abs(correction).max() < _SMALL_CORRECTION:
            earlier, error = error, _bound(solver, imbalance, correction, outflow[others])
            if error < _GOAL or error > earlier / 2:
                weights[others] *= 1 + correction
                break
        weights[others] *= np.maximum(1 + correction, _LEAST_FACTOR)
        weights = np.maximum(weights, FLOOR)
    return np.where(weights > _TRICKLE_REACH * FLOOR, weights / weights.sum(), 0), error


def rough_stationary(into: sparse.csr_array, guess: np.ndarray) -> np.ndarray:
    """Weights of the right magnitude, from the transposed rates of an irreducible chain."""
    weights = np.maximum(guess / guess.sum(), FLOOR)
    for cycle in range(_MAX_CYCLES):
        report(cycle / _MAX_CYCLES, "Weighing the states")
        with watched_by(None):
            better = weights * _rebalance(weighted(into, weights))
        weights, earlier = np.maximum(better / better.sum(), FLOOR), weights
        if abs(np.log(weights / earlier)).max() < _ROUGHLY:
            break
    return weights


class Solver:
    """Solves outflow ∘ u − flows · u = supply, where each state's outflow includes its `leak`."""

    def __init__(self, flows: sparse.csr_array, leak: np.ndarray) -> None:
        self._outflow = _outflow(flows) + leak
        self._shares = _per_row(flows, self._outflow)
        self._sweeps = Sweeps(self._shares)
        self._groups = _groups(flows)
        self._net_outflow = _net_outflow(flows, leak, self._groups)
        coarse, coarse_leak = _merged(flows, self._groups), np.bincount(self._groups, leak)
        self._coarse: Callable[[np.ndarray], np.ndarray]
        if len(coarse_leak) > _COARSEST:
            below = Solver(coarse, coarse_leak)
            self._coarse = partial(below.cycles, count=2 if coarse.nnz < flows.nnz / 3 else 1)
        else:
            with watched_by(None):
                self._coarse = Sojourns(Elimination([], coarse.T.toarray(), coarse_leak))

    def __call__(self, supply: np.ndarray, tolerance: float, norm: np.ndarray | float = 1.0) -> np.ndarray:
        """`tolerance` is relative, for the error times `norm`. The caller must judge what was reached."""
        solution, remaining = np.zeros(len(supply)), norm * self.cycles(supply)
        length = float(np.linalg.norm(remaining))
        goal = tolerance * length
        for _ in range(_MAX_RESTARTS):
            aim = max(goal, _GMRES_GAIN * length)
            step, left = gmres(lambda u: u - norm * self._error_left(u / norm), remaining, aim, self._basis)
            solution += step / norm
            if left <= aim == goal:
                break
            remaining = norm * self.cycles(supply - self.apply(solution))
            earlier, length = length, float(np.linalg.norm(remaining))
            if not goal < length < _STALLED * earlier:
                break
        return solution

    def apply(self, factors: np.ndarray) -> np.ndarray:
        return self._outflow * (factors - self._shares @ factors)

    def cycles(self, supply: np.ndarray, count: int = 1) -> np.ndarray:
        """A rough solution."""
        self._sweeps.new[:] = 0
        share, group_supply = supply / self._outflow, np.bincount(self._groups, supply)
        for _ in range(count):
            self._cycle(share, group_supply)
        return self._sweeps.new.copy()

    def _error_left(self, error: np.ndarray) -> np.ndarray:
        """What a cycle leaves of an error. The next cycle overwrites it."""
        self._sweeps.new[:] = error
        self._cycle(0.0, 0.0)
        return self._sweeps.new

    def _cycle(self, share: np.ndarray | float, group_supply: np.ndarray | float) -> None:
        """Sweep, correct each group as a whole, and sweep again."""
        sweeps = self._sweeps
        sweeps.run(share)
        sweeps.new += self._coarse(group_supply - self._net_outflow @ sweeps.new).take(self._groups)
        sweeps.run(share)

    @cached_property
    def _basis(self) -> np.ndarray:
        return np.empty((_RESTART + 1, len(self._outflow)))


def _net_outflow(flows: sparse.csr_array, leak: np.ndarray, groups: np.ndarray) -> sparse.csr_array:
    """(groups, states). Flows within a group would cancel, so they are left out, with their rounding."""
    into = groups[entry_rows(flows)]
    crosses = into != groups[flows.indices]
    sources, crossing = flows.indices[crosses], flows.data[crosses]
    leaving, states = leak + np.bincount(sources, crossing, len(leak)), np.arange(len(leak), dtype=np.int32)
    places = np.append(groups, into[crosses]).astype(np.int32), np.append(states, sources)
    return sparse.csr_array((np.append(leaving, -crossing), places))


def _bound(solver: Solver, imbalance: np.ndarray, correction: np.ndarray, outflow: np.ndarray) -> float:
    residual = abs(imbalance - solver.apply(correction)) + _ROUNDING * outflow
    bound = solver(residual, _STEP_TOLERANCE)
    # However it was found, a vector that covers half the doubt in every equation is half a bound.
    return 4 * float(bound.max()) if (solver.apply(bound) >= residual / 2).all() else np.inf


def _rebalance(flows: sparse.csr_array) -> np.ndarray:
    """One cycle on a closed chain. It only multiplies and adds, so the factors stay positive."""
    if flows.shape[0] <= _COARSEST:
        return gth.stationary(flows.T.toarray())
    sweeps = Sweeps(_per_row(flows, _outflow(flows)))
    sweeps.new[:] = 1
    sweeps.run(count=_SMOOTHING)
    flows = weighted(flows, np.maximum(sweeps.new, _LEAST_SWEPT))
    groups = _groups(flows)
    sweeps.new *= _rebalance(_merged(flows, groups))[groups]
    sweeps.run(count=_SMOOTHING)
    return sweeps.new / sweeps.new.max()


def _groups(flows: sparse.csr_array) -> np.ndarray:
    """Each state points at its main source; the trees that result are cut into groups two states deep."""
    size = flows.shape[0]
    states, rows = np.arange(size), entry_rows(flows)
    strongest = np.zeros(size)
    np.maximum.at(strongest, rows, flows.data)
    is_main = flows.data == strongest[rows]
    parent = states.copy()
    parent[rows[is_main]] = flows.indices[is_main]
    depth = _depths(parent)
    leader = np.where(depth % 2 == 1, parent, states)
    is_alone = np.bincount(leader, minlength=size)[leader] == 1
    leader[is_alone] = leader[parent[is_alone]]
    leader[is_alone & (parent == states)] = (is_alone & (parent == states)).argmax()
    return np.unique(leader, return_inverse=True)[1]


def _depths(parent: np.ndarray) -> np.ndarray:
    """Steps from each state to its root, the lowest state of the ring that its pointers end in."""
    states = np.arange(len(parent))
    doublings = range(len(parent).bit_length())
    lowest, ahead = states, parent
    for _ in doublings:
        lowest, ahead = np.minimum(lowest, lowest[ahead]), ahead[ahead]
    is_root = lowest[ahead] == states
    depth, ahead = (~is_root).astype(int), np.where(is_root, states, parent)
    for _ in doublings:
        depth, ahead = depth + depth[ahead], ahead[ahead]
    return depth


def _merged(flows: sparse.csr_array, groups: np.ndarray) -> sparse.csr_array:
    size = len(groups)
    members = sparse.csr_array((np.ones(size), groups, np.arange(size + 1)))
    return without_diagonal(inflows(members) @ flows @ members)


def _outflow(flows: sparse.csr_array) -> np.ndarray:
    return np.ones(flows.shape[0]) @ flows


def weighted(flows: sparse.csr_array, weights: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((flows.data * weights[flows.indices], flows.indices, flows.indptr), flows.shape)


def _per_row(flows: sparse.csr_array, divisors: np.ndarray) -> sparse.csr_array:
    shares = flows.data / np.repeat(divisors, np.diff(flows.indptr))
    return sparse.csr_array((shares, flows.indices, flows.indptr), flows.shape)
