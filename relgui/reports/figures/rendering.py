"""From a matplotlib figure to the bytes of a file: exact in size, with real text, and the same every time."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from relgui import __version__
from relgui.base.errors import ModelError, RelguiWarning
from relgui.reports.figures.fonts import families
from relgui.reports.figures.style import IMAGE_FORMATS, FigureStyle

Draw = Callable[[FigureStyle], Figure]

MAX_PIXELS = 120_000_000

_MAKER = f"relgui {__version__}"
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Creator": _MAKER, "Date": None},
    "pdf": {"Creator": _MAKER, "CreationDate": None},
    "png": {"Software": _MAKER},
    "eps": {"Creator": _MAKER},
}


def render(draw: Draw, style: FigureStyle, format: str) -> bytes:
    with styled(style):
        figure = draw(style)
        if format in IMAGE_FORMATS and figure.get_size_inches().prod() * style.dpi**2 > MAX_PIXELS:
            raise ModelError(
                f"the image would have over {MAX_PIXELS // 10**6} million pixels. "
                "Lower its resolution or size, or export it as PDF or SVG."
            )
        if format in IMAGE_FORMATS:  # Some versions of matplotlib cut 149.99999 pixels down to 149.
            figure.set_size_inches(figure.get_size_inches() * (1 + 1e-12))
        if format == "eps":
            _make_opaque(figure)
        file, saved = io.BytesIO(), "png" if format in IMAGE_FORMATS else format
        figure.savefig(file, format=saved, dpi=style.dpi, metadata=_METADATA[saved])
    finish = {"svg": _with_generic_font, "eps": _without_date, "tiff": _as_tiff}.get(format)
    return finish(file.getvalue(), style) if finish else file.getvalue()


@contextmanager
def styled(style: FigureStyle) -> Iterator[None]:
    """Matplotlib's settings for our figures, whatever the user's own are."""
    weight = style.font_size / 9
    settings = {
        "font.family": families(style.font), "font.size": style.font_size,
        "text.parse_math": False, "text.hinting": "none", "mathtext.fontset": "stixsans",
        "svg.fonttype": "none", "svg.hashsalt": "relgui", "pdf.fonttype": 42, "ps.fonttype": 42,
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


def _make_opaque(figure: Figure) -> None:
    """PostScript has no transparency, so a tint becomes the colour that it has on white paper."""
    for shape in figure.findobj(lambda artist: artist.get_alpha() not in (None, 1)):
        if isinstance(shape, Patch | Collection):
            *ink, opacity = to_rgba_array(shape.get_facecolor())[0]
            shape.set(alpha=None, facecolor=tuple(1 - opacity * (1 - part) for part in ink), edgecolor="none")


def _without_date(eps: bytes, style: FigureStyle) -> bytes:
    return re.sub(rb"%%CreationDate: .*\n", b"", eps, count=1)


def _as_tiff(png: bytes, style: FigureStyle) -> bytes:
    """As publishers ask: no alpha channel, and compressed without loss."""
    from PIL import Image

    file, image = io.BytesIO(), Image.open(io.BytesIO(png)).convert("L" if style.black_and_white else "RGB")
    image.save(file, "TIFF", compression="tiff_lzw", dpi=(style.dpi, style.dpi))
    return file.getvalue()


def _with_generic_font(svg: bytes, style: FigureStyle) -> bytes:
    """A viewer that lacks the font should take one of the same kind."""
    generic = b"serif" if style.font.lower() == "serif" else b"sans-serif"
    return re.sub(rb'(<text style="[^"]*?font-family: [^;"]+)', rb"\1, " + generic, svg)
