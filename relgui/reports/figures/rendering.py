"""From a matplotlib figure to the bytes of a file: exact in size, with real text, and the same every time."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from relgui import __version__
from relgui.base.errors import ModelError, RelguiWarning
from relgui.reports.figures.fonts import families
from relgui.reports.figures.style import FigureStyle

Draw = Callable[[FigureStyle], Figure]

MAX_PIXELS = 120_000_000

_MAKER = f"relgui {__version__}"
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Creator": _MAKER, "Date": None},
    "pdf": {"Creator": _MAKER, "CreationDate": None},
    "png": {"Software": _MAKER},
}


def render(draw: Draw, style: FigureStyle, format: str) -> bytes:
    with styled(style):
        figure = draw(style)
        if format == "png" and figure.get_size_inches().prod() * style.dpi**2 > MAX_PIXELS:
            raise ModelError(
                f"the image would have over {MAX_PIXELS // 10**6} million pixels. "
                "Lower its resolution or size, or export it as PDF or SVG."
            )
        file = io.BytesIO()
        figure.savefig(file, format=format, dpi=style.dpi, metadata=_METADATA[format])
    return _with_generic_font(file.getvalue(), style) if format == "svg" else file.getvalue()


@contextmanager
def styled(style: FigureStyle) -> Iterator[None]:
    """Matplotlib's settings for our figures, whatever the user's own are."""
    weight = style.font_size / 9
    settings = {
        "font.family": families(style.font), "font.size": style.font_size,
        "text.parse_math": False, "text.hinting": "none",
        "svg.fonttype": "none", "svg.hashsalt": "relgui", "pdf.fonttype": 42,
        "axes.linewidth": 0.6 * weight, "lines.linewidth": 1.3 * weight, "lines.markersize": 3.8 * weight,
        "lines.markeredgewidth": 0.8 * weight, "grid.linewidth": 0.4 * weight, "grid.color": "#dcdcdc",
        "axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True,
        "xtick.major.width": 0.6 * weight, "ytick.major.width": 0.6 * weight,
        "xtick.major.size": 3 * weight, "ytick.major.size": 3 * weight,
        "xtick.minor.size": 1.6 * weight, "ytick.minor.size": 1.6 * weight,
        "xtick.minor.width": 0.4 * weight, "ytick.minor.width": 0.4 * weight,
        "legend.frameon": False, "legend.columnspacing": 1.4, "legend.handlelength": 2.6,
        "legend.handletextpad": 0.5, "legend.labelspacing": 0.3, "legend.borderpad": 0.1,
        "agg.path.chunksize": 10_000,
    }  # fmt: skip
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    missing = {chr(int(m[1])) for w in caught if (m := re.match(r"Glyph (\d+) .* missing", str(w.message)))}
    if missing:
        signs = "".join(sorted(missing))[:20]
        warnings.warn(f"the font lacks the signs {signs}. Choose a font that has them.", RelguiWarning, 3)
    if any("constrained_layout not applied" in str(warning.message) for warning in caught):
        warnings.warn(
            "the text does not fit the figure. Enlarge it, or take a smaller font.", RelguiWarning, 3
        )


def _with_generic_font(svg: bytes, style: FigureStyle) -> bytes:
    """A viewer that lacks the font should take one of the same kind."""
    generic = b"serif" if style.font.lower() == "serif" else b"sans-serif"
    return re.sub(rb'(<text style="[^"]*?font-family: [^;"]+)', rb"\1, " + generic, svg)
