"""Lists of times and of parameter values: `0,1,5`, or `START:STOP:STEP` with STOP included."""

import math
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from relgui.base.errors import ModelError
from relgui.model.expressions.dimensions import ANYTHING, DURATION, Sort
from relgui.model.expressions.scope import Scope

MAX_POINTS = 1_000_000

Grid = str | float | Iterable[float]


def parse_grid(grid: Grid, scope: Scope, sort: Sort = ANYTHING) -> np.ndarray:
    """The numbers of a list. In text, each entry may be an expression such as `10 years`."""
    if isinstance(grid, str):
        entries = grid.split(";" if ";" in grid else ",")
        points = [point for entry in entries if entry.strip() for point in _entry_points(entry, scope, sort)]
    else:
        try:
            points = np.asarray(list(grid) if isinstance(grid, Iterable) else [grid], dtype=float).tolist()
        except (TypeError, ValueError):
            raise ModelError("the values must be numbers, such as [0, 10, 100].") from None
    if not points or np.ndim(points) != 1 or not np.isfinite(points).all():
        raise ModelError("the list needs finite numbers. Write 0,1,5 or START:STOP:STEP.")
    return np.array(points, dtype=float)


def parse_times(grid: Grid, scope: Scope) -> np.ndarray:
    times = parse_grid(grid, scope, DURATION)
    if (times < 0).any():
        raise ModelError(f"the time {times.min():g} is negative. Times start at 0.")
    return times


def round_up(number: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    power = math.floor(math.log10(number))
    return next(top for lead in (1, 2, 5, 10) if (top := float(f"{lead}e{power}")) >= number * (1 - 1e-12))


def _entry_points(entry: str, scope: Scope, sort: Sort) -> list[float]:
    parts = entry.split(":")
    if len(parts) == 1:
        return [scope.read(entry.strip(), sort)]
    if len(parts) != 3:
        raise ModelError(f"'{entry}' is not a range. Write START:STOP:STEP, such as 0:100:5.")
    # Decimal steps make 0:1:0.1 pass through 0.3 itself, and end on 1.
    start, stop, step = (Decimal(repr(scope.read(part.strip(), sort))) for part in parts)
    if step == 0 or (stop - start) / step < 0:
        raise ModelError(f"the step of '{entry}' does not lead from its start to its stop. Change the step.")
    steps = int((stop - start) / step + Decimal("1e-9"))
    if steps >= MAX_POINTS:
        raise ModelError(f"'{entry}' has more than {MAX_POINTS:,} points. Take a larger step.")
    return [float(start + index * step) for index in range(steps + 1)]
