"""From the arguments of `relgui plot` to a view."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from relgui.base.errors import ModelError, choose_from
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.study.grids import Grid, parse_grid
from relgui.study.solving import measures_named
from relgui.study.views.catalog import default_views, plot_kind


def asked_view(
    model: Model,
    name: str | None,
    measures: str | Sequence[str] | None,
    times: Grid | None,
    kind: str | None,
    vary: Mapping[str, Grid] | None,
) -> View:
    """The saved view of that name or a new one, changed by whatever else is given."""
    usual_measure = plot_kind("curve" if kind is None else kind).measure
    changes: dict[str, Any] = {"kind": kind} if kind else {}
    if times is not None:
        changes["times"] = _as_text(times, model)
    if vary:
        changes["vary"] = {parameter: _as_text(values, model) for parameter, values in vary.items()}
    if measures:
        changes["measures"] = tuple(measure.name for measure in measures_named(measures, model))
    if name is not None:
        return replace(_saved_view(model, name), **changes)
    view = View(**{"measures": (usual_measure,), **changes})
    first, *others = measures_named(view.measures, model)
    if kind is None and not all(measure.over_time for measure in (first, *others)):
        if not vary:
            single = next(measure.name for measure in (first, *others) if not measure.over_time)
            raise ModelError(
                f"{single} is one number, not a curve. Vary a parameter to plot it, as in --vary NAME=1:10:1."
            )
        view = replace(view, kind="sweep")
    return replace(view, name=first.title)


def under_scenario(view: View, scenario: str | None, compare: Sequence[str] | None) -> View:
    """The view with `scenario` in place of the base case, and with those of `compare` laid over it."""
    scenarios = ("", *compare) if compare else view.scenarios
    if scenario and scenarios and not {"", scenario} & set(scenarios):
        raise ModelError(
            f"the plot '{view.name}' shows the scenarios {', '.join(scenarios)}, and has no base case for "
            f"'{scenario}' to replace. Name the scenarios to compare it with."
        )
    return replace(view, scenarios=tuple(dict.fromkeys(name or scenario or "" for name in scenarios)))


def require_applicable(view: View, given: Mapping[str, Any]) -> None:
    """Refuse the arguments of `plot` that this kind of plot would pass over."""
    kind = plot_kind(view.kind)
    subject = f"a {view.kind.replace('_', ' ')} plot"
    if given["vary"] and not kind.varied[1]:
        raise ModelError(f"{subject} varies no parameter. Set its value instead, or choose a sweep.")
    if (given["log_x"] or given["log_y"]) and "log scale" not in kind.settings:
        raise ModelError(f"{subject} has no logarithmic axis. Leave that out.")
    if given["band"] and "band" not in kind.settings:
        raise ModelError(f"{subject} has no uncertainty band. Leave that out, or plot a curve or a sweep.")
    if given["method"] == "exact" and kind.compares_methods:
        raise ModelError(f"{subject} shows both methods. Leave out the method, or plot a curve.")


def _saved_view(model: Model, name: str) -> View:
    views = model.views or default_views(model)
    for spelled in (str.strip, str.casefold):
        if found := next((view for view in views if spelled(view.name) == spelled(name)), None):
            return found
    raise ModelError(f"there is no saved plot '{name}'. {choose_from(name, (view.name for view in views))}")


def _as_text(grid: Grid | None, model: Model) -> str:
    if grid is None:
        return ""
    return grid if isinstance(grid, str) else ",".join(map(repr, parse_grid(grid, model.scope()).tolist()))
