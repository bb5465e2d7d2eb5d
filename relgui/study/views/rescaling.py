"""A plot and its table, turned from the model's time unit into the units that they show."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relgui.base.numbers import significant
from relgui.study.views.plot_data import Axis, Cell, HeatMap, LinePlot, PlotData, Series, Table


@dataclass(frozen=True)
class Scale:
    """Numbers are divided by `factor`, and the `labels` that end with the `old` symbol get the `new` one."""

    factor: float = 1
    old: str = ""
    new: str = ""
    labels: Collection[str] = ()

    def text(self, text: str) -> str:
        for label in self.labels:
            text = text.replace(label, label.removesuffix(f"({self.old})") + f"({self.new})")
        return text

    def axis(self, axis: Axis) -> Axis:
        return replace(axis, label=self.text(axis.label))

    def cell(self, cell: Cell) -> Cell:
        # Fifteen digits drop the division's rounding, so that round times stay round.
        return (
            cell if self.factor == 1 or isinstance(cell, str | None) else significant(cell / self.factor, 15)
        )


Chooser = Callable[[str, float], Scale]
"""The scale for an axis, from its label and its largest number."""


def rescaled(plot_data: PlotData, choose: Chooser) -> PlotData:
    plot = plot_data.plot
    if isinstance(plot, LinePlot):
        x = choose(plot.x.label, _largest(series.x for series in plot.series))
        value = choose(plot.y.label, _largest(series.y for series in plot.series))
        scales, factors = [x], {"x": x.factor, "y": value.factor}
        zones = tuple(
            replace(z, low=z.low / factors[z.axis], high=z.high / factors[z.axis]) for z in plot.zones
        )
        series = tuple(_series(each, x, value) for each in plot.series)
        plot = replace(plot, x=x.axis(plot.x), y=value.axis(plot.y), series=series, zones=zones)
    elif isinstance(plot, HeatMap):
        arrays = (plot.x, plot.x_values), (plot.y, plot.y_values), (plot.colour, plot.z)
        x, y, value = (choose(axis.label, _largest([numbers])) for axis, numbers in arrays)
        scales = [x, y]
        plot = HeatMap(
            x.axis(plot.x), y.axis(plot.y), value.axis(plot.colour),
            plot.x_values / x.factor, plot.y_values / y.factor, plot.z / value.factor,
        )  # fmt: skip
    else:
        return plot_data
    if all(scale.factor == 1 for scale in (*scales, value)):
        return plot_data
    table = plot_data.table
    scales += [value] * (len(table.columns) - len(scales))
    columns = tuple(map(Scale.text, scales, table.columns))
    table = Table(columns, [tuple(map(Scale.cell, scales, row)) for row in table.rows])
    return replace(plot_data, plot=plot, table=table, in_model_units=plot_data)


def _series(series: Series, x: Scale, y: Scale) -> Series:
    band = series.band and (series.band[0] / y.factor, series.band[1] / y.factor)
    return replace(series, name=y.text(series.name), x=series.x / x.factor, y=series.y / y.factor, band=band)


def _largest(arrays: Iterable[Any]) -> float:
    return max((float(np.max(a, where=np.isfinite(a), initial=0)) for a in arrays), default=0)
