"""What follows an entry into a state, until every running time is new again: the equations in x, solved.

After an entry into i, the density of state j at the age x is exp(−sx)·F(x)·shapeⱼ(x), where F is the
survival function of the running time. shapeᵢ is exp(−Λᵢx), and a state that the age is carried into has

    shapeⱼ′ = −Λⱼ·shapeⱼ + Σ rate(k→j)·shapeₖ

Each shape is a sum of terms xᵏ·exp(−ax), so its integrals are the law's transform at s + a.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from math import factorial

import networkx as nx
import sympy

from relgui.base.errors import SolveError
from relgui.model.elements import Transition
from relgui.model.expressions.typeset import law_runs, plain_runs
from relgui.model.model import Model
from relgui.study.equations import notation
from relgui.study.equations.derivation.factors import Factors
from relgui.study.equations.derivation.laws import Shape, Transform, transform_of
from relgui.study.equations.notation import MACRON, Letter, Math, Scripted, Word, applied, symbol
from relgui.study.equations.supplementary import Supplementary
from relgui.study.equations.symbolic.algebra import Expr, Names
from relgui.study.equations.symbolic.chain import SymbolicChain


class NoClosedFormError(SolveError):
    """A transform can be written only as an integral."""


@dataclass
class Period:
    """Transforms of the chance of being in each state, and of the rate at which each timed arrow is taken."""

    stays: dict[str, Expr] = field(default_factory=dict)
    endings: list[tuple[Transition, Expr]] = field(default_factory=list)


class Kernel:
    """With `particular`, laws that have a transform in closed form are put in. Others stay as S̄(s)."""

    def __init__(self, model: Model, factors: Factors, names: Names, particular: bool) -> None:
        self.factors, self.system = factors, Supplementary(model)
        self.ages = ages = self.system.ages
        if obstacle := ages.obstacle():
            raise SolveError(obstacle)
        self.chain = SymbolicChain(model, names)
        self.rates = _rates_by_key(self.chain)
        self.known = {
            text: found
            for text, law in ages.laws.items()
            if particular and (found := transform_of(law, self.chain.read))
        }
        self.exits = {
            state: factors.name("exit", rate, state) if rate.is_Add else rate
            for state, rate in self._exit_rates(self.rates).items()
        }
        self.cautions: list[str] = []
        self._carried = nx.MultiDiGraph(
            (a.source, a.target, a.key) for a in ages.arrows if ages.carried_by(a)
        )
        self._carried.add_nodes_from(model.graph)
        if not nx.is_directed_acyclic_graph(self._carried):
            raise SolveError(
                f"a clock runs on round a cycle through {nx.find_cycle(self._carried)[0][0]}, so the "
                "transforms have no short form. Solve it in numbers."
            )
        self._decays = self._distinct_decays(model) if self._carried.edges else self.exits

    def period(self, entered: str) -> Period:
        timers = self.ages.timers.get(entered, [])
        if not timers:
            return Period({entered: self._stay(1 / (self.factors.s + self.exits[entered]), entered)})
        if len(timers) > 1:
            return self._race(entered)
        period, law = Period(), self._transform(self.ages.law_texts[timers[0][0].key])
        for state, shape in self._shapes(entered):
            period.stays[state] = self._stay(self._integral(law.survived, shape), entered, state)
            period.endings += self._outcomes(self.ages.timers[state][0], self._integral(law.ended, shape))
        return period

    def transform_look(self, law_text: str, argument: Math, order: int = 0) -> Math:
        """S̄(s) of a law, or its derivative of that order."""
        above = (notation.Brackets(notation.number(order)),) if order else ()
        return applied((Scripted((Letter("S" + MACRON),), self.system.rate_name(law_text), above),), argument)

    def integral_look(self, decay: Expr, laws: list[str], ending: str | None = None) -> Math:
        """∫ μ(x)·exp(−decay·x − ∫₀ˣ Σμ(v) dv) dx, with the first factor only if a law is `ending`."""
        x, v = self.system.age, "v" if "v" not in self.system.model.parameters else "ω"
        hazards = notation.total((1, applied(self.system.rate_name(text), symbol(v))) for text in laws)
        spent = notation.integral(notation.as_factor(hazards), v, high=symbol(x))
        exponent = notation.total(
            [(-1, notation.product(self.factors.typeset(decay), symbol(x))), (-1, spent)]
        )
        first = [self.system.hazard(ending)] if ending else []
        return notation.integral(notation.product(*first, applied((Word("exp"),), exponent)), x)

    def _transform(self, text: str) -> Transform:
        if text in self.known:
            return self.known[text]
        if not self.factors.naming:
            raise NoClosedFormError(
                f"the law {plain_runs(law_runs(text))} has no Laplace transform in closed form. Use a "
                "fixed, uniform, gamma or Erlang time, or see the derivation, which writes "
                "the transform as an integral."
            )
        factors = self.factors
        return Transform(
            lambda z, k: (-1) ** k * factors.standing_for(self.transform_look(text, factors.typeset(z), k))
        )

    def _shapes(self, entered: str) -> Iterator[tuple[str, Shape]]:
        reached = self._carried.subgraph({entered, *nx.descendants(self._carried, entered)})
        shapes: dict[str, Shape] = {entered: {(self._decays[entered], 0): sympy.S.One}}
        for state in nx.lexicographical_topological_sort(reached):
            shape = shapes.setdefault(state, defaultdict(int))
            for before, _, key in reached.in_edges(state, keys=True):
                for term, coefficient in _fed(shapes[before], self._decays[state]):
                    shape[term] += self.rates[key] * coefficient
            yield state, shape

    def _race(self, state: str) -> Period:
        """Several times that start together. Those made of stages join the shape of the one that is not."""
        timers = self.ages.timers[state]
        texts = [self.ages.law_texts[outcomes[0].key] for outcomes in timers]
        staged = [text in self.known and self.known[text].stages > 0 for text in texts]
        main = staged.index(False) if False in staged else 0
        if staged.count(False) > 1:
            return self._race_as_integrals(state, texts)
        law, rivals = self._transform(texts[main]), [i for i in range(len(texts)) if i != main]

        def shape(ending: int) -> Shape:
            laws = [(i, self.known[texts[i]]) for i in rivals]
            parts = (each.density() if i == ending else each.survival() for i, each in laws)
            return reduce(_times, parts, {(self.exits[state], 0): sympy.S.One})

        period = Period({state: self._stay(self._integral(law.survived, shape(main)), state)})
        for i, outcomes in enumerate(timers):
            ending = self._integral(law.ended if i == main else law.survived, shape(i))
            period.endings += self._outcomes(outcomes, ending)
        return period

    def _race_as_integrals(self, state: str, texts: list[str]) -> Period:
        factors, decay = self.factors, self.factors.s + self.exits[state]
        if not factors.naming:
            raise NoClosedFormError(
                f"the times that compete in state {state} have no joint transform in closed form. "
                "All but one must be Erlang times with a written number of stages. Solve it in numbers."
            )
        stay = factors.define("stay", factors.look("stay", state), self.integral_look(decay, texts), state)
        period, endings = Period({state: stay}), {}
        for text in dict.fromkeys(texts):
            index = (*self.system.rate_name(text), Word(","), Word(notation.state_index(state)))
            look = applied((Scripted((Letter("S" + MACRON),), index),), symbol(factors.s.name))
            endings[text] = factors.define("stay", look, self.integral_look(decay, texts, text), state)
        for text, outcomes in zip(texts, self.ages.timers[state], strict=True):
            period.endings += self._outcomes(outcomes, endings[text])
        return period

    def _outcomes(self, outcomes: list[Transition], ending: Expr) -> list[tuple[Transition, Expr]]:
        return [(arrow, self.chain.read(arrow.probability) * ending) for arrow in outcomes]

    def _integral(self, of: Callable[[Expr, int], Expr], shape: Shape) -> Expr:
        return sympy.Add(*(c * of(self.factors.s + decay, k) for (decay, k), c in shape.items()))

    def _stay(self, value: Expr, *states: str) -> Expr:
        return self.factors.name("stay", value, *dict.fromkeys(states))

    def _exit_rates(self, rates: dict[int, Expr]) -> dict[str, Expr]:
        exits = self.ages.constant_exits
        return {state: sympy.Add(*(rates[a.key] for a in exits(state))) for state in self.chain.working}

    def _distinct_decays(self, model: Model) -> dict[str, Expr]:
        """Along a clock, exit rates of one value become one, since their difference would divide by 0."""
        values, written = (
            self._exit_rates(_rates_by_key(SymbolicChain(model, names))) for names in ("values", "underived")
        )
        decays = dict(self.exits)
        for linked in nx.weakly_connected_components(self._carried):
            firsts: dict[Expr, str] = {}
            for state in filter(linked.__contains__, model.graph):
                first = firsts.setdefault(values[state], state)
                decays[state] = self.exits[first]
                if sympy.expand(written[first] - written[state]) != 0:
                    self.cautions.append(
                        f"This holds while the constant rates out of {first} and {state} have equal sums."
                    )
        return decays


def _rates_by_key(chain: SymbolicChain) -> dict[int, Expr]:
    return {arrow.key: own.rate for arrow, own in zip(chain.model.transitions, chain.arrows, strict=True)}


def _fed(shape: Shape, decay: Expr) -> Iterator[tuple[tuple[Expr, int], Expr]]:
    """The terms of ∫₀ˣ shape(u)·exp(−decay·(x − u)) du."""
    for (own, k), coefficient in shape.items():
        if (gap := decay - own) == 0:
            yield (decay, k + 1), coefficient / (k + 1)
            continue
        for m in range(k + 1):
            yield (own, m), -coefficient * (factorial(k) // factorial(m)) / (-gap) ** (k - m + 1)
        yield (decay, 0), coefficient * factorial(k) / (-gap) ** (k + 1)


def _times(one: Shape, other: Shape) -> Shape:
    result: Shape = defaultdict(int)
    for (a, j), first in one.items():
        for (b, k), second in other.items():
            result[a + b, j + k] += first * second
    return result
