"""The values of a model's parameters, and of expressions over them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from relgui.base.errors import ModelError, Place, located, nearest
from relgui.base.numbers import Value, value_text
from relgui.base.units import unit_constants
from relgui.model.expressions.functions import FUNCTIONS, require_finite
from relgui.model.expressions.names import AGE, RESERVED, TIME, name_key
from relgui.model.expressions.syntax import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    names_in,
    parse,
    quoted,
)

_MISPLACED = {
    TIME: "t, the time since the start, can be used only in a rate. Remove it here.",
    AGE: "age can be used only inside a time law's hazard(…). Move the expression there.",
}


def parameter_place(name: str) -> Place:
    return Place("parameter", name, f"parameter {name}")


class Scope:
    """Evaluates expressions. Each parameter is worked out once, when it is first needed."""

    def __init__(self, parameters: Mapping[str, Value], time_unit: str = "h") -> None:
        self.time_unit = time_unit
        self.spellings = {name_key(name): name for name in parameters}
        self.definitions = {name_key(name): value for name, value in parameters.items()}
        self.constants = unit_constants(time_unit)
        self._known: dict[str, Any] = {}
        self._numbers: dict[str, float] = {}
        self._dependencies: dict[Value, frozenset[str]] = {}

    def number(self, value: Value) -> float:
        """The finite value of a number or an expression."""
        if not isinstance(value, str):
            return require_finite(float(value), str(value))
        if value not in self._numbers:
            result = self._evaluate(parse(value), self._known)
            self._numbers[value] = require_finite(float(result), quoted(value)[1:-1])
        return self._numbers[value]

    def varying(self, value: Value, variable: str, points: Any) -> np.ndarray:
        """An expression at each of `points`, taken as `t` or `age`. The caller judges inf and NaN."""
        points = np.asarray(points, dtype=float)
        known = {**self._known, variable: points}
        return np.broadcast_to(self._evaluate(parse(value), known), points.shape).astype(float)

    def given(self, value: Value, known: Mapping[str, float]) -> float:
        """An expression in which the `known` names hide parameters. It may be infinite or NaN."""
        node = parse(value)
        others = {name.key: self.number(name.spelling) for name in names_in(node) if name.key not in known}
        return float(self._evaluate(node, {key: np.float64(n) for key, n in (others | dict(known)).items()}))

    def dependencies(self, value: Value) -> frozenset[str]:
        """The keys of all names that an expression uses, directly or through parameters."""
        if value not in self._dependencies:
            self._dependencies[value] = frozenset(self._names_behind(value))
        return self._dependencies[value]

    def _names_behind(self, value: Value) -> set[str]:
        found: set[str] = set()
        waiting = [value]
        while waiting:
            for name in names_in(parse(waiting.pop())):
                if name.key not in found:
                    found.add(name.key)
                    if name.key in self.definitions:
                        self._tree(name.key)
                        waiting.append(self.definitions[name.key])
        return found

    def in_phase(self, settings: Mapping[str, Value]) -> "Scope":
        """The scope during a phase, whose expressions read the values from before it."""
        # No keyboard has this prime sign, so the earlier values live on under such names.
        before = {key: f"{key}ʹ" for key in self.definitions}
        parameters = {before[key]: renamed(value, before) for key, value in self.definitions.items()}
        spelled = {name_key(name): renamed(value, before) for name, value in settings.items()}
        parameters |= {self.spellings.get(k, k): value for k, value in (self.definitions | spelled).items()}
        return Scope(parameters, self.time_unit)

    def in_order(self, names: Iterable[Name], done: Iterable[str] = ()) -> Iterator[tuple[str, Node]]:
        """The parameters behind `names` with their trees, each after those that it uses."""
        finished = set(done)
        path: dict[str, None] = {}
        # An explicit stack, since a chain of parameters may be longer than Python's recursion limit.
        stack = [iter(names)]
        while stack:
            name = next(stack[-1], None)
            if name is None:
                stack.pop()
                if path:
                    key, _ = path.popitem()
                    finished.add(key)
                    yield key, self._tree(key)
            elif name.key in path:
                raise self._circular([*list(path)[list(path).index(name.key) :], name.key])
            elif name.key in self.definitions and name.key not in finished:
                path[name.key] = None
                stack.append(names_in(self._tree(name.key)))

    def _tree(self, key: str) -> Node:
        with located(parameter_place(self.spellings[key])):
            return parse(self.definitions[key])

    def _circular(self, keys: list[str]) -> ModelError:
        ring = [self.spellings[key] for key in keys]
        return ModelError(
            f"it is defined through itself ({' → '.join(ring[:12])}). Give one of these a number.",
            parameter_place(ring[0]),
        )

    def _evaluate(self, node: Node, known: dict[str, Any]) -> Any:
        with np.errstate(all="ignore"):
            if missing := [name for name in names_in(node) if name.key not in known]:
                for key, tree in self.in_order(missing, known):
                    with located(parameter_place(self.spellings[key])):
                        result = self._walk(tree, known)
                        if not any(variable in known for variable in RESERVED):
                            require_finite(result, quoted(value_text(self.definitions[key]))[1:-1])
                        known[key] = result
            return self._walk(node, known)

    def _walk(self, node: Node, known: Mapping[str, Any]) -> Any:
        match node:
            case Number(value):
                return np.float64(value)
            case Name(key):
                return known[key] if key in known else np.float64(self._constant(node))
            case Sum(terms):
                return sum(sign * self._walk(term, known) for sign, term in terms)
            case Product(factors):
                result = np.float64(1)
                for exponent, factor in factors:
                    operand = self._walk(factor, known)
                    result = result * operand if exponent > 0 else result / operand
                return result
            case Power(base, exponent_tree):
                return np.power(self._walk(base, known), self._walk(exponent_tree, known))
            case Call(function, arguments):
                return FUNCTIONS[function].apply(*(self._walk(argument, known) for argument in arguments))

    def _constant(self, name: Name) -> float:
        if name.key in self.constants:
            return self.constants[name.key]
        if name.key in _MISPLACED:
            raise ModelError(_MISPLACED[name.key])
        match = nearest(name.spelling, [*self.spellings.values(), *self.constants, *FUNCTIONS])
        guess = f", or write {match} if you meant that" if match and match != name.spelling else ""
        raise ModelError(f"unknown name '{name.spelling}'. Add it as a parameter{guess}.")


def renamed(value: Value, new_names: Mapping[str, str], uses: Iterable[Name] | None = None) -> Value:
    """`value` with each name whose key is in `new_names` replaced, and the rest as it was typed."""
    if not isinstance(value, str):
        return value
    try:
        uses = list(names_in(parse(value)) if uses is None else uses)
    except ModelError:
        return value  # A malformed expression is the checks' business.
    for name in sorted(uses, key=lambda use: -use.start):
        if name.key in new_names:
            before, new = value[: name.start], new_names[name.key]
            # 2λ renamed to e1 must not become the number 2e1.
            gap = " " if new[0] in "eE" and before[-1:] in tuple("0123456789.") else ""
            value = before + gap + new + value[name.start + len(name.spelling) :]
    return value
