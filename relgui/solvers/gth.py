"""The stationary distribution of a small irreducible chain, by Grassmann-Taksar-Heyman elimination.

States are removed one by one, and the flow through each is rerouted. Nothing is ever subtracted, so
every probability is right to rounding, however small it is.

Removing k adds rᵢₖ·rₖⱼ/Λₖ to rᵢⱼ, with Λₖ = Σⱼ rₖⱼ over the states j < k. Then πₖ = Σᵢ πᵢ·rᵢₖ/Λₖ over i < k.
"""

import numpy as np

from relgui.base.progress import report

NAME = "GTH elimination"

_RESCALE_ABOVE = 1e100  # Keeps the weights far from overflow, however unlikely state 0 is.
_BLOCK = 48  # States removed at once: enough for a quick matrix product, few enough for the loop inside.
_TINY = np.finfo(float).tiny


def stationary(rates: np.ndarray) -> np.ndarray:
    """π (states,), from dense `rates` or probabilities (states, states), whose diagonal is ignored."""
    matrix, exits = eliminate(rates)
    weights = np.zeros(len(matrix))
    weights[0] = 1
    for state in range(1, len(matrix)):
        flow = weights[:state] @ matrix[:state, state]
        if flow > _RESCALE_ABOVE * exits[state]:
            weights[:state] *= exits[state] / flow
            flow = exits[state]
        weights[state] = flow / exits[state]
    return weights / weights.sum()


def eliminate(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Remove all states but 0, last first. Returns a matrix and each state's exit rate at its removal.

    Above the diagonal, column j has the rates into j at that moment; below it, row j has the chances of
    where j led. A block of states is removed at a time, so that most of the work is one matrix product.
    """
    matrix = np.array(rates, dtype=float)
    size = len(matrix)
    exits = np.ones(size)
    for end in range(size, 1, -_BLOCK):
        if end < size:
            report(1 - (end / size) ** 3, "Eliminating states")
        start = max(1, end - _BLOCK)
        for last in range(end - 1, start - 1, -1):
            outflow, gone = matrix[last, :last], slice(last + 1, end)
            outflow += matrix[last, gone] @ matrix[gone, :last]
            matrix[:last, last] += matrix[:last, gone] @ matrix[gone, last]
            exits[last] = outflow.sum() or _TINY
            outflow /= exits[last]
        matrix[:start, :start] += matrix[:start, start:end] @ matrix[start:end, :start]
    return matrix, exits
