"""A plot as a matplotlib figure."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, assert_never

import numpy as np
from matplotlib import colormaps, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as FigureAxis
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter, NullLocator

from relgui.base.numbers import format_number, significant
from relgui.drawing.plot_style import (
    BAND_OPACITY,
    COLOUR_MAP,
    ZONE_OPACITY,
    Stroke,
    heights_within,
    series_colour,
    strokes,
    zone_style,
)
from relgui.drawing.ticks import axis_limits, axis_range, tick_labels, tick_values
from relgui.reports.characters import printable
from relgui.reports.figures.fonts import as_maths, broken_to_fit, measured_width, typeset
from relgui.reports.figures.legend import legend_for
from relgui.reports.figures.style import MM_PER_INCH, PLOT_WIDTH, POINTS_PER_MM, FigureStyle
from relgui.study.views.curve_styles import MARKERS
from relgui.study.views.plot_data import Axis, BarChart, HeatMap, LinePlot, Plot, Zone

MAX_BARS = 30

_MARKERS = dict(zip(MARKERS, "os^Dvx*+", strict=True))
_ZONE_GREYS = (0.1, 0.02, 0.06)
_MARGINS = 7  # Font sizes round the axes.


def plot_figure(plot: Plot, style: FigureStyle, aspect: float = 0.5) -> Figure:
    """Unless the style gives a height, it is `aspect` times the width, with more for the title and legend."""
    width = (style.width or PLOT_WIDTH) * POINTS_PER_MM
    title = broken_to_fit(printable(style.title), style.font_size * 1.1, width - 10, bold=True)
    legend = legend_for(plot, style, width)
    height = max(aspect * width, min(0.7 * width, 170))
    if isinstance(plot, BarChart):
        height = style.font_size * (1.7 * min(len(plot.names), MAX_BARS) + 5)
    text_lines = len(title.splitlines()) + legend.lines_across
    height = max(height, legend.least_height)
    height = style.height * POINTS_PER_MM if style.height else height + 1.4 * style.font_size * text_lines
    figure = Figure((width / POINTS_PER_MM / MM_PER_INCH, height / 72), layout="constrained")
    axes = figure.add_subplot()
    if title:
        figure.suptitle(title, size=style.font_size * 1.1, weight="bold")
    match plot:
        case LinePlot():
            curves = _draw_lines(axes, plot, style, 1 - legend.width_beside / width)
            legend.draw(figure, axes, curves, _band_samples(plot, style))
        case HeatMap():
            _draw_heat_map(figure, axes, plot, style)
        case BarChart():
            _draw_bars(axes, plot, style)
        case _:
            assert_never(plot)
    room = height - style.font_size * (1.4 * text_lines + 4.5)
    axes.set_xlabel(broken_to_fit(printable(style.x_title or plot.x.label), style.font_size, 0.75 * width))
    axes.set_ylabel(broken_to_fit(printable(style.y_title or plot.y.label), style.font_size, room))
    typeset(figure, plot.subscripted)
    return figure


def _draw_lines(axes: Axes, plot: LinePlot, style: FigureStyle, share: float) -> list[Artist]:
    """`share` is that of the figure's width which the legend leaves."""
    heights = [part for series in plot.series for part in heights_within(series, plot.x.limits)]
    has_points = any("points" in series.style for series in plot.series)
    _scale(axes.yaxis, axis_limits(heights, plot.y.log, 0.04, plot.y.limits), style)
    across = axis_limits([s.x for s in plot.series], plot.x.log, 0.025 * has_points, plot.x.limits)
    _scale(axes.xaxis, across, style, share=share)
    axes.grid(True)
    for direction in "xy":
        _draw_zones(axes, [zone for zone in plot.zones if zone.axis == direction], style)
    handles: list[Artist] = []
    for series, stroke in zip(plot.series, strokes(plot.series, style.black_and_white), strict=True):
        look = _look(stroke, style)
        if series.band:
            low, high = map(_finite, series.band)
            axes.fill_between(series.x, low, high, color=look["color"], alpha=BAND_OPACITY, linewidth=0)
        handles += axes.plot(series.x, _finite(series.y), **look)
    if not any(np.isfinite(series.y).any() for series in plot.series):
        axes.text(0.5, 0.5, "No finite values", ha="center", va="center", transform=axes.transAxes)
    return handles


