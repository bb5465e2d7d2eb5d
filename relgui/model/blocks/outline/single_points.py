"""Single points of failure, read off the structure. No rate is needed, so they show while one draws."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress

import networkx as nx

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value
from relgui.model.blocks.outline.nodes import Entry, root_of
from relgui.model.blocks.tree import INLET, OUTLET, walk
from relgui.model.elements import Group, SameAs, Shock, Subsystem
from relgui.model.model import Model


def single_points(model: Model) -> frozenset[str]:
    """The blocks and shocks in which one event stops a system that is otherwise whole.

    That event is the failure of a unit without a spare, or a common cause.
    """
    if model.system is None:
        return frozenset()
    scope = model.scope()
    defined = {member.name: member for _, member in walk(model.system) if not isinstance(member, SameAs)}
    found: dict[str, frozenset[str]] = {}

    def number(value: Value) -> float:
        return scope.number(value) if isinstance(value, str) else value

    def stoppers(entry: Entry) -> frozenset[str]:
        if isinstance(entry, Shock):
            return frozenset([entry.name])
        if entry.name not in found:
            found[entry.name] = frozenset()  # Meanwhile, in case it is drawn within itself.
            with suppress(RelguiError):  # A count may still wait for its value.
                found[entry.name] = of_member(defined.get(entry.name, entry))
        return found[entry.name]

    def of_member(entry: Entry) -> frozenset[str]:
        if isinstance(entry, Subsystem):
            alone = number(entry.units) <= number(entry.needed) or entry.common_cause != 0
            return frozenset([entry.name] if alone else [])
        if not isinstance(entry, Group):
            return frozenset()
        within = [(member.name, stoppers(member)) for member in entry.members]
        counts = Counter(name for _, names in within for name in names)
        if entry.links:
            lost = {name: frozenset(m for m, names in within if name in names) for name in counts}
            cuts = {members for members in set(lost.values()) if not is_joined(entry, members)}
            return frozenset(name for name in counts if lost[name] in cuts)
        spares = 0 if entry.needed is None else len(within) - number(entry.needed)
        return frozenset(name for name, count in counts.items() if count > spares)

    return of_member(root_of(model.system))


def is_joined(network: Group, failed: Collection[str]) -> bool:
    """Whether the members that have not `failed` join the inlet to the outlet."""
    graph = nx.DiGraph([link for link in network.links if len(link) == 2 and link[1] not in failed])
    return INLET in graph and OUTLET in nx.descendants(graph, INLET)
