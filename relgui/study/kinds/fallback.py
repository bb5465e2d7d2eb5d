"""Several methods for one model, of which each question takes the first that can answer it."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import TypeVar

import numpy as np

from relgui.base.errors import NeedsSimulationError, TooFewFailuresError
from relgui.solvers.process import KnowsHorizon, Process, Quantity, Survival, Transient

_Answer = TypeVar("_Answer")


class FirstAble:
    """`methods` make the processes, the most exact first. One is made only once those before it refuse.

    A method refuses by NeedsSimulationError, or by TooFewFailuresError from a part that may not matter to
    the whole. Any other error says that the question has no answer.
    """

    def __init__(self, *methods: Callable[[], Process]) -> None:
        self._methods = [cache(method) for method in methods]
        self._refused: set[tuple[int, object]] = set()
        # Making the first that suits shows the model's own faults at once.
        self._state_names = self._ask("names", lambda process: process.state_names)

    @property
    def state_names(self) -> Sequence[str]:
        return self._state_names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        question = times.tobytes(), tuple(values), tuple(integrals)
        return self._ask(question, lambda process: process.transient(times, values, integrals))

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        return self._ask(("survival", repairs), lambda process: process.survival(times, repairs))

    def mean_time_to_failure(self, repairs: bool) -> float:
        return self._ask(("life", repairs), lambda process: process.mean_time_to_failure(repairs))

    def long_run(self, quantity: Quantity) -> float:
        return self._ask(quantity, lambda process: process.long_run(quantity))

    def long_run_probabilities(self) -> np.ndarray:
        return self._ask(Quantity.STATES, lambda process: process.long_run_probabilities())

    def long_run_visits(self) -> np.ndarray:
        return self._ask(Quantity.VISITS, lambda process: process.long_run_visits())

    def horizon(self, first_failure: bool) -> float | None:
        return self._ask(
            ("horizon", first_failure),
            lambda process: process.horizon(first_failure) if isinstance(process, KnowsHorizon) else None,
        )

    def _ask(self, question: object, answer: Callable[[Process], _Answer]) -> _Answer:
        """A refusal may take seconds, so a method is not asked again what it has refused."""
        *earlier, last = self._methods
        for number, method in enumerate(earlier):
            if (number, question) not in self._refused:
                try:
                    return answer(method())
                except (NeedsSimulationError, TooFewFailuresError):
                    self._refused.add((number, question))
        return answer(last())
