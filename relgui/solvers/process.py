"""What the measures ask of a solver. Each kind of model answers these few questions in its own way."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np

from relgui.assembly.chain import Chain
from relgui.assembly.statistics import (
    PER_STATE,
    Quantity,
    Statistic,
)
from relgui.solvers.questions import Question, question_of

SCALAR_QUANTITIES = tuple(quantity for quantity in Quantity if quantity not in PER_STATE)


def state_weights(chain: Chain, quantity: Quantity) -> np.ndarray:
    """What each state adds to a quantity, the flows on its constant-rate arrows included."""
    match quantity:
        case Quantity.WORKING:
            return chain.working.astype(float)
        case Quantity.DOWN:
            return (~chain.working).astype(float)
        case Quantity.CAPACITY:
            return chain.capacity
        case Quantity.FAILURES:
            return chain.per_state(chain.rate * chain.is_system_failure)
        case Quantity.PROFIT:
            costs = chain.per_state(chain.rate * chain.cost) + chain.service_cost
            return chain.revenue * chain.working + chain.reward - costs
    raise ValueError(f"{quantity} is not one number")


@dataclass
class Log:
    """The one account of how a result came about, for the window, the command line and the report.

    Solvers write in it as they work. `undefined` says, by measure, why a value is missing.
    """

    solvers: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    undefined: dict[str, str] = field(default_factory=dict)
    error_estimates: dict[str, float] = field(default_factory=dict)

    def used(self, solver: str) -> None:
        if solver not in self.solvers:
            self.solvers.append(solver)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def estimate(self, what: str, error: float) -> None:
        """Keep the worst error of a kind such as "curves, absolute" or "MTTF, relative"."""
        self.error_estimates[what] = max(float(error), self.error_estimates.get(what, 0.0))

    def approximate(self, question: Question, error: float) -> None:
        """Mark the answers to `question` as estimates, within this relative `error` of the truth."""
        self.estimate(question.key, error)

    def margin(self, statistic: Statistic | None = None) -> float | None:
        """The relative error of `statistic` if it is an estimate, or else None. By default, the worst."""
        questions = list(Question) if statistic is None else [question_of(statistic)]
        return max(
            (self.error_estimates[q.key] for q in questions if q.key in self.error_estimates), default=None
        )

    @property
    def is_estimate(self) -> bool:
        return self.margin() is not None

    def include(self, *others: "Log") -> "Log":
        """Take in the accounts of the parts that a result is made of, and return this one."""
        for other in others:
            self.solvers[:] = dict.fromkeys([*self.solvers, *other.solvers])
            self.warnings[:] = dict.fromkeys([*self.warnings, *other.warnings])
            self.undefined.update(other.undefined | self.undefined)
            for what, error in other.error_estimates.items():
                self.estimate(what, error)
        return self

    def cautions(self) -> list[str]:
        """All that must be read with the numbers: the warnings, and why values are undefined."""
        return [*self.warnings, *(f"{name} is undefined: {why}." for name, why in self.undefined.items())]

    def provenance(self, separator: str = " ") -> str:
        """Such as "Solved by GTH elimination. Estimated error (MTTF, relative): 2.0e-09"."""
        verb = "Estimated" if self.is_estimate else "Solved"
        solvers = [f"{verb} by {'; '.join(self.solvers)}."] if self.solvers else []
        errors = (f"Estimated error ({what}): {error:.1e}" for what, error in self.error_estimates.items())
        return separator.join([*solvers, *errors])


@dataclass
class Transient:
    """Quantities at each time, and their integrals from 0. STATES has a row for each time."""

    values: dict[Quantity, np.ndarray]
    integrals: dict[Quantity, np.ndarray]


@dataclass
class Survival:
    """Before the first failure. `hazard` is NaN where `reliability` is exactly 0.

    `singular` says why there is no hazard rate at all, as with a fixed time to failure.
    """

    reliability: np.ndarray
    unreliability: np.ndarray
    hazard: np.ndarray
    singular: str = ""


class Process(Protocol):
    """All `times` are sorted, distinct and not negative. A question beyond the method raises SolveError."""

    @property
    def state_names(self) -> Sequence[str]: ...

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient: ...

    def survival(self, times: np.ndarray, repairs: bool) -> Survival: ...

    def mean_time_to_failure(self, repairs: bool) -> float: ...

    def long_run(self, quantity: Quantity) -> float:
        """The long-run average of a quantity that is one number."""

    def long_run_probabilities(self) -> np.ndarray: ...

    def long_run_visits(self) -> np.ndarray:
        """Entries into each state from another, per unit time."""


@runtime_checkable
class KnowsHorizon(Protocol):
    """A process whose curves cost more the longer they run, so that it cannot be probed far ahead."""

    def horizon(self, first_failure: bool) -> float | None:
        """Where a plot should end, found cheaply: one of reliability if `first_failure`, or of availability.

        None leaves the choice to the caller: three MTTFs, or else a probe of times up to 2^80.
        """
