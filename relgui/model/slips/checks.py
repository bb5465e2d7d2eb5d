"""All the warnings of this package, for a model and for the diagrams within its blocks."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from relgui.base.errors import ModelError
from relgui.model.blocks import tree
from relgui.model.elements import Subsystem
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.model.problems import Mend, Problem
from relgui.model.slips.rates import rate_slips
from relgui.model.slips.rewards import costs_as_rewards
from relgui.model.slips.states import state_slips
from relgui.model.slips.thousands import points_of_thousands


def likely_slips(model: Model, scope: Scope) -> Iterator[Problem]:
    yield from state_slips(model)
    yield from rate_slips(model, scope)
    yield from costs_as_rewards(model, scope)
    yield from points_of_thousands(model)
    for path, block in tree.walk(model.system) if model.system else ():
        if isinstance(block, Subsystem) and block.diagram:
            try:
                inner = tree.diagram_model(model, block.diagram)
            except ModelError:
                continue  # The block's own check reports it.
            for found in likely_slips(inner, scope):
                mends = (Mend(mend.title, partial(_within_block, path, mend.apply)) for mend in found.mends)
                yield Problem(found.severity, str(found), tree.member_place(path, block), tuple(mends))


def _within_block(path: tree.Path, edit: Callable[[Model], object], model: Model) -> None:
    if model.system and isinstance(block := tree.member_at(model.system, path), Subsystem) and block.diagram:
        edit(inner := tree.diagram_model(model, block.diagram))
        model.parameters = inner.parameters
        model.system = tree.spliced(model.system, path, replace(block, diagram=tree.block_diagram(inner)))
