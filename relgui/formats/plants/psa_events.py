"""The stochastic layer of Open-PSA: a basic event as a block, and expressions in relgui's syntax."""

import math
import re
from collections.abc import Callable
from xml.etree.ElementTree import Element

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, bare_number, tidy, value_text
from relgui.base.units import UNIT_NAMES
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.importer.values import bracketed, with_suffix
from relgui.formats.plants.psa_definitions import Definition, Names
from relgui.formats.text import naming
from relgui.model.elements import BlockDiagram, State, Subsystem, Transition
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.syntax import quoted

_TIME = "system-mission-time"
_SIGNS = {"add": " + ", "sub": " - ", "mul": "*", "div": "/", "pow": "^"}
_FUNCTIONS = ("abs", "cos", "sin", "exp", "log", "log10", "sqrt", "min", "max")
_UNITS = {"years": " years", "years-1": "/year", "fit": " FIT"}
# A deviate's mean, by its name and its count of arguments.
_MEANS = {
    ("uniform-deviate", 2): "({0} + {1})/2",
    ("normal-deviate", 2): "{0}",
    ("lognormal-deviate", 3): "{0}",
    ("lognormal-deviate", 2): "exp({0} + {1}^2/2)",
    ("gamma-deviate", 2): "{0}*{1}",
    ("beta-deviate", 2): "{0}/({0} + {1})",
}


def _general(name: str, on_demand: Value, failure: Value, repair: Value) -> Subsystem:
    """Open-PSA's GLM: a repairable unit that is failed from the start with the chance `on_demand`."""
    if on_demand == 0:
        return Subsystem(name, failure=failure, repair=repair)
    states = State("Up", initial=f"1 - {bracketed(on_demand)}"), State("Down", "", "down", on_demand)
    arrows = Transition("Up", "Down", "failure", failure), Transition("Down", "Up", "repair", repair)
    return Subsystem(name, diagram=BlockDiagram(states, arrows))


def _weibull(name: str, scale: Value, shape: Value, shift: Value) -> Subsystem:
    if shift != 0:
        raise ModelError("relgui cannot hold a Weibull law with a time shift. Set the shift to 0.")
    return Subsystem(name, life=f"weibull({value_text(shape)}, {value_text(scale)})")


def _tested(name: str, failure: Value, repair: Value, every: Value, first: Value) -> Subsystem:
    """A test at time 0 finds nothing, so the first that counts is one interval later."""
    return Subsystem(name, failure=failure, repair=repair, test_every=every, test_first=first or None)


# By the built-in's name and its count of arguments, of which the last is the time.
_BUILT_INS: dict[tuple[str, int], Callable[..., Subsystem]] = {
    ("exponential", 2): lambda name, failure: Subsystem(name, failure=failure),
    ("GLM", 4): _general,
    ("Weibull", 4): _weibull,
    ("periodic-test", 4): lambda name, failure, *times: _tested(name, failure, 0, *times),
    ("periodic-test", 5): _tested,
}


class EventReader:
    """`values` and `descriptions` gain the parameters that the blocks use."""

    def __init__(self, parameters: Names, raw: RawModel) -> None:
        self.parameters, self.raw = parameters, raw
        self.values: dict[str, Value] = {}
        self.descriptions: dict[str, str] = {}
        self._names: dict[Definition, str] = {}
        self._taken = {*RESERVED, *UNIT_NAMES, "per"}
        self._waiting: list[Definition] = []

    def block(self, event: Definition) -> Subsystem:
        with naming(event):
            block = self._block(event.name, event.body, event.scope)
        while self._waiting:
            parameter = self._waiting.pop()
            with naming(parameter):
                body = parameter.body
                self.values[self._names[parameter]] = (
                    "" if body is None else self._value(body, parameter.scope)
                )
        return block

    def _block(self, name: str, body: Element | None, scope: str) -> Subsystem:
        if body is None:
            return Subsystem(name)
        if not any(body.tag == tag for tag, _ in _BUILT_INS) or body.find(f".//{_TIME}") is None:
            return Subsystem(name, probability=self._value(body, scope))
        if (body.tag, len(body)) not in _BUILT_INS:
            raise ModelError(f"relgui cannot hold {body.tag} with {len(body)} arguments. Use its short form.")
        *arguments, time = body
        values = [self._argument(argument, scope) for argument in arguments]
        factors = [factor for factor in time if factor.tag != _TIME]
        if body.tag == "exponential" and time.tag == "mul" and len(factors) == len(time) - 1:
            values = ["*".join(map(bracketed, [*(self._value(f, scope) for f in factors), values[0]]))]
        elif time.tag != _TIME:
            raise ModelError(f"relgui cannot hold {body.tag} at a time other than the mission time.")
        return _BUILT_INS[body.tag, len(body)](name, *values)

    def _argument(self, element: Element, scope: str) -> Value:
        """Built-ins count in hours. A parameter that goes into one as it is keeps its declared unit."""
        parameter = self.parameters.find(element, scope) if element.tag == "parameter" else None
        if parameter is None or (unit := parameter.element.get("unit")) not in _UNITS:
            return self._value(element, scope)
        self.raw.remark(
            "These were converted from their declared units, which SCRAM does not do", parameter.name
        )
        return with_suffix(self._parameter(element, scope), _UNITS[unit])

    def _value(self, element: Element, scope: str) -> Value:
        tag = element.tag
        if tag in ("float", "int"):
            if (number := bare_number(element.get("value", ""))) is None:
                raise ModelError(f"{quoted(element.get('value', ''))} is no number. Mend it.")
            return tidy(number)
        if tag == "bool":
            return int(element.get("value") in ("true", "1"))
        if tag == "pi":
            return math.pi
        if tag == "parameter":
            return self._parameter(element, scope)
        return self._operation(tag, [self._value(child, scope) for child in element])

    def _operation(self, tag: str, values: list[Value]) -> Value:
        texts = list(map(bracketed, values))
        if mean := _MEANS.get((tag, len(values))):
            self.raw.remark("Uncertain values were replaced by their means")
            return values[0] if mean == "{0}" else mean.format(*texts)
        match tag, values:
            case "exponential", [int() | float() as rate, int() | float() as time] if rate * time >= 0:
                return -math.expm1(-rate * time)
            case "exponential", [_, _]:
                return "1 - exp(-{}*{})".format(*texts)
            case "neg", [_]:
                return f"-{texts[0]}"
            case "mean", [_, *_]:
                return f"({' + '.join(texts)})/{len(texts)}"
            case _, [_, *_] if tag in _SIGNS:
                return _SIGNS[tag].join(texts)
            case _, [_, *_] if tag in _FUNCTIONS:
                return f"{tag}({', '.join(map(value_text, values))})"
        raise ModelError(
            f"relgui cannot hold <{tag}> here. Give a probability, or exponential, GLM, Weibull or "
            "periodic-test at the mission time."
        )

    def _parameter(self, reference: Element, scope: str) -> str:
        parameter = self.parameters.find(reference, scope)
        if parameter is None:
            raise ModelError(f"the parameter {quoted(reference.get('name', ''))} is not defined. Define it.")
        if parameter not in self._names:
            name = re.sub(r"[^A-Za-z0-9_]|^(?=\d)", "_", parameter.name)
            while name_key(name) in self._taken:
                name += "x"
            self._taken.add(name_key(name))
            self._names[parameter] = name
            self._waiting.append(parameter)
            if label := parameter.element.findtext("label", "").strip():
                self.descriptions[name] = " ".join(label.split())
        return self._names[parameter]
