"""Views of one uncertain result: how it is distributed, and which parameters make it so."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from relgui.study.measures import sil
from relgui.study.solving import with_gaps
from relgui.study.views.charts import Line, cells, distinct_names, line_plot, line_table
from relgui.study.views.of_sensitivity import MAX_BARS
from relgui.study.views.plot_data import Axis, BarChart, PlotData, Table, Zone
from relgui.study.views.request import Request

if TYPE_CHECKING:
    from relgui.study.uncertainty.api import Uncertainty

Results = Mapping[str, "Uncertainty"]
"""By scenario."""

_CUMULATIVE = "Chance of this or less"
_CHANCES = np.arange(1, 200) / 200
_TABLED = np.array([1, 5, 10, 25, 50, 75, 90, 95, 99]) / 100
_SHARES_CAPTION = (
    "A bar is a total Sobol index: the share of the variance in which that parameter has a part. "
    "Where parameters act together, the shares add up to more than 1."
)


def spread(request: Request, results: Results | None = None) -> PlotData:
    """The distribution function. `results` spare the sampling."""
    from relgui.study.uncertainty.sampling import quantile

    measure, view = request.only_measure(), request.view
    results = results or _sampled(request, shares=False)
    first = next(iter(results.values()))
    axis, lines, tabled = Axis(request.label(measure, first.times), view.log_x), list[Line](), list[Line]()
    for scenario, result in results.items():
        samples = result.outputs[measure.name].reshape(-1, 1)
        for own, chances in ((lines, _CHANCES), (tabled, _TABLED)):
            x = np.concatenate([quantile(samples, chance) for chance in chances])
            own.append(Line({"measure": _CUMULATIVE, "scenario": scenario}, x, chances))
    if not all(np.isfinite(line.x).all() for line in lines):
        raise request.refuse(f"cannot show {measure.title}, which is infinite or undefined. Choose another.")
    _note_basis(request, results)
    plot = line_plot(lines, axis, Axis(_CUMULATIVE, view.log_y), request.notes)
    return request.plot_data(replace(plot, zones=_sil_zones(request)), line_table(tabled, axis, "", []))


def shares(request: Request, results: Results | None = None) -> PlotData:
    """The total Sobol indices, the largest first."""
    measure = request.only_measure()
    results = results or _sampled(request, shares=True)
    labels, rows = [], []
    for scenario, result in results.items():
        for group in result.groups:
            labels.append({"measure": " and ".join(map(request.name_of, group)), "scenario": scenario})
            sources = result.shares, result.share_errors
            rows.append([with_gaps(source[measure.name][group[0]]).item() for source in sources])
    indices, errors = np.array(rows).T.round(3)
    order = np.argsort(-np.nan_to_num(indices, nan=-1), kind="stable")
    names = np.array(distinct_names(labels, always="measure"))
    shown = order[np.isfinite(indices[order])][:MAX_BARS]
    request.notes.append(_SHARES_CAPTION)
    if not len(shown):
        request.notes.append("There is none where the measure does not vary, or is infinite or undefined.")
    elif len(order) > MAX_BARS:
        request.notes.append(f"The plot shows the {MAX_BARS} largest; the table has them all.")
    _note_basis(request, results)
    request.with_units = False
    axis = Axis(f"Share of the variance of {request.label(measure, next(iter(results.values())).times)}")
    table = [(str(names[at]), *cells([indices[at], errors[at]])) for at in order]
    chart = BarChart(axis, tuple(names[shown].tolist()), indices[shown])
    return request.plot_data(chart, Table(("Parameter", "Total Sobol index", "Sampling error"), table))


def _sampled(request: Request, shares: bool) -> Results:
    from relgui.study.uncertainty.api import sampled

    if request.view.method != "exact":
        raise request.refuse("cannot use the published method. Choose the exact one.")
    times = request.instants(only_one=True)
    return {
        scenario: sampled(request.uncertain(variant), request.measures, times, shares=shares)
        for scenario, variant in request.variants.items()
    }


def _note_basis(request: Request, results: Results) -> None:
    request.log.include(*(result.log for result in results.values()))
    request.notes += dict.fromkeys(f"From {result.basis}." for result in results.values())


def _sil_zones(request: Request) -> tuple[Zone, ...]:
    if not sil.has_bands(request.measures[0].name, request.model.demand):
        return ()
    return tuple(Zone(zone.name, "x", zone.low, zone.high) for zone in request.sil_zones())
