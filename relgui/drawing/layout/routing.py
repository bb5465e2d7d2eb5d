"""Bends that take arrows round states, and round other arrows where that is worth the detour."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from relgui.drawing import curves
from relgui.drawing.geometry import LANE_WIDTH, LOOP_HEIGHT, StateShape, centre_line, enclosing, to_frame
from relgui.drawing.layout.occupancy import CELL, Occupancy, Trace
from relgui.drawing.links import Link

Bends = list[complex]

# Lengths are in pixels.
_TRACK, _TRACKS = 14, 4  # Routes side by side lie just too far apart to count as near each other.
_CLEARANCE = 6  # A line that is closer to a state seems to touch it.
_STUB, _GUTTER, _INWARD, _MIN_LEG = 22, 24, 30, 20  # From a state to a bend: room for an arrowhead.
_CORNER = 12  # A route meets a state's side, not its rounded corner.
_LOOP_STEP = 26  # Self-loops of one state nest, with room for a label between them.
_ARCS, _MAX_BOW = (26, 44, 64, 88, 116, 150, 190), 0.4  # A bow deeper than this share of its chord bulges.
_LONG_REPAIR = 600  # A longer repair goes round the outside, not in an arc between the failures.
_NEAREST_ROWS, _BEST_WAYS = 6, 3  # Routes multiply, so only so many channels and ways to them are tried.
# For the quick routes of a large diagram: distances from a state and from them all, and the longest slant.
_QUICK_GUTTER, _QUICK_OUTSIDE, _MAX_SLANT = 26, 40, 900

# What each fault costs, in pixels of length. A square crossing lies near another line for 20 pixels.
_IN_A_STATE, _HOPELESS = 400, 3000  # A way to a channel is given up at about two cells in a state.
_NEAR_A_LINE, _REPAIR_NEAR_A_LINE = 6, 14  # Repairs give way, so that failures stay straight.
_A_BEND = 110  # About as bad as a crossing.
_OFF_CENTRE = 1.1  # A little more than its length, so that the middle of a side wins a tie.


class Router:
    """With `thorough` it compares many routes for each arrow; without, it takes the first that is clear."""

    def __init__(self, shapes: Mapping[str, StateShape], space: Occupancy, thorough: bool) -> None:
        self.shapes, self.space, self.thorough = shapes, space, thorough
        self.numbers = {state: number for number, state in enumerate(shapes, 1)}
        self.bounds = enclosing(shape.box for shape in shapes.values())
        self.half_width = max(shape.width for shape in shapes.values()) / 2
        self.half_height = max(shape.height for shape in shapes.values()) / 2
        self.rows = np.unique([shape.centre[1] for shape in shapes.values()])
        for state, shape in shapes.items():
            space.states[space.window(shape.box.grown(_CLEARANCE))] = self.numbers[state]

    def routed(self, links: Sequence[Link]) -> list[Link]:
        """Straight arrows come first, then the others from the shortest, so that detours nest."""
        bends: dict[int, Bends] = {index: [] for index in range(len(links))}
        traces = {index: self._trace(link, []) for index, link in enumerate(links)}
        movable = sorted(traces, key=lambda index: len(traces[index]))
        ends = [frozenset((link.source, link.target)) for link in links]
        blocked_ends = {ends[k] for k in movable if self._hits(traces[k]) or len(ends[k]) == 1}
        blocked = [k for k in movable if ends[k] in blocked_ends]
        for index in blocked:
            del traces[index]
        for trace in traces.values():
            self.space.mark(trace)
        # Arrows in lanes are left together unless they are blocked.
        again = [k for k in movable if self.thorough and (k in blocked or not links[k].lane)]
        for index in [*blocked, *again]:
            if index in traces:
                self.space.mark(traces[index], -1)
            bends[index], traces[index] = self._best(links[index])
            self.space.mark(traces[index])
        return [self._bent(link, bends[index]) for index, link in enumerate(links)]

    def _bent(self, link: Link, bends: Bends) -> Link:
        ends = self.shapes[link.source].centre, self.shapes[link.target].centre
        return replace(link, bends=tuple(to_frame((b.real, b.imag), *ends) for b in bends)) if bends else link

    def _best(self, link: Link) -> tuple[Bends, Trace]:
        best: tuple[Bends, Trace] = [], np.zeros(0, int)
        lowest = np.inf
        for bends, least_cost in self._routes(link):
            if least_cost < lowest:
                trace = self._trace(link, bends)
                if not self.thorough and not self._hits(trace):
                    return bends, trace
                if (cost := least_cost + self._faults(link, trace)) < lowest:
                    lowest, best = cost, (bends, trace)
        return best

    def _trace(self, link: Link, bends: Bends) -> Trace:
        path = centre_line(link, self.shapes[link.source], self.shapes[link.target], bends)
        return self._outside(link, curves.flattened(path, 3 if len(bends) > 1 else 8))

    def _outside(self, link: Link, points: Sequence[complex]) -> Trace:
        """The cells along a line, but for those in the arrow's own states."""
        trace = self.space.trace(points)
        found = self.space.states.ravel()[trace]
        return trace[(found != self.numbers[link.source]) & (found != self.numbers[link.target])]

    def _hits(self, trace: Trace) -> int:
        return int(np.count_nonzero(self.space.states.ravel()[trace]))

    def _faults(self, link: Link, trace: Trace) -> float:
        nearness = _REPAIR_NEAR_A_LINE if link.kind == "repair" else _NEAR_A_LINE
        return CELL * (
            _IN_A_STATE * self._hits(trace) + nearness * self.space.near_lines.ravel()[trace].sum()
        )

    def _routes(self, link: Link) -> Iterator[tuple[Bends, float]]:
        """Each with what its length and its bends cost."""
        source, target = self.shapes[link.source], self.shapes[link.target]
        start, end = complex(*source.centre), complex(*target.centre)
        chord = abs(end - start)
        left = -1j * curves.unit(end - start)
        # An arrow would leave its lane once its neighbours were bent, so a bend holds it there.
        yield [(start + end) / 2 + left * link.lane * LANE_WIDTH] if link.lane and chord else [], chord
        if link.source == link.target:
            reach = LOOP_HEIGHT + _LOOP_STEP * link.lane
            for x, y in ((0, 1), (0.7, -0.7), (0.7, 0.7), (-0.7, -0.7), (-0.7, 0.7), (1, 0), (-1, 0)):
                yield [start + complex(x * (source.width / 2 + reach), y * (source.height / 2 + reach))], 1
            return
        if self.thorough:
            for bow, side in product(_ARCS, (1, -1)):
                if bow < _MAX_BOW * chord and (link.kind != "repair" or chord < _LONG_REPAIR):
                    yield [(start + end) / 2 + side * bow * left], chord + _A_BEND + bow
        for bends in (self._square_routes if self.thorough else self._gutter_routes)(link, start, end):
            length = sum(abs(b - a) for a, b in pairwise([start, *bends, end]))
            yield bends, length + _A_BEND * len(bends)

    def _square_routes(self, link: Link, start: complex, end: complex) -> Iterator[Bends]:
        """Down a gutter, or along a channel that lies between two rows or outside them all."""
        if abs(end.real - start.real) > 2 * self.half_width + 3 * _TRACK:
            stub = math.copysign(self.half_width + _STUB, end.real - start.real)
            for shift, other_shift in product((0, _TRACK, -_TRACK), repeat=2):
                yield [start + stub + 1j * shift, end - stub + 1j * other_shift]
        if start.real == end.real:
            inward = math.copysign(self.half_height + _INWARD, end.imag - start.imag) * 1j
            for track, side, first, last in product(range(3), (1, -1), (1, 2, 0), (1, 2, 0)):
                aside = side * (self.half_width + _GUTTER + _TRACK * track)
                if (first + last) * abs(inward) < abs(end - start):
                    yield [start + aside + first * inward, end + aside - last * inward]
        gaps = [_TRACK * (2 + track) for track in range(_TRACKS)]
        channels = [*(self.bounds.top - gap for gap in gaps), *(self.bounds.bottom + gap for gap in gaps)]
        nearest = sorted(self.rows, key=lambda row: min(abs(row - start.imag), abs(row - end.imag)))
        for row, side, gap in product(nearest[:_NEAREST_ROWS], (1, -1), (_STUB, _STUB + _TRACK)):
            channels.append(row + side * (self.half_height + gap))
        for channel in dict.fromkeys(channels):
            along = [complex(start.real, channel), complex(end.real, channel)]
            if not self._hits(self._outside(link, along)):
                for out, back in product(self._ways(link, start, channel), self._ways(link, end, channel)):
                    if abs(out[-1] - back[-1]) > 2 * _TRACK:
                        yield [*out, *reversed(back)]

    def _ways(self, link: Link, centre: complex, channel: float) -> list[Bends]:
        """The best ways from a state to a channel: straight there, or first sideways into a gutter."""
        if abs(channel - centre.imag) < self.half_height + _MIN_LEG:
            return []
        reach = min(self.shapes[link.source].width, self.shapes[link.target].width) / 2 - _CORNER
        offsets = [step * _TRACK for step in (0, 1, -1, 2, -2) if abs(step) * _TRACK <= reach]
        ways = [
            ([complex(centre.real + offset, channel)], centre + offset, abs(offset) * _OFF_CENTRE)
            for offset in offsets
        ]
        for track, side in product(range(_TRACKS), (1, -1)):
            corner = centre + side * (self.half_width + _GUTTER + _TRACK * track)
            ways.append(([corner, complex(corner.real, channel)], centre, _A_BEND + abs(corner - centre)))
        costs = [cost + self._faults(link, self._outside(link, [foot, *way])) for way, foot, cost in ways]
        return [ways[k][0] for k in np.argsort(costs, kind="stable")[:_BEST_WAYS] if costs[k] < _HOPELESS]

    def _gutter_routes(self, link: Link, start: complex, end: complex) -> Iterator[Bends]:
        """For states in whole rows and columns. A little spread keeps neighbours from sharing a line."""
        spread = (4 + 3 * (hash(link.key) % 3)) * (1 if link.source < link.target else -1)
        gutter = (self.half_width + _QUICK_GUTTER + spread) * (1 if end.real >= start.real else -1)
        out = start + gutter + 1j * spread
        back = end + 1j * spread + gutter * (1 if start.real == end.real else -1)
        if abs(out.real - back.real) < _MAX_SLANT:
            yield [out, back]
        channel = start.imag + (self.half_height + _STUB + spread) * (1 if end.imag > start.imag else -1)
        for y in (channel, self.bounds.top - _QUICK_OUTSIDE + spread):
            yield [out, complex(out.real, y), complex(back.real, y), back]
