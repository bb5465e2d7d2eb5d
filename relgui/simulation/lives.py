"""The time to failure: every run is followed until it fails. None is ever cut short."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from relgui.assembly.statistics import Life, MeanLife
from relgui.simulation.experiment import Experiment
from relgui.simulation.moments import Estimate, estimate_of, moments_of
from relgui.simulation.simulator import Work
from relgui.simulation.tallies import FirstFailures


class LifeExperiment(Experiment[Life]):
    trial_rounds = 30_000
    too_long = (
        f"Failures are too rare to simulate the time to failure: trial runs had not all failed after "
        f"{trial_rounds:,} steps. Solve the model, or simulate the unreliability over the times that matter."
    )

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[np.ndarray, Work]:
        tally = FirstFailures(runs, runs, plain=True)
        work = self.simulator.follow(random, tally, math.inf, max_rounds)
        failed, times, _ = tally.failures()
        lives = np.full(runs, math.inf)
        lives[failed] = times
        return lives, work

    def estimates(self, outcomes: Sequence[np.ndarray]) -> dict[str, Estimate]:
        lives = np.concatenate(outcomes)
        with np.errstate(invalid="ignore"):
            return {name: _estimate(statistic, lives) for name, statistic in self.measures.items()}


def _estimate(statistic: Life, lives: np.ndarray) -> Estimate:
    """A quantile's error is read off those that lie two binomial standard errors to either side."""
    if isinstance(statistic, MeanLife):
        return estimate_of([moments_of(lives)])
    share = statistic.share
    spread = 2 * math.sqrt(share * (1 - share) / len(lives))
    low, value, high = np.quantile(
        lives, [max(share - spread, 0), share, min(share + spread, 1)], method="inverted_cdf"
    )
    return Estimate(value, (high - low) / 4)
