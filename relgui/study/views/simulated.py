"""A view by simulation: estimates with their confidence bands, alone or over the solved curves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from relgui.base.errors import SolveError
from relgui.base.numbers import Value
from relgui.base.progress import report, watched_by
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.simulation.precision import Z_95
from relgui.solvers.process import Log
from relgui.study.horizon import times_until
from relgui.study.kinds.schedules import phase_zones, plot_times
from relgui.study.measures.catalog import Measure
from relgui.study.ranges import varied_values
from relgui.study.simulating import Effort, Simulation, effort_of, simulate_with, suitable_horizon
from relgui.study.solving import by_state
from relgui.study.views.catalog import plot_kind, restyled, solved_view
from relgui.study.views.charts import MAX_SERIES, Line, distinct_names, line_table, side_by_side
from relgui.study.views.over_parameters import swept_axis
from relgui.study.views.plot_data import Axis, LinePlot, PlotData, Series, Table
from relgui.study.views.request import Request

_Part = tuple[Measure, str, np.ndarray, np.ndarray, int]

_BUDGET = 3e7  # Steps for a precision, for the whole plot: someone is waiting for it.
_SWEEP_POINTS = 11


@dataclass(frozen=True, eq=False)
class _Estimates:
    """One simulated line."""

    labels: dict[str, str]
    measure: Measure
    x: np.ndarray
    values: np.ndarray
    errors: np.ndarray
    runs: int

    def band(self) -> tuple[np.ndarray, np.ndarray]:
        """Where a share of the runs is 0 or 1, the band stays open, as wide as Wilson's interval."""
        centre, reach = self.values, Z_95 * self.errors
        if self.measure.is_share_of_runs:
            unseen = (reach == 0) & (self.values * (1 - self.values) == 0)
            reach = np.where(unseen, Z_95**2 / (self.runs + Z_95**2), reach)
        low, high = centre - reach, centre + reach
        return (low.clip(0, 1), high.clip(0, 1)) if self.measure.dimension == "probability" else (low, high)


def with_simulation(
    model: Model,
    view: View,
    solved: PlotData | None,
    scenario: str | None = None,
    parameters: Mapping[str, Value] | None = None,
    runs: int | None = None,
    seed: int = 0,
    precision: float | str | None = None,
) -> PlotData:
    """The `solved` view with simulated confidence bands over it, or the bands alone."""
    if not (kind := plot_kind(view.kind)).simulated:
        raise SolveError("Only curves and sweeps can be simulated. Choose one of these kinds of plot.")
    request = Request(model, replace(solved_view(view), method="exact"), scenario, parameters)
    solved = solved and solved.as_solved
    effort = replace(effort_of(runs, precision, seed), budget=_BUDGET)
    if kind.along_time(view):
        axis, shown = request.time_axis, _table_times(request, solved)
        lines = list(_curves(request, shown, effort))
    else:
        axis, shown, lines = swept_axis(request)[1], None, list(_swept(request, effort))
    if len(lines) > MAX_SERIES:
        lines = sorted(lines, key=lambda line: -np.nan_to_num(abs(line.values)).max())[:MAX_SERIES]
    names = [f"{name}, simulated" for name in distinct_names([line.labels for line in lines])]
    made = {line.runs for line in lines}
    count = f"{'up to ' * (len(made) > 1)}{max(made):,}"
    note = f"Shaded: 95% confidence bands from {count} simulated runs with the seed {seed}."
    table = _table(lines, axis, shown)
    if solved is None or not isinstance(solved.plot, LinePlot):
        zones = request.sil_zones()
        zones += () if shown is None else phase_zones(request.model, float(shown.max()))
        empty = LinePlot(axis, Axis(request.value_label()), (), zones)
        solved, plot = replace(request.plot_data(empty, table), log=Log()), empty
    else:
        plot, table = solved.plot, side_by_side(solved.table, table)
    series = tuple(_series(name, line, plot) for name, line in zip(names, lines, strict=True))
    both = replace(
        solved,
        plot=replace(plot, series=plot.series + series),
        table=table,
        caption=f"{solved.caption} {note}".strip(),
        log=Log().include(solved.log, Log(warnings=request.log.warnings)),
    )
    return restyled(request.in_shown_units(both), view, request.model)


