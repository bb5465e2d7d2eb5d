"""A system as a graph of numbered nodes, in which each physical block and group stands once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from relgui.base.errors import ModelError, choose_from, located
from relgui.model.blocks.counts import SYSTEM_PLACE, Block, counted_block, shock_place, whole
from relgui.model.blocks.tree import INLET, OUTLET, Path, member_place, require_shallow, walk
from relgui.model.elements import Group, Member, SameAs, Subsystem, System
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

IN, OUT = -1, -2


class Gate(NamedTuple):
    """Works if `needed` of the nodes `members` do or, with `links`, if working members join IN to OUT.

    The ends of a link are positions in `members`.
    """

    members: tuple[int, ...]
    needed: int
    links: tuple[tuple[int, int], ...] = ()
    standby: str = "active"

    @property
    def is_series(self) -> bool:
        return not self.links and self.needed == len(self.members)

    def works(self, up: Sequence[Any], never: Any) -> Any:
        """From whether each member is `up`: Boolean arrays or decision diagrams. `never` is their false."""
        if self.links:
            return self._joined(up, never)
        # at_least[j] is true if j of the members so far work. Only the counts that may yet matter are kept.
        at_least = [~never] + [never] * self.needed
        for seen, member in enumerate(reversed(up), 1):
            for count in range(min(seen, self.needed), max(0, self.needed - len(up) + seen - 1), -1):
                at_least[count] = at_least[count] | (member & at_least[count - 1])
        return at_least[-1]

    def _joined(self, up: Sequence[Any], never: Any) -> Any:
        reached = dict.fromkeys([*range(len(up)), OUT], never) | {IN: ~never}
        changed = True
        while changed:
            changed = False
            for source, target in self.links:
                now = reached[target] | (reached[source] if target == OUT else reached[source] & up[target])
                differs = now != reached[target]
                changed |= differs if isinstance(differs, bool) else bool(differs.any())
                reached[target] = now
        return reached[OUT]


@dataclass(frozen=True, eq=False)
class Structure:
    """The nodes are the `blocks` in their listed order and then the `gates`, each after its members.

    The last gate is the whole. A shock counts as a block in series, after the others.
    """

    system: System
    blocks: tuple[Block, ...]
    gates: tuple[Gate, ...]

    @property
    def root(self) -> int:
        return len(self.blocks) + len(self.gates) - 1

    def gate(self, node: int) -> Gate | None:
        return self.gates[node - len(self.blocks)] if node >= len(self.blocks) else None

    @cached_property
    def numbered_gates(self) -> list[tuple[int, Gate]]:
        return list(enumerate(self.gates, len(self.blocks)))

    @cached_property
    def names(self) -> list[str]:
        """Of the blocks. A plain series may repeat a name or lack one, and then a number tells them apart."""
        names: dict[str, None] = {}
        for number, block in enumerate(self.blocks, 1):
            name = block.subsystem.name
            names[name if name and name not in names else f"{name} ({number})".strip()] = None
        return list(names)

    def below(self, tops: Iterable[int]) -> list[int]:
        """The nodes `tops` and all within them, in order."""
        found, waiting = set(tops), list(tops)
        while waiting:
            if gate := self.gate(waiting.pop()):
                waiting += set(gate.members) - found
                found.update(gate.members)
        return sorted(found)

    def restricted(self, tops: Sequence[int]) -> "Structure":
        """The nodes `tops` in series, as a structure whose nodes are numbered anew in the same order."""
        nodes = self.below(tops)
        number = {node: position for position, node in enumerate(nodes)}
        gates = [*filter(None, map(self.gate, nodes)), Gate(tuple(tops), len(tops))]
        return Structure(
            self.system,
            tuple(self.blocks[node] for node in nodes if node < len(self.blocks)),
            tuple(gate._replace(members=tuple(number[member] for member in gate.members)) for gate in gates),
        )

    def with_settings(self, **changes: Any) -> "Structure":
        return replace(self, system=replace(self.system, **changes))


def structure_of(model: Model, scope: Scope) -> Structure:
    """The model's system with its counts worked out. Raises ModelError for a wrong count, name or link."""
    system = model.system
    if system is None:
        raise ModelError("the model is a state diagram, and this needs a system of blocks.")
    if not system.subsystems:
        raise ModelError("it has no subsystems. Add one.", SYSTEM_PLACE)
    require_shallow(system)
    entries = dict(walk(system))
    defined = _definitions(entries)
    leaves = [path for path, member in entries.items() if isinstance(member, Subsystem)]
    blocks = [
        counted_block(system, entries[path], member_place(path, entries[path]), scope) for path in leaves
    ]
    number = {path: node for node, path in enumerate(leaves)}
    for index, shock in enumerate(system.shocks):
        as_block = Subsystem(shock.name, failure=shock.rate)
        blocks.append(Block(as_block, shock_place(index, shock), units=1, needed=1, crews=0))

    def members_of(path: Path, count: int) -> list[Path]:
        places = ((*path, at) for at in range(count))
        return [defined[entries[at].name] if isinstance(entries[at], SameAs) else at for at in places]

    groups = {path: member for path, member in entries.items() if isinstance(member, Group)}
    within = {path: members_of(path, len(group.members)) for path, group in groups.items()}
    gates: list[Gate] = []
    for path in _inner_first(within, groups):
        with located(member_place(path, groups[path])):
            gates.append(_gate(groups[path], tuple(number[member] for member in within[path]), scope))
        number[path] = len(blocks) + len(gates) - 1
    top = (
        *(number[path] for path in members_of((), len(system.subsystems))),
        *range(len(leaves), len(blocks)),
    )
    return Structure(system, tuple(blocks), (*gates, Gate(top, len(top))))


