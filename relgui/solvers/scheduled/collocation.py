"""Rates that depend on the time, by Radau collocation: p′ = p·Q(t), solved over u = ln t.

In u, a singular rate such as t^(−1/2) is smooth. A step solves one linear system for the distribution at
all its nodes; that is L-stable, so fast repairs do not shorten the steps. Rules of 6 and 8 nodes (orders 11
and 15) must agree on every probability, each relative to its own size, or the step is cut.

With A (nodes, nodes) the rule's `integrals` and h the step, the `stages` P (nodes, states) solve Pᵢ = p + Σⱼ
Aᵢⱼ·h·tⱼ·Pⱼ·Q(tⱼ). `spans` (nodes,) holds h·t, and `ageing` is (nodes, arrows that age).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from relgui.assembly.schedule import Regime, Schedule
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.base.numbers import format_number
from relgui.solvers.scheduled.tallies import QuantityTally

NAME = "Radau collocation over log time"

_TOLERANCE = 1e-9  # For one step of the coarse rule. The fine rule's answer is kept, and is far better.
_COARSE, _FINE = 6, 8  # Orders far enough apart that their difference is the coarse rule's error.
_ROUNDING = 1e-15  # Of a time, relative.
_HUGE_HAZARD = 1e100  # Empties any state, and can still be multiplied without overflow.
_SHORTEST_STEP = 1e-15  # In ln t. A shorter one would not move the time.
_LONGEST_STEP = 8.0  # In ln t: a factor of 3,000, beyond which the nodes could miss a feature.
_STEPS_A_HAZARD = 600  # Extra steps earned for each factor e by which reliability falls.
_REFINEMENTS = 2  # Rounds of iterative refinement, which give small probabilities their digits.
_DENSE_UP_TO = 200  # Unknowns. Up to here LAPACK is quicker than a sparse factorisation.
# Probabilities below this share of the working states' total keep only their absolute accuracy.
_TINY = 1e-50
_UNDERFLOW = 1e-290  # Near the end of the floats.
_FADED = 1e-6  # A state below this share of its peak no longer sets the step.
_ROUGHNESS = 30  # A rough rate may move a probability by this many times the mismatch of its hazard.
_NEGLIGIBLE = 1e-13  # A cumulative hazard or a probability far below the tolerance.
# The error predicts the next step only roughly, so its change is bounded and aims low.
_MAX_GROWTH, _DEEPEST_CUT, _SAFETY = 4.0, 0.1, 0.8


class TooManyStepsError(NeedsSimulationError):
    """The march was stopped, so as not to run without end."""


@dataclass(frozen=True, eq=False)
class Rule:
    """Row i of `integrals` integrates from 0 to node i. The last node is 1."""

    nodes: np.ndarray
    integrals: np.ndarray


@cache
def radau_rule(count: int) -> Rule:
    roots = np.sort(legendre.legroots([0] * (count - 1) + [-1, 1]).real)
    roots[-1] = 1
    basis = np.linalg.inv(legendre.legvander(roots, count - 1))
    return Rule((roots + 1) / 2, legendre.legval(roots, legendre.legint(basis, lbnd=-1)).T / 2)


class _Equations:
    """A regime's equations, by the pairs of states that some arrow joins.

    Netting the two flows of a pair first conserves probability where a stiff generator's diagonal cannot.
    """

    def __init__(self, regime: Regime, tally: QuantityTally) -> None:
        chain = regime.chain
        self.regime, self.size = regime, chain.size
        self.ageing = np.array([rate.arrow for rate in regime.ageing], dtype=int)
        ends = np.sort([chain.source, chain.target], axis=0)
        (self.low, self.high), pair = np.unique(ends, axis=1, return_inverse=True)
        pairs, arrows = len(self.low), np.arange(len(chain.rate))
        columns = pair.ravel() + pairs * (chain.source > chain.target)
        moves = (chain.source != chain.target) * 1.0
        self.to_pairs = _matrix(moves, arrows, columns, (len(arrows), 2 * pairs))
        signs, states = np.repeat([-1.0, 1.0], pairs), np.concatenate([self.low, self.high])
        self.to_states = _matrix(signs, np.tile(np.arange(pairs), 2), states, (pairs, self.size))
        self.per_time, self.per_arrow = tally.per_time(chain), tally.per_ageing_arrow(regime)
        self.pattern = cache(self._new_pattern)

    def solve(self, rule: Rule, start: np.ndarray, spans: np.ndarray, ageing: np.ndarray) -> np.ndarray:
        """The distribution at each node. `spans` holds dt/du times the step there, `ageing` the rates."""
        rates = np.tile(self.regime.chain.rate, (len(spans), 1))
        rates[:, self.ageing] = ageing
        by_pair = (rates * spans[:, None]) @ self.to_pairs
        forth, back = by_pair[:, : len(self.low)], by_pair[:, len(self.low) :]
        solve = self._factorised(rule, np.hstack([forth, -back, -forth, back]))
        stages = solve(np.tile(start, len(spans))).reshape(len(spans), self.size)
        for _ in range(_REFINEMENTS):
            change = (stages[:, self.low] * forth - stages[:, self.high] * back) @ self.to_states
            stages += solve((start - stages + rule.integrals @ change).ravel()).reshape(stages.shape)
        return stages

    def gains(self, rule: Rule, stages: np.ndarray, spans: np.ndarray, ageing: np.ndarray) -> np.ndarray:
        flows = stages[:, self.regime.chain.source[self.ageing]] * ageing
        return (rule.integrals[-1] * spans) @ (stages @ self.per_time + flows @ self.per_arrow)

    def _factorised(self, rule: Rule, entries: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        order = len(rule.nodes) * self.size
        rows, columns = self.pattern(len(rule.nodes))
        values = np.concatenate([(rule.integrals[:, :, None] * entries).ravel(), np.ones(order)])
        if order > _DENSE_UP_TO:
            return splu(sparse.csc_array((values, (rows, columns)), shape=(order, order))).solve
        matrix = np.bincount(columns * order + rows, values, order * order).reshape(order, order).T
        factors, pivots, _ = lapack.dgetrf(matrix, overwrite_a=True)
        return lambda right: lapack.dgetrs(factors, pivots, right)[0]

    def _new_pattern(self, nodes: int) -> tuple[np.ndarray, np.ndarray]:
        """Where each pair's four entries stand in every block of the system, and then its diagonal."""
        offsets = self.size * np.arange(nodes)
        rows = offsets[:, None, None] + np.concatenate([self.low, self.low, self.high, self.high])
        columns = offsets[None, :, None] + np.concatenate([self.low, self.high, self.low, self.high])
        diagonal = np.arange(nodes * self.size)
        rows, columns = np.broadcast_arrays(rows, columns)
        return np.concatenate([rows.ravel(), diagonal]), np.concatenate([columns.ravel(), diagonal])


