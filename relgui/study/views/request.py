"""A view with its model: the variants, times and labels that every kind of view needs."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relgui.assembly.statistics import Reliability
from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import Value, format_number, significant
from relgui.base.units import TimeUnit, time_unit
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.model.number_names import standing_name
from relgui.model.plain_numbers import plain_numbers, with_parameters_for
from relgui.model.symbols import symbol_of
from relgui.solvers.process import Log
from relgui.study.grids import parse_times, round_up
from relgui.study.horizon import common_horizon, times_until
from relgui.study.measures import sil
from relgui.study.measures.catalog import Measure, method_mark, require_defined
from relgui.study.measures.evaluation import mission_time
from relgui.study.measures.showing import factor, margin_text, suitable_unit, time_text, typed_per
from relgui.study.ranges import varied_values
from relgui.study.solving import measures_named
from relgui.study.views.charts import Line, line_plot, line_table, shown_name
from relgui.study.views.plot_data import BASE_CASE, Axis, Plot, PlotData, Table, Zone
from relgui.study.views.rescaling import Scale, rescaled

_PUBLISHED_CAPTION = "Made by the published method, which does not conserve probability: for comparison only."


def _is_bare(values: str) -> bool:
    """Whoever types bare numbers looks for those very numbers in the table, so they keep their unit."""
    return bool(values.strip()) and not re.search(r"[^\W\deE]", values)


class Request:
    def __init__(
        self, model: Model, view: View, scenario: str | None, parameters: Mapping[str, Value] | None
    ) -> None:
        self.titles = {n.name: n.title for n in plain_numbers(model)} if view.vary or view.wrt else {}
        self.view = view = replace(
            view,
            vary={standing_name(name): values for name, values in view.vary.items()},
            wrt=tuple(map(standing_name, view.wrt)),
        )
        self._base = model = with_parameters_for(model, [*view.vary, *view.wrt])
        self.measures = measures_named(view.measures, model)
        if not self.measures:
            raise ModelError("the plot has no measure. Choose one, such as availability.")
        require_defined(self.measures, view.method)
        scenarios = view.scenarios or (scenario or "",)
        self.variants = {name or BASE_CASE: model.variant(name, parameters) for name in scenarios}
        self.model = next(iter(self.variants.values()))
        self.time_symbol = time_unit(model.time_unit).symbol
        self.notes = [f"Scenario: {scenarios[0]}."] if len(scenarios) == 1 and scenarios[0] else []
        self.picked_unit = view.time_unit or model.display_unit
        with located(Place("view", view.name, "the plot's time unit")):
            time_unit(self.picked_unit or model.time_unit)
        # The label of each axis that counts in time, with the text in which the user gave its values.
        self._timed = {self.time_axis.label: view.times}
        self._rated: dict[str, TimeUnit] = {}
        self.log = Log()
        self.with_units = True

    @property
    def measure_names(self) -> list[str]:
        return [measure.name for measure in self.measures]

    @property
    def time_axis(self) -> Axis:
        return Axis(f"Time ({self.time_symbol})", self.view.log_x)

    def name_of(self, parameter: str) -> str:
        """A parameter as the canvas draws it, or the arrow or block whose number it stands for."""
        return self.titles.get(parameter) or shown_name(symbol_of(self.model, parameter))

    def with_unit(self, label: str, parameter: str) -> str:
        """A label for the values of a varied parameter, with their unit where that is known."""
        power = self._power_of(parameter)
        given = {self.model.find_parameter(name): values for name, values in self.view.vary.items()}
        if power == 1:
            label += f" ({self.time_symbol})"
            self._timed[label] = given.get(parameter, "")
        elif power == -1:
            label += f" (1/{self.time_symbol})"
            if not _is_bare(given.get(parameter, "")):
                self._rated[label] = typed_per(self.model, parameter)
        return label

    def values(self, vary: Mapping[str, str], log: bool = False) -> dict[str, np.ndarray]:
        """The values along an axis. Those that are chosen for it are round in the unit that it shows."""
        varied = varied_values(self.model, vary, log)
        (name, values), *others = varied.items()
        power = self._power_of(name)
        if others or log or any(map(str.strip, vary.values())) or power not in (1, -1) or values.min() <= 0:
            return varied
        own, top = self.model.time_unit, float(values.max())
        unit = suitable_unit(top, own, self.picked_unit) if power == 1 else typed_per(self.model, name)
        size = factor(unit, own) ** power
        if size == 1 or top < self.model.scope().number(name) * 1.5:  # The model allows no higher ones.
            return varied
        return {name: values / top * round_up(1.5 * self.model.scope().number(name) / size) * size}

    def value_text(self, parameter: str, value: float) -> str:
        """Such as "MTTR = 8 h"."""
        own, power, text = self.model.time_unit, self._power_of(parameter), format_number(value, 10)
        if power == 1:
            text = time_text(value, own, self.picked_unit)
        elif power == -1:
            unit = typed_per(self.model, parameter)
            text = f"{format_number(value * factor(unit, own))}/{unit.symbol}"
        return f"{self.name_of(parameter)} = {text}"

    def _power_of(self, parameter: str) -> float | None:
        return self.model.scope().dimension(parameter)

    def in_shown_units(self, plot_data: PlotData) -> PlotData:
        """Whatever is worked out counts in the model's unit. This is the last step."""
        return rescaled(plot_data, self._scale)

    def _scale(self, label: str, largest: float) -> Scale:
        own = self.model.time_unit
        if per := self._rated.get(label):
            return Scale(1 / factor(per, own), f"1/{self.time_symbol}", f"1/{per.symbol}", list(self._rated))
        if self.with_units and self._is_time_valued(label):
            labels, typed = [self.value_label(), *(measure.label(own) for measure in self.measures)], ""
        elif label in self._timed:
            labels, typed = list(self._timed), self._timed[label]
        else:
            return Scale()
        unit = suitable_unit(largest, own, self.picked_unit or (own if _is_bare(typed) else ""))
        return Scale(factor(unit, own), self.time_symbol, unit.symbol, labels)

    def _is_time_valued(self, label: str) -> bool:
        return all(m.dimension == "time" for m in self.measures) and label.startswith(self.value_label())

    def uncertain(self, variant: Model, varied: Sequence[str] = ()) -> Model:
        """One of the variants, ready to be sampled. What can be said against that is noted."""
        from relgui.study.uncertainty.api import to_sample

        variant, notes, warnings = to_sample(variant, self._base, varied)
        self.notes += [note for note in notes if note not in self.notes]
        self.log.include(Log(warnings=warnings))
        return variant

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
        end = common_horizon(variants, self.measures, method)
        size = factor(suitable_unit(end, self.model.time_unit, self.picked_unit), self.model.time_unit)
        if not math.isclose(end / size, significant(end / size, 2)) and size != 1:
            lead = 10.0 ** math.floor(math.log10(end / size))
            end = size * lead * math.ceil(end / size / lead)  # So that the rows fall on round times.
        return times_until(end, self.view.log_x)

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
        return f"t = {time_text(time, self.model.time_unit, self.picked_unit)}"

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
        if (margin := self.log.margin()) is not None:
            self.notes.append(f"These are estimates, within {margin_text(margin)}.")
        is_published = view.method == "published"
        return PlotData(
            title + ("" if "published" in title.lower() else method_mark(view.method)),
            plot,
            table,
            " ".join([*self.notes, *([_PUBLISHED_CAPTION] if is_published else [])]),
            self.log,
        )
