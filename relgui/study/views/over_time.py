"""Views whose horizontal axis is time."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from relgui.base.errors import RelguiError
from relgui.model.model import Model
from relgui.study.kinds.processes import require_sound
from relgui.study.measures.catalog import PUBLISHED_MEASURES, measure_named, require_defined
from relgui.study.measures.plausibility import FLAG
from relgui.study.ranges import varied_values
from relgui.study.solving import Result, by_state, solve
from relgui.study.sweeps import corner_variants, sweep
from relgui.study.views.bands import banded
from relgui.study.views.charts import Line
from relgui.study.views.plot_data import PlotData, Zone
from relgui.study.views.request import Request

WHY_METHODS_PART = (
    "The published method feeds each state from the inflow of the state before it, not from its "
    "probability, and leaves out repairs that end anywhere but the initial state. "
    "Its total probability can therefore drift from 1 and take its curves along, while the exact method "
    "solves the same diagram with the total kept at 1."
)
_NO_MONEY = "Nothing is earned or paid. Give the model a revenue and a service cost, on the Model tab."


def curves(request: Request) -> PlotData:
    request.require_curve()
    view, variants = request.view, request.variants
    varied = varied_values(request.model, view.vary, few=True)
    groups = [{name: values} for name, values in varied.items()]
    extremes = [corner for variant in variants.values() for corner in corner_variants(variant, groups)]
    asked = request.curve_times(extremes or list(variants.values()), view.method)
    times, zones = _with_schedule(request, asked, varied)
    lines: list[Line] = []
    for scenario, variant in variants.items():
        for group in groups:
            lines += _family(request, variant, times, group, {"scenario": scenario})
        if not groups:
            result = solve(variant, request.measure_names, times, method=view.method)
            lines += banded(request, variant, result, partial(_lines, request, labels={"scenario": scenario}))
    if all(m.dimension == "money" for m in request.measures) and not any(line.y.any() for line in lines):
        request.notes.append(_NO_MONEY)
    return request.line_plot_data(
        lines, request.time_axis, request.value_label(), zones + request.sil_zones(), asked
    )


def comparison(request: Request) -> PlotData:
    request.view = replace(request.view, method="exact")  # Here each line names its own method.
    require_defined(request.measures, "published")
    if not all(measure.over_time for measure in request.measures):
        curve_names = [name for name in PUBLISHED_MEASURES if measure_named(name).over_time]
        raise request.refuse(f"shows measures over time. Choose from {', '.join(curve_names)}.")
    times = request.curve_times(list(request.variants.values()), "published")
    total = measure_named("total_probability")
    request.measures = [measure for measure in request.measures if measure != total]
    label = "Probability" if all(m.dimension == "probability" for m in request.measures) else "Value"
    names = request.measure_names
    request.measures.append(total)
    lines: list[Line] = []
    for scenario, variant in request.variants.items():
        for method, own in (("exact", names or [total.name]), ("published", [*names, total.name])):
            result = solve(variant, own, times, method=method)
            # Showing how the methods part is this plot's purpose, and its caption says why they do.
            result.warnings[:] = [text for text in result.warnings if not text.startswith(FLAG)]
            lines += _lines(request, result, {"scenario": scenario, "method": f"{method} method"})
    lines = [
        replace(line, style="dashed") if line.labels["measure"] == total.title else line for line in lines
    ]
    request.notes.append(WHY_METHODS_PART)
    return request.line_plot_data(lines, request.time_axis, label)


def _with_schedule(
    request: Request, asked: np.ndarray, varied: dict[str, np.ndarray]
) -> tuple[np.ndarray, tuple[Zone, ...]]:
    """The times with both sides of every curve's jumps, and the phases if all curves have the same."""
    times, phases = np.unique(asked), set()
    if not (request.model.inspections or request.model.phases):
        return times, ()
    from relgui.study.kinds.schedules import phase_zones, plot_times

    settings = [{name: value} for name, values in varied.items() for value in values.tolist()] or [{}]
    for variant in (each.variant(None, point) for each in request.variants.values() for point in settings):
        with suppress(RelguiError):  # Solving reports it.
            require_sound(variant)
            times = np.union1d(times, plot_times(variant, asked))
            phases.add(phase_zones(variant, asked.max()))
    return times, phases.pop() if len(phases) == 1 else ()


def _lines(
    request: Request, result: Result, labels: dict[str, str], row: int | None = None
) -> Iterator[Line]:
    """The curves of a result, or of one `row` of a sweep. A single number is drawn as a level."""
    request.log.include(result.log)
    for measure in request.measures:
        for state, numbers in by_state(measure, result[measure.name]) if measure.name in result else ():
            y = np.broadcast_to(numbers if row is None else numbers[row], result.times.shape)
            own = {"measure": request.label(measure), "state": state, **labels}
            yield Line(own, result.times, y, "line" if measure.over_time else "dashed")


def _family(
    request: Request, variant: Model, times: np.ndarray, group: dict[str, np.ndarray], labels: dict[str, str]
) -> list[Line]:
    result = sweep(variant, request.measure_names, times, vary=group, method=request.view.method)
    [(name, values)] = group.items()

    def lines_of(swept: Result) -> Iterator[Line]:
        for row, value in enumerate(values):
            yield from _lines(request, swept, {**labels, "value": request.value_text(name, value)}, row)

    return banded(request, variant, result, lines_of)
