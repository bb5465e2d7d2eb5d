"""How much of a state diagram lies on top of something else."""

import numpy as np

from relgui.drawing.geometry import ArrowShape, Box
from relgui.drawing.scene import Scene

_STEP = 2  # Pixels between the points at which a line is tested.
_LABEL_PADDING = 2


def clashes(scene: Scene) -> int:
    """The pairs of states and labels that overlap, and the times that an arrow runs through one of them."""
    states = [state.box for state in scene.states]
    labels = [arrow.label_box.grown(-_LABEL_PADDING) for _, arrow in scene.arrows]
    left, top, width, height = np.array([*states, *labels]).T[:, :, None]
    right, bottom = left + width, top + height
    overlaps = (left < right.T) & (right > left.T) & (top < bottom.T) & (bottom > top.T)
    count = np.triu(overlaps, 1).sum()
    for number, (_, arrow) in enumerate(scene.arrows):
        points = _points_along(arrow)
        inside = (left < points.real) & (points.real < right) & (top < points.imag) & (points.imag < bottom)
        ends = [
            box.grown(3).overlaps(Box(*end, 0, 0)) for end in (arrow.start, arrow.head[0]) for box in states
        ]
        is_struck = inside.any(axis=1)
        is_struck[: len(states)] &= ~np.reshape(ends, (2, -1)).any(axis=0)
        is_struck[len(states) + number] = False
        count += is_struck.sum()
    return int(count)


def is_clear(box: Box, scene: Scene) -> bool:
    boxes = [*(state.box for state in scene.states), *(arrow.label_box for _, arrow in scene.arrows)]
    boxes += [Box(p.real, p.imag, 0, 0) for _, arrow in scene.arrows for p in _points_along(arrow)[::4]]
    return not any(box.overlaps(other) for other in (*boxes, *(note for note, _ in scene.notes)))


def _points_along(arrow: ArrowShape) -> np.ndarray:
    line = np.array(arrow.polyline())
    distance = np.concatenate([[0], abs(np.diff(line)).cumsum()])
    return np.interp(np.arange(0, distance[-1], _STEP), distance, line)
