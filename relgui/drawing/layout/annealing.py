"""Improves the placement of a small diagram by simulated annealing, in several searches side by side."""

import networkx as nx
import numpy as np

from relgui.drawing.layout.cost import LayoutCost

_SEARCHES = 4  # One search alone may stay in a poor local minimum.
_TRIALS_A_STEP = 20  # Costed in one array, since NumPy's overhead outweighs its work on one trial.
_STEPS_A_STATE = 50  # More states need more moves.
_TEMPERATURES = (3.5, 0.25)  # In crossings: at first a few are accepted, at last hardly one.
_STEPS_A_ROUND = 60  # So often, the worst search takes over the placement of the best.
_LEAST_GAIN = 1e-3  # Less may be the rounding of single precision.


def annealed(cells: np.ndarray, forward: nx.DiGraph, layout_cost: LayoutCost) -> np.ndarray:
    """`cells` has each state's column + i × half row. The same input gives the same result."""
    branches = _branches(forward)
    rng = np.random.default_rng(0)
    searches = np.arange(_SEARCHES)
    current = np.tile(cells, (_SEARCHES, 1))
    best, lowest = cells, np.inf
    for step, temperature in enumerate(np.geomspace(*_TEMPERATURES, _STEPS_A_STATE * len(cells)), 1):
        trials = _changed(current.repeat(_TRIALS_A_STEP, axis=0), branches, rng)
        trials[::_TRIALS_A_STEP] = current
        costs, roomy = np.full(len(trials), np.inf), _roomy(trials)
        costs[roomy] = layout_cost.costs(trials[roomy])
        if costs.min() < lowest - _LEAST_GAIN:
            best, lowest = trials[costs.argmin()], costs.min()
        # With Gumbel noise, each trial wins with its Boltzmann probability.
        noisy = (costs - temperature * rng.gumbel(size=len(costs))).reshape(_SEARCHES, -1)
        chosen = searches * _TRIALS_A_STEP + noisy.argmin(axis=1)
        if step % _STEPS_A_ROUND == 0:
            chosen[costs[chosen].argmax()] = chosen[costs[chosen].argmin()]
        current = trials[chosen]
    return best


def _branches(graph: nx.DiGraph) -> np.ndarray:
    """Row k marks state k, and the states that are reached only through it."""
    tree = nx.DiGraph([edge for edge in graph.edges if graph.in_degree(edge[1]) == 1])
    branches = np.eye(len(graph))
    for state in tree:
        branches[state, list(nx.descendants(tree, state))] = 1
    return branches


def _changed(cells: np.ndarray, branches: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each placement after one random move. Moves are listed with their relative frequencies."""
    count, states = cells.shape
    rows = np.arange(count)
    one, other = rng.integers(states, size=(2, count))
    here, there = cells[rows, one, None], cells[rows, other, None]
    alone = np.arange(states) == one[:, None]
    nudge = rng.integers(-1, 2, (count, 1)) + 1j * rng.integers(-3, 4, (count, 1))
    sign = 2 * rng.integers(2, size=(count, 1)) - 1
    moves = (
        (4, alone * nudge),
        (3, alone * (there + nudge - here)),
        (3, branches[one] * 1j * nudge.imag),
        (4, (branches[one] - branches[other]) * (there - here)),  # Two branches change places.
        (1, branches[one] * 2j * (here.imag - cells.imag)),  # A branch is mirrored.
        (1, (cells.real == here.real) * 1j * sign),
        (1, (cells.real >= here.real) * sign),
        (1, (cells.imag >= here.imag) * 1j * sign),
    )
    shares, shifts = zip(*moves, strict=True)
    kinds = np.arange(len(moves)).repeat(shares)[rng.integers(sum(shares), size=count)]
    return cells + np.array(shifts)[kinds, rows]


def _roomy(trials: np.ndarray) -> np.ndarray:
    """Whether no two states of a column are less than a row apart."""
    return np.diff(np.sort(10_000 * trials.real + trials.imag), axis=1).min(axis=1) >= 2
