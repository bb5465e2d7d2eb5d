"""Views of derivatives and elasticities, which do not have their measure's unit."""

from itertools import product
from typing import Any

import numpy as np

from relgui.model.model import Model
from relgui.model.plain_numbers import plain_rates, with_parameters_for
from relgui.study.measures.catalog import method_mark
from relgui.study.sensitivity.api import sensitivity
from relgui.study.solving import by_state, with_gaps
from relgui.study.sweeps import sweep
from relgui.study.views.charts import Line, cells, distinct_names
from relgui.study.views.over_parameters import swept_axis, swept_lines
from relgui.study.views.plot_data import Axis, BarChart, PlotData, Table
from relgui.study.views.request import Request

MAX_BARS = 20

_NEGLIGIBLE = 1e-13
_ELASTICITY_CAPTION = (
    "An elasticity is the percentage by which the measure moves when the parameter rises by 1%."
)


def derivatives(request: Request) -> PlotData:
    view, request.with_units = request.view, False
    pattern = "Elasticity of {}" if view.elasticity else "Derivative of {}"
    if view.elasticity:
        request.notes.append(_ELASTICITY_CAPTION)
    return (_against_parameters if view.vary else _over_time)(request, pattern)


def tornado(request: Request) -> PlotData:
    view, measure = request.view, request.only_measure()
    times, request.with_units = request.instants(only_one=True), False
    rows: list[tuple[Any, ...]] = []
    for scenario, variant in _with_every_rate(request):
        result = sensitivity(variant, measure.name, times, wrt=view.wrt or None, method=view.method)
        request.log.include(result.log)
        for name, derivative in result[measure.name].items():
            numbers = result.at[name], derivative, result.elasticities[measure.name][name]
            labels = {"measure": request.name_of(name), "scenario": scenario}
            rows.append((labels, *(with_gaps(number).item() for number in numbers)))
    rows.sort(key=lambda row: -abs(row[-1]) if np.isfinite(row[-1]) else 1)
    names = distinct_names([row[0] for row in rows], always="measure")
    mark = method_mark(view.method)
    headings = (
        "Parameter",
        "Value",
        f"Derivative of {request.label(measure, times)}{mark}",
        "Elasticity" + mark,
    )
    table = Table(headings, [(name, *cells(row[1:])) for name, row in zip(names, rows, strict=True)])
    axis = Axis(f"Elasticity of {request.label(measure, times)}{mark}")
    return request.plot_data(_bars(request, axis, names, np.array([row[-1] for row in rows])), table)


def _with_every_rate(request: Request) -> list[tuple[str, Model]]:
    """The variants. Unless the view names what to differentiate by, plain rates count as parameters."""
    rates = {} if request.view.wrt else {rate.name: rate.title for rate in plain_rates(request.model)}
    request.titles |= rates
    return [(scenario, with_parameters_for(model, rates)) for scenario, model in request.variants.items()]


def _bars(request: Request, axis: Axis, names: list[str], ranked: np.ndarray) -> BarChart:
    defined = ranked[np.isfinite(ranked)]
    count = int((abs(defined) > _NEGLIGIBLE * abs(defined).max(initial=0)).sum()) or len(defined)
    request.notes.append(_ELASTICITY_CAPTION)
    if not count:
        request.notes.append("There is none where the measure is 0, infinite or undefined.")
    elif count > MAX_BARS:
        request.notes.append(f"The plot shows the {MAX_BARS} largest; the table has them all.")
    elif count < len(ranked):
        request.notes.append("Parameters without effect stand only in the table.")
    count = min(count, MAX_BARS)
    return BarChart(axis, tuple(names[:count]), ranked[:count])


def _against_parameters(request: Request, pattern: str) -> PlotData:
    view = request.view
    varied, axis = swept_axis(request)
    times = request.instants()
    # Where each parameter is varied in turn, each is differentiated by itself, as in the papers.
    wrt = [request.model.parameter_name(name) for name in view.wrt]
    wrt = [] if set(wrt) == set(varied) else wrt
    lines: list[Line] = []
    for (scenario, variant), name in product(request.variants.items(), varied):
        for by in wrt or [name]:
            result = sweep(
                variant, request.measure_names, times, vary={name: varied[name]},
                derivative=by, elasticity=view.elasticity, method=view.method,
            )  # fmt: skip
            labels = {
                "by": f"by {request.name_of(by)}",
                "varied": f"varying {request.name_of(name)}" if wrt else "",
            }
            lines += swept_lines(request, result, {**labels, "scenario": scenario}, pattern)
    return _plot_data(request, lines, axis, pattern.format(request.value_label(times)))


def _over_time(request: Request, pattern: str) -> PlotData:
    view = request.view
    if not any(measure.over_time for measure in request.measures):
        raise request.refuse(
            f"of {request.measures[0].name} needs a parameter to vary, since that measure does not change "
            "with time. Choose one, or rank all parameters in a tornado chart."
        )
    times = request.curve_times(list(request.variants.values()), view.method)
    lines = []
    for scenario, variant in _with_every_rate(request):
        result = sensitivity(
            variant, request.measure_names, times,
            wrt=view.wrt or None, elasticity=view.elasticity, method=view.method,
        )  # fmt: skip
        request.log.include(result.log)
        for measure in request.measures:
            for name, by_parameter in result[measure.name].items():
                for state, numbers in by_state(measure, by_parameter):
                    labels = {"measure": pattern.format(request.label(measure)), "state": state}
                    labels |= {"by": f"by {request.name_of(name)}", "scenario": scenario}
                    lines.append(Line(labels, times, np.broadcast_to(numbers, times.shape)))
    if not view.wrt:
        lines = [line for line in lines if np.nan_to_num(line.y).any()] or lines
    return _plot_data(request, lines, request.time_axis, pattern.format(request.value_label()))


def _plot_data(request: Request, lines: list[Line], axis: Axis, label: str) -> PlotData:
    if len(by := {line.labels["by"] for line in lines}) == 1:
        suffix = by.pop()
        label += f" {suffix}"
        for line in lines:
            line.labels["measure"] += f" {suffix}"
    return request.line_plot_data(lines, axis, label)
