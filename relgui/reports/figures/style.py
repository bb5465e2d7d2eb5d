"""The size and lettering of an exported figure."""

import re
from dataclasses import dataclass, replace
from typing import Any

from relgui.base.errors import ModelError, choose_from

MM_PER_INCH = 25.4
POINTS_PER_MM = 72 / MM_PER_INCH
PLOT_WIDTH = 170
LENGTH_LIMITS = (30, 2000)
FONT_SIZE_LIMITS = (4, 48)
DPI_LIMITS = (30, 2400)

FIGURE_FORMATS = {"pdf": "PDF", "svg": "SVG", "png": "PNG image", "eps": "EPS", "tiff": "TIFF image"}
IMAGE_FORMATS = ("png", "tiff")
DIAGRAM_FORMATS = FIGURE_FORMATS | {"tex": "TikZ for LaTeX"}
LABELS = {"full": "Ids and labels", "ids": "Ids, with a key"}

Length = str | float

_MM_PER_UNIT = {"": 1, "mm": 1, "cm": 10, "in": MM_PER_INCH, "pt": 1 / POINTS_PER_MM}


@dataclass(frozen=True)
class Size:
    title: str
    width: float | None
    height: float | None
    font_size: float


SIZES = {
    "column": Size("One column (85 mm)", 85, None, 8),
    "two-columns": Size("Two columns (170 mm)", 170, None, 9),
    "slide": Size("Slide (254 × 143 mm)", 254, 143, 15),
}


@dataclass(frozen=True)
class FigureStyle:
    """Lengths are in millimetres, and None suits the content. Empty axis titles keep the plot's own.

    A diagram's smallest text is of `diagram_font_size`; without one, it may shrink a little from `font_size`.
    `labels` is what its states show: a key of LABELS, or nothing for as much as can be read.
    """

    width: float | None = None
    height: float | None = None
    font: str = "sans"
    font_size: float = 9
    dpi: int = 300
    title: str = ""
    x_title: str = ""
    y_title: str = ""
    black_and_white: bool = False
    diagram_font_size: float | None = None
    labels: str = ""

    def __post_init__(self) -> None:
        if self.labels and self.labels not in LABELS:
            raise ModelError(f"states cannot show '{self.labels}'. {choose_from(self.labels, LABELS)}")
        for name, value, (low, high), unit in (
            ("width", self.width, LENGTH_LIMITS, "mm"),
            ("height", self.height, LENGTH_LIMITS, "mm"),
            ("font size", self.font_size, FONT_SIZE_LIMITS, "pt"),
            ("resolution", self.dpi, DPI_LIMITS, "dpi"),
        ):
            if value is not None and not low <= value <= high:
                raise ModelError(
                    f"a {name} of {value:g} {unit} is out of range. Give {low} to {high} {unit}."
                )


def style_from(width: Length | None = None, height: Length | None = None, **options: Any) -> FigureStyle:
    """A style from options as they are typed. `width` may name one of SIZES, which brings its font size."""
    if size := SIZES.get(str(width)):
        style = FigureStyle(size.width, size.height, font_size=size.font_size)
    else:
        across = None if width is None else millimetres(width)
        style = FigureStyle(across, font_size=8 if across and across < 120 else 9)
    style = style if height is None else replace(style, height=millimetres(height))
    options["diagram_font_size"] = options.get("font_size")
    return replace(style, **{name: value for name, value in options.items() if value is not None})


def millimetres(length: Length) -> float:
    """From such as `85mm`, `8.5 cm`, `3.5in` or `240pt`. A bare number is in millimetres."""
    match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(mm|cm|in|pt|)\s*", str(length).lower())
    if not match:
        raise ModelError(f"'{length}' is not a length. Write 85mm, 8.5cm or 3.5in, or {', '.join(SIZES)}.")
    return float(match[1]) * _MM_PER_UNIT[match[2]]
