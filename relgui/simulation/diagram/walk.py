"""Steps runs from event to event. In a round, every run takes its own next event."""

import numpy as np

from relgui.simulation.diagram.recorder import Recorder
from relgui.simulation.diagram.runs import ACTIVE, NO_MOVE, OUTCOME, Clocks, Runs, joined, stirred, uniform
from relgui.simulation.diagram.tables import Tables
from relgui.simulation.hazards import HazardTable
from relgui.simulation.simulator import FOREVER, ExhaustedError, Work

_WORK_A_ROUND = 600  # Python's own cost of a round, in steps of one run. Branching doubles it.


class Walk:
    """A run ends on entering a mode of the mask `ends`. `rank`, (modes,), is set where runs have branches."""

    def __init__(
        self, tables: Tables, horizon: float, max_rounds: int, ends: np.ndarray | None = None
    ) -> None:
        self.tables, self.max_rounds, self.ends = tables, max_rounds, ends
        self.clocks = Clocks(tables, horizon if horizon < FOREVER else 1.0)
        self.recorder: Recorder | None = None
        self.rank: np.ndarray | None = None
        self.steps = self.rounds = 0
        self.last_end = 0.0

    @property
    def work(self) -> Work:
        return Work(self.steps, _WORK_A_ROUND * self.rounds * (1 if self.rank is None else 2))

    def start(self, modes: np.ndarray, keys: np.ndarray, groups: np.ndarray) -> Runs:
        runs = self.clocks.start(modes, keys, groups)
        if self.recorder:
            self.recorder.start(runs)
        return runs if self.ends is None else runs.only(np.flatnonzero(~self.ends[modes]))

    def advance(self, runs: Runs, until: float) -> Runs:
        """Take every run to `until`, and return those that have not ended."""
        arrived = [runs.only(np.arange(0))]
        while len(runs):
            moves, times = self.next_moves(runs, until)
            if (rows := np.flatnonzero(moves == NO_MOVE)).size:
                arrived.append(runs.only(rows))
            runs = self.step(runs, moves, times)
        runs = joined(arrived)
        runs.now[:] = until
        return runs

    def finish(self, runs: Runs) -> Runs:
        """Follow runs to their ends, and return those that have none. Ageing is tabled in doublings."""
        if not self.tables.rules.schedule.ages:
            return self.advance(runs, FOREVER)
        ageing = np.array([isinstance(timer, HazardTable) for timer in self.tables.timers])
        while len(runs := self.advance(runs, self.clocks.horizon)) and self.clocks.horizon < FOREVER:
            self.clocks.horizon *= 2
            runs.key = stirred(runs.key, 0)
            for slot in range(1, self.tables.slots):
                self.clocks.draw(runs, slot, np.flatnonzero(ageing[runs.timer[slot]]), None)
        return runs

    def next_moves(self, runs: Runs, until: float) -> tuple[np.ndarray, np.ndarray]:
        """Each run's next move and its time, or NO_MOVE at `until`. Records the stays until then."""
        self.steps, self.rounds = self.steps + len(runs), self.rounds + 1
        if self.rounds > self.max_rounds:
            raise ExhaustedError
        times, slots = runs.due[0], np.zeros(len(runs), dtype=int)
        for slot in range(1, self.tables.slots):
            slots[runs.due[slot] < times] = slot
            times = np.minimum(times, runs.due[slot])
        moves, rows = np.full(len(runs), NO_MOVE), np.flatnonzero(times <= until)
        groups = runs.mode[rows] * self.tables.slots + slots[rows]
        moves[rows] = self.tables.outcomes.pick(groups, lambda own: uniform(runs.key[rows[own]], OUTCOME))
        times = np.minimum(times, until)
        if self.recorder:
            self.recorder.stay(runs, times)
        return moves, times

    def step(self, runs: Runs, moves: np.ndarray, times: np.ndarray) -> Runs:
        """Make and record the moves, and return the runs that go on."""
        going = moves != NO_MOVE
        if not going.any():
            return runs.only(np.arange(0))
        targets = self.tables.target[moves]
        if self.recorder:
            self.recorder.move(runs, going, moves, times)
        if self.ends is not None:
            self.last_end = float(times[going & self.ends[targets]].max(initial=self.last_end))
            going &= ~self.ends[targets]
        if self.rank is not None:
            ranks = self.rank[targets]
            going &= ranks > runs.floor
            runs.muted[ranks <= runs.muted] = ACTIVE
        if not going.all():
            rows = np.flatnonzero(going)
            runs, moves, times = runs.only(rows), moves[rows], times[rows]
        self.clocks.move(runs, moves, times)
        return runs
