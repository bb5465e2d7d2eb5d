"""Measures at given times: all runs are stopped at each time and counted."""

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
from relgui.simulation.accumulators import REWARD_RATES, Accumulators
from relgui.simulation.experiment import Experiment
from relgui.simulation.moments import Moments, moments_of, shares_of, stacked
from relgui.simulation.replications import Replications, initial_states
from relgui.simulation.rules import NO_CLOCK, Rules

# What is estimated from the rates at which runs would fail, and what to simulate where there are none.
FREQUENCIES: dict[Statistic, str] = {
    Instant(Quantity.FAILURES): "expected_failures",
    HazardRate(): "unreliability",
}

# A trial may take this many rounds, some seconds' work, and a few more for each stop that it makes.
_ROUNDS = 100_000
_ROUNDS_A_TIME = 20
_RESTS_ON_FAILURES = (Quantity.WORKING, Quantity.DOWN, Quantity.FAILURES)


def _observed(statistic: Curve, runs: Replications) -> Moments:
    """The statistic at the time that the runs have reached."""
    failed = runs.first_failure < np.inf
    match statistic:
        case Instant(Quantity.STATES):
            return shares_of(np.bincount(runs.state, minlength=runs.phase.chain.size))
        case Instant(Quantity.FAILURES, None):
            rates = _rates(Quantity.FAILURES, runs)
            return moments_of(rates, None, rates > 0)
        case Instant(quantity, None):
            down = ~runs.rules.working[runs.state] if quantity in _RESTS_ON_FAILURES else None
            return moments_of(_rates(quantity, runs), None, down)
        case Instant(quantity, plus):
            return moments_of(np.sum([_rates(each, runs) for each in (quantity, plus) if each], axis=0))
        case Average(quantity) | Total(quantity):
            values = runs.accumulators[quantity]
            if isinstance(statistic, Average):
                values = values / runs.now if runs.now else _rates(quantity, runs)
            return moments_of(values, None, failed if quantity in _RESTS_ON_FAILURES else None)
        case Reliability():
            return moments_of(failed if statistic.complement else ~failed, None, failed)
        case HazardRate():
            rates = np.where(failed, 0, _rates(Quantity.FAILURES, runs))
            return moments_of(rates, ~failed, rates > 0)
    assert_never(statistic)


def _rates(quantity: Quantity, runs: Replications) -> np.ndarray:
    """The rate at which each run now gathers the quantity, (runs,)."""
    phase, chain = runs.phase, runs.phase.chain
    if quantity is Quantity.PROFIT:
        raise SolveError("Profit cannot be simulated at an instant, since arrows are paid for as they fire.")
    if quantity is not Quantity.FAILURES:
        return REWARD_RATES[quantity](chain, runs.state)
    rates = np.where(phase.clock_of == NO_CLOCK, phase.weight, 0)
    for rate in phase.regime.ageing:
        rates[rate.arrow] = rate(np.array([runs.now]))[0]
    return chain.per_state(np.where(chain.is_system_failure, rates, 0))[runs.state]


class CurveExperiment(Experiment[Curve]):
    """`times` are sorted and distinct. Estimates are (times,), or (times, states)."""

    def __init__(self, rules: Rules, measures: Mapping[str, Curve], times: np.ndarray) -> None:
        super().__init__(rules, measures)
        self.times = times
        self.trial_rounds = _ROUNDS + _ROUNDS_A_TIME * len(times)
        self.too_long = (
            f"A run takes over {_ROUNDS:,} steps to reach the time {times[-1]:g}, which is too many to "
            "simulate. Ask for earlier times, or for long-run measures."
        )
        for name, statistic in measures.items():
            if statistic in FREQUENCIES:
                _require_failure_rates(rules, name, FREQUENCIES[statistic])

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[dict[str, Moments], int]:
        gathered = [each.quantity for each in self.measures.values() if isinstance(each, Average | Total)]
        accumulators = Accumulators(gathered, runs, len(self.rules.working))
        states = initial_states(self.rules, random, runs)
        replications = Replications(self.rules, states, random, self.times[-1], max_rounds, accumulators)
        seen: dict[str, list[Moments]] = {name: [] for name in self.measures}
        for time in self.times.tolist():
            replications.advance(time)
            for name, curve in seen.items():
                curve.append(_observed(self.measures[name], replications))
        return {name: stacked(curve) for name, curve in seen.items()}, replications.move_count


def _require_failure_rates(rules: Rules, measure: str, instead: str) -> None:
    for phase in rules.phases:
        timed = (phase.clock_of != NO_CLOCK) & (phase.clock_of < phase.first_ageing_clock)
        if (timed & phase.chain.is_system_failure).any():
            raise SolveError(
                f"{measure} cannot be simulated where a time law leads to a down state: no run fails at "
                f"exactly the time asked. Simulate {instead} instead."
            )
