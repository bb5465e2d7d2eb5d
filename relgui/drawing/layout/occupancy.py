"""A coarse map of what lies where on a diagram, to find room for arrows and labels."""

from collections.abc import Sequence

import numpy as np

from relgui.drawing.geometry import Box

CELL = 4  # Pixels: fine enough to tell neighbouring lines apart.
_NEAR = 2  # Cells. Lines that are closer read as one.

Trace = np.ndarray
"""The cells along a path, as positions in a flattened layer."""


class Occupancy:
    """`states` holds the number of the state on or near each cell, or 0; the other layers hold counts."""

    def __init__(self, area: Box) -> None:
        self.origin = complex(area.left, area.top)
        self.shape = int(area.height / CELL) + 1, int(area.width / CELL) + 1
        self.states = np.zeros(self.shape, np.int16)
        self.lines = np.zeros(self.shape, np.int16)
        self.near_lines = np.zeros(self.shape, np.int16)
        self.labels = np.zeros(self.shape, np.int8)
        reach = np.arange(-_NEAR, _NEAR + 1)
        self._neighbours = (reach[:, None] * self.shape[1] + reach).ravel()

    def window(self, box: Box) -> tuple[slice, slice]:
        """The cells that a box touches."""
        left, top = (box.left - self.origin.real) / CELL, (box.top - self.origin.imag) / CELL
        rows = slice(max(0, int(top)), max(0, int(top + box.height / CELL) + 1))
        return rows, slice(max(0, int(left)), max(0, int(left + box.width / CELL) + 1))

    def block(self, box: Box) -> None:
        """Keep arrows and labels out of a box."""
        self.states[self.window(box)] = -1
        self.labels[self.window(box)] += 1

    def trace(self, points: Sequence[complex]) -> Trace:
        path = (np.array(points) - self.origin) / CELL
        distance = np.zeros(len(path))
        distance[1:] = abs(path[1:] - path[:-1]).cumsum()
        samples = np.interp(np.arange(0, distance[-1] + 0.01), distance, path)
        cells = samples.imag.astype(int), samples.real.astype(int)
        return np.ravel_multi_index(cells, self.shape, mode="clip")

    def mark(self, trace: Trace, count: int = 1) -> None:
        """Add a line, or with a count of −1 take it away."""
        self.lines.ravel()[trace] += count
        near = (trace[::2, None] + self._neighbours).clip(0, self.lines.size - 1)
        self.near_lines.ravel()[near] += count

    def own_line(self, points: Sequence[complex]) -> np.ndarray:
        """A layer that is true on this line."""
        layer = np.zeros(self.shape, bool)
        for shift in (0, 2, -2, 2j, -2j):
            layer.ravel()[self.trace([point + shift for point in points])] = True
        return layer
