"""What every kind of simulation has in common: a trial, batches with seeds of their own, and estimates."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.random import Generator

from relgui.base.errors import SolveError
from relgui.simulation.moments import Estimate, estimate_of
from relgui.simulation.replications import ExhaustedError
from relgui.simulation.rules import Rules

MAX_EVENTS = 3e9  # Minutes of work; more is refused.
TRIAL_RUNS = 200  # Enough to tell the events of a run within a factor that does not matter.

_BATCH_RUNS = 20_000  # Arrays this long hide Python's own cost. Seeded results depend on it.
_BATCH_ALLOWANCE = 10  # The longest run of a batch takes more rounds than the longest of a trial.
_SAFE_SHARE = 0.9  # The runs that a refusal offers must still pass once rounded.

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Batch:
    seed: int
    number: int
    runs: int


class Experiment(ABC, Generic[Kind]):
    """Estimates `measures`, which are statistics of one kind by name.

    Effort is limited in rounds, not in seconds, so that every machine gives the same answer or refusal.
    """

    trial_rounds: int
    too_long: str

    def __init__(self, rules: Rules, measures: Mapping[str, Kind]) -> None:
        self.rules = rules
        self.measures = measures
        self.batch_runs = _BATCH_RUNS

    @abstractmethod
    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Any, int]:
        """What a batch of runs shows, by default `Moments` by measure, and how many events it took."""

    def estimates(self, outcomes: Sequence[Any]) -> dict[str, Estimate]:
        return {name: estimate_of([outcome[name] for outcome in outcomes]) for name in self.measures}

    def plan(self, runs: int, seed: int) -> list[Batch]:
        """Split the runs into batches, once a short trial has shown that they will end."""
        _, events = self._observe(np.random.default_rng([seed, 0]), TRIAL_RUNS, self.trial_rounds)
        if events / TRIAL_RUNS * runs > MAX_EVENTS:
            most = float(f"{_SAFE_SHARE * MAX_EVENTS * TRIAL_RUNS / events:.2g}")
            raise SolveError(
                f"A run takes about {events / TRIAL_RUNS:,.0f} events, so {runs:,} runs would take too long. "
                f"Make at most {most:,.0f}."
            )
        starts = enumerate(range(0, runs, self.batch_runs), 1)
        return [Batch(seed, number, min(self.batch_runs, runs - start)) for number, start in starts]

    def run(self, batch: Batch) -> Any:
        random = np.random.default_rng([batch.seed, batch.number])
        return self._observe(random, batch.runs, _BATCH_ALLOWANCE * self.trial_rounds)[0]

    def _observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Any, int]:
        try:
            with np.errstate(all="ignore"):  # A rate of 0 gives an infinite time, and is meant to.
                return self.observe(random, runs, max_rounds)
        except ExhaustedError:
            raise SolveError(self.too_long) from None
