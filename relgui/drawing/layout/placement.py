"""Where states go: on a grid, in columns by the number of failures that lead to them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from relgui.drawing.geometry import Link, StateShape, label_size
from relgui.drawing.layout.annealing import untangled
from relgui.drawing.layout.cost import Tangle
from relgui.model.elements import Point

Cell = tuple[int, int]
"""A column, and a height in half rows."""

_COLUMN_GAP = 100
_ROW_GAP = 44
_MAX_UNFOLDED_COLUMNS = 8
# Above these, the search for fewer crossings would take seconds.
_UNTANGLED_STATES = 40
_UNTANGLED_PAIRS = 90


def positions(
    shapes: Mapping[str, StateShape], links: Sequence[Link], starts: Sequence[str]
) -> dict[str, Point]:
    links = [link for link in links if link.source != link.target]
    pairs = {frozenset((link.source, link.target)) for link in links}
    small = len(shapes) <= _UNTANGLED_STATES and len(pairs) <= _UNTANGLED_PAIRS
    forward = _forward_graph(list(shapes), links, starts, skips=small)
    cells = _layered(forward, half_rows=small)
    width, height = (max(getattr(shape, side) for shape in shapes.values()) for side in ("width", "height"))
    rows = 1 + (max(y for _, y in cells.values()) - min(y for _, y in cells.values())) / 2
    label = max((label_size(link)[0] for link in links), default=0)
    # Arrows between tall columns run steeply, and need the width to be told apart.
    gap = max(_COLUMN_GAP, label + 36, 140 * (rows > 4), min(80 + 24 * rows, 1100) * (not small))
    lanes = max((abs(link.lane) for link in links), default=0)
    pitch = complex(_on_grid(width + gap), _on_grid(height + _ROW_GAP + 24 * max(0, lanes - 1.3)) / 2)
    if small and len(pairs) > 1:
        number = {state: index for index, state in enumerate(shapes)}
        graph = nx.relabel_nodes(forward, number)
        arrows = [(number[link.source], number[link.target], link.kind) for link in links]
        tangle = Tangle(graph, arrows, number[starts[0]], pitch, complex(width, height))
        better = untangled(np.array([complex(*cells[state]) for state in shapes]), graph, tangle)
        cells = {state: (round(better[k].real), round(better[k].imag)) for state, k in number.items()}
    cells = _folded(cells, pitch)
    left, top = cells[starts[0]]
    return {state: ((x - left) * pitch.real, (y - top) * pitch.imag) for state, (x, y) in cells.items()}


def _forward_graph(
    states: list[str], links: Sequence[Link], starts: Sequence[str], skips: bool
) -> nx.DiGraph:
    """The arrows that lead away from the start, with no cycle. Without `skips` each spans one column."""
    wear, joined = nx.DiGraph(), nx.Graph()
    wear.add_nodes_from(states)
    wear.add_edges_from((link.source, link.target) for link in links if link.kind in ("failure", "other"))
    joined.add_nodes_from(states)
    joined.add_edges_from((link.source, link.target) for link in links)
    forward = nx.DiGraph()
    forward.add_nodes_from(states)
    depth: dict[str, int] = {}
    for start in (*starts, *states):
        if start not in depth:
            neighbour = min((s for s in joined[start] if s in depth), key=depth.__getitem__, default=None)
            offset = 0 if neighbour is None else depth[neighbour] + 1
            forward.add_edges_from([] if neighbour is None else [(neighbour, start)])
            unseen = nx.restricted_view(wear, list(depth), []) if depth else wear
            depth |= {s: offset + d for s, d in nx.single_source_shortest_path_length(unseen, start).items()}
    for source, target in sorted(wear.edges, key=lambda arrow: depth[arrow[0]] - depth[arrow[1]]):
        step = depth[target] - depth[source]
        if step == 1 or (skips and target not in starts and not nx.has_path(forward, target, source)):
            forward.add_edge(source, target)
    return forward


def _layered(forward: nx.DiGraph, half_rows: bool) -> dict[str, Cell]:
    """Graphviz's `dot` chooses the columns and an order with few crossings."""
    import pygraphviz

    effort = {} if half_rows else {"mclimit": 0.2, "nslimit": 0.5}
    graph = pygraphviz.AGraph(directed=True, nodesep=0.5, ranksep=0.5, splines="none", **effort)
    graph.node_attr.update(label="", shape="box", width=0.5, height=0.5, fixedsize="true")
    number = {state: str(index) for index, state in enumerate(forward)}  # Users' text stays out of dot.
    graph.add_nodes_from(number.values())
    graph.add_edges_from((number[source], number[target]) for source, target in forward.edges)
    graph.layout("dot")
    ranks = defaultdict(list)
    for state in forward:
        across, along = map(float, graph.get_node(number[state]).attr["pos"].split(","))
        ranks[-along].append((across / 36, state))
    cells = {}
    for column, along in enumerate(sorted(ranks)):
        members = sorted(ranks[along])
        for row, (height, state) in enumerate(members):
            cells[state] = column, round(height + 0.01) if half_rows else 2 * (row - len(members) // 2)
    return cells


def _folded(cells: dict[str, Cell], pitch: complex) -> dict[str, Cell]:
    """A long, low diagram winds down the page, as oxen plough."""
    left, top = (min(values) for values in zip(*cells.values(), strict=True))
    right, bottom = (max(values) for values in zip(*cells.values(), strict=True))
    columns, band = right - left + 1, 2 * ((bottom - top + 1) // 2) + 2
    length = max(5, math.ceil(math.sqrt(2.4 * columns * (band + 1) * pitch.imag / pitch.real)))
    if columns <= max(_MAX_UNFOLDED_COLUMNS, 1.5 * length):
        return cells
    length = math.ceil(columns / math.ceil(columns / length))
    folded = {}
    for state, (x, y) in cells.items():
        turn, step = divmod(x - left, length)
        folded[state] = length - 1 - step if turn % 2 else step, y + turn * (band + 1)
    return folded


def _on_grid(length: float) -> int:
    return 20 * math.ceil(length / 20)
