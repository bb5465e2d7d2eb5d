"""Long-run probabilities and mean times to failure with their derivatives, by GTH elimination in duals.

The start is one more state, whose row is the initial distribution. States are removed from the least likely
to the most likely, and the flow through each is rerouted. Values are never subtracted, so a derivative is
right to rounding beside value / parameter, however small the value or stiff the chain.

Removing k adds rᵢₖ·rₖⱼ/Σⱼ rₖⱼ to rᵢⱼ. `rates` is dense (states, states), and `initial` is (states,).
"""

import math

import numpy as np
from scipy import sparse

from relgui.base.progress import report
from relgui.solvers import steady
from relgui.solvers.derivatives.dual import Dual, conserve
from relgui.solvers.graphs import strong_classes
from relgui.solvers.process import Log


def long_run_distribution(rates: Dual, initial: Dual) -> Dual:
    """The likeliest state of each closed class is kept. What the start sends to it is that class's share."""
    links = sparse.csr_array(rates.value)
    likelihood = steady.long_run_distribution(links, initial.value, Log())
    _, classes = strong_classes(links)
    ranked = _ranked(steady.reachable(links, initial.value > 0), likelihood)
    lasting = ranked[likelihood[ranked] > 0]
    anchors = lasting[np.unique(classes[lasting], return_index=True)[1]]
    order = np.concatenate([anchors, ranked[~np.isin(ranked, anchors)]])
    matrix = _with_start(rates, initial, order)
    weights = _eliminate(matrix, np.array([0.0, *np.ones(len(anchors))]))[1:]
    shares = conserve(matrix[0, 1 : len(anchors) + 1].copy())
    distribution = Dual.constant(np.zeros(len(likelihood)), rates.count)
    for position, anchor in enumerate(anchors):
        members = classes[order] == classes[anchor]
        distribution[order[members]] = conserve(weights[members] / weights[members].sum()) * shares[position]
    return distribution


def mean_time_within(rates: Dual, initial: Dual, inside: np.ndarray) -> Dual:
    """The states outside are kept, and one unit of flow from the start gives the time in each other state."""
    links = sparse.csr_array(rates.value)
    mean = steady.mean_time_within(links, initial.value, inside, Log())
    if not 0 < mean < math.inf:
        return Dual.constant(mean, rates.count)
    passing = steady.reachable(links, initial.value > 0) & inside
    sojourns, _ = steady.absorption(links, initial.value, passing, Log())
    outside = np.flatnonzero(~inside)
    matrix = _with_start(rates, initial, np.concatenate([outside, _ranked(passing, sojourns)]))
    return _eliminate(matrix, np.array([1.0, *np.zeros(len(outside))]))[len(outside) + 1 :].sum()


def _ranked(chosen: np.ndarray, likelihood: np.ndarray) -> np.ndarray:
    states = np.flatnonzero(chosen)
    return states[np.argsort(-likelihood[states], kind="stable")]


def _with_start(rates: Dual, initial: Dual, order: np.ndarray) -> Dual:
    matrix = Dual.constant(np.zeros((len(order) + 1, len(order) + 1)), rates.count)
    matrix[0, 1:] = initial[order]
    matrix[1:, 1:] = rates[np.ix_(order, order)]
    return matrix


def _eliminate(matrix: Dual, kept_weights: np.ndarray) -> Dual:
    """Reduce `matrix` in place to its first states, and return every state's weight given theirs."""
    size, kept = len(matrix.value), len(kept_weights)
    exits = {}
    for last in range(size - 1, kept - 1, -1):
        report(1 - last / size, "Differentiating")
        outflow = matrix[last, :last]
        exits[last] = outflow.sum()
        rows = np.flatnonzero(matrix.value[:last, last])
        onward = conserve(outflow / exits[last])
        matrix[rows, :last] = matrix[rows, :last] + matrix[rows, last : last + 1] * onward
    weights = Dual.constant(np.concatenate([kept_weights, np.zeros(size - kept)]), matrix.count)
    for state in range(kept, size):
        weights[state] = (weights[:state] * matrix[:state, state]).sum() / exits[state]
    return weights
