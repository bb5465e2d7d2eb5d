"""Convolutions ∫ kernel(a)·signal(t − a) da of piecewise polynomials, exact up to rounding.

The method is Gauss-Legendre quadrature on each piece where both factors are a single polynomial.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from relgui.assembly.laws.piecewise import ORDER, Piecewise, basis_at

# Times that differ by less than this share are one instant, reached by sums that rounded differently.
SAME_INSTANT = 1e-12

_NODES, _WEIGHTS = legendre.leggauss(ORDER + 1)
_BASIS = legendre.legvander(_NODES, ORDER)
_BATCH_ENTRIES = 300_000  # Keeps a batch's arrays to a few megabytes.
_WORTH_CONDENSING = 6  # Fewer panels are quicker to use than to merge.
_BATCH_TIMES = 50  # A batch pairs each time with the panels of all, so its work grows as the square.


class Overlaps(NamedTuple):
    """Pieces on which both factors are one polynomial, with the integral of each product of two bases.

    `products` is (pieces, kernel's order, signal's order). The others are indices, (pieces,).
    """

    time: np.ndarray
    kernel_panel: np.ndarray
    signal_panel: np.ndarray
    products: np.ndarray


def convolve(kernel: Piecewise, signal: Piecewise, sources: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Kernel function c with signal function `sources[c]`, at the sorted `times`: (times, functions)."""
    result = np.zeros((len(times), len(sources)))
    for rows, panels in _batches(kernel, signal, times):
        edges = signal.edges[panels.start : panels.stop + 1]
        since_edge = times[rows] - edges[np.maximum(np.searchsorted(edges, times[rows]) - 1, 0)]
        near = condensed(kernel, since_edge[since_edge > 0].min(initial=np.inf))
        pieces = overlaps(near, edges, signal.coefficients.shape[1], times[rows])
        moments = pieces.products @ signal.coefficients[panels][pieces.signal_panel]
        terms = np.einsum("pdc,pdc->pc", moments[:, :, sources], near.coefficients[pieces.kernel_panel])
        result[rows] = summed_by(pieces.time, terms, len(times[rows]))
    return result


def condensed(kernel: Piecewise, age: float) -> Piecewise:
    """The panels up to `age` as one with the same moments: no different, to a signal that is a polynomial.

    A singular law has hundreds of tiny panels there.
    """
    count = int(np.searchsorted(kernel.edges, age, side="right")) - 1
    if count < _WORTH_CONDENSING:
        return kernel
    order, end = kernel.coefficients.shape[1], kernel.edges[count]
    shares = kernel.widths[:count, None] / end
    points = 2 * kernel.edges[:count, None] / end + shares * (_NODES + 1) - 1
    weighted = basis_at(points, order) * (shares * _WEIGHTS)[:, :, None]
    products = weighted.transpose(2, 0, 1) @ _BASIS[:, :order]
    moments = products.reshape(order, -1) @ kernel.coefficients[:count].reshape(count * order, -1)
    merged = moments * (np.arange(order) + 0.5)[:, None]
    edges = np.append(0, kernel.edges[count:])
    return Piecewise(edges, np.concatenate([[merged], kernel.coefficients[count:]]))


