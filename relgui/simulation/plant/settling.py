"""How long a plant takes to forget that it was new."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from relgui.assembly.timetable import Timetable
from relgui.simulation.diagram.settling import window_over
from relgui.simulation.diagram.simulator import DiagramSimulator
from relgui.simulation.plant.history import LOST, History
from relgui.simulation.plant.layout import NO_POOL, Block, Layout
from relgui.simulation.plant.status import RUNNING
from relgui.simulation.samplers import Sampler
from relgui.simulation.simulator import FOREVER, ExhaustedError, Settling, wait_to_drift
from relgui.simulation.tallies import Window

_LONG = 7.0  # The cumulative hazard by which all but a thousandth of times have ended.
_LIVES_TO_SETTLE = 2.5  # Of the longest lives.
_REPLACEMENTS_TO_SETTLE = 6
_RESTORATIONS_TO_SETTLE = 10
_EVENTS_A_UNIT = 4  # So that a run is worth the work of setting it up.
_MIN_EVENTS = 15
_SELDOM = 3  # A unit that runs for less than one part in this many of the time is not waited for.
_TRIAL_UNITS = 24  # Small plants get several trial runs.
_WAITS_A_WINDOW = 3


def timetable_of(layout: Layout) -> Timetable:
    tests = [block.tests for block in layout.blocks if block.tests]
    for block in layout.blocks:
        tests += block.machine.rules.schedule.timetable.inspections if block.machine else ()
    return Timetable(tuple(dict.fromkeys(tests)))


def settled_window(
    layout: Layout, start: Callable[[], History], random: Generator, max_events: int, use: Settling
) -> Window:
    """The wait covers the longest outage with its queue, and the time that trials take to age every unit."""
    waits = [_outage(layout, block) for block in layout.blocks]
    for block in layout.blocks:
        if block.machine:
            own = use if use is Settling.LONG_RUN else Settling.FROM_NEW  # A block's failure ends no run.
            waits.append(DiagramSimulator(block.machine.rules).settled_window(random, max_events, own).start)
    if layout.restoration:
        waits.append(2 * layout.restoration.age(_LONG))
    trials = max(1, _TRIAL_UNITS // len(layout.block_of))
    times, aged = zip(*(_time_to_age(layout, start(), max_events) for _ in range(trials)), strict=True)
    wait = max(*waits, *times, 1 / FOREVER)
    if use is not Settling.LONG_RUN:
        if not all(aged):
            raise ExhaustedError
        wait = wait_to_drift(wait, max(replaced_in_step(layout), default=0))
    wait = 2 ** (math.ceil(2 * math.log2(min(wait, FOREVER))) / 2)
    return window_over(timetable_of(layout), wait, _WAITS_A_WINDOW * wait)


def replaced_in_step(layout: Layout) -> list[float]:
    """If several units run towards their replacement together: about the time between failures of each."""
    times: list[float] = []
    for block in layout.blocks:
        if block.life and block.replace_at < math.inf and (hazard := block.life.hazard(block.replace_at)):
            running = len(block.units) if block.standby == "active" else block.needed
            times += [block.replace_at / -math.expm1(-hazard)] * running
    return times if len(times) > 1 else []


def _outage(layout: Layout, block: Block) -> float:
    """Twice a long repair, after one for each unit that may be ahead in the queue."""
    hidden = block.tests[1] if block.tests else 0
    if block.repair is None or not layout.crews[block.pool]:
        return 2 * hidden
    ahead = layout.pool_sizes[block.pool] / layout.crews[block.pool]
    return 2 * (hidden + block.repair.age(_LONG) + ahead * block.repair.age(1))


def _is_mended(layout: Layout, block: Block) -> bool:
    return bool(block.tests if block.pool == NO_POOL else block.repair and layout.crews[block.pool])


def _starts_settled(layout: Layout, block: Block) -> bool:
    """Whether only its own lives renew a unit, so that `Block.settled_ages` holds however seldom it runs."""
    otherwise = block.spare_life or block.common_cause or block.start_failure or layout.restores
    return _is_mended(layout, block) and not otherwise


def _running_time_needed(layout: Layout, block: Block) -> float:
    """A unit that is never mended must have failed. One with a memory must have had several lives."""
    life: Sampler | None = block.life
    if life is None:
        return 0.0
    if not _is_mended(layout, block):
        return _LIVES_TO_SETTLE * life.age(_LONG)
    if not block.has_memory:
        return 0.0
    return min(_LIVES_TO_SETTLE * life.age(_LONG), _REPLACEMENTS_TO_SETTLE * block.replace_at)


def _time_to_age(layout: Layout, history: History, max_events: int) -> tuple[float, bool]:
    """A time by which the ages are settled, and whether they would be so in a plant that started new.

    A spare ages only while it runs, which may be seldom. The units of one block take turns.
    """
    needs = {block: time for block in layout.blocks if (time := _running_time_needed(layout, block))}
    stride = max(_MIN_EVENTS, _EVENTS_A_UNIT * len(layout.block_of))
    for events in range(1, max_events):
        time, timer = history.next_event()
        if time == math.inf:
            return 4 * history.now, True  # Nothing changes any more. Other runs may take longer.
        history.fire(time, timer)
        if events % stride == 0:
            needs = {block: time for block, time in needs.items() if _worn(history, block) < time}
            if not needs or history.restorations >= _RESTORATIONS_TO_SETTLE:
                return history.now, True
            if all(_starts_settled(layout, b) and history.now > _SELDOM * time for b, time in needs.items()):
                return history.now * stride / 2 / events, False
    raise ExhaustedError


def _worn(history: History, block: Block) -> float:
    clock = history.now - history.lag
    times = [
        history.worn[unit] + (clock - history.since[unit]) * (history.duty[unit] == RUNNING)
        for unit in block.units
        if history.condition[unit] != LOST and history.work[unit] < math.inf
    ]
    return float(np.mean(times)) if times else math.inf
