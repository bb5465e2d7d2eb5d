"""A model with its ages discretised: one linear system, whose unknowns are a state and a phase of each age.

The unknowns of a state are the Kronecker product of the phases of its ages. A move between two states is a
product too: an age that runs on keeps its phase, one that stops is summed out, and a new one takes its start.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy import sparse

from relgui.assembly.laws.ages import Age, AgedSchedule
from relgui.assembly.schedule import Moves, Regime
from relgui.solvers.ages.basis import Mesh, Phases, side_by_side
from relgui.solvers.process import SCALAR_QUANTITIES, Quantity, state_weights

# A sparse matrix as rows, columns and values.
Entries = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Operator:
    """Rates or, for an inspection, the change that it makes: p gains p·moves, and the totals gain p·gains.

    moves: (unknowns, unknowns), with rows that sum to 0. gains: (unknowns, totals).
    """

    moves: sparse.csr_array
    gains: sparse.csr_array


@dataclass(frozen=True, eq=False)
class ExpandedRegime:
    """Each operator of `ageing` is to be multiplied by its rate at the time."""

    constant: Operator
    ageing: list[tuple[Callable[[np.ndarray], np.ndarray], Operator]]
    inspections: list[Operator]

    def gains_at(self, rows: np.ndarray, times: np.ndarray) -> np.ndarray:
        """How fast the totals grow, (times, totals), from distributions (times, unknowns)."""
        gains = rows @ self.constant.gains
        for rate, operator in self.ageing:
            flows = rows @ operator.gains
            gains += np.where(flows != 0, rate(times)[:, None], 0) * flows
        return gains


class Expansion:
    """The totals are SCALAR_QUANTITIES and, with `per_state`, each state's time and its entries."""

    def __init__(
        self, aged: AgedSchedule, meshes: Sequence[Sequence[Mesh]], panels: int, order: int, per_state: bool
    ) -> None:
        self.aged, self.schedule, self._per_state = aged, aged.schedule, per_state
        self._versions = [[mesh.phases(panels, order) for mesh in versions] for versions in meshes]
        self._running, self._kind = running_ages(aged)
        lengths = [sum(len(version.start) for version in versions) for versions in self._versions]
        self._sizes = np.where(self._running, lengths, 1).prod(axis=1).astype(int)[self._kind]
        self._offsets = np.cumsum(self._sizes) - self._sizes
        self.state_of = np.repeat(np.arange(len(self._sizes)), self._sizes)
        self.size = len(self.state_of)
        self.totals = len(SCALAR_QUANTITIES) + 2 * per_state * len(self._sizes)
        self.working = self.schedule.chain.working[self.state_of]
        self.regimes = [self._regime(index, regime) for index, regime in enumerate(self.schedule.regimes)]

    @cached_property
    def initial(self) -> np.ndarray:
        """(unknowns,): every age is new."""
        initial, phases = np.zeros(self.size), self._phases(0)
        for state in np.flatnonzero(self.schedule.chain.initial):
            starts = [phases[age].start for age in np.flatnonzero(self._running[self._kind[state]])]
            initial[self.state_of == state] = reduce(np.kron, starts, self.schedule.chain.initial[[state]])
        return initial

    @cached_property
    def to_states(self) -> sparse.csr_array:
        """(unknowns, states): sums the ages out."""
        return sparse.csr_array((np.ones(self.size), (np.arange(self.size), self.state_of)))

    def _phases(self, phase: int) -> list[Phases]:
        return [
            side_by_side(versions, age.versions.index(age.laws(phase)))
            for age, versions in zip(self.aged.ages, self._versions, strict=True)
        ]

    def _regime(self, index: int, regime: Regime) -> ExpandedRegime:
        chain, phases = regime.chain, self._phases(index)

        def along(arrows: np.ndarray, weights: np.ndarray, ended: tuple[int, int] | None = None) -> Operator:
            return self._jumps(
                phases, chain.source[arrows], chain.target[arrows], weights, chain.cost[arrows], ended
            )

        arrows = np.flatnonzero(chain.rate)
        parts = [along(arrows, chain.rate[arrows]), self._staying(regime, phases)]
        for number, age in enumerate(self.aged.ages):
            for row, clock in enumerate(age.clocks[index]):
                outcomes = np.concatenate([timer.arrows for timer in clock])
                parts.append(along(outcomes, np.concatenate([t.probabilities for t in clock]), (number, row)))
        alike: dict[object, list[int]] = {}
        for position, rate in enumerate(regime.ageing):
            alike.setdefault(rate.transition.rate, []).append(position)
        return ExpandedRegime(
            Operator(sum(part.moves for part in parts), sum(part.gains for part in parts)),
            [
                (
                    regime.ageing[same[0]],
                    along(np.array([regime.ageing[k].arrow for k in same]), np.ones(len(same))),
                )
                for same in alike.values()
            ],
            [self._inspection(moves, phases) for moves in regime.inspections],
        )

    def _inspection(self, moves: Moves, phases: list[Phases]) -> Operator:
        chances = sparse.coo_array(moves.chances)
        jumps = self._jumps(phases, chances.row, chances.col, chances.data, np.zeros(chances.nnz), None)
        everyone = np.arange(self.size)
        paid = self._gains([(everyone, _column(Quantity.PROFIT, everyone), np.full(self.size, -moves.cost))])
        return Operator(jumps.moves, jumps.gains + paid)

    def _staying(self, regime: Regime, phases: list[Phases]) -> Operator:
        """Within a state the ages grow unless they are held, and its rewards are gathered."""
        moves = []
        for kind, running in enumerate(self._running):
            states, ages = np.flatnonzero(self._kind == kind), np.flatnonzero(running)
            for growing in ages:
                own = phases[growing]
                offsets = self._offsets[np.setdiff1d(states, list(self.aged.ages[growing].held))]
                factors = [np.eye(len(phases[age].start)) for age in ages]
                # What ends is taken from the diagonal with the arrows of its clock.
                factors[list(ages).index(growing)] = own.moves + np.diag(own.ends.sum(axis=0))
                moves.append(_placed(factors, offsets, offsets, np.ones(len(offsets))))
        resting, everyone = (
            regime.only(np.zeros(len(regime.chain.rate), bool), ()).chain,
            np.arange(self.size),
        )
        gains = [
            (everyone, _column(q, everyone), state_weights(resting, q)[self.state_of])
            for q in SCALAR_QUANTITIES
        ]
        if self._per_state:
            gains.append((everyone, len(SCALAR_QUANTITIES) + self.state_of, np.ones(self.size)))
        return Operator(_matrix(moves, (self.size, self.size)), self._gains(gains))

    def _jumps(
        self,
        phases: list[Phases],
        sources: np.ndarray,
        targets: np.ndarray,
        weights: np.ndarray,
        costs: np.ndarray,
        ended: tuple[int, int] | None,
    ) -> Operator:
        """Moves between states at constant `weights` or, if `ended`, when that clock of that age runs out."""
        moves, gains, working = [], [], self.schedule.chain.working
        pairs = self._kind[sources] * len(self._running) + self._kind[targets]
        for pair in np.unique(pairs):
            before, after = self._running[list(divmod(pair, len(self._running)))]
            factors, rates = [], [np.ones((1, 1))]
            for age in np.flatnonzero(before | after):
                own, ends = phases[age], ended is not None and ended[0] == age
                leaving = (
                    own.ends[ended[1]] if ended and ends else np.ones(len(own.start) if before[age] else 1)
                )
                carried = before[age] and after[age] and not ends
                factors.append(
                    np.diag(leaving) if carried else np.outer(leaving, own.start if after[age] else 1)
                )
                rates.append(leaving[:, None])
            source, target, weight, cost = (
                array[pairs == pair] for array in (sources, targets, weights, costs)
            )
            moves.append(_placed(factors, self._offsets[source], self._offsets[target], weight))
            rows, _, flows = _placed(rates, self._offsets[source], 0 * source, weight)
            moves.append((rows, rows, -flows))
            source, target, cost = (np.repeat(a, len(rows) // len(a)) for a in (source, target, cost))
            gains.append(
                (rows, _column(Quantity.FAILURES, rows), flows * (working[source] & ~working[target]))
            )
            gains.append((rows, _column(Quantity.PROFIT, rows), -flows * cost))
            if self._per_state:
                gains.append(
                    (rows, len(SCALAR_QUANTITIES) + len(working) + target, flows * (source != target))
                )
        return Operator(_matrix(moves, (self.size, self.size)), self._gains(gains))

    def _gains(self, entries: list[Entries]) -> sparse.csr_array:
        return _matrix(entries, (self.size, self.totals))


def running_ages(aged: AgedSchedule) -> tuple[np.ndarray, np.ndarray]:
    """The sets of ages that run together, as masks (kinds, ages), and each state's set, (states,)."""
    running = np.zeros((aged.schedule.chain.size, len(aged.ages)), dtype=bool)
    for column, age in enumerate(aged.ages):
        running[list(age.states), column] = True
    if not aged.ages:
        return running[:1], np.zeros(len(running), dtype=int)
    kinds, kind = np.unique(running, axis=0, return_inverse=True)
    return kinds, kind.ravel()


def meshes_of(aged: AgedSchedule, first_time: float = math.inf) -> list[list[Mesh]]:
    """A mesh for each version of each age, fine enough for all that races with it and for `first_time`."""
    lengths = [min(law.quantile(0.5) for laws in age.versions for law in laws) for age in aged.ages]
    exits = np.max([regime.chain.rates.sum(axis=1) for regime in aged.schedule.regimes], axis=0)

    def shortest(age: Age) -> float:
        rivals = [
            length for other, length in zip(aged.ages, lengths, strict=True) if other.states & age.states
        ]
        fastest = exits[list(age.states)].max()
        return min(
            [first_time, *rivals, *aged.schedule.timetable.periods, 1 / fastest if fastest else math.inf]
        )

    return [[Mesh(laws, shortest(age)) for laws in age.versions] for age in aged.ages]


def _column(quantity: Quantity, rows: np.ndarray) -> np.ndarray:
    return np.full(len(rows), SCALAR_QUANTITIES.index(quantity))


def _placed(factors: list[np.ndarray], rows: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> Entries:
    """The Kronecker product of `factors`, once at each of the corners (rows, columns), times its weight."""
    row, column, value = np.zeros(1, int), np.zeros(1, int), np.ones(1)
    for factor in factors:
        i, j = np.nonzero(factor)
        row, column = np.add.outer(row * factor.shape[0], i), np.add.outer(column * factor.shape[1], j)
        row, column, value = row.ravel(), column.ravel(), np.outer(value, factor[i, j]).ravel()
    return (
        np.add.outer(rows, row).ravel(),
        np.add.outer(columns, column).ravel(),
        np.outer(weights, value).ravel(),
    )


def _matrix(entries: list[Entries], shape: tuple[int, int]) -> sparse.csr_array:
    if not entries:
        return sparse.csr_array(shape)
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    matrix = sparse.csr_array((values, (rows, columns)), shape=shape)
    matrix.eliminate_zeros()
    return matrix
