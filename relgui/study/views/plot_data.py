"""Plots and tables as plain data, which pyqtgraph draws on screen and matplotlib into files.

Every text here is plain text, never markup. In plot arrays NaN marks a gap.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from relgui.solvers.process import Log

Cell = str | float | None

# What the model's own values are called beside its scenarios.
BASE_CASE = "Base case"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
SERIES_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f", "#8c6d31")
# These stay apart even as faint tints.
ZONE_COLOURS = ("#e69f00", "#2f9ae0", "#8a5cd0", "#2ca02c", "#7f7f7f")


@dataclass(frozen=True)
class Axis:
    label: str
    log: bool = False


@dataclass(frozen=True, eq=False)
class Series:
    """A curve. An `x` that stands twice is a jump. `band` is a shaded range round it, (low, high)."""

    name: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "dashed", "points", "line and points"] = "line"
    band: tuple[np.ndarray, np.ndarray] | None = None


@dataclass(frozen=True)
class Zone:
    """A named stretch of one axis, shaded behind the curves: a SIL band or an operating phase."""

    name: str
    axis: Literal["x", "y"]
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class LinePlot:
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    zones: tuple[Zone, ...] = ()


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`z[i, j]` belongs to `y_values[i]` and `x_values[j]`."""

    x: Axis
    y: Axis
    colour: Axis
    x_values: np.ndarray
    y_values: np.ndarray
    z: np.ndarray


@dataclass(frozen=True, eq=False)
class BarChart:
    """Horizontal bars from zero, the first on top: a tornado chart."""

    x: Axis
    names: tuple[str, ...]
    values: np.ndarray


Plot = LinePlot | HeatMap | BarChart


@dataclass(frozen=True)
class Table:
    """None is an undefined number; the empty text, a cell that does not apply."""

    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]


@dataclass(frozen=True, eq=False)
class PlotData:
    """A view, worked out. `caption` explains it, and names the method where that is not the exact one."""

    title: str
    plot: Plot
    table: Table
    caption: str = ""
    log: Log = field(default_factory=Log)

    @property
    def warnings(self) -> list[str]:
        return self.log.cautions()
