"""Plots and diagrams as the bytes of a file. Importing this module does not yet load matplotlib."""

import warnings
from functools import partial

from relgui.base.errors import RelguiWarning
from relgui.drawing.scene import Scene
from relgui.model.model import Model
from relgui.reports.figures.diagram_page import least_lettering, page_of, printed_scene
from relgui.reports.figures.style import FigureStyle
from relgui.reports.figures.tikz import tikz_document
from relgui.study.views.plot_data import Plot

Diagram = Model | Scene
"""A model stands for its own diagram."""
Subject = Plot | Diagram


def figure_bytes(subject: Subject, style: FigureStyle, format: str) -> bytes:
    """A plot, or a model's diagram, in one of FIGURE_FORMATS; the diagram also as `tex`."""
    from relgui.reports.figures.diagram_figure import diagram_figure
    from relgui.reports.figures.plot_figure import plot_figure
    from relgui.reports.figures.rendering import render

    if not isinstance(subject, Diagram):
        return render(partial(plot_figure, subject), style, format)
    scene = printed_scene(subject, style)
    if (size := page_of(scene, style).smallest_lettering) < least_lettering(style) - 0.05:
        mend = "Enlarge it" + (", or let its states show only their ids" if style.labels == "full" else "")
        message = f"at this size the diagram's lettering is only {size:.1f} pt. {mend} to read it in print."
        warnings.warn(message, RelguiWarning, stacklevel=2)
    if format == "tex":
        return tikz_document(scene, style).encode()
    return render(partial(diagram_figure, scene), style, format)
