"""Curves as sums of exponentials in t, with the parameters at their values.

A curve is p(0)·exp(Qt)·w, on the states that bear on it. inversion.py expands it in partial fractions.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

import networkx as nx
import numpy as np
import sympy

from relgui.assembly.statistics import (
    Average,
    Curve,
    HazardRate,
    Instant,
    Quantity,
    Reliability,
    Total,
)
from relgui.base.errors import SolveError
from relgui.base.numbers import format_number, value_text
from relgui.study.equations.symbolic.algebra import Expr
from relgui.study.equations.symbolic.chain import Arrow, Rates, SymbolicChain, exit_rate, links
from relgui.study.equations.symbolic.inversion import Term, inverse, merged
from relgui.study.equations.symbolic.limits import too_large

MAX_STATES = 80  # The degree of the exact polynomial whose roots must be found.

_NEGLIGIBLE = 1e-18  # A share that rounding to floats would lose.
# How many times larger than the curve its terms may be, before poles are merged and before it is refused.
_MILD_CANCELLATION = 1e4
_MAX_CANCELLATION = 1e8
_CLOSENESS = (1e-6, 1e-3, 0.05)  # Poles this near, relative, are merged: the nearest first.


@dataclass
class Curves:
    """Each method gives an expression in t: to full precision, or for reading if `digits` are set."""

    chain: SymbolicChain
    method: str
    digits: int | None

    def of(self, *quantities: Quantity, repairs: bool | None = None, integrate: bool = False) -> str:
        """The sum of quantities. With `repairs` set, only the time before the first failure counts."""
        chain = self.chain
        arrows = chain.arrows if repairs is None else chain.until_failure(repairs)
        rates = chain.rates(arrows)
        flows = {"exact": chain.rates, "published": self._published_flows}[self.method](arrows)
        each = [chain.weights(quantity) for quantity in quantities]
        weights = {state: sum(own[state] for own in each) for state in rates}
        # Only the states that are reached, and that lead to one with a weight, have a part in the curve.
        graph = links(flows, chain.initial)
        weighted = [state for state in graph if weights[state] != 0]
        counted = {state for layer in nx.bfs_layers(graph.reverse(), weighted) for state in layer}
        states = [state for state in graph if state in counted]
        if len(states) > MAX_STATES:
            raise too_large(f"a sum of exponentials takes {MAX_STATES} states, and this has {len(states):,}")
        matrix = [
            [-exit_rate(rates[a]) if a == b else flows[a].get(b, sympy.S.Zero) for b in states]
            for a in states
        ]
        start = [chain.initial.get(state, sympy.S.Zero) for state in states]
        terms = inverse(matrix, start, [weights[state] for state in states], integrate) if states else []
        return self.text(terms, -chain.service_cost if Quantity.PROFIT in quantities else 0, integrate)

    def _published_flows(self, arrows: list[Arrow]) -> Rates:
        chain, start = self.chain, self.chain.start
        flows = chain.rates(arrow for arrow in arrows if arrow.is_repair and arrow.target == start)
        flows[start] = {state: c for state, c in chain.published_inflows(arrows).items() if state != start}
        return flows

    def text(self, terms: list[Term], drift: Expr, integrate: bool) -> str:
        span = 1 / min((float(abs(term.pole)) for term in terms if term.pole), default=1.0)
        terms, cancellation = _well_conditioned(terms, span)
        if integrate and terms:
            # A running total starts from 0, as the difference of terms that may be far larger.
            early = _magnitude(terms, 1 / (max(float(abs(term.pole)) for term in terms) or 1))
            cancellation = max(cancellation, max(term.size(0) for term in terms) / early)
        digits = self.digits and self.digits + int(math.log10(cancellation))
        slope = drift + sum(term.coefficient.real for term in terms if not term.pole and term.power == 1)
        terms = [term for term in terms if term.pole or term.power != 1] + [Term(float(slope), 1, 0.0)]
        largest = max(term.size(span) for term in terms)
        terms.sort(key=lambda term: (bool(term.pole), -term.pole.real, term.pole.imag, -term.power))
        parts = [part for term in terms for part in _real_parts(term, span, largest, digits)]
        return " + ".join(parts).replace(" + -", " - ") or "0"


def _well_conditioned(terms: list[Term], span: float) -> tuple[list[Term], float]:
    """Terms that can be summed in floats, and how many times larger than the curve the largest is."""
    if not terms:
        return terms, 1.0
    fastest = max(float(abs(term.pole)) for term in terms) or 1.0
    peak = max(_magnitude(terms, time) for time in (0.0, *np.geomspace(1 / fastest, 5 * span, 16).tolist()))
    best, least = terms, max(term.size(span) for term in terms) / peak
    for closeness in _CLOSENESS:
        if least > _MILD_CANCELLATION:
            candidate = merged(terms, closeness, span)
            if (cancellation := max(term.size(span) for term in candidate) / peak) < least / 10:
                best, least = candidate, cancellation
    if least > _MAX_CANCELLATION:
        raise SolveError(
            f"its exponentials are {least:.0e} times larger than their sum, so the formula would give no "
            "right digits to speak of. Solve it in numbers."
        )
    return best, max(least, 1.0)


def _magnitude(terms: list[Term], time: float) -> float:
    return float(abs(sum(term.at(time) for term in terms)))


def _real_parts(term: Term, span: float, largest: float, digits: int | None) -> Iterator[str]:
    """A conjugate pair gives a cosine and a sine, both from its upper pole."""

    def number(value: float) -> str:
        if not digits:
            return value_text(float(value))
        return ("-" if value < 0 else "") + format_number(abs(float(value)), min(digits, 17))

    def times_t(rate: float) -> str:
        return f"{number(rate)}*t".removeprefix("1*") if rate > 0 else f"-{times_t(-rate)}"

    coefficient, power, pole = term
    growth = [
        *(["t" if power == 1 else f"t^{power}"] if power else []),
        *([f"exp({times_t(pole.real)})"] if pole.real else []),
    ]
    waves: list[tuple[float, list[str]]] = []
    if abs(pole.imag) <= _NEGLIGIBLE * abs(pole):
        waves = [(coefficient.real, [])]
    elif pole.imag > 0:
        angle = times_t(pole.imag)
        waves = [(2 * coefficient.real, [f"cos({angle})"]), (-2 * coefficient.imag, [f"sin({angle})"])]
    for amplitude, wave in waves:
        # What has no pole may be tiny beside the rest, but remains when the rest has gone.
        if amplitude and (not pole or Term(amplitude, power, pole).size(span) > _NEGLIGIBLE * largest):
            yield re.sub(r"^(-?)1\*", r"\1", "*".join([number(amplitude), *growth, *wave]))


def formula_of(statistic: Curve, curves: Curves) -> str:
    match statistic:
        case Instant(quantity, plus):
            return curves.of(quantity, *([plus] if plus else []))
        case Average(quantity):
            return f"({curves.of(quantity, integrate=True)})/t"
        case Total(quantity):
            return curves.of(quantity, integrate=True)
        case Reliability(repairs, complement):
            return curves.of(Quantity.DOWN if complement else Quantity.WORKING, repairs=repairs)
        case HazardRate():
            if (reliability := curves.of(Quantity.WORKING, repairs=True)) == "0":
                raise SolveError("it is undefined, since the system starts in a down state.")
            return f"({curves.of(Quantity.FAILURES, repairs=True)})/({reliability})"
    assert_never(statistic)
