"""Targets, such as `mttf >= 5 years` or `SIL 2`, and which samples meet them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import value_text
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.targets import has_target
from relgui.study.measures import sil
from relgui.study.measures.catalog import MEASURES, Measure
from relgui.study.optimization.goals import Constraint, parse_constraints

_RELATIONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_SIL = re.compile(r"\s*SIL\s*([1-4])\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Target:
    """It is met where all its `limits` hold. `title` is how the window and reports call it."""

    name: str
    title: str
    limits: tuple[Constraint, ...]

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
        return _level(model, "pfh" if model.demand == "high" else "pfd_avg", int(level[1]), text.strip())
    if not re.search("[<>≤≥]", text):
        raise ModelError(f"'{text}' is not a target. Write a limit, such as mttf >= 5 years, or SIL 2.")
    target = Target(text.strip(), text.strip(), tuple(parse_constraints(text, model)))
    for limit in target.limits:
        limit.left.require_known_names(model)
        limit.right.require_known_names(model)
    if not target.measures or any(limit.relation not in _RELATIONS for limit in target.limits):
        raise ModelError(f"the target '{text}' must limit a measure by < or >, as mttf >= 5 years does.")
    return target


def usual_targets(model: Model, measures: Sequence[Measure]) -> list[Target]:
    """The SIL bands of the safety figures among `measures`, and the model's own availability target."""
    judged = [measure.name for measure in measures if sil.has_bands(measure.name, model.demand)]
    targets = [
        _level(model, name, level, f"SIL {level}" + f" by {MEASURES[name].title}" * (len(judged) > 1))
        for name in judged
        for level in sil.LEVELS
    ]
    if has_target(model) and MEASURES["steady_availability"] in measures:
        limit = value_text(model.availability_target)
        text = f"steady_availability >= {limit}"
        targets.append(Target(text, f"Steady availability ≥ {limit}", tuple(parse_constraints(text, model))))
    return targets


def _level(model: Model, measure: str, level: int, name: str) -> Target:
    return Target(name, name, tuple(parse_constraints(f"{measure} < {sil.limits(measure, level)[1]}", model)))