def _table_times(request: Request, solved: PlotData | None) -> np.ndarray:
    request.require_curve()
    if solved is not None:
        return np.array([row[0] for row in solved.table.rows], dtype=float)
    if (times := request.given_times()) is not None:
        return times
    return times_until(suitable_horizon(request.model, request.measures), request.view.log_x)


def _curves(request: Request, shown: np.ndarray, effort: Effort) -> Iterator[_Estimates]:
    varied = varied_values(request.model, request.view.vary, few=True)
    points = [{name: value} for name, values in varied.items() for value in values.tolist()] or [{}]
    effort = replace(effort, budget=effort.budget / len(points) / len(request.variants))
    for scenario, variant in request.variants.items():
        for point in points:
            model = variant.variant(None, point)
            times = plot_times(model, shown)
            result = _simulated(request, model, times, effort)
            labels = {"scenario": scenario, "value": "".join(map(request.value_text, point, point.values()))}
            for measure, state, values, errors, runs in _parts(request, result):
                own = {"measure": request.label(measure), "state": state, **labels}
                x, y, errors = np.broadcast_arrays(times, values, errors)
                yield _Estimates(own, measure, x, y, errors, runs)


def _swept(request: Request, effort: Effort) -> Iterator[_Estimates]:
    effort = replace(effort, budget=effort.budget / _SWEEP_POINTS / len(request.variants))
    times = request.instants()
    for scenario, variant in request.variants.items():
        for name, values in swept_axis(request)[0].items():
            x = values[np.unique(np.linspace(0, len(values) - 1, _SWEEP_POINTS).round().astype(int))]
            rows: list[list[_Part]] = []
            for value in x.tolist():
                report(len(rows) / len(x), "Simulating")
                with watched_by(None):
                    result = _simulated(request, variant.variant(None, {name: value}), times, effort)
                rows.append(list(_parts(request, result)))
            for column in zip(*rows, strict=False):
                measure, state = column[0][:2]
                y, errors = (np.reshape([part[at] for part in column], (len(x), -1)).T for at in (2, 3))
                for index in range(len(y)):
                    instant = request.instant_text(result.times[index]) if len(y) > 1 else ""
                    labels = {"measure": request.label(measure, times), "state": state}
                    labels |= {"parameter": request.name_of(name), "scenario": scenario, "time": instant}
                    yield _Estimates(
                        labels, measure, x, y[index], errors[index], min(part[4] for part in column)
                    )


def _simulated(request: Request, model: Model, times: np.ndarray | None, effort: Effort) -> Simulation:
    result = simulate_with(model, request.measure_names, times, effort)
    request.log.include(result.log)
    return result


def _parts(request: Request, result: Simulation) -> Iterator[_Part]:
    """Each measure and state, with its values, their standard errors and the count of runs."""
    for measure in request.measures:
        errors = dict(by_state(measure, result.standard_errors[measure.name]))
        for state, values in by_state(measure, result[measure.name]):
            yield measure, state, values, errors[state], result.runs


def _series(name: str, line: _Estimates, plot: LinePlot) -> Series:
    order = np.argsort(line.x, kind="stable")
    low, high = (edge[order] for edge in line.band())
    style: Literal["dashed", "line"] = "dashed" if plot.series else "line"
    return Series(name, line.x[order], line.values[order], style, (low, high))


def _table(lines: list[_Estimates], axis: Axis, shown: np.ndarray | None) -> Table:
    columns = []
    for line in lines:
        rows = slice(None) if shown is None else np.searchsorted(line.x, shown)
        for what, numbers in (("simulated", line.values), ("standard error", line.errors)):
            columns.append(Line({**line.labels, "what": what}, line.x[rows], numbers[rows]))
    return line_table(columns, axis, "", [])
