"""Drawn diagrams: the derivatives of their chain."""

from collections.abc import Callable, Sequence

import numpy as np

from relgui.assembly.chain import Chain
from relgui.base.numbers import Value
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

GradientsOf = Callable[[Sequence[Value | None]], np.ndarray]
"""The derivatives of some expressions: (parameters, expressions)."""


def diagram_derivatives(
    model: Model, scope: Scope, chain: Chain, gradients: GradientsOf
) -> dict[str, np.ndarray]:
    states, arrows = model.states, model.transitions
    given = gradients([state.initial for state in states])
    return {
        # As the probabilities are scaled to sum to 1, so are their changes to sum to 0.
        "initial": given - given.sum(axis=1, keepdims=True) * chain.initial,
        "capacity": gradients([state.capacity for state in states]),
        "reward": gradients([state.reward for state in states]),
        "rate": gradients([scope.as_rate(arrow.rate or 0) for arrow in arrows]),
        "cost": gradients([arrow.cost for arrow in arrows]),
    }
