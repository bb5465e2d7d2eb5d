"""The blocks ranked by importance, as the chart and the table that answer "What should I improve?"."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, format_number, significant
from relgui.base.units import time_unit
from relgui.model.model import Model
from relgui.study.blocks.api import importance
from relgui.study.views.plot_data import Axis, BarChart, PlotData, Table

# The title and the meaning of each importance, in the order of the table. The first one ranks the blocks.
MEANINGS = {
    "criticality": (
        "Share of downtime",
        "Criticality: the share of the downtime that would go if the block never failed. "
        "Blocks that fail together each count, so the shares can add up to more than 100%",
    ),
    "failure_share": ("Of failures", "The share of the system's failures that this block sets off"),
    "birnbaum": ("Birnbaum", "The chance that the system's state hangs on this block"),
    "raw": ("Worse if out", "Risk achievement worth: unavailability grows by this factor while it is out"),
}

_MOST_BARS = 25
_SAME_WITHIN = 1e-12


@dataclass(frozen=True)
class Ranking:
    """`table` has a row for each block, the most important first: its name, and then the `MEANINGS`."""

    title: str
    time: float | None
    table: Table
    warnings: list[str]

    @property
    def headings(self) -> dict[str, str]:
        """What each column means, by its title."""
        return {"Block": "", **dict(MEANINGS.values())}

    @property
    def shares(self) -> dict[str, float]:
        return {str(row[0]): row[1] for row in self.table.rows if isinstance(row[1], float)}

    def plot_data(self) -> PlotData:
        names = tuple(self.shares)[:_MOST_BARS]
        percents = 100 * np.array(list(self.shares.values())[:_MOST_BARS])
        return PlotData(self.title, BarChart(Axis(f"{self.title} (%)"), names, percents), self.table)


def ranking(
    model: Model, time: Value = "", scenario: str | None = None, parameters: Mapping[str, Value] | None = None
) -> Ranking:
    """At `time`, or without one in the long run. A system that ends up down for good is ranked at its
    mission time instead."""
    variant = model.variant(scenario, parameters)
    at = None if time == "" else variant.scope().duration(time)
    found = importance(variant, None if at is None else [at])
    if at is None and all(
        abs((_number(figures["raw"]) or 0) - 1) < _SAME_WITHIN for figures in found.values()
    ):
        if variant.mission_time is None:
            raise ModelError(
                "in the long run this system is down for good. Type a time, such as 1 year, above."
            )
        return ranking(variant, variant.mission_time)
    rows: list[tuple[Any, ...]] = [
        (name, *(_number(figures[key]) for key in MEANINGS)) for name, figures in found.items()
    ]
    rows.sort(key=lambda row: -significant(row[1] or 0, 9))  # Equals stay in their order, despite rounding.
    title = "Share of downtime"
    if at is not None:
        title = f"Share of unavailability at {format_number(at)} {time_unit(model.time_unit).symbol}"
    columns = ("Block", *(heading for heading, _ in MEANINGS.values()))
    return Ranking(title, at, Table(columns, rows), list(found.warnings))


def _number(figure: Any) -> float | None:
    [number] = np.ma.atleast_1d(figure).tolist()
    return None if number is None else float(number)
