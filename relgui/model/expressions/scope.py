"""The values of a model's parameters, and of expressions over them."""

import math
import re
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from relgui.base.errors import ModelError, Place, located, nearest
from relgui.base.numbers import Value, value_text
from relgui.base.units import UNIT_NAMES, UNIT_WORDS, time_unit, unit_constants
from relgui.model.expressions.dimensions import (
    ANYTHING,
    DURATION,
    RATE,
    Dimension,
    MismatchError,
    Open,
    Sort,
    dimension_of,
)
from relgui.model.expressions.fitting import fitted
from relgui.model.expressions.functions import FUNCTIONS, require_finite
from relgui.model.expressions.names import AGE, RESERVED, SUPERSCRIPTS, TIME, name_key
from relgui.model.expressions.numerals import quoted, require_sure_comma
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
)

_MISPLACED = {
    TIME: "t, the time since the start, can be used only in a rate. Remove it here.",
    AGE: "age can be used only inside a time law's hazard(…). Move the expression there.",
}


def parameter_place(name: str) -> Place:
    return Place("parameter", name, f"parameter {name}")


def _names(value: Value) -> tuple[Name, ...]:
    return _names_in_text(value) if isinstance(value, str) else ()


@lru_cache(maxsize=8192)  # A sweep asks about the same few expressions at each of its points.
def _names_in_text(text: str) -> tuple[Name, ...]:
    return tuple(names_in(parse(text)))


