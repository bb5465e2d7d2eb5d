"""Add, move, delete, group and rename. Each edit returns the paths of what should be selected after it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import networkx as nx

from relgui.base.errors import ModelError
from relgui.model.blocks.outline.nodes import Entry, Logic, Node, Outline
from relgui.model.blocks.tree import INLET, OUTLET, Path
from relgui.model.elements import Group, SameAs, Shock, Subsystem
from relgui.model.model import Model

Joining = Literal["series", "parallel", "beside", "inside"]

GROUP_NAMES: dict[Logic, str] = {
    "series": "Series 1",
    "parallel": "Parallel 1",
    "voting": "Voting 1",
    "network": "Network 1",
}
# A group that the editor named goes when it has one member left. One that the user named stays.
_UNNAMED = re.compile(r"(Series|Parallel|Voting) \d+")


class Spot(NamedTuple):
    """Where members go: in series or in parallel with the one at `path`, `beside` it in its group, whatever
    that is, or `inside` it. `first` puts them before it, which in parallel is above."""

    path: Path
    joining: Joining
    first: bool = False


END = Spot((), "inside")


def add(model: Model, entries: Iterable[Entry], spot: Spot = END) -> list[Path]:
    """Add copies of `entries` under free names. A `same_as` follows its block, if that is among them."""
    outline, nodes = Outline(model), [Node(entry) for entry in entries]
    inner = [each for node in nodes for each in node.walk()]
    names = {n.name: outline.claim_name(n.name) for n in inner if not isinstance(n.entry, SameAs)}
    for node in inner:
        node.entry = _renamed(node.entry, names)
        if isinstance(node.entry, Shock) and outline.system.restoration is None:
            outline.system = replace(outline.system, restoration="")
    _insert(outline, nodes, outline.at(spot.path), spot)
    return _stored(outline, nodes)


def move(model: Model, paths: Iterable[Path], spot: Spot) -> list[Path]:
    outline = Outline(model)
    nodes, target = outline.outermost(paths), outline.at(spot.path)
    if any(target.is_within(node) for node in nodes):
        return [node.path for node in nodes]
    homes = [node.parent for node in nodes]
    destination = {"inside": target, "beside": target.parent}.get(spot.joining)
    for node in nodes:
        if destination and node.parent is destination:
            destination.children.remove(node)  # It stays in its group, and keeps its links.
        else:
            node.detach()
    _insert(outline, nodes, target, spot)
    _tidy(outline, homes)
    return _stored(outline, nodes)


def delete(model: Model, paths: Iterable[Path]) -> list[Path]:
    """A block that is drawn elsewhere too lives on there."""
    outline = Outline(model)
    nodes = outline.outermost(paths)
    homes = [node.parent for node in nodes]
    for node in nodes:
        node.detach()
    gone = {n.name: n for node in nodes for n in node.walk() if isinstance(n.entry, Subsystem | Group)}
    while heir := next(
        (n for n in outline.root.walk() if isinstance(n.entry, SameAs) and n.name in gone), None
    ):
        original = gone[heir.name]
        if original.parent:
            original.give_way_to(Node(SameAs(original.name)))
        for node in original.walk():
            if not isinstance(node.entry, SameAs):
                gone.pop(node.name, None)
        heir.give_way_to(original)
    _tidy(outline, homes)
    if outline.system.restoration == "" and not any(
        isinstance(n.entry, Shock) for n in outline.root.children
    ):
        outline.system = replace(outline.system, restoration=None)
    return outline.store()


def group(model: Model, paths: Iterable[Path], logic: Logic) -> list[Path]:
    """Gather members into a new group, where the first of them was."""
    outline = Outline(model)
    nodes = [node for node in outline.outermost(paths) if not isinstance(node.entry, Shock)]
    if not nodes:
        return []
    homes = [node.parent for node in nodes[1:]]
    for node in nodes[1:]:
        node.detach()
    made = _wrap(outline, nodes[0], logic)
    made.adopt(nodes[1:])
    made.update(needed=1 if logic == "network" else None)
    _set_logic(made, logic)
    _tidy(outline, homes)
    return _stored(outline, [made])


def ungroup(model: Model, paths: Iterable[Path]) -> list[Path]:
    outline, freed = Outline(model), []
    for node in outline.outermost(paths):
        if not node.logic or not (parent := node.parent):
            continue
        if node.name in _repeated(outline):
            raise ModelError(f"{node.name} is drawn in several places. Delete the others first.")
        if parent.logic == "network":
            parent.update(links=_spliced_links(parent.entry.links, node))
        parent.adopt(node.children, node.index)
        node.detach()
        freed += node.children
    return _stored(outline, freed)


def set_logic(model: Model, path: Path, logic: Logic) -> list[Path]:
    outline = Outline(model)
    _set_logic(outline.definitions()[outline.at(path).name], logic)
    return _stored(outline, [outline.at(path)])


def adopt(model: Model, homes: Iterable[tuple[Path, str]]) -> list[Path]:
    """Move each member into the group of that name, which is made if there is none. "" is the system."""
    outline = Outline(model)
    moves = [(outline.at(path), name) for path, name in homes]
    left = [node.parent for node, _ in moves]
    for node, name in moves:
        if name and name not in outline.names:
            made = _wrap(outline, node, "series")
            rename(outline, made, name)
            continue
        parent = outline.definitions().get(name) if name else outline.root
        if parent is None or not parent.logic or parent.is_within(node):
            raise ModelError(f"{name} cannot hold {node.name}. Name a group outside it, or a new one.")
        node.detach()
        parent.adopt([node])
    _tidy(outline, left)
    return _stored(outline, [node for node, _ in moves])


def link(model: Model, path: Path, source: str, target: str, linked: bool = True) -> list[Path]:
    """Draw a link in the network at `path`, or take it away."""
    outline = Outline(model)
    node = outline.at(path)
    links = tuple(each for each in node.entry.links if each != (source, target))
    if linked and (source in (target, OUTLET) or target == INLET or (source, target) == (INLET, OUTLET)):
        raise ModelError("a link leads from the inlet or a block, to another block or to the outlet.")
    if not linked and not links:
        raise ModelError("a network needs a link. Draw another first, or make the group a series.")
    node.update(links=(*links, (source, target)) if linked else links)
    return _stored(outline, [node])


def _insert(outline: Outline, nodes: Sequence[Node], target: Node, spot: Spot) -> None:
    def suits(node: Node | None) -> bool:
        wanted = ("series",) if spot.joining == "series" else ("parallel", "voting")
        return node is not None and node.logic in wanted

    if isinstance(target.entry, Shock) or all(isinstance(node.entry, Shock) for node in nodes):
        among_shocks = isinstance(target.entry, Shock)
        outline.root.adopt(nodes, target.index + (not spot.first) if among_shocks else None)
    elif target.parent and (spot.joining == "beside" or (spot.joining != "inside" and suits(target.parent))):
        target.parent.adopt(nodes, target.index + (not spot.first))
    elif spot.joining in ("inside", "beside") or suits(target) or not (target.parent or target.children):
        target.adopt(nodes, 0 if spot.first else None)
    else:
        target = target if target.parent else _gathered(outline)
        made = (
            target
            if suits(target)
            else _wrap(outline, target, "series" if spot.joining == "series" else "parallel")
        )
        made.adopt(nodes, 0 if spot.first else None)


def _gathered(outline: Outline) -> Node:
    """All the system's blocks as one member."""
    first, *rest = [
        n for n in outline.root.children if not isinstance(n.entry, Shock)
    ] or outline.root.children
    if not rest:
        return first
    for node in rest:
        node.detach()
    made = _wrap(outline, first, "series")
    made.adopt(rest)
    return made


