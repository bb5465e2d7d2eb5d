"""What runs of a plant show of its blocks: which are failed together, and which set off its failures."""

from typing import Any

import numpy as np
from scipy import sparse

from relgui.assembly.statistics import Quantity
from relgui.simulation.simulator import SAME_INSTANT
from relgui.simulation.tallies import Tally, Window, group_count


class FailedSets(Tally):
    """It is read over a window of the long run, as one column, or at sorted times, with a column for each."""

    def __init__(self, runs: int, blocks: int, when: Window | np.ndarray) -> None:
        self.blocks, self._when, self.long_run = blocks, when, isinstance(when, Window)
        self.columns = 1 if isinstance(when, Window) else len(when)
        self.start = when.start if isinstance(when, Window) else float(when[0])
        self.end = when.end if isinstance(when, Window) else float(when[-1])
        super().__init__((), runs, group_count(runs, blocks * self.columns))
        self._numbers: dict[bytes, int] = {}
        self._stays: list[tuple[float, ...]] = []
        self._failures: list[tuple[float, ...]] = []

    def stay(self, quantity: Quantity, groups: Any, starts: Any, ends: Any, rates: Any, states: Any) -> None:
        """No quantity of the whole is gathered."""

    def jump(self, quantity: Quantity, groups: Any, times: Any, amounts: Any, states: Any) -> None:
        """No quantity of the whole is gathered."""

    def hold(self, group: int, start: float, end: float, weight: float, up: list[bool]) -> None:
        """`up` says first for each block whether it works."""
        if end > self.start:
            number = self._numbers.setdefault(bytes(up[: self.blocks]), len(self._numbers))
            self._stays.append((group, start, end, weight, number))

    def blame(self, group: int, time: float, weight: float, block: int) -> None:
        self._failures.append((group, time, weight, block))

    def patterns(self) -> np.ndarray:
        """(patterns, blocks): which blocks work, in each combination that was seen."""
        return np.frombuffer(b"".join(self._numbers), dtype=bool).reshape(-1, self.blocks)

    def shares(self) -> sparse.csc_array:
        """(groups × columns, patterns): the sum of the runs' shares of time in each."""
        groups, starts, ends, weights, numbers = np.reshape(self._stays, (-1, 5)).T
        if isinstance(when := self._when, Window):
            pieces, columns = np.arange(len(starts)), np.zeros(len(starts), dtype=int)
            weights = weights * (when.weight_until(ends) - when.weight_until(starts))
        else:
            first, last = np.searchsorted(when * SAME_INSTANT + 1e-100, [starts, ends])
            pieces = np.repeat(np.arange(len(starts)), last - first)
            columns = first[pieces] + np.arange(len(pieces)) - np.searchsorted(pieces, pieces)
        places = groups[pieces].astype(int) * self.columns + columns, numbers[pieces].astype(int)
        shape = len(self.sizes) * self.columns, len(self._numbers)
        return sparse.csc_array((weights[pieces], places), shape=shape)

    def failures(self) -> np.ndarray:
        """(groups, blocks, columns): how often each block sets off a failure. Only the long run has that."""
        totals = np.zeros((len(self.sizes), self.blocks, self.columns))
        if isinstance(self._when, Window):
            groups, times, weights, blocks = np.reshape(self._failures, (-1, 4)).T
            np.add.at(totals, (groups.astype(int), blocks.astype(int), 0), weights * self._when.weight(times))
        return totals
