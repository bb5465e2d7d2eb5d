"""Cubic Bézier curves in the plane. Points are complex numbers here: x + iy."""

from collections.abc import Callable, Sequence
from itertools import pairwise

Curve = tuple[complex, complex, complex, complex]

CORNER_RADIUS = 22
_BISECTIONS = 11


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1 + 0j


def distance_to_line(point: complex, start: complex, end: complex) -> float:
    along = min(max(((point - start) / (end - start)).real, 0), 1) if end != start else 0
    return abs(start + along * (end - start) - point)


def line(start: complex, end: complex) -> Curve:
    third = (end - start) / 3
    return start, start + third, end - third, end


def arc(start: complex, through: complex, end: complex) -> Curve:
    """The parabola that is half way along at `through`."""
    return _parabola(start, 2 * through - (start + end) / 2, end)


def loop(centre: complex, apex: complex, spread: float) -> Curve:
    """Out from `centre` to `apex` and back, clockwise."""
    reach = (apex - centre) * 4 / 3
    sideways = unit(reach) * 1j * spread
    return centre, centre + reach - sideways, centre + reach + sideways, centre


def rounded_path(points: Sequence[complex]) -> list[Curve]:
    """Straight lines from point to point, with rounded corners."""
    curves = []
    pen = points[0]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        radius = min(CORNER_RADIUS, abs(corner - before) / 2, abs(after - corner) / 2)
        entry, leave = corner + unit(before - corner) * radius, corner + unit(after - corner) * radius
        curves += [line(pen, entry), _parabola(entry, corner, leave)]
        pen = leave
    return [*curves, line(pen, points[-1])]


def point_on(curve: Curve, t: float) -> complex:
    s = 1 - t
    return s * s * (s * curve[0] + 3 * t * curve[1]) + t * t * (3 * s * curve[2] + t * curve[3])


def flattened(curves: Sequence[Curve], steps: int = 8) -> list[complex]:
    """Points along the path, close enough to join with straight lines."""
    points = [curves[0][0]]
    for curve in curves:
        straight = abs(curve[0] - 2 * curve[1] + curve[2]) + abs(curve[1] - 2 * curve[2] + curve[3]) < 0.1
        points += [curve[3]] if straight else [point_on(curve, (k + 1) / steps) for k in range(steps)]
    return points


def part_way(points: Sequence[complex], fraction: float) -> tuple[complex, complex]:
    """The point that far along a polyline, and the direction there."""
    remaining = fraction * sum(abs(end - start) for start, end in pairwise(points))
    for start, end in pairwise(points):
        if remaining <= abs(end - start):
            break
        remaining -= abs(end - start)
    return start + unit(end - start) * remaining, unit(end - start)


def reversed_path(curves: Sequence[Curve]) -> list[Curve]:
    return [(d, c, b, a) for a, b, c, d in reversed(curves)]


def leaving(curves: Sequence[Curve], inside: Callable[[complex], bool]) -> list[Curve]:
    """The path from where it leaves a region. One that never does is kept whole."""
    for position, curve in enumerate(curves):
        low = 0.0
        for high in (0.5, 1.0):
            if inside(point_on(curve, high)):
                low = high
                continue
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                low, high = (middle, high) if inside(point_on(curve, middle)) else (low, middle)
            return [_after(curve, high), *curves[position + 1 :]]
    return list(curves)


def _parabola(start: complex, control: complex, end: complex) -> Curve:
    return start, (start + 2 * control) / 3, (end + 2 * control) / 3, end


def _after(curve: Curve, t: float) -> Curve:
    _, b, c, d = curve
    bc, cd = b + (c - b) * t, c + (d - c) * t
    return point_on(curve, t), bc + (cd - bc) * t, cd, d
