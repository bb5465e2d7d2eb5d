"""The generator matrix to look at. A cell's text is made only when it is asked for."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scipy import sparse

from relgui.assembly.assemble import assemble
from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, format_number
from relgui.model.checks import arrow_rate
from relgui.model.elements import Transition
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import law_runs, plain, plain_runs
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.units.mean_times import with_rates
from relgui.study.kinds.processes import to_diagram

MAX_SYMBOLIC_BLOCK_STATES = 1_000
MAX_STATES = 200_000


class Term(NamedTuple):
    """One arrow. `rate` is NaN where it is missing, wrong or not constant."""

    key: int
    written: Value
    is_law: bool
    rate: float

    def text(self) -> str:
        if self.is_law:
            return f"hazard of {plain_runs(law_runs(str(self.written)))}"
        return plain(self.written) or "?"


@dataclass(frozen=True, eq=False)
class DrawnMatrix:
    """A row leads from a state, and a column to one. It can be made of a half-drawn model."""

    names: Sequence[str]
    rows: list[dict[int, list[Term]]]
    has_expressions = True

    def terms(self, row: int, column: int) -> list[Term]:
        """The arrows behind a cell; on the diagonal, all that leave the state."""
        if row == column:
            return [term for terms in self.rows[row].values() for term in terms]
        return self.rows[row].get(column, [])

    def expression(self, row: int, column: int) -> str:
        texts = Counter(term.text() for term in self.terms(row, column))
        total = " + ".join(_multiple(text, count) for text, count in texts.items())
        return f"−{_bracketed(total)}" if total and row == column else total

    def number(self, row: int, column: int) -> str:
        """The expression stands in where there is no one number."""
        terms = self.terms(row, column)
        total = sum(term.rate for term in terms)
        if not terms or math.isnan(total):
            return self.expression(row, column)
        return _signed(-total if row == column else total)


@dataclass(frozen=True, eq=False)
class GeneratedMatrix:
    """The chain of a system of blocks that is too large to write out."""

    names: Sequence[str]
    generator: sparse.csr_array
    has_expressions = False

    def terms(self, row: int, column: int) -> list[Term]:
        return []

    def number(self, row: int, column: int) -> str:
        rate = float(self.generator[row, column])
        return _signed(rate) if rate else ""

    expression = number


Matrix = DrawnMatrix | GeneratedMatrix


def generator_matrix(model: Model, scenario: str | None, parameters: Mapping[str, Value]) -> Matrix:
    """The generator under `scenario` and then `parameters`: in symbols, or in numbers if it is large."""
    model = model.variant(scenario, parameters)
    if (kind := kind_of(model)).is_drawn:
        return _drawn(model)
    size = kind.count_states()
    if size <= MAX_SYMBOLIC_BLOCK_STATES:
        return _drawn(to_diagram(model))
    if size > MAX_STATES:
        raise ModelError(f"The matrix is shown for up to {MAX_STATES:,} states. This system has {size:,}.")
    chain = assemble(model, model.scope())
    return GeneratedMatrix(chain.names, chain.generator())


def _drawn(model: Model) -> DrawnMatrix:
    model = with_rates(model)
    scope = model.scope()
    index = {state.id: position for position, state in enumerate(model.states)}
    rows: list[dict[int, list[Term]]] = [{} for _ in index]
    for arrow in model.transitions:
        if arrow.source != arrow.target:
            rows[index[arrow.source]].setdefault(index[arrow.target], []).append(_term(arrow, scope))
    return DrawnMatrix(list(index), rows)


def _term(arrow: Transition, scope: Scope) -> Term:
    if arrow.time is not None:
        return Term(arrow.key, arrow.time, True, math.nan)
    try:
        rate = arrow_rate(arrow, scope)
    except RelguiError:
        rate = math.nan
    return Term(arrow.key, "" if arrow.rate is None else arrow.rate, False, rate)


def _bracketed(text: str) -> str:
    return f"({text})" if " + " in text or " − " in text or text.startswith("−") else text


def _multiple(text: str, count: int) -> str:
    return text if count == 1 else f"{count}·{_bracketed(text)}"


def _signed(number: float) -> str:
    return format_number(number).replace("-", "−")
