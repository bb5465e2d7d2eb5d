"""From the arguments of `relgui plot` to a view's looks. What a saved view only warns of is an error here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import Value
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.study.views.catalog import restyled
from relgui.study.views.looks import curve_called, looks_of, with_curve_settings
from relgui.study.views.plot_data import PlotData

Range = str | Sequence[Value | None]
ByCurve = Mapping[Any, str] | Sequence[str]


def asked_looks(**given: Any) -> dict[str, Any]:
    """Those that are given, as a view keeps them."""
    looks: dict[str, Any] = {}
    for name, value in given.items():
        if value is None:
            continue
        if name.startswith("curve_"):
            listed = [value] if isinstance(value, str) else value
            pairs = value.items() if isinstance(value, Mapping) else enumerate(listed, 1)
            looks[name] = {str(curve): str(text or "") for curve, text in pairs}
        elif isinstance(value, Sequence) and not isinstance(value, str):
            looks[name] = ":".join("" if end is None else str(end) for end in value)
        else:
            looks[name] = str(value)
    return looks


def with_asked_looks(plot_data: PlotData, view: View, looks: Mapping[str, Any], model: Model) -> PlotData:
    plot, changes = (plot_data.unstyled or plot_data).plot, dict(looks)
    if unfit := [name for name in looks if name not in looks_of(plot)]:
        kind = view.kind.replace("_", " ")
        raise ModelError(f"a {kind} plot has no {unfit[0].replace('_', ' ')}. Leave that out.")
    curves = [series.name for series in plot.series]
    for name in {"curve_names", "curve_styles"} & set(looks):
        asked = {_curve(key, curves): text for key, text in looks[name].items()}
        changes[name] = with_curve_settings(getattr(view, name), asked, curves)
    view = replace(view, **changes)
    if "target_name" in looks and not view.target:
        raise ModelError("the plot has no target to name. Give the target too.")
    styled = restyled(plot_data, view, model)
    if faults := [fault for fault in styled.faults if fault not in plot_data.faults]:
        raise ModelError(faults[0])
    return styled


def _curve(key: str, curves: Sequence[str]) -> str:
    if (name := curve_called(key, curves)) is None:
        raise ModelError(f"the plot has no curve '{key}'. {choose_from(key, curves)} Its number will do too.")
    return name
