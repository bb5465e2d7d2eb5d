"""p·exp(Mt)·w as a sum of terms c·tᵏ·exp(zt), by inverting its Laplace transform N(s)/D(s).

N and D are found in exact fractions, so factors that cancel do, and a repeated pole is known to be repeated.
Only the poles and their residues are numerical, with many spare digits.

The method is partial fractions: N/D = p·(s − M)⁻¹·w, and a term c/(s − z)ᵏ⁺¹ gives c·tᵏ·exp(zt)/k!. `matrix`
is M (states, states); `start` is p and `weights` is w, both (states,).
"""

import math
from collections import defaultdict
from itertools import accumulate
from typing import Any, NamedTuple

import mpmath
import networkx as nx
import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from relgui.base.errors import SolveError
from relgui.study.equations.symbolic.algebra import Expr

_S = sympy.Symbol("s")
_DIGITS, _DIGITS_A_POLE = 50, 3  # The roots of a polynomial lose more digits the higher its degree.
_NEGLIGIBLE = 1e-18  # A share that rounding to floats would lose.
_MAX_MERGED_POWER = 60  # Poles whose series needs more terms are too far apart to merge.

# A context of our own leaves the precision of a user's mpmath alone.
_mp = mpmath.mp.clone()


class Term(NamedTuple):
    """coefficient · t^power · exp(pole · t)"""

    coefficient: Any
    power: int
    pole: Any

    def at(self, time: float) -> Any:
        return self.coefficient * time**self.power * _mp.exp(self.pole * time)

    def size(self, span: float) -> float:
        """Its largest magnitude, where a term that does not decay is followed for `span`."""
        decay = -self.pole.real
        peak = self.power / (decay * math.e) if decay > 0 else span
        return float(abs(self.coefficient) * peak**self.power)


def inverse(matrix: list[list[Expr]], start: list[Expr], weights: list[Expr], integrate: bool) -> list[Term]:
    """The terms of the curve, or of its integral from 0. Complex ones come in conjugate pairs."""
    numerator, denominator = _transform(matrix, start, weights)
    guesses = np.linalg.eigvals(np.array(matrix, dtype=float))
    return partial_fractions(numerator, denominator * (_S if integrate else 1), guesses)


def inverse_of_fraction(transform: Expr, s: Expr) -> list[Term]:
    """The terms of a transform that is rational in `s`, with rational coefficients."""
    fraction = sympy.QQ.frac_field(s).from_sympy(transform)
    above, below = (sympy.Poly(p.to_dense(), _S, domain=sympy.QQ) for p in (fraction.numer, fraction.denom))
    return partial_fractions(above, below, np.roots([float(c) for c in below.monic().all_coeffs()]))


def partial_fractions(numerator: Any, denominator: Any, guesses: np.ndarray) -> list[Term]:
    """`guesses` lie near the poles."""
    numerator, denominator = numerator.cancel(denominator, include=True)
    if numerator.is_zero:
        return []
    _mp.dps = _DIGITS + _DIGITS_A_POLE * denominator.degree()
    above, below = _coefficients(numerator), _coefficients(denominator)
    return [
        term
        for factor, multiplicity in denominator.sqf_list()[1]
        for pole in _roots(factor, guesses)
        for term in _residues(above, below, pole, multiplicity)
    ]


def merged(terms: list[Term], closeness: float, span: float) -> list[Term]:
    """With poles that nearly coincide expanded round their centre, where their huge residues cancel."""
    poles = list(dict.fromkeys(term.pole for term in terms))
    near = nx.Graph((a, b) for a in poles for b in poles if abs(a - b) <= closeness * max(-a.real, 0))
    kept = []
    for cluster in nx.connected_components(near):
        members = [term for term in terms if term.pole in cluster]
        centre = _mp.fsum(cluster) / len(cluster)
        sums: dict[int, Any] = defaultdict(int)
        for coefficient, power, pole in members:
            for order in range(_MAX_MERGED_POWER):
                sums[power + order] += coefficient * (pole - centre) ** order / math.factorial(order)
        series = [Term(coefficient, power, centre) for power, coefficient in sums.items()]
        converged = series[-1].size(span) <= _NEGLIGIBLE * max(term.size(span) for term in series)
        kept += series if converged else members
    return kept


