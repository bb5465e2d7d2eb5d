"""Which arrows a diagram has, with their labels and lanes, before any has a shape."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from relgui.drawing.lettering import move_label, transition_label, wrapped
from relgui.drawing.style import LABEL_SIZE, ArrowKind
from relgui.model.diagram.editing import ArrowKey
from relgui.model.elements import Point, Transition
from relgui.model.expressions.typeset import Run
from relgui.model.model import Model
from relgui.model.symbols import in_symbols
from relgui.model.units.mean_times import with_rate

_CAPTION_WIDTH, _CAPTION_LINES = 130, 3


@dataclass(frozen=True)
class Link:
    """A transition or an inspection's move, as far as drawing goes.

    `lane` keeps it apart from other arrows between the same states: it bows that many lane widths to its
    left. The lines of `caption` stand above the label.
    """

    key: ArrowKey
    source: str
    target: str
    kind: ArrowKind
    label: tuple[Run, ...]
    bends: tuple[Point, ...] = ()
    label_at: Point | None = None
    lane: float = 0
    caption: tuple[str, ...] = ()


def links_of(model: Model) -> list[Link]:
    """Every arrow to draw: the transitions in order, then the inspections' moves."""
    model = in_symbols(model)
    return in_lanes([*_transition_links(model.transitions, model), *_move_links(model)])


def links_between(model: Model, one: str, other: str) -> list[Link]:
    """Those of `links_of` that join two states, either way."""
    model, ends = in_symbols(model), {(one, other), (other, one)}
    keys = {key for pair in ends for key in model.graph.get_edge_data(*pair, default=())}
    moves = [link for link in _move_links(model) if (link.source, link.target) in ends]
    return in_lanes([*_transition_links(map(model.transition, sorted(keys)), model), *moves])


def _transition_links(arrows: Iterable[Transition], model: Model) -> list[Link]:
    """A mean time is drawn as its rate."""
    scope = model.scope()
    return [_transition_link(with_rate(arrow, scope)) for arrow in arrows]


def _transition_link(arrow: Transition) -> Link:
    ends, label = (arrow.source, arrow.target), transition_label(arrow)
    caption = wrapped(arrow.caption, LABEL_SIZE, _CAPTION_WIDTH, _CAPTION_LINES) if arrow.caption else ()
    return Link(arrow.key, *ends, arrow.kind, label, arrow.bends, arrow.label_at, caption=caption)


def _move_links(model: Model) -> list[Link]:
    return [
        Link(
            (number, at),
            move.source,
            move.target,
            "inspection",
            move_label(test, move),
            move.bends,
            move.label_at,
        )
        for number, test in enumerate(model.inspections)
        for at, move in enumerate(test.moves)
        if move.source in model.graph and move.target in model.graph
    ]


def in_lanes(all_links: Sequence[Link]) -> list[Link]:
    """Opposite arrows each keep to their left; parallel ones fan out. A bent arrow needs no lane."""
    counts = Counter((link.source, link.target) for link in all_links if not link.bends)
    seen: Counter[tuple[str, str]] = Counter()
    placed = []
    for link in all_links:
        ends = link.source, link.target
        if not link.bends:
            if link.source == link.target:
                lane: float = seen[ends]
            elif counts[ends[::-1]]:
                lane = 1 + 2.6 * seen[ends]
            else:
                lane = 1.3 * (counts[ends] - 1 - 2 * seen[ends])
            seen[ends] += 1
            link = replace(link, lane=lane) if lane else link
        placed.append(link)
    return placed
