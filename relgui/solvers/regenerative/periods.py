"""The process cut at its regenerations: the instants at which every running time is new.

A *period* begins when a state with timers is entered afresh. It ends when a timer runs out, or when a
constant-rate arrow leaves without carrying the clock along. Meanwhile the system moves as a Markov chain
with generator Q, so at age a it is in state j with probability S(a)·exp(Qa)ᵢⱼ, where S is the product of
the timers' survivals. A state without timers has no memory, and needs no period.

That probability is the local kernel Eᵢⱼ(a). The global kernel's density dKᵢⱼ/da sums two flows into node j:
the timers that run out, and E times the constant rates that end the period. The chain within a period is its
*subordinated* chain.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.assembly.chain import Chain
from relgui.assembly.laws.distributions import Distribution
from relgui.assembly.laws.timers import TimedChain, Timer
from relgui.base.errors import NeedsSimulationError, Place
from relgui.base.progress import watched_by
from relgui.solvers import squaring, steady

_SIMULATE = "No exact method covers that. Simulate the model instead."
_LAST_DECAY = 700  # exp(−700) is near the smallest float.


@dataclass(frozen=True, eq=False)
class Period:
    """`timers` has a row for each competing time, with its timer in each of `states`.

    `rates` are among `states`, with one more state that stands for having left.
    """

    start: int
    states: np.ndarray
    timers: list[list[Timer]]
    rates: sparse.csr_array

    @property
    def distributions(self) -> list[Distribution]:
        return [row[0].distribution for row in self.timers]

    @cached_property
    def exit_rates(self) -> np.ndarray:
        return self.rates.sum(axis=1)[:-1]

    def occupancy(self, ages: np.ndarray) -> np.ndarray:
        """The start's row of exp(Q·age)."""
        if len(self.states) == 1:
            return np.exp(-self.exit_rates * ages[:, None])
        initial = np.append(self.states == self.start, 0.0)
        alive = ages <= self.span[1]
        occupancy = np.zeros((len(ages), len(initial)))
        if alive.any():
            with watched_by(None):
                no_weights = np.zeros((len(initial), 0))
                occupancy[alive], _ = squaring.propagate(self.rates, initial, ages[alive], no_weights)
        return occupancy[:, :-1]

    @cached_property
    def span(self) -> tuple[float, float]:
        """An age by which little has happened, and one by which the period is surely over."""
        early, late = np.min([distribution.span for distribution in self.distributions], axis=0)
        if fastest := self.exit_rates.max():
            early = min(early, 1 / fastest)
            late = min(late, _LAST_DECAY / fastest) if len(self.states) == 1 else late
        return float(early), float(late)


