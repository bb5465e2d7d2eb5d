"""Measures at given times."""

from collections.abc import Mapping
from typing import assert_never

import numpy as np
from numpy.random import Generator

from relgui.assembly.statistics import (
    Average,
    Curve,
    HazardRate,
    Instant,
    Quantity,
    Reliability,
    Statistic,
    Total,
)
from relgui.base.errors import SolveError
from relgui.simulation.experiment import EVIDENCE, Experiment
from relgui.simulation.moments import Moments, moments_of, shares_of
from relgui.simulation.simulator import SAME_INSTANT, Simulator, Work
from relgui.simulation.tallies import CurveTally, group_count

# What is estimated from the rates at which runs would fail, and what to simulate where there are none.
FREQUENCIES: dict[Statistic, str] = {
    Instant(Quantity.FAILURES): "expected_failures",
    HazardRate(): "unreliability",
}
STATE_SHARES = Instant(Quantity.STATES)


def runs_needed(statistic: Curve) -> str:
    """Curves that need the same kind of runs can share an experiment."""
    if isinstance(statistic, Reliability | HazardRate):
        return "to failure"
    return "plain" if statistic == STATE_SHARES else "whole"


class CurveExperiment(Experiment[Curve]):
    """`times` are sorted and distinct. Estimates are (times,), or (times, states)."""

    trial_rounds = 100_000  # Some seconds' work.

    def __init__(self, simulator: Simulator, measures: Mapping[str, Curve], times: np.ndarray) -> None:
        super().__init__(simulator, measures)
        self.times = times
        [self.kind] = set(map(runs_needed, measures.values()))
        self.too_long = (
            f"A run takes over {self.trial_rounds:,} steps to reach the time {times[-1]:g}, which is too "
            "many to simulate. Ask for earlier times, or for long-run measures."
        )
        for name, statistic in measures.items():
            if statistic in FREQUENCIES:
                simulator.require_failure_rates(name, FREQUENCIES[statistic])
            if statistic == Instant(Quantity.PROFIT):
                raise SolveError(
                    "Profit cannot be simulated at an instant, since arrows are paid for as they fire."
                )
        asked = [getattr(each, "quantity", Quantity.FAILURES) for each in measures.values()]
        asked += [each.plus for each in measures.values() if isinstance(each, Instant) and each.plus]
        self.quantities = dict.fromkeys([*asked, *(EVIDENCE[q] for q in asked if q in EVIDENCE)])

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[dict[str, Moments], Work]:
        # There may be very many states, so plain runs are counted in one group, and have binomial errors.
        groups = 1 if self.kind == "plain" else group_count(runs, len(self.times))
        states = len(self.simulator.state_names)
        tally = CurveTally(self.quantities, runs, groups, states, self.times, SAME_INSTANT)
        tally.plain, tally.to_failure = self.kind == "plain", self.kind == "to failure"
        tally.failure_rates = any(each in FREQUENCIES for each in self.measures.values()) or not self.times[0]
        work = self.simulator.follow(random, tally, self.times[-1], max_rounds)
        return {name: _observed(statistic, tally) for name, statistic in self.measures.items()}, work


def _observed(statistic: Curve, tally: CurveTally) -> Moments:
    sizes = tally.sizes
    match statistic:
        case Instant(Quantity.STATES):
            return shares_of(tally.values(Quantity.STATES)[0], int(sizes[0]))
        case Instant(Quantity.CAPACITY, None):
            values = tally.values(Quantity.CAPACITY)
            return moments_of(values, sizes, sizes[:, None] - values)
        case Instant(quantity, None):
            evidence = tally.values(EVIDENCE[quantity]) if quantity in EVIDENCE else None
            return moments_of(tally.values(quantity), sizes, evidence)
        case Instant(quantity, plus):
            return moments_of(
                np.sum([tally.values(each) for each in (quantity, plus) if each], axis=0), sizes
            )
        case Average(quantity) | Total(quantity):
            values = tally.integrals(quantity)
            if isinstance(statistic, Average):
                values = np.where(tally.times > 0, values / tally.times, tally.values(quantity))
            return moments_of(
                values, sizes, tally.integrals(EVIDENCE[quantity]) if quantity in EVIDENCE else None
            )
        case Reliability():
            failed = tally.integrals(Quantity.FAILURES)
            return moments_of(failed if statistic.complement else sizes[:, None] - failed, sizes, failed)
        case HazardRate():
            rates = tally.values(Quantity.FAILURES)
            return moments_of(rates, sizes[:, None] - tally.integrals(Quantity.FAILURES), rates)
    assert_never(statistic)