class Scope:
    """Evaluates expressions. Each parameter is worked out once, when it is first needed."""

    def __init__(self, parameters: Mapping[str, Value], time_unit: str = "h") -> None:
        self.time_unit = time_unit
        self.spellings = {name_key(name): name for name in parameters}
        self.definitions = {name_key(name): value for name, value in parameters.items()}
        self.constants = unit_constants(time_unit)
        self._trees: dict[str, Node] = {}
        self._known: dict[str, Any] = {}
        self._numbers: dict[str, float] = {}
        self._dependencies: dict[Value, frozenset[str]] = {}
        self._dimensions: dict[str, Dimension] = {}
        self._text_dimensions: dict[str, Dimension] = {}
        self._fitted: dict[tuple[str, Sort], str] = {}
        if "per" in self.definitions:
            self.definitions = {key: self.spelled_out(value) for key, value in self.definitions.items()}

    def rate(self, value: Value) -> float:
        """The value of a rate field, in which a bare duration is a mean time."""
        return self.read(value, RATE)

    def duration(self, value: Value) -> float:
        return self.read(value, DURATION)

    def read(self, value: Value, sort: Sort) -> float:
        """The finite value of a field that holds `sort`."""
        if not isinstance(value, str):
            return self.number(value)
        expression = self.fitted(value, sort)
        if sort is RATE and expression != self.spelled_out(value) and self.number(value) == 0:
            raise ModelError(f"its mean time {value} is 0, so its rate is infinite. Make it above 0.")
        return self.number(expression)

    def as_rate(self, value: Value) -> Value:
        """The expression of the rate that a rate field stands for: `1/(4 hours)` for `4 hours`."""
        return self.fitted(value, RATE)

    def fitted(self, value: Value, sort: Sort) -> Value:
        """What a field that holds `sort` stands for. Raises ModelError if its dimension is surely wrong."""
        if not isinstance(value, str) or not value:
            return value
        if (value, sort) not in self._fitted:
            expression = fitted(str(self.spelled_out(value)), sort, self)
            if sort is RATE:
                self._require_sure_commas(value)
            self._fitted[value, sort] = expression
        return self._fitted[value, sort]

    def _require_sure_commas(self, text: str) -> None:
        require_sure_comma(text)
        for key in self.dependencies(text):
            if isinstance(definition := self.definitions.get(key), str) and "," in definition:
                with located(parameter_place(self.spellings[key])):
                    require_sure_comma(definition)

    def dimension(self, value: Value) -> float | None:
        """The power of time that an expression has, or None if that is unknown."""
        found = (
            self.raw_dimension(str(self.fitted(value, ANYTHING))) if isinstance(value, str) else Open.PLAIN
        )
        return None if isinstance(found, Open) else found

    def raw_dimension(self, text: str) -> Dimension:
        """Raises MismatchError if the parts of `text` itself do not go together."""
        if text not in self._text_dimensions:
            self._text_dimensions[text] = self._worked_out_dimension(text)
        return self._text_dimensions[text]

    def _worked_out_dimension(self, text: str) -> Dimension:
        for key, definition in self.in_order(_names(text), self._dimensions):
            try:
                found = self._dimension_of(definition)
            except MismatchError:
                with located(parameter_place(self.spellings[key])):
                    fitted(str(self.definitions[key]), ANYTHING, self)
                raise
            self._dimensions[key] = Open.UNKNOWN if found is Open.PLAIN else found
        return self._dimension_of(parse(text))

    def _dimension_of(self, tree: Node) -> Dimension:
        return dimension_of(tree, self._dimension_of_name, self.value_of)

    def value_of(self, written_number: Node) -> float:
        with np.errstate(all="ignore"):
            return float(self._walk(written_number, {}))

    def _dimension_of_name(self, name: Name) -> Dimension:
        if name.key in self._dimensions:
            return self._dimensions[name.key]
        return (UNIT_WORDS[name.key].power or Open.PLAIN) if name.is_unit else Open.UNKNOWN

    @property
    def unit_word(self) -> str:
        """The word for the model's time unit that no parameter hides."""
        name = time_unit(self.time_unit).name
        return name + "s" if name in self.definitions else name

    def in_place_of(self, name: str, value: Value) -> Value:
        """`value` as a new value of a parameter, whose dimension it keeps if it has none of its own.

        Otherwise a sweep of MTTR = 4 hours would turn each arrow that has this mean time into a rate.
        """
        if not isinstance(self.definitions.get(name_key(name.strip())), str) or value == "":
            return value
        try:
            power = self.dimension(name)
            if power is None or self.dimension(value) is not None:
                return value
            tree = parse(value)
        except ModelError:
            return value  # The checks report it.
        if isinstance(tree, Number) and abs(power) == 1 and np.isfinite(tree.value):
            symbol = time_unit(self.time_unit).symbol
            word = self.unit_word if symbol in self.definitions else symbol
            return f"{value_text(tree.value)}{' ' if power > 0 else '/'}{word}"
        text = value_text(tree.value) if isinstance(tree, Number) else value
        return f"{text} + 0*{self.unit_word}" + (f"^({value_text(power)})" if power != 1 else "")

    def with_values(self, settings: Mapping[str, Value]) -> "Scope":
        """The scope in which some parameters have other values, as in a scenario."""
        values = self.definitions | {
            name_key(name): self.in_place_of(name, v) for name, v in settings.items()
        }
        return Scope({self.spellings.get(key, key): value for key, value in values.items()}, self.time_unit)

    def spelled_out(self, value: Value) -> Value:
        """A parameter called `per` wins over the word, as every parameter does."""
        if "per" not in self.definitions or not isinstance(value, str):
            return value
        return re.sub(rf"(?<![^\W\d{SUPERSCRIPTS}])per(?=\s*\(|\s+[\w.])", "per*", value)

    def number(self, value: Value) -> float:
        """The finite value of a number or an expression."""
        if not isinstance(value, str):
            return require_finite(float(value), str(value))
        if value not in self._numbers:
            result = self._evaluate(self.spelled_out(value), self._known)
            self._numbers[value] = require_finite(float(result), quoted(value)[1:-1])
        return self._numbers[value]

    def varying(self, value: Value, variable: str, points: Any, sort: Sort = RATE) -> np.ndarray:
        """A rate at each of `points`, taken as `t` or `age`. The caller judges inf and NaN."""
        points = np.asarray(points, dtype=float)
        known = {**self._known, variable: points}
        return np.broadcast_to(self._evaluate(self.fitted(value, sort), known), points.shape).astype(float)

    def across(self, value: Value, samples: Mapping[str, np.ndarray], sort: Sort | None = ANYTHING) -> Any:
        """An expression for each sample of the names in `samples`, by key. The caller judges inf and NaN.

        Without a `sort` its dimension is not judged, as suits one that names measures.
        """
        return self._evaluate(self.fitted(value, sort) if sort else value, dict(samples))

    def given(self, value: Value, known: Mapping[str, float]) -> float:
        """An expression in which the `known` names hide parameters. It may be infinite or NaN."""
        wanted = [name for name in _names(value) if name.key in self.definitions and name.key not in known]
        others = {name.key: self.number(name.spelling) for name in wanted}
        return float(self._evaluate(value, {key: np.float64(n) for key, n in (others | dict(known)).items()}))

    def dependencies(self, value: Value) -> frozenset[str]:
        """The keys of all names that an expression uses, directly or through parameters."""
        if value not in self._dependencies:
            self._dependencies[value] = frozenset(self._names_behind(value))
        return self._dependencies[value]

    def _names_behind(self, value: Value) -> set[str]:
        found: set[str] = set()
        waiting = [value]
        while waiting:
            for name in _names(self.spelled_out(waiting.pop())):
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
        spelled = {name_key(name): renamed(self.in_place_of(name, v), before) for name, v in settings.items()}
        parameters |= {self.spellings.get(k, k): value for k, value in (self.definitions | spelled).items()}
        return Scope(parameters, self.time_unit)

    def in_order(self, names: Iterable[Name], done: Container[str] = ()) -> Iterator[tuple[str, Node]]:
        """The parameters behind `names` with their trees, each after those that it uses."""
        finished: set[str] = set()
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
            elif name.key in self.definitions and name.key not in finished and name.key not in done:
                path[name.key] = None
                stack.append(names_in(self._tree(name.key)))

    def _tree(self, key: str) -> Node:
        if key not in self._trees:
            with located(parameter_place(self.spellings[key])):
                self._trees[key] = parse(self.definitions[key])
        return self._trees[key]

    def _circular(self, keys: list[str]) -> ModelError:
        ring = [self.spellings[key] for key in keys]
        return ModelError(
            f"it is defined through itself ({' → '.join(ring[:12])}). Give one of these a number.",
            parameter_place(ring[0]),
        )

    def _evaluate(self, value: Value, known: dict[str, Any]) -> Any:
        with np.errstate(all="ignore"):
            if missing := [name for name in _names(value) if name.key not in known]:
                for key, tree in self.in_order(missing, known):
                    with located(parameter_place(self.spellings[key])):
                        result = self._walk(tree, known)
                        is_sound = np.ndim(result) or math.isfinite(result)
                        if not is_sound and not any(variable in known for variable in RESERVED):
                            require_finite(result, quoted(value_text(self.definitions[key]))[1:-1])
                        known[key] = result
            return self._walk(parse(value), known)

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
        if name.is_unit:
            return self.constants[name.key]
        if name.key in _MISPLACED:
            raise ModelError(_MISPLACED[name.key])
        match = nearest(name.spelling, [*self.spellings.values(), *sorted(UNIT_NAMES), *FUNCTIONS])
        guess = f", or write {match} if you meant that" if match and match != name.spelling else ""
        raise ModelError(f"unknown name '{name.spelling}'. Add it as a parameter{guess}.")


def shared_scope(parameters: Mapping[str, Value], time_unit: str) -> Scope:
    """The checks, the assembly and each result of one model all ask for its scope, and share the work."""
    if all(isinstance(value, Hashable) for value in parameters.values()):
        return _recent_scope(tuple(parameters.items()), time_unit)
    return Scope(parameters, time_unit)


@lru_cache(maxsize=2)  # A model and its scenario. The scope of a large diagram holds many expressions.
def _recent_scope(parameters: tuple[tuple[str, Value], ...], time_unit: str) -> Scope:
    return Scope(dict(parameters), time_unit)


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
