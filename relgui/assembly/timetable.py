"""When inspections fall due and phases change."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from relgui.base.errors import SolveError
from relgui.model.diagram.schedule_checks import inspection_timing, phase_duration
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

MAX_EVENTS = 500_000
MAX_CYCLE_EVENTS = 100_000

_SAME_RATIO = 1e-14


@dataclass(frozen=True, eq=False)
class Events:
    """Instants in order. At each, `phases` gives the phase that begins or goes on, and the row of
    `inspected` marks the inspections that then run."""

    times: np.ndarray
    phases: np.ndarray
    inspected: np.ndarray


@dataclass(frozen=True)
class Cycle:
    """After `start`, events repeat with this `length`."""

    start: float
    length: float


@dataclass(frozen=True)
class Timetable:
    """`inspections` holds the first time and the interval of each; `durations`, those of the phases."""

    inspections: tuple[tuple[float, float], ...] = ()
    durations: tuple[float, ...] = ()

    def without_inspections(self) -> "Timetable":
        return replace(self, inspections=())

    @cached_property
    def periods(self) -> list[float]:
        """Each inspection's interval, and that of a round of phases."""
        round_of_phases = [math.fsum(self.durations)] if len(self.durations) > 1 else []
        return [every for _, every in self.inspections] + round_of_phases

    @cached_property
    def cycle(self) -> Cycle | None:
        """None where nothing repeats, or where the periods have no common multiple of a workable size."""
        if not self.periods:
            return None
        shortest, multiple = min(self.periods), 1
        for period in self.periods:
            ratio = period / shortest
            if ratio > MAX_CYCLE_EVENTS:
                return None
            fraction = Fraction(ratio).limit_denominator(MAX_CYCLE_EVENTS)
            if abs(fraction - ratio) > _SAME_RATIO * ratio:
                return None
            multiple = math.lcm(multiple, fraction.numerator)
        if multiple > MAX_CYCLE_EVENTS or multiple * shortest * self.frequency > 2 * MAX_CYCLE_EVENTS:
            return None
        start = max([0.0, *(first - every for first, every in self.inspections)])
        return Cycle(start, multiple * shortest)

    @property
    def overview(self) -> float:
        """A span long enough to show how every period repeats."""
        return max([4 * max(self.periods), *(first + 2 * every for first, every in self.inspections)])

    @property
    def frequency(self) -> float:
        """Events per unit time, where those that coincide count separately."""
        return sum(1 / every for _, every in self._series)

    def count(self, end: float) -> float:
        """About how many events there are up to `end`."""
        return sum(max(0.0, (end - first) / every + 1) for first, every in self._series)

    def slack(self, times: Any) -> Any:
        """How far apart two times may be and still be one instant, as 3 × 0.1 and 0.3 are."""
        return np.clip(1e-7 * min(self.periods, default=0), 5e-16 * times, 1e-12 * times)

    def require_reachable(self, end: float, start: float = 0.0) -> None:
        if self.count(end) - self.count(start) > MAX_EVENTS:
            raise SolveError(
                f"There are over {MAX_EVENTS:,} inspections and phase changes up to the time {end:g}, "
                "and this model needs them taken one by one. Ask for earlier times."
            )

    def events(self, end: float, start: float = 0.0) -> Events:
        """The events from `start` to `end`. Both of these are among them, even if nothing happens there."""
        self.require_reachable(end, start)
        low, high = start - self.slack(start), end + self.slack(end)
        due = [_instants(first, every, low, high) for first, every in self._series]
        times = np.sort(np.concatenate([[start, end], *due]))
        times = times[np.diff(times, prepend=-np.inf) > self.slack(times)]
        inspected = np.zeros((len(times), len(self.inspections)), dtype=bool)
        for column, instants in enumerate(due[: len(self.inspections)]):
            inspected[np.searchsorted(times, instants, side="right") - 1, column] = True
        return Events(times, self._phases_at(times), inspected)

    @cached_property
    def _series(self) -> list[tuple[float, float]]:
        """The first time and the interval of each kind of event, inspections first."""
        ends = np.cumsum(self.durations).tolist() if len(self.durations) > 1 else []
        return [*self.inspections, *((end, self.periods[-1]) for end in ends)]

    def _phases_at(self, times: np.ndarray) -> np.ndarray:
        if len(self.durations) < 2:
            return np.zeros(len(times), dtype=int)
        within = np.fmod(times + 2 * self.slack(times), self.periods[-1])
        return np.searchsorted(np.cumsum(self.durations), within, side="right") % len(self.durations)


def timetable_of(model: Model, scope: Scope) -> Timetable:
    """When `model`'s inspections and phases happen, with the parameters' values of `scope`."""
    return Timetable(
        tuple(inspection_timing(model, index, scope) for index in range(len(model.inspections))),
        tuple(phase_duration(model, index, scope) for index in range(len(model.phases))),
    )


def _instants(first: float, every: float, low: float, high: float) -> np.ndarray:
    if first > high:
        return np.zeros(0)
    counts = np.arange(max(0, math.floor((low - first) / every)), math.floor((high - first) / every) + 2)
    instants = first + every * counts
    return instants[(instants >= low) & (instants <= high)]
