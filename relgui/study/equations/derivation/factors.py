"""The named factors of a derivation, such as W₁(s), and the typesetting of expressions that hold them."""

import sympy
from sympy.core.function import AppliedUndef

from relgui.model.model import Model
from relgui.study.equations.notation import (
    Equation,
    Fraction,
    Math,
    Word,
    applied,
    expression,
    probability,
    product,
    raised,
    state_index,
    symbol,
    total,
)
from relgui.study.equations.state_equations import free_letters
from relgui.study.equations.symbolic.algebra import POWER, Expr, Writer
from relgui.study.equations.writing import plain

ROLES = {
    "exit": ("ΛΓ", "Sum of the constant rates out of state i"),
    "inflow": ("cgq", "Inflow of state i, as a multiple of the initial state's probability"),
    "entry": ("BC", "Transform of the rate of entries into state i, times the common denominator"),
    "stay": ("WV", "Transform of the chance of still being in state i after entering it"),
    "loop": (
        "LM",
        "One less the transform of the returns to state i through the states eliminated before it",
    ),
    "path": ("GH", "Transform of the moves from state i to state j, directly or through eliminated states"),
    "denominator": ("DE", "Common denominator of the transforms"),
}
"""What a factor may stand for: the letters that it prefers, and its line in the notation table."""

_CONSTANT_ROLES = ("exit", "inflow")


class Factors:
    """Gives factors their names. If not `naming`, each stays in place, and the result is one expression."""

    def __init__(self, model: Model, naming: bool = True) -> None:
        self.naming = naming
        self.s = sympy.Symbol(next(free_letters(model, "szu")))
        self.letters: dict[str, str] = {}
        for role, (wishes, _) in ROLES.items():
            taken = {*self.letters.values(), self.s.name, *"Sijxy"}
            self.letters[role] = next(each for each in free_letters(model, wishes) if each not in taken)
        self.definitions: dict[str, list[Equation]] = {role: [] for role in ROLES}
        self.history: list[Equation] = []  # Each definition comes after those that it uses.
        self._positions = {state: position for position, state in enumerate(model.graph)}
        self._symbols: dict[tuple[Math, tuple[str, ...]], Expr] = {}
        self._looks: dict[Expr, Math] = {}
        self._ranks: dict[Expr, tuple[int, int]] = {}
        self._write = Writer()

    def look(self, role: str, *states: str) -> Math:
        letter = self.letters[role]
        indices = ",".join(map(state_index, states))
        name = probability(indices, letter=letter) if states else symbol(letter)
        return name if role in _CONSTANT_ROLES else applied(name, symbol(self.s.name))

    def name(self, role: str, value: Expr, *states: str) -> Expr:
        """A symbol that stands for `value`, unless that is about as short as a symbol."""
        is_plain_rate = role == "entry" and not value.is_Add and not value.has(sympy.Dummy, self.s)
        if not self.naming or value.is_Atom or is_plain_rate:
            return value
        return self.define(role, self.look(role, *states), self.typeset(self._gathered(value)), *states)

    def define(self, role: str, look: Math, meaning: Math, *states: str) -> Expr:
        self.definitions[role].append(Equation(look, meaning))
        self.history.append(Equation(look, meaning))
        return self.standing_for(look, role, *states)

    def standing_for(self, look: Math, role: str = "path", *states: str) -> Expr:
        """A symbol that is drawn as `look`. The role and the states place it in products and sums."""
        if (look, states) not in self._symbols:
            self._symbols[look, states] = name = sympy.Dummy()
            self._looks[name] = look
            self._ranks[name] = list(ROLES).index(role), self._positions[states[-1]] if states else -1
        return self._symbols[look, states]

    def typeset(self, value: Expr) -> Math:
        if value in self._looks:
            return self._looks[value]
        if value.is_Atom or (isinstance(value, AppliedUndef) and value.name not in (POWER, "exp")):
            return expression(self._write(value))
        if value.is_Add:
            terms = sorted(value.args, key=self._place_in_sum)
            return total((-1, self.typeset(-t)) if _is_negative(t) else (1, self.typeset(t)) for t in terms)
        if isinstance(value, AppliedUndef):
            parts = [self.typeset(argument) for argument in value.args]
            return raised(*parts) if value.name == POWER else raised((Word("e"),), *parts)
        return total([(-1, self.typeset(-value))]) if _is_negative(value) else self._quotient(value)

    def _gathered(self, value: Expr) -> Expr:
        """a·S̄(s) + b·S̄(s) as (a + b)·S̄(s)."""
        weights: dict[Expr, list[Expr]] = {}
        for term in sympy.Add.make_args(value):
            weight, rest = term.as_independent(self.s, *term.atoms(sympy.Dummy), as_Add=False)
            weights.setdefault(rest, []).append(weight)
        return sympy.Add(
            *(
                (sympy.Add(*own) if rest == 1 or len(own) == 1 else sympy.factor_terms(sympy.Add(*own)))
                * rest
                for rest, own in weights.items()
            )
        )

    def _quotient(self, value: Expr) -> Math:
        above: list[Math] = []
        below: list[Math] = []
        for factor in sorted(sympy.Mul.make_args(value), key=self._place_in_product):
            base, exponent = factor.args if factor.is_Pow else (factor, 1)
            look = self.typeset(base)
            look = look if abs(exponent) == 1 else raised(look, expression(int(abs(exponent))))
            (above if exponent > 0 else below).append(look)
        match above:
            case [(Fraction(top, bottom),), *rest] if below:  # 2/(3 days), and not (2/3)/days.
                above, below = [top, *rest], [bottom, *below]
        return (Fraction(product(*above), product(*below)),) if below else product(*above)

    def _place_in_product(self, factor: Expr) -> tuple[object, ...]:
        ranks = sorted(self._ranks[name] for name in factor.atoms(sympy.Dummy))
        base = factor.base if factor.is_Pow else factor
        return not factor.is_number, factor.has(self.s), ranks, not base.is_Add, plain(self.typeset(base))

    def _place_in_sum(self, term: Expr) -> tuple[object, ...]:
        """s first, and then in the order of the states."""
        states = [self._ranks[name][1] for name in term.atoms(sympy.Dummy)]
        name = plain(self.typeset(term.as_coeff_Mul()[1]))
        return (
            _is_negative(term),
            term != self.s,
            max(states, default=-2),
            term.is_Number and _is_negative(term),
            name,
        )


def _is_negative(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)
