"""All the warnings of this package."""

from collections.abc import Iterator

from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.model.problems import Problem
from relgui.model.slips.rates import rate_slips
from relgui.model.slips.states import state_slips


def likely_slips(model: Model, scope: Scope) -> Iterator[Problem]:
    yield from state_slips(model)
    yield from rate_slips(model, scope)
