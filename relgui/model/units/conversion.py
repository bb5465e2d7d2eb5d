"""A change of the model's time unit that leaves the system as it is: 0.001 per hour becomes 8.76 per year."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, significant, tidy, value_text
from relgui.base.units import time_unit
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, parse
from relgui.model.model import Model
from relgui.model.number_names import standing_name
from relgui.model.parameters import setting_field
from relgui.model.plain_numbers import with_parameters_for
from relgui.model.rewriting import rewrite
from relgui.model.uncertainty.distributions import Role, with_arguments
from relgui.model.units.inference import LOGARITHMS, parameter_powers, scaling_power
from relgui.model.units.mean_times import is_mean_time

_SHORT_DIGITS = 8  # A number that needs more keeps its old unit, as in `8 h`, which is exact and legible.


def convert_time_unit(model: Model, unit: str) -> None:
    """Set the time unit, and rewrite what was counted in the old one. Malformed texts are left alone."""
    converter = _Converter(model, unit)
    before = model.copy()
    rewrite(model, converter.field)
    model.views = tuple(
        replace(
            view,
            times=converter.grid(view.times, 1),
            vary={
                name: converter.grid(grid, _varied_power(before, name)) for name, grid in view.vary.items()
            },
        )
        for view in model.views
    )
    model.uncertainty = {
        name: with_arguments(text, partial(converter.argument, name))
        for name, text in model.uncertainty.items()
    }
    model.time_unit = unit


def has_plain_numbers(model: Model, unit: str) -> bool:
    """Whether converting and reinterpreting would differ."""
    converted = model.copy()
    convert_time_unit(converted, unit)
    converted.time_unit = model.time_unit
    return converted.snapshot() != model.snapshot()


def _varied_power(model: Model, name: str) -> float:
    """Of what a plot varies, which is a parameter or a plain number."""
    with suppress(ModelError):  # The plot reports it.
        model = with_parameters_for(model, [name])
    return parameter_powers(model, model.scope(), guess=True).get(name_key(standing_name(name)), 0)


class _Converter:
    """Each time grows by `factor`, so a value with the power p must grow by factor^p."""

    def __init__(self, model: Model, unit: str) -> None:
        self.scope = model.scope()
        self.new_scope = Scope(model.parameters, unit)
        self.old, self.new = time_unit(model.time_unit), time_unit(unit)
        self.factor = self.old.seconds / self.new.seconds
        self.powers = parameter_powers(model, self.scope, guess=True)

    def field(self, name: str, value: Value) -> Value:
        try:
            if name == "law":
                return value
            if name == "mu":
                return self._logarithm(value)
            if (parameter := name.removeprefix(setting_field(""))) != name:
                return self._setting(parameter, value)
            power = 1 if is_mean_time(name, value, self.scope) else (*sort_of(name).powers, 0)[0]
            return self._converted(value, power, keeps_unit=True)
        except ModelError:
            return value

    def argument(self, parameter: str, role: Role, text: str) -> Value:
        """Of the distribution of an uncertain parameter."""
        power = self.powers.get(name_key(parameter), 0)
        if role == "logarithm" and power:
            return self._logarithm(text, power)
        return self._converted(text, power if role == "value" else 0, keeps_unit=True)

    def _setting(self, parameter: str, value: Value) -> Value:
        new = self._converted(value, self.powers.get(name_key(parameter), 0))
        # A value that mixed units with plain numbers has lost its units, and must not lose its dimension.
        return new if self.scope.dimension(value) is None else self.new_scope.in_place_of(parameter, new)

    def grid(self, text: str, power: float) -> str:
        def entry(match: re.Match[str]) -> str:
            try:
                return value_text(self._converted(match[0].strip(), power, keeps_unit=True))
            except ModelError:
                return match[0]

        return re.sub(r"[^;:]+" if ";" in text else r"[^,:]+", entry, text)

    def _converted(self, value: Value, power: float, keeps_unit: bool = False) -> Value:
        tree = parse(value)
        own = scaling_power(tree, self.powers, self.scope)
        if own == power or tree == Number(0) or self.factor == 1:
            return value
        if not isinstance(tree, Number):
            return self._text(tree, power) if own is None else self._scaled(str(value), tree, power - own)
        number = _rounded(tree.value * self.factor**power)
        is_long = significant(number, _SHORT_DIGITS) != number
        if keeps_unit and is_long and abs(power) == 1 and self.old.symbol not in self.scope.definitions:
            return f"{value_text(tree.value)}{' ' if power > 0 else '/'}{self.old.symbol}"
        return number

    def _logarithm(self, value: Value, power: float = 1) -> Value:
        """The μ of a lognormal law is the logarithm of a time, or of a value with this `power`."""
        tree = parse(value)
        if isinstance(tree, Call) and tree.function in LOGARITHMS:
            inner = str(value).strip().partition("(")[2][:-1]
            return f"ln({value_text(self._converted(inner, power, keeps_unit=True))})"
        shift = power * math.log(self.factor)
        return (
            tree.value + shift
            if isinstance(tree, Number)
            else f"{self._text(tree, 0)} + ln({self._scaled('1', Number(1), power)})"
        )

    def _scaled(self, text: str, tree: Node, power: float) -> str:
        if not power:
            return text
        factor = self.factor**power
        whole = f"({text})" if isinstance(tree, Sum) else text
        return (
            f"{whole}*{value_text(_rounded(factor))}"
            if factor > 1
            else f"{whole}/{value_text(_rounded(1 / factor))}"
        )

    def _text(self, node: Node, power: float) -> str:
        """Any expression: each name is taken back to the old unit, and then the whole is scaled."""
        return self._scaled(self._in_old_unit(node), Number(0), power)

    def _in_old_unit(self, node: Node) -> str:
        text = self._in_old_unit
        match node:
            case Number(value):
                return value_text(value)
            case Name(key, spelling):
                if node.is_unit and key not in self.scope.definitions:
                    return value_text(self.scope.constants[key])
                power = scaling_power(node, self.powers, self.scope) or 0
                return f"({self._scaled(spelling, node, -power)})" if power else spelling
            case Sum(terms):
                signed = "".join(f" {'+-'[sign < 0]} {text(term)}" for sign, term in terms)
                return f"({signed.removeprefix(' +').strip()})"
            case Product(factors):
                return f"({''.join('*/'[exponent < 0] + text(factor) for exponent, factor in factors)[1:]})"
            case Power(base, exponent):
                return f"({text(base)}^{text(exponent)})"
            case Call(function, arguments):
                return f"{function}({', '.join(map(text, arguments))})"


def _rounded(number: float) -> float:
    """Without the noise of the last bit, so that 0.001 × 8760 is 8.76."""
    short = significant(number, 12)
    return tidy(short if math.isclose(short, number, rel_tol=1e-15) else number)
