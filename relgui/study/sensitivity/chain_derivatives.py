"""The derivatives of a model's expressions by its parameters, and so of its chain.

The method is forward-mode differentiation of each syntax tree: ∇f(u, v, …) = ∂f/∂u·∇u + ∂f/∂v·∇v + ….
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.base.numbers import Value
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, names_in, parse
from relgui.model.model import Model
from relgui.solvers.derivatives.chain import DualChain
from relgui.study.kinds.processes import field_derivatives

Gradient = dict[int, float]
"""Derivatives by the parameters' positions; those left out are 0. NaN stands where there is none."""


def dual_chain(model: Model, names: Sequence[str]) -> DualChain:
    """The chain of a diagram or of a plain series of blocks, with its derivatives by `names`."""
    scope = model.scope()
    chain, gradients = assemble(model, scope), Gradients(scope, names)
    profit = {
        "revenue": gradients.of([model.profit.revenue])[:, 0],
        "service_cost": gradients.of([model.profit.service_cost])[:, 0],
    }
    return DualChain.of(chain, profit | field_derivatives(model, scope, chain, gradients.of))


class Gradients:
    """The derivative by a derived parameter is that of setting it, while those it is made of stay."""

    def __init__(self, scope: Scope, names: Sequence[str]) -> None:
        self.scope = scope
        self.positions = {name_key(name): position for position, name in enumerate(names)}
        self._parameters: dict[str, tuple[Any, Gradient]] = {}
        self._texts: dict[str, Gradient] = {}

    def of(self, values: Sequence[Value | None]) -> np.ndarray:
        """A row for each parameter, a column for each value."""
        gradients = np.zeros((len(self.positions), len(values)))
        for column, value in enumerate(values):
            for row, gradient in self._of_text(value).items() if isinstance(value, str) and value else ():
                gradients[row, column] = gradient
        return gradients

    def _of_text(self, text: str) -> Gradient:
        if text not in self._texts:
            tree = parse(text)
            with np.errstate(all="ignore"):
                for key, definition in self.scope.in_order(names_in(tree), self._parameters):
                    value, gradient = self._walk(definition)
                    own = {self.positions[key]: 1.0} if key in self.positions else {}
                    self._parameters[key] = value, gradient | own
                self._texts[text] = self._walk(tree)[1]
        return self._texts[text]

    def _walk(self, node: Node) -> tuple[Any, Gradient]:
        match node:
            case Number(number):
                return np.float64(number), {}
            case Name(key):
                return self._parameters.get(key) or (np.float64(self.scope.constants[key]), {})
            case Sum(terms):
                parts = [(sign, *self._walk(term)) for sign, term in terms]
                return sum(sign * v for sign, v, _ in parts), _chained([(sign, s) for sign, _, s in parts])
            case Product(factors):
                return self._product(factors)
            case Power(base, exponent):
                return self._call(np.power, _power_partials, (base, exponent))
            case Call(function, arguments):
                return self._call(FUNCTIONS[function].apply, _PARTIALS[function], arguments)

    def _product(self, factors: tuple[tuple[int, Node], ...]) -> tuple[Any, Gradient]:
        value, gradient = self._walk(factors[0][1])
        for exponent, factor in factors[1:]:
            other, other_gradient = self._walk(factor)
            partials = (other, value) if exponent > 0 else (1 / other, -value / other / other)
            value = value * other if exponent > 0 else value / other
            gradient = _chained(list(zip(partials, (gradient, other_gradient), strict=True)))
        return value, gradient

    def _call(self, apply: Callable, partials: Callable, arguments: tuple[Node, ...]) -> tuple[Any, Gradient]:
        values, gradients = zip(*map(self._walk, arguments), strict=True)
        value = apply(*values)
        return value, _chained(list(zip(partials(value, *values), gradients, strict=True)))


def _chained(parts: list[tuple[float, Gradient]]) -> Gradient:
    """The chain rule. An infinite or undefined partial touches only the parameters under it."""
    total: Gradient = {}
    for partial, gradient in parts:
        for position, number in gradient.items() if partial else ():
            total[position] = total.get(position, 0.0) + partial * number
    return total


def _power_partials(value: Any, base: Any, exponent: Any) -> tuple[Any, Any]:
    return exponent and exponent * np.power(base, exponent - 1), value and value * np.log(base)


def _extreme_partials(value: Any, *arguments: Any) -> list[float]:
    """Of min and max, which have a kink where arguments tie."""
    partial = 1.0 if arguments.count(value) == 1 else math.nan
    return [partial if argument == value else 0.0 for argument in arguments]


def _gumbel_hougaard_partials(value: Any, theta: Any, x: Any, phi: Any) -> tuple[Any, Any, Any]:
    """The value is exp(N), with N the θ-norm of x and ln φ. A part of 0 adds nothing, as 0·ln 0 = 0."""
    parts = x, np.log(phi)
    norm = np.log(value) if min(parts) < 0 else max(parts) and _norm(theta, *parts)
    shares = [part / norm if norm else np.float64(theta == 1 or not any(parts)) for part in parts]
    by_x, by_log_phi = (np.power(share, theta - 1) for share in shares)
    # With φ < 1 only whole θ have a value, so θ has no derivative.
    entropy = math.nan if min(parts) < 0 else sum(s**theta * np.log(s) for s in shares if s)
    return value * norm * entropy / theta, value * by_x, value * by_log_phi / phi


def _norm(theta: Any, first: Any, second: Any) -> Any:
    larger = max(first, second)
    return larger * (1 + (min(first, second) / larger) ** theta) ** (1 / theta)


# Each takes the function's value and its arguments, and gives the derivative by each argument.
_PARTIALS: dict[str, Callable[..., Any]] = {
    "exp": lambda value, x: (value,),
    "log": lambda value, x: (1 / x,),
    "ln": lambda value, x: (1 / x,),
    "log10": lambda value, x: (1 / (x * math.log(10)),),
    "sqrt": lambda value, x: (0.5 / value,),
    "abs": lambda value, x: (x / value,),
    "sin": lambda value, x: (np.cos(x),),
    "cos": lambda value, x: (-np.sin(x),),
    "min": _extreme_partials,
    "max": _extreme_partials,
    "gumbel_hougaard": _gumbel_hougaard_partials,
}
