"""What makes a slot fire: a rate, a time law, a rate that ages, or the timetable."""

from dataclasses import dataclass

import numpy as np

from relgui.assembly.timetable import Timetable

# Events of one instant are moved apart by this share, so that they happen in their order, and each once.
_STAGGER, _STAGGER_AT_0 = 4e-14, 1e-200
FIXED_TIMES_FIRST = 1 - 1e-12  # A fixed time ends before the inspections of its instant.


@dataclass(frozen=True)
class Series:
    """The instants of one inspection, or the ends of one phase. The lowest `order` goes first."""

    first: float
    every: float
    order: int

    def after(self, times: np.ndarray) -> np.ndarray:
        count = np.maximum(np.floor((times - self.first) / self.every - 0.5), 0)
        for _ in range(3):
            count += self._instant(count) <= times
        return self._instant(count)

    def _instant(self, count: np.ndarray) -> np.ndarray:
        return (self.first + count * self.every) * (1 + _STAGGER * self.order) + _STAGGER_AT_0 * self.order


def inspection_series(timetable: Timetable) -> list[Series]:
    return [Series(first, every, order) for order, (first, every) in enumerate(timetable.inspections, 2)]


def phase_series(timetable: Timetable) -> list[Series]:
    ends = np.cumsum(timetable.durations).tolist()
    return [Series(end, ends[-1], 1) for end in ends] if len(ends) > 1 else []
