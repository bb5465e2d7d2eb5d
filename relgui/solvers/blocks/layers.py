"""The probabilities of a decision diagram's nodes, a layer at a time, for many modules and times at once.

A layer is one input, or the tied inputs of one part. It has k outcomes, each a pattern of failed inputs, with
the chances p (k, modules, times). Upwards from the ends, P(node) = Σₖ pₖ·P(childₖ). Both the chance of being
down and that of being up are carried, so that nothing is subtracted. Downwards from the root, R(child) gains
pₖ·R(node), the chance of reaching it. An input's Birnbaum importance is then Σ R·(P(if down) − P(if up)).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relgui.solvers.blocks.decision_diagram import DOWN, UP, DecisionDiagram, decision_diagram
from relgui.solvers.blocks.modules import Shape

ONE_INPUT = np.array([[False], [True]])

_CANCELLED = 1e-5  # A difference this small beside its terms has under 11 digits, and is summed anew.
_MAX_PAIRS = 20_000  # Each costs a step in Python. Beyond them, the subtraction stands.
_MAX_RECURSION = 300


@dataclass(frozen=True, eq=False)
class Layer:
    """`nodes` (n,) are entered from above, and lead to `children` (n, k) under the `patterns` (k, inputs)."""

    inputs: tuple[int, ...]
    patterns: np.ndarray
    first_level: int
    nodes: np.ndarray
    children: np.ndarray


class Layers:
    """The diagram of `shape`. `patterns` has each tie's outcomes: (k, inputs), true if failed."""

    def __init__(self, shape: Shape, patterns: Sequence[np.ndarray]) -> None:
        self.diagram = diagram = decision_diagram(shape)
        ties = {tie[0]: (tie, own) for tie, own in zip(shape.ties, patterns, strict=True)}
        entered = np.zeros(len(diagram.level), dtype=bool)
        entered[diagram.root] = True
        rising = -diagram.level
        self.layers: list[Layer] = []
        self.layer_of = np.zeros(len(diagram.level), dtype=int)
        level = 0
        while level < shape.inputs:
            inputs, outcomes = ties.get(diagram.order[level], ((diagram.order[level],), ONE_INPUT))
            low, high = np.searchsorted(rising, [1 - level - len(inputs), 1 - level])
            nodes = low + np.flatnonzero(entered[low:high])
            children = _descend(diagram, nodes, level, outcomes)
            # Importance asks what if a block were otherwise, so all that lies just below must be known.
            entered[diagram.if_up[low:high]] = entered[diagram.if_down[low:high]] = True
            self.layer_of[low:high] = len(self.layers)
            self.layers.append(Layer(inputs, outcomes, level, nodes, children))
            level += len(inputs)
        self.layer_of[[DOWN, UP]] = len(self.layers)
        self.width = max(len(diagram.level), *(layer.children.size for layer in self.layers))

    def forced(self, layer: Layer, position: int, failed: bool) -> np.ndarray:
        """The layer's children when its input at `position` is counted as failed, or as working."""
        patterns = layer.patterns.copy()
        patterns[:, position] = failed
        return _descend(self.diagram, layer.nodes, layer.first_level, patterns)


def _descend(
    diagram: DecisionDiagram, nodes: np.ndarray, first_level: int, patterns: np.ndarray
) -> np.ndarray:
    if patterns is ONE_INPUT:
        return np.stack([diagram.if_up[nodes], diagram.if_down[nodes]], axis=1)
    at = np.repeat(nodes[:, None], len(patterns), axis=1)
    for level, failed in enumerate(patterns.T, first_level):
        at = np.where(
            diagram.level[at] == level, np.where(failed, diagram.if_down[at], diagram.if_up[at]), at
        )
    return at


