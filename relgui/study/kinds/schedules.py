"""Models with inspections, phases or ageing: their solver, and what plots need to show them."""

import numpy as np

from relgui.assembly.schedule import assemble_schedule
from relgui.assembly.timetable import timetable_of
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process
from relgui.solvers.scheduled.process import ScheduledProcess
from relgui.study.measures.evaluation import mission_time
from relgui.study.views.plot_data import Zone

MAX_DRAWN_JUMPS = 1000
MAX_PHASE_ZONES = 60

# Far enough before an event not to be taken for it, and too near to tell apart on any plot.
_JUST_BEFORE = 1e-10
_POINTS_A_TOOTH = 12


def scheduled_process(model: Model, scope: Scope, log: Log) -> Process:
    schedule = assemble_schedule(model, scope)
    if not schedule.timetable.periods and not schedule.ages:
        return MarkovProcess(schedule.chain, log)
    return ScheduledProcess(schedule, log, None if model.mission_time in (None, "") else mission_time(model))


def plot_times(model: Model, times: np.ndarray) -> np.ndarray:
    """`times`, sorted, with both sides of each inspection and phase change, and points between them.

    Where the jumps are too many to tell apart on a plot, none is added.
    """
    times = np.unique(times)
    timetable = timetable_of(kind_of(model).calendar(), model.scope())
    if len(times) < 2 or not 0 < timetable.count(times[-1]) - timetable.count(times[0]) <= MAX_DRAWN_JUMPS:
        return times
    events = timetable.events(times[-1], times[0]).times
    # A repair that follows a test is short beside the interval, so the points crowd after each event.
    count = int(np.clip(2 * MAX_DRAWN_JUMPS // len(events), 2, _POINTS_A_TOOTH))
    between = events[1:-1, None] + np.diff(events)[1:, None] * (np.arange(count) / count) ** 3
    first = np.linspace(events[0], events[1], count)
    added = np.concatenate([first, between.ravel(), events[1:] * (1 - _JUST_BEFORE)])
    return np.union1d(times, added[(added > times[0]) & (added < times[-1])])


def phase_zones(model: Model, horizon: float) -> tuple[Zone, ...]:
    """The phases from 0 to `horizon`, for the time axis; none where they are too many to tell apart."""
    timetable = timetable_of(model, model.scope()).without_inspections()
    if len(model.phases) < 2 or timetable.count(horizon) > MAX_PHASE_ZONES:
        return ()
    events = timetable.events(horizon)
    names = [phase.name or f"Phase {number}" for number, phase in enumerate(model.phases, 1)]
    stretches = zip(events.phases, events.times.tolist(), events.times[1:].tolist(), strict=False)
    return tuple(Zone(names[phase], "x", low, high) for phase, low, high in stretches)
