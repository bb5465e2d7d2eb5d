"""What a view says of its plot's look: scales, ranges, legend, target, and the curves' names and styles.

None of it changes a number, so it is laid over a plot that is already solved. A setting that makes no sense
is passed over and named among the plot's `faults`, so that a report does not lose the plot for it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import format_number
from relgui.base.units import TIME_UNITS
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.model.symbols import subscripted_names
from relgui.study.measures.showing import factor
from relgui.study.solving import measures_named
from relgui.study.views.charts import NEGATIVE_NOTE, has_negatives, on_axes
from relgui.study.views.curve_styles import CurveStyle, parse_style
from relgui.study.views.plot_data import Axis, HeatMap, LinePlot, Plot, PlotData, Series

LOOKS = ("x_range", "y_range", "legend", "target", "target_name", "curve_names", "curve_styles")
LEGEND_PLACES = ("below", "above", "right", "top-left", "top-right", "bottom-left", "bottom-right", "none")

_UNITS = {unit.symbol: unit for unit in TIME_UNITS}
_UNIT_IN_LABEL = re.compile(rf"\((1/)?({'|'.join(_UNITS)})\)")
_TARGET_STYLE = CurveStyle("black", "long-dash", "no-markers", "thin")


def with_looks(solved: PlotData, view: View, model: Model) -> PlotData:
    dresser = _Dresser(view, model)
    plot = dresser.dressed(solved.plot)
    caption = solved.caption
    if NEGATIVE_NOTE not in caption and has_negatives(solved.plot.series, plot.x, plot.y):
        caption = f"{caption} {NEGATIVE_NOTE}".strip()
    return replace(solved, plot=plot, caption=caption, faults=tuple(dresser.faults), unstyled=solved)


def looks_of(plot: Plot) -> tuple[str, ...]:
    """Those of the LOOKS that this shape of plot has."""
    return LOOKS if isinstance(plot, LinePlot) else LOOKS[:2] if isinstance(plot, HeatMap) else LOOKS[:1]


def curve_called(key: str, names: Sequence[str]) -> str | None:
    """The curve that `key` stands for: by its name, or by its number in the legend."""
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    by_key = numbered | {name.casefold(): name for name in names}
    return key if key in names else by_key.get(key.strip().casefold())


def by_curve(settings: Mapping[str, str], names: Sequence[str]) -> dict[str, str]:
    """What is kept for a curve that the plot no longer has waits for its return."""
    return {name: text for key, text in settings.items() if (name := curve_called(key, names)) is not None}


def with_curve_settings(
    settings: Mapping[str, str], changes: Mapping[str, str], names: Sequence[str]
) -> dict[str, str]:
    """`changes` go by the curves' own names. An empty text takes a setting away."""
    kept = {key: text for key, text in settings.items() if curve_called(key, names) not in changes}
    return kept | {name: text for name, text in changes.items() if text}


def with_axis_unit(text: str, axis: Axis) -> str:
    """A bare number with the unit that the axis now shows, so that it stays true when that unit changes."""
    unit = _UNIT_IN_LABEL.findall(axis.label)
    if not unit or not re.fullmatch(r"[\d.eE+-]*[1-9][\d.eE+-]*", text):
        return text
    return f"{text}{'/' if unit[-1][0] else ' '}{unit[-1][1]}"


