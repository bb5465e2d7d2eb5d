"""From the model's expressions to SymPy's, and from those to text that our parser reads back."""

from collections import Counter
from decimal import Decimal
from functools import cache, reduce
from operator import add, mul
from typing import Any, Literal

import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from relgui.base.numbers import Value, value_text
from relgui.base.units import UNIT_NAMES, UNIT_WORDS
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import (
    MAX_LENGTH,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    names_in,
    parse,
)
from relgui.study.equations.symbolic.limits import too_large

Expr = Any
Names = Literal["values", "all", "underived"]
"""Which parameters stay names: none, all, or those that are not made of others."""

POWER = "^"
MAX_WHOLE_EXPONENT = 20  # Higher powers are left whole, since expanding them swells a formula.
_MAX_EXACT = 10**60  # Longer fractions are rounded to floats, or their digits would multiply without end.
_MAX_WRITTEN_WHOLE = 10**15  # A float holds every whole number up to here, so it reads back exactly.
_MAX_TIDY_TERMS = 40  # A longer fraction is slow to cancel, and no easier to read.
# The lengths from which a sum is given a name, if it stands more than once and if it stands once.
_NAMED_IF_REPEATED, _NAMED_IF_INNER = 16, 45


class Reader:
    """Numbers become the fractions that were typed, so that rates which should be equal are."""

    def __init__(self, scope: Scope, names: Names) -> None:
        self.scope = scope
        self.names = names
        self._parameters: dict[str, Expr] = {}

    def __call__(self, value: Value) -> Expr:
        tree = parse(value)
        for key, definition in self.scope.in_order(names_in(tree), self._parameters):
            is_derived = any(name.key in self.scope.definitions for name in names_in(definition))
            stays = self.names == "all" or (self.names == "underived" and not is_derived)
            self._parameters[key] = (
                sympy.Symbol(self.scope.spellings[key]) if stays else self._walk(definition)
            )
        return self._walk(tree)

    def _walk(self, node: Node) -> Expr:
        match node:
            case Number(value):
                return _fraction(value)
            case Name(key) if key in self._parameters:
                return self._parameters[key]
            case Name(key, like_unit=True) if self.names != "values" and key not in UNIT_NAMES:
                unit = UNIT_WORDS[key]  # A lone h would be read back as a parameter.
                return _fraction(unit.factor) * (sympy.Symbol(unit.long) if unit.long else 1)
            case Name(key):
                return _fraction(self.scope.constants[key]) if self.names == "values" else sympy.Symbol(key)
            case Sum(terms):
                return sympy.Add(*(sign * self._walk(term) for sign, term in terms))
            case Product(factors):
                return _modest(sympy.Mul(*(self._walk(factor) ** exponent for exponent, factor in factors)))
            case Power(base_tree, exponent_tree):
                base, exponent = self._walk(base_tree), self._walk(exponent_tree)
                if exponent.is_Integer and abs(exponent) <= MAX_WHOLE_EXPONENT:
                    return _modest(base**exponent)
                return self._opaque(POWER, np.power, [base, exponent])
            case Call(function, arguments):
                return self._opaque(function, FUNCTIONS[function].apply, [*map(self._walk, arguments)])

    def _opaque(self, name: str, apply: Any, arguments: list[Expr]) -> Expr:
        """SymPy is told nothing of a function, so it cannot rewrite it into one that we lack."""
        if self.names == "values":
            with np.errstate(all="ignore"):
                return _fraction(apply(*map(np.float64, arguments)))
        return sympy.Function(name)(*arguments)


def _fraction(number: float) -> Expr:
    return sympy.Rational(*Decimal(repr(float(number))).as_integer_ratio())


def _modest(expression: Expr) -> Expr:
    is_long = expression.is_Rational and min(abs(expression.p), expression.q) > _MAX_EXACT
    return _fraction(float(expression)) if is_long else expression


