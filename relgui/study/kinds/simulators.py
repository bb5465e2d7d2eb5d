"""Which simulator a model needs."""

from relgui.assembly.schedule import assemble_schedule
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.simulation.diagram.rules import rules_of
from relgui.simulation.diagram.simulator import DiagramSimulator
from relgui.simulation.simulator import Simulator


def simulator_of(model: Model, scope: Scope, repairs: bool = True) -> Simulator:
    """Without `repairs`, repairs and inspections are left out."""
    return DiagramSimulator(rules_of(assemble_schedule(model, scope), model.transitions, repairs))
