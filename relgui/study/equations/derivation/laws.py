"""The Laplace transforms of the time laws that have one in closed form.

For a time of density f and survival function F, with k = 0 unless ages carry over or times compete:

    ended(z, k) = ∫ xᵏ·exp(−zx)·f(x) dx          S̄(z) at k = 0
    survived(z, k) = ∫ xᵏ·exp(−zx)·F(x) dx       (1 − S̄(z))/z at k = 0
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import factorial

import sympy

from relgui.model.expressions.names import AGE
from relgui.model.laws.catalog import Law
from relgui.study.equations.symbolic.algebra import MAX_WHOLE_EXPONENT, POWER, Expr, Reader

Shape = dict[tuple[Expr, int], Expr]
"""A function of the age x, as the coefficient of xᵏ·exp(−ax) by (a, k)."""

_exp = sympy.Function("exp")


@dataclass(frozen=True)
class Transform:
    """A law of `stages` exponential stages in a row, each of the rate `rate`, gives those too."""

    ended: Callable[[Expr, int], Expr]
    rate: Expr | None = None
    stages: int = 0

    def survived(self, z: Expr, k: int) -> Expr:
        if self.stages == 1:
            return factorial(k) / (z + self.rate) ** (k + 1)
        return ((k * self.survived(z, k - 1) if k else 1) - self.ended(z, k)) / z  # By parts.

    def survival(self) -> Shape:
        return {(self.rate, k): sympy.Pow(self.rate, k) / factorial(k) for k in range(self.stages)}

    def density(self) -> Shape:
        return {(self.rate, self.stages - 1): sympy.Pow(self.rate, self.stages) / factorial(self.stages - 1)}


def transform_of(law: Law, read: Reader) -> Transform | None:
    """None if the law has no transform in the functions that an expression may hold."""
    make = _TRANSFORMS.get(law.name)
    return make(law, read) if make else None


def _memoryless(rate: Expr) -> Transform:
    return Transform(lambda z, k: factorial(k) * rate / (z + rate) ** (k + 1), rate, 1)


def _hazard(law: Law, read: Reader) -> Transform | None:
    rate = law.text("rate")
    return None if AGE in read.scope.dependencies(rate) else _memoryless(read(rate))


def _fixed(law: Law, read: Reader) -> Transform:
    time = read(law.text("time"))
    return Transform(lambda z, k: time**k * _exp(-z * time))


def _uniform(law: Law, read: Reader) -> Transform:
    low, high = read(law.text("low")), read(law.text("high"))

    def ended(z: Expr, k: int) -> Expr:
        ends = low**k * (_exp(-z * low) if low != 0 else 1) - high**k * _exp(-z * high)
        return ends / (z * (high - low)) + (k * ended(z, k - 1) / z if k else 0)

    return Transform(ended)


def _gamma(shape: Expr, scale: Expr) -> Transform:
    is_whole = shape.is_Integer and shape <= MAX_WHOLE_EXPONENT

    def ended(z: Expr, k: int) -> Expr:
        base = 1 + scale * z
        power = base ** (shape + k) if is_whole else sympy.Function(POWER)(base, shape + k)
        return sympy.Mul(*(shape + i for i in range(k))) * scale**k / power

    return Transform(ended, 1 / scale, int(shape)) if is_whole else Transform(ended)


def _erlang(law: Law, read: Reader) -> Transform:
    return _gamma(stages := read(law.text("stages")), read(law.text("mean")) / stages)


def _first_of(law: Law, read: Reader) -> Transform | None:
    """Of two exponential times, independent or under Gumbel's copula, the first is exponential."""
    one, other, *copula = law.nested
    if {one.name, other.name} != {"exponential"} or any(each.name != "gumbel" for each in copula):
        return None
    a, b, theta = one.text("rate"), other.text("rate"), copula[0].text("theta") if copula else "1"
    return _memoryless(read(f"(({a})^({theta}) + ({b})^({theta}))^(1/({theta}))"))


def _last_of(law: Law, read: Reader) -> Transform | None:
    if (first := _first_of(law, read)) is None:
        return None
    one, other = (_memoryless(read(each.text("rate"))) for each in law.nested[:2])
    return Transform(lambda z, k: one.ended(z, k) + other.ended(z, k) - first.ended(z, k))


_TRANSFORMS: dict[str, Callable[[Law, Reader], Transform | None]] = {
    "hazard": _hazard,
    "deterministic": _fixed,
    "uniform": _uniform,
    "gamma": lambda law, read: _gamma(read(law.text("shape")), read(law.text("scale"))),
    "erlang": _erlang,
    "first_of": _first_of,
    "last_of": _last_of,
}
