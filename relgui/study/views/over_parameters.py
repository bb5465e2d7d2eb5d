"""Views whose axes are parameters."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from relgui.model.expressions.names import name_key
from relgui.model.parameters import used_names
from relgui.study.measures.catalog import Measure, method_mark
from relgui.study.ranges import varied_values
from relgui.study.solving import by_state, with_gaps
from relgui.study.sweeps import Sweep, sweep
from relgui.study.views.bands import banded
from relgui.study.views.charts import Line, cells, drawable, swept_line
from relgui.study.views.plot_data import Axis, Cell, HeatMap, PlotData, Table
from relgui.study.views.request import Request

_FAR_APART = 30
_MAX_DESCRIPTION = 40


def swept(request: Request) -> PlotData:
    varied, axis = swept_axis(request)
    times = request.instants()
    lines: list[Line] = []
    for (scenario, variant), (name, values) in product(request.variants.items(), varied.items()):
        result = sweep(variant, request.measure_names, times, vary={name: values}, method=request.view.method)
        labels = {"parameter": request.name_of(name), "scenario": scenario}
        lines += banded(request, variant, result, partial(swept_lines, request, labels=labels))
    return request.line_plot_data(lines, axis, request.value_label(times), request.sil_zones())


def family(request: Request) -> PlotData:
    """Against the first parameter, a curve for each value of the second. Its table is their matrix."""
    view, model, measure = request.view, request.model, _one_over_two(request)
    first, second = view.vary.items()
    varied = request.values(dict([first]), view.log_x) | varied_values(model, dict([second]), few=True)
    if len(varied) != 2:
        raise request.refuse("needs two different parameters. Choose another for the curves.")
    times = request.instants(only_one=True)
    result = sweep(model, measure.name, times, vary=varied, grid=True, method=view.method)
    request.log.include(result.log)
    (x_name, x), (name, values) = varied.items()
    label = request.label(measure, times)

    def lines_of(grid: Sweep) -> Iterator[Line]:
        for value, y in zip(
            values.tolist(), with_gaps(grid[measure.name]).reshape(len(x), -1).T, strict=True
        ):
            yield swept_line({"measure": label, "value": request.value_text(name, value)}, x, y)

    lines = banded(request, model, result, lines_of)
    axis = Axis(_parameter_label(request, x_name), view.log_x)
    return request.line_plot_data(lines, axis, label, request.sil_zones())


def _one_over_two(request: Request) -> Measure:
    measure = request.only_measure()
    if len(request.view.vary) != 2:
        raise request.refuse("needs exactly two parameters to vary. Choose one for each axis.")
    if len(request.variants) > 1:
        raise request.refuse("shows one scenario. Choose just one.")
    _note_unused(request)
    return measure


def _note_unused(request: Request) -> None:
    """Or else a flat line would be taken for a finding."""
    used = used_names(request.model)
    for name in map(request.model.parameter_name, request.view.vary):
        if name_key(name) not in used:
            request.notes.append(f"Nothing in the model uses {request.name_of(name)}, so it has no effect.")


def heat_map(request: Request) -> PlotData:
    view, measure = request.view, _one_over_two(request)
    varied = {}
    for (name, grid), log in zip(view.vary.items(), (view.log_x, view.log_y), strict=True):
        [(name, values)] = request.values({name: grid}, log).items()
        if log and values.min() <= 0:
            raise request.refuse(f"cannot show {name} ≤ 0 on a logarithmic axis. Start above 0.")
        varied[name] = np.unique(values)
    if len(varied) != 2:
        raise request.refuse("needs two different parameters. Choose another for one axis.")
    times = request.instants(only_one=True)
    result = sweep(request.model, measure.name, times, vary=varied, grid=True, method=view.method)
    request.log.include(result.log)
    (x_name, x), (y_name, y) = varied.items()
    z = with_gaps(result[measure.name]).reshape(len(x), len(y))
    label = request.label(measure, times) + method_mark(view.method)
    axes = (
        Axis(_parameter_label(request, x_name), view.log_x),
        Axis(_parameter_label(request, y_name), view.log_y),
    )
    rows: list[tuple[Cell, ...]] = [
        (*point, cell) for point, cell in zip(product(cells(x), cells(y)), cells(z.ravel()), strict=True)
    ]
    table = Table((*(request.with_unit(request.name_of(name), name) for name in varied), label), rows)
    colour = Axis(label, log=bool((z > 0).all() and np.isfinite(z).all() and z.max() > _FAR_APART * z.min()))
    return request.plot_data(HeatMap(*axes, colour, x, y, drawable(z.T, log=False)), table)


def swept_axis(request: Request) -> tuple[dict[str, np.ndarray], Axis]:
    """The values of each varied parameter, and the axis that they share."""
    view = request.view
    if not view.vary:
        raise request.refuse("needs a parameter to vary. Choose one.")
    varied = request.values(view.vary, view.log_x)
    _note_unused(request)
    if len(varied) == 1:
        return varied, Axis(_parameter_label(request, next(iter(varied))), view.log_x)
    tops = [values.max() for values in varied.values()]
    far_apart = all(values.min() > 0 for values in varied.values()) and max(tops) > _FAR_APART * min(tops)
    return varied, Axis("Value of the varied parameter", view.log_x or bool(far_apart))


def swept_lines(
    request: Request, result: Sweep, labels: dict[str, str], pattern: str = "{}"
) -> Iterator[Line]:
    """A line for each measure, state and instant. `pattern` makes a line's name of its measure's."""
    request.log.include(result.log)
    [values] = result.varied.values()
    for measure in request.measures:
        name = pattern.format(request.label(measure, result.times))
        instants = [request.instant_text(time) for time in result.times] if measure.over_time else []
        for state, numbers in by_state(measure, result[measure.name]):
            for index, y in enumerate(numbers.reshape(len(values), -1).T):
                instant = instants[index] if len(instants) > 1 else ""
                yield swept_line({"measure": name, "state": state, **labels, "time": instant}, values, y)


def _parameter_label(request: Request, name: str) -> str:
    description = request.model.parameter_descriptions.get(name, "").strip().rstrip(".")
    lead = f"{description}, " if 0 < len(description) <= _MAX_DESCRIPTION else ""
    return request.with_unit(lead + request.name_of(name), name)
