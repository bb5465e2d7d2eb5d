"""Finds new routes for the arrows whose bends stopped making sense when their states moved."""

import cmath
import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise

from relgui.drawing import geometry
from relgui.drawing.geometry import Box, StateShape
from relgui.drawing.layout.arrange import routed
from relgui.drawing.links import Link, links_of
from relgui.model.diagram.editing import shape_arrow
from relgui.model.model import Model

Shapes = Mapping[str, StateShape]

_MAX_TURN = math.radians(10)  # Corners turn with their arrow, and beyond this they are plainly askew.
_MAX_DETOUR = 1.3  # By how much a route may lengthen, compared with the straight way.
_NEIGHBOURHOOD = 300  # Pixels round the stale arrows in which others are in the way.
_STEP = 8  # Pixels between the points at which a line is tried against a state.
# A drop must feel instant. Beyond these, stale arrows are only straightened.
_MAX_ROUTED, _MAX_SPAN = 24, 5000


@contextmanager
def bends_following(model: Model, state_ids: Collection[str]) -> Iterator[None]:
    """After these states have moved or grown inside, mend their arrows. Bends that still suit are kept."""
    links = links_of(model)
    bent = [
        k
        for k in links
        if k.bends and k.source != k.target and (k.source in state_ids or k.target in state_ids)
    ]
    before = _shapes(model) if bent else {}
    yield
    after = _shapes(model) if bent else {}
    if not (stale := [link for link in bent if _is_stale(link, before, after)]):
        return
    area = geometry.enclosing(after[end].box for link in stale for end in (link.source, link.target))
    if len(stale) > _MAX_ROUTED or max(area.width, area.height) > _MAX_SPAN:
        for link in stale:
            shape_arrow(model, link.key)
        return
    near = {state: shape for state, shape in after.items() if shape.box.overlaps(area.grown(_NEIGHBOURHOOD))}
    others = [link for link in links if link.source in near and link.target in near and link not in stale]
    for link in routed(near, stale, geometry.initial_states(model) & near.keys(), among=others):
        shape_arrow(model, link.key, link.bends, link.label_at if link.bends else None)


def _shapes(model: Model) -> Shapes:
    return {state.id: geometry.state_shape(state) for state in model.states}


def _is_stale(link: Link, before: Shapes, after: Shapes) -> bool:
    """It has come to cross a state, has nothing left to go round, or is pulled out of shape."""
    old, new = _straight(link, before), _straight(link, after)
    old_chord, new_chord = old[1] - old[0], new[1] - new[0]
    if not old_chord or not new_chord:
        return True
    if abs(new_chord - old_chord) < 0.1:
        return False  # Both ends moved alike, and the route with them.
    old_route, new_route = _route(link, before), _route(link, after)
    return (
        (_is_blocked(link, new_route, after) and not _is_blocked(link, old_route, before))
        or (_is_blocked(link, old, before) and not _is_blocked(link, new, after))
        or (len(link.bends) > 1 and abs(cmath.phase(new_chord / old_chord)) > _MAX_TURN)
        or _length(new_route) / abs(new_chord) > _MAX_DETOUR * _length(old_route) / abs(old_chord)
    )


def _straight(link: Link, shapes: Shapes) -> list[complex]:
    return [complex(*shapes[end].centre) for end in (link.source, link.target)]


def _route(link: Link, shapes: Shapes) -> list[complex]:
    start, end = _straight(link, shapes)
    return [start, *geometry.arrow_shape(link, shapes[link.source], shapes[link.target]).polyline(), end]


def _length(line: list[complex]) -> float:
    return sum(abs(end - start) for start, end in pairwise(line))


def _is_blocked(link: Link, line: list[complex], shapes: Shapes) -> bool:
    area = geometry.enclosing(Box(point.real, point.imag, 0, 0) for point in line)
    near = [s for key, s in shapes.items() if key not in (link.source, link.target) and s.box.overlaps(area)]
    for start, end in pairwise(line):
        steps = math.ceil(min(abs(end - start), _MAX_SPAN) / _STEP)
        points = (start + (end - start) * step / steps for step in range(steps))
        if any(shape.distance(point.real, point.imag) < 0 for point in points for shape in near):
            return True
    return False
