"""The MTTF and the long run with no common cycle, from long spans after which the periods nearly line up.

The spans are followed exactly, and that is the answer if next to nothing survives them. Otherwise a span is
taken for a cycle. Spans from early, middle and late life each give an MTTF, and their spread is the error.
"""

import math

import numpy as np
from scipy import sparse

from relgui.assembly.timetable import Timetable
from relgui.base.errors import NeedsSimulationError
from relgui.solvers import steady
from relgui.solvers.process import Log
from relgui.solvers.questions import Question
from relgui.solvers.scheduled.products import Leg, Products

_SPAN_EVENTS, _LONG_RUN_EVENTS = 5000, 1000  # The long run is an estimate anyway, and should be quick.
_EXACT_SPANS = 12  # A life that is over within so many spans is followed to its end.
_LIVES = 21  # MTTFs after which 1e-9 of an exponential life is left.
_NEGLIGIBLE_TAIL = 1e-10  # The MTTF's share that lies beyond the spans followed.
_AGES = (0.13, 0.47, 0.98, 2.08)  # In MTTFs: the middles of the quarters of an exponential life.
_SAFETY = 2
_USELESS = 0.01
_FAR_PERIODS = 1e8  # Of the shortest. Within so many, the times of events keep their digits.
_SAMPLED_SPANS = 4, 32  # The fewest and the most. Nearly equal periods meet differently in each span.
_STANDARD_ERRORS = 5  # Above Student's 95% factor for the fewest spans.


def mean_life(method: Products, log: Log) -> float:
    """`method` tallies the working time of a schedule whose down states are never left."""
    timetable, working = method.timetable, method.schedule.chain.working
    start, length = _near_cycle(timetable)
    so_far, span = method.at_zero.then(method.between(0, start)), method.between(start, start + length)
    rough = life_by_cycles(so_far, span, working, log)
    if not 0 < rough < math.inf:
        return rough
    if _LIVES * rough < _EXACT_SPANS * length + start:
        for number in range(1, 2 * _EXACT_SPANS):
            so_far = so_far.then(span)
            if so_far.matrix[0] @ working <= _NEGLIGIBLE_TAIL:
                return life_by_cycles(so_far, span, working, log)
            span = method.between(start + number * length, start + (number + 1) * length)
    so_far = so_far.then(span)
    # Beyond 1e9 periods the times of events have lost their digits.
    latest = 1e9 * min(timetable.periods)
    begins = [start + length * math.ceil(min(age * rough, latest) / length) for age in _AGES]
    lives = np.array([life_by_cycles(so_far, method.between(b, b + length), working, log) for b in begins])
    error = _SAFETY * np.ptp([*lives, rough]) / lives.mean()
    if not error <= _USELESS:
        raise NeedsSimulationError(
            "The MTTF depends on how the periods drift apart over the life. Simulate it."
        )
    log.approximate(Question.MEAN_LIFE, max(error, _NEGLIGIBLE_TAIL))
    return float(lives.mean())


def long_run(method: Products, log: Log) -> np.ndarray:
    """The totals per unit time: their mean over scattered spans, each of which is taken for a cycle."""
    if not method.batched:
        raise NeedsSimulationError("The periods have no common cycle. Simulate the long run.")
    start, length = _near_cycle(method.timetable, _LONG_RUN_EVENTS)
    entered, (fewest, most) = method.at_zero.then(method.between(0, start + length)).matrix[0], _SAMPLED_SPANS
    far, averages = _FAR_PERIODS * min(method.timetable.periods) / length, []
    for share in np.random.default_rng(0).random(most):
        begin = start + length * math.ceil(share * far)
        span = method.between(begin, begin + length)
        averages.append(steady.long_run_distribution(off_diagonal(span.matrix), entered, log) @ span.gains)
        mean = np.mean(averages, axis=0)
        spread = np.max(np.std(averages, axis=0) / np.maximum(abs(mean), 1e-300))
        # Where a span's ends meet, one of its gaps has the wrong length.
        error = _STANDARD_ERRORS * spread / math.sqrt(len(averages)) + 2 / _LONG_RUN_EVENTS
        if len(averages) >= fewest and error <= _USELESS / 2:
            break
    log.approximate(Question.LONG_RUN, error)
    if error > _USELESS:
        log.warn(
            f"The long run may be off by {math.ceil(100 * error)}%, since the periods drift apart so slowly. "
            "Make them multiples of one step, or ask for a mean over a mission."
        )
    return mean / length


def life_by_cycles(lead_in: Leg, cycle: Leg, working: np.ndarray, log: Log) -> float:
    """The working time of one row's `lead_in`, and of all the cycles that follow it."""
    # A chain that leaves each state at these rates stays in it for the working time of its cycles.
    rates = off_diagonal(cycle.matrix / np.where(working[:, None], cycle.gains, 1))
    return float(lead_in.gains[0, 0]) + steady.mean_time_within(rates, lead_in.matrix[0], working, log)


def off_diagonal(matrix: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array(np.where(np.eye(len(matrix), dtype=bool), 0, matrix))


def _near_cycle(timetable: Timetable, events: int = _SPAN_EVENTS) -> tuple[float, float]:
    """When all inspections have begun, and the multiple of the longest period that best fits the others."""
    periods = np.array(timetable.periods)
    most = max(1, int(events / (timetable.frequency * periods.max())))
    lengths = periods.max() * np.arange(most // 2 + 1, most + 1)
    turns = lengths[:, None] / periods
    best = abs(turns - np.round(turns)).max(axis=1).argmin()
    return max([0.0, *(first for first, _ in timetable.inspections)]), float(lengths[best])
