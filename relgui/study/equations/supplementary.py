"""The supplementary-variable equations of a diagram with time laws, and their Laplace transforms.

A state with a running time has a density P(x, t) over that time's age x. An arrow that carries the clock
over enters the partial differential equation; every other arrow enters the boundary condition at x = 0.
The published method feeds each state from the inflow of those before it, and keeps only the repairs that
end in the initial state.
"""

from collections.abc import Iterator

from relgui.model.elements import Transition
from relgui.model.expressions.names import AGE
from relgui.model.expressions.scope import renamed
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.syntax import Name, names_in, parse
from relgui.model.expressions.typeset import law_runs, plain_runs
from relgui.model.laws.catalog import Law
from relgui.model.laws.checks import law_of
from relgui.model.laws.families import LAWS
from relgui.model.model import Model
from relgui.study.equations.ages import Ages
from relgui.study.equations.notation import (
    MACRON,
    Equation,
    Fraction,
    Math,
    Section,
    Term,
    applied,
    derivative,
    expression,
    integral,
    number,
    probability,
    product,
    symbol,
    total,
)
from relgui.study.equations.state_equations import free_letters, initial_shares, likeliest_start
from relgui.study.equations.writing import plain

_TITLE = "State equations"
_TIME = symbol("t")


def supplementary_sections(model: Model) -> list[Section]:
    system = Supplementary(model)
    if obstacle := system.ages.obstacle():
        return [Section(_TITLE, note=obstacle[0].upper() + obstacle[1:])]
    sections = [
        Section(_TITLE, tuple(system.balances()), system.meaning()),
        Section("Boundary conditions", tuple(system.boundaries()), system.boundary_meaning()),
        Section("Initial conditions", tuple(system.initial_conditions())),
        Section("Rates of the time laws", tuple(system.hazards()), system.hazard_meaning()),
    ]
    return [section for section in sections if section.equations]


