"""Solves ever finer systems until they agree, and takes the error from how far they still differ.

The finest answer is kept. Each resolution has some 1.4 times the last's unknowns in each age, so even at
first order three times the last difference exceeds the error, and the usual order is far higher. Two answers
may agree by chance, so the difference from the one before counts too: in full, unless the differences are
seen to be falling faster than at first order.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relgui.assembly.laws.ages import AgedSchedule
from relgui.base.errors import NeedsSimulationError
from relgui.solvers.ages.expansion import Expansion, meshes_of, running_ages
from relgui.solvers.ages.marching import DENSE_UP_TO, March
from relgui.solvers.ages.work import BUDGET, OverBudgetError, Work

AIM = 1e-4  # A hundredth of what is promised, so that a sweep is smooth.
PROMISE = 0.01

_SAFETY = 3
_LEAST_ERROR = 1e-7  # The quadratures and the cut tails are common to all resolutions, and are within this.
_QUICK_SIZE, _QUICK_LEVEL = 400, 7  # The first three resolutions end here, or sooner: finer ones cost little.
# Unknowns, by how many ages run at once. A factorisation of more takes over a second.
_LARGEST = {1: 200_000, 2: 40_000, 3: 7000}
_LARGEST_OTHERWISE = 5000


class Resolution(NamedTuple):
    """The panels of an age, the points on each, and the steps to a stretch of time."""

    panels: int
    order: int
    steps: int


_PANELS = (1, 2, 2, 3, 3, 4, 6, 7, 10, 14, 20, 28, 40, 60)
_ORDERS = (2, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5)
_WITH_AGES = [Resolution(*both, 4 + level) for level, both in enumerate(zip(_PANELS, _ORDERS, strict=True))]
_WITHOUT_AGES = [Resolution(0, 0, steps) for steps in (4, 6, 9, 14, 20, 30, 45)]


class Answer(NamedTuple):
    """`error` is relative. An answer that is `exact` owes nothing to a resolution."""

    numbers: np.ndarray
    error: float
    exact: bool


class Refinement:
    """One question about `aged`, which `ask` answers at any resolution. Each resolution is solved once."""

    def __init__(
        self,
        aged: AgedSchedule,
        ask: Callable[[March], np.ndarray],
        first_time: float = math.inf,
        per_state: bool = False,
    ) -> None:
        self._aged, self._ask, self._per_state = aged, ask, per_state
        self._meshes = meshes_of(aged, first_time)
        self._waiting = self._resolutions()
        self._answers: list[np.ndarray] = []
        self._work, self._next_cost, self._exact = Work(), 0.0, False

    def answer(
        self, read: Callable[[np.ndarray], np.ndarray], floor: Callable[[np.ndarray], np.ndarray]
    ) -> Answer:
        """The numbers that `read` takes from the answer, each judged against its size or its `floor`."""
        while len(self._answers) < 3 and not self._exact:
            if not self._waiting:
                raise NeedsSimulationError("The model has too many clocks running at once. Simulate it.")
            self._refine()
        while True:
            *coarser, numbers = map(read, self._answers[-4:])
            if self._exact:
                return Answer(numbers, 0.0, True)
            error = _error([_difference(numbers, other, floor(numbers)) for other in reversed(coarser)])
            allowed = BUDGET if error > PROMISE / 2 else BUDGET / 3
            if error <= AIM or not self._waiting or self._work.used + self._next_cost > allowed:
                return Answer(numbers, max(error, _LEAST_ERROR), False)
            try:
                self._refine()
            except OverBudgetError:
                self._waiting.clear()

    @property
    def finest(self) -> np.ndarray:
        return self._answers[-1]

    def _refine(self) -> None:
        size, (panels, order, steps) = self._waiting[0]
        before = self._work.used
        march = March(Expansion(self._aged, self._meshes, panels, order, self._per_state), steps, self._work)
        self._answers.append(self._ask(march))
        del self._waiting[0]
        growth = self._waiting[0][0] / size if self._waiting else 1
        self._next_cost, self._exact = (self._work.used - before) * growth**2, march.exact

    def _resolutions(self) -> list[tuple[float, Resolution]]:
        """Those to try, each with a size whose square is roughly its cost."""
        if not self._aged.ages:
            return [(resolution.steps, resolution) for resolution in _WITHOUT_AGES]
        running, kind = running_ages(self._aged)
        largest = _LARGEST.get(running.sum(axis=1).max(), _LARGEST_OTHERWISE)
        sizes = []
        for panels, order, _ in _WITH_AGES:
            lengths = [order * sum(len(mesh.edges(panels)) - 1.0 for mesh in own) for own in self._meshes]
            sizes.append(np.where(running, lengths, 1).prod(axis=1)[kind].sum())
        schedule = self._aged.schedule
        quick = (
            _QUICK_SIZE / 8 if schedule.ages else _QUICK_SIZE if schedule.timetable.periods else DENSE_UP_TO
        )
        third = min(int(np.searchsorted(sizes, quick, side="right")) - 1, _QUICK_LEVEL)
        return list(zip(sizes, _WITH_AGES, strict=True))[
            max(third - 2, 0) : np.searchsorted(sizes, largest, side="right")
        ]


def _error(differences: list[float]) -> float:
    """From the finest answer's differences from two or three others, the nearest first."""
    last, before, *earliest = differences
    falling = min(1, 2 * before / earliest[0]) ** 2 if earliest and 0 < earliest[0] < math.inf else 1
    return max(_SAFETY * last, before * falling)


def _difference(finer: np.ndarray, coarser: np.ndarray, floor: np.ndarray) -> float:
    with np.errstate(all="ignore"):
        relative = np.where(finer == coarser, 0, abs(finer - coarser) / np.maximum(abs(finer), floor))
    return float(np.nan_to_num(relative, nan=math.inf, posinf=math.inf).max(initial=0))
