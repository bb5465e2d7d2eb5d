"""The chain of any model, be it drawn or made of blocks."""

from relgui.assembly.blocks.whole import assemble_blocks
from relgui.assembly.chain import Chain
from relgui.assembly.diagram import assemble_diagram
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import BlockSystem, StateDiagram, kind_of
from relgui.model.model import Model

_ASSEMBLERS = {StateDiagram: assemble_diagram, BlockSystem: assemble_blocks}


def assemble(model: Model, scope: Scope) -> Chain:
    """The whole chain of `model`, with the parameters' values of `scope`. It may be refused as too large."""
    return _ASSEMBLERS[type(kind_of(model))](model, scope)