class Collocation:
    """A stepper for one march. Steps end at the rates' landmarks, so that no brief peak is missed.

    Unless `every_state` is set, a state that has faded away is judged against what it once held.
    """

    def __init__(self, schedule: Schedule, tally: QuantityTally, every_state: bool, max_steps: int) -> None:
        self.equations = [_Equations(regime, tally) for regime in schedule.regimes]
        self.working = schedule.chain.working
        self.max_steps, self.steps = max_steps, 0
        self.faded = 0.0 if every_state else _FADED
        self.peaks = np.zeros(schedule.chain.size)
        self.step = 1.0
        # The mirrored nodes see the step's very start, where a kink would hide from both rules.
        self.nodes = np.concatenate(
            [radau_rule(_COARSE).nodes, radau_rule(_FINE).nodes, 1 - radau_rule(_FINE).nodes]
        )

    def advance(
        self, distribution: np.ndarray, phase: int, start: float, end: float
    ) -> tuple[np.ndarray, np.ndarray]:
        equations = self.equations[phase]
        now = start or _safe_start(equations.regime, end)
        gains = np.zeros(equations.per_time.shape[1])
        negligible = _negligible_hazards(equations.regime, now, end)
        stops = np.append(equations.regime.landmarks(now, end), end)
        while now < end:
            self._count_step(now, distribution)
            stop = float(stops[np.searchsorted(stops, now, side="right")])
            left = math.log1p((stop - now) / now)
            step = min(self.step, left)
            later = stop if step == left else min(stop, now + now * math.expm1(step))
            with np.errstate(all="ignore"):
                reached, gained, error = self._try(equations, distribution, now, later, negligible)
            if error <= 1 or (step <= _SHORTEST_STEP and math.isfinite(error)):
                distribution, gains, now = reached, gains + gained, later
                self.peaks = np.maximum(self.peaks, distribution)
            elif step <= _SHORTEST_STEP:
                raise SolveError(f"A rate is too large at t = {format_number(now)}. Limit it with min(…).")
            self._adapt(step, error)
        return distribution, gains

    def _try(
        self, equations: _Equations, start: np.ndarray, now: float, later: float, negligible: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """One step's end, its gains, and its error as a multiple of what is allowed."""
        step = math.log1p((later - now) / now)
        times = np.minimum(now * np.exp(step * self.nodes), later)
        ageing, spans = _finite_rates(equations.regime, times), step * times
        coarse, fine, mirrored = slice(_COARSE), slice(_COARSE, -_FINE), slice(-_FINE, None)
        rule = radau_rule(_FINE)
        hazard, check = ((rule.integrals[-1] * spans[part]) @ ageing[part] for part in (fine, mirrored))
        mismatch = abs(hazard - check)
        rough = equations.solve(radau_rule(_COARSE), start, spans[coarse], ageing[coarse])[-1]
        stages = equations.solve(rule, start, spans[fine], ageing[fine])
        end = np.maximum(stages[-1], 0)
        # A kink, or the rounding in 1 − exp(−t), is harmless once its hazard is negligible.
        roughness = _ROUGHNESS * mismatch[mismatch > 0.01 * _TOLERANCE * hazard].sum()
        tolerance = _TOLERANCE + _ROUNDING / step  # The nodes of a very short step are rounded.
        state_errors = abs(stages[-1] - rough) / (tolerance * (end + self._floors(end)) + roughness)
        error = np.append(state_errors, mismatch / (tolerance * hazard + negligible)).max()
        gains = equations.gains(rule, stages, spans[fine], ageing[fine])
        return end / end.sum(), gains, math.inf if math.isnan(error) else float(error)

    def _adapt(self, step: float, error: float) -> None:
        factor = _SAFETY * (error or 1e-30) ** (-1 / (2 * _COARSE))
        proposed = step * min(_MAX_GROWTH, max(_DEEPEST_CUT, factor))
        # A step that was cut short to land on a given time says nothing against a longer one.
        if error <= 1 and step < self.step:
            proposed = max(proposed, self.step)
        self.step = min(max(proposed, _SHORTEST_STEP), _LONGEST_STEP)

    def _floors(self, distribution: np.ndarray) -> np.ndarray:
        working, down = distribution @ self.working, distribution @ ~self.working
        faded = self.faded * np.minimum(self.peaks, np.where(self.working, working, down))
        return faded + max(_TINY * working, _UNDERFLOW)

    def _count_step(self, now: float, distribution: np.ndarray) -> None:
        """A march earns more steps as the working states empty, since it then nears the end of a life."""
        self.steps += 1
        hazard = -math.log(max(distribution @ self.working, _NEGLIGIBLE))
        if self.steps > self.max_steps + _STEPS_A_HAZARD * hazard:
            raise TooManyStepsError(
                f"The rates that use t took too many steps to follow beyond t = {format_number(now)}. "
                "Ask for earlier times, or simulate."
            )


def _finite_rates(regime: Regime, times: np.ndarray) -> np.ndarray:
    """A pole that a node has hit takes its neighbours' largest value, and an overflow is merely huge."""
    rates = regime.ageing_rates(times)
    if float(rates.max(initial=0)) * float(times.max()) <= _HUGE_HAZARD:
        return rates
    largest = rates.max(axis=0, where=np.isfinite(rates), initial=0)
    without_poles = np.minimum(rates, np.where(largest > 0, largest, np.inf))
    return np.minimum(without_poles, _HUGE_HAZARD / float(times.max()))


def _negligible_hazards(regime: Regime, start: float, end: float) -> np.ndarray:
    """For each arrow that ages, an error in its cumulative hazard that cannot be seen at `end`."""
    hazards = end * _finite_rates(regime, np.linspace(start, end, 9)[1:]).mean(axis=0)
    return _NEGLIGIBLE * np.minimum(hazards, 1) + _TINY


def _safe_start(regime: Regime, end: float) -> float:
    """A time so early that what happens before it cannot be seen at `end`."""
    fastest = float(regime.chain.rates.sum(axis=1).max())
    start = _NEGLIGIBLE * min(end, 1 / fastest if fastest else end)
    times = np.geomspace(start, end, 16)
    allowed = _NEGLIGIBLE * np.minimum(1, (regime.ageing_rates(times) * times[:, None]).max(axis=0))
    while (too_fast := start * regime.ageing_rates(np.array([start]))[0] > allowed + _UNDERFLOW).any():
        start *= 1e-3
        if start < _UNDERFLOW:
            raise SolveError(
                "its rate grows so fast towards t = 0 that it would fire at once. Mend it, or shift t.",
                regime.ageing[int(too_fast.argmax())].transition.place,
            )
    return start


def _matrix(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]
) -> np.ndarray | sparse.csr_array:
    matrix = sparse.csr_array((values, (rows, columns)), shape=shape)
    return matrix.toarray() if max(shape) <= _DENSE_UP_TO else matrix
