"""Plots and tables as plain data, which pyqtgraph draws on screen and matplotlib into files.

Every text here is plain text, never markup. In plot arrays NaN marks a gap.
"""

import re
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

from relgui.solvers.process import Log
from relgui.study.views.curve_styles import CurveStyle

Cell = str | float | None

# What the model's own values are called beside its scenarios.
BASE_CASE = "Base case"

# Any other first word may be a name, such as Weibull or that of a block, and keeps its capital.
_COMMON_OPENING = re.compile(
    r"(Age|Chance|Cost|Dependence|Elapsed|Failure|Interval|Length|Mean|Number|Probability|Proof-test|Rate"
    r"|Repair|Revenue|Scale|Service|Shape|Share|Standard|Test|The|Time|Value) "
)


def mid_sentence(label: str) -> str:
    return label[0].lower() + label[1:] if _COMMON_OPENING.match(label) else label


@dataclass(frozen=True)
class Axis:
    """An end of `limits` that is None suits the data."""

    label: str
    log: bool = False
    limits: tuple[float | None, float | None] = (None, None)

    @property
    def in_sentence(self) -> str:
        return mid_sentence(self.label)


@dataclass(frozen=True, eq=False)
class Series:
    """A curve. An `x` that stands twice is a jump. `band` is a shaded range round it, (low, high)."""

    name: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "dashed", "points", "line and points", "target"] = "line"
    band: tuple[np.ndarray, np.ndarray] | None = None
    look: CurveStyle = field(default_factory=CurveStyle)
    band_name: str = "95% confidence band"


@dataclass(frozen=True)
class Zone:
    """A named stretch of one axis, shaded behind the curves: a SIL band or an operating phase."""

    name: str
    axis: Literal["x", "y"]
    low: float
    high: float


@dataclass(frozen=True, eq=False, kw_only=True)
class _Shape:
    """`subscripted` are the parameters, such as n_w, that are to be typeset where its texts name them."""

    subscripted: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class LinePlot(_Shape):
    """`legend` is one of `looks.LEGEND_PLACES`, or nothing for the place that suits the screen or page."""

    x: Axis
    y: Axis
    series: tuple[Series, ...]
    zones: tuple[Zone, ...] = ()
    legend: str = ""

    @property
    def subject(self) -> str:
        return f"{self.y.label} against {self.x.in_sentence}"


@dataclass(frozen=True, eq=False)
class HeatMap(_Shape):
    """`z[i, j]` belongs to `y_values[i]` and `x_values[j]`."""

    x: Axis
    y: Axis
    colour: Axis
    x_values: np.ndarray
    y_values: np.ndarray
    z: np.ndarray
    series: ClassVar[tuple[Series, ...]] = ()

    @property
    def subject(self) -> str:
        return f"{self.colour.label} against {self.x.in_sentence} and {self.y.in_sentence}"


@dataclass(frozen=True, eq=False)
class BarChart(_Shape):
    """Horizontal bars from zero, the first on top: a tornado chart."""

    x: Axis
    names: tuple[str, ...]
    values: np.ndarray
    y: ClassVar[Axis] = Axis("")
    series: ClassVar[tuple[Series, ...]] = ()

    @property
    def subject(self) -> str:
        return self.x.label


# The shapes. Each has the axes `x` and `y`, the `series` of its legend, and a `subject` for its caption.
Plot = LinePlot | HeatMap | BarChart


@dataclass(frozen=True)
class Table:
    """None is an undefined number; the empty text, a cell that does not apply."""

    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]


@dataclass(frozen=True, eq=False)
class PlotData:
    """A view, worked out. `caption` explains it, and names the method where that is not the exact one.

    If it shows times in another unit than the model's, `in_model_units` is what it was made from.
    `unstyled` is what it was before its view's looks, and `faults` name those that could not be used.
    """

    title: str
    plot: Plot
    table: Table
    caption: str = ""
    log: Log = field(default_factory=Log)
    in_model_units: "PlotData | None" = None
    unstyled: "PlotData | None" = None
    faults: tuple[str, ...] = ()

    @property
    def as_solved(self) -> "PlotData":
        """With no looks, and in the model's units: what more curves can be added to."""
        plain = self.unstyled or self
        return plain.in_model_units or plain

    @property
    def warnings(self) -> list[str]:
        return [*self.log.cautions(), *self.faults]
