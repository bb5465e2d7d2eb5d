"""The layout of a fault tree. A series fails by an OR gate, a parallel group by an AND gate, and k out of n
by a vote of n - k + 1. A network is the OR of its minimal cut sets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import networkx as nx

from relgui.drawing.blocks.items import Item
from relgui.drawing.blocks.shapes import Card, Drawing, Polyline, card_text, card_width, circle
from relgui.drawing.geometry import Box, TextLine
from relgui.model.blocks.tree import INLET, OUTLET
from relgui.model.elements import Point

TOP_EVENT = "System fails"

_WIDEST_CARD = 148
_GAP = 10
_STEM = 8
_GATE_WIDTH, _GATE_HEIGHT = 42, 38
_EVENT_RADIUS = 14
_GATE_LETTERING = 11
_BRANCHING = 22
# A network with more cut sets than this is drawn as one gate, since nobody could read them all.
_MOST_CUTS = 24
_MOST_TRIES = 300


def as_events(root: Item) -> Item:
    """The system with its top event named, and each network put as gates."""
    return replace(_with_gates(root), name=TOP_EVENT)


def fault_tree(root: Item) -> Drawing:
    """`root` comes from `as_events`, or is an event within that."""
    width, drawing = card_width(root, _WIDEST_CARD), Drawing()
    heights: list[float] = []
    level = [root]
    while level:
        heights.append(max(card_text(item.name, item.lines, width)[1] for item in level))
        level = [child for item in level for child in item.children]
    leaves, bottom = 0, 0.0

    def draw(item: Item, depth: int, top: float) -> float:
        """Leaves take the next free column, and a gate stands over the middle of its inputs."""
        nonlocal leaves, bottom
        foot = top + heights[depth]
        below = foot + _STEM + _GATE_HEIGHT + _BRANCHING
        inputs = [draw(child, depth + 1, below) for child in item.children]
        x = (inputs[0] + inputs[-1]) / 2 if inputs else (leaves + 0.5) * (width + _GAP)
        leaves += not inputs
        box = Box(x - width / 2, top, width, heights[depth])
        drawing.cards.append(Card(item, box, card_text(item.name, item.lines, width)[0]))
        end = _draw_symbol(drawing, item, (x, foot))
        if inputs:
            bus = below - _BRANCHING / 2
            drawing.wires += [((x, end), (x, bus)), ((inputs[0], bus), (inputs[-1], bus))]
            drawing.wires += [((each, bus), (each, below)) for each in inputs]
        bottom = max(bottom, end)
        return x

    if root.children:
        draw(root, 0, 0)
    drawing.bounds = Box(0, 0, leaves * (width + _GAP), bottom).grown(2)
    return drawing


def _draw_symbol(drawing: Drawing, item: Item, foot: Point) -> float:
    """Draw what hangs from an event's box, and return the height at which that ends."""
    x, y = foot
    if item.role == "group" and item.units == 1:
        return y  # One input needs no gate.
    drawing.wires.append((foot, (x, y := y + _STEM)))
    if item.role == "folded":
        side = _EVENT_RADIUS
        drawing.symbols.append(((x, y), (x + side, y + 2 * side), (x - side, y + 2 * side), (x, y)))
        return y + 2 * side
    if item.role == "group" or item.units != 1:
        word, outline, end = _gate(item)
        drawing.symbols.append(tuple((x + across, y + down) for across, down in outline))
        drawing.captions.append(((x, y + 0.53 * _GATE_HEIGHT), TextLine(word, 0, _GATE_LETTERING)))
        if item.role == "group":
            return y + end
        drawing.wires.append(((x, y + end), (x, y := y + _GATE_HEIGHT + _STEM)))
        count = TextLine(f"×{item.units or 'n'}", 0, _GATE_LETTERING)
        drawing.captions.append(((x, y + _EVENT_RADIUS), count))
    drawing.symbols.append(circle((x, y + _EVENT_RADIUS), _EVENT_RADIUS))
    return y + 2 * _EVENT_RADIUS


def _gate(item: Item) -> tuple[str, Polyline, float]:
    """A gate's word, its outline from its tip down, and the depth at which its inputs meet it."""
    half, height = _GATE_WIDTH / 2, _GATE_HEIGHT
    if item.logic == "network":
        return "links", ((-half, 0), (half, 0), (half, height), (-half, height), (-half, 0)), height
    if item.needed == 1 and item.units != 1:
        dome = [(half * math.cos(a), half * (1 - math.sin(a))) for a in (math.pi * n / 16 for n in range(17))]
        return "AND", (*dome, (-half, height), (half, height), dome[0]), height
    hollow = height / 6
    flank = _parabola((0, 0), (half, height / 4), (half, height))
    base = _parabola((half, height), (0, height - 2 * hollow), (-half, height))
    outline = (*flank, *base, *((-x, y) for x, y in reversed(flank)))
    if item.needed is None or item.units is None:
        return "k/n", outline, height - hollow
    failures = item.units - item.needed + 1
    return "OR" if failures == 1 else f"{failures}/{item.units}", outline, height - hollow


def _parabola(start: Point, control: Point, end: Point) -> list[Point]:
    a, b, c = (complex(*point) for point in (start, control, end))
    points = ((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * c for t in (step / 10 for step in range(11)))
    return [(point.real, point.imag) for point in points]


def _with_gates(item: Item) -> Item:
    if item.role != "group":
        return item
    children = tuple(map(_with_gates, item.children))
    names = tuple(dict.fromkeys(child.name for child in children))
    if item.logic != "network" or not (cuts := network_cuts(names, item.links)):
        return replace(item, children=children)
    members = {child.name: child for child in children}

    def event(name: str) -> Item:
        """A group is drawn in full the first time only."""
        member = members[name]
        members[name] = member.folded("the same group again") if member.role == "group" else member
        return member

    gates = tuple(
        Item(item.path, f"Cut {number}", "group", (), len(cut), 1, "parallel", tuple(map(event, cut)))
        if len(cut) > 1
        else event(cut[0])
        for number, cut in enumerate(cuts, 1)
    )
    idle = [name for name in names if not any(name in cut for cut in cuts)]
    lines = (*item.lines, *([f"not needed: {', '.join(idle)}"] if idle else []))
    return replace(item, lines=lines, children=gates, logic="series", units=len(gates), needed=len(gates))


@lru_cache(maxsize=256)
def network_cuts(names: Sequence[str], links: Sequence[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """A network's minimal cut sets, the smallest first; none if it never works, never fails or has too many.

    Every cut holds a member of each path. So take a path that is still open, and try each of its members.
    """
    known = {INLET, OUTLET, *names}
    graph = nx.DiGraph([link for link in links if len(link) == 2 and set(link) <= known])
    graph.add_nodes_from(known)

    def tries(cut: frozenset[str], spared: frozenset[str]) -> Iterator[frozenset[str] | None]:
        try:
            path = nx.shortest_path(graph.subgraph(known - cut), INLET, OUTLET)[1:-1]
        except nx.NetworkXNoPath:
            yield cut
            return
        yield None
        for at, name in enumerate(path):
            if name not in spared:
                yield from tries(cut | {name}, spared | set(path[:at]))

    tried = list(islice(tries(frozenset(), frozenset()), _MOST_TRIES + 1))
    cuts = [cut for cut in tried if cut]
    minimal = [cut for cut in cuts if not any(other < cut for other in cuts)]
    if len(tried) > _MOST_TRIES or len(minimal) > _MOST_CUTS:
        return []
    positions = sorted((len(cut), sorted(map(names.index, cut))) for cut in minimal)
    return [tuple(names[at] for at in cut) for _, cut in positions]
