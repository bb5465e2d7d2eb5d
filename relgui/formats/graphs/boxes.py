"""Which shapes of a drawing lie near a point, found without looking at all of them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from relgui.model.elements import Point

REACH = 10
"""How many pixels a loose end may lie from a shape, and still touch it."""
_TILE = 200
_MOST_TILES = 25
_MOST_IN_A_TILE = 100


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def gap(self, point: Point) -> float:
        x, y = point
        return math.hypot(max(self.left - x, 0, x - self.right), max(self.top - y, 0, y - self.bottom))

    def encloses(self, other: "Box") -> bool:
        across = self.left < other.left and other.right < self.right
        return across and self.top < other.top and other.bottom < self.bottom


class BoxMap:
    """Frames, which are very large or enclose other boxes, are left out."""

    def __init__(self, boxes: Mapping[str, Box]) -> None:
        self._boxes = boxes
        self._tiles: dict[tuple[int, int], list[str]] = defaultdict(list)
        for key, box in boxes.items():
            columns, rows = _span(box.left, box.right), _span(box.top, box.bottom)
            for tile in product(columns, rows) if 0 < len(columns) * len(rows) <= _MOST_TILES else ():
                if len(self._tiles[tile]) < _MOST_IN_A_TILE:
                    self._tiles[tile].append(key)
        pairs = (pair for keys in self._tiles.values() for pair in product(keys, keys))
        self._frames = {outer for outer, inner in pairs if boxes[outer].encloses(boxes[inner])}

    def near(self, point: Point, reach: float) -> list[tuple[float, str]]:
        """The gap and the key of each box within `reach`, nearest first."""
        keys = self._tiles.get((int(point[0] // _TILE), int(point[1] // _TILE)), [])
        gaps = sorted((self._boxes[key].gap(point), key) for key in keys if key not in self._frames)
        return [(gap, key) for gap, key in gaps if gap <= reach]


def _span(low: float, high: float) -> range:
    return range(int((low - REACH) // _TILE), int((high + REACH) // _TILE) + 1)
