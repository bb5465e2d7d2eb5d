"""The chain of any model, be it drawn or made of blocks."""

from relgui.assembly.blocks.arrows import assemble_blocks
from relgui.assembly.chain import Chain
from relgui.assembly.diagram import assemble_diagram
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model


def assemble(model: Model, scope: Scope) -> Chain:
    return assemble_blocks(model, scope) if model.system else assemble_diagram(model, scope)
