"""What an optimisation wants: expressions over measures and parameters, and limits on them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from relgui.base.errors import ModelError, nearest
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import names_in, parse, quoted
from relgui.model.model import Model
from relgui.study.measures.catalog import Measure, measures_of

_RELATION = re.compile(r"(<=|>=|==|≤|≥|<|>|=)")
_PLAIN_RELATIONS = {"≤": "<=", "≥": ">=", "==": "="}
# Three units at 0.1 each must fit a budget of 0.3.
_ROUNDING = 4e-16


@dataclass(frozen=True)
class Term:
    """An expression in which a measure's name stands for its value."""

    text: str
    measures: tuple[Measure, ...] = ()

    @staticmethod
    def of(text: str, model: Model) -> "Term":
        by_key = {name_key(name): measure for name, measure in measures_of(model).items()}
        keys = dict.fromkeys(name.key for name in names_in(parse(text)))
        return Term(text, tuple(by_key[key] for key in keys if key in by_key))

    def require_known_names(self, model: Model) -> None:
        scope, measures = model.scope(), {name_key(measure.name) for measure in self.measures}
        for name in names_in(parse(self.text)):
            if not any(name.key in known for known in (measures, scope.definitions, scope.constants)):
                match = nearest(name.spelling, [*measures_of(model), *scope.spellings.values()])
                mend = f"Did you mean '{match}'?" if match else "Add it as a parameter."
                raise ModelError(f"'{name.spelling}' is neither a measure nor a parameter. {mend}")
        for measure in self.measures:
            if measure.per_state:
                raise ModelError(f"{measure.name} has a value for each state. Choose a measure that has one.")

    def value(self, scope: Scope, measures: Mapping[str, float]) -> float:
        return scope.given(self.text, {name_key(name): value for name, value in measures.items()})

    @property
    def measure(self) -> Measure | None:
        """The measure that is the whole of this term, if one is."""
        return next((measure for measure in self.measures if measure.name == self.text), None)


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


def parse_constraints(text: str, model: Model) -> list[Constraint]:
    """`cost <= 100` is one constraint, and `2 <= n <= m` is two."""
    pieces = [piece.strip() for piece in _RELATION.split(text)]
    if len(pieces) < 3 or not all(pieces):
        raise ModelError(
            f"{quoted(text)} is not a constraint. Write EXPR <= EXPR, as in 400n + 90crews <= 2000."
        )
    terms = [Term.of(piece, model) for piece in pieces[::2]]
    relations = [_PLAIN_RELATIONS.get(piece, piece) for piece in pieces[1::2]]
    return list(map(Constraint, terms, relations, terms[1:]))