class Pass:
    """`chances` has each layer's p. `down`, `up` and `reach` are (nodes, modules, times)."""

    def __init__(self, layers: Layers, chances: Sequence[np.ndarray]) -> None:
        self.layers, self.chances = layers, chances
        self.down, self.up = np.zeros((2, len(layers.diagram.level), *chances[0].shape[1:]))
        self.down[DOWN] = self.up[UP] = 1
        for layer, chance in zip(reversed(layers.layers), reversed(chances), strict=True):
            for values in (self.down, self.up):
                values[layer.nodes] = np.einsum("nkmt,kmt->nmt", values[layer.children], chance)
        self._pairs: dict[tuple[int, int], np.ndarray] = {}

    @cached_property
    def reach(self) -> np.ndarray:
        reach = np.zeros_like(self.down)
        reach[self.layers.diagram.root] = 1
        for layer, chance in zip(self.layers.layers, self.chances, strict=True):
            _add_at(reach, layer.children, reach[layer.nodes, None] * chance)
        return reach

    @cached_property
    def bypassing(self) -> np.ndarray:
        """(layers, modules, times): the chance of being down by a way that never asks about each layer."""
        layers, root = self.layers, self.layers.diagram.root
        # By the layer in which they land, the edges that start above the present one.
        landing = np.zeros((len(layers.layers) + 1, *self.down.shape[1:]))
        landing[layers.layer_of[root]] = self.down[root]
        bypassing = []
        for number, (layer, chance) in enumerate(zip(layers.layers, self.chances, strict=True)):
            bypassing.append(landing[number + 1 :].sum(axis=0))
            falling = self.reach[layer.nodes, None] * chance * self.down[layer.children]
            _add_at(landing, layers.layer_of[layer.children], falling)
        return np.array(bypassing)

    def gain(self, layer: Layer, worse: np.ndarray, better: np.ndarray) -> np.ndarray:
        """(k, modules, times): the chance of being up by the children `better` but down by `worse`."""
        by_down = self.down[worse] <= self.up[better]
        larger = np.where(by_down, self.down[worse], self.up[better])
        difference = larger - np.where(by_down, self.down[better], self.up[worse])
        if len(self.chances) <= _MAX_RECURSION:
            doubtful = (difference < _CANCELLED * larger).any(axis=(2, 3)) & (worse != better)
            for node, outcome in np.argwhere(doubtful)[:_MAX_PAIRS].tolist():
                if len(self._pairs) < _MAX_PAIRS:
                    difference[node, outcome] = self._between(worse[node, outcome], better[node, outcome])
        return np.einsum("nkmt,nmt->kmt", np.maximum(difference, 0), self.reach[layer.nodes])

    def _between(self, worse: int, better: int) -> np.ndarray:
        """That chance for two nodes, by following both down the diagram."""
        if worse in (DOWN, better) or better == UP:
            return self.up[better] if worse == DOWN else self.down[worse] * (worse != better)
        if (worse, better) not in self._pairs:
            if len(self._pairs) >= _MAX_PAIRS:
                return np.maximum(self.down[worse] - self.down[better], 0)
            number = min(self.layers.layer_of[worse], self.layers.layer_of[better])
            layer = self.layers.layers[number]
            onward = [
                layer.children[np.searchsorted(layer.nodes, node)].tolist()
                if self.layers.layer_of[node] == number
                else [node] * len(layer.patterns)
                for node in (worse, better)
            ]
            terms = np.array(list(map(self._between, *onward)))
            self._pairs[worse, better] = (terms * self.chances[number]).sum(axis=0)
        return self._pairs[worse, better]


def _add_at(totals: np.ndarray, rows: np.ndarray, terms: np.ndarray) -> None:
    """`np.add.at`, which is slow for long rows."""
    rows, terms = rows.ravel(), terms.reshape(rows.size, *totals.shape[1:])
    if totals[0].size < 50:
        np.add.at(totals, rows, terms)
    else:
        for row, term in zip(rows.tolist(), terms, strict=True):
            totals[row] += term
