"""A system of independent blocks as a fault tree in Open-PSA XML, with its values in hours."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from dataclasses import MISSING, fields
from itertools import islice
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import networkx as nx

from relgui.base.errors import ModelError, RelguiWarning
from relgui.base.numbers import value_text
from relgui.base.units import time_unit
from relgui.formats.text import encode, naming
from relgui.formats.xml_files import xml_safe
from relgui.model.blocks.options import options_of
from relgui.model.blocks.tree import INLET, OUTLET, blocks_of, walk
from relgui.model.elements import Group, Subsystem, System
from relgui.model.expressions.names import TIME
from relgui.model.laws.catalog import parse_law
from relgui.model.model import Model

_MOST_PATHS = 10_000  # A network is written as its paths, whose count may be astronomical.
_MOST_UNITS = 10_000
_NO_EFFECT_ON_FAILURE = ("capacity", "cost")
# Any other field that is set is refused, so that a new one is never dropped unseen.
_HELD = {
    System: ("subsystems", "fails_while_down", "teams"),
    Group: ("name", "members", "needed", "links"),
    Subsystem: (
        "name", "units", "needed", "failure", "repair", "crews", "life", "probability", "test_every",
        "test_first", "description", *_NO_EFFECT_ON_FAILURE,
    ),
}  # fmt: skip


def write(model: Model) -> bytes:
    system = model.system
    if system is None:
        raise ModelError("Open-PSA holds fault trees, so it takes a system of blocks, not a state diagram.")
    _require_held(system)
    blocks = blocks_of(system)
    is_repaired = any(block.repair or block.test_every for block in blocks)
    if is_repaired and not system.fails_while_down:
        _refuse("units that stop failing while the system is down", "Turn on that they go on failing")
    if lost := [key for key in _NO_EFFECT_ON_FAILURE if any(key in _set_fields(block) for block in blocks)]:
        warnings.warn(
            f"Open-PSA does not hold the blocks' {' and '.join(lost)}.", RelguiWarning, stacklevel=2
        )
    root = _Writer(model, system).document()
    indent(root)
    return encode(xml_safe(f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'))


def _refuse(what: str, mend: str = "Remove that, or save the model as .relgui") -> NoReturn:
    raise ModelError(f"Open-PSA cannot hold {what}, and would give other results. {mend}.")


def _set_fields(part: Any) -> list[str]:
    values = ((field, getattr(part, field.name)) for field in fields(part))
    return [f.name for f, value in values if (bool(value) if f.default is MISSING else value != f.default)]


def _require_held(part: Any) -> None:
    titles = {option.name: option.title for option in options_of(part.__class__)}
    for key in _set_fields(part):
        if key not in _HELD[type(part)]:
            _refuse(f"the setting '{'Standby' if key == 'standby' else titles.get(key, key)}'")


class _Writer:
    def __init__(self, model: Model, system: System) -> None:
        self.model, self.system, self.scope = model, system, model.scope()
        self.hours = time_unit(model.time_unit).hours
        self.root = Element("opsa-mef")
        if model.title:
            SubElement(self.root, "label").text = " ".join(model.title.split())
        self.tree = SubElement(self.root, "define-fault-tree", name=_identifier(model.title or "System"))
        self.data = SubElement(self.root, "model-data")
        self.taken: set[str] = set()
        self.parts = [member for _, member in walk(system) if isinstance(member, Group | Subsystem)]
        self.references = {part.name: self._reference(part.name, self._is_gate(part)) for part in self.parts}

    def _is_gate(self, part: Group | Subsystem) -> bool:
        return isinstance(part, Group) or self.scope.number(part.units) > 1

    def _reference(self, name: str, is_gate: bool) -> Element:
        identifier = _identifier(name)
        while identifier.casefold() in self.taken:
            identifier += f"-{len(self.taken)}"
        self.taken.add(identifier.casefold())
        return Element("gate" if is_gate else "basic-event", name=identifier)

    def document(self) -> Element:
        inputs = [self.references[member.name] for member in self.system.subsystems]
        self._define(self._reference("System-fails", is_gate=True), "", _at_least(1, inputs))
        for part in self.parts:
            with naming(part.name):
                _require_held(part)
                formula = self._group(part) if isinstance(part, Group) else self._block(part)
            label = ": ".join(filter(None, (part.name, getattr(part, "description", None))))
            self._define(self.references[part.name], label, formula)
        return self.root

    def _define(self, reference: Element, label: str, body: Element) -> Element:
        parent = self.tree if reference.tag == "gate" else self.data
        definition = SubElement(parent, f"define-{reference.tag}", reference.attrib)
        if label.strip() and label != reference.get("name"):
            SubElement(definition, "label").text = " ".join(label.split())
        definition.append(body)
        return reference

    def _group(self, group: Group) -> Element:
        if not group.links:
            inputs = [self.references[member.name] for member in group.members]
            needed = len(inputs) if group.needed is None else round(self.scope.number(group.needed))
            return _at_least(len(inputs) - needed + 1, inputs)
        paths = list(islice(nx.all_simple_paths(nx.DiGraph(group.links), INLET, OUTLET), _MOST_PATHS + 1))
        if len(paths) > _MOST_PATHS or any(len(path) == 2 for path in paths):
            _refuse(f"a network that never fails, or has over {_MOST_PATHS:,} paths", "Simplify its links")
        broken = [
            self._define(
                self._reference(f"{group.name} path {number}", is_gate=True),
                "",
                _at_least(1, [self.references[name] for name in path[1:-1]]),
            )
            for number, path in enumerate(paths, 1)
        ]
        return _at_least(len(broken), broken)

    def _block(self, block: Subsystem) -> Element:
        units, needed, crews = (round(self.scope.number(n)) for n in (block.units, block.needed, block.crews))
        if units > _MOST_UNITS:
            _refuse(f"more than {_MOST_UNITS:,} units in one block")
        if block.repair and crews < units:
            _refuse("units that wait for a crew", f"Give the block {units} crews")
        if units == 1:
            return self._law(block)
        names = (f"{block.name} {number}" for number in range(1, units + 1))
        events = [self._define(self._reference(name, False), name, self._law(block)) for name in names]
        return _at_least(units - needed + 1, events)

    def _law(self, block: Subsystem) -> Element:
        """The chance that one unit is failed at the mission time."""
        number, hours = self.scope.number, self.hours
        if block.probability is not None:
            return Element("float", value=value_text(number(block.probability)))
        if any(TIME in self.scope.dependencies(rate) for rate in (block.failure or 0, block.repair)):
            _refuse("rates that depend on t")
        repair = self.scope.rate(block.repair) / hours
        if block.life:
            law = parse_law(block.life)
            if law.name != "weibull" or repair or block.test_every:
                _refuse(f"the life {block.life}: it has only a Weibull life that is never repaired")
            return _built_in("Weibull", number(law.text("scale")) * hours, number(law.text("shape")), 0)
        failure = self.scope.rate(block.failure) / hours
        if block.test_every is None:
            return _built_in("GLM", 0, failure, repair) if repair else _built_in("exponential", failure)
        every = number(block.test_every) * hours
        first = every if block.test_first is None else number(block.test_first) * hours
        return _built_in("periodic-test", failure, *[repair] * bool(repair), every, first)


def _at_least(least: int, inputs: Sequence[Element]) -> Element:
    """The schema wants distinct inputs, at least two, and an at-least gate that is neither AND nor OR."""
    distinct = list(dict.fromkeys(inputs))
    if least in (1, len(inputs)):
        formula = Element("or" if least == 1 else "and")
    elif len(distinct) == len(inputs):
        formula = Element("atleast", min=str(least))
    else:
        _refuse("one block that votes twice in a group")
    formula.extend(distinct)
    return formula if len(distinct) > 1 else distinct[0]


def _built_in(name: str, *numbers: float) -> Element:
    element = Element(name)
    element.extend(Element("float", value=value_text(number)) for number in numbers)
    SubElement(element, "system-mission-time")
    return element


def _identifier(name: str) -> str:
    """Open-PSA's names have no spaces, points or double hyphens, and start with a letter."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    words = "-".join(re.findall("[A-Za-z0-9_]+", plain))
    return words if re.match("[A-Za-z_]", words) else f"E{words}"