def _wrap(outline: Outline, node: Node, logic: Logic) -> Node:
    made = Node(Group(outline.claim_name(GROUP_NAMES[logic]), (), 1 if logic == "parallel" else None))
    node.give_way_to(made)
    made.adopt([node])
    return made


def _set_logic(node: Node, logic: Logic) -> None:
    """A new network starts with the links that keep the group working as it did."""
    if logic == node.logic:
        return
    if logic == "network":
        node.update(links=tuple(_links_within(node)), needed=None, standby="active")
        return
    needed = {"series": None, "parallel": 1, "voting": min(2, max(len(node.children), 1))}[logic]
    node.update(needed=needed, links=(), standby="active" if logic == "series" else node.entry.standby)


def _links_within(node: Node) -> list[tuple[str, ...]]:
    names = [child.name for child in node.children]
    if node.logic == "network":
        return list(node.entry.links)
    if node.logic == "series":
        return list(pairwise([INLET, *names, OUTLET]))
    return [each for name in names for each in ((INLET, name), (name, OUTLET))]


def _spliced_links(links: Sequence[tuple[str, ...]], node: Node) -> tuple[tuple[str, ...], ...]:
    """A network's links, with the members of its group `node` linked in that group's place."""
    sources = [each[0] for each in links if each[-1] == node.name]
    targets = [each[-1] for each in links if each[0] == node.name]
    inner = [
        (source, target)
        for start, *_, end in _links_within(node)
        for source in (sources if start == INLET else [start])
        for target in (targets if end == OUTLET else [end])
    ]
    return tuple(dict.fromkeys([*links, *inner]))


