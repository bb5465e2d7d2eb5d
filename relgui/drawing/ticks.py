"""Axis ticks that read well at 0.99999 and at 1e-12: each label is a whole number, never an offset."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from relgui.base.numbers import power_of_ten

Limits = tuple[float | None, float | None]

# Below this span, relative to the values, differences are rounding error and not worth an axis.
_FLAT = 1e-13


def axis_range(low: float, high: float, log: bool = False, margin: float = 0.04) -> tuple[float, float]:
    """Limits that show values from `low` to `high` with a margin, also where they are all one value."""
    if log:
        low, high = math.log10(low), math.log10(high)
        pad = margin * (high - low) if high - low > _FLAT else 0.5
        return 10 ** max(low - pad, -307), 10 ** min(high + pad, 308)
    size = max(abs(low), abs(high))
    pad = margin * (high - low) if high - low > _FLAT * size else 0.05 * size or 1
    return low - pad, high + pad


def axis_limits(
    arrays: Sequence[np.ndarray], log: bool, margin: float, fixed: Limits = (None, None)
) -> tuple[float, float, bool]:
    """Low, high, and whether the scale is logarithmic, which it cannot be without a positive value."""
    values = np.concatenate([[end for end in fixed if end is not None], *map(np.ravel, arrays)])
    values = values[np.isfinite(values)]
    log = bool(log and (values > 0).any())
    values = values[values > 0] if log else values
    values = values if fixed == (None, None) else values.clip(*fixed)
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    low, high = axis_range(float(low), float(high), log, margin)
    return low if fixed[0] is None else fixed[0], high if fixed[1] is None else fixed[1], log


def tick_values(low: float, high: float, log: bool = False, most: int = 7) -> list[float]:
    """At most about `most` round values within the limits. On a log axis too they are values, not logs."""
    if not (math.isfinite(high - low) and low < high) or (log and low <= 0):
        return []
    if log and high / low >= 8:
        return _log_ticks(low, high, most)
    power = math.floor(math.log10((high - low) / most))
    for digit in (1, 2, 5, 10, 20):
        step = float(f"{digit}e{power}")
        first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
        if last - first < most:
            break
    return [float(f"{count * digit}e{power}") for count in range(first, last + 1)]


def tick_labels(values: Sequence[float], log: bool = False) -> list[str]:
    """Labels in one notation, with just the digits that tell the values apart."""
    sizes = [abs(value) for value in values if value]
    if not sizes:
        return ["0"] * len(values)
    if log and max(sizes) >= 4 * min(sizes):
        plain = min(sizes) >= 1e-3 and max(sizes) < 1e5
        return [f"{value:g}" if plain else _power_label(value) for value in values]
    step = min((abs(b - a) for a, b in pairwise(values) if a != b), default=max(sizes) * 1e-3)
    power = math.floor(math.log10(max(sizes)) + 1e-12)
    if -4 < power < 6:
        return _fixed(values, step)
    scale = float(f"1e{power}")
    digits = _fixed([value / scale for value in values], step / scale)
    return [f"{text}×{_ten_to(power)}" if value else "0" for text, value in zip(digits, values, strict=True)]


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)

    def within(digits: Sequence[int], stride: int) -> list[float]:
        values = (float(f"{digit}e{power}") for power in powers if power % stride == 0 for digit in digits)
        return [value for value in values if low * (1 - 1e-9) <= value <= high * (1 + 1e-9)]

    if len(within([1], 1)) < 3 and len(fine := within([1, 2, 5], 1)) <= most + 1:
        return fine
    strides = (1, 2, 3, 5, 10, 20, 50, 100, 200)
    return next((ticks for stride in strides if len(ticks := within([1], stride)) <= most), [])


def _fixed(values: Sequence[float], step: float) -> list[str]:
    decimals = next((d for d in range(17) if all(abs(round(v, d) - v) <= step * 1e-2 for v in values)), 16)
    return [f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−") for value in values]


def _power_label(value: float) -> str:
    digits, _, power = f"{value:.2e}".partition("e")
    digits = digits.rstrip("0").rstrip(".")
    return _ten_to(int(power)) if digits == "1" else f"{digits}×{_ten_to(int(power))}"


def _ten_to(power: int) -> str:
    return power_of_ten(power)
