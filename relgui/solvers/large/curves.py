"""Chooses the method for the curves of a large chain, by rough forecasts of the seconds that each takes.

The forecasts come from sizes alone and not from a clock, so a model always gets the same method.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from relgui.solvers import squaring
from relgui.solvers.graphs import count_closed_classes, reachable
from relgui.solvers.large import krylov, truncation, uniformization
from relgui.solvers.large.readings import Question, Readings
from relgui.solvers.large.settling import Tail

_SECONDS_AN_ENTRY = 7e-10  # For each stored entry of a sparse product.
_SECONDS_A_STEP = 1.5e-5  # Python's own overhead on each product.
_SECONDS_A_FLOP = 2e-11  # In a dense matrix product.
_MAX_DENSE_STATES = 4000  # A dense matrix then takes 128 MB, and squaring holds several.
_AT_ONCE_SECONDS = 0.01  # Too short for any shortcut to pay.
_SHORT_SECONDS = 0.5  # Too short to give up a bounded error for an estimated one.
_LAST_RESORT_SECONDS = 60.0  # What a user will wait for digits that the quick methods missed.

# Costs and times in sparse products, or jumps of the uniformized chain.
_TRUNCATION_PAYS_FROM = 20 * truncation.SWEEPS  # A search that fails then wastes about a twentieth.
_KRYLOV_COST = 10_000  # Two runs, each with a linear system at every step.
_SETTLING_PAYS_FROM = 2000  # About what the long run costs, which the tail needs.
_FIRST_PROBE = 200  # A chain that mixes quickly has settled by then.
_KRYLOV_KEEPS_DIGITS_UP_TO = 1e7  # Rounding grows with the jumps, and beyond this nears the tolerance.

_PROBES = np.array([0.5, 0.8, 0.9, 1])  # Shares of the solved time: one for the pace, three to test the tail.
# Each probe starts again from 0, so it overshoots the forecast and is clearly longer than the last.
_MAX_GROWTH, _GROWTH_MARGIN, _MIN_GROWTH = 16, 1.3, 1.5
_SERIES_TERMS = 40  # Roughly what the Taylor series before the squarings takes.

FindTail = Callable[[], Tail | None]


def solve_curves(
    question: Question,
    times: np.ndarray,
    tolerance: float,
    find_tail: FindTail | None = None,
    insist: bool = True,
) -> Readings:
    """The caller must judge the errors: `tolerance` is the aim, and may be missed.

    With `insist`, a slow and sure method runs where the quick ones miss it, if a minute is enough.
    """
    readings = Readings.blank(len(times), question.readout.shape[0])
    readings.values[times == 0] = question.readout @ question.initial
    waiting = np.flatnonzero(times > 0)
    while waiting.size:
        asked = times[waiting]
        part = _by_shortcut(question, asked, tolerance, find_tail)
        settled = np.ones(len(asked), dtype=bool)
        if not part and (seconds := _seconds(question, asked)) > _affordable_seconds(question):
            rough, answered = krylov.solve(_reachable_part(question), asked, tolerance)
            has_last_resort = insist and seconds <= _LAST_RESORT_SECONDS
            if not has_last_resort or question.relative_errors(asked, rough)[answered].max() <= tolerance:
                part, settled = rough, answered
        readings.fill(waiting[settled], (part or _directly(question, asked, tolerance)).at(settled))
        waiting, find_tail = waiting[~settled], None
    return readings


def _by_shortcut(
    question: Question, times: np.ndarray, tolerance: float, find_tail: FindTail | None
) -> Readings | None:
    """On the likely states only, or only up to where the chain has settled."""
    seconds, product = _seconds(question, times), _product_seconds(question)

    def if_cheaper(kept: Question) -> Readings | None:
        is_cheaper = _seconds(kept, times) < min(seconds / 2, _affordable_seconds(question) / 4)
        return _directly(kept, times, tolerance) if is_cheaper else None

    readings = None
    if seconds > max(_AT_ONCE_SECONDS, _TRUNCATION_PAYS_FROM * product):
        readings = truncation.solve(question, times, tolerance, if_cheaper)
    if not readings and find_tail and seconds > max(_SHORT_SECONDS, _SETTLING_PAYS_FROM * product):
        readings = _with_tail(question, times, tolerance, find_tail)
    return readings


def _with_tail(
    question: Question, times: np.ndarray, tolerance: float, find_tail: FindTail
) -> Readings | None:
    """Solve ever further until the tail fits, while that is cheaper or safer than solving to the end."""
    jump = 1 / question.exits.max()
    is_far = times[-1] > _KRYLOV_KEEPS_DIGITS_UP_TO * jump
    limit = min(times[-1] / 2, jump * (_KRYLOV_KEEPS_DIGITS_UP_TO if is_far else _KRYLOV_COST / 2))
    tail = find_tail() if is_far or _may_settle(question, limit) else None
    end, with_integrals = _FIRST_PROBE * jump, replace(question, wants_integrals=True)
    while tail and end <= limit:
        probes, later = end * _PROBES, times[times > end]
        solved = np.union1d(times[times <= end], probes)
        start = solve_curves(with_integrals, solved, tolerance / 10, insist=False)
        rests = [
            tail(probes[rows], start.at(np.searchsorted(solved, probes[rows])), later)
            for rows in (slice(1), slice(1, None))
        ]
        halfway, error = (question.relative_errors(later, rest).max() for rest in rests)
        if error <= tolerance:
            readings = Readings.blank(len(times), question.readout.shape[0])
            readings.fill(times <= end, start.at(np.searchsorted(solved, times[times <= end])))
            readings.fill(times > end, rests[1])
            return readings
        wanted = end * _growth(halfway, error, tolerance)
        end = limit if is_far and end < limit < wanted else wanted
    return None


def _may_settle(question: Question, time: float) -> bool:
    """Not if the arrows that are quick enough to fire by `time` leave the chain in separate parts."""
    return bool(count_closed_classes(question.rates > 1 / time) <= 1 + np.count_nonzero(question.exits == 0))


def _growth(halfway: float, error: float, tolerance: float) -> float:
    """By what factor to go on, if the mismatch keeps falling as it did from the first probe to the second."""
    if not error < min(halfway, 0.5) or math.isinf(halfway):
        return 4 if error < 1e3 and error < 0.9 * halfway else _MAX_GROWTH
    pace = math.log(halfway / error) / (_PROBES[1] - _PROBES[0])
    forecast = _GROWTH_MARGIN + _GROWTH_MARGIN * math.log(error / tolerance) / pace
    return min(max(forecast, _MIN_GROWTH), _MAX_GROWTH)


def _directly(question: Question, times: np.ndarray, tolerance: float) -> Readings:
    """By the cheaper of the two methods that have no error but rounding and a bounded tail."""
    if _stepping_seconds(question, times) <= _squaring_seconds(question, times):
        return uniformization.solve(question, times, tolerance)
    readings = Readings.blank(len(times), question.readout.shape[0])
    integrated = question.readout.T.toarray() if question.wants_integrals else np.zeros((question.size, 0))
    distributions, integrals = squaring.propagate(question.rates, question.initial, times, integrated)
    readings.values = distributions @ question.readout.T
    readings.integrals[:, : integrals.shape[1]] = integrals
    readings.solvers.append(squaring.NAME)
    return readings


def _seconds(question: Question, times: np.ndarray) -> float:
    return min(_stepping_seconds(question, times), _squaring_seconds(question, times))


def _affordable_seconds(question: Question) -> float:
    """About what a Krylov run takes."""
    return max(_SHORT_SECONDS, _KRYLOV_COST * _product_seconds(question))


def _stepping_seconds(question: Question, times: np.ndarray) -> float:
    return uniformization.expected_steps(question, times[-1]) * _product_seconds(question)


def _squaring_seconds(question: Question, times: np.ndarray) -> float:
    size, rows = question.size, question.size + len(times)
    if size > _MAX_DENSE_STATES:
        return math.inf
    squarings = math.log2(uniformization.expected_steps(question, times[-1])) + 2
    series = _SERIES_TERMS * rows * (question.rates.nnz + 10 * size)
    return 2 * rows * size**2 * squarings * _SECONDS_A_FLOP + series * _SECONDS_AN_ENTRY


def _product_seconds(question: Question) -> float:
    return _SECONDS_A_STEP + (question.rates.nnz + question.readout.nnz + question.size) * _SECONDS_AN_ENTRY


def _reachable_part(question: Question) -> Question:
    kept = np.flatnonzero(reachable(question.rates, question.initial > 0))
    if len(kept) == question.size:
        return question
    return replace(
        question,
        rates=question.rates[kept][:, kept],
        initial=question.initial[kept],
        readout=question.readout[:, kept],
    )
