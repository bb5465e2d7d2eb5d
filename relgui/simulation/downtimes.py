"""Each run's own downtime, for the chance of missing an availability target."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import Generator

from relgui.assembly.statistics import Quantity
from relgui.simulation.experiment import Experiment
from relgui.simulation.moments import moments_of
from relgui.simulation.simulator import SAME_INSTANT, Simulator, Work
from relgui.simulation.tallies import CurveTally

JUST_MET = 1 + 1e-9  # A repair of fixed length may use up the allowance exactly, but for rounding.

_MOST_ENTRIES = 1_000_000  # Runs × times in a batch.


class DowntimeExperiment(Experiment[float]):
    """A batch shows (runs, times), the share down of each time from `start` on. No failure is forced."""

    trial_rounds = 100_000

    def __init__(
        self, simulator: Simulator, measures: Mapping[str, float], times: np.ndarray, start: float = 0
    ) -> None:
        super().__init__(simulator, measures)
        self.times, self.start = times, start
        self.batch_runs = min(self.batch_runs, max(16, _MOST_ENTRIES // len(times)))
        self.too_long = (
            f"A run takes too many steps to reach the time {start + times[-1]:g}. Ask for a shorter period."
        )

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Any, Work]:
        ends = self.start + np.append(0, self.times) if self.start else self.times
        tally = CurveTally([Quantity.DOWN], runs, runs, 0, ends, SAME_INSTANT)
        tally.plain = True
        work = self.simulator.follow(random, tally, ends[-1], max_rounds)
        downtimes, is_down = tally.integrals(Quantity.DOWN), tally.values(Quantity.DOWN)
        if self.start:
            downtimes, is_down = downtimes[:, 1:] - downtimes[:, :1], is_down[:, 1:]
        return np.where(self.times > 0, downtimes / self.times, is_down), work


class ShortfallExperiment(DowntimeExperiment):
    """`measures` gives, by name, the share of the time that may be spent down. Estimates are (times,)."""

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Any, Work]:
        shares, work = super().observe(random, runs, max_rounds)
        missed = {name: 1.0 * (shares > allowed * JUST_MET) for name, allowed in self.measures.items()}
        return {name: moments_of(each, None, each) for name, each in missed.items()}, work
