"""A system as a tree of mutable nodes, for the length of one edit.

Paths shift as members come and go, and nodes do not. So an edit looks its nodes up first, rearranges them,
and asks for their paths last. The root is the system's own series, with the shocks at its end.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any, Literal

from relgui.base.errors import ModelError
from relgui.model.blocks.tree import INLET, MAX_DEPTH, OUTLET, TOO_DEEP, Path
from relgui.model.elements import Group, SameAs, Shock, Subsystem, System
from relgui.model.model import Model

Entry = Subsystem | Group | SameAs | Shock
Logic = Literal["series", "parallel", "voting", "network"]

_NUMBERED = re.compile(r"(.*?)(\d{1,9})")
_LETTERED = re.compile(r"(.*[\s\d_-])([A-Y])")


def logic_of(group: Group) -> Logic:
    if group.links:
        return "network"
    return "series" if group.needed is None else "parallel" if group.needed == 1 else "voting"


def root_of(system: System) -> Group:
    """The system's own series as a group without a name, whose path is ()."""
    members: Any = (*system.subsystems, *system.shocks)
    return Group("", members)


def entry_at(system: System, path: Path) -> Entry | None:
    entry: Entry = root_of(system)
    for at in path:
        if not isinstance(entry, Group) or at >= len(entry.members):
            return None
        entry = entry.members[at]
    return entry


def next_name(name: str, taken: set[str]) -> str:
    """`name` if it is free; else Pump B after Pump A, P-102 after P-101, and Valve 2 after Valve."""
    while name in taken:
        if numbered := _NUMBERED.fullmatch(name):
            stem, digits = numbered.groups()
            names = (f"{stem}{n:0{len(digits)}}" for n in count(int(digits) + 1))
            return next(each for each in names if each not in taken)
        lettered = _LETTERED.fullmatch(name)
        name = lettered[1] + chr(ord(lettered[2]) + 1) if lettered else f"{name} 2"
    return name


class Node:
    """While the tree is open, a group's members are `children`, not those of its `entry`."""

    def __init__(self, entry: Entry, parent: "Node | None" = None) -> None:
        self.entry: Any = entry
        self.parent = parent
        self.children = [Node(member, self) for member in getattr(entry, "members", ())]

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def logic(self) -> Logic | None:
        return logic_of(self.entry) if isinstance(self.entry, Group) else None

    @property
    def index(self) -> int:
        return self.parent.children.index(self) if self.parent else 0

    @property
    def path(self) -> Path:
        return (*self.parent.path, self.index) if self.parent else ()

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)

    def is_within(self, other: "Node") -> bool:
        return self is other or (self.parent is not None and self.parent.is_within(other))

    def update(self, **changes: Any) -> None:
        self.entry = replace(self.entry, **changes)

    def adopt(self, nodes: Iterable["Node"], at: int | None = None) -> None:
        nodes, at = list(nodes), len(self.children) if at is None else at
        self.children[at:at] = nodes
        for node in nodes:
            node.parent = self

    def detach(self) -> None:
        """Leave the parent, with the links there."""
        if parent := self.parent:
            parent.children.remove(self)
            parent.drop_links(lambda link: self.name in link)
            self.parent = None

    def give_way_to(self, other: "Node") -> None:
        """`other` takes this node's place and its links."""
        assert self.parent is not None
        parent, at = self.parent, self.index
        parent.relink(self.name, other.name)
        del parent.children[at]
        self.parent = None
        parent.adopt([other], at)

    def relink(self, old: str, new: str) -> None:
        if self.logic == "network":
            links = (tuple(new if end == old else end for end in link) for link in self.entry.links)
            self.update(links=tuple(dict.fromkeys(links)))

    def drop_links(self, unwanted: Any) -> None:
        """A network that loses its last link is a series again, as it would be in a file."""
        if self.logic == "network":
            self.update(links=tuple(link for link in self.entry.links if not unwanted(link)))

    def frozen(self, depth: int = 0) -> Any:
        if not isinstance(self.entry, Group):
            return self.entry
        if depth > MAX_DEPTH:
            raise ModelError(TOO_DEEP)
        members = tuple(child.frozen(depth + 1) for child in self.children)
        return self.entry if members == self.entry.members else replace(self.entry, members=members)


class Outline:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.system = model.system or System()
        self.root = Node(root_of(self.system))
        self.names = {INLET, OUTLET, *(node.name for node in self.root.walk())}

    def at(self, path: Path) -> Node:
        node = self.root
        for at in path:
            node = node.children[at]
        return node

    def outermost(self, paths: Iterable[Path]) -> list[Node]:
        """The nodes at `paths` in the order of the drawing, less those that lie within another of them."""
        paths = set(paths) - {()}
        return [self.at(p) for p in sorted(paths) if not any(p[:n] in paths for n in range(1, len(p)))]

    def definitions(self) -> dict[str, Node]:
        return {node.name: node for node in self.root.walk() if isinstance(node.entry, Subsystem | Group)}

    def claim_name(self, wish: str) -> str:
        self.names.add(name := next_name(wish, self.names))
        return name

    def store(self, nodes: Iterable[Node] = ()) -> list[Path]:
        """Write the tree into the model, and return the paths of those `nodes` that are still in it."""
        shocks = [node for node in self.root.walk() if isinstance(node.entry, Shock)]
        for shock in shocks:
            shock.detach()
        subsystems = self.root.frozen().members
        self.root.adopt(shocks)
        self.model.system = replace(self.system, subsystems=subsystems, shocks=tuple(n.entry for n in shocks))
        return [node.path for node in nodes if node.is_within(self.root)]
