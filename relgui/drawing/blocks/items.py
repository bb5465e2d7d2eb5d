"""What both drawings say about each block and group, before anything has a place."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value, counted
from relgui.model.blocks.options import in_force
from relgui.model.blocks.outline.nodes import Entry, Logic, logic_of, root_of
from relgui.model.blocks.tree import Path, walk
from relgui.model.elements import Group, SameAs, Shock, Subsystem, System
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model

Role = Literal["block", "shock", "group", "folded"]
"""A folded group is drawn without its members: it is collapsed, repeated, or on another sheet."""

NO_RATE = "needs a failure rate"


@dataclass(frozen=True, eq=False)
class Item:
    """One thing to draw.

    Attributes:
        path: Where it is in the system.
        lines: What is written under its name.
        units, needed: How many units or members it has, and how many must work; None if that is not known.
        waits: Whether it starts as a spare on standby.
    """

    path: Path
    name: str
    role: Role
    lines: tuple[str, ...] = ()
    units: int | None = 1
    needed: int | None = 1
    logic: Logic = "series"
    children: tuple["Item", ...] = ()
    links: tuple[tuple[str, ...], ...] = ()
    waits: bool = False

    def walk(self) -> Iterator["Item"]:
        waiting = [self]
        while waiting:
            yield (item := waiting.pop())
            waiting += reversed(item.children)

    def folded(self, remark: str) -> "Item":
        return replace(self, role="folded", lines=(*self.lines, remark), children=(), links=())


def items_of(model: Model, collapsed: Collection[str] = ()) -> Item:
    """The whole system, with the groups of those names `collapsed`."""
    return _Describer(model, collapsed).item((), root_of(model.system or System()))


def system_summary(system: System) -> str:
    """What holds for all the blocks, in one line."""
    parts = [f"team {name}: {_crews(crews)}" for name, crews in system.teams.items()]
    parts += _captions(system, system)
    parts.append(f"units {'go on failing' if system.fails_while_down else 'do not fail'} while it is down")
    return "System: " + "; ".join(parts)


class _Describer:
    def __init__(self, model: Model, collapsed: Collection[str]) -> None:
        self.system, self.scope, self.collapsed = model.system or System(), model.scope(), collapsed
        # Without its blocks, so that an edit of one leaves the others' texts in the cache.
        self.settings = replace(self.system, subsystems=())
        members = [member for _, member in walk(self.system)]
        self.defined = {member.name: member for member in members if not isinstance(member, SameAs)}
        self.places = Counter(member.name for member in members)

    def item(self, path: Path, entry: Entry, waits: bool = False) -> Item:
        if isinstance(entry, Shock):
            return Item(path, entry.name, "shock", ("stops the system", *_captions(entry, self.system)))
        is_repeat = isinstance(entry, SameAs)
        entry = self.defined.get(entry.name, entry) if is_repeat else entry
        places = self.places[entry.name]
        shared = [f"shared: in {places} places"] if places > 1 and path else []
        if isinstance(entry, Subsystem):
            units, needed = self._count(entry.units), self._count(entry.needed)
            if entry.name in self.system.in_warm_groups:
                lines = (*_block_lines(entry, self.system, units, needed), *shared)
            else:
                lines = (*_block_text(entry, self.settings, units, needed), *shared)
            return Item(path, entry.name, "block", lines, units, needed, waits=waits and not is_repeat)
        if not isinstance(entry, Group):
            return Item(path, entry.name, "block", ("no block has this name",))
        units = len(entry.members)
        needed = units if entry.needed is None else self._count(entry.needed)
        lines = (*self._group_lines(entry, needed), *shared)
        item = Item(path, entry.name, "group", lines, units, needed, logic_of(entry), (), entry.links, waits)
        if is_repeat:
            return item.folded("the same group again")
        if entry.name in self.collapsed and path:
            return item.folded(f"{counted(units, 'member')}, collapsed")
        running = units if entry.standby == "active" or entry.links or needed is None else needed
        children = (
            self.item((*path, at), member, waits or at >= running) for at, member in enumerate(entry.members)
        )
        return replace(item, children=tuple(children))

    def _count(self, value: Value) -> int | None:
        try:
            number = self.scope.number(value) if isinstance(value, str) else value
            return round(number) if abs(number - round(number)) < 1e-9 else None
        except (RelguiError, OverflowError, ValueError):
            return None

    def _group_lines(self, group: Group, needed: int | None) -> Iterator[str]:
        if group.links:
            yield "network"
        elif group.needed is not None:
            yield _k_of_n(group.needed, len(group.members), needed, len(group.members))
            if group.standby != "active":
                yield f"{group.standby} standby"


@lru_cache(maxsize=16_384)
def _block_text(block: Subsystem, system: System, units: int | None, needed: int | None) -> tuple[str, ...]:
    return tuple(_block_lines(block, system, units, needed))


def _block_lines(block: Subsystem, system: System, units: int | None, needed: int | None) -> Iterator[str]:
    values = {option.name: value for option, value in in_force(block, system).items()}
    if block.description:
        yield " ".join(block.description.split())
    if block.diagram:
        yield f"its own {counted(len(block.diagram.states), 'state')}"
    if "units" in values and (block.units, block.needed) != (1, 1):
        yield _k_of_n(block.needed, block.units, needed, units)
    if values.get("standby", "active") != "active":
        yield f"{block.standby} standby"
    if "failure" in values:
        yield NO_RATE if block.failure == "" else f"failure {_shown(block.failure)}"
    if "standby_failure" in values:
        yield f"on standby {_shown(block.standby_failure)}"
    crews = _crews(block.crews) if "crews" in values else "" if block.team else "shared crews"
    if values.get("repair") == 0:
        yield "restored by its test" if block.test_every is not None else "no repair"
    elif "repair" in values:
        yield f"repair {_shown(block.repair)}{crews and ', '}{crews}"
    yield from _captions(block, system)
    if "repair_time" in values and crews:
        yield crews


def _k_of_n(needed: Value, units: Value, k: int | None, n: int | None) -> str:
    typed = f"{_shown(needed)} of {_shown(units)}"
    worked_out = typed if k is None or n is None else f"{k} of {n}"
    return f"{worked_out} needed" + ("" if worked_out == typed else f" ({typed})")


def _crews(count: Value) -> str:
    return "1 crew" if count == 1 else f"{_shown(count)} crews"


def _captions(block: object, system: System) -> list[str]:
    """An option that is as its empty field leaves it goes without saying."""
    options = in_force(block, system).items()
    return [o.caption.format(_shown(v)) for o, v in options if o.caption and (v != o.blank or v == "")]


def _shown(value: Value | None) -> str:
    return "?" if value in (None, "") else plain(value)
