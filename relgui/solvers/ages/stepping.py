"""Three ways to solve p′ = p·Q(t) between two events. A *row* is p, (unknowns,), followed by its totals.

`Radau` suits any system, `Squaring` a small one with constant rates, and `Uniformization` a large chain.
Radau IIA collocation is L-stable, so fast repairs do not shorten its steps: with A its matrix and h the step,
the stages solve Pᵢ = p + h·Σⱼ Aᵢⱼ·Pⱼ·Q(tⱼ). For a constant Q, A's eigenvectors part that into two systems.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy import sparse, special

from relgui.solvers.ages.expansion import ExpandedRegime, Expansion
from relgui.solvers.ages.work import CALL, DENSE, ENTRY, Work
from relgui.solvers.scheduled.collocation import radau_rule

_RULE = radau_rule(4)  # Of order 7. Its eigenvalues are two conjugate pairs.
_EIGENVALUES, _VECTORS = np.linalg.eig(_RULE.integrals)
_UPPER = _EIGENVALUES.imag > 0
_MIXING = 2 * (_VECTORS * np.linalg.solve(_VECTORS, np.ones(4)))[:, _UPPER]
_INTERPOLATION = np.linalg.inv(np.vander(np.append(0, _RULE.nodes), increasing=True))
_STEP_RATIO = 4  # Between one length of step and the next: each length costs its factorisations.
_EARLIEST = 1e-12  # Of the first stretch: where steps start from, as a rate may be infinite at t = 0.
_DENSE_STEP_UP_TO = 40  # Unknowns. Up to here a dense system is the quicker for a rate that uses t.
_BITS = 30  # Of a span that `Squaring` follows.
_SQUARINGS = 8  # Below the shortest span, so that the one Radau step at the bottom leaves no trace.
_HUGE_HAZARD = 1e30  # Empties any state.


class Stepper(Protocol):
    def advance(self, rows: np.ndarray, phase: int, start: float, end: float) -> np.ndarray:
        """`rows` (k, unknowns + totals), taken from `start` to `end`."""

    def within(self, row: np.ndarray, phase: int, start: float, times: np.ndarray) -> np.ndarray:
        """One row, (1, unknowns + totals), at each of the later `times`."""


class Radau:
    """It takes at least `steps` steps from an event to any time that is asked for."""

    def __init__(self, system: Expansion, steps: int, work: Work) -> None:
        self.system, self.steps, self.work = system, steps, work
        self._solvers = lru_cache(8)(self._new_solvers)
        self._dense = cache(self._new_dense)

    def advance(self, rows: np.ndarray, phase: int, start: float, end: float) -> np.ndarray:
        for now, step in self.grid(phase, start, end, end):
            rows = self.stages(rows, phase, now, step)[-1]
        return rows

    def within(self, row: np.ndarray, phase: int, start: float, times: np.ndarray) -> np.ndarray:
        found, done = np.empty((len(times), row.shape[1])), 0
        for now, step in self.grid(phase, start, times[0], times[-1]):
            stages = self.stages(row, phase, now, step)
            reached = int(np.searchsorted(times, (now + step) * (1 + 1e-11), side="right"))
            basis = np.vander((times[done:reached] - now) / step, 5, increasing=True) @ _INTERPOLATION
            found[done:reached], done = basis @ np.vstack([row, stages[:, 0]]), reached
            row = stages[-1]
        found[done:] = row
        return found

    def grid(self, phase: int, start: float, first: float, end: float) -> Iterator[tuple[float, float]]:
        """The start and length of each step up to `end`. They are short enough from the time `first` on."""
        regime = self.system.schedule.regimes[phase]
        if not regime.ageing:
            longest, elapsed = float(f"{(end - start) / self.steps:.12e}"), 0.0
            while elapsed < (end - start) * (1 - 1e-11):
                shrink = math.log((end - start) / max(elapsed, first - start), _STEP_RATIO)
                step = longest / _STEP_RATIO ** math.ceil(shrink - 0.5)
                yield start + elapsed, step
                elapsed += step
            return
        stops = np.unique([start, first, *regime.landmarks(start, end), end])
        for low, high in pairwise(stops):
            edges = np.linspace(low, high, self.steps // 2 + 1)
            least = low or high * _EARLIEST
            count = int(math.log(high / least) * (self.steps / 2 if low else self.steps / 8))
            edges = np.union1d(edges, np.geomspace(least, high, count + 2)[:-1] if count else [])
            yield from zip(edges, np.diff(edges), strict=False)

    def stages(self, rows: np.ndarray, phase: int, now: float, step: float) -> np.ndarray:
        """(nodes, k, unknowns + totals): the rows at the nodes of one step, the last of which is its end."""
        regime, size = self.system.regimes[phase], self.system.size
        times = now + step * _RULE.nodes
        if regime.ageing:
            stages = self._varying_stages(rows[:, :size], phase, times, step)
        else:
            solved = [solve(rows[:, :size]) for solve in self._solvers(phase, step)]
            stages = np.tensordot(_MIXING, np.array(solved), 1).real
        # Rounding in a long step acts as a leak, which this undoes.
        held, reached = rows[:, :size].sum(axis=1), stages.sum(axis=2)
        stages *= np.where(abs(reached - held) < 0.1 * abs(held), held / (reached + 1e-300), 1)[:, :, None]
        gains = regime.gains_at(stages.reshape(-1, size), np.repeat(times, len(rows)))
        totals = rows[:, size:] + step * np.tensordot(_RULE.integrals, gains.reshape(4, len(rows), -1), 1)
        self.work.spend(CALL * (5 + 8 * len(regime.ageing)) + 10 * ENTRY * stages.size)
        return np.concatenate([stages, totals], axis=2)

    def _varying_stages(self, rows: np.ndarray, phase: int, times: np.ndarray, step: float) -> np.ndarray:
        regime, size = self.system.regimes[phase], self.system.size
        hazards = [
            np.full(4, step),
            *(np.minimum(step * rate(times), _HUGE_HAZARD) for rate, _ in regime.ageing),
        ]
        couplings = [hazard[:, None] * _RULE.integrals.T for hazard in hazards]
        if size <= _DENSE_STEP_UP_TO:
            matrix = np.eye(4 * size) - np.einsum("kij,kab->iajb", couplings, self._dense(phase)).reshape(
                4 * size, -1
            )
            self.work.spend(5 * CALL + 3 * DENSE * len(matrix) ** 3)
            stages = np.linalg.solve(matrix.T, np.tile(rows, 4).T).T
        else:
            blocks = sum(map(sparse.kron, couplings, _moves(regime)))
            self.work.spend(50 * CALL)
            stages = self.work.factorised(sparse.eye_array(4 * size) - blocks)(np.tile(rows, 4))
        return stages.reshape(len(rows), 4, size).transpose(1, 0, 2)

    def _new_dense(self, phase: int) -> np.ndarray:
        return np.array([moves.toarray() for moves in _moves(self.system.regimes[phase])])

    def _new_solvers(self, phase: int, step: float) -> list[Callable[[np.ndarray], np.ndarray]]:
        moves, identity = self.system.regimes[phase].constant.moves, sparse.eye_array(self.system.size)
        return [self.work.factorised(identity - step * value * moves) for value in _EIGENVALUES[_UPPER]]


class Squaring:
    """Holds exp(Q·2ᵏ), each the square of the one before, and takes any span by its binary digits."""

    def __init__(self, system: Expansion, work: Work) -> None:
        self.system, self.work = system, work
        self._radau = Radau(system, 1, work)
        self._powers: dict[tuple[int, int], np.ndarray] = {}
        self._stretch = lru_cache(32)(self._new_stretch)

    def advance(self, rows: np.ndarray, phase: int, start: float, end: float) -> np.ndarray:
        return self.work.product(rows, self._stretch(phase, float(f"{end - start:.10e}")))

    def within(self, row: np.ndarray, phase: int, start: float, times: np.ndarray) -> np.ndarray:
        return self.spans(np.repeat(row, len(times), axis=0), phase, times - start)

    def spans(self, rows: np.ndarray, phase: int, spans: np.ndarray) -> np.ndarray:
        """Each of `rows`, after its own span."""
        lowest = np.frexp(spans)[1] - _BITS
        digits = np.round(np.ldexp(spans, -lowest)).astype(np.int64)
        for power in range(lowest.min(), lowest.max() + _BITS + 1):
            chosen = (power >= lowest) & (digits >> np.clip(power - lowest, 0, 62) & 1 == 1)
            if chosen.any():
                rows[chosen] = self.work.product(rows[chosen], self._power(phase, power))
        return rows

    def _power(self, phase: int, power: int) -> np.ndarray:
        if (phase, power) not in self._powers:
            below = [k for own, k in self._powers if own == phase and k < power]
            reached = max(below, default=power)
            matrix = self._powers[phase, reached] if below else self._new_stretch(phase, 2.0**power)
            self._powers[phase, reached] = matrix
            for k in range(reached + 1, power + 1):
                matrix = self._powers[phase, k] = squared(matrix, self.system.size, self.work)
        return self._powers[phase, power]

    def _new_stretch(self, phase: int, length: float) -> np.ndarray:
        fastest = abs(self.system.regimes[phase].constant.moves.diagonal()).max()
        count = int(np.clip(math.log2(1 + 4 * fastest * length), 0, _SQUARINGS))
        matrix = self._radau.stages(
            np.eye(self.system.size + self.system.totals), phase, 0, length / 2**count
        )[-1]
        for _ in range(count):
            matrix = squared(matrix, self.system.size, self.work)
        return matrix


class Uniformization:
    """For a chain with no ages: a Poisson mixture of the powers of I + Q/Λ. A rate in t takes its mean."""

    def __init__(self, system: Expansion, steps: int, work: Work) -> None:
        self.system, self.work = system, work
        self._radau = Radau(system, 4 * steps, work)
        self._transposed = [[sparse.csr_array(m.T) for m in _moves(regime)] for regime in system.regimes]

    def advance(self, rows: np.ndarray, phase: int, start: float, end: float) -> np.ndarray:
        ages = self.system.regimes[phase].ageing
        for now, step in self._radau.grid(phase, start, end, end) if ages else [(start, end - start)]:
            rows = self._step(rows, phase, now, step)
        return rows

    def within(self, row: np.ndarray, phase: int, start: float, times: np.ndarray) -> np.ndarray:
        starts = [start, *times[:-1]]
        return np.vstack([row := self.advance(row, phase, a, b) for a, b in zip(starts, times, strict=True)])

    def _step(self, rows: np.ndarray, phase: int, now: float, step: float) -> np.ndarray:
        regime, size = self.system.regimes[phase], self.system.size
        moves, gains = self._transposed[phase][0], regime.constant.gains
        for (rate, operator), own in zip(regime.ageing, self._transposed[phase][1:], strict=True):
            mean = _RULE.integrals[-1] @ rate(now + step * _RULE.nodes)
            moves, gains = moves + mean * own, gains + mean * operator.gains
        speed = max(-moves.diagonal().min(), 1 / step)
        count = int(speed * step + 9 * math.sqrt(speed * step) + 25)
        self.work.spend(count * len(rows) * (CALL + 0.6 * ENTRY * (moves.nnz + 5 * size)))
        jumps, mean = np.arange(count), speed * step
        weights = np.exp(jumps * math.log(mean) - mean - special.gammaln(jumps + 1))
        weights /= weights.sum()
        stays = np.append(np.cumsum(weights[:0:-1])[::-1], 0) / speed
        jump = sparse.csr_array(sparse.eye_array(size) + moves / speed)
        term = rows[:, :size].T.copy()
        end, spent = np.zeros_like(term), np.zeros_like(term)
        for weight, stay in zip(weights.tolist(), stays.tolist(), strict=True):
            if weight > 1e-20:
                end += weight * term
            spent += stay * term
            term = jump @ term
        return np.hstack([end.T, rows[:, size:] + spent.T @ gains])


def squared(matrix: np.ndarray, size: int, work: Work) -> np.ndarray:
    """The square of a matrix on rows. Rounding would double with each squaring, so its sums are restored."""
    matrix = work.product(matrix, matrix)
    matrix[:size, :size] /= matrix[:size, :size].sum(axis=1, keepdims=True)
    matrix[abs(matrix) < 1e-150] = 0  # Their products would be subnormal, and slow.
    return matrix


def _moves(regime: ExpandedRegime) -> list[sparse.csr_array]:
    return [regime.constant.moves, *(operator.moves for _, operator in regime.ageing)]
