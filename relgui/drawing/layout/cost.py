"""How hard a placement of states is to read, if its arrows are straight."""

from collections import Counter
from collections.abc import Sequence

import networkx as nx
import numpy as np

Arrow = tuple[int, int, str]
"""Source, target and kind."""

# What each fault costs, against a crossing of two arrows. Lengths are in column pitches.
_THROUGH_A_STATE = 4.5  # The arrow will need a detour.
_NARROW_ANGLE = 4.0  # Lines that leave a state close together have no room for labels.
_BEFORE_THE_START = 10.0  # Reading begins at the left.
_IN_THE_WAY_BACK = 6.0  # Long repairs come back to the start from above and below.
_BACKWARDS = 3.5  # Failures read from left to right.
_UPRIGHT = 1.8  # An upright failure is half as bad as a backward one.
_OFF_ITS_COLUMN = 10.0  # Each step of a branch takes one column, so that columns count failures.
_CRAMPED, _SHORT_LINE = 3.0, 2.5  # A line shorter than this many half rows has no room for its labels.
_SQUARED_LENGTH = 0.35  # Squared, so that lines come out alike in length.
_SLOPING = 0.2  # A level line is the easiest to follow.
_WIDTH, _HEIGHT = 0.3, 3.5  # Screens and figures are wider than they are tall.
_A_ROW = 0.25  # States look tidier on shared rows.
_LOPSIDED = 1.5  # A state belongs midway between its branches.
_RAGGED_ENDS = 6.0  # The states that long repairs leave belong in one column.
_CROWDED_ENDS, _END_SPACING = 2.5, 3.5  # Those repairs need this many half rows to pass between them.
_ONWARD_TO_A_SHOCK = 0.2  # The share of a wrong direction's cost that an arrow to a common shock bears.
_BOW_TO_A_SHOCK = 0.4  # In states passed through: a bow mends the upright arrow to a shock neatly.

# What a line needs, and what each arrow on it adds: in pixels from a state, and in degrees from another line.
_CLEARANCE = (8, 9)
_ANGLE = (7, 3.3)


