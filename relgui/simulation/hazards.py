"""Times drawn from a rate that varies, by inverting a table of its integral H."""

import math
from collections.abc import Callable

import numpy as np

from relgui.base.errors import Place, SolveError, located
from relgui.model.expressions.landmarks import Landmarks

# The table spans any time that a model can mean, in any unit.
_FIRST_TIME = 2.0**-300
_LAST_TIME = 2.0**333
_FIRST_CELLS, _MAX_CELLS = 256, 2**20  # For each doubling of time; the most is 8 MB an array.
_GAUSS = np.array([0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)])
# H is taken as straight within a cell. These errors lie far below what a simulation can resolve.
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 1e-6, 1e-11
_CLOSING_IN = np.outer([-1, 1], 2.0 ** -np.arange(6, 40, 0.5)).ravel()
_FEW_LANDMARKS = 1000
_CERTAIN = 50.0  # exp(−50) is a chance that no run will meet.
_HUGE = 1e100  # Stands for an infinite rate, and can still be summed.


class HazardTable:
    """The table grows by doublings of time, so its entries do not depend on who asked for them first.

    Cells end at the rate's `landmarks`, so that no window or peak lies unseen within one.
    """

    def __init__(self, rate: Callable[[np.ndarray], np.ndarray], place: Place, landmarks: Landmarks) -> None:
        self.landmarks = landmarks
        self.rate = rate
        self.place = place
        self._doublings = [(np.array([_FIRST_TIME]), np.zeros(1))]
        self._tables: dict[float, tuple[np.ndarray, np.ndarray]] = {}

    def integral(self, times: np.ndarray, limit: float = math.inf) -> np.ndarray:
        return np.interp(times, *self._table(limit))

    def time_of(self, integrals: np.ndarray, limit: float = math.inf) -> np.ndarray:
        """When H reaches each value; infinite if that is after `limit`."""
        times, values = self._table(limit)
        return np.interp(integrals, values, times, right=math.inf)

    def _table(self, limit: float) -> tuple[np.ndarray, np.ndarray]:
        """Up to `limit`, beyond which the rate need not be valid. Without one, until H is past doubt."""
        if limit not in self._tables:
            pieces = self._doublings[:1]
            while (start := pieces[-1][0][-1]) < min(limit, _LAST_TIME):
                reached = pieces[-1][1][-1]
                if reached > _CERTAIN and limit == math.inf:
                    break
                if 2 * start > limit:
                    pieces.append(self._cells(start, limit, reached))
                    break
                if len(pieces) == len(self._doublings):
                    self._doublings.append(self._cells(start, 2 * start, reached))
                pieces.append(self._doublings[len(pieces)])
            times, values = map(np.concatenate, zip(*pieces, strict=True))
            self._tables = {limit: (times, values)}
        return self._tables[limit]

    def _cells(self, start: float, end: float, reached: float) -> tuple[np.ndarray, np.ndarray]:
        """The ends of enough cells, and H at each. Cells are halved where the rate bends."""
        with located(self.place):
            marks = self.landmarks.between(start, end)
        # A peak may be of any width, so cells shrink towards a landmark, if there are not too many.
        near = marks[:, None] + (end - start) * _CLOSING_IN if len(marks) <= _FEW_LANDMARKS else marks
        edges = np.union1d(
            np.linspace(start, end, _FIRST_CELLS + 1), [*marks, *near.ravel().clip(start, end)]
        )
        while len(edges) <= _MAX_CELLS:
            widths = np.diff(edges)
            early, late = np.minimum(self.rate(edges[:-1, None] + widths[:, None] * _GAUSS), _HUGE).T
            gains = np.minimum(widths * (early + late) / 2, _HUGE)
            total = gains.sum()
            if total <= _ABSOLUTE_ERROR:
                return edges[-1:], np.array([reached + total])
            # The two rates lie 1/√3 of a cell apart, and H leaves its chord by slope·width²/8.
            bent = abs(late - early) * widths * math.sqrt(3) / 8 > _RELATIVE_ERROR * total + _ABSOLUTE_ERROR
            halved = np.union1d(edges, (edges[:-1] + widths / 2)[bent])
            if len(halved) == len(edges):
                return edges[1:], reached + np.cumsum(gains)
            edges = halved
        raise SolveError(f"its rate changes too fast to simulate beyond the time {start:g}.", self.place)
