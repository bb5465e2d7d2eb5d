"""The derivation in the order of a paper: notation, equations, transforms, solution, particular case."""

from collections.abc import Iterator

import sympy

from relgui.base.errors import SolveError
from relgui.base.numbers import format_number
from relgui.model.expressions.names import AGE
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.expressions.typeset import plain
from relgui.model.laws.checks import law_of
from relgui.model.model import Model
from relgui.study.equations.ages import with_plain_rates
from relgui.study.equations.derivation.factors import ROLES, Factors
from relgui.study.equations.derivation.kernel import Kernel
from relgui.study.equations.derivation.solution import Solution
from relgui.study.equations.notation import (
    MACRON,
    Equation,
    Fraction,
    Math,
    Section,
    applied,
    expression,
    number,
    probability,
    symbol,
)
from relgui.study.equations.supplementary import Supplementary

_BARRED = "P" + MACRON
_STATUS = {"up": "working", "degraded": "working, degraded", "down": "failed"}
_PUBLISHED_CAUTION = (
    "The published method drops the repairs that do not end in the initial state, and feeds each state from "
    "inflows in place of probabilities. So these probabilities need not sum to 1."
)


def sum_names(model: Model) -> tuple[str, str]:
    """The subscripts for all working and all failed states, which must not be a state's own."""
    is_taken = any(state.lower() in ("up", "down") for state in model.graph)
    return ("all up", "all down") if is_taken else ("up", "down")


def general_equations(diagram: Model, method: str) -> Iterator[Section]:
    system = Supplementary(with_plain_rates(diagram), method)
    if obstacle := system.ages.obstacle():
        raise SolveError(obstacle)
    lead = "Balancing the probability that enters and leaves each state gives these equations."
    lead += f" {system.meaning()}" if system.ages.timers else ""
    yield Section("State equations", tuple(system.balances()), lead=lead)
    if system.ages.timers:
        yield Section("Boundary conditions", tuple(system.boundaries()), lead=system.boundary_meaning())
    starts = tuple(each for each in system.initial_conditions() if each.right != number(0))
    yield Section("Initial conditions", starts, "Every other state starts with the probability 0.")


