"""A view with its model: the variants, times and labels that every kind of view needs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relgui.assembly.statistics import Reliability
from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import Value, format_number
from relgui.base.units import time_unit
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.solvers.process import Log
from relgui.study.grids import parse_times
from relgui.study.horizon import common_horizon, times_until
from relgui.study.measures import sil
from relgui.study.measures.catalog import Measure, method_mark, require_defined
from relgui.study.measures.evaluation import mission_time
from relgui.study.solving import measures_named
from relgui.study.views.charts import Line, line_plot, line_table
from relgui.study.views.plot_data import BASE_CASE, Axis, Plot, PlotData, Table, Zone

_PUBLISHED_CAPTION = "Made by the published method, which does not conserve probability: for comparison only."


class Request:
    def __init__(
        self, model: Model, view: View, scenario: str | None, parameters: Mapping[str, Value] | None
    ) -> None:
        self.view = view
        self.measures = measures_named(view.measures, model)
        if not self.measures:
            raise ModelError("the plot has no measure. Choose one, such as availability.")
        require_defined(self.measures, view.method)
        scenarios = view.scenarios or (scenario or "",)
        self.variants = {name or BASE_CASE: model.variant(name, parameters) for name in scenarios}
        self.model = next(iter(self.variants.values()))
        self.time_symbol = time_unit(model.time_unit).symbol
        self.notes = [f"Scenario: {scenarios[0]}."] if len(scenarios) == 1 and scenarios[0] else []
        self.log = Log()
        self.with_units = True

    @property
    def measure_names(self) -> list[str]:
        return [measure.name for measure in self.measures]

    @property
    def time_axis(self) -> Axis:
        return Axis(f"Time ({self.time_symbol})", self.view.log_x)

    def refuse(self, fault: str) -> ModelError:
        return ModelError(f"a {self.view.kind.replace('_', ' ')} plot {fault}")

    def only_measure(self) -> Measure:
        if len(self.measures) > 1 or self.measures[0].per_state:
            raise self.refuse("shows one measure of the whole system. Choose just one, such as MTTF.")
        return self.measures[0]

    def require_curve(self) -> None:
        if not any(measure.over_time for measure in self.measures):
            raise ModelError(
                f"{self.measures[0].name} does not change with time. "
                "Plot it against a parameter, or choose a measure over time such as availability."
            )

    def given_times(self) -> np.ndarray | None:
        with located(Place("view", self.view.name, "the plot's times")):
            return parse_times(self.view.times, self.model.scope()) if self.view.times.strip() else None

    def curve_times(self, variants: Sequence[Model], method: str) -> np.ndarray:
        if (times := self.given_times()) is not None:
            return times
        return times_until(common_horizon(variants, self.measures, method), self.view.log_x)

    def instants(self, only_one: bool = False) -> np.ndarray | None:
        """The times at which a measure over time is read, where time is not an axis."""
        if not any(measure.over_time for measure in self.measures):
            return None
        if (times := self.given_times()) is not None:
            if only_one and len(times) > 1:
                raise self.refuse("shows one instant. Give one time, or leave the times empty.")
            return times
        if self.model.mission_time not in (None, ""):
            return np.array([mission_time(self.model)])
        end = common_horizon([self.model], self.measures, self.view.method)
        # By the end of its plot a reliability has all but gone, which tells little.
        falls = any(isinstance(measure.statistic, Reliability) for measure in self.measures)
        return np.array([end / 5 if falls else end])

    def instant_text(self, time: float) -> str:
        return f"t = {format_number(time)} {self.time_symbol}"

    def label(self, measure: Measure, times: np.ndarray | None = None) -> str:
        """The measure with its unit, and with its instant where there is just one."""
        label = measure.label(self.model.time_unit) if self.with_units else measure.title
        if measure.over_time and times is not None and len(times) == 1:
            return f"{label} at {self.instant_text(times[0])}"
        return label

    def value_label(self, times: np.ndarray | None = None) -> str:
        """What one axis for all the measures is called."""
        first = self.measures[0]
        if len(self.measures) == 1:
            return self.label(first, times)
        if any(measure.dimension != first.dimension for measure in self.measures):
            return "Value"
        unit = first.unit(self.model.time_unit)
        return first.dimension.capitalize() + (f" ({unit})" if unit and self.with_units else "")

    def sil_zones(self) -> tuple[Zone, ...]:
        if zones := sil.zones(self.model, self.measure_names):
            self.notes.append(sil.CAVEAT)
        return zones

    def line_plot_data(
        self,
        lines: Sequence[Line],
        x: Axis,
        y_label: str,
        zones: tuple[Zone, ...] = (),
        tabled: np.ndarray | None = None,
    ) -> PlotData:
        """`tabled` are the points of the table, where the lines have more."""
        mark = method_mark(self.view.method)
        plot = line_plot(lines, x, Axis(y_label + mark, self.view.log_y), self.notes)
        rows = lines if tabled is None else [line.at(tabled) for line in lines]
        return self.plot_data(replace(plot, zones=zones), line_table(rows, x, mark, self.notes))

    def plot_data(self, plot: Plot, table: Table) -> PlotData:
        view = self.view
        title = view.name or ", ".join(measure.title for measure in self.measures)
        is_published = view.method == "published"
        return PlotData(
            title + ("" if "published" in title.lower() else method_mark(view.method)),
            plot,
            table,
            " ".join([*self.notes, *([_PUBLISHED_CAPTION] if is_published else [])]),
            self.log,
        )
