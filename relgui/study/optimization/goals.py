"""What an optimisation wants: expressions over measures and parameters, and limits on them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from relgui.base.errors import ModelError, nearest
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import names_in, parse, quoted
from relgui.model.expressions.typeset import plain
from relgui.study.measures.catalog import MEASURES, Measure

_RELATION = re.compile(r"(<=|>=|==|≤|≥|<|>|=)")
_PLAIN_RELATIONS = {"≤": "<=", "≥": ">=", "==": "="}
# Three units at 0.1 each must fit a budget of 0.3.
_ROUNDING = 4e-16
_MEASURES_BY_KEY = {name_key(name): measure for name, measure in MEASURES.items()}


@dataclass(frozen=True)
class Term:
    """An expression in which a measure's name stands for its value."""

    text: str

    @property
    def measures(self) -> list[Measure]:
        keys = dict.fromkeys(name.key for name in names_in(parse(self.text)))
        return [_MEASURES_BY_KEY[key] for key in keys if key in _MEASURES_BY_KEY]

    def require_known_names(self, scope: Scope) -> None:
        for name in names_in(parse(self.text)):
            if not any(name.key in known for known in (_MEASURES_BY_KEY, scope.definitions, scope.constants)):
                match = nearest(name.spelling, [*MEASURES, *scope.spellings.values()])
                mend = f"Did you mean '{match}'?" if match else "Add it as a parameter."
                raise ModelError(f"'{name.spelling}' is neither a measure nor a parameter. {mend}")
        for measure in self.measures:
            if measure.per_state:
                raise ModelError(f"{measure.name} has a value for each state. Choose a measure that has one.")

    def value(self, scope: Scope, measures: Mapping[str, float]) -> float:
        return scope.given(self.text, {name_key(name): value for name, value in measures.items()})

    def label(self, time_unit: str) -> str:
        return MEASURES[self.text].label(time_unit) if self.text in MEASURES else plain(self.text)


@dataclass(frozen=True)
class Constraint:
    left: Term
    relation: str
    right: Term

    def __str__(self) -> str:
        return f"{self.left.text} {self.relation} {self.right.text}"

    @property
    def needs_solving(self) -> bool:
        return bool(self.left.measures or self.right.measures)

    def slack(self, left: float, right: float) -> float:
        """How far inside the limit these values are; negative outside it."""
        if left == right:
            return 0.0
        return {"<": right - left, ">": left - right, "=": -abs(left - right)}[self.relation[0]]

    def holds(self, left: float, right: float) -> bool:
        if self.relation in ("<", ">"):
            return self.slack(left, right) > 0
        return self.slack(left, right) >= -_ROUNDING * min(abs(left), abs(right), 1e300)


def parse_constraints(text: str) -> list[Constraint]:
    """`cost <= 100` is one constraint, and `2 <= n <= m` is two."""
    pieces = [piece.strip() for piece in _RELATION.split(text)]
    if len(pieces) < 3 or not all(pieces):
        raise ModelError(
            f"{quoted(text)} is not a constraint. Write EXPR <= EXPR, as in 400n + 90crews <= 2000."
        )
    return [
        Constraint(Term(pieces[at - 1]), _PLAIN_RELATIONS.get(pieces[at], pieces[at]), Term(pieces[at + 1]))
        for at in range(1, len(pieces), 2)
    ]