def _tidy(outline: Outline, homes: Iterable[Node | None]) -> None:
    """Groups that have lost members: an empty one goes, and so does an unnamed one round a single member."""
    repeated = _repeated(outline)
    for node in homes:
        while node and node.parent and node.name not in repeated and not node.children:
            node, emptied = node.parent, node
            emptied.detach()
        if not node or not node.parent:
            continue
        if len(node.children) == 1 and _UNNAMED.fullmatch(node.name) and node.name not in repeated:
            node.give_way_to(node.children.pop())
        elif isinstance(node.entry.needed, int) and node.entry.needed > len(node.children) > 0:
            node.update(needed=len(node.children))


def _repeated(outline: Outline) -> set[str]:
    return {node.name for node in outline.root.walk() if isinstance(node.entry, SameAs)}


def rename(outline: Outline, node: Node, name: str) -> None:
    """A block without rates that takes the name of another becomes that one, drawn again."""
    if name == node.name:
        return
    if not name:
        raise ModelError("a block needs a name.")
    if name not in outline.names:
        names = {node.name: name}
        outline.names.add(name)
        for each in outline.root.walk():
            each.entry = _renamed(each.entry, names)
    elif name in outline.definitions() and (_is_blank(node.entry) and node.name not in _repeated(outline)):
        assert node.parent is not None
        node.parent.relink(node.name, name)
        node.entry = SameAs(name)
        _require_sound(outline)
    elif name in (INLET, OUTLET):
        raise ModelError(f"'{name}' is kept for the ends of a network. Choose another name.")
    else:
        raise ModelError(f"there is already a '{name}'. To draw it again, drag it from the palette.")


def _is_blank(entry: Entry) -> bool:
    return isinstance(entry, Subsystem) and entry == Subsystem(entry.name, failure="", repair="")


def _renamed(entry: Any, names: dict[str, str]) -> Entry:
    if isinstance(entry, SameAs):
        return SameAs(names.get(entry.name, entry.name))
    if links := getattr(entry, "links", ()):
        entry = replace(entry, links=tuple(tuple(names.get(end, end) for end in each) for each in links))
    return replace(entry, name=names[entry.name]) if entry.name in names else entry


def _stored(outline: Outline, nodes: Iterable[Node]) -> list[Path]:
    _require_sound(outline)
    return outline.store(nodes)


def _require_sound(outline: Outline) -> None:
    groups = [node for node in outline.root.walk() if node.logic and node.children]
    holds = nx.DiGraph([(node.name, child.name) for node in groups for child in node.children])
    if not nx.is_directed_acyclic_graph(holds):
        raise ModelError(f"{nx.find_cycle(holds)[0][0]} cannot be drawn within itself. Put it elsewhere.")
    for node in groups:
        name, times = Counter(child.name for child in node.children).most_common(1)[0]
        if node.logic == "network" and times > 1:
            raise ModelError(f"{name} is in this network already. Draw another link to it instead.")
