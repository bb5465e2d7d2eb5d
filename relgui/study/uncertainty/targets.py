"""Targets, such as `mttf >= 5 years` or `SIL 2`, and which samples meet them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import value_text
from relgui.base.units import HOURS_A_YEAR, UNIT_WORDS, time_unit
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.model import Model
from relgui.model.targets import has_target
from relgui.study.measures import sil
from relgui.study.measures.catalog import MEASURES, Measure
from relgui.study.optimization.goals import Constraint, Term, parse_constraints

_RELATIONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_SIGNS = {"<=": "≤", ">=": "≥"}
# The powers of time that may limit a measure. Where the measure does not count in the model's time unit, each
# has the factor that turns such a limit, in hours, into the measure's own unit.
_POWERS: dict[str, dict[float, float | None]] = {
    "probability": {0: None},
    "time": {1: None},
    "rate": {-1: None},
    "hourly rate": {-1: 1},
    "yearly time": {1: 1, 0: HOURS_A_YEAR},
    "yearly rate": {-1: HOURS_A_YEAR},
}
_SIL = re.compile(r"\s*SIL\s*([1-4])\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Target:
    """It is met where all its `limits` hold. `title` is how the window and reports call it.

    `level` is that of a SIL band, and else 0.
    """

    name: str
    title: str
    limits: tuple[Constraint, ...]
    level: int = 0

    @property
    def measures(self) -> list[Measure]:
        return [m for limit in self.limits for term in (limit.left, limit.right) for m in term.measures]

    def met(self, model: Model, known: Mapping[str, np.ndarray]) -> np.ndarray:
        """(samples, [times]): 1, 0 or NaN. `known` has the samples of the measures and the parameters."""
        scope, met = model.scope(), np.ones(1)
        by_key = {name_key(name): numbers.T for name, numbers in known.items()}
        for limit in self.limits:
            left, right = (scope.across(term.text, by_key, None) for term in (limit.left, limit.right))
            met = met * np.where(
                np.isnan(left) | np.isnan(right), np.nan, _RELATIONS[limit.relation](left, right)
            )
        return met.T


def target_of(text: str, model: Model) -> Target:
    if level := _SIL.fullmatch(text):
        return _level(model, "pfh" if model.demand == "high" else "pfd_avg", int(level[1]))
    if not re.search("[<>≤≥]", text):
        raise ModelError(f"'{text}' is not a target. Write a limit, such as mttf >= 5 years, or SIL 2.")
    limits = parse_constraints(text, model)
    terms = [limits[0].left, *(limit.right for limit in limits)]
    for term in terms:
        term.require_known_names(model)
    measures = [measure for term in terms for measure in term.measures]
    if not measures or any(limit.relation not in _RELATIONS for limit in limits):
        raise ModelError(f"the target '{text}' must limit a measure by < or >, as mttf >= 5 years does.")
    lone = next((term.measure for term in terms if term.measure), None)
    words = [_spelled(terms[0], lone, model)]
    words += [
        f"{_SIGNS.get(each.relation, each.relation)} {_spelled(each.right, lone, model)}" for each in limits
    ]
    fitted = (
        Constraint(
            _in_unit(each.left, each.right, model), each.relation, _in_unit(each.right, each.left, model)
        )
        for each in limits
    )
    return Target(text.strip(), " ".join(words), tuple(fitted))


def usual_targets(model: Model, measures: Sequence[Measure]) -> list[Target]:
    """The SIL bands of the safety figures among `measures`, and the model's own availability target."""
    judged = [measure.name for measure in measures if sil.has_bands(measure.name, model.demand)]
    targets = [_level(model, name, level) for name in judged for level in sil.LEVELS]
    if has_target(model) and MEASURES["steady_availability"] in measures:
        targets.append(target_of(f"steady_availability >= {value_text(model.availability_target)}", model))
    return targets


def _level(model: Model, measure: str, level: int) -> Target:
    name = f"SIL {level}" + " by PFH" * (measure == "pfh" and model.demand != "high")
    limits = parse_constraints(f"{measure} < {sil.limits(measure, level)[1]}", model)
    return Target(name, name, tuple(limits), level)


def _spelled(term: Term, measure: Measure | None, model: Model) -> str:
    """A bare number gets the unit in which it counts."""
    if term.measure:
        return term.measure.title
    is_bare = measure and not any(names_in(parse(term.text)))
    return f"{term.text} {measure.unit(model.time_unit)}".rstrip() if measure and is_bare else term.text


def _in_unit(term: Term, other: Term, model: Model) -> Term:
    """The limit `term` in the unit of the measure that `other` is. Unit words count in the model's unit."""
    if term.measures or not (measure := other.measure) or measure.dimension not in _POWERS:
        return term
    scope = model.scope()
    if measure.dimension == "probability" and scope.number(term.text) > 1:
        raise ModelError(
            f"{measure.title} cannot be {term.text}. Write a percentage with its sign, as 99.9%."
        )
    names = [
        name for name in names_in(parse(term.text)) if name.is_unit and not model.find_parameter(name.key)
    ]
    power = scope.dimension(term.text)
    if not (power or any(UNIT_WORDS[name.key].power for name in names)):
        return term
    if power is None or power not in _POWERS[measure.dimension]:
        raise ModelError(
            f"the unit of {term.text} does not suit {measure.title}. Change it, or leave it out."
        )
    size = _POWERS[measure.dimension][power]
    return Term(f"({term.text})*{size * time_unit(model.time_unit).hours ** power!r}") if size else term
