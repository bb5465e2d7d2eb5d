"""One candidate of an optimisation: a set of parameter values, solved and judged."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from relgui.base.errors import RelguiError, SolveError
from relgui.model.model import Model
from relgui.study.measures.catalog import Measure
from relgui.study.optimization.goals import Constraint, Term
from relgui.study.solving import Result, solve


@dataclass(frozen=True)
class Design:
    """`values` has each expression of the search, by its text. `fault` says why solving failed."""

    parameters: dict[str, float]
    feasible: bool = False
    values: dict[str, float] = field(default_factory=dict)
    fault: str = ""
    warnings: tuple[str, ...] = ()
    estimates: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Search:
    """`sense` is +1 to maximise the objective, and −1 to minimise it."""

    model: Model
    objective: Term
    sense: int
    constraints: tuple[Constraint, ...]
    cost: Term | None
    time: float | None
    method: str

    @property
    def terms(self) -> list[Term]:
        sides = (side for constraint in self.constraints for side in (constraint.left, constraint.right))
        return list(dict.fromkeys([self.objective, *sides, *([self.cost] if self.cost else [])]))

    @property
    def measures(self) -> list[Measure]:
        return list(dict.fromkeys(measure for term in self.terms for measure in term.measures))

    def is_solved(self, design: Design) -> bool:
        return all(term.text in design.values for term in self.terms)

    def merit(self, design: Design) -> float:
        return self.sense * design.values[self.objective.text]

    def slacks(self, design: Design) -> list[float]:
        return [c.slack(design.values[c.left.text], design.values[c.right.text]) for c in self.constraints]

    def judge(self, parameters: Mapping[str, float], solve_anyway: bool = False) -> Design:
        """A design over budget is not solved unless asked, since such designs tend to be the large ones."""
        variant = self.model.variant(parameters=parameters)
        try:
            scope = variant.scope()
            values = {term.text: term.value(scope, {}) for term in self.terms if not term.measures}
            if not solve_anyway and not self._meets(values):
                return Design(dict(parameters), values=values)
            measures, result = self._solve(variant)
            values |= {term.text: term.value(scope, measures) for term in self.terms if term.measures}
            if undefined := [text for text, value in values.items() if math.isnan(value)]:
                raise SolveError(f"{undefined[0]} is undefined.")
        except RelguiError as error:
            return Design(dict(parameters), fault=str(error))
        return Design(
            dict(parameters), self._meets(values), values, "", tuple(result.warnings), result.estimates
        )

    def _meets(self, values: Mapping[str, float]) -> bool:
        known = (c for c in self.constraints if c.left.text in values and c.right.text in values)
        return all(c.holds(values[c.left.text], values[c.right.text]) for c in known)

    def _solve(self, variant: Model) -> tuple[dict[str, float], Result]:
        names = [measure.name for measure in self.measures]
        if not names:
            return {}, Result({}, np.zeros(0))
        result = solve(variant, names, self.time, method=self.method)
        numbers = {n: math.nan if n in result.undefined else np.ravel(result[n])[0] for n in names}
        return numbers, result
