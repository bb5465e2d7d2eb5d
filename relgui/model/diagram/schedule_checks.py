"""The numbers of inspections and phases, and what can be wrong with them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from relgui.base.errors import ModelError, located
from relgui.base.numbers import Value, format_number
from relgui.model.checks import Problem, attempt, profit_numbers
from relgui.model.elements import Inspection, Move
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.parameters import inspection_place, phase_place

_SUM_TOLERANCE = 1e-12


def inspection_timing(model: Model, index: int, scope: Scope) -> tuple[float, float]:
    """The time of an inspection's first test, and the interval between its tests."""
    inspection = model.inspections[index]
    with located(inspection_place(index, inspection)):
        return first_test(inspection, scope), interval_of(inspection, scope)


def interval_of(inspection: Inspection, scope: Scope) -> float:
    return _length(inspection.every, "interval", "1 year", scope)


def first_test(inspection: Inspection, scope: Scope) -> float:
    if inspection.first is None or inspection.first == "":
        return interval_of(inspection, scope)
    first = scope.duration(inspection.first)
    if first < 0:
        raise ModelError(f"its first test is at {format_number(first)}. Times start at 0.")
    return first


def inspection_effects(model: Model, index: int, scope: Scope) -> tuple[float, list[float]]:
    """An inspection's cost, and the probability of each of its moves."""
    inspection = model.inspections[index]
    with located(inspection_place(index, inspection)):
        return scope.number(inspection.cost), move_probabilities(inspection.moves, scope)


def phase_duration(model: Model, index: int, scope: Scope) -> float:
    phase = model.phases[index]
    with located(phase_place(index, phase)):
        return _length(phase.duration, "duration", "8 hours", scope)


def phase_scope(model: Model, index: int, scope: Scope) -> Scope:
    """The parameters' values during a phase."""
    phase = model.phases[index]
    with located(phase_place(index, phase)):
        for name, value in phase.parameters.items():
            model.parameter_name(name)
            if value == "":
                raise ModelError(f"it gives {name} no value. Type one, or remove {name} from the phase.")
        return scope.in_phase(phase.parameters)


@contextmanager
def during_phase(model: Model, index: int) -> Iterator[None]:
    """Blame the phase, if the model has any, for an error that its values cause."""
    try:
        yield
    except ModelError as error:
        if not model.phases:
            raise
        raise ModelError(f"with its values, {error}", phase_place(index, model.phases[index])) from None


def schedule_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    for index, inspection in enumerate(model.inspections if kind_of(model).is_drawn else ()):
        yield from attempt(inspection_timing, model, index, scope)
        yield from attempt(inspection_effects, model, index, scope)
        yield from attempt(_check_states, model, index)
        if not inspection.moves and inspection.cost == 0:
            message = "it changes nothing. Add a move, such as from a hidden failure to its repair."
            yield Problem("warning", message, inspection_place(index, inspection))
    known = set(_value_problems(model, scope)) if model.phases else set()
    for index, phase in enumerate(model.phases):
        yield from attempt(phase_duration, model, index, scope)
        if faults := list(attempt(phase_scope, model, index, scope)):
            yield from faults
        elif phase.parameters and not known:
            for fault in _value_problems(model, phase_scope(model, index, scope)):
                text = str(fault).replace("ʹ", "")
                yield Problem("error", f"with its values, {text}", phase_place(index, phase))
                break


def _value_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    """The errors in all that a phase can change."""
    yield from attempt(profit_numbers, model, scope)
    for index in range(len(model.inspections)):
        yield from attempt(inspection_effects, model, index, scope)
    problems = list(kind_of(model).problems(scope))
    if any(transition.time is not None for transition in model.transitions):
        from relgui.model.laws.checks import law_problems

        problems += law_problems(model, scope)
    yield from (problem for problem in problems if problem.severity == "error")


def _length(value: Value, what: str, example: str, scope: Scope) -> float:
    if value == "":
        raise ModelError(f"it has no {what}. Type one, such as {example}.")
    length = scope.duration(value)
    if length <= 0:
        raise ModelError(f"its {what} is {format_number(length)}. Make it greater than 0.")
    return length


def move_probabilities(moves: Sequence[Move], scope: Scope) -> list[float]:
    probabilities = [_move_probability(move, scope) for move in moves]
    leaving = defaultdict(list)
    for move, probability in zip(moves, probabilities, strict=True):
        leaving[move.source].append(probability)
    for source, shares in leaving.items():
        if (total := math.fsum(shares)) > 1 + _SUM_TOLERANCE:
            raise ModelError(
                f"its moves from {source} have probabilities that sum to {format_number(total)}. "
                "Keep the sum at 1 or below."
            )
    return probabilities


def _move_probability(move: Move, scope: Scope) -> float:
    probability = scope.number(move.probability)
    if not 0 <= probability <= 1 + _SUM_TOLERANCE:
        raise ModelError(
            f"its move {move.source} → {move.target} has the probability {format_number(probability)}. "
            "Keep it from 0 to 1."
        )
    return probability


def _check_states(model: Model, index: int) -> None:
    inspection = model.inspections[index]
    with located(inspection_place(index, inspection)):
        for move in inspection.moves:
            model.state(move.source)
            model.state(move.target)
