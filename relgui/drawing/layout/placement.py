"""Where states go: on a grid, in columns by the number of failures that lead to them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from relgui.drawing.geometry import GRID, StateShape, label_size
from relgui.drawing.layout.annealing import annealed
from relgui.drawing.layout.cost import LayoutCost
from relgui.drawing.links import Link
from relgui.model.elements import Point

Cell = tuple[int, int]
"""A column, and a height in half rows."""

_COLUMN_GAP, _ROW_GAP = 100, 44  # Pixels: room for an arrow with a short label.
_ROUND_A_LABEL = 36  # Keeps the widest label clear of the states and of its arrowhead.
# Arrows between tall columns run steeply, and need the width to be told apart.
_TALL_ROWS, _TALL_GAP = 4, 140
_LARGE_GAP, _GAP_A_ROW, _MAX_GAP = 80, 24, 1100  # The same, where the diagram is too large to anneal.
_GAP_A_LANE, _FREE_LANES = 24, 1.3  # Parallel arrows beyond those that fit in the row gap push rows apart.
_MAX_ANNEALED_STATES, _MAX_ANNEALED_PAIRS = 40, 90  # Above these, the search would take seconds.
_MAX_UNFOLDED_COLUMNS, _MIN_FOLD = 8, 5  # A short chain reads best in one line.
_FOLDED_ASPECT = 2.4  # Width over height, to suit the canvas.
_FOLD_FROM = 1.5  # In folds. A shorter diagram would gain little width for its turn.


def positions(
    shapes: Mapping[str, StateShape], links: Sequence[Link], starts: Sequence[str]
) -> dict[str, Point]:
    links = [link for link in links if link.source != link.target]
    pairs = {frozenset((link.source, link.target)) for link in links}
    small = len(shapes) <= _MAX_ANNEALED_STATES and len(pairs) <= _MAX_ANNEALED_PAIRS
    forward = _forward_graph(list(shapes), links, starts, skips=small)
    cells = _layered(forward, half_rows=small)
    width, height = (max(getattr(shape, side) for shape in shapes.values()) for side in ("width", "height"))
    rows = 1 + (max(y for _, y in cells.values()) - min(y for _, y in cells.values())) / 2
    label = max((label_size(link)[0] for link in links), default=0)
    large_gap = 0 if small else min(_LARGE_GAP + _GAP_A_ROW * rows, _MAX_GAP)
    gap = max(_COLUMN_GAP, label + _ROUND_A_LABEL, _TALL_GAP * (rows > _TALL_ROWS), large_gap)
    lanes = max((abs(link.lane) for link in links), default=0)
    row = height + _ROW_GAP + _GAP_A_LANE * max(0, lanes - _FREE_LANES)
    pitch = complex(_on_grid(width + gap), _on_grid(row) / 2)
    if small and len(pairs) > 1:
        number = {state: index for index, state in enumerate(shapes)}
        graph = nx.relabel_nodes(forward, number)
        arrows = [(number[link.source], number[link.target], link.kind) for link in links]
        cost = LayoutCost(graph, arrows, number[starts[0]], pitch, complex(width, height))
        better = annealed(np.array([complex(*cells[state]) for state in shapes]), graph, cost)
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

    effort = {} if half_rows else {"mclimit": 0.2, "nslimit": 0.5}  # Fewer passes if it is large.
    graph = pygraphviz.AGraph(directed=True, nodesep=0.5, ranksep=0.5, splines="none", **effort)
    graph.node_attr.update(label="", shape="box", width=0.5, height=0.5, fixedsize="true")
    number = {state: str(index) for index, state in enumerate(forward)}  # Users' text stays out of dot.
    graph.add_nodes_from(number.values())
    graph.add_edges_from((number[source], number[target]) for source, target in forward.edges)
    graph.layout("dot")
    ranks = defaultdict(list)
    for state in forward:
        across, along = map(float, graph.get_node(number[state]).attr["pos"].split(","))
        ranks[-along].append((across / 36, state))  # A half row is half an inch, in points.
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
    length = max(
        _MIN_FOLD, math.ceil(math.sqrt(_FOLDED_ASPECT * columns * (band + 1) * pitch.imag / pitch.real))
    )
    if columns <= max(_MAX_UNFOLDED_COLUMNS, _FOLD_FROM * length):
        return cells
    length = math.ceil(columns / math.ceil(columns / length))
    folded = {}
    for state, (x, y) in cells.items():
        turn, step = divmod(x - left, length)
        folded[state] = length - 1 - step if turn % 2 else step, y + turn * (band + 1)
    return folded


def _on_grid(length: float) -> int:
    return GRID * math.ceil(length / GRID)