class Writer:
    """Remembers the text of each part, since a formula holds the same parts many times over."""

    def __init__(self) -> None:
        self._texts: dict[Expr, str] = {}

    def __call__(self, expression: Expr) -> str:
        if expression not in self._texts:
            self._texts[expression] = self._write(expression)
            if len(self._texts[expression]) > MAX_LENGTH:
                raise too_large(f"it would have over {MAX_LENGTH:,} characters")
        return self._texts[expression]

    def _write(self, expression: Expr) -> str:
        if expression.is_Symbol:
            return expression.name
        if expression.is_Add:
            terms = sorted(expression.args, key=self._place_in_sum)
            return " + ".join(map(self, terms)).replace(" + -", " - ")
        if isinstance(expression, AppliedUndef):
            if expression.name == POWER:
                return "^".join(map(self._operand, expression.args))
            return f"{expression.name}({', '.join(map(self, expression.args))})"
        return self._quotient(expression)

    def _place_in_sum(self, term: Expr) -> tuple[bool, bool, str]:
        coefficient, rest = term.as_coeff_Mul()
        return bool(coefficient < 0), "(" in self(rest), self(rest)

    def _quotient(self, expression: Expr) -> str:
        coefficient, rest = expression.as_coeff_Mul(rational=True)
        sides: tuple[list[str], list[str]] = [], []
        for factor in sympy.Mul.make_args(rest) if rest != 1 else ():
            base, exponent = factor.args if factor.is_Pow else (factor, 1)
            text = self._operand(base) + (f"^{abs(exponent)}" if abs(exponent) != 1 else "")
            sides[bool(exponent < 0)].append(text)
        above, below = (
            [*([number] if number != "1" else []), *sorted(side, key=lambda text: ("(" in text, text))]
            for number, side in zip(_number_texts(abs(coefficient)), sides, strict=True)
        )
        text = ("-" if coefficient < 0 else "") + ("*".join(above) or "1")
        return (
            text if not below else f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({'*'.join(below)})"
        )

    def _operand(self, expression: Expr) -> str:
        is_call = isinstance(expression, AppliedUndef) and expression.name != POWER
        is_bare = expression.is_Symbol or is_call or (expression.is_Integer and expression >= 0)
        return self(expression) if is_bare else f"({self(expression)})"


def _number_texts(number: Expr) -> tuple[str, str]:
    """A numerator and a denominator; a number that was typed with decimals keeps them."""
    is_decimal = number.q >= 10 and _fraction(float(number)) == number
    if is_decimal or max(number.p, number.q) > _MAX_WRITTEN_WHOLE:
        return value_text(float(number)), "1"
    return str(number.p), str(number.q)


def written_size(expression: Expr) -> int:
    """How many names and numbers it has when written out, found without writing it."""

    @cache
    def size(part: Expr) -> int:
        return sum(map(size, part.args)) or 1

    return size(expression)


def as_one_fraction(expression: Expr) -> Expr | None:
    """In lowest terms and factored, as a textbook has it; None where that would take many terms."""
    atoms = sorted(expression.atoms(sympy.Symbol, AppliedUndef), key=sympy.default_sort_key)
    if not atoms:
        return expression
    field, *generators = sympy.field([sympy.Dummy() for _ in atoms], sympy.QQ)
    known = dict(zip(atoms, generators, strict=True))

    def checked(fraction: Any) -> Any:
        if len(fraction.numer) + len(fraction.denom) > _MAX_TIDY_TERMS:
            raise OverflowError
        return fraction

    def convert(part: Expr) -> Any:
        if part.is_Rational:
            return field(part)
        if part not in known:
            if part.is_Pow:
                known[part] = checked(convert(part.base) ** int(part.exp))
            else:
                join = {sympy.Add: add, sympy.Mul: mul}[part.func]
                known[part] = reduce(lambda a, b: checked(join(a, b)), map(convert, part.args))
        return known[part]

    try:
        fraction = convert(expression)
    except (OverflowError, ZeroDivisionError):
        return None
    (above, top), (below, bottom) = fraction.numer.factor_list(), fraction.denom.factor_list()
    powers = [*top, *((factor, -count) for factor, count in bottom)]
    return sympy.Mul(sympy.QQ.to_sympy(above / below), *(f.as_expr(*atoms) ** count for f, count in powers))


def with_named_parts(expression: Expr, letter: str) -> tuple[Expr, dict[str, Expr]]:
    """The expression with a name for each long or repeated sum inside it, and those sums."""
    uses: Counter[Expr] = Counter()

    def count(part: Expr) -> None:
        part = part.base if part.is_Pow else part
        uses[part] += 1
        for argument in part.args if uses[part] == 1 else ():
            count(argument)

    parts: dict[str, Expr] = {}
    write = Writer()

    @cache
    def shortened(part: Expr) -> Expr:
        if not part.args:
            return part
        short = part.func(*map(shortened, part.args))
        enough = _NAMED_IF_REPEATED if uses[part] > 1 else _NAMED_IF_INNER
        if part.is_Add and part != expression and len(write(short)) >= enough:
            parts[name := f"{letter}_{len(parts) + 1}"] = short
            return sympy.Symbol(name)
        return short

    count(expression)
    return shortened(expression), parts
