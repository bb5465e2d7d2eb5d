"""The time to failure: every run is followed until it fails. None is ever cut short."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from relgui.assembly.statistics import (
    Life,
    MeanLife,
)
from relgui.simulation.experiment import Experiment
from relgui.simulation.moments import Estimate, estimate_of, moments_of
from relgui.simulation.replications import Replications, initial_states
from relgui.simulation.rules import Rules

FOREVER = 1e100  # Later than any event, and still safe to double.


class LifeExperiment(Experiment[Life]):
    trial_rounds = 30_000
    too_long = (
        f"Failures are too rare to simulate the time to failure: trial runs had not all failed after "
        f"{trial_rounds:,} steps. Simulate the unreliability over the times that matter instead."
    )

    def __init__(self, rules: Rules, measures: Mapping[str, Life]) -> None:
        super().__init__(rules, measures)
        self.safe = ~reached_from(sparse.csr_array(rules.links().T), ~rules.working)

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[np.ndarray, int]:
        states = initial_states(self.rules, random, runs)
        replications = run_until(self.rules, states, ~self.rules.working | self.safe, random, max_rounds)
        return replications.first_failure, replications.move_count

    def estimates(self, outcomes: Sequence[np.ndarray]) -> dict[str, Estimate]:
        lives = np.concatenate(outcomes)
        with np.errstate(invalid="ignore"):
            return {name: _estimate(statistic, lives) for name, statistic in self.measures.items()}


def run_until(
    rules: Rules, states: np.ndarray, ends: np.ndarray, random: Generator, max_rounds: int
) -> Replications:
    """Runs from these states, each until it enters one of `ends` or can never move again."""
    periods = rules.schedule.timetable.periods
    horizon = min(periods) if periods else 1.0 if rules.schedule.ages else FOREVER
    replications = Replications(rules, states, random, horizon, max_rounds, ends=ends)
    while replications.running().size and horizon <= FOREVER:
        replications.look_ahead(horizon)
        replications.advance(horizon)
        horizon *= 2
    return replications


def reached_from(links: sparse.csr_array, starts: np.ndarray) -> np.ndarray:
    if not starts.any():
        return starts
    return np.isfinite(
        csgraph.dijkstra(links, indices=np.flatnonzero(starts), unweighted=True, min_only=True)
    )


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