class LayoutCost:
    """States are numbered. Long repairs are left out, because they will be led round the outside.

    `pitch` is a column's width and half a row's height; `size` is that of the largest state. In the arrays
    a row is a state or a line, and a column is a placement.
    """

    def __init__(
        self, forward: nx.DiGraph, arrows: Sequence[Arrow], start: int, pitch: complex, size: complex
    ) -> None:
        self.pitch, self.size = pitch, size
        lines, self.returning = _lines(forward, arrows)
        self.sources, self.targets = np.array(list(lines), dtype=int).reshape(-1, 2).T
        self.weights = np.minimum(list(lines.values()), 2).astype(np.float32)
        self.from_start = ((self.sources == start) * 1 - (self.targets == start))[:, None]
        self._find_branches(forward, start)
        self._pair_lines(len(forward))

    def costs(self, trials: np.ndarray) -> np.ndarray:
        """Each row of `trials` is a placement, with each state's column + i × half row."""
        x = np.ascontiguousarray(trials.real.T * self.pitch.real, np.float32)
        y = np.ascontiguousarray(trials.imag.T * self.pitch.imag, np.float32)
        dx, dy = x[self.targets] - x[self.sources], y[self.targets] - y[self.sources]
        return self._collisions(x, y, dx, dy) + self._directions(dx, dy) + self._untidiness(x, y)

    def _find_branches(self, forward: nx.DiGraph, start: int) -> None:
        parents = np.array([max(1, forward.in_degree(target)) for target in self.targets])
        onward = np.array([forward.has_edge(*line) for line in zip(self.sources, self.targets, strict=True)])
        goes_on = np.array([forward.out_degree(target) > 0 for target in self.targets])
        # A state that both the start and later ones lead to, such as a common shock, may lie among them.
        self.to_shock = (parents > 1) & np.array([forward.has_edge(start, t) for t in self.targets])
        self.onward = onward * self.weights**2 * np.where(self.to_shock, _ONWARD_TO_A_SHOCK, 1)
        self.branching = onward & (parents == 1) & goes_on
        self.tautness = self.weights / parents
        # Each row gives how far a state lies from the middle of the branches that start there.
        children = np.zeros((len(forward), len(forward)), np.float32)
        children[self.sources, self.targets] = self.branching
        shares = children / children.sum(axis=1, keepdims=True).clip(1)
        self.off_centre = shares - np.diag(children.any(axis=1))

    def _pair_lines(self, state_count: int) -> None:
        states = np.arange(state_count)
        self.foreign = (self.sources[:, None] != states) & (self.targets[:, None] != states)
        one, other = np.triu_indices(len(self.sources), 1)
        meet = (~self.foreign[one] & ~self.foreign[other]).any(axis=1)
        self.apart, self.meeting = (one[~meet], other[~meet]), (one[meet], other[meet])
        alike = (self.sources[one] == self.sources[other]) | (self.targets[one] == self.targets[other])
        self.sense = np.where(alike[meet, None], 1, -1).astype(np.float32)
        arrows = (self.weights[one] + self.weights[other])[meet, None]
        self.narrowest = np.radians(_ANGLE[0] + _ANGLE[1] * arrows)

    def _collisions(self, x: np.ndarray, y: np.ndarray, dx: np.ndarray, dy: np.ndarray) -> np.ndarray:
        # Each state as seen from each line's middle, and on which side of the line it lies.
        u, v = x - (x[self.sources] + dx / 2)[:, None], y - (y[self.sources] + dy / 2)[:, None]
        side = dx[:, None] * v - dy[:, None] * u
        half_width, half_height = self.size.real / 2, self.size.imag / 2
        clearance = (_CLEARANCE[0] + _CLEARANCE[1] * self.weights[:, None]) * np.hypot(dx, dy)
        through = abs(side) < (abs(dx) * half_height + abs(dy) * half_width + clearance)[:, None]
        through &= abs(u) < (abs(dx) / 2 + half_width)[:, None]
        through &= abs(v) < (abs(dy) / 2 + half_height)[:, None]
        met = (through & self.foreign[..., None]).sum(axis=1, dtype=np.uint8)
        met = np.where((dx == 0) & self.to_shock[:, None], _BOW_TO_A_SHOCK * (met > 0), met)
        left, right = side > 0, side < 0
        straddles = (
            left[:, self.sources] & right[:, self.targets] | right[:, self.sources] & left[:, self.targets]
        )
        one, other = self.apart
        crossed = straddles[one, other] & straddles[other, one]
        return (self.weights[one] * self.weights[other]) @ crossed + _THROUGH_A_STATE * self.weights @ met

    def _directions(self, dx: np.ndarray, dy: np.ndarray) -> np.ndarray:
        length = np.hypot(dx, dy)
        across, down = dx / length, dy / length
        one, other = self.meeting
        angles = np.arccos((self.sense * (across[one] * across[other] + down[one] * down[other])).clip(-1, 1))
        return (
            _NARROW_ANGLE * np.sqrt((1 - angles / self.narrowest).clip(0)).sum(axis=0)
            + _BEFORE_THE_START * (dx * self.from_start < 0).sum(axis=0)
            + _IN_THE_WAY_BACK * bool(self.returning) * abs(self.from_start[:, 0]) @ (dx == 0)
            + self.onward @ (_BACKWARDS * (dx < 0) + _UPRIGHT * (dx == 0))
            + _OFF_ITS_COLUMN * self.branching @ (dx != self.pitch.real)
            + _CRAMPED * self.weights**2 @ (length < _SHORT_LINE * self.pitch.imag)
            + _SQUARED_LENGTH * self.tautness @ (length / self.pitch.real) ** 2
            + _SLOPING * self.weights @ (dy != 0)
        )

    def _untidiness(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return (
            (_WIDTH * np.ptp(x, axis=0) + _HEIGHT * np.ptp(y, axis=0)) / self.pitch.real
            + _A_ROW * (_gaps(y) > 0).sum(axis=0)
            + _LOPSIDED * abs(self.off_centre @ y).sum(axis=0) / self.pitch.imag
            + _RAGGED_ENDS * (_gaps(x[self.returning]) > 0).sum(axis=0)
            + _CROWDED_ENDS * (_gaps(y[self.returning]) < _END_SPACING * self.pitch.imag).sum(axis=0)
        )


def _lines(forward: nx.DiGraph, arrows: Sequence[Arrow]) -> tuple[Counter[tuple[int, int]], list[int]]:
    """The number of arrows on each straight line, and the last states, which long repairs leave."""
    depth = {
        state: level for level, states in enumerate(nx.topological_generations(forward)) for state in states
    }
    lines: Counter[tuple[int, int]] = Counter()
    returning = []
    for source, target, kind in arrows:
        near, far = sorted((source, target), key=lambda state: (depth[state], state))
        if kind != "repair" or forward.has_edge(near, far) or depth[far] - depth[near] < 2:
            lines[near, far] += 1
        elif not forward.out_degree(source):
            returning.append(source)
    return lines, returning


def _gaps(values: np.ndarray) -> np.ndarray:
    return np.diff(np.sort(values, axis=0), axis=0)