class Periods:
    """The reachable part of a timed chain. Raises NeedsSimulationError unless it is Markov regenerative.

    The *nodes* are the states in which a regeneration can find the system. Each period has *columns*: for
    each of its states the probability of being there, then for each timer the density of running out there.

    `nodes` (nodes,) holds their states, and `memoryless` (nodes,) marks those with no timer.
    """

    def __init__(self, timed: TimedChain) -> None:
        self.chain = chain = timed.chain
        self.reached = _reached(timed)
        self._timers_in: dict[int, list[Timer]] = {}
        for timer in timed.timers:
            if self.reached[timer.state]:
                self._timers_in.setdefault(timer.state, []).append(timer)
        self._carried: set[Timer] = set()
        self._carries = np.zeros(len(chain.rate), dtype=bool)
        self._find_carried_clocks()
        self.unpriced: Place | None = None
        for state in list(self._timers_in):
            self._drop_idle_loops(state)
            self._require_regenerative(state)
        self.nodes = self._regeneration_states()
        self.periods = [self._period(state) for state in self.nodes if state in self._timers_in]
        self.memoryless = ~np.isin(self.nodes, list(self._timers_in))

    @cached_property
    def node_of(self) -> np.ndarray:
        """Each state's position among the nodes, or −1."""
        positions = np.full(self.chain.size, -1)
        positions[self.nodes] = np.arange(len(self.nodes))
        return positions

    @cached_property
    def column_node(self) -> np.ndarray:
        """The node at which each column's period starts."""
        return self.node_of[[period.start for period, _, _ in self._columns]]

    @cached_property
    def to_local_kernel(self) -> sparse.csr_array:
        """(columns, states): from columns to the local kernel E, the probabilities of states."""
        entries = [(c, state, 1.0) for c, (_, state, timer) in enumerate(self._columns) if timer is None]
        return _matrix(entries, (len(self._columns), self.chain.size))

    @cached_property
    def is_local(self) -> np.ndarray:
        """(columns,): which are probabilities, and not densities."""
        return self.to_local_kernel.sum(axis=1) > 0

    @cached_property
    def to_timed_flows(self) -> sparse.csr_array:
        """(columns, arrows): from columns to the flows on timed arrows."""
        entries = [
            (column, arrow, probability)
            for column, (_, _, timer) in enumerate(self._columns)
            if timer is not None
            for arrow, probability in zip(timer.arrows, timer.probabilities, strict=True)
        ]
        return _matrix(entries, (len(self._columns), len(self.chain.rate)))

    @cached_property
    def to_global_kernel(self) -> sparse.csr_array:
        """(columns, nodes): from columns to the density of the global kernel K, by the node entered."""
        chain = self.chain
        by_rates = self.to_local_kernel @ chain.rates_of(~self._carries)
        arrivals = _matrix([(a, j, 1.0) for a, j in enumerate(chain.target)], (len(chain.rate), chain.size))
        return sparse.csr_array((by_rates + self.to_timed_flows @ arrivals)[:, self.nodes])

    @cached_property
    def by_node(self) -> sparse.csr_array:
        """(nodes, columns): sums the columns of each node's period."""
        entries = [(node, column, 1.0) for column, node in enumerate(self.column_node)]
        return _matrix(entries, (len(self.nodes), len(self._columns)))

    @cached_property
    def memoryless_rates(self) -> sparse.csr_array:
        """The rates between nodes, out of those that have no timer."""
        rates = self.chain.rates_of(~np.isin(self.chain.source, list(self._timers_in)))
        return rates[self.nodes][:, self.nodes]

    def sample(self, ages: np.ndarray) -> np.ndarray:
        """(ages, columns): every column at each age. Fixed times are left to `fixed_masses`."""
        distributions = {d for period in self.periods for d in period.distributions}
        survivals = {d: d.survival(ages) for d in distributions}
        return self._combined(ages, survivals, {d: d.density(ages) for d in distributions}.__getitem__, 1)

    def survival(self, age: float) -> np.ndarray:
        """The probability that each node's period is still going at this age."""
        return self.by_node @ np.where(self.is_local, self.sample(np.array([age]))[0], 0)

    def fixed_masses(self, ages: np.ndarray) -> np.ndarray:
        """The probability that each column's timer runs out at exactly each age."""
        survivals = {d: d.survival(ages) for period in self.periods for d in period.distributions}
        return self._combined(ages, survivals, lambda d: np.array([d.mass_at(age) for age in ages]), 0)

    def _combined(
        self,
        ages: np.ndarray,
        survivals: dict[Distribution, np.ndarray],
        density: Callable[[Distribution], np.ndarray],
        local: float,
    ) -> np.ndarray:
        blocks = []
        for period in self.periods:
            occupancy = period.occupancy(ages)
            own = [survivals[distribution] for distribution in period.distributions]
            blocks.append(occupancy * (local * np.prod(own, axis=0))[:, None])
            for index, distribution in enumerate(period.distributions):
                waiting = occupancy * np.reshape(np.prod(own[:index] + own[index + 1 :], axis=0), (-1, 1))
                blocks.append(np.where(waiting > 0, density(distribution)[:, None], 0) * waiting)
        return np.hstack(blocks)

    @cached_property
    def _columns(self) -> list[tuple[Period, int, Timer | None]]:
        columns: list[tuple[Period, int, Timer | None]] = []
        for period in self.periods:
            columns += [(period, state, None) for state in period.states]
            columns += [(period, timer.state, timer) for row in period.timers for timer in row]
        return columns

    def _find_carried_clocks(self) -> None:
        chain = self.chain
        timers = [timer for timers in self._timers_in.values() for timer in timers]
        on_clock = {(timer.state, timer.clock): timer for timer in timers if timer.clock}
        timer_of = {arrow: timer for timer in timers for arrow in timer.arrows}
        for arrow in [*np.flatnonzero(chain.rate > 0), *timer_of] if on_clock else ():
            source, target = chain.source[arrow], chain.target[arrow]
            for timer in self._timers_in.get(source, ()) if source != target else ():
                if timer is not timer_of.get(arrow) and (later := on_clock.get((target, timer.clock))):
                    self._carried |= {timer, later}
                    self._carries[arrow] = True

    def _drop_idle_loops(self, state: int) -> None:
        """A timer that only restarts itself changes no probability. It is kept where it can be priced."""
        chain, timers = self.chain, self._timers_in[state]
        for timer in sorted(timers, key=lambda timer: chain.cost[timer.arrows].any()):
            if timer not in self._carried and (chain.target[timer.arrows] == state).all():
                costs = chain.cost[timer.arrows].any()
                if len(timers) > 1 or not costs:
                    timers.remove(timer)
                    self.unpriced = timer.place if costs else self.unpriced
        if not timers:
            del self._timers_in[state]

    def _require_regenerative(self, state: int) -> None:
        timers, name = self._timers_in.get(state, []), self.chain.names[state]
        for timer in timers if len(timers) > 1 else ():
            rival = next(other for other in timers if other is not timer).place.text
            if timer in self._carried:
                fault = f"its clock '{timer.clock}' carries over, and in {name} it races the time of {rival}."
            elif (self.chain.target[timer.arrows] == state).any():
                fault = f"its time can start again in {name} while that of {rival} runs on."
            else:
                continue
            raise NeedsSimulationError(f"{fault} {_SIMULATE}", timer.place)

    def _regeneration_states(self) -> np.ndarray:
        chain = self.chain
        fresh = chain.initial > 0
        fresh[chain.rates_of(self.reached[chain.source] & ~self._carries).indices] = True
        for timers in self._timers_in.values():
            for timer in timers:
                fresh[chain.target[timer.arrows]] = True
        return np.flatnonzero(fresh)

    def _period(self, start: int) -> Period:
        timers = self._timers_in[start]
        if timers[0] not in self._carried:
            leaving = sparse.csr_array([[0, self._leaving_rates[start]], [0, 0]])
            return Period(start, np.array([start]), [[timer] for timer in timers], leaving)
        carrying = self.chain.rates_of(self._carries)
        states = np.flatnonzero(steady.reachable(carrying, np.arange(self.chain.size) == start))
        rates = np.zeros((len(states) + 1, len(states) + 1))
        rates[:-1, :-1], rates[:-1, -1] = carrying[states][:, states].toarray(), self._leaving_rates[states]
        shared = [self._timers_in[state][0] for state in states.tolist()]
        return Period(start, states, [shared], sparse.csr_array(rates))

    @cached_property
    def _leaving_rates(self) -> np.ndarray:
        return self.chain.rates_of(~self._carries).sum(axis=1)


def _reached(timed: TimedChain) -> np.ndarray:
    chain = timed.chain
    possible = chain.rate > 0
    for timer in timed.timers:
        possible[timer.arrows] = True
    return steady.reachable(_links(chain, possible), chain.initial > 0)


def _links(chain: Chain, arrows: np.ndarray) -> sparse.csr_array:
    entries = np.ones(np.count_nonzero(arrows)), (chain.source[arrows], chain.target[arrows])
    return sparse.csr_array(entries, shape=(chain.size, chain.size))


def _matrix(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> sparse.csr_array:
    rows, columns, values = np.array(entries).reshape(-1, 3).T
    return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=shape)