def _transform(matrix: list[list[Expr]], start: list[Expr], weights: list[Expr]) -> tuple[Any, Any]:
    """D is the characteristic polynomial. N/D = Σ pMᵏw / sᵏ⁺¹, so N is the whole part of D times that sum."""
    exact, row, column = (
        DomainMatrix.from_list_sympy(len(rows), len(rows[0]), rows).convert_to(sympy.QQ).to_sparse()
        for rows in (matrix, [start], [[weight] for weight in weights])
    )
    scale, whole = exact.clear_denoms(convert=True)
    size = len(matrix)
    coefficients = [sympy.QQ(c, int(scale.element) ** power) for power, c in enumerate(whole.charpoly())]
    moments = []
    for _ in range(size):
        moments.append((row * column).to_list()[0][0])
        row = row * exact
    above = [sum(coefficients[i] * moments[k - i] for i in range(k + 1)) for k in range(size)]
    return sympy.Poly(above, _S, domain=sympy.QQ), sympy.Poly(coefficients, _S, domain=sympy.QQ)


def _coefficients(polynomial: Any) -> list[Any]:
    return [_mp.mpf(coefficient.p) / coefficient.q for coefficient in polynomial.all_coeffs()]


def _roots(factor: Any, guesses: np.ndarray) -> list[Any]:
    """Of a polynomial without repeated roots, starting from the eigenvalues nearest to them."""
    coefficients = _coefficients(factor)
    if coefficients[-1] == 0:
        return [_mp.zero, *_roots(factor.quo(sympy.Poly(_S)), guesses)]
    if len(coefficients) < 3:
        return [-coefficient / coefficients[0] for coefficient in coefficients[1:]]

    def newton_step(guess: complex) -> Any:
        value, derivative = _mp.polyval(coefficients, _mp.mpc(guess), derivative=True)
        return abs(value / derivative) if derivative else _mp.inf

    distinct = {complex(f"{guess:.7g}"): complex(guess) for guess in guesses.astype(complex)}
    ranked = sorted(distinct.values(), key=newton_step)
    # The iteration needs its starts distinct, and off the real axis to find complex roots.
    starts = [
        _mp.mpc(ranked[k % len(ranked)] or 1e-30) * (1 + 1e-9 * (0.4 + 0.9j) ** (k % 7) * (k + 1))
        for k in range(factor.degree())
    ]
    try:
        return _mp.polyroots(coefficients, maxsteps=1000, extraprec=2 * _mp.prec, roots_init=starts)
    except _mp.NoConvergence:
        raise SolveError("its poles lie too close together to be told apart. Solve it in numbers.") from None


def _residues(numerator: list[Any], denominator: list[Any], pole: Any, multiplicity: int) -> list[Term]:
    """The Laurent series at a pole, by dividing the Taylor series of N and D there."""
    above = _taylor(numerator, pole, multiplicity)
    below = _taylor(denominator, pole, 2 * multiplicity)[multiplicity:]
    series: list[Any] = []
    for order in range(multiplicity):
        series.append((above[order] - _mp.fdot(series, below[order:0:-1])) / below[0])
    return [Term(c / math.factorial(power), power, pole) for power, c in enumerate(reversed(series))]


def _taylor(coefficients: list[Any], point: Any, count: int) -> list[Any]:
    """A polynomial's first Taylor coefficients at a point, by Horner's rule over and over."""
    series = []
    for _ in range(count):
        coefficients = list(accumulate(coefficients, lambda total, next_one: total * point + next_one))
        series.append(coefficients.pop() if coefficients else _mp.zero)
    return series
