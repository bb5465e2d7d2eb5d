"""What runs have gathered: time up and down, failures, money, and time in each state.

Runs are dealt into independent groups, whose sums give the standard errors. In `stay` and `jump` every
array has an entry for each piece of a history, and `states` is given for a quantity of each state.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from relgui.assembly.statistics import PER_STATE, Quantity

_MAX_GROUPS = 2000  # They give a standard error to within 2%.
_MIN_GROUPS = 16
_MAX_ENTRIES = 100_000  # Beyond this, reading a tally would take longer than making its runs.

Profile = Callable[[np.ndarray], np.ndarray]


class Tally(ABC):
    """`group_of`, (runs,), deals the runs into groups of the `sizes`, (groups,).

    to_failure     runs end when they first go down
    plain          no failure is forced, so that every weight is 1
    long_run       the start does not matter
    failure_rates  whether the rate of going down is wanted at each instant
    """

    to_failure = False
    plain = False
    long_run = False
    failure_rates = False

    def __init__(self, quantities: Collection[Quantity], runs: int, groups: int) -> None:
        self.quantities = tuple(quantities)
        self.group_of = np.arange(runs) % groups
        self.sizes = np.bincount(self.group_of).astype(float)

    @abstractmethod
    def stay(self, quantity: Quantity, groups: Any, starts: Any, ends: Any, rates: Any, states: Any) -> None:
        """The quantity is gathered at these rates from `starts` until just before `ends`."""

    @abstractmethod
    def jump(self, quantity: Quantity, groups: Any, times: Any, amounts: Any, states: Any) -> None:
        """These amounts are gathered at once."""

    def exposure(self, groups: Any, starts: Any, ends: Any, rates: Any, profile: Profile | None) -> None:
        """Runs would go down at these rates, times the `profile` at each time. Only for `failure_rates`."""
        raise NotImplementedError


def group_count(runs: int, entries_a_group: int) -> int:
    return min(runs, _MAX_GROUPS, max(_MIN_GROUPS, _MAX_ENTRIES // max(entries_a_group, 1)))


def _add(total: np.ndarray, places: tuple[Any, ...], amounts: Any) -> None:
    """A flat index takes NumPy's fast path."""
    flat = places[0]
    for size, index in zip(total.shape[1:], places[1:], strict=False):
        flat = flat * size + index
    np.add.at(total.reshape(-1), flat, amounts)


@dataclass(frozen=True)
class Window:
    """A Hann window, to hold averages. It fades in and out, so that its ends cut no cycle short.

    If it `repeats`, it spans whole cycles of the tests and phases, or there are none.
    """

    start: float
    length: float
    repeats: bool = True

    @property
    def end(self) -> float:
        return self.start + self.length

    def weight(self, times: Any) -> Any:
        return (1 - np.cos(self._angle(times))) / self.length

    def weight_until(self, times: Any) -> Any:
        angle = self._angle(times)
        return (angle - np.sin(angle)) / (2 * np.pi)

    def _angle(self, times: Any) -> Any:
        return 2 * np.pi * np.clip((times - self.start) / self.length, 0, 1)


class WindowTally(Tally):
    """`totals[quantity]` sums the runs' averages over the window: (groups,) or (groups, states)."""

    long_run = True

    def __init__(self, quantities: Collection[Quantity], runs: int, states: int, window: Window) -> None:
        groups = group_count(runs, states if set(quantities).intersection(PER_STATE) else 1)
        super().__init__(quantities, runs, groups)
        self.window = window
        self.totals = {q: np.zeros((groups, states) if q in PER_STATE else groups) for q in quantities}

    def stay(self, quantity: Quantity, groups: Any, starts: Any, ends: Any, rates: Any, states: Any) -> None:
        spans = self.window.weight_until(ends) - self.window.weight_until(starts)
        _add(self.totals[quantity], (groups, states), rates * spans)

    def jump(self, quantity: Quantity, groups: Any, times: Any, amounts: Any, states: Any) -> None:
        _add(self.totals[quantity], (groups, states), amounts * self.window.weight(times))


