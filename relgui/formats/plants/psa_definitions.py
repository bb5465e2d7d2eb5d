"""The named things in an Open-PSA file, and which of them a reference means."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.model.expressions.syntax import quoted

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")
_ANNOTATIONS = ("label", "attributes")
# Leaving these out would change the probability of the top event.
_REFUSED = {
    "define-CCF-group": "common-cause groups. Give each common cause a basic event of its own",
    "define-substitution": "substitutions. Remove them",
    "define-alignment": "alignments. Remove them",
    "include": "included files. Join the files into one",
}


@dataclass(frozen=True, eq=False)
class Definition:
    """`name` is unique: a private one has its containers before it. `scope` is the path of those."""

    name: str
    scope: str
    element: Element

    @property
    def kind(self) -> str:
        return self.element.tag.removeprefix("define-").replace("-", " ")

    @property
    def body(self) -> Element | None:
        """Its formula or its expression."""
        return next((child for child in self.element if child.tag not in _ANNOTATIONS), None)

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


@dataclass
class Names:
    """Events share one such table, and parameters have another."""

    public: dict[str, Definition] = field(default_factory=dict)
    by_path: dict[str, Definition] = field(default_factory=dict)

    def add(self, element: Element, scope: str, role: str) -> None:
        own = element.get("name", "").strip()
        path = f"{scope}.{own}".removeprefix(".")
        is_private = element.get("role", role) == "private"
        if not own or path in self.by_path or (own in self.public and not is_private):
            raise ModelError(f"{quoted(own)} is defined twice, or is no name. Give each its own.")
        self.by_path[path] = Definition(path if is_private else own, scope, element)
        if not is_private:
            self.public[own] = self.by_path[path]
        limits.BLOCKS.require(len(self.by_path))

    def find(self, reference: Element, scope: str) -> Definition | None:
        """The container's own comes first."""
        name = reference.get("name", "").strip()
        return self.by_path.get(f"{scope}.{name}") or self.public.get(name) or self.by_path.get(name)


@dataclass
class Definitions:
    events: Names = field(default_factory=Names)
    parameters: Names = field(default_factory=Names)
    unread: list[str] = field(default_factory=list)

    def gather(self, container: Element, scope: str = "", role: str = "public") -> None:
        for element in container:
            if element.tag in _CONTAINERS:
                inner = f"{scope}.{element.get('name', '')}".strip(".")
                self.gather(element, inner, element.get("role", role))
            elif element.tag in _EVENTS:
                self.events.add(element, scope, role)
            elif element.tag == "define-parameter":
                self.parameters.add(element, scope, role)
            elif element.tag in _REFUSED:
                where = f"{element.tag} {element.get('name', '')}".strip()
                raise ModelError(f"{where}: relgui cannot hold {_REFUSED[element.tag]}.")
            elif element.tag not in _ANNOTATIONS:
                self.unread.append(element.tag)
