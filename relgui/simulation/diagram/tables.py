"""The rules of all phases and the timetable, as one race of slots in each mode: a state during a phase."""

from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.assembly.statistics import Quantity
from relgui.simulation.diagram.rules import NO_CLOCK, OutcomeDraw, PhaseRules, Rules
from relgui.simulation.diagram.timers import Series, inspection_series, phase_series
from relgui.simulation.hazards import HazardTable
from relgui.simulation.samplers import Sampler, Uniform

IDLE, RATES = 0, 1  # The timers of an empty slot, and of the constant rates in slot 0.
NO_ARROW = -1
AFRESH = -1

Timer = Sampler | HazardTable | Series | None


class Tables:
    """Mode p·n + s is state s of n during phase p. A move is an arrow, a test's outcome or a new phase.

    timer      (slots, modes)  each slot's place in `timers`
    sharp      (timers,)       whether its time is fixed or bounded, and so has no tail to force
    exit_rate  (modes,)        the sum of the constant rates
    source, target  (moves,)   modes
    slot, chance    (moves,)   the slot that makes the move, and its chance when that fires
    arrow      (moves,)        its arrow in the chain, or NO_ARROW
    carried    (slots, moves)  the old slot whose clock runs on in each new one, or AFRESH
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, self.size = rules, len(rules.working)
        timetable, phases = rules.schedule.timetable, rules.phases
        self.state = np.tile(np.arange(self.size), len(phases))
        self.working = rules.working[self.state]
        self.exit_rate = np.concatenate([phase.exit_rate for phase in phases])
        self.timers: list[Timer] = [None, None]
        self._law_slots = max(phase.slots for phase in phases)
        self.slots = self._law_slots + len(timetable.inspections) + (len(phases) > 1)
        self.timer = np.full((self.slots, len(self.state)), IDLE)
        self.timer[0] = RATES
        self._clock = np.full(self.timer.shape, NO_CLOCK)
        self._moves: list[tuple[np.ndarray, ...]] = []
        for number, phase in enumerate(phases):
            self._add_arrows(number * self.size, phase)
        self._add_timetable()
        self.source, self.target, self.slot, weight, self.arrow = map(
            np.concatenate, zip(*self._moves, strict=True)
        )
        del self._moves
        self.outcomes = OutcomeDraw(self.source * self.slots + self.slot, weight, self.timer.size)
        self.chance = weight / self.outcomes.totals[self.source * self.slots + self.slot]
        self.sharp = np.array([isinstance(timer, Uniform | Series) for timer in self.timers])
        self.sharp[IDLE] = True
        self.carried = self._carried()

    def _add_moves(self, source: np.ndarray, *columns: np.ndarray | float) -> None:
        """The columns are the target, the slot, the weight and the arrow."""
        spread = np.broadcast_arrays(source, *columns)
        self._moves.append(tuple(column[spread[3] > 0] for column in spread))

    def _add_arrows(self, base: int, phase: PhaseRules) -> None:
        chain, modes = phase.chain, slice(base, base + self.size)
        self._add_moves(
            base + chain.source, base + phase.target, phase.slot, phase.weight, np.arange(len(chain.rate))
        )
        clocks = phase.clocks.T[1:]
        timer_of = np.append(len(self.timers) + phase.timer_of, IDLE)  # NO_CLOCK reads the last entry.
        self.timer[1 : phase.slots, modes] = timer_of[clocks]
        # A rate that ages has no memory, so only time laws are carried.
        self._clock[1 : phase.slots, modes] = np.where(clocks < phase.first_ageing_clock, clocks, NO_CLOCK)
        self.timers += phase.timers

    def _add_timetable(self) -> None:
        """An inspection has a slot only where it can move a run, so that it costs nothing elsewhere."""
        timetable = self.rules.schedule.timetable
        for number, series in enumerate(inspection_series(timetable)):
            for base, phase in enumerate(self.rules.phases):
                moves, slot = phase.regime.inspections[number], self._law_slots + number
                acts = moves.chances.sum(axis=1) > 0
                entries = sparse.coo_array(moves.chances + sparse.diags_array(moves.staying * acts))
                source, target = base * self.size + entries.row, base * self.size + entries.col
                self._add_moves(source, target, slot, entries.data, NO_ARROW)
                self.timer[slot, base * self.size + np.flatnonzero(acts)] = len(self.timers)
            self.timers.append(series)
        for base, series in enumerate(phase_series(timetable)):
            modes = base * self.size + np.arange(self.size)
            self._add_moves(modes, (modes + self.size) % len(self.state), self.slots - 1, 1.0, NO_ARROW)
            self.timer[-1, modes] = len(self.timers)
            self.timers.append(series)

    def _carried(self) -> np.ndarray:
        carried = np.full((self.slots, len(self.source)), AFRESH, dtype=np.int16)
        for new in range(1, self._law_slots):
            clock = self._clock[new, self.target]
            for old in range(1, self._law_slots):
                carried[
                    new, (clock != NO_CLOCK) & (self._clock[old, self.source] == clock) & (self.slot != old)
                ] = old
        return carried

    @cached_property
    def fails(self) -> np.ndarray:
        """(moves,): which bring the system down."""
        return self.working[self.source] & ~self.working[self.target]

    @cached_property
    def is_clockwork(self) -> bool:
        """Whether nothing is left to chance, so that the start is never forgotten."""
        fixed = all(
            isinstance(t, Series) or (isinstance(t, Uniform) and t.low == t.high) for t in self.timers[2:]
        )
        return fixed and not self.exit_rate.any() and bool((self.chance == 1).all())

    def rates_of(self, quantity: Quantity) -> np.ndarray:
        """(modes,): what a run gathers per unit time, apart from what its moves add."""
        return np.concatenate([_rates_of(quantity, phase) for phase in self.rules.phases]).astype(float)

    def amounts_of(self, quantity: Quantity) -> np.ndarray:
        """(moves,): what each move adds."""
        if quantity is Quantity.FAILURES:
            return self.fails * 1.0
        if quantity is Quantity.VISITS:
            return (self.state[self.source] != self.state[self.target]) * 1.0
        if quantity is Quantity.PROFIT:
            costs = np.array([np.append(phase.chain.cost, 0) for phase in self.rules.phases])
            return -costs[self.source // self.size, self.arrow]
        return np.zeros(len(self.source))


def _rates_of(quantity: Quantity, phase: PhaseRules) -> np.ndarray:
    chain = phase.chain
    match quantity:
        case Quantity.WORKING:
            return chain.working
        case Quantity.DOWN:
            return ~chain.working
        case Quantity.CAPACITY:
            return chain.capacity
        case Quantity.PROFIT:
            return chain.revenue * chain.working + chain.reward - chain.service_cost
    return np.zeros(chain.size)