class CurveTally(Tally):
    """Values and integrals at sorted `times`, as (groups, times) or (groups, times, states).

    A stay changes the slope and the intercept of an integral where it starts, and again where it ends, so
    its cost does not grow with the number of times. An event counts for a time up to `slack` times later.
    """

    def __init__(
        self,
        quantities: Collection[Quantity],
        runs: int,
        groups: int,
        states: int,
        times: np.ndarray,
        slack: float,
    ) -> None:
        super().__init__(quantities, runs, groups)
        self.times, self._shape = times, (groups, len(times) + 1)
        self._read_at = times * slack + 1e-100
        self._slopes = {q: np.zeros(self._shape + (states,) * (q in PER_STATE)) for q in quantities}
        self._intercepts = {q: np.zeros(self._shape) for q in quantities if q not in PER_STATE}
        self._exposures: dict[Profile | None, np.ndarray] = {}

    def stay(self, quantity: Quantity, groups: Any, starts: Any, ends: Any, rates: Any, states: Any) -> None:
        first, last = np.searchsorted(self._read_at, starts), np.searchsorted(self._read_at, ends)
        seen = rates * (first != last)  # A stay between two times leaves no rounding in the values.
        _add(self._slopes[quantity], (groups, first, states), seen)
        _add(self._slopes[quantity], (groups, last, states), -seen)
        if quantity in self._intercepts:
            _add(self._intercepts[quantity], (groups, first), rates * np.where(first != last, -starts, 0))
            _add(
                self._intercepts[quantity],
                (groups, last),
                rates * np.where(first != last, ends, ends - starts),
            )

    def jump(self, quantity: Quantity, groups: Any, times: Any, amounts: Any, states: Any) -> None:
        _add(self._intercepts[quantity], (groups, np.searchsorted(self._read_at, times)), amounts)

    def exposure(self, groups: Any, starts: Any, ends: Any, rates: Any, profile: Profile | None) -> None:
        first, last = np.searchsorted(self._read_at, starts), np.searchsorted(self._read_at, ends)
        if profile not in self._exposures:
            self._exposures[profile] = np.zeros(self._shape)
        _add(self._exposures[profile], (groups, first), rates * (first != last))
        _add(self._exposures[profile], (groups, last), -rates * (first != last))

    def values(self, quantity: Quantity) -> np.ndarray:
        if quantity is not Quantity.FAILURES:
            return _running(self._slopes[quantity])
        total = np.zeros((len(self.sizes), len(self.times)))
        for profile, changes in self._exposures.items():
            total += _running(changes) * (1 if profile is None else profile(self.times))
        return total

    def integrals(self, quantity: Quantity) -> np.ndarray:
        return _running(self._intercepts[quantity]) + _running(self._slopes[quantity]) * self.times


def _running(changes: np.ndarray) -> np.ndarray:
    """Running sums over the times. Rounding, where changes cancel, must not pass for an event."""
    sums = np.cumsum(changes[:, :-1], axis=1)
    return np.where(abs(sums) > 1e-14 * np.maximum.accumulate(abs(sums), axis=1), sums, 0)


class FirstFailures(Tally):
    """The group, the time and the weight of every first failure."""

    to_failure = True

    def __init__(self, runs: int, groups: int, plain: bool) -> None:
        super().__init__([Quantity.FAILURES], runs, groups)
        self.plain = plain
        self._pieces = [(np.zeros(0, dtype=int), np.zeros(0), np.zeros(0))]

    def stay(self, quantity: Quantity, groups: Any, starts: Any, ends: Any, rates: Any, states: Any) -> None:
        """Time spent adds nothing here."""

    def jump(self, quantity: Quantity, groups: Any, times: Any, amounts: Any, states: Any) -> None:
        self._pieces.append((groups, times, amounts))

    def failures(self) -> tuple[np.ndarray, ...]:
        return tuple(map(np.concatenate, zip(*self._pieces, strict=True)))
