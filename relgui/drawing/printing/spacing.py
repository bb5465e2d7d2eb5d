"""Closer columns and rows for a diagram's states. Their order and their alignments stay."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

from relgui.drawing.geometry import StateShape, label_size
from relgui.drawing.links import Link
from relgui.model.elements import Point

# Lengths are in pixels.
_APART = 20  # States that no arrow joins leave room for one to pass.
_ROUND_A_LABEL, _SHORTEST_ARROW = 28, 46  # An arrow shows its head, and its label clears both states.
_STEEP_GAP = 58  # A slanting arrow's label has room above or below the states.
_TIGHTEST = 0.25  # Of the drawn spacing. Closer still, neighbouring columns would read as one.
_BISECTIONS = 12

Gaps = dict[tuple[float, float], float]
"""The least distance between the states at two coordinates, the lower first."""


@dataclass(frozen=True)
class Stretch:
    """A rising map of one coordinate, linear between its knots and a plain shift beyond them."""

    old: Sequence[float]
    new: Sequence[float]

    def __call__(self, value: float) -> float:
        inside = min(max(value, self.old[0]), self.old[-1])
        return float(np.interp(inside, self.old, self.new)) + value - inside


@dataclass(frozen=True)
class Spacing:
    x: Stretch
    y: Stretch

    def __call__(self, point: Point) -> Point:
        return self.x(point[0]), self.y(point[1])


def spacing(shapes: Mapping[str, StateShape], links: Sequence[Link], size: Point, loosest: Point) -> Spacing:
    """Brings the states within `size` if their least gaps allow, with at most `loosest` times the spacing."""
    labels: dict[frozenset[str], float] = {}
    for link in links:
        ends = frozenset((link.source, link.target))
        labels[ends] = max(labels.get(ends, 0), label_size(link)[0])
    pairs = [(shapes[a], shapes[b], labels.get(frozenset((a, b)))) for a, b in permutations(shapes, 2)]
    across: Gaps = {}
    for one, other, label in pairs:
        (x, y), (far, other_y) = one.centre, other.centre
        is_level, touching = abs(other_y - y) < (one.height + other.height) / 2, (one.width + other.width) / 2
        if far > x and (is_level or (label is not None and far - x > touching)):
            gap = _APART if label is None else max(label + _ROUND_A_LABEL, _SHORTEST_ARROW)
            _require(across, x, far, touching + (gap if is_level else min(gap, _STEEP_GAP)))
    columns = _stretch([(s.centre[0], s.width) for s in shapes.values()], across, size[0], loosest[0])
    down: Gaps = {}
    for one, other, label in pairs:
        aside = abs(columns(one.centre[0]) - columns(other.centre[0])) - (one.width + other.width) / 2
        if other.centre[1] > one.centre[1] and aside < _APART - 1:
            gap = _APART if label is None else _SHORTEST_ARROW
            _require(down, one.centre[1], other.centre[1], (one.height + other.height) / 2 + gap)
    rows = _stretch([(s.centre[1], s.height) for s in shapes.values()], down, size[1], loosest[1])
    return Spacing(columns, rows)


def _require(gaps: Gaps, low: float, high: float, gap: float) -> None:
    gaps[low, high] = max(gaps.get((low, high), 0), gap)


def _stretch(extents: list[tuple[float, float]], gaps: Gaps, length: float, loosest: float) -> Stretch:
    """All distances shrink by one factor, the largest that fits, but none below its least gap."""
    old = sorted({centre for centre, _ in extents})

    def placed(factor: float) -> dict[float, float]:
        new = {old[0]: 0.0}
        for before, at in pairwise(old):
            least = max(place + gaps.get((other, at), 0) for other, place in new.items())
            new[at] = max(new[before] + factor * (at - before), least)
        return new

    low, high = _TIGHTEST, loosest
    for _ in range(_BISECTIONS):
        new = placed(middle := (low + high) / 2)
        edges = [new[centre] + side * extent / 2 for centre, extent in extents for side in (-1, 1)]
        low, high = (middle, high) if max(edges) - min(edges) <= length else (low, middle)
    return Stretch(old, list(placed(low).values()))
