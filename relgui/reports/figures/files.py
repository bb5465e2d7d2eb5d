"""Plots and diagrams as the bytes of a file. Importing this module does not yet load matplotlib."""

import warnings
from functools import partial

from relgui.base.errors import RelguiWarning
from relgui.drawing.scene import Scene, scene_of
from relgui.model.model import Model
from relgui.reports.figures.diagram_page import page_for
from relgui.reports.figures.style import FigureStyle
from relgui.reports.figures.tikz import tikz_document
from relgui.study.views.plot_data import Plot

Diagram = Model | Scene
"""A model stands for its own diagram."""
Subject = Plot | Diagram

SMALLEST_READABLE = 4


def as_scene(diagram: Diagram) -> Scene:
    return diagram if isinstance(diagram, Scene) else scene_of(diagram)


def figure_bytes(subject: Subject, style: FigureStyle, format: str) -> bytes:
    """A plot, or a model's diagram, as `svg`, `pdf` or `png`; the diagram also as `tex`."""
    from relgui.reports.figures.diagram_figure import diagram_figure
    from relgui.reports.figures.plot_figure import plot_figure
    from relgui.reports.figures.rendering import render

    if not isinstance(subject, Diagram):
        return render(partial(plot_figure, subject), style, format)
    scene = as_scene(subject)
    if (size := page_for(scene.bounds, style).smallest_lettering) < SMALLEST_READABLE:
        message = (
            f"at this size the diagram's lettering is only {size:.1f} pt. Enlarge it to read it in print."
        )
        warnings.warn(message, RelguiWarning, stacklevel=2)
    if format == "tex":
        return tikz_document(scene, style).encode()
    return render(partial(diagram_figure, scene), style, format)
