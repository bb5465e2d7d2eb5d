"""The supplementary-variable equations of a diagram with time laws.

A state with a running time has a density P(x, t) over that time's age x. An arrow that carries the clock
over enters the partial differential equation; every other arrow enters the boundary condition at x = 0.
"""

from collections.abc import Iterator

from relgui.model.elements import State, Transition
from relgui.model.expressions.names import AGE, split_name
from relgui.model.expressions.scope import renamed
from relgui.model.expressions.typeset import law_runs, plain_runs
from relgui.model.laws.catalog import Law
from relgui.model.laws.checks import Outcomes, law_of, outcome_groups
from relgui.model.laws.families import LAWS
from relgui.model.model import Model
from relgui.study.equations.notation import (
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

_TITLE = "State equations"
_TIME = symbol("t")


def supplementary_sections(model: Model) -> list[Section]:
    system = _System(model)
    if crowded := system.state_with_two_ages():
        note = (
            f"In state {crowded} two times run that need not have started together, so one supplementary "
            "variable does not describe it. Simulation takes such models."
        )
        return [Section(_TITLE, note=note)]
    sections = [
        Section(_TITLE, tuple(map(system.balance, model.states)), system.meaning()),
        Section("Boundary conditions", tuple(system.boundaries()), system.boundary_meaning()),
        Section("Initial conditions", tuple(system.initial_conditions())),
        Section("Rates of the time laws", tuple(system.hazards()), system.hazard_meaning()),
    ]
    return [section for section in sections if section.equations]


class _System:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.arrows = model.transitions
        stems = {split_name(name)[0] for name in model.parameters}
        self.age = next((letter for letter in "xyuw" if letter not in stems), "ξ")
        self.letter = next((letter for letter in "μηhr" if letter not in stems), "ζ")
        groups = [outcomes for outcomes in outcome_groups(model) if law_of(outcomes[0]).name != "exponential"]
        self.running = {(group[0].source, group[0].clock) for group in groups if group[0].clock}
        self.timers: dict[str, list[Outcomes]] = {}
        for outcomes in groups:
            # A time that only restarts itself changes no probability.
            if self._is_carried(outcomes) or any(arrow.source != arrow.target for arrow in outcomes):
                self.timers.setdefault(outcomes[0].source, []).append(outcomes)
        timed = [arrow for groups in self.timers.values() for outcomes in groups for arrow in outcomes]
        self.law_texts = {arrow.key: str(law_of(arrow)) for arrow in timed}
        self.laws = {str(law_of(arrow)): law_of(arrow) for arrow in timed}

    def state_with_two_ages(self) -> str | None:
        for state, groups in self.timers.items():
            restarts = any(arrow.target == state for outcomes in groups for arrow in outcomes)
            if len(groups) > 1 and (restarts or any(map(self._is_carried, groups))):
                return state
        return None

    def balance(self, state: State) -> Equation:
        own = self._density(state.id)
        leaving = [a for a in self.arrows if a.source == state.id != a.target and a.key not in self.law_texts]
        rates = [(1, _constant_rate(arrow)) for arrow in leaving]
        rates += [(1, self._hazard(self.law_texts[group[0].key])) for group in self.timers.get(state.id, ())]
        outflow = [(-1, product(total(rates), own))] if rates else []
        if state.id not in self.timers:
            return Equation(derivative(own, "t"), total([*outflow, *self._fresh_inflows(state.id)]))
        carried = [
            (1, product(_constant_rate(arrow), self._density(arrow.source)))
            for arrow in self.arrows
            if arrow.target == state.id and self._carried_by(arrow)
        ]
        change = total((1, derivative(own, by, partial=True)) for by in ("t", self.age))
        return Equation(change, total([*outflow, *carried]))

    def boundaries(self) -> Iterator[Equation]:
        for state in (state.id for state in self.model.states if state.id in self.timers):
            yield Equation(probability(state, number(0), _TIME), total(self._fresh_inflows(state)))

    def initial_conditions(self) -> Iterator[Equation]:
        states = self.model.states
        unmarked = all(state.initial is None for state in states)
        for state in states:
            initial = 1 if unmarked and state is states[0] else state.initial or 0
            if state.id not in self.timers:
                yield Equation(probability(state.id, number(0)), expression(initial))
            else:
                new = product(expression(initial), applied(symbol("δ"), symbol(self.age)))
                yield Equation(
                    probability(state.id, symbol(self.age), number(0)), new if initial else number(0)
                )

    def hazards(self) -> Iterator[Equation]:
        for text, law in self.laws.items():
            yield Equation(self._hazard(text), self._hazard_formula(text, law))

    def meaning(self) -> str:
        return (
            f"Where a time is running, {self.age} is its age and P({self.age}, t) is a density: the state's "
            f"probability is its integral over {self.age}. A clock that carries over keeps its age."
        )

    def boundary_meaning(self) -> str:
        return (
            f"A time starts at {self.age} = 0 with the flow out of the probabilities of the states before it."
        )

    def hazard_meaning(self) -> str:
        laws = "; ".join(
            f"{self.letter}{self._index(text)} is that of {plain_runs(law_runs(text))}" for text in self.laws
        )
        fixed = any("deterministic" in text for text in self.laws)
        return f"Each is a density f over a survival function S: {laws}." + fixed * (
            f" A fixed time d has the density δ({self.age} − d): all that reaches that age leaves at once."
        )

    def _fresh_inflows(self, state: str) -> Iterator[Term]:
        for arrow in (arrow for arrow in self.arrows if arrow.target == state):
            before = self._density(arrow.source)
            if arrow.key in self.law_texts:
                ending = integral(product(self._hazard(self.law_texts[arrow.key]), before), self.age)
                yield 1, product(expression(arrow.probability), ending)
            elif arrow.source != state and not self._carried_by(arrow):
                whole = integral(before, self.age) if arrow.source in self.timers else before
                yield 1, product(_constant_rate(arrow), whole)

    def _carried_by(self, arrow: Transition) -> set[str]:
        """The clocks that run on when this arrow is taken."""
        kept = {clock for state, clock in self.running if state == arrow.source != arrow.target}
        return {clock for clock in kept if (arrow.target, clock) in self.running} - {arrow.clock}

    def _is_carried(self, outcomes: Outcomes) -> bool:
        first = outcomes[0]
        touching = (arrow for arrow in self.arrows if first.source in (arrow.source, arrow.target))
        return bool(first.clock) and any(first.clock in self._carried_by(arrow) for arrow in touching)

    def _density(self, state: str) -> Math:
        return probability(state, *([symbol(self.age)] if state in self.timers else []), _TIME)

    def _index(self, law_text: str) -> str:
        return str(list(self.laws).index(law_text) + 1) if len(self.laws) > 1 else ""

    def _hazard(self, law_text: str, letter: str = "") -> Math:
        return applied(symbol(letter or self.letter, self._index(law_text)), symbol(self.age))

    def _hazard_formula(self, text: str, law: Law) -> Math:
        if not LAWS[law.name].hazard:
            return (Fraction(self._hazard(text, "f"), self._hazard(text, "S")),)
        formula = LAWS[law.name].hazard.format(**{name: law.text(name) for name in law.arguments})
        return expression(renamed(formula, {AGE: self.age}))


def _constant_rate(arrow: Transition) -> Math:
    if arrow.time is None:
        return expression("" if arrow.rate is None else arrow.rate)
    return product(expression(arrow.probability), expression(law_of(arrow).text("rate")))