class Derivation:
    """Of a diagram whose general times are laws. The transforms are solved when it is made."""

    def __init__(self, diagram: Model, method: str) -> None:
        self.model, self.method = with_plain_rates(diagram), method
        self.kernel, self.results = self._solve(particular=False)
        self.factors, self.system = self.kernel.factors, Supplementary(self.model, method)
        self.s = symbol(self.factors.s.name)

    def notation(self) -> Section:
        rows = [*self._variables(), *self._laws(), *self._factors(), *self._parameters()]
        for state in self.model.states:
            label = " ".join(state.label.split())
            meaning = f"Probability of {state.id} ({_STATUS[state.status]})" + (f": {label}" if label else "")
            rows.append((probability(state.id), meaning))
        return Section("Notation", glossary=tuple(rows))

    def transforms(self) -> Iterator[Section]:
        system, named = Supplementary(self.model, self.method, transformed=True), self.factors.definitions
        lead = "Taking Laplace transforms in t, and using the initial conditions, gives these equations."
        yield Section("Laplace transforms of the state equations", tuple(system.balances()), lead=lead)
        if system.ages.timers:
            yield Section("Laplace transforms of the boundary conditions", tuple(system.boundaries()))
        laws = [
            Equation(
                self.kernel.transform_look(text, self.s),
                self.kernel.integral_look(self.factors.s, [text], text),
            )
            for text in system.ages.laws
        ]
        lead = f"Integrating over {system.age} leaves these factors." if laws else ""
        yield Section("Named factors", (*laws, *named["exit"], *named["inflow"], *named["stay"]), lead=lead)
        if steps := self._in_order_of_use(self.factors):
            lead = "Eliminating the states one at a time, and substituting back, gives these factors."
            yield Section("Elimination", tuple(steps), lead=lead)
        *states, up, down = self.results
        lead = "Every state's transform has the same denominator."
        cautions = " ".join(self.kernel.cautions)
        yield Section("Solved transforms", (*named["denominator"], *states), cautions, lead)
        lead = "Summing over the working states, and over the failed ones, gives these."
        caution = _PUBLISHED_CAUTION if self.method == "published" else ""
        yield Section("Transforms of the up and down probabilities", (up, down), caution, lead)

    def particular_case(self) -> Iterator[Section]:
        """The model's own laws, and each equation that they change."""
        if not self.system.ages.laws:
            return
        kernel, results = self._solve(particular=True)
        factors = kernel.factors
        laws = [
            Equation(kernel.transform_look(text, self.s), factors.typeset(law.ended(factors.s, 0)))
            for text, law in kernel.known.items()
        ]
        general = {*self.results, *(each for group in self.factors.definitions.values() for each in group)}
        named = [
            *factors.definitions["stay"],
            *self._in_order_of_use(factors),
            *factors.definitions["denominator"],
        ]
        changed = [each for each in (*named, *results) if each not in general]
        is_constant = all(law.name == "hazard" for law in self.system.ages.laws.values())
        notes = [
            "" if is_constant else self.system.hazard_meaning(),
            "The other equations keep their form." if changed else "",
            "A transform with no closed form stays an integral." if len(laws) < len(kernel.ages.laws) else "",
        ]
        lead = "The model's own laws are now put in."
        equations = (*self.system.hazards(), *laws, *changed)
        yield Section("Particular case", equations, " ".join(filter(None, notes)), lead)

    def used_parameters(self) -> list[str]:
        """Their spellings, in the model's order."""
        model, scope = self.model, self.model.scope()
        values = [state.initial or 0 for state in model.states]
        values += [value for arrow in model.transitions for value in (arrow.rate or 0, arrow.probability)]
        names = [name for value in values for name in names_in(parse(value))]
        names += [name for arrow in model.transitions if arrow.time for name in law_of(arrow).names()]
        used = {key for key, _ in scope.in_order(names)}
        return [spelling for key, spelling in scope.spellings.items() if key in used]

    def _solve(self, particular: bool) -> tuple[Kernel, list[Equation]]:
        """P̄ of each state, and then of the working and of the failed ones."""
        factors = Factors(self.model)
        solution = Solution(Kernel(self.model, factors, "all", particular), self.method)
        numerators, working = solution.numerators(), solution.kernel.chain.working
        sums = [
            (name, sympy.Add(*(value for state, value in numerators.items() if working[state] == works)))
            for name, works in zip(sum_names(self.model), (True, False), strict=True)
        ]
        below, s = factors.typeset(solution.denominator), symbol(factors.s.name)
        return solution.kernel, [
            Equation(probability(name, s, letter=_BARRED), _over(factors.typeset(value), below))
            for name, value in (*numerators.items(), *sums)
        ]

    def _in_order_of_use(self, factors: Factors) -> list[Equation]:
        steps = {each for role in ("loop", "path", "entry") for each in factors.definitions[role]}
        return [each for each in factors.history if each in steps]

    def _variables(self) -> Iterator[tuple[Math, str]]:
        t, x = symbol("t"), symbol(self.system.age)
        yield t, "Time since the start"
        yield self.s, "Variable of the Laplace transform; a bar marks a transform"
        yield applied(symbol("P", "i"), t), "Probability of state i at time t"
        if self.system.ages.timers:
            yield x, "Time that the running repair, or other time, has taken so far"
            yield applied(symbol("P", "i"), x, t), f"Density of state i at time t, over {self.system.age}"
        up, down = sum_names(self.model)
        yield applied(symbol("P", up), t), "Probability that the system works: its availability"
        yield applied(symbol("P", down), t), "Probability that the system has failed"

    def _laws(self) -> Iterator[tuple[Math, str]]:
        ages = self.system.ages
        for text in ages.laws:
            arrows = [arrow for arrow in ages.arrows if ages.law_texts.get(arrow.key) == text]
            what = "repair" if all(arrow.kind == "repair" for arrow in arrows) else "timed move"
            sources = ", ".join(dict.fromkeys(arrow.source for arrow in arrows))
            yield self.system.hazard(text), f"Rate at which the {what} from {sources} ends"
            yield self.kernel.transform_look(text, self.s), f"Transform of the density of that {what}'s time"

    def _factors(self) -> Iterator[tuple[Math, str]]:
        indices = {"path": "ij", "denominator": ""}
        for role, (_, meaning) in ROLES.items():
            if self.factors.definitions[role]:
                yield self.factors.look(role, *indices.get(role, "i")), meaning

    def _parameters(self) -> Iterator[tuple[Math, str]]:
        scope = self.model.scope()
        for name in self.used_parameters():
            described = " ".join(self.model.parameter_descriptions.get(name, "").split()).rstrip(".")
            given = self.model.parameters[name]
            if AGE in (used := scope.dependencies(given)):
                value = ""
            else:  # A value that was typed with its unit keeps it.
                is_derived = used & scope.definitions.keys()
                value = f" (here {format_number(scope.number(name), 7) if is_derived else plain(given)})"
            yield expression(name), (described or "Parameter") + value


def _over(numerator: Math, denominator: Math) -> Math:
    return numerator if numerator == number(0) else (Fraction(numerator, denominator),)
