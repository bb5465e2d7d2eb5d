"""Curves of a large chain that is not stiff: one pass of uniformization serves all times.

With Λ the fastest exit rate and P = I + Q/Λ ≥ 0, p(t) = Σₖ Poisson(k; Λt) p(0)Pᵏ. No term is negative, and
the sum goes on until the Poisson tail is negligible beside each value, however small. It takes about Λt
sparse products.

Steps are taken a block at a time: Poisson weights (times, block) multiply the readouts (block, curves).
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from relgui.base.progress import report
from relgui.solvers.large.products import Product, inflows
from relgui.solvers.large.readings import Question, Readings

NAME = "uniformization"

_MARGIN = 1 + 2**-10  # Keeps Λ − exit rate free of cancellation.
_ROUNDING_A_STEP = 2e-16  # One unit in the last place.
_MAX_BLOCK_ENTRIES = 4_000_000  # 32 MB for each array of a block.
_TAIL_DEVIATIONS, _TAIL_STEPS = 7, 20  # Beyond these, the Poisson tail is about 1e-12 or less.
_STIRLING_FROM = 50  # From here three terms of Stirling's series are right to rounding.


def expected_steps(question: Question, time: float) -> float:
    jumps = float(question.exits.max()) * time
    return jumps + _TAIL_DEVIATIONS * math.sqrt(jumps) + _TAIL_STEPS


def solve(question: Question, times: np.ndarray, tolerance: float) -> Readings:
    fastest = _MARGIN * float(question.exits.max()) or 1.0
    means, curves = fastest * times[:, None], question.readout.shape[0]
    expected = expected_steps(question, times[-1])
    block = max(1, min(8 + int(expected) // 200, _MAX_BLOCK_ENTRIES // max(curves, len(times))))
    readings = Readings.blank(len(times), curves)
    readings.solvers.append(NAME)
    steps, earlier, done = _steps(question, fastest, expected), np.zeros(curves), 0
    while True:
        seen = np.array([next(steps) for _ in range(block)])
        chances = poisson(np.arange(done, done + block), means)
        readings.values += chances @ seen
        if question.wants_integrals:
            # The time spent after exactly k jumps is Σ_{j>k} Poisson(j)/Λ, summed here by j.
            running = np.cumsum(np.vstack([earlier, seen / fastest]), axis=0)
            readings.integrals += chances @ running[:-1]
            earlier = running[-1]
        done += block
        if done > means[-1, 0] + 1:
            readings.errors = special.pdtrc(done - 2, means) * question.largest_weights
            readings.integral_errors = readings.errors * times[:, None]
            if question.relative_errors(times, readings).max() <= tolerance / 100:
                break
    readings.errors += done * _ROUNDING_A_STEP * readings.values
    readings.integral_errors += done * _ROUNDING_A_STEP * readings.integrals
    return readings


def _steps(question: Question, fastest: float, expected: float) -> Iterator[np.ndarray]:
    """The readout after each number of jumps."""
    jumps = inflows(question.rates)
    jumps.data /= fastest
    advance = Product(jumps, (fastest - question.exits) / fastest)
    current, following, count = question.initial.astype(float), np.empty(question.size), 0
    while True:
        yield question.readout @ current
        report(min(1, count / expected), "Solving curves")
        advance(current, following)
        current, following, count = following, current, count + 1


def poisson(counts: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Poisson chances, written about the peak: the plain formula loses digits at a large mean."""
    k = np.maximum(counts, 1.0)
    series = 0.5 * np.log(2 * np.pi * k) + (1 / 12 - (1 / 360 - 1 / (1260 * k**2)) / k**2) / k
    stirling = np.where(k < _STIRLING_FROM, special.gammaln(k + 1) - k * np.log(k) + k, series)
    with np.errstate(divide="ignore"):
        ratio = np.where(means > k / 2, np.log1p((means - k) / k), np.log(means / k))
    return np.exp(np.where(counts == 0, -means, k * ratio - (means - k) - stirling))
