"""Edits of the options of blocks, with what each entails for the others and for the teams."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any, Literal

from relgui.base.errors import ModelError
from relgui.model.blocks.options import options_of
from relgui.model.blocks.outline import edits
from relgui.model.blocks.outline.nodes import Node, Outline
from relgui.model.blocks.tree import Path, block_diagram, diagram_model
from relgui.model.diagram.editing import is_law
from relgui.model.elements import Inspection, Move, SameAs, Subsystem, System
from relgui.model.laws.wording import in_notation, with_per
from relgui.model.model import Model

Way = Literal["failure", "life", "probability", "diagram"]
"""The option that says how a block fails. It has exactly one of them."""

_NO_WAY: dict[str, Any] = {"failure": "", "life": None, "probability": None, "diagram": None}
_LAW_FOR_RATE = {"failure": "life", "repair": "repair_time"}
_DEFAULTS = {each.name: each.default for each in fields(Subsystem)}


def way_of(block: Subsystem) -> Way:
    ways: tuple[Way, ...] = ("diagram", "probability", "life")
    return next((way for way in ways if getattr(block, way) is not None), "failure")


def update_system(model: Model, **changes: Any) -> None:
    model.system = replace(model.system or System(), **changes)


def update(model: Model, changes: Iterable[tuple[Path, Mapping[str, Any]]]) -> None:
    """Set options of members. Through a `same_as`, they are those of the block that it stands for.

    A team comes with one crew when its first block joins, and goes when its last one leaves.
    """
    outline = Outline(model)
    teams_before = _teams_in_use(outline)
    for path, values in changes:
        node, values = outline.at(path), dict(values)
        if "name" in values:
            edits.rename(outline, node, str(values.pop("name")))
        if isinstance(node.entry, SameAs):
            node = outline.definitions().get(node.name, node)
        if values and not isinstance(node.entry, SameAs):
            _set(outline.system, node, _with_laws(model, values))
    in_use = _teams_in_use(outline)
    kept = {name: n for name, n in outline.system.teams.items() if name in in_use or name not in teams_before}
    outline.system = replace(outline.system, teams=kept | {name: 1 for name in in_use if name not in kept})
    outline.store()


def own_states(model: Model, block: Subsystem) -> Model:
    """The block's diagram as a model. A block that has none starts from one unit with its rates."""
    if block.diagram is not None:
        return diagram_model(model, block.diagram)
    inner = Model(time_unit=model.time_unit, parameters=dict(model.parameters))
    inner.add_state("Working", position=(0, 0))
    inner.add_state("Failed", "down", position=(260, 0))
    found = "Failed"
    inner.add_transition("Working", "Failed", None if block.life else block.failure, time=block.life or None)
    is_repaired = bool(block.repair_time) or block.repair != 0
    if block.test_every is not None:
        found = inner.add_state("In repair", "down", position=(140, 160)).id if is_repaired else "Working"
        inner.inspections = (Inspection(block.test_every, block.test_first, moves=(Move("Failed", found),)),)
    if is_repaired:
        rate = None if block.repair_time else block.repair
        inner.add_transition(
            found, "Working", rate, "repair", time=block.repair_time or None, cost=block.cost
        )
    return inner


def lost_with_own_states(block: Subsystem) -> list[str]:
    """The titles of the options that are set, and that neither apply to a diagram nor go into it."""
    lost = ("standby", "common_cause", "crews", "replace_at", "start_failure", "probability", "team")
    options = (option for option in options_of(Subsystem) if option.name in lost)
    return [option.title for option in options if getattr(block, option.name) != _DEFAULTS[option.name]]


def set_own_states(model: Model, path: Path, inner: Model) -> None:
    """Parameters that were added or changed in `inner` are the plant's too."""
    if not inner.graph:
        raise ModelError("the block has no states. Draw some, or let it fail by a rate.")
    model.parameters |= inner.parameters
    model.parameter_descriptions |= inner.parameter_descriptions
    update(model, [(path, {"diagram": block_diagram(inner)})])


def _with_laws(model: Model, values: dict[str, Any]) -> dict[str, Any]:
    """A law is read as on an arrow: in a data sheet's words too, and also where it is typed as the rate."""
    values = dict(values)
    for rate, law in _LAW_FOR_RATE.items():
        if isinstance(typed := values.get(rate), str) and is_law(model, in_notation(typed)):
            values[rate], values[law] = _DEFAULTS[rate], typed
        elif isinstance(typed, str):
            values[rate] = with_per(typed)
        if values.get(law):
            values[law] = in_notation(values[law])
    return values


def _set(system: System, node: Node, values: dict[str, Any]) -> None:
    """What a change makes void is cleared, so that nothing lingers unseen."""
    before = node.entry
    if not isinstance(before, Subsystem):
        node.update(**values)
        return
    if any(values.get(way) is not None for way in _NO_WAY):
        values = _NO_WAY | values
    if values.get("repair"):
        values = {"repair_time": None} | values
    node.update(**values)
    for option in options_of(Subsystem):
        applied, applies = (option.applies(block, system) for block in (before, node.entry))
        if applied and not applies and option.name not in values:
            node.update(**{option.name: _DEFAULTS[option.name]})


def _teams_in_use(outline: Outline) -> dict[str, None]:
    return {team: None for node in outline.root.walk() if (team := getattr(node.entry, "team", None))}
