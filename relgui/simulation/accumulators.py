"""What each run has gathered so far: time up and down, failures, money, and time in each state."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from relgui.assembly.chain import Chain
from relgui.assembly.statistics import (
    PER_STATE,
    Quantity,
)

# What runs gather per unit time in these states, apart from what their moves add.
REWARD_RATES: dict[Quantity, Callable[[Chain, np.ndarray], np.ndarray]] = {
    Quantity.WORKING: lambda chain, states: chain.working[states],
    Quantity.DOWN: lambda chain, states: ~chain.working[states],
    Quantity.CAPACITY: lambda chain, states: chain.capacity[states],
    Quantity.PROFIT: lambda c, states: c.revenue * c.working[states] + c.reward[states] - c.service_cost,
}


class WholeTime:
    """Every instant counts alike, so that the accumulators hold plain totals."""

    def weight(self, times: Any) -> Any:
        return 1.0

    def weight_until(self, times: Any) -> Any:
        return times


@dataclass(frozen=True)
class Window:
    """A Hann window, to hold averages. It fades in and out, so that its ends cut no cycle short."""

    start: float
    length: float

    def weight(self, times: Any) -> Any:
        return (1 - np.cos(self._angle(times))) / self.length

    def weight_until(self, times: Any) -> Any:
        angle = self._angle(times)
        return (angle - np.sin(angle)) / (2 * np.pi)

    def _angle(self, times: Any) -> Any:
        return 2 * np.pi * np.clip((times - self.start) / self.length, 0, 1)


class Accumulators:
    """`totals[quantity]` is its integral so far, weighted by the window: (runs,) or (runs, states).

    In each method `runs` are the rows to add to, and the other arrays have an entry for each of those.
    """

    def __init__(
        self, quantities: Collection[Quantity], runs: int, states: int, window: Window | None = None
    ) -> None:
        self.totals = {q: np.zeros((runs, states) if q in PER_STATE else runs) for q in quantities}
        self.window = window or WholeTime()
        self._counted_until = np.zeros(runs)

    def __getitem__(self, quantity: Quantity) -> np.ndarray:
        return self.totals[quantity]

    def stay(self, chain: Chain, runs: Any, states: np.ndarray, until: Any) -> None:
        """These runs have been in these states since they were last counted."""
        if not self.totals:
            return
        reached = self.window.weight_until(until)
        spans = reached - self._counted_until[runs]
        self._counted_until[runs] = reached
        for quantity, total in self.totals.items():
            if quantity is Quantity.STATES:
                total[runs, states] += spans
            elif quantity not in (Quantity.FAILURES, Quantity.VISITS):
                total[runs] += spans * REWARD_RATES[quantity](chain, states)

    def step(self, runs: np.ndarray, times: Any, old: np.ndarray, new: np.ndarray, fails: np.ndarray) -> None:
        if Quantity.FAILURES in self.totals:
            self[Quantity.FAILURES][runs] += fails * self.window.weight(times)
        if Quantity.VISITS in self.totals:
            self[Quantity.VISITS][runs, new] += (old != new) * self.window.weight(times)

    def pay(self, runs: np.ndarray, times: Any, costs: Any) -> None:
        if Quantity.PROFIT in self.totals:
            self[Quantity.PROFIT][runs] -= costs * self.window.weight(times)
