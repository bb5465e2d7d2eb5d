"""One view of two models, laid over each other: before and after an edit, or two designs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.model.units.conversion import convert_time_unit
from relgui.solvers.process import Log
from relgui.study.measures.showing import margin_text
from relgui.study.views.catalog import plot_kind
from relgui.study.views.charts import side_by_side
from relgui.study.views.plot_data import BarChart, LinePlot, Plot, PlotData, Table
from relgui.study.views.request import Request


@dataclass(frozen=True, eq=False)
class Reference:
    """A model to compare with. Its curves, bars and columns end with its `name`."""

    name: str
    model: Model
    scenario: str | None = None

    def mark(self, text: str) -> str:
        return f"{text}, {self.name}"


class _Following(Request):
    """Asks of the reference what `lead` asked: the same times and the same values, in the same unit."""

    def __init__(self, reference: Reference, lead: Request, led: Table) -> None:
        model = reference.model
        if model.time_unit != lead.model.time_unit:
            convert_time_unit(model := model.copy(), lead.model.time_unit)
        shared = tuple(name for name in lead.view.scenarios if not name or name in model.scenarios)
        super().__init__(model, replace(lead.view, scenarios=shared), reference.scenario, None)
        self._lead, self._led, self.picked_unit = lead, led, lead.picked_unit

    def curve_times(self, variants: Sequence[Model], method: str) -> np.ndarray:
        return np.array([row[0] for row in self._led.rows], dtype=float)

    def instants(self, only_one: bool = False) -> np.ndarray | None:
        return self._lead.instants(only_one)

    def values(self, vary: Mapping[str, str], log: bool = False) -> dict[str, np.ndarray]:
        return {self.model.parameter_name(name): x for name, x in self._lead.values(vary, log).items()}


def compared(
    model: Model,
    view: View,
    reference: Reference,
    scenario: str | None = None,
    parameters: Mapping[str, Value] | None = None,
) -> PlotData:
    """If the reference cannot give this view, the model's stands alone, with a warning that says why."""
    kind, request = plot_kind(view.kind), Request(model, view, scenario, parameters)
    own = kind.compute(request)
    if not isinstance(own.plot, LinePlot | BarChart):
        both = _warned(own, [f"This kind of plot has no room for '{reference.name}'. Curves and bars have."])
    else:
        try:
            both = _merged(own, kind.compute(_Following(reference, request, own.table)), reference)
        except RelguiError as error:
            both = _warned(own, [f"This plot is without '{reference.name}', where {error}"])
    return request.in_shown_units(both)


def _merged(own: PlotData, other: PlotData, reference: Reference) -> PlotData:
    key, *columns = other.table.columns
    table = side_by_side(own.table, Table((key, *map(reference.mark, columns)), other.table.rows))
    caption = own.caption
    if (margin := other.log.margin()) is not None:
        caption += f" The values for '{reference.name}' are estimates, within {margin_text(margin)}."
    both = replace(own, plot=_overlaid(own.plot, other.plot, reference), table=table, caption=caption.strip())
    return _warned(both, [f"In '{reference.name}': {text}" for text in other.log.warnings])


def _overlaid(own: Plot, other: Plot, reference: Reference) -> Plot:
    if isinstance(own, LinePlot):
        dashed = (
            replace(each, name=reference.mark(each.name), style="dashed" if len(each.x) > 1 else each.style)
            for each in other.series
        )
        return replace(own, series=(*own.series, *dashed))
    assert isinstance(own, BarChart) and isinstance(other, BarChart)
    others, bars = dict(zip(other.names, other.values, strict=True)), {}
    for name, value in zip(own.names, own.values, strict=True):
        bars[name] = value
        if name in others:
            bars[reference.mark(name)] = others[name]
    return replace(own, names=tuple(bars), values=np.array(list(bars.values())))


def _warned(plot_data: PlotData, warnings: list[str]) -> PlotData:
    return replace(plot_data, log=Log().include(plot_data.log, Log(warnings=warnings)))
