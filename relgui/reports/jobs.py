"""Exports as jobs for another process, which cannot pass a warning to its caller."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from relgui.base.errors import RelguiWarning
from relgui.reports.figures.diagram_page import page_of, printed_scene
from relgui.reports.figures.files import Diagram, Subject, figure_bytes
from relgui.reports.figures.style import DPI_LIMITS, MM_PER_INCH, POINTS_PER_MM, FigureStyle


@dataclass(frozen=True)
class Preview:
    """`fonts` are those to choose from, which only a process that has loaded matplotlib knows."""

    png: bytes
    dpi: int
    warnings: list[str]
    fonts: tuple[str, ...]


def with_warnings(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, list[str]]:
    """What the call returns, and the warnings that it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RelguiWarning)
        result = call(*arguments, **options)
    return result, list(dict.fromkeys(str(w.message) for w in caught if w.category is RelguiWarning))


def preview(subject: Subject, style: FigureStyle, pixels: int) -> Preview:
    """The figure as a PNG whose longer side has about that many pixels."""
    from relgui.reports.figures.fonts import installed_fonts

    size = style.width or 250, style.height or 0
    if isinstance(subject, Diagram):
        subject = printed_scene(subject, style)
        page = page_of(subject, style)
        size = page.width / POINTS_PER_MM, page.height / POINTS_PER_MM
    dpi = min(max(round(pixels * MM_PER_INCH / max(size)), DPI_LIMITS[0]), DPI_LIMITS[1])
    png, notes = with_warnings(figure_bytes, subject, replace(style, dpi=dpi), "png")
    return Preview(png, dpi, notes, installed_fonts())
