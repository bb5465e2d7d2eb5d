"""A system as the tree in which it is drawn. The path (1, 0) is the first member of the second entry."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from relgui.base.errors import ModelError, Place
from relgui.model.elements import BlockDiagram, Group, Member, SameAs, Subsystem, System
from relgui.model.model import Model

Path = tuple[int, ...]

MAX_DEPTH = 100  # Groups within groups. Saving, comparing and copying a tree recurse once for each.
TOO_DEEP = f"groups are nested more than {MAX_DEPTH} deep. Merge a series within a series into one group."
INLET, OUTLET = "in", "out"


def walk(system: System) -> Iterator[tuple[Path, Member]]:
    """Every block, group and `same_as` in the order of the file: a group comes before its members.

    A group past MAX_DEPTH comes without them, since it is refused anyway and paths grow with the depth.
    """
    waiting: list[tuple[Path, Member]] = [((at,), member) for at, member in enumerate(system.subsystems)]
    waiting.reverse()
    while waiting:
        path, member = waiting.pop()
        yield path, member
        if isinstance(member, Group) and len(path) <= MAX_DEPTH:
            waiting += [((*path, at), each) for at, each in enumerate(member.members)][::-1]


def require_shallow(system: System | None) -> None:
    for path, member in walk(system) if system else ():
        if isinstance(member, Group) and len(path) > MAX_DEPTH:
            raise ModelError(TOO_DEEP, member_place(path, member))


def blocks_of(system: System) -> list[Subsystem]:
    """Each physical block once, in the order in which they are listed."""
    return [member for _, member in walk(system) if isinstance(member, Subsystem)]


def paths_by_name(system: System) -> dict[str, Path]:
    """Where each block and group is defined, which is where a `same_as` leads."""
    return {member.name: path for path, member in walk(system) if not isinstance(member, SameAs)}


def member_at(system: System, path: Path) -> Member | None:
    """The entry at `path`, or None if there is none."""
    members, member = system.subsystems, None
    for at in path:
        if at >= len(members):
            return None
        member = members[at]
        members = member.members if isinstance(member, Group) else ()
    return member


def spliced(system: System, path: Path, *members: Member, removing: int = 1) -> System:
    """`system` with `members` in place of the entry at `path`. With `removing=0` they go in before it."""

    def within(old: tuple[Any, ...], rest: Path) -> tuple[Member, ...]:
        at = rest[0]
        if len(rest) == 1:
            return *old[:at], *members, *old[at + removing :]
        return *old[:at], replace(old[at], members=within(old[at].members, rest[1:])), *old[at + 1 :]

    return replace(system, subsystems=within(system.subsystems, path))


def member_place(path: Path, member: Member) -> Place:
    """The key of an entry of `subsystems` is its position, and that of a group's member is such as "1.0"."""
    noun = "group" if isinstance(member, Group) else "subsystem" if len(path) == 1 else "block"
    key = path[0] if len(path) == 1 else ".".join(map(repr, path))
    return Place("subsystem", key, f"{noun} {member.name or path[-1] + 1}")


def path_of(place: Place) -> Path:
    """The reverse of `member_place`."""
    return tuple(map(int, str(place.key).split(".")))


def member_type(keys: Any, depth: int) -> type:
    """What an entry of a file with these `keys` is, which lies within `depth` groups."""
    if depth > MAX_DEPTH:
        raise ModelError(TOO_DEEP)
    return SameAs if "same_as" in keys else Group if "members" in keys or "links" in keys else Subsystem


def elements_of(system: System) -> Iterator[tuple[Any, Place]]:
    """All within the blocks and groups that may hold an expression, each with the place of its block."""
    for path, member in walk(system):
        place = member_place(path, member)
        yield member, place
        if isinstance(member, Subsystem) and (diagram := member.diagram):
            moves = [move for test in diagram.inspections for move in test.moves]
            for element in (*diagram.states, *diagram.transitions, *diagram.inspections, *moves):
                yield element, place


def diagram_model(model: Model, diagram: BlockDiagram) -> Model:
    """A block's `diagram` as a model of its own, with the parameters and the time unit of `model`."""
    inner = Model(
        time_unit=model.time_unit, parameters=dict(model.parameters), inspections=diagram.inspections
    )
    for state in diagram.states:
        inner.insert_state(state)
    for transition in diagram.transitions:
        inner.insert_transition(transition)
    return inner


def block_diagram(inner: Model) -> BlockDiagram:
    """The reverse of `diagram_model`."""
    return BlockDiagram(tuple(inner.states), tuple(inner.transitions), inner.inspections)