def _definitions(entries: dict[Path, Member]) -> dict[str, Path]:
    # A plain series never refers to a name, and files of version 1 may repeat one.
    names_matter = not all(isinstance(member, Subsystem) for member in entries.values())
    defined: dict[str, Path] = {}
    for path, member in entries.items():
        if not isinstance(member, SameAs) and defined.setdefault(member.name, path) != path and names_matter:
            raise ModelError(
                'another block or group has this name. Rename one or, if they are one thing, use "same_as".',
                member_place(path, member),
            )
    for path, member in entries.items():
        if member.name not in defined:
            message = (
                f'it is "same_as" a name that no block or group has. {choose_from(member.name, defined)}'
            )
            raise ModelError(message, member_place(path, member))
    return defined


def _inner_first(within: dict[Path, list[Path]], groups: dict[Path, Group]) -> list[Path]:
    order: dict[Path, None] = {}
    for first in within:
        trail = {} if first in order else {first: iter(within[first])}
        while trail:
            path = next(reversed(trail))
            member = next((each for each in trail[path] if each in within and each not in order), None)
            if member is None:
                order[trail.popitem()[0]] = None
            elif member in trail:
                ring = [groups[each].name for each in (*list(trail)[list(trail).index(member) :], member)]
                raise ModelError(
                    f'it contains itself through "same_as" ({" → ".join(ring[:12])}). Remove one of those.',
                    member_place(member, groups[member]),
                )
            else:
                trail[member] = iter(within[member])
    return list(order)


def _gate(group: Group, members: tuple[int, ...], scope: Scope) -> Gate:
    if not members:
        raise ModelError("it has no members. Add a block to it, or delete it.")
    if (group.links or group.standby != "active") and len(set(members)) < len(members):
        raise ModelError("it holds one member twice, which a network or a standby group cannot. Remove one.")
    if group.links:
        return Gate(members, 0, _links(group))
    needed = len(members) if group.needed is None else whole("needed", group.needed, scope, 1)
    if needed > len(members):
        raise ModelError(
            f"it needs {needed:,} members but has only {len(members):,}, so it can never work. "
            "Add members, or need fewer."
        )
    return Gate(members, needed, standby=group.standby)


def _links(group: Group) -> tuple[tuple[int, int], ...]:
    if group.needed is not None or group.standby != "active":
        raise ModelError('its links decide when it works. Remove "needed" and "standby", or the links.')
    ends = {member.name: at for at, member in enumerate(group.members)}
    if INLET in ends or OUTLET in ends:
        raise ModelError(f'"{INLET}" and "{OUTLET}" are the ends of its links. Give the member another name.')
    ends |= {INLET: IN, OUTLET: OUT}
    for link in group.links:
        if len(link) != 2:
            raise ModelError(f'a link has {len(link)} ends. Write each as a pair, such as ["in", "A"].')
        for end in link:
            if end not in ends:
                message = f"its link {' → '.join(link)} leads nowhere, since '{end}' is none of its members."
                raise ModelError(f"{message} {choose_from(end, ends)}")
        if link[0] == OUTLET or link[1] == INLET:
            raise ModelError(f"its link {' → '.join(link)} runs backwards. Turn it round.")
    reached = _reached(INLET, group.links)
    if OUTLET not in reached:
        raise ModelError(f'no links lead from "{INLET}" to "{OUTLET}", so it can never work. Add some.')
    # In this order, one pass over the links does most of the work.
    return tuple((ends[source], ends[target]) for source, targets in reached.items() for target in targets)


def _reached(start: str, links: Sequence[Sequence[str]]) -> dict[str, list[str]]:
    """Each end that the links lead to, nearest first, with the ends next to it."""
    onward: dict[str, list[str]] = {}
    for source, target in links:
        onward.setdefault(source, []).append(target)
    reached, waiting = {}, [start]
    for end in waiting:
        if end not in reached:
            reached[end] = onward.get(end, [])
            waiting += reached[end]
    return reached


def idle_members(group: Group) -> list[str]:
    """The members of a sound network that lie on no way from its inlet to its outlet."""
    useful = set(_reached(INLET, group.links)) & set(_reached(OUTLET, [link[::-1] for link in group.links]))
    return [member.name for member in group.members if member.name not in useful]
