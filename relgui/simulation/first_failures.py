"""Reliability and MTTF where runs cannot be followed until they fail, from the failures forced before then.

Once the start is forgotten, at a time a, survivors fail at a steady rate λ, which is measured from a to b:

    λ = (F(b) − F(a)) / ∫ R from a to b,    R(t) = R(b)·exp(−λ(t − b)) after b,    MTTF = ∫ R to b + R(b)/λ.

This is exact in the limit of a late a. It needs no regeneration point, which two ageing units never have.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from relgui.simulation.experiment import Experiment
from relgui.simulation.moments import Estimate, estimate_of, moments_of
from relgui.simulation.simulator import SAME_INSTANT, Simulator, Work
from relgui.simulation.tallies import FirstFailures, Window, group_count

UNRELIABILITY, MEAN_LIFE = "unreliability", "mean life"


class Sample(NamedTuple):
    """The first failures of a batch, (failures,) each, and the `sizes` of its groups."""

    groups: np.ndarray
    times: np.ndarray
    weights: np.ndarray
    sizes: np.ndarray

    def failed(self, time: float) -> np.ndarray:
        """(groups,): the sum of F(time) over each group's runs."""
        return np.bincount(self.groups, self.weights * (self.times <= time * SAME_INSTANT), len(self.sizes))

    def lived(self, time: float) -> np.ndarray:
        """(groups,): the sum of ∫ R to `time`."""
        lost = np.bincount(self.groups, self.weights * np.maximum(time - self.times, 0), len(self.sizes))
        return self.sizes * time - lost


class FirstFailureExperiment(Experiment[None]):
    """Follows runs to `end`. With a `window` that ends there, the MTTF is estimated too."""

    trial_rounds = 50_000
    too_long = "A run takes too many steps to simulate its reliability that far. Ask for earlier times."

    def __init__(self, simulator: Simulator, end: float, window: Window | None = None) -> None:
        super().__init__(simulator, {})
        self.end, self.window = end, window
        if window and not simulator.starts_in_step:  # In step, most runs may end at once.
            self.batch_runs = max(self.batch_runs // 4, min(self.batch_runs, 16))

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Sample, Work]:
        tally = FirstFailures(runs, group_count(runs, 1), plain=False)
        work = self.simulator.follow(random, tally, self.end, max_rounds)
        groups, times, weights = tally.failures()
        return Sample(groups, times, weights, tally.sizes), work

    def estimates(self, outcomes: Sequence[Sample]) -> dict[str, Estimate]:
        failed = [sample.failed(self.end) for sample in outcomes]
        moments = [moments_of(own, sample.sizes, own) for own, sample in zip(failed, outcomes, strict=True)]
        estimates = {UNRELIABILITY: estimate_of(moments)}
        if self.window:
            estimates[MEAN_LIFE] = _mean_life(outcomes, self.window)
        return estimates


def _sums(samples: Sequence[Sample], window: Window) -> np.ndarray:
    """(5, groups): the runs, their failures and time alive in the window, and both of these by its end."""
    rows = []
    for sample in samples:
        failed, lived = sample.failed(window.end), sample.lived(window.end)
        before = sample.failed(window.start), sample.lived(window.start)
        rows.append([sample.sizes, failed - before[0], lived - before[1], failed, lived])
    return np.concatenate(rows, axis=1)


def steady_hazard(samples: Sequence[Sample], window: Window) -> float:
    _, failures, exposure, _, _ = _sums(samples, window).sum(axis=1)
    return float(failures / exposure) if exposure > 0 else np.inf


def _mean_life(samples: Sequence[Sample], window: Window) -> Estimate:
    """The error is the jackknife's, which leaves out each group in turn."""

    def mean(sums: np.ndarray) -> np.ndarray:
        runs, failures, exposure, failed, lived = sums
        return (lived + np.where(failed < runs, (runs - failed) * exposure / failures, 0)) / runs

    sums = _sums(samples, window)
    total = sums.sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt((sums.shape[1] - 1) * mean(total[:, None] - sums).var())
        return Estimate(mean(total), error, estimate_of([moments_of(sums[1], None, sums[1])]).event_count)


def unreliability(samples: Sequence[Sample], times: np.ndarray) -> np.ndarray:
    """F at sorted `times`, none of which is past the end of the runs."""
    failed = np.zeros(len(times) + 1)
    for sample in samples:
        failed += np.bincount(
            np.searchsorted(times * SAME_INSTANT + 1e-100, sample.times), sample.weights, len(failed)
        )
    return np.minimum(np.cumsum(failed[:-1]) / sum(sample.sizes.sum() for sample in samples), 1)