def _batches(kernel: Piecewise, signal: Piecewise, times: np.ndarray) -> Iterator[tuple[slice, slice]]:
    """Runs of times, each with the signal's panels that lie within the kernel's reach of it."""
    first = np.maximum(np.searchsorted(signal.edges, times - kernel.edges[-1]) - 1, 0)
    last = np.minimum(np.searchsorted(signal.edges, times), len(signal.edges) - 1)
    pieces = len(kernel.edges) + np.max(last - first, initial=0)
    entries = pieces * max(kernel.coefficients.shape[2], ORDER)
    count = int(np.clip(_BATCH_ENTRIES // entries, 1, _BATCH_TIMES))
    for start in range(0, len(times), count):
        rows = slice(start, start + count)
        if first[rows][0] < last[rows][-1]:
            yield rows, slice(first[rows][0], last[rows][-1])


def overlaps(kernel: Piecewise, edges: np.ndarray, order: int, times: np.ndarray) -> Overlaps:
    """For a signal with these `edges` and polynomials of this `order`.

    Small ages are measured from t and early times from 0, so that the tiny panels at a singularity of
    either factor are not lost in the rounding of t − a.
    """
    pieces = _half(kernel.edges, edges, times)
    if 2 * edges[0] < times[-1]:
        early = _half(edges, kernel.edges, times).mirrored()
        pieces = _Half(*map(np.concatenate, zip(pieces, early, strict=True)))
    weights = pieces.width[:, None, None] / 2 * _WEIGHTS[:, None]
    in_kernel = basis_at(pieces.near_points, kernel.coefficients.shape[1]) * weights
    products = in_kernel.transpose(0, 2, 1) @ basis_at(pieces.far_points, order)
    return Overlaps(pieces.time, pieces.near_panel, pieces.far_panel, products)


class _Half(NamedTuple):
    time: np.ndarray
    width: np.ndarray
    near_panel: np.ndarray
    far_panel: np.ndarray
    near_points: np.ndarray
    far_points: np.ndarray

    def mirrored(self) -> "_Half":
        return _Half(
            self.time, self.width, self.far_panel, self.near_panel, self.far_points, self.near_points
        )


def _half(near: np.ndarray, far: np.ndarray, times: np.ndarray) -> _Half:
    """The pieces of 0 ≤ x ≤ t/2, where x runs over the edges `near` and t − x over the edges `far`."""
    mirrored = times[:, None] - far
    cuts = np.hstack([np.broadcast_to(near, (len(times), len(near))), mirrored])
    order = np.argsort(cuts, axis=1, kind="stable")
    widths = np.diff(np.clip(np.sort(cuts, axis=1), 0, times[:, None] / 2), axis=1)
    near_passed = np.cumsum(order < len(near), axis=1)[:, :-1]
    far_passed = np.arange(1, cuts.shape[1]) - near_passed
    inside = (near_passed > 0) & (near_passed < len(near)) & (far_passed > 0) & (far_passed < len(far))
    time, piece = np.nonzero(inside & (widths > 0))
    near_panel, far_panel = near_passed[time, piece] - 1, len(far) - 1 - far_passed[time, piece]
    start, width = cuts[time, order[time, piece]], widths[time, piece]
    offsets = width[:, None] / 2 * (_NODES + 1)
    into_near = (start - near[near_panel])[:, None] + offsets
    into_far = (mirrored[time, far_panel] - start)[:, None] - offsets
    return _Half(
        time,
        width,
        near_panel,
        far_panel,
        2 * into_near / (near[near_panel + 1] - near[near_panel])[:, None] - 1,
        2 * into_far / (far[far_panel + 1] - far[far_panel])[:, None] - 1,
    )


def summed_by(groups: np.ndarray, rows: np.ndarray, count: int) -> np.ndarray:
    """The sum of the `rows` in each of `count` groups."""
    members = (groups == np.arange(count)[:, None]).astype(float)
    return (members @ rows.reshape(len(rows), math.prod(rows.shape[1:]))).reshape(count, *rows.shape[1:])


def ages_at(
    times: np.ndarray, instants: np.ndarray, reach: float, breaks: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each time and each of the sorted `instants` within `reach` before it: both indices, and the age."""
    first = np.searchsorted(instants, times * (1 - SAME_INSTANT) - reach)
    counts = np.searchsorted(instants, times * (1 + SAME_INSTANT), side="right") - first
    time = np.repeat(np.arange(len(times)), counts)
    instant = np.arange(len(time)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    return time, instant, snapped(times[time] - instants[instant], breaks, times[time])


def snapped(points: np.ndarray, marks: np.ndarray, times: np.ndarray) -> np.ndarray:
    """`points`, each moved onto one of the sorted `marks` if only the rounding of its time parts them."""
    tolerance = SAME_INSTANT * times
    nearest = marks[np.minimum(np.searchsorted(marks, points - tolerance), len(marks) - 1)]
    return np.where(abs(points - nearest) <= tolerance, nearest, points)
