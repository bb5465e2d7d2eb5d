"""The one chain of a whole system of blocks."""

from dataclasses import replace

from relgui.assembly.blocks.arrows import assemble_series
from relgui.assembly.blocks.drawn import state_names
from relgui.assembly.blocks.joint import JointStates
from relgui.assembly.chain import Chain
from relgui.base.errors import ModelError, NeedsSimulationError
from relgui.model.blocks.counts import MAX_STATES, SYSTEM_PLACE, is_plain_series
from relgui.model.blocks.parts import has_laws, independent_parts, is_on_schedule, most_states
from relgui.model.blocks.structure import structure_of
from relgui.model.checks import profit_numbers
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

_WORK = 3e8  # States × blocks², which is about what finding the states costs.
_HOPELESS = 1000  # Independent parts reach at least about this share of the bound on their states.


def whole_states(model: Model, scope: Scope, limit: int) -> JointStates:
    """Raises ModelError, with advice, if there are over `limit` states or no chain can hold the system."""
    structure = structure_of(model, scope)
    if most_states(structure) > _HOPELESS * limit and len(independent_parts(structure)) > 1:
        raise ModelError(
            f"as one chain it has far over {limit:,} states. Solve it as blocks, or take a few of them.",
            SYSTEM_PLACE,
        )
    try:
        return JointStates(structure, scope, min(limit, max(5000, int(_WORK / len(structure.blocks) ** 2))))
    except NeedsSimulationError as error:
        raise ModelError(error.message, error.place) from None


def assemble_blocks(model: Model, scope: Scope) -> Chain:
    """The chain that `model`'s system generates, with the parameters' values of `scope`."""
    if model.system and is_plain_series(model.system):
        return assemble_series(model, scope)
    for block in structure_of(model, scope).blocks:
        if has_laws(block.subsystem) or is_on_schedule(block.subsystem, scope):
            raise ModelError(
                "it has a time law, tests or ageing, and this needs constant rates. Give it those, "
                "or turn the system into a diagram first.",
                block.place,
            )
    joint = whole_states(model, scope, MAX_STATES)
    revenue, service_cost = profit_numbers(model, scope)
    return replace(joint.chain(state_names(joint)), revenue=revenue, service_cost=service_cost)
