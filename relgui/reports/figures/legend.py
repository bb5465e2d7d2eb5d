"""A figure's legend, and the room that it takes."""

import math
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from relgui.drawing.plot_style import legend_place
from relgui.reports.characters import printable
from relgui.reports.figures.fonts import broken_to_fit, measured_width
from relgui.reports.figures.style import FigureStyle
from relgui.study.views.plot_data import Plot

MAX_LEGEND_ENTRIES = 30

_KEY, _PITCH, _MARGINS = 4.5, 1.5, 5  # In font sizes: an entry's line and gaps, its height, and the axes'.
_WIDEST = {"below": 1, "above": 1, "right": 0.45}  # Of the figure's width.
_WIDEST_INSIDE = 0.7
_INSIDE: dict[str, Any] = {
    "frameon": True, "fancybox": False, "edgecolor": "#c8c8c8", "framealpha": 1, "borderpad": 0.4,
    "borderaxespad": 0.6,
}  # fmt: skip


@dataclass(frozen=True)
class Legend:
    """It takes `lines_across` lines of the figure's height, or else `width_beside` points of its width.

    Its `names` are those of the curves, and then those of the kinds of band.
    """

    place: str = "none"
    names: tuple[str, ...] = ()
    columns: int = 1
    lines_across: int = 0
    width_beside: float = 0
    least_height: float = 0

    def draw(self, figure: Figure, axes: Axes, handles: list[Artist], bands: list[Artist]) -> None:
        if len(handles) > MAX_LEGEND_ENTRIES:
            handles = [*handles[: MAX_LEGEND_ENTRIES - 1], Line2D([], [], linestyle="")]
        handles = [*handles, *bands]
        if self.place == "below":
            figure.legend(handles, self.names, loc="outside lower center", ncols=self.columns)
        elif self.place == "right":
            figure.legend(handles, self.names, loc="outside right center")
        elif self.place == "above":
            # Over the axes and the names of their phases, since the figure's own top is for its title.
            gap = 1.6 if axes.texts else 0.4
            axes.legend(
                handles, self.names, loc="lower center", ncols=self.columns, bbox_to_anchor=(0.5, 1),
                borderaxespad=gap,
            )  # fmt: skip
        elif self.place != "none":
            corner: Any = self.place.replace("top-", "upper ").replace("bottom-", "lower ")
            axes.legend(handles, self.names, loc=corner, **_INSIDE).get_frame().set_linewidth(0.4)


def legend_for(plot: Plot, style: FigureStyle, width: float) -> Legend:
    """Unless the plot says otherwise it goes below, to hide no curve."""
    if (place := legend_place(plot, "below", names_bands=True)) == "none":
        return Legend()
    size, names = style.font_size, [series.name for series in plot.series]
    if len(names) > MAX_LEGEND_ENTRIES:
        names[MAX_LEGEND_ENTRIES - 1 :] = [f"and {len(names) - MAX_LEGEND_ENTRIES + 1:,} more"]
    names += dict.fromkeys(series.band_name for series in plot.series if series.band)
    width = width * _WIDEST.get(place, _WIDEST_INSIDE) - _MARGINS * size * (place == "above")
    shown = tuple(broken_to_fit(printable(name), size, width - (_KEY + 1) * size) for name in names)
    entry = max(measured_width(name, size) for name in shown) + _KEY * size
    if place in ("below", "above"):
        rows = math.ceil(len(shown) / max(1, int(width / entry)))
        return Legend(place, shown, math.ceil(len(shown) / rows), rows)
    height = size * (_PITCH * sum(name.count("\n") + 1 for name in shown) + _MARGINS)
    return Legend(place, shown, width_beside=entry * (place == "right"), least_height=height)
