"""How a plot looks, on screen and in files."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relgui.drawing.ticks import Limits
from relgui.study.views.curve_styles import COLOURS, LINES, MARKERS, NO_LINE, NO_MARKERS, WEIGHTS
from relgui.study.views.plot_data import LinePlot, Plot, Series, Zone

_SERIES_COLOURS = tuple(colour for name, colour in COLOURS.items() if name != "black")
_MOST_MARKERS, _SPARSE_MARKERS = 30, 8  # On one curve. More than the first would hide its line.
# These stay apart even as faint tints.
_ZONE_COLOURS = ("#e69f00", "#2f9ae0", "#8a5cd0", "#2ca02c", "#7f7f7f")
ZONE_OPACITY, BAND_OPACITY = 0.11, 0.18
COLOUR_MAP = "viridis"


@dataclass(frozen=True)
class Stroke:
    """`dashes` are in line widths, and None for no line. `markers` stand on the `marked` points, if any."""

    colour: str
    dashes: tuple[float, ...] | None
    weight: float
    markers: str
    marked: slice


def series_colour(index: int) -> str:
    return _SERIES_COLOURS[index % len(_SERIES_COLOURS)]


def strokes(curves: Sequence[Series], black: bool = False) -> list[Stroke]:
    """Colour tells curves apart, with dashes once colours run out; in black, dashes and markers do.

    A curve's own style comes first, but for its colour in black.
    """
    count = sum(series.style != "target" for series in curves)
    return [_stroke(series, index, count, black) for index, series in enumerate(curves)]


def _stroke(series: Series, index: int, count: int, black: bool) -> Stroke:
    look, points = series.look, np.isfinite(series.y).sum()
    turn = (index if black else index // len(_SERIES_COLOURS)) % len(LINES) or int(series.style == "dashed")
    line = look.line or (NO_LINE if series.style == "points" else list(LINES)[turn])
    has_markers = "points" in series.style or line == NO_LINE or points == 1 or (black and count > 1)
    markers = look.markers or (MARKERS[index % len(MARKERS)] if has_markers else "")
    marked = slice(None)
    if series.style != "points" and points > _MOST_MARKERS:
        step = len(series.x) / (_MOST_MARKERS if line == NO_LINE else _SPARSE_MARKERS)
        marked = slice(int(step * (index + 0.5) / count), None, int(step))
    colour = COLOURS["black"] if black else COLOURS.get(look.colour, look.colour) or series_colour(index)
    weight = WEIGHTS.get(look.weight, 1)
    return Stroke(colour, LINES.get(line), weight, "" if markers == NO_MARKERS else markers, marked)


def heights_within(series: Series, limits: Limits) -> list[np.ndarray]:
    """What the y axis must show of a curve and its band: the points within the x range, and at its ends."""
    heights = [series.y, *(series.band or ())]
    if limits == (None, None) or not len(series.x):
        return heights
    x = np.clip(series.x, limits[0], limits[1])
    return [np.where(x == series.x, y, np.interp(x, series.x, y)) for y in heights]


def zone_style(zone: Zone, zones: Sequence[Zone]) -> tuple[str, int]:
    """A zone's colour, and its number among the names on its axis. Zones of one name look alike."""
    number = list(dict.fromkeys(other.name for other in zones if other.axis == zone.axis)).index(zone.name)
    return _ZONE_COLOURS[number % len(_ZONE_COLOURS)], number


def legend_place(plot: Plot, usual: str, names_bands: bool = False) -> str:
    """One of the LEGEND_PLACES. Unless one is asked for, a single curve that its axis names has none."""
    if not isinstance(plot, LinePlot) or not plot.series:
        return "none"
    is_needed = len(plot.series) > 1 or plot.series[0].name not in plot.y.label
    is_needed |= names_bands and bool(plot.series[0].band)
    return plot.legend or (usual if is_needed else "none")
