"""Where a dragged point comes to rest: in line with other states, evenly spaced, or on the grid."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.geometry import GRID
from relgui.model.elements import Point

_PULL = 7  # Screen pixels.
_OVERHANG = 44


class Snapped(NamedTuple):
    point: Point
    guides: list[tuple[Point, Point]]


def snap(point: Point, others: Iterable[Point], zoom: float, to_grid: bool) -> Snapped:
    """Guides win over the grid, each axis for itself."""
    anchors, pull = list(others), _PULL / zoom
    lines = [_nearest(point[axis], (anchor[axis] for anchor in anchors), pull) for axis in (0, 1)]
    rest = [0.0, 0.0]
    for axis, line in enumerate(lines):
        in_row = sorted(anchor[axis] for anchor in anchors if anchor[1 - axis] == lines[1 - axis])
        even = _nearest(point[axis], _even_places(in_row), pull)
        step = GRID if to_grid else 1
        rest[axis] = next(at for at in (line, even, step * round(point[axis] / step)) if at is not None)
    x, y = rest
    guides = []
    if lines[0] is not None:
        ys = [y, *(anchor[1] for anchor in anchors if anchor[0] == x)]
        guides.append(((x, min(ys) - _OVERHANG), (x, max(ys) + _OVERHANG)))
    if lines[1] is not None:
        xs = [x, *(anchor[0] for anchor in anchors if anchor[1] == y)]
        guides.append(((min(xs) - _OVERHANG, y), (max(xs) + _OVERHANG, y)))
    return Snapped((x, y), guides)


def _nearest(value: float, candidates: Iterable[float], pull: float) -> float | None:
    best = min(candidates, key=lambda candidate: abs(candidate - value), default=None)
    return best if best is not None and abs(best - value) <= pull else None


def _even_places(row: list[float]) -> list[float]:
    """Half way between neighbours, and one more of their step to either side."""
    return [at for low, high in pairwise(row) for at in (2 * low - high, (low + high) / 2, 2 * high - low)]
