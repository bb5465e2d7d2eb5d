"""The kinds of plot, and the way from a view, the recipe that a model saves, to its plot and table.

The model file, the window, the command line, exports and reports all read `PLOT_KINDS`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import Value
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.model.number_names import shown_name
from relgui.study.measures.catalog import MEASURES, PUBLISHED_MEASURES, Measure, method_mark, own_title
from relgui.study.views import downtime, of_sensitivity, of_uncertainty, over_parameters, over_time
from relgui.study.views.looks import LOOKS, with_looks
from relgui.study.views.plot_data import PlotData
from relgui.study.views.request import Request

Setting = Literal["several measures", "log scale", "scenarios", "wrt", "elasticity", "band"]


@dataclass(frozen=True)
class PlotKind:
    """A kind of plot.

    - `title` and `icon` (a name of Material Design Icons) stand in the window's menu.
    - `compute` makes the plot and its table, and `name` says what a view with those titles shows.
    - `measure` is plotted where none is named, though the window starts with `first_measure` if there is one.
      `accepts` picks the measures that the window offers.
    - `settings` are what the editor offers beside the measure, the times, the method and what to vary.
    - `varied` is how many parameters it varies, at least and at most; a model must have `needs_parameters`.
    - One that `needs_uncertainty` is offered only where a parameter has a distribution.
    - `time_axis` says when the horizontal axis is time. Otherwise the view's times are instants.
    - `simulated` allows confidence bands, which suit the measures themselves over time or a parameter.
    """

    title: str
    icon: str
    compute: Callable[[Request], PlotData]
    name: Callable[[View, str], str]
    measure: str = "steady_availability"
    first_measure: str = ""
    accepts: Callable[[Measure], bool] = lambda measure: not measure.per_state
    settings: tuple[Setting, ...] = ("log scale",)
    varied: tuple[int, int] = (0, 0)
    needs_parameters: int = 0
    needs_uncertainty: bool = False
    time_axis: Literal["always", "unless varied", "never"] = "never"
    simulated: bool = False
    compares_methods: bool = False

    def along_time(self, view: View) -> bool:
        return self.time_axis == "always" or (self.time_axis == "unless varied" and not view.vary)


def _title(name: str, model: Model) -> str:
    own = model.measures.get(name)
    return MEASURES[name].title if name in MEASURES else (own and own.title) or own_title(name)


def _varied(view: View) -> str:
    return ", ".join(map(shown_name, view.vary))


_MOST_VARIED = 20  # More would not fit in the editor or the legend.

PLOT_KINDS = {
    "curve": PlotKind(
        "Curve over time", "chart-bell-curve-cumulative", over_time.curves,
        lambda view, titles: f"{titles} for each {_varied(view)}" if view.vary else titles,
        measure="availability", accepts=lambda measure: True, varied=(0, 2), time_axis="always",
        settings=("several measures", "log scale", "scenarios", "band"), simulated=True,
    ),
    "sweep": PlotKind(
        "Measure against a parameter", "chart-line", over_parameters.swept,
        lambda view, titles: f"{titles} against {_varied(view)}",
        first_measure="mttf", varied=(1, _MOST_VARIED), needs_parameters=1,
        settings=("several measures", "log scale", "scenarios", "band"), simulated=True,
    ),
    "family": PlotKind(
        "Family of curves and table by two parameters", "chart-multiple", over_parameters.family,
        lambda view, titles: f"{titles} against {' for each '.join(map(shown_name, view.vary))}",
        varied=(2, 2), needs_parameters=2, settings=("log scale", "band"),
    ),
    "heat_map": PlotKind(
        "Heat map of two parameters", "grid", over_parameters.heat_map,
        lambda view, titles: f"{titles} against {_varied(view)}",
        varied=(2, 2), needs_parameters=2,
    ),
    "tornado": PlotKind(
        "Tornado: which parameters matter most", "chart-gantt", of_sensitivity.tornado,
        lambda view, titles: f"{titles}: what matters most",
        first_measure="mttf", needs_parameters=1, settings=("wrt",),
    ),
    "sensitivity": PlotKind(
        "Sensitivity to parameters", "slope-uphill", of_sensitivity.derivatives,
        lambda view, titles: f"{titles}: {'elasticity' if view.elasticity else 'sensitivity'}",
        first_measure="mttf", varied=(0, _MOST_VARIED), needs_parameters=1, time_axis="unless varied",
        settings=("log scale", "wrt", "elasticity"),
    ),
    "downtime": PlotKind(
        "Distribution of a year's downtime", "timer-sand", downtime.distribution,
        lambda view, titles: "Distribution of downtime",
        measure="miss_probability", accepts=lambda measure: measure.name == "miss_probability",
    ),
    "spread": PlotKind(
        "Spread of an uncertain result", "chart-bell-curve", of_uncertainty.spread,
        lambda view, titles: f"{titles}: spread",
        first_measure="mttf", needs_uncertainty=True, settings=("log scale", "scenarios"),
    ),
    "shares": PlotKind(
        "Sobol indices: what to measure better", "poll", of_uncertainty.shares,
        lambda view, titles: f"{titles}: what to measure better",
        first_measure="mttf", needs_uncertainty=True, settings=(),
    ),
    "comparison": PlotKind(
        "Exact against published method", "compare-horizontal", over_time.comparison,
        lambda view, titles: f"{titles}: exact and published",
        measure="availability", time_axis="always", compares_methods=True,
        accepts=lambda measure: measure.name in PUBLISHED_MEASURES and not measure.per_state,
    ),
}  # fmt: skip


def plot_kind(name: str) -> PlotKind:
    if name not in PLOT_KINDS:
        raise ModelError(f"there is no kind of plot '{name}'. {choose_from(name, PLOT_KINDS)}")
    return PLOT_KINDS[name]


def suggested_name(view: View, model: Model) -> str:
    return plot_kind(view.kind).name(view, ", ".join(_title(name, model) for name in view.measures))


def default_views(model: Model) -> tuple[View, ...]:
    """What to show of a model that has saved no views."""
    usual = View("Availability"), View("Reliability", measures=("reliability",))
    if model.mission_time in (None, ""):
        return usual
    return View("PFD(t)", measures=("unavailability", "mean_unavailability"), log_y=True), *usual


def plot_data_of(
    model: Model, view: View, scenario: str | None = None, parameters: Mapping[str, Value] | None = None
) -> PlotData:
    """`scenario` applies where the view names none of its own; `parameters` apply on top of any scenario."""
    kind, request = plot_kind(view.kind), Request(model, solved_view(view), scenario, parameters)
    return restyled(request.in_shown_units(kind.compute(request)), view, request.model)


def solved_view(view: View) -> View:
    """The view without what changes only its look.

    A logarithmic scale stays where the points along that axis are left to be chosen, since it spaces them.
    """
    along_time = view.kind in PLOT_KINDS and PLOT_KINDS[view.kind].along_time(view)
    grids = [view.times] if along_time else list(view.vary.values())
    is_map = view.kind == "heat_map"
    spaces_x = is_map or not all(map(str.strip, grids[:1] if view.kind == "family" else grids))
    plain = {name: getattr(View(), name) for name in LOOKS}
    return replace(view, log_x=view.log_x and spaces_x, log_y=view.log_y and is_map, **plain)


def solving_key(view: View) -> str:
    """Alike for views that need only be `restyled`. Unlike ==, it minds the order of `vary`."""
    return repr(replace(solved_view(view), name=""))


def restyled(plot_data: PlotData, view: View, model: Model) -> PlotData:
    """With the name and the looks of a view whose `solved_view` is its own. Nothing is solved."""
    styled = with_looks(plot_data.unstyled or plot_data, view, model)
    if not view.name:
        return styled
    is_marked = "published" in view.name.lower() or plot_kind(view.kind).compares_methods
    return replace(styled, title=view.name + ("" if is_marked else method_mark(view.method)))
