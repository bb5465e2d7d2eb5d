"""From a view, the recipe that a model saves, to its plot and table."""

from collections.abc import Callable, Mapping

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import Value
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.study.views import of_sensitivity, over_parameters, over_time
from relgui.study.views.plot_data import PlotData
from relgui.study.views.request import Request

_KINDS: dict[str, Callable[[Request], PlotData]] = {
    "curve": over_time.curves,
    "comparison": over_time.comparison,
    "sweep": over_parameters.swept,
    "heat_map": over_parameters.heat_map,
    "sensitivity": of_sensitivity.derivatives,
    "tornado": of_sensitivity.tornado,
}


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
    if view.kind not in _KINDS:
        raise ModelError(f"there is no kind of plot '{view.kind}'. {choose_from(view.kind, _KINDS)}")
    return _KINDS[view.kind](Request(model, view, scenario, parameters))
