"""Many independent runs of a model, moved through time together."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from relgui.assembly.timetable import Events
from relgui.simulation.accumulators import Accumulators
from relgui.simulation.hazards import HazardTable
from relgui.simulation.rules import NO_CLOCK, InspectionRules, PhaseRules, Rules

# A fixed time that falls due at an asked time, but for rounding, has fired by then.
_SAME_INSTANT = 1 + 1e-12


class ExhaustedError(Exception):
    """The runs took more rounds than they were allowed."""


class Replications:
    """In a round, every run that has an event due takes it. A run ends on entering a state of `ends`.

    Ageing is followed up to `horizon`. Times are infinite for what has not happened, or never will.

        state          (runs,)        where each run is
        due            (runs, slots)  when each slot of its state fires
        next_event     (runs,)        the earliest of those
        first_failure  (runs,)        when it first went down
        ended          (runs,)        when it entered one of `ends`, a mask (states,)
    """

    def __init__(
        self,
        rules: Rules,
        states: np.ndarray,
        random: Generator,
        horizon: float,
        max_rounds: int,
        accumulators: Accumulators | None = None,
        ends: np.ndarray | None = None,
    ) -> None:
        self.rules, self.random, self.horizon, self.rounds_left = rules, random, horizon, max_rounds
        self.state = states.copy()
        self.accumulators = accumulators or Accumulators((), len(states), 0)
        self.ends = ends
        self.now, self.move_count = 0.0, 0
        self.phase: PhaseRules = rules.phases[0]
        self.first_failure = np.where(rules.working[states], math.inf, 0.0)
        self.ended = np.full(len(states), math.inf) if ends is None else np.where(ends[states], 0.0, math.inf)
        self.due = np.full((len(states), max(phase.slots for phase in rules.phases)), math.inf)
        self.next_event = np.full(len(states), math.inf)
        runs = self.running()
        self._set_clocks(runs, 0.0, np.full((len(runs), 1), NO_CLOCK))
        self._handle(rules.schedule.timetable.events(0), 0)

    def running(self) -> np.ndarray:
        return np.flatnonzero(self.ended == math.inf)

    def advance(self, until: float) -> None:
        """Take every run to just after `until`, and bring the accumulators up to date."""
        timetable = self.rules.schedule.timetable
        if timetable.periods:
            if timetable.count(until) - timetable.count(self.now) > self.rounds_left:
                raise ExhaustedError
            events = timetable.events(until, self.now)
            for index in range(1, len(events.times)):
                self._run_to(events.times[index])
                self._handle(events, index)
        else:
            self._run_to(until)
        self._count_stays()

    def look_ahead(self, horizon: float) -> None:
        self.horizon = horizon
        if self.rules.schedule.ages:
            self._enter(self.phase)

    def _run_to(self, until: float) -> None:
        self._count_round()
        limit = until * _SAME_INSTANT
        runs = np.flatnonzero(self.next_event <= limit)
        while runs.size:
            self._count_round()
            self._fire(runs, np.minimum(self.next_event[runs], until))
            runs = runs[self.next_event[runs] <= limit]
        self.now = until

    def _fire(self, runs: np.ndarray, times: np.ndarray) -> None:
        phase, states = self.phase, self.state[runs]
        slots = self.due[runs].argmin(axis=1) if phase.slots > 1 else 0
        arrows = phase.outcomes.draw(self.random, states * phase.slots + slots)
        self.accumulators.pay(runs, times, phase.chain.cost[arrows])
        carried = phase.clocks[states]
        carried[np.arange(len(runs)), slots] = NO_CLOCK
        self._move(runs, times, phase.target[arrows], carried)

    def _handle(self, events: Events, index: int) -> None:
        if (phase := self.rules.phases[events.phases[index]]) is not self.phase:
            self._count_stays()
            self._enter(phase)
        for inspection in events.inspected[index].nonzero()[0]:
            self._inspect(phase.inspections[inspection])

    def _enter(self, phase: PhaseRules) -> None:
        """Rates have no memory and are drawn anew. A time law that is running keeps the time that it drew."""
        runs = self.running()
        carried = self.phase.clocks[self.state[runs]]
        carried[carried >= self.phase.first_ageing_clock] = NO_CLOCK
        self.phase = phase
        self._set_clocks(runs, self.now, carried)

    def _inspect(self, inspection: InspectionRules) -> None:
        runs = self.running()
        self.accumulators.pay(runs, self.now, inspection.cost)
        runs = runs[inspection.acts_on[self.state[runs]]]
        if runs.size:
            states = self.state[runs]
            targets = inspection.target[inspection.outcomes.draw(self.random, states)]
            self._move(runs, np.full(len(runs), self.now), targets, self.phase.clocks[states])

    def _move(self, runs: np.ndarray, times: np.ndarray, targets: np.ndarray, carried: np.ndarray) -> None:
        states, working = self.state[runs], self.rules.working
        fails = working[states] & ~working[targets]
        self.accumulators.stay(self.phase.chain, runs, states, times)
        self.accumulators.step(runs, times, states, targets, fails)
        self.first_failure[runs[fails]] = np.minimum(self.first_failure[runs[fails]], times[fails])
        self.state[runs] = targets
        self.move_count += len(runs)
        self._set_clocks(runs, times, carried)
        if self.ends is not None:
            over = self.ends[targets]
            self.ended[runs[over]], self.next_event[runs[over]] = times[over], math.inf

    def _set_clocks(self, runs: np.ndarray, times: Any, carried: np.ndarray) -> None:
        """Set the slots of each run's state. `carried` names, by their old slots, the clocks that run on."""
        phase, states = self.phase, self.state[runs]
        soonest = times + self.random.standard_exponential(len(runs)) / phase.exit_rate[states]
        if self.due.shape[1] > 1:
            before, due = self.due[runs], np.full((len(runs), self.due.shape[1]), math.inf)
            due[:, 0] = soonest
            for slot in range(1, phase.slots):
                clocks = phase.clocks[states, slot]
                starting = clocks != NO_CLOCK
                for old_slot in range(1, carried.shape[1]):
                    going_on = starting & (carried[:, old_slot] == clocks)
                    due[going_on, slot] = before[going_on, old_slot]
                    starting &= ~going_on
                rows = np.flatnonzero(starting)
                due[rows, slot] = self._draw(clocks[rows], np.broadcast_to(times, runs.shape)[rows])
                soonest = np.minimum(soonest, due[:, slot])
            self.due[runs] = due
        self.next_event[runs] = soonest

    def _draw(self, clocks: np.ndarray, times: np.ndarray) -> np.ndarray:
        """When each clock fires, if it starts at its time."""
        kinds, due = self.phase.timer_of[clocks], np.empty(len(clocks))
        for kind in np.flatnonzero(np.bincount(kinds)):
            timer, rows = self.phase.timers[kind], np.flatnonzero(kinds == kind)
            if isinstance(timer, HazardTable):
                wanted = timer.integral(times[rows], self.horizon) + self.random.standard_exponential(
                    len(rows)
                )
                due[rows] = np.maximum(timer.time_of(wanted, self.horizon), times[rows])
            else:
                due[rows] = times[rows] + timer.draw(self.random, len(rows))
        return due

    def _count_stays(self) -> None:
        self.accumulators.stay(self.phase.chain, np.arange(len(self.state)), self.state, self.now)

    def _count_round(self) -> None:
        self.rounds_left -= 1
        if self.rounds_left < 0:
            raise ExhaustedError


def initial_states(rules: Rules, random: Generator, count: int) -> np.ndarray:
    initial = rules.schedule.chain.initial
    return random.choice(len(initial), count, p=initial)
