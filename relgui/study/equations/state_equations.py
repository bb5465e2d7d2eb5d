"""The differential equations of a diagram with rates, and their Laplace transforms."""

from collections import defaultdict
from collections.abc import Iterator
from string import ascii_letters

from relgui.model.elements import Inspection, Transition
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.syntax import Number, parse
from relgui.model.model import Model
from relgui.model.parameters import inspection_place
from relgui.study.equations.notation import (
    Equation,
    Letter,
    Math,
    Scripted,
    Section,
    Term,
    Word,
    applied,
    derivative,
    expression,
    number,
    probability,
    product,
    symbol,
    total,
)

_T = symbol("t")
_TRANSFORMED = "P\N{COMBINING MACRON}"


class StateEquations:
    """dPⱼ/dt = −Λⱼ·Pⱼ + Σ inflow(i→j)·Pᵢ, where the method decides the inflows."""

    def __init__(self, model: Model, method: str) -> None:
        self.model = model
        self.is_published = method == "published"
        self.initial, self.start = initial_shares(model), likeliest_start(model)
        self.exits: dict[str, list[Term]] = defaultdict(list)
        self.arrivals: dict[str, list[Transition]] = defaultdict(list)
        for arrow in model.transitions:
            if arrow.source != arrow.target and parse(arrow.rate or 0) != Number(0):
                self.exits[arrow.source].append((1, _rate(arrow)))
                self.arrivals[arrow.target].append(arrow)
        self.factor_letter = next(free_letters(model, "cgqw"))

    def over_time(self) -> Iterator[Section]:
        equations = []
        for state in self.model.graph:
            own = probability(state, _T)
            outflow = [(-1, product(total(self.exits[state]), own))] if self.exits[state] else []
            inflows = [(1, product(rate, probability(source, _T))) for rate, source in self._inflows(state)]
            equations.append(Equation(derivative(own, "t"), total(outflow + inflows)))
        note = "In each phase, the parameters take that phase's values." if self.model.phases else ""
        yield Section("State equations", tuple(equations), note)
        yield from self._inflow_factors()
        starts = [Equation(probability(state, number(0)), share) for state, share in self.initial.items()]
        others = "Every other state starts with the probability 0." if len(starts) < len(equations) else ""
        yield Section("Initial conditions", tuple(starts), others)
        for index, inspection in enumerate(self.model.inspections):
            yield _jumps(index, inspection)

    def transformed(self) -> Iterator[Section]:
        s = symbol(next(free_letters(self.model, "szu")))

        def transform(state: str) -> Math:
            return probability(state, s, letter=_TRANSFORMED)

        equations = []
        for state in self.model.graph:
            start = [(1, self.initial[state])] if state in self.initial else []
            inflows = [(1, product(rate, transform(source))) for rate, source in self._inflows(state)]
            left = product(total([(1, s), *self.exits[state]]), transform(state))
            equations.append(Equation(left, total(start + inflows)))
        working = [(1, transform(state.id)) for state in self.model.states if state.working]
        yield Section("Laplace transforms of the state equations", tuple(equations))
        yield from self._inflow_factors()
        availability = applied((Letter("A\N{COMBINING MACRON}"),), s)
        yield Section("Transform of the availability", (Equation(availability, total(working)),))

    def _inflows(self, state: str) -> list[tuple[Math, str]]:
        if not self.is_published:
            return [(_rate(arrow), arrow.source) for arrow in self.arrivals[state]]
        if state == self.start:
            return [(_rate(arrow), arrow.source) for arrow in self.arrivals[state] if arrow.kind == "repair"]
        return [(self._factor(state), self.start)]

    def _inflow_factors(self) -> Iterator[Section]:
        equations = []
        for state in (state for state in self.model.graph if self.is_published and state != self.start):
            onward = (arrow for arrow in self.arrivals[state] if arrow.kind != "repair")
            terms = [(1, product(_rate(arrow), self._factor(arrow.source))) for arrow in onward]
            equations.append(Equation(self._factor(state), total(terms)))
        if equations:
            yield Section(
                "Inflow factors", tuple(equations), "Each state is fed from the inflow of those before it."
            )

    def _factor(self, state: str) -> Math:
        return number(1) if state == self.start else probability(state, letter=self.factor_letter)


def initial_shares(model: Model) -> dict[str, Math]:
    given = {state.id: expression(state.initial) for state in model.states if state.initial}
    return given or {model.states[0].id: number(1)}


def likeliest_start(model: Model) -> str:
    scope = model.scope()
    return max(model.states, key=lambda state: scope.number(state.initial or 0)).id


def free_letters(model: Model, wishes: str) -> Iterator[str]:
    """Letters that no parameter is drawn with, and that mean nothing else in the equations."""
    taken = {*(drawn_name(name)[0] for name in model.parameters), *"PARdet"}
    return (letter for letter in dict.fromkeys(wishes + ascii_letters + "ΓΔΘΛΞΠΣΦΨΩ") if letter not in taken)


def _rate(arrow: Transition) -> Math:
    return expression(arrow.rate or 0)


def _jumps(index: int, inspection: Inspection) -> Section:
    before, after = ((Scripted(_T, above=(Word(sign),)),) for sign in "−+")
    changes: dict[str, list[Term]] = defaultdict(list)
    for move in inspection.moves:
        moved = product(expression(move.probability), probability(move.source, before))
        changes[move.source].append((-1, moved))
        changes[move.target].append((1, moved))
    equations = []
    for state, terms in changes.items():
        own = probability(state, before)
        # A state that is left for certain keeps nothing, which reads better than P − P.
        kept = [term for term in terms if term != (-1, own)] if (-1, own) in terms else [(1, own), *terms]
        equations.append(Equation(probability(state, after), total(kept)))
    return Section(f"At each instant of {inspection_place(index, inspection).text}", tuple(equations))
