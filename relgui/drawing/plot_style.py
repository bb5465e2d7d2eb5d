"""How a plot looks, on screen and in files."""

from collections.abc import Sequence

from relgui.study.views.plot_data import Plot, Zone

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_SERIES_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f", "#8c6d31")
# These stay apart even as faint tints.
_ZONE_COLOURS = ("#e69f00", "#2f9ae0", "#8a5cd0", "#2ca02c", "#7f7f7f")
ZONE_OPACITY, BAND_OPACITY = 0.11, 0.18
COLOUR_MAP = "viridis"


def series_style(index: int) -> tuple[str, int]:
    """A curve's colour, and the number of its dash pattern: 0, solid, until the colours run out."""
    dashes, colour = divmod(index, len(_SERIES_COLOURS))
    return _SERIES_COLOURS[colour], dashes


def zone_style(zone: Zone, zones: Sequence[Zone]) -> tuple[str, int]:
    """A zone's colour, and its number among the names on its axis. Zones of one name look alike."""
    number = list(dict.fromkeys(other.name for other in zones if other.axis == zone.axis)).index(zone.name)
    return _ZONE_COLOURS[number % len(_ZONE_COLOURS)], number


def needs_legend(plot: Plot) -> bool:
    return len(plot.series) > 1 or any(series.name not in plot.y.label for series in plot.series)
