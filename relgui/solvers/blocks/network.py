"""A whole structure as a tree of modules, and what it gives for the chances of its independent parts.

Let U be the chance that the system is down, U₀ that chance with a node counted as working, and B = U₁ − U₀.
For an input of the module M, in which it has the importance b and leaves M down with d₀ while it works,
B = b·B(M) and U₀ = U₀(M) + d₀·B(M). So one pass down the tree gives every importance, with no subtraction.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.model.blocks.structure import Structure
from relgui.solvers.blocks.layers import ONE_INPUT, Layer, Layers, Pass
from relgui.solvers.blocks.modules import Module, modules_of


@dataclass(frozen=True, eq=False)
class _Batch:
    """Modules of one shape, of which none lies within another. `inputs` is (inputs, modules)."""

    layers: Layers
    inputs: np.ndarray
    outputs: np.ndarray
    part_by_input: dict[int, int]


class Network:
    """`patterns` has, by its number, the outcomes (k, blocks) of each of the `parts` with several blocks."""

    def __init__(
        self, structure: Structure, parts: Sequence[Sequence[int]], patterns: Mapping[int, np.ndarray]
    ) -> None:
        self.blocks = len(structure.blocks)
        self.modules = modules_of(structure, parts)
        self.size = 1 + max(module.output for module in self.modules)
        self.root = structure.root
        heights: dict[int, int] = {}
        alike: dict[tuple[int, object, object], list[Module]] = {}
        for module in self.modules:
            heights[module.output] = 1 + max(heights.get(node, 0) for node in module.inputs)
            alike.setdefault((heights[module.output], module.shape, module.parts), []).append(module)
        self.batches = [_batch(alike[key], patterns) for key in sorted(alike, key=lambda key: key[0])]
        self.width = self.size + sum(batch.layers.width * len(batch.outputs) for batch in self.batches)
        """About how many numbers each time takes."""


def _batch(modules: list[Module], patterns: Mapping[int, np.ndarray]) -> _Batch:
    shape, parts = modules[0].shape, modules[0].parts
    return _Batch(
        Layers(shape, [patterns[part] for part in parts]),
        np.array([module.inputs for module in modules]).T,
        np.array([module.output for module in modules]),
        {tie[0]: part for tie, part in zip(shape.ties, parts, strict=True)},
    )


class Effects(NamedTuple):
    """Each is (blocks, times): U₀, B, and U − U₀."""

    if_working: np.ndarray
    birnbaum: np.ndarray
    avoidable: np.ndarray


class Moment:
    """The system at some times.

    Args:
        up, down: (blocks, times), of the blocks that are parts of their own.
        tables: By its number, the chances (k, times) of each other part's outcomes.

    Attributes:
        up, down: (nodes, times), of all blocks and modules.
    """

    def __init__(
        self, network: Network, up: np.ndarray, down: np.ndarray, tables: Mapping[int, np.ndarray]
    ) -> None:
        self.network, self.tables = network, tables
        self.up, self.down = np.zeros((2, network.size, up.shape[1]))
        self.up[: len(up)], self.down[: len(up)] = up, down
        self._passes = []
        for batch in network.batches:
            solved = Pass(batch.layers, [self._chances(batch, layer) for layer in batch.layers.layers])
            root = batch.layers.diagram.root
            self.up[batch.outputs], self.down[batch.outputs] = solved.up[root], solved.down[root]
            self._passes.append(solved)

    def _chances(self, batch: _Batch, layer: Layer) -> np.ndarray:
        nodes = batch.inputs[list(layer.inputs)]
        if layer.patterns is ONE_INPUT:
            return np.stack([self.up[nodes[0]], self.down[nodes[0]]])
        table = self.tables[batch.part_by_input[layer.inputs[0]]]
        self.down[nodes[:, 0]], self.up[nodes[:, 0]] = layer.patterns.T @ table, ~layer.patterns.T @ table
        return table[:, None]

    def _downwards(self) -> Iterator[tuple[_Batch, Pass, int, Layer]]:
        for batch, solved in zip(reversed(self.network.batches), reversed(self._passes), strict=True):
            for number, layer in enumerate(batch.layers.layers):
                yield batch, solved, number, layer

    @cached_property
    def _birnbaum(self) -> np.ndarray:
        """(nodes, times), but for the blocks that are tied to others."""
        birnbaum = np.zeros_like(self.up)
        birnbaum[self.network.root] = 1
        for batch, solved, _, layer in self._downwards():
            if layer.patterns is ONE_INPUT:
                gain = solved.gain(layer, layer.children[:, 1:], layer.children[:, :1])[0]
                birnbaum[batch.inputs[layer.inputs[0]]] = gain * birnbaum[batch.outputs]
        return birnbaum

    def effects(self) -> Effects:
        birnbaum, if_working = self._birnbaum.copy(), np.zeros_like(self.up)
        avoidable = birnbaum * self.down
        for batch, solved, number, layer in self._downwards():
            outer = birnbaum[batch.outputs]
            for position, nodes in enumerate(batch.inputs[list(layer.inputs)]):
                better, chance = batch.layers.forced(layer, position, False), solved.chances[number]
                through = np.einsum(
                    "nkmt,kmt,nmt->mt", solved.down[better], chance, solved.reach[layer.nodes]
                )
                if_working[nodes] = if_working[batch.outputs] + (solved.bypassing[number] + through) * outer
                if layer.patterns is not ONE_INPUT:
                    gains = chance * solved.gain(layer, batch.layers.forced(layer, position, True), better)
                    birnbaum[nodes] = gains.sum(axis=0) * outer
                    avoidable[nodes] = gains[layer.patterns[:, position]].sum(axis=0) * outer
        return Effects(*(each[: self.network.blocks] for each in (if_working, birnbaum, avoidable)))

    def failures(
        self, own: np.ndarray, moves: Mapping[int, np.ndarray], flows: Callable[[int, np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """(blocks, times): the frequency of the system failures that each block sets off.

        Args:
            own: (blocks, times), how often each block fails that is a part of its own.
            moves: By part, (moves, 3): from which outcome to which, and the position of the block at fault.
            flows: Gives the frequencies (chosen, times) of the moves of a part that a mask chooses.
        """
        birnbaum = self._birnbaum[: self.network.blocks]
        with np.errstate(
            invalid="ignore"
        ):  # A law may start at an infinite rate, where that does not matter.
            failures = np.where(birnbaum > 0, birnbaum * own, 0)
        for batch, solved, _, layer in self._downwards():
            if layer.patterns is not ONE_INPUT:
                part = batch.part_by_input[layer.inputs[0]]
                before, after, culprit = moves[part].T
                matters = (layer.children[:, after] != layer.children[:, before]).any(axis=0)
                gains = solved.gain(
                    layer, layer.children[:, after[matters]], layer.children[:, before[matters]]
                )
                terms = gains[:, 0] * flows(part, matters) * self._birnbaum[batch.outputs]
                np.add.at(failures, batch.inputs[list(layer.inputs), 0][culprit[matters]], terms)
        return failures
