"""A model as look-up tables, so that many runs can take their next step at once.

Each state has a row of slots that race. Slot 0 holds all its constant rates; each other slot, one clock.
An arrow that ages is a clock of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from relgui.assembly.schedule import Regime, Schedule
from relgui.base.numbers import Value
from relgui.model.elements import Transition
from relgui.model.laws.catalog import parse_law
from relgui.simulation.hazards import HazardTable
from relgui.simulation.samplers import Sampler, numbers_of, sampler_of

NO_CLOCK = -1


class OutcomeDraw:
    """Draws one item from each given group, by inverting the cumulative weights.

    `groups` and `weights` are (items,). `edges` climbs by 1 over each group, from `first` to `last`.
    """

    def __init__(self, groups: np.ndarray, weights: np.ndarray, group_count: int) -> None:
        items = np.flatnonzero(weights > 0)
        self.items = items[np.argsort(groups[items], kind="stable")]
        groups, weights = groups[self.items], weights[self.items]
        self.totals = np.bincount(groups, weights, group_count)
        bounds = np.searchsorted(groups, np.arange(group_count + 1))
        self.first, self.last = bounds[:-1], bounds[1:] - 1
        self.edges = np.concatenate([[0], np.cumsum(weights / self.totals[groups])])

    def pick(self, groups: np.ndarray, uniform: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """`uniform` gives random numbers for those rows that have a choice."""
        positions, last = self.first[groups], self.last[groups]
        if (rows := np.flatnonzero(positions < last)).size:
            found = np.searchsorted(self.edges, self.edges[positions[rows]] + uniform(rows), side="right")
            positions[rows] = np.minimum(found - 1, last[rows])
        return self.items[positions]


class PhaseRules:
    """The tables of one operating phase.

    target     (arrows,)        the state that an arrow leads to
    weight     (arrows,)        its rate or, if it has a clock, its chance when that fires
    clock_of   (arrows,)        its clock, or NO_CLOCK
    slot       (arrows,)        its slot in the state that it leaves
    clocks     (states, slots)  the clock in each slot
    timer_of   (clocks,)        a clock's place in `timers`
    exit_rate  (states,)        the sum of the constant rates
    """

    def __init__(self, regime: Regime, transitions: list[Transition], repairs: bool) -> None:
        chain = self.chain = regime.chain
        self.regime = regime
        kept = repairs | ~chain.is_repair
        # A clock goes on racing where only some of its outcomes are removed, and these then change nothing.
        self.target = np.where(kept, chain.target, chain.source)
        self.weight = chain.rate.copy()
        self.clock_of = np.full(len(chain.rate), NO_CLOCK)
        self.timers: list[Sampler | HazardTable] = []
        self._texts: dict[Value | None, int] = {}
        timer_of = self._read_laws(transitions)
        self.first_ageing_clock = len(timer_of)
        for rate in regime.ageing:
            self.weight[rate.arrow], self.clock_of[rate.arrow] = 1, len(timer_of)
            timer_of.append(
                self._timer(
                    rate.transition.rate, partial(HazardTable, rate, rate.transition.place, rate.landmarks)
                )
            )
        self.timer_of = np.array(timer_of, dtype=int)
        self.weight[(self.clock_of == NO_CLOCK) & ~kept] = 0
        self._fill_slots(kept)

    @property
    def slots(self) -> int:
        return self.clocks.shape[1]

    def _read_laws(self, transitions: list[Transition]) -> list[int]:
        """Give each arrow with a time law its clock, and return the timer of each clock."""
        scope = self.regime.scope
        clocks: dict[str | int, int] = {}
        timer_of: list[int] = []
        for arrow, transition in enumerate(transitions):
            if transition.time is None:
                continue
            law, self.weight[arrow] = parse_law(transition.time), scope.number(transition.probability)
            if law.name == "exponential":
                self.weight[arrow] *= numbers_of(law, scope)[0]
                continue
            self.clock_of[arrow] = clocks.setdefault(transition.clock or arrow, len(clocks))
            if len(clocks) > len(timer_of):
                timer_of.append(
                    self._timer(transition.time, partial(sampler_of, law, scope, transition.place))
                )
        return timer_of

    def _timer(self, text: Value | None, make: Callable[[], Sampler | HazardTable]) -> int:
        """Clocks that are written alike share a timer, and so draw their times in one call."""
        if text not in self._texts:
            self._texts[text] = len(self.timers)
            self.timers.append(make())
        return self._texts[text]

    def _fill_slots(self, kept: np.ndarray) -> None:
        source, timed = self.chain.source, self.clock_of != NO_CLOCK
        in_state: dict[int, list[int]] = {}
        for arrow in np.flatnonzero(timed & kept):
            if self.clock_of[arrow] not in in_state.setdefault(source[arrow], []):
                in_state[source[arrow]].append(self.clock_of[arrow])
        self.clocks = np.full((self.chain.size, 1 + max(map(len, in_state.values()), default=0)), NO_CLOCK)
        for state, clocks in in_state.items():
            self.clocks[state, 1 : 1 + len(clocks)] = clocks
        self.slot = np.zeros(len(source), dtype=int)
        matches = self.clocks[source[timed]] == self.clock_of[timed, None]
        self.slot[timed] = matches.argmax(axis=1)
        self.weight[timed] *= matches.any(axis=1)
        self.exit_rate = self.chain.per_state(self.weight * ~timed)


@dataclass(frozen=True, eq=False)
class Rules:
    schedule: Schedule
    phases: list[PhaseRules]

    @property
    def working(self) -> np.ndarray:
        return self.schedule.chain.working

    def inspection_costs(self, until: float) -> list[tuple[float, float]]:
        """The instants at which every run pays for inspections, and how much."""
        costs = np.array([[moves.cost for moves in regime.inspections] for regime in self.schedule.regimes])
        if not costs.any():
            return []
        events = self.schedule.timetable.events(until)
        paid = (costs[events.phases] * events.inspected).sum(axis=1)
        return list(zip(events.times[paid != 0].tolist(), paid[paid != 0].tolist(), strict=True))

    def links(self) -> sparse.csr_array:
        """Positive wherever a run may step from one state to another."""
        links = self.schedule.links()
        for phase in self.phases:
            used = phase.weight > 0
            entries = phase.weight[used], (phase.chain.source[used], phase.target[used])
            links = links + sparse.csr_array(entries, shape=links.shape)
        return links


def reached_from(links: sparse.csr_array, starts: np.ndarray) -> np.ndarray:
    if not starts.any():
        return starts
    return np.isfinite(
        csgraph.dijkstra(links, indices=np.flatnonzero(starts), unweighted=True, min_only=True)
    )


def rules_of(schedule: Schedule, transitions: list[Transition], repairs: bool = True) -> Rules:
    """`transitions` are the arrows of the schedule's chains, or none for a system of blocks."""
    schedule = schedule if repairs else schedule.without_repair()
    return Rules(schedule, [PhaseRules(regime, transitions, repairs) for regime in schedule.regimes])
