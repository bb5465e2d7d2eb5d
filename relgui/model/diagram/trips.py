"""Detected failures trip the process to its safe state, so PFH leaves them out.

No solver of a diagram needs to know that. A trip leads to a twin of its down state, which moves in the same
way but counts as working. The system failures of that diagram are just the undetected ones of the first.
"""

from collections.abc import Iterable
from dataclasses import replace

import networkx as nx

from relgui.model.diagram.editing import free_id
from relgui.model.kinds import kind_of
from relgui.model.model import Model


def has_detected(model: Model) -> bool:
    """Whether an arrow is marked as detected, be it in the diagram of a block."""
    inner = [block.diagram for block in kind_of(model).blocks() if block.diagram]
    arrows = (*model.transitions, *(arrow for diagram in inner for arrow in diagram.transitions))
    return any(arrow.detected for arrow in arrows)


def without_trips(model: Model) -> Model:
    """A model that moves as `model` does, and whose system failures are the undetected ones.

    Only that count keeps its meaning. A block that trips must still be down for its group, so a system of
    blocks is only marked, and its solver and its simulator leave the trips out.
    """
    restated = model.copy()
    if not kind_of(model).is_drawn:
        restated.counts_trips = False
        return restated
    restated.counts_trips = True
    down = {state.id for state in model.states if not state.working}
    trips = [a for a in model.transitions if a.detected and a.source not in down and a.target in down]
    twins = {}
    for state in map(model.state, _reached(model, down, (arrow.target for arrow in trips))):
        twins[state.id] = free_id(f"{state.id} (tripped)", restated.graph)
        restated.insert_state(replace(state, id=twins[state.id], status="degraded", initial=None))
    for arrow in trips:
        restated.update_transition(arrow.key, target=twins[arrow.target])
    for arrow in model.transitions:
        if arrow.source in twins:
            target = twins.get(arrow.target, arrow.target)
            restated.insert_transition(replace(arrow, source=twins[arrow.source], target=target))
    tests = []
    for test in model.inspections:
        own = (move for move in test.moves if move.source in twins)
        moves = (replace(m, source=twins[m.source], target=twins.get(m.target, m.target)) for m in own)
        tests.append(replace(test, moves=(*test.moves, *moves)))
    restated.inspections = tuple(tests)
    return restated


def _reached(model: Model, down: set[str], starts: Iterable[str]) -> list[str]:
    """The down states that an outage can pass through, if it begins in one of `starts`."""
    ways = nx.DiGraph(model.graph.edges())
    ways.add_edges_from((move.source, move.target) for test in model.inspections for move in test.moves)
    reached = {state for layer in nx.bfs_layers(ways.subgraph(down), list(starts)) for state in layer}
    return [state for state in model.graph if state in reached]
