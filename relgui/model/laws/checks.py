"""What is wrong with a model's time laws and clocks.

A model that only the solver must refuse is sound here, since simulation takes it.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from relgui.base.errors import ModelError, located
from relgui.base.numbers import format_number
from relgui.model.checks import Problem, attempt
from relgui.model.elements import Transition
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import has_finite_mean, hazard_rates, law_numbers, support
from relgui.model.laws.catalog import Law, parse_law
from relgui.model.model import Model

PROBABILITY_TOLERANCE = 1e-9  # Passes thirds that are typed to ten digits.
SAME_TIME = 1e-12  # Relative; 0.1 + 0.2 ties with 0.3.

# The arrows that leave one state when one time runs out.
Outcomes = list[Transition]


def law_of(arrow: Transition) -> Law:
    with located(arrow.place):
        return parse_law(arrow.time or "")


def outcome_groups(model: Model) -> list[Outcomes]:
    """Timed arrows, grouped by the time that they wait for. An arrow without a clock stands alone."""
    groups: dict[tuple[str, str | int], Outcomes] = {}
    for arrow in model.transitions:
        if arrow.time is not None:
            groups.setdefault((arrow.source, arrow.clock or arrow.key), []).append(arrow)
    return list(groups.values())


def law_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    groups = outcome_groups(model)
    verdicts: dict[str | None, list[Problem]] = {}
    sound = []
    for outcomes in groups:
        for arrow in outcomes:
            if arrow.time not in verdicts:
                verdicts[arrow.time] = list(_problems_of_law(arrow, scope))
            yield from (Problem(p.severity, p.message, arrow.place) for p in verdicts[arrow.time])
        yield from attempt(outcome_probabilities, outcomes, scope)
        if not any(p.severity == "error" for arrow in outcomes for p in verdicts[arrow.time]):
            sound.append(outcomes)
    yield from _differing_laws(sound, scope)
    yield from _ties(model, sound, scope)


def outcome_probabilities(outcomes: Outcomes, scope: Scope) -> list[float]:
    """The probability of each arrow once their time has run out."""
    probabilities = [_probability(arrow, scope) for arrow in outcomes]
    total, first = math.fsum(probabilities), outcomes[0]
    if abs(total - 1) <= PROBABILITY_TOLERANCE:
        return [probability / total for probability in probabilities]
    shown = format_number(total, 10)
    if len(outcomes) == 1:
        message = (
            f"its probability is {shown}, but its time has no other outcome. Put it on one clock with "
            f"the other outcomes from {first.source}, or make the probability 1."
        )
    else:
        message = (
            f"the probabilities of the {len(outcomes)} arrows that leave {first.source} on clock "
            f"'{first.clock}' sum to {shown}. Make them sum to 1."
        )
    raise ModelError(message, first.place)


def _probability(arrow: Transition, scope: Scope) -> float:
    with located(arrow.place):
        probability = scope.number(arrow.probability)
        if not 0 <= probability <= 1:
            raise ModelError(f"its probability is {format_number(probability)}. Keep it from 0 to 1.")
        return probability


def _problems_of_law(arrow: Transition, scope: Scope) -> Iterator[Problem]:
    try:
        law = law_of(arrow)
        finite = has_finite_mean(law, scope)
    except ModelError as error:
        yield Problem("error", error.message)
        return
    if not finite and law.name == "exponential":
        yield Problem("warning", "its rate is 0, so its mean time is infinite and it never happens.")
    elif not finite:
        mend = "Use a rate that stays above 1/age as age grows."
        yield Problem("error", f"its time has an infinite mean, and may never run out. {mend}")


def _differing_laws(groups: list[Outcomes], scope: Scope) -> Iterator[Problem]:
    first_on: dict[str, Transition] = {}
    for arrow in (arrow for outcomes in groups for arrow in outcomes if arrow.clock):
        first = first_on.setdefault(arrow.clock, arrow)
        if arrow.time != first.time and not _same_law(law_of(arrow), law_of(first), scope):
            message = (
                f"it shares clock '{arrow.clock}' with {first.place.text}, but has the law {arrow.time} "
                f"against {first.time}. Give them one law, or different clocks."
            )
            yield Problem("error", message, arrow.place)


def _same_law(a: Law, b: Law, scope: Scope) -> bool:
    if a.name != b.name or len(a.arguments) != len(b.arguments):
        return False
    if a.nested:
        return all(_same_law(x, y, scope) for x, y in zip(a.nested, b.nested, strict=True))
    ages = np.geomspace(1e-9, 1e12, 200)
    first, second = (
        hazard_rates(law, scope, ages) if law.name == "hazard" else law_numbers(law, scope) for law in (a, b)
    )
    return bool(np.allclose(first, second, rtol=SAME_TIME, atol=0, equal_nan=True))


def _ties(model: Model, groups: list[Outcomes], scope: Scope) -> Iterator[Problem]:
    """Fixed times that start together in one state and run out together."""
    by_state: dict[str, list[Outcomes]] = {}
    for outcomes in groups:
        by_state.setdefault(outcomes[0].source, []).append(outcomes)
    for rivals in (rivals for rivals in by_state.values() if len(rivals) > 1):
        supports = [support(law_of(outcomes[0]), scope) for outcomes in rivals]
        leaves = [all(arrow.target != arrow.source for arrow in outcomes) for outcomes in rivals]
        longest_stay = min((s.high for s, left in zip(supports, leaves, strict=True) if left), default=0)
        for i, j in combinations(range(len(rivals)), 2):
            tied = [x for x in supports[i].fixed for y in supports[j].fixed if abs(x - y) <= SAME_TIME * x]
            first, second = rivals[i][0], rivals[j][0]
            reached = tied and (tied[0] <= longest_stay * (1 + SAME_TIME) or not any(leaves))
            if (
                reached
                and _can_start_together(model, first, second)
                and not _both_happen(model, first, second)
            ):
                message = (
                    f"its fixed time {format_number(tied[0])} ties with that of {first.place.text}, so "
                    "neither comes first. Change one, or make them outcomes of one clock with probabilities."
                )
                yield Problem("error", message, second.place)


def _both_happen(model: Model, first: Transition, second: Transition) -> bool:
    """Whether each runs on after the other, and either order ends in one state, as with two units' clocks."""
    ends = [
        {a.target for a in model.transitions if (a.source, a.clock) == (one.target, other.clock) and a.clock}
        for one, other in ((first, second), (second, first))
    ]
    return first.target != first.source != second.target and len(ends[0]) == 1 and ends[0] == ends[1]


def _can_start_together(model: Model, first: Transition, second: Transition) -> bool:
    """Whether their state can be entered with neither time carried over."""
    state = model.state(first.source)
    if state.initial or (state == model.states[0] and all(s.initial is None for s in model.states)):
        return True
    clocks = {first.clock, second.clock} - {""}
    arrows = model.transitions
    running = {(arrow.source, arrow.clock) for arrow in arrows}
    return not clocks or any(
        all(clock == entry.clock or (entry.source, clock) not in running for clock in clocks)
        for entry in arrows
        if entry.target == state.id != entry.source
    )
