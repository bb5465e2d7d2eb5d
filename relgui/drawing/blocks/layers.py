"""Columns for the members of a network, by Sugiyama's method for layered graphs.

Each member goes one column past the furthest that leads to it. A link that spans several columns gets a
waypoint in each one between, and the columns are sorted by their neighbours' mean rows to spare crossings.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache
from itertools import pairwise
from statistics import fmean

import networkx as nx

from relgui.model.blocks.tree import INLET, OUTLET

Link = tuple[str, ...]

_SWEEPS = 3


@lru_cache(maxsize=256)
def layered(
    names: Sequence[str], links: Sequence[Link]
) -> tuple[list[list[Hashable]], dict[Link, list[Hashable]]]:
    """The columns from the inlet's to the outlet's, and the stops of each link from its source on.

    A stop is a name or a waypoint. Links to nowhere are left out, as the checks name them.
    """
    known = {INLET, OUTLET, *names}
    links = [link for link in links if len(set(link)) == len(link) == 2 and set(link) <= known]
    column = _columns(names, links)
    columns: list[list[Hashable]] = [[] for _ in range(column[OUTLET] + 1)]
    for name in dict.fromkeys([INLET, *names, OUTLET]):
        columns[column[name]].append(name)
    routes: dict[Link, list[Hashable]] = {}
    neighbours = defaultdict(list)
    for link in links:
        start, end = column[link[0]], column[link[1]]
        step = 1 if end > start else -1
        waypoints = {at: (frozenset(link), at) for at in range(start + step, end, step)}
        for at, waypoint in waypoints.items():
            if waypoint not in columns[at]:
                columns[at].append(waypoint)
        routes[link] = [link[0], *waypoints.values(), link[1]]
        for one, other in pairwise(routes[link]):
            neighbours[one].append(other)
            neighbours[other].append(one)
    row = {stop: at - (len(stops) - 1) / 2 for stops in columns for at, stop in enumerate(stops)}
    for stops in [*columns[2:-1], *columns[-3:0:-1]] * _SWEEPS:
        stops.sort(key=lambda stop: fmean([row[other] for other in neighbours[stop]] or [row[stop]]))
        row |= {stop: at - (len(stops) - 1) / 2 for at, stop in enumerate(stops)}
    return columns, routes


def _columns(names: Sequence[str], links: Sequence[Link]) -> dict[str, int]:
    """A link that would close a circle is turned round, so that it too joins two different columns."""
    forward = nx.DiGraph()
    forward.add_nodes_from(names)
    for source, target in links:
        if not {source, target} & {INLET, OUTLET}:
            backward = nx.has_path(forward, target, source)
            forward.add_edge(*((target, source) if backward else (source, target)))
    column = {name: at for at, level in enumerate(nx.topological_generations(forward), 1) for name in level}
    return column | {INLET: 0, OUTLET: max(column.values(), default=0) + 1}