class Supplementary:
    """The equations in t or, if `transformed`, in s."""

    def __init__(self, model: Model, method: str = "exact", transformed: bool = False) -> None:
        self.model, self.ages = model, Ages(model)
        self.is_published, self.transformed = method == "published", transformed
        self.initial, self.start = initial_shares(model), likeliest_start(model)
        stems = {drawn_name(name)[0] for name in model.parameters}
        self.age = next((x for x in "xyuw" if x not in stems or _is_copulas_age(model, x)), "ξ")
        self.letter = next((letter for letter in "μηhr" if letter not in stems), "ζ")
        self.variable = symbol(next(free_letters(model, "szu"))) if transformed else _TIME
        self._unnamed = [text for text, law in self.ages.laws.items() if not _own_name(law)]

    def balances(self) -> Iterator[Equation]:
        ages = self.ages
        for state in self.model.graph:
            own = self._density(state)
            rates = [(1, self.variable)] if self.transformed else []
            rates += [(1, _constant_rate(arrow)) for arrow in ages.constant_exits(state)]
            rates += [(1, self.hazard(ages.law_texts[group[0].key])) for group in ages.timers.get(state, ())]
            outflow = [(-1, product(total(rates), own))] if rates else []
            if state in ages.timers:
                carried = [
                    (1, product(_constant_rate(arrow), self._density(arrow.source)))
                    for arrow in ages.arrows
                    if arrow.target == state and ages.carried_by(arrow)
                ]
                variables = (self.age,) if self.transformed else ("t", self.age)
                change = total((1, derivative(own, by, partial=True)) for by in variables)
                yield Equation(change, total([*outflow, *carried]))
            elif self.transformed:
                yield Equation(outflow[0][1], total(self._fresh_inflows(state)))
            else:
                yield Equation(derivative(own, "t"), total([*outflow, *self._fresh_inflows(state)]))

    def boundaries(self) -> Iterator[Equation]:
        for state in filter(self.ages.timers.__contains__, self.model.graph):
            yield Equation(self._at(state, number(0)), total(self._fresh_inflows(state)))

    def initial_conditions(self) -> Iterator[Equation]:
        for state in self.model.graph:
            share = self.initial.get(state)
            if state not in self.ages.timers:
                yield Equation(probability(state, number(0)), share or number(0))
            else:
                new = product(share, applied(symbol("δ"), symbol(self.age))) if share else number(0)
                yield Equation(probability(state, symbol(self.age), number(0)), new)

    def hazards(self) -> Iterator[Equation]:
        for text, law in self.ages.laws.items():
            yield Equation(self.hazard(text), self._hazard_formula(text, law))

    def hazard(self, law_text: str) -> Math:
        return applied(self.rate_name(law_text), symbol(self.age))

    def rate_name(self, law_text: str) -> Math:
        """The rate φ keeps its name when it becomes φ(x). Other laws are numbered."""
        return _own_name(self.ages.laws[law_text]) or symbol(self.letter, self._index(law_text))

    def meaning(self) -> str:
        return (
            f"Where a time is running, {self.age} is its age and P({self.age}, t) is a density: the state's "
            f"probability is its integral over {self.age}. A clock that carries over keeps its age."
        )

    def boundary_meaning(self) -> str:
        if self.is_published:
            return "As in the literature, each state is fed from the inflow of the states before it."
        return (
            f"A time starts at {self.age} = 0 with the flow out of the probabilities of the states before it."
        )

    def hazard_meaning(self) -> str:
        laws = "; ".join(
            f"{plain(self.rate_name(text))} is that of {plain_runs(law_runs(text))}"
            for text in self.ages.laws
        )
        fixed = any("deterministic" in text for text in self.ages.laws)
        return f"Each is a density f over a survival function S: {laws}." + fixed * (
            f" A fixed time d has the density δ({self.age} − d): all that reaches that age leaves at once."
        )

    def _fresh_inflows(self, state: str) -> Iterator[Term]:
        ages = self.ages
        if self.transformed and state in self.initial:
            yield 1, self.initial[state]
        for arrow in (arrow for arrow in ages.arrows if arrow.target == state):
            before = self._density(arrow.source)
            if self.is_published and (arrow.kind == "repair") != (state == self.start):
                continue
            if arrow.key in ages.law_texts:
                ending = integral(product(self.hazard(ages.law_texts[arrow.key]), before), self.age)
                yield 1, product(expression(arrow.probability), ending)
            elif arrow.source != state and not ages.carried_by(arrow):
                yield 1, product(_constant_rate(arrow), self._feeding(arrow.source))

    def _feeding(self, state: str) -> Math:
        """What a constant rate out of this state multiplies."""
        own, is_timed = self._density(state), state in self.ages.timers
        if self.is_published and state != self.start:
            return self._at(state, number(0)) if is_timed else total(self._fresh_inflows(state))
        return integral(own, self.age) if is_timed else own

    def _density(self, state: str) -> Math:
        return self._at(state, *([symbol(self.age)] if state in self.ages.timers else []))

    def _at(self, state: str, *age: Math) -> Math:
        return probability(state, *age, self.variable, letter="P" + MACRON * self.transformed)

    def _index(self, law_text: str) -> str:
        return str(self._unnamed.index(law_text) + 1) if len(self._unnamed) > 1 else ""

    def _hazard_formula(self, text: str, law: Law) -> Math:
        if not LAWS[law.name].hazard:
            density, survival = (applied(symbol(f, self._index(text)), symbol(self.age)) for f in "fS")
            return (Fraction(density, survival),)
        formula = LAWS[law.name].hazard.format(**{name: law.text(name) for name in law.arguments})
        return expression(renamed(formula, {AGE: self.age}))


def _own_name(law: Law) -> Math:
    tree = parse(law.text("rate")) if law.name == "hazard" else None
    return expression(tree.spelling) if isinstance(tree, Name) and tree.key != AGE else ()


def _is_copulas_age(model: Model, letter: str) -> bool:
    """The papers' parameter x is the elapsed repair time, held fixed inside their copula."""
    values = [*model.parameters.values(), *(arrow.rate or 0 for arrow in model.transitions)]
    uses = [str(value) for value in values if any(name.key == letter for name in names_in(parse(value)))]
    return bool(uses) and all(text.lstrip().startswith("gumbel_hougaard") for text in uses)


def _constant_rate(arrow: Transition) -> Math:
    if arrow.time is None:
        return expression("" if arrow.rate is None else arrow.rate)
    return product(expression(arrow.probability), expression(law_of(arrow).text("rate")))
