"""What is put into a plant: the parts of the palette, and copies on their way through the clipboard."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from relgui.base.errors import ModelError
from relgui.model.blocks.outline import edits
from relgui.model.blocks.outline.nodes import Entry, Node, Outline, root_of
from relgui.model.blocks.tree import INLET, OUTLET, Path, blocks_of
from relgui.model.elements import Group, SameAs, Shock, Standby, Subsystem, System
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.parameters import used_names


class Part(NamedTuple):
    title: str
    tip: str
    entry: Entry


def _block(number: int = 1, units: int = 1, needed: int = 1, standby: Standby = "active") -> Subsystem:
    """It waits for its rates: a guessed number would pass for data."""
    return Subsystem(f"Item {number}", units, needed, "", "", standby)


def _blocks(count: int) -> tuple[Subsystem, ...]:
    return tuple(_block(number + 1) for number in range(count))


_BRIDGE = (0, 1), (0, 2), (1, 3), (2, 3), (1, 4), (2, 5), (3, 4), (3, 5), (4, 6), (5, 6)
_BRIDGE_ENDS = [INLET, *(block.name for block in _blocks(5)), OUTLET]

BLOCKS = (
    Part("Single unit", "One unit, or a basic event of a fault tree", _block()),
    Part("Parallel pair", "Two running units alike, of which one is enough", _block(units=2)),
    Part("k out of n", "n units alike, of which k must work", _block(units=3, needed=2)),
    Part(
        "Cold standby",
        "A running unit, and a spare that cannot fail while it waits",
        _block(units=2, standby="cold"),
    ),
    Part("Shock", "An event that stops the system at once, such as an operator error", Shock("Shock 1", "")),
)
GROUPS = (
    Part("Series (OR)", "Unlike blocks that must all work: an OR gate", Group("Series 1", _blocks(2))),
    Part(
        "Parallel (AND)",
        "Unlike blocks, of which one is enough: an AND gate",
        Group("Parallel 1", _blocks(2), 1),
    ),
    Part("Voting", "Unlike blocks, of which k must work: a voting gate", Group("Voting 1", _blocks(3), 2)),
    Part(
        "Bridge",
        "A network, whose links you can draw and delete",
        Group("Network 1", _blocks(5), links=tuple((_BRIDGE_ENDS[a], _BRIDGE_ENDS[b]) for a, b in _BRIDGE)),
    ),
)


def copied(model: Model, paths: Iterable[Path]) -> Model:
    """The members at `paths` as a model, with the parameters and teams that they use."""
    outline = Outline(model)
    entries = [node.frozen() for node in outline.outermost(paths)]
    system = System(
        tuple(entry for entry in entries if not isinstance(entry, Shock)),
        shocks=tuple(entry for entry in entries if isinstance(entry, Shock)),
    )
    teams = {block.team for block in blocks_of(system)}
    system = replace(system, teams={name: n for name, n in outline.system.teams.items() if name in teams})
    part = Model(time_unit=model.time_unit, system=system)
    while len(values := _used_parameters(model, part)) > len(part.parameters):
        part.parameters = values
    return part


def paste(model: Model, part: Model, spot: edits.Spot, again: bool = False) -> list[Path]:
    """Add copies of the members of `part`, or with `again` the same blocks once more.

    Parameters and teams that the model has already keep their values.
    """
    given, known = part.system or System(), Outline(model).definitions()
    entries: list[Entry] = list(root_of(given).members)
    if again:
        entries = [SameAs(entry.name) if entry.name in known else entry for entry in entries]
    inner = [node for entry in entries for node in Node(entry).walk()]
    brought = {node.name for node in inner if not isinstance(node.entry, SameAs)}
    if lost := [node.name for node in inner if node.name not in brought and node.name not in known]:
        raise ModelError(f"{lost[0]} was copied only as a repeat. Copy the block itself as well.")
    if part.time_unit != model.time_unit and brought:
        raise ModelError(
            f"the copied rates are per {part.time_unit}, and this model's per {model.time_unit}. "
            "Give both models one time unit."
        )
    if len(entries) > 1 and spot.joining == "parallel":  # What lay side by side is one branch.
        entries = [Group(edits.GROUP_NAMES["series"], tuple(entries))]  # type: ignore[arg-type]
    paths = edits.add(model, entries, spot)
    system = model.system or System()
    model.system = replace(system, teams={**given.teams, **system.teams})
    model.parameters |= {name: v for name, v in part.parameters.items() if not model.find_parameter(name)}
    return paths


def _used_parameters(model: Model, part: Model) -> dict:
    used = used_names(part)
    return {name: value for name, value in model.parameters.items() if name_key(name) in used}