def _band_samples(plot: LinePlot, style: FigureStyle) -> list[Artist]:
    """One for each kind of band: in its colour, or grey where it has several."""
    colours = defaultdict(set)
    for series, stroke in zip(plot.series, strokes(plot.series, style.black_and_white), strict=True):
        if series.band:
            colours[series.band_name].add(stroke.colour)
    shades = (own.pop() if len(own) == 1 else "black" for own in colours.values())
    return [Patch(color=shade, alpha=BAND_OPACITY, linewidth=0) for shade in shades]


def _look(stroke: Stroke, style: FigureStyle) -> dict[str, Any]:
    width = style.font_size / 10 if style.black_and_white else rcParams["lines.linewidth"]
    return {
        "color": stroke.colour,
        "linestyle": "" if stroke.dashes is None else (0, stroke.dashes) if stroke.dashes else "-",
        "linewidth": width * stroke.weight,
        "marker": _MARKERS.get(stroke.markers, ""),
        "markevery": stroke.marked,
        "markerfacecolor": "white" if style.black_and_white else stroke.colour,
    }


def _draw_zones(axes: Axes, zones: Sequence[Zone], style: FigureStyle) -> None:
    for zone in zones:
        along_x = zone.axis == "x"
        axis = axes.xaxis if along_x else axes.yaxis
        limits = axis.get_view_interval()
        low, high = max(zone.low, limits[0]), min(zone.high, limits[1])
        if low >= high:
            continue
        colour, number = zone_style(zone, zones)
        colour, alpha = (
            ("black", _ZONE_GREYS[number % 3]) if style.black_and_white else (colour, ZONE_OPACITY)
        )
        (axes.axvspan if along_x else axes.axhspan)(low, high, color=colour, alpha=alpha, lw=0, zorder=0)
        start, end, bottom, top = axis.get_transform().transform(np.array([low, high, *limits]))
        middle = ((start + end) / 2 - bottom) / (top - bottom)
        room = (end - start) / (top - bottom) * _length(axis, style)
        name, size = printable(zone.name), 0.9 * style.font_size
        look: dict[str, Any] = {"transform": axes.transAxes, "size": size, "color": "#444444"}
        # Names stand outside the axes, where no curve can cross them.
        if along_x and room > measured_width(name, size):
            axes.text(middle, 1.01, name, ha="center", va="bottom", **look)
        elif along_x and zone is zones[number] and room > size:
            axes.text(middle, 1.01, name, ha="center", va="bottom", rotation=90, **look)
        elif not along_x and room > 0.8 * size:
            axes.text(1.01, middle, name, ha="left", va="center", **look)


def _draw_heat_map(figure: Figure, axes: Axes, plot: HeatMap, style: FigureStyle) -> None:
    x, columns = np.unique(plot.x_values, return_index=True)
    y, rows = np.unique(plot.y_values, return_index=True)
    x_edges, y_edges = _edges(x, plot.x), _edges(y, plot.y)
    low, high, log = axis_limits([plot.z], plot.colour.log, 0)
    greys = LinearSegmentedColormap.from_list("greys", ["#1a1a1a", "#f2f2f2"])
    colours = (greys if style.black_and_white else colormaps[COLOUR_MAP]).resampled(128)
    # Edges in the cells' own colour close the hairlines that viewers leave between them.
    mesh = axes.pcolormesh(
        x_edges, y_edges, _finite(plot.z)[np.ix_(rows, columns)], cmap=colours,
        norm=(LogNorm if log else Normalize)(low, high), edgecolors="face", linewidth=0.2,
    )  # fmt: skip
    bar = figure.colorbar(mesh, ax=axes, pad=0.02)
    if bar.solids:
        bar.solids.set(rasterized=False, edgecolor="face", linewidth=0.2)
    ticks = tick_values(low, high, log, 6)
    bar.set_ticks(ticks, labels=tick_labels(ticks, log))
    bar.minorticks_off()
    bar.set_label(broken_to_fit(printable(plot.colour.label), style.font_size, _length(axes.yaxis, style)))
    _scale(axes.yaxis, axis_limits([y_edges], plot.y.log, 0, plot.y.limits), style, y)
    _scale(axes.xaxis, axis_limits([x_edges], plot.x.log, 0, plot.x.limits), style, x, share=0.75)