class _Dresser:
    def __init__(self, view: View, model: Model) -> None:
        self.view, self.model = view, model
        self.faults: list[str] = []

    def dressed(self, plot: Plot) -> Plot:
        view = self.view
        plot = replace(plot, subscripted=subscripted_names(self.model))
        if not isinstance(plot, LinePlot | HeatMap):
            return replace(plot, x=self._axis(plot.x, "x", view.x_range, log=False))
        x, y = (
            self._axis(plot.x, "x", view.x_range, view.log_x),
            self._axis(plot.y, "y", view.y_range, view.log_y),
        )
        plot = replace(plot, x=x, y=y)
        return self._lines(plot) if isinstance(plot, LinePlot) else plot

    @contextmanager
    def _setting(self, name: str) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            self.faults.append(f"{name} cannot be used: {error}")

    def _axis(self, axis: Axis, name: str, limits: str, log: bool) -> Axis:
        axis = replace(axis, log=axis.log or log)
        if limits.strip():
            with self._setting(f"the {name} range '{limits}'"):
                axis = replace(axis, limits=self._limits(limits, axis))
        return axis

    def _limits(self, text: str, axis: Axis) -> tuple[float | None, float | None]:
        if len(ends := [end.strip() for end in text.split(":")]) != 2:
            raise ModelError("write it as FROM:TO, such as 0.9:1. Either end may be left out.")
        low, high = (self._number(end, axis) if end else None for end in ends)
        if low and high and len({self._has_unit(end) for end in ends}) > 1:
            raise ModelError("only one end has a unit. Give the other its unit too.")
        if low is not None and high is not None and not low < high - 1e-13 * abs(high):
            raise ModelError("it must run from the lower number to the higher.")
        return low, high

    def _has_unit(self, text: str) -> bool:
        return bool(self.model.scope().dimension(text))

    def _number(self, text: str, axis: Axis) -> float:
        """A bare number is read off the axis. A unit or a parameter gives one in the model's time unit."""
        scope, units = self.model.scope(), _UNIT_IN_LABEL.findall(axis.label)
        number, power = scope.number(text), (-1 if units[-1][0] else 1) if units else 0
        if (own := scope.dimension(text)) and own != power:
            raise ModelError(
                f"the unit of {text} does not suit the axis '{axis.label}'. Write a plain number."
            )
        if power and re.search(r"[^\W\deE]|^[eE]", text):
            number /= factor(_UNITS[units[-1][1]], self.model.time_unit) ** power
        if axis.log and number <= 0:
            raise ModelError(f"a logarithmic axis cannot show {text}. Take a number above 0.")
        return number

    def _lines(self, plot: LinePlot) -> LinePlot:
        view, own = self.view, [series.name for series in plot.series]
        names, styles = by_curve(view.curve_names, own), by_curve(view.curve_styles, own)
        curves = []
        for series in plot.series:
            with self._setting(f"the style of '{series.name}'"):
                series = replace(series, look=parse_style(styles.get(series.name, "")))
            curves.append(
                replace(on_axes(series, plot.x, plot.y), name=names.get(series.name) or series.name)
            )
        if view.target.strip():
            with self._setting(f"the target '{view.target}'"):
                curves.append(self._target(plot, curves))
        legend = "-".join(view.legend.lower().split())
        if legend and legend not in LEGEND_PLACES:
            mend = choose_from(legend, LEGEND_PLACES)
            self.faults.append(f"the legend has no place '{view.legend}'. {mend}")
            legend = ""
        return replace(plot, series=tuple(curves), legend=legend)

    def _target(self, plot: LinePlot, curves: Sequence[Series]) -> Series:
        level = self._number(self.view.target, plot.y)
        if level > 1 and self._shows_probabilities():
            raise ModelError("no probability is above 1. Write a percentage with its sign, as in 99.9%.")
        low, high = plot.y.limits
        if (low is not None and level < low) or (high is not None and level > high):
            raise ModelError("it lies outside the y range. Widen that.")
        x = np.concatenate(
            [[end for end in plot.x.limits if end is not None], *(curve.x for curve in curves)]
        )
        ends = np.array([x.min(), x.max()]) if x.size else x
        name = self.view.target_name or f"Target {format_number(level, 10)}"
        return Series(name, ends, np.full(len(ends), level), "target", look=_TARGET_STYLE)

    def _shows_probabilities(self) -> bool:
        measures = measures_named(self.view.measures, self.model)
        return self.view.kind != "sensitivity" and all(each.dimension == "probability" for each in measures)
