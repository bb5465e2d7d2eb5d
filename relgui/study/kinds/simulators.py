"""Which simulator a model needs."""

import math
from contextlib import suppress

from relgui.assembly.schedule import assemble_schedule
from relgui.base.errors import ModelError
from relgui.model.diagram.trips import without_trips
from relgui.model.elements import Subsystem, System
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.simulation.diagram.rules import rules_of
from relgui.simulation.diagram.simulator import DiagramSimulator
from relgui.simulation.plant.layout import Layout
from relgui.simulation.plant.simulator import PlantSimulator
from relgui.simulation.simulator import Simulator
from relgui.study.kinds.blocks import generated_diagram

_QUICK_STATES = 100_000  # Such a chain is built in a moment, and then runs many times faster than its blocks.


def simulator_of(
    model: Model, scope: Scope, repairs: bool = True, with_states: bool = False, may_force: bool = True
) -> Simulator:
    """Without `repairs`, repairs and inspections are left out.

    Blocks are followed unit by unit, unless they are a short series or are wanted `with_states`.
    Phases need the states too. `may_force` says whether the failures of such units may be forced.
    """
    if model.system is None:
        return DiagramSimulator(rules_of(assemble_schedule(model, scope), model.transitions, repairs))
    if with_states or model.phases or _is_short_series(model.system, scope):
        with suppress(ModelError):  # Not every system has a chain.
            return DiagramSimulator(rules_of(assemble_schedule(model, scope), [], repairs))
    if model.phases:
        with suppress(ModelError):  # The layout says what to do instead.
            diagram = generated_diagram(model)
            return simulator_of(diagram if model.counts_trips else without_trips(diagram), scope, repairs)
    return PlantSimulator(Layout(model, scope, repairs), may_force)


def _is_short_series(system: System, scope: Scope) -> bool:
    """Of blocks that have only counts and rates."""
    counts = []
    for each in system.subsystems:
        if not isinstance(each, Subsystem) or each != _with_only_rates(each):
            return False
        counts.append(scope.number(each.units) + 1)
    return math.prod(counts) <= _QUICK_STATES


def _with_only_rates(block: Subsystem) -> Subsystem:
    kept = ["units", "needed", "failure", "repair", "standby", "standby_failure", "common_cause", "crews"]
    return Subsystem(block.name, **{name: getattr(block, name) for name in kept})
