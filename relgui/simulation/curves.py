"""Measures at given times: all runs are stopped at each time and counted."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from relgui.base.errors import SolveError
from relgui.simulation.experiment import Experiment
from relgui.simulation.fleet import Fleet, initial_states
from relgui.simulation.ledger import Account, Ledger
from relgui.simulation.moments import Moments, moments_of, shares_of, stacked
from relgui.simulation.rules import NO_CLOCK, Rules

FREQUENCIES = frozenset({"failure_frequency", "hazard_rate"})

_ROUNDS = 100_000
_ROUNDS_A_TIME = 20


def _works(fleet: Fleet) -> np.ndarray:
    return fleet.rules.working[fleet.state]


def _failed(fleet: Fleet) -> np.ndarray:
    return fleet.first_failure < np.inf


def _mean(fleet: Fleet, account: Account, at_start: np.ndarray) -> Moments:
    return moments_of(fleet.ledger[account] / fleet.now if fleet.now else at_start, None, _failed(fleet))


def _failure_rates(fleet: Fleet) -> np.ndarray:
    """The rate at which each run would now go down."""
    phase = fleet.phase
    rates = np.where(phase.clock_of == NO_CLOCK, phase.weight, 0)
    for rate in phase.regime.ageing:
        rates[rate.arrow] = rate(np.array([fleet.now]))[0]
    return phase.chain.per_state(np.where(phase.chain.is_system_failure, rates, 0))[fleet.state]


def _frequency(fleet: Fleet, among: np.ndarray | None) -> Moments:
    rates = _failure_rates(fleet) if among is None else np.where(among, _failure_rates(fleet), 0)
    return moments_of(rates, among, rates > 0)


OBSERVERS: dict[str, Callable[[Fleet], Moments]] = {
    "availability": lambda f: moments_of(_works(f), None, ~_works(f)),
    "unavailability": lambda f: moments_of(~_works(f), None, ~_works(f)),
    "mean_availability": lambda f: _mean(f, "working", _works(f)),
    "mean_unavailability": lambda f: _mean(f, "down", ~_works(f)),
    "reliability": lambda f: moments_of(~_failed(f), None, _failed(f)),
    "unreliability": lambda f: moments_of(_failed(f), None, _failed(f)),
    "failure_frequency": lambda f: _frequency(f, None),
    "expected_failures": lambda f: moments_of(f.ledger["failures"], None, _failed(f)),
    "hazard_rate": lambda f: _frequency(f, ~_failed(f)),
    "capacity": lambda f: moments_of(f.phase.chain.capacity[f.state]),
    "profit": lambda f: moments_of(f.ledger["profit"]),
    "state_probabilities": lambda f: shares_of(np.bincount(f.state, minlength=f.phase.chain.size)),
    "total_probability": lambda f: moments_of(np.ones(len(f.state))),
}
_ACCOUNTS: dict[str, Account] = {
    "mean_availability": "working",
    "mean_unavailability": "down",
    "expected_failures": "failures",
    "profit": "profit",
}


class CurveExperiment(Experiment):
    """`times` are sorted and distinct."""

    def __init__(self, rules: Rules, measures: Sequence[str], times: np.ndarray) -> None:
        super().__init__(rules, measures)
        self.times = times
        self.trial_rounds = _ROUNDS + _ROUNDS_A_TIME * len(times)
        self.too_long = (
            f"A run takes over {_ROUNDS:,} steps to reach the time {times[-1]:g}, which is too many to "
            "simulate. Ask for earlier times, or for long-run measures."
        )
        for name in FREQUENCIES.intersection(measures):
            _require_failure_rates(rules, name)

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[dict[str, Moments], int]:
        ledger = Ledger([_ACCOUNTS[name] for name in self.measures if name in _ACCOUNTS], runs, 0)
        states = initial_states(self.rules, random, runs)
        fleet = Fleet(self.rules, states, random, self.times[-1], max_rounds, ledger)
        seen: dict[str, list[Moments]] = {name: [] for name in self.measures}
        for time in self.times.tolist():
            fleet.advance(time)
            for name, curve in seen.items():
                curve.append(OBSERVERS[name](fleet))
        return {name: stacked(curve) for name, curve in seen.items()}, fleet.event_count


def _require_failure_rates(rules: Rules, measure: str) -> None:
    for phase in rules.phases:
        timed = (phase.clock_of != NO_CLOCK) & (phase.clock_of < phase.first_ageing_clock)
        if (timed & phase.chain.is_system_failure).any():
            instead = "unreliability" if measure == "hazard_rate" else "expected_failures"
            raise SolveError(
                f"{measure} cannot be simulated where a time law leads to a down state: no run fails at "
                f"exactly the time asked. Simulate {instead} instead."
            )