def _edges(centres: np.ndarray, axis: Axis) -> np.ndarray:
    if axis.log and centres[0] > 0:
        return np.exp(_edges(np.log(centres), Axis("")))
    if len(centres) == 1:
        return np.array(axis_range(centres[0], centres[0]))
    middles = (centres[1:] + centres[:-1]) / 2
    return np.array([2 * centres[0] - middles[0], *middles, 2 * centres[-1] - middles[-1]])


def _draw_bars(axes: Axes, plot: BarChart, style: FigureStyle) -> None:
    values = plot.values[:MAX_BARS]
    lengths = np.nan_to_num(_finite(values))
    rising, falling = ("#555555", "#bbbbbb") if style.black_and_white else map(series_colour, (0, 1))
    bars = axes.barh(range(len(values)), lengths, 0.68, color=[rising if v > 0 else falling for v in lengths])
    labels = [format_number(significant(value, 3), 3).replace("-", "−") for value in values]
    size = 0.9 * style.font_size
    axes.bar_label(bars, labels, padding=3, size=size)
    names = [as_maths(printable(name)[:40], plot.subscripted) for name in plot.names[:MAX_BARS]]
    axes.set_yticks(range(len(values)), names, parse_math=True)
    axes.set_ylim(len(values) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color="black", linewidth=0.07 * style.font_size)
    axes.grid(True, axis="x")
    low, high = lengths.min(initial=0), lengths.max(initial=0)
    label_share = (max((measured_width(t, size) for t in labels), default=0) + 8) / _length(axes.xaxis, style)
    pad = ((high - low) or 1) * label_share / max(0.3, 1 - 2 * label_share)
    limits = (low - pad * (1 if low < 0 else 0.1), high + pad * (1 if lengths.max(initial=-1) >= 0 else 0.1))
    _scale(axes.xaxis, axis_limits([np.array(limits)], False, 0, plot.x.limits), style)


def _finite(values: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(values), values, np.nan)


def _length(axis: FigureAxis, style: FigureStyle) -> float:
    """About how many points long the axis will be."""
    page = axis.figure.bbox
    pixels = page.width if axis is axis.axes.xaxis else page.height
    return max(30, pixels * 72 / axis.figure.dpi - _MARGINS * style.font_size)


def _scale(
    axis: FigureAxis,
    limits: tuple[float, float, bool],
    style: FigureStyle,
    cells: Sequence[float] | np.ndarray = (),
    share: float = 1,
) -> None:
    """Set an axis's limits, and as many ticks as there is room for; a few `cells` each get their own."""
    low, high, log = limits
    along_x = axis is axis.axes.xaxis
    name = "x" if along_x else "y"
    axis.axes.set(**{f"{name}scale": "log" if log else "linear"})
    axis.axes.set(**{f"{name}lim": (low, high)})
    choices = [list(cells)] if 0 < len(cells) <= 8 else []
    for ticks in choices + [tick_values(low, high, log, most) for most in (8, 6, 5, 4, 3, 2)]:
        labels = tick_labels(ticks, log)
        widest = max((measured_width(label, style.font_size) for label in labels), default=0)
        places = np.log([low, high, *ticks]) if log else np.array([low, high, *ticks])
        step = np.diff(places[2:]).min(initial=np.inf) / (places[1] - places[0])
        if step * share * _length(axis, style) >= (widest if along_x else style.font_size) + style.font_size:
            break
    axis.set_ticks(ticks, labels)
    axis.set_minor_formatter(NullFormatter())
    if not log or not 8 <= high / low <= 1e8:
        axis.set_minor_locator(NullLocator())
