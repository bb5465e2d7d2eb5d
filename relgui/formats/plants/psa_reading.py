"""A fault tree in the Open-PSA Model Exchange Format, as a system of blocks.

A gate says when a part has failed, and a group when it works: OR is a series, AND is parallel, and
"at least k of n fail" needs n − k + 1 members.
"""

from collections import deque
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from relgui.base.errors import ModelError
from relgui.formats.importer.draft import Draft, some_of
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.plants.psa_definitions import Definition, Definitions
from relgui.formats.plants.psa_events import EventReader
from relgui.formats.text import Source, naming
from relgui.formats.xml_files import parse_xml
from relgui.model.blocks.tree import MAX_DEPTH, TOO_DEEP, blocks_of
from relgui.model.elements import Group, Member, SameAs, System
from relgui.model.expressions.syntax import quoted
from relgui.model.model import Model

_REFERENCES = ("gate", "basic-event", "house-event", "event")


@dataclass(eq=False)
class _Gate:
    """It fails when `least` of its `inputs` do."""

    name: str
    least: int
    inputs: list["_Gate | Definition"] = field(default_factory=list)


Event = _Gate | Definition | bool
"""A gate, a basic event, or a constant."""


def read(source: Source) -> Draft:
    root = parse_xml(source.text())
    if root.tag != "opsa-mef":
        raise ModelError("this is not Open-PSA XML, which starts with <opsa-mef>.")
    definitions, raw = Definitions(), RawModel("an Open-PSA fault tree")
    definitions.gather(root)
    tree = _Tree(definitions)
    tops = {gate.name: gate for gate in tree.top_gates()}
    name = source.choose_page(list(tops))
    top = tree.simplified(tops[name])
    if isinstance(top, bool):
        raise ModelError(f"by its house events, the top gate {name} is always {top}. Check their values.")
    reader = EventReader(definitions.parameters, raw)
    member = _drawn(top, reader)
    is_series = isinstance(member, Group) and member.needed is None
    system = System(member.members if isinstance(member, Group) and is_series else (member,), None, True)
    model = Model(
        title=(root.findtext("label") or tops[name].scope).strip(),
        description=" ".join(tops[name].element.findtext("label", "").split()),
        parameters=reader.values,
        parameter_descriptions=reader.descriptions,
        system=system,
    )
    if any(block.failure or block.life or block.diagram for block in blocks_of(system)):
        model.mission_time = "1 year"
        raw.remark("Open-PSA holds no mission time, so it was set to one year")
    _remark_omissions(definitions, [other for other in tops if other != name], raw)
    return Draft(model, form=raw.form, notices=raw.notices())


def _remark_omissions(definitions: Definitions, other_tops: list[str], raw: RawModel) -> None:
    for name in other_tops:
        raw.remark("These other top gates were not read", name)
    for tag in definitions.unread:
        raw.remark("These parts of the file were not read", tag)
    for event in definitions.events.by_path.values():
        if event.kind == "house event":
            raw.remark("The values of these house events were put in", event.name)
        if event.element.find("label") is not None:
            raw.remark("The labels of events were not read: blocks show their names")


class _Tree:
    def __init__(self, definitions: Definitions) -> None:
        self.events = definitions.events
        self.gates = [event for event in self.events.by_path.values() if event.kind == "gate"]
        self.inputs = {gate: self._inputs(gate) for gate in self.gates}
        self.known: dict[Definition, Event] = {}
        self.nested = 0

    def _inputs(self, gate: Definition) -> list[Definition]:
        return [self._event(element, gate) for element in gate.element.iter() if element.tag in _REFERENCES]

    def _event(self, reference: Element, gate: Definition) -> Definition:
        """A basic event needs no definition: it then has no probability yet."""
        name = reference.get("name", "")
        if not self.events.find(reference, gate.scope) and reference.tag in ("basic-event", "event"):
            self.events.add(Element("define-basic-event", name=name), "", "public")
        if event := self.events.find(reference, gate.scope):
            return event
        raise ModelError(f"{gate}: its input {quoted(name)} is not defined. Define it, in this file.")

    def top_gates(self) -> list[Definition]:
        if not self.gates:
            raise ModelError("the file defines no gates. Import the one that holds the fault tree.")
        used = {event for inputs in self.inputs.values() for event in inputs}
        return [gate for gate in self.gates if gate not in used] or self.gates[:1]

    def simplified(self, top: Definition) -> Event:
        """The gate with its constants put in. Inputs come first, so that no recursion is needed."""
        below, waiting = dict[Definition, list[Definition]](), [top]
        while waiting:
            if (event := waiting.pop()) not in below:
                below[event] = self.inputs.get(event, [])
                waiting += below[event]
        try:
            order = list(TopologicalSorter(below).static_order())
        except CycleError as cycle:
            names = some_of([gate.name for gate in cycle.args[1][1:]])
            raise ModelError(f"these gates are inputs of each other: {names}. Break the circle.") from None
        for event in order:
            if event.kind == "basic event":
                self.known[event] = event
            elif event.body is None and event.kind == "gate":
                raise ModelError(f"{event} has no formula. Give it one.")
            else:
                with naming(event):
                    self.known[event] = event.body is not None and self._formula(
                        event.body, event, event.name
                    )
        return self.known[top]

    def _formula(self, element: Element, gate: Definition, name: str = "") -> Event:
        if element.tag in _REFERENCES:
            return self.known[self._event(element, gate)]
        if element.tag == "constant":
            return element.get("value") in ("true", "1")
        if element.tag not in ("and", "or", "atleast"):
            raise ModelError(
                f"relgui cannot hold a {element.tag.upper()} gate. It reads coherent trees: AND, OR and "
                "at-least gates, in which no failure mends the system."
            )
        inputs = [self._formula(child, gate) for child in element]
        least = {"and": len(inputs), "or": 1}.get(element.tag) or _least(element)
        least -= sum(event is True for event in inputs)
        events = [event for event in inputs if not isinstance(event, bool)]
        if not 0 < least <= len(events):
            return least <= 0
        if least in (1, len(events)):
            events = list(dict.fromkeys(events))
            least = min(least, len(events))
        self.nested += not name
        return _Gate(name or f"{gate.name} ({self.nested})", least, events)


def _least(element: Element) -> int:
    text = element.get("min", "").strip()
    if not (text.isascii() and text.isdigit() and len(text) < 9 and 0 < int(text) <= len(element)):
        raise ModelError(
            f"its <{element.tag}> needs inputs, and an at-least gate a min from 1 to their count."
        )
    return int(text)


def _drawn(top: _Gate | Definition, reader: EventReader) -> Member:
    """An event under several gates is defined under the one nearest the top, to keep the tree shallow."""
    homes: dict[_Gate | Definition, tuple[_Gate, int] | None] = {top: None}
    waiting = deque([top])
    while waiting:
        gate = waiting.popleft()
        for at, event in enumerate(gate.inputs if isinstance(gate, _Gate) else ()):
            if event not in homes and isinstance(gate, _Gate):
                homes[event] = gate, at
                waiting.append(event)

    def member(event: _Gate | Definition, depth: int) -> Member:
        if isinstance(event, Definition):
            return reader.block(event)
        if depth >= MAX_DEPTH:
            raise ModelError(TOO_DEEP)
        members = tuple(
            member(each, depth + 1) if homes[each] == (event, at) else SameAs(each.name)
            for at, each in enumerate(event.inputs)
        )
        return Group(event.name, members, None if event.least == 1 else len(members) - event.least + 1)

    return member(top, 0)
