"""The expected capacity of a structure, from the distributions of its parts' levels.

A level is a capacity or FAILED. Each module's distribution is folded up from its inputs'. That needs them
independent, so the fold is done for each joint outcome of the inputs that are tied or stand in several
places. Every chance is an array that broadcasts to (outcomes, times).
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from relgui.assembly.blocks.conditions import FAILED
from relgui.base.errors import NeedsSimulationError
from relgui.model.blocks.structure import Gate
from relgui.solvers.blocks.modules import Module
from relgui.solvers.blocks.network import Moment

Levels = dict[float, Any]
Table = tuple[np.ndarray, np.ndarray]
"""A part's levels (k, blocks), and their chances (k, times)."""

_MAX_OUTCOMES = 70_000  # Each takes a row of every array of the fold.
_MAX_LEVELS = 20_000  # Each takes a step in Python.
_DIGITS = 13  # Sums that agree this far are one level, as 0.1 + 0.2 and 0.3 are.
_TOO_MANY = "The capacity takes too many different values here to be worked out exactly. Simulate it."


def expected_capacity(
    moment: Moment, graded: Mapping[int, Levels], tables: Mapping[int, Table]
) -> np.ndarray:
    """(times,). `graded` has the untied blocks that do not just give 1 or fail; `tables`, the others."""
    known = dict(graded)
    for module in moment.network.modules:
        partly = any(not np.isin(tables[part][0], (FAILED, 1)).all() for part in module.parts)
        if (partly or any(node in known for node in module.inputs)) and not module.shape.gates[-1].links:
            inputs = [
                known.get(node) or {FAILED: moment.down[node], 1.0: moment.up[node]} for node in module.inputs
            ]
            known[module.output] = _of_module(module, inputs, tables)
    levels = known.get(moment.network.root, {1.0: moment.up[moment.network.root]})
    return np.sum([max(level, 0) * chance for level, chance in levels.items()], axis=0)


def _of_module(module: Module, inputs: list[Levels], tables: Mapping[int, Table]) -> Levels:
    shape = module.shape
    paths = [0] * (shape.inputs + len(shape.gates) - 1) + [1]
    for node, gate in reversed(list(enumerate(shape.gates, shape.inputs))):
        for member in gate.members:
            paths[member] += paths[node]
    given = {tie: tables[part] for tie, part in zip(shape.ties, module.parts, strict=True)}
    for node in set(range(shape.inputs)).difference(*shape.ties):
        if paths[node] > 1:
            given[node,] = np.array(list(inputs[node]))[:, None], np.array(list(inputs[node].values()))
    counts = [len(levels) for levels, _ in given.values()]
    if math.prod(counts) > _MAX_OUTCOMES:
        raise NeedsSimulationError(_TOO_MANY)
    weight = np.ones((1, 1))
    choices = np.indices(counts).reshape(len(counts), math.prod(counts))
    for (nodes, (levels, chances)), chosen in zip(given.items(), choices, strict=True):
        weight = weight * chances[chosen]
        for node, own in zip(nodes, levels[chosen].T, strict=True):
            inputs[node] = {level: 1.0 * (own == level)[:, None] for level in np.unique(own).tolist()}
    for gate in shape.gates:
        inputs.append(_of_gate(gate, [inputs[member] for member in gate.members]))
    return {level: (weight * chance).sum(axis=0) for level, chance in inputs[-1].items()}


def _of_gate(gate: Gate, members: list[Levels]) -> Levels:
    # So far: the working members (their count, or for a network a bit each), and their capacity.
    folded: dict[tuple[int, float], Any] = {(0, float(gate.is_series)): 1.0}
    for position, levels in enumerate(members):
        before, folded = folded, {}
        if len(before) * len(levels) > _MAX_LEVELS:
            raise NeedsSimulationError(_TOO_MANY)
        for (working, output), chance in before.items():
            for level, own in levels.items():
                if level == FAILED:
                    key = (-len(members), 0.0) if gate.is_series else (working, output)
                elif gate.links:
                    key = working | 1 << position, 1.0
                elif gate.is_series:
                    key = (working + 1, min(output, level)) if working >= 0 else (working, output)
                else:
                    key = min(working + 1, gate.needed), min(round(output + level, _DIGITS), 1.0)
                folded[key] = folded.get(key, 0) + chance * own
    result: Levels = {}
    for (working, output), chance in folded.items():
        if gate.links:
            up = [np.array([working >> position & 1], dtype=bool) for position in range(len(members))]
            level = 1.0 if gate.works(up, np.zeros(1, dtype=bool))[0] else FAILED
        else:
            level = output if working >= gate.needed else FAILED
        result[level] = result.get(level, 0) + chance
    return result
