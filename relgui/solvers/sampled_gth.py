"""The stationary distributions of many chains with the same arrows, by one plan of GTH elimination.

The plan removes first the state whose arrows in times arrows out are fewest (Markowitz's rule), and gives
each arrow that can arise a row of a table. The table has a column for each chain, so a step serves them all.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

NAME = "GTH elimination, many samples at once"


class _Step(NamedTuple):
    """The removal of a `state` that is entered from `before`. The other fields are rows of the table."""

    state: int
    before: np.ndarray
    entering: np.ndarray
    leaving: np.ndarray
    bypassing: np.ndarray


class Elimination:
    """For an irreducible chain of `size` states, with arrows (m,) that may be parallel. State 0 stays.

    Attributes:
        rows, work: The numbers and the multiplications that each chain takes.
    """

    def __init__(self, size: int, source: np.ndarray, target: np.ndarray) -> None:
        self.size, self._steps = size, list[_Step]()
        linked = np.zeros((size, size), dtype=bool)
        linked[source, target] = True
        np.fill_diagonal(linked, False)
        row = np.zeros((size, size), dtype=np.intp)  # Row 0 takes what leads from a state to itself.
        self.rows = 1 + int(linked.sum())
        row[linked] = np.arange(1, self.rows)
        arrows = np.arange(len(source))
        entries = np.ones(len(source)), (row[source, target], arrows)
        gone = np.arange(size) == 0
        for _ in range(size - 1):
            state = int(np.where(gone, np.inf, linked.sum(axis=0) * linked.sum(axis=1)).argmin())
            before, after = np.flatnonzero(linked[:, state]), np.flatnonzero(linked[state])
            pairs = np.ix_(before, after)
            fill, rows = ~linked[pairs] & (before[:, None] != after), row[pairs]
            rows[fill] = self.rows + np.arange(fill.sum())
            self.rows += int(fill.sum())
            row[pairs], linked[pairs] = rows, rows > 0
            self._steps.append(_Step(state, before, row[before, state], row[state, after], rows))
            linked[state], linked[:, state], gone[state] = False, False, True
        self._summing = sparse.csr_array(entries, shape=(self.rows, len(source)))
        self.work = sum(step.bypassing.size for step in self._steps)

    def stationary(self, rates: np.ndarray) -> np.ndarray:
        """π (states, chains), from the `rates` (arrows, chains). A chain that overflows has NaN."""
        table = self._summing @ rates
        exits, weights = np.ones((2, self.size, rates.shape[1]))
        with np.errstate(all="ignore"):
            for step in self._steps:
                onward = table[step.leaving]
                exits[step.state] = onward.sum(axis=0)
                table[step.bypassing] += table[step.entering][:, None] * (onward / exits[step.state])
            for step in reversed(self._steps):
                flow = (weights[step.before] * table[step.entering]).sum(axis=0)
                weights[step.state] = flow / exits[step.state]
            total = weights.sum(axis=0)
            return weights / np.where(np.isfinite(total), total, np.nan)
