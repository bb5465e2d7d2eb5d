"""Default times that suit a model and a measure: long enough for the curve to settle, and no longer."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from relgui.assembly.statistics import (
    Average,
    HazardRate,
    Instant,
    Quantity,
    Reliability,
    Shortfall,
    Statistic,
    Total,
)
from relgui.base.errors import RelguiError, SolveError
from relgui.base.units import HOURS_A_YEAR, time_unit
from relgui.model.model import Model
from relgui.solvers.process import KnowsHorizon, Log, Process
from relgui.study.grids import round_up
from relgui.study.kinds.processes import is_scheduled, process_of
from relgui.study.measures.catalog import Measure

DEFAULT_POINTS = 201

_SETTLED = 0.01
_FALLBACK = 100.0
_PROBE = 2.0 ** np.arange(-30, 80, 0.5)
_LOG_DECADES = 4
# An average or a running total shows its trend only well after the curve under it has settled.
_INTEGRAL_STRETCH = 4


def default_times(model: Model, process: Process, measures: Sequence[Measure]) -> np.ndarray:
    return times_until(horizon(model, process, measures))


def times_until(end: float, log: bool = False) -> np.ndarray:
    if log:
        return end * 10 ** np.linspace(-_LOG_DECADES, 0, DEFAULT_POINTS)
    steps = np.arange(DEFAULT_POINTS)
    return steps * end / steps[-1]


def common_horizon(variants: Iterable[Model], measures: Sequence[Measure], method: str) -> float:
    """One horizon for curves that share a plot. A variant that cannot be solved has no say."""
    ends = []
    for variant in variants:
        try:
            ends.append(horizon(variant, process_of(variant, method, Log()), measures))
        except RelguiError:
            continue
    return max(ends, default=_FALLBACK)


def horizon(model: Model, process: Process, measures: Sequence[Measure]) -> float:
    if any(isinstance(measure.statistic, Shortfall) for measure in measures):
        return HOURS_A_YEAR / time_unit(model.time_unit).hours  # The usual period of a contract.
    try:
        end = max(_ends(process, [measure for measure in measures if measure.over_time]), default=0.0)
    except SolveError:
        end = 0.0
    if not 0 < end < math.inf:
        return _FALLBACK
    # A schedule's plot ends with a whole period or with the mission.
    return end if is_scheduled(model, model.scope()) else round_up(end)


def _ends(process: Process, measures: Sequence[Measure]) -> list[float]:
    repairs = {m.statistic.repairs for m in measures if isinstance(m.statistic, Reliability)}
    if repairs:
        return [_first_failure_end(process, max(repairs))]
    if isinstance(process, KnowsHorizon) and (end := process.horizon(first_failure=False)):
        return [end]
    return [_settling_end(process, measure.statistic) for measure in measures]


def _first_failure_end(process: Process, repairs: bool) -> float:
    if isinstance(process, KnowsHorizon) and repairs and (end := process.horizon(first_failure=True)):
        return end
    try:
        if 0 < (mttf := process.mean_time_to_failure(repairs)) < math.inf:
            return round_up(3 * mttf)
    except SolveError:
        pass
    if isinstance(process, KnowsHorizon) and (end := process.horizon(first_failure=False)):
        return end
    return _settling_time(_PROBE, process.survival(_PROBE, repairs).unreliability)


def _settling_end(process: Process, statistic: Statistic) -> float:
    if isinstance(statistic, HazardRate):
        times = _first_failure_end(process, repairs=True) * _PROBE[_PROBE <= 1]
        return _settling_time(times, process.survival(times, repairs=True).hazard) if times[0] else 0.0
    assert isinstance(statistic, Instant | Average | Total)
    # Availability moves as unavailability does, which has the digits to show it.
    quantity = Quantity.DOWN if statistic.quantity is Quantity.WORKING else statistic.quantity
    curve = process.transient(_PROBE, [quantity], []).values[quantity]
    return _settling_time(_PROBE, curve) * (1 if isinstance(statistic, Instant) else _INTEGRAL_STRETCH)


def _settling_time(times: np.ndarray, curves: np.ndarray) -> float:
    """When the curves have come within a percent of their final values; 0 if they never move."""
    curves = np.nan_to_num(curves).reshape(len(times), -1)
    distance = abs(curves - curves[-1]).max(axis=1)
    moving = np.flatnonzero(distance > _SETTLED * distance.max() + 1e-12 * abs(curves).max())
    return 1.5 * float(times[moving[-1]]) if moving.size else 0.0
