"""What every kind of simulation has in common: a trial, batches with seeds of their own, and estimates."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.random import Generator

from relgui.assembly.statistics import Quantity
from relgui.base.errors import SolveError
from relgui.base.numbers import significant
from relgui.simulation.moments import Estimate, estimate_of
from relgui.simulation.simulator import ExhaustedError, Simulator, Work

MAX_STEPS = 3e9  # Minutes of work; more is refused.
TRIAL_RUNS = 200  # Enough to tell the steps of a run within a factor that does not matter.

# The quantity that shows whether the failures behind another were seen.
EVIDENCE: dict[Quantity | None, Quantity] = {
    Quantity.WORKING: Quantity.DOWN,
    Quantity.DOWN: Quantity.DOWN,
    Quantity.FAILURES: Quantity.FAILURES,
}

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

    Effort is limited in steps, not in seconds, so that every machine gives the same answer or refusal.
    """

    trial_rounds: int
    too_long: str

    def __init__(self, simulator: Simulator, measures: Mapping[str, Kind]) -> None:
        self.simulator = simulator
        self.measures = measures
        self.batch_runs = simulator.batch_runs

    @abstractmethod
    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Any, Work]:
        """What a batch of runs shows, by default `Moments` by measure, and the work that it took."""

    def estimates(self, outcomes: Sequence[Any]) -> dict[str, Estimate]:
        return {name: estimate_of([outcome[name] for outcome in outcomes]) for name in self.measures}

    def trial(self, seed: int) -> float:
        """The steps that a run takes. Raises SolveError if runs do not end."""
        runs = min(TRIAL_RUNS, max(2, self.batch_runs // 8))
        return max(
            self._observe(np.random.default_rng([seed, 0]), runs, self.trial_rounds)[1].steps / runs, 1
        )

    def plan(self, runs: int, seed: int) -> list[Batch]:
        """Split the runs into batches, once a short trial has shown that they will end."""
        if (steps := self.trial(seed)) * runs > MAX_STEPS:
            most = significant(_SAFE_SHARE * MAX_STEPS / steps, 2)
            raise SolveError(
                f"A run takes about {steps:,.0f} steps, so {runs:,} runs would take too long. "
                f"Make at most {most:,.0f}."
            )
        count = -(-runs // self.batch_runs)
        return [Batch(seed, number + 1, (runs + number) // count) for number in range(count)]

    def run(self, batch: Batch) -> tuple[Any, Work]:
        random = np.random.default_rng([batch.seed, batch.number])
        return self._observe(random, batch.runs, _BATCH_ALLOWANCE * self.trial_rounds)

    def _observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[Any, Work]:
        try:
            with np.errstate(all="ignore"):  # A rate of 0 gives an infinite time, and is meant to.
                return self.observe(random, runs, max_rounds)
        except ExhaustedError:
            raise SolveError(self.too_long) from None
