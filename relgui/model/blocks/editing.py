"""Edits of a system of blocks. A block, be it a subsystem or a shock, is addressed by its Place."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from relgui.base.errors import Place
from relgui.model.elements import Shock, Subsystem, System
from relgui.model.model import Model

_LISTS = {"subsystem": "subsystems", "shock": "shocks"}


@dataclass(frozen=True)
class BlockKind:
    """A block of the palette. Without `units` it is a shock."""

    title: str
    tip: str
    units: int | None = None
    needed: int = 1
    cold: bool = False


BLOCK_KINDS = (
    BlockKind("Single unit", "One unit, which the system cannot do without", 1),
    BlockKind("Parallel pair", "Two running units, of which one is enough", 2),
    BlockKind("k out of n", "n units, of which k must work", 3, 2),
    BlockKind("Cold standby", "A running unit, and a spare that cannot fail while it waits", 2, cold=True),
    BlockKind(
        "Shock", "An event that stops the system at once, such as a switch failure or an operator error"
    ),
)


def block_at(model: Model, place: Place) -> Any:
    """The subsystem or shock at `place`, or None if there is none."""
    blocks = _blocks(model, place)
    return blocks[int(place.key)] if int(place.key) < len(blocks) else None


def update_system(model: Model, **changes: Any) -> None:
    model.system = replace(model.system or System(), **changes)


def update_block(model: Model, place: Place, **changes: Any) -> None:
    blocks = _blocks(model, place)
    blocks[int(place.key)] = replace(block_at(model, place), **changes)
    _store(model, place, blocks)


def remove_block(model: Model, place: Place) -> None:
    _store(model, place, [block for at, block in enumerate(_blocks(model, place)) if at != place.key])


def move_block(model: Model, place: Place, gap: int) -> Place:
    """Move a block into a gap of the series, counted from its left end. Shocks stay behind the subsystems."""
    blocks, target = _blocks(model, place), _index_of_gap(model, place, gap)
    target -= target > int(place.key)
    blocks.insert(target, blocks.pop(int(place.key)))
    _store(model, place, blocks)
    return replace(place, key=target)


def add_block(model: Model, kind: BlockKind, gap: int) -> Place:
    """Insert a block that waits for its rates: a guessed number would pass for data."""
    system = model.system or System()
    place = Place("shock" if kind.units is None else "subsystem", 0, "")
    blocks = _blocks(model, place)
    names = {block.name for block in blocks}
    name = next(name for n in count(1) if (name := f"{place.kind.title()} {n}") not in names)
    index = _index_of_gap(model, place, gap)
    if kind.units is None:
        blocks.insert(index, Shock(name, ""))
        if system.restoration is None:
            update_system(model, restoration="")
    else:
        standby: Any = "cold" if kind.cold else "active"
        blocks.insert(index, Subsystem(name, kind.units, kind.needed, "", "", standby))
    _store(model, place, blocks)
    return replace(place, key=index)


def _index_of_gap(model: Model, place: Place, gap: int) -> int:
    before = len(model.system.subsystems) if model.system and place.kind == "shock" else 0
    return min(max(gap - before, 0), len(_blocks(model, place)))


def _blocks(model: Model, place: Place) -> list[Any]:
    return list(getattr(model.system, _LISTS[place.kind], ()))


def _store(model: Model, place: Place, blocks: list[Any]) -> None:
    update_system(model, **{_LISTS[place.kind]: tuple(blocks)})
