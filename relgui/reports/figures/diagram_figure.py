"""A state diagram, block diagram or fault tree as a matplotlib figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from relgui.drawing import frames, geometry
from relgui.drawing import style as look
from relgui.drawing.geometry import INITIAL_DOT_RADIUS, ArrowShape, Box, StateShape, TextLine
from relgui.drawing.lettering import named_runs, text_width
from relgui.drawing.scene import Scene
from relgui.model.elements import Point
from relgui.model.expressions.typeset import Run
from relgui.reports.characters import printable, script_runs
from relgui.reports.figures.diagram_page import Page, page_of
from relgui.reports.figures.fonts import measured_width
from relgui.reports.figures.style import FigureStyle

_SAMPLE = "1 water valve, then 2 pumps failed"
# From the middle of a line down to its baseline, in font sizes.
_BASELINE = 0.33


def diagram_figure(scene: Scene, style: FigureStyle) -> Figure:
    page = page_of(scene, style)
    pen = _Pen(page, scene.subscripted)
    ink = look.text_colour(page.scheme)
    for titled in scene.titled_frames:
        tint = look.frame_style(titled.colour, page.scheme)
        pen.rectangle(titled.box, frames.RADIUS, tint.outline_width, fc=tint.fill, ec=tint.outline)
        pen.text(titled.title, titled.title_at, ink, "left")
    for link, shape in scene.arrows:
        pen.arrow(shape, look.arrow_style(link.kind, page.scheme))
    for mark in scene.initial_marks:
        pen.arrow(mark, look.ArrowStyle(ink, 1.3, (), hollow_head=False))
        pen.patch(Circle(mark.start, INITIAL_DOT_RADIUS), facecolor=ink)
    for frame in scene.frames:
        pen.rectangle(frame, 6, 0.8, fill=False, edgecolor=look.arrow_style("other", page.scheme).colour)
    for wire in scene.wires:
        pen.patch(PathPatch(Path(wire)), 1.3, fill=False, edgecolor=ink, capstyle="projecting")
    for symbol in scene.symbols:
        pen.patch(Polygon(symbol), 1.3, facecolor=look.paper_colour(page.scheme), edgecolor=ink)
    for head in scene.heads:
        pen.patch(Polygon(head), facecolor=ink)
    for state in scene.states:
        pen.state(state)
    for place, line in scene.captions:
        pen.text(line, place, ink)
    for link, shape in scene.arrows:
        colour = look.arrow_style(link.kind, page.scheme).colour
        rate_box, caption = geometry.label_parts(link, shape.label_box)
        pen.label(link.label, rate_box, colour)
        for line in caption:
            pen.text(line, shape.label_box.centre, colour)
    for box, lines in scene.notes:
        for line in lines:
            pen.text(line, (box.left, box.top), ink, "left")
    for title, place in page.title_lines:
        pen.text(TextLine(title, 0, page.title_size / page.scale / pen.narrowing, bold=True), place, ink)
    return pen.figure


class _Pen:
    """Draws in canvas pixels, each thing over those before."""

    def __init__(self, page: Page, subscripted: frozenset[str]) -> None:
        self.page, self.subscripted = page, subscripted
        self.figure = Figure((page.width / 72, page.height / 72))
        view = page.view
        to_page = Affine2D().translate(-view.left, -view.bottom).scale(1 / view.width, -1 / view.height)
        self.transform = to_page + self.figure.transFigure
        # A font wider than the one that the layout allows for is set smaller.
        self.narrowing = min(1, 1.03 * text_width(_SAMPLE, 10) / measured_width(_SAMPLE, 10))

    def patch(self, patch: Patch, width: float = 0, **properties: Any) -> None:
        patch.set(transform=self.transform, linewidth=width * self.page.scale, zorder=1, **properties)
        self.figure.add_artist(patch)

    def text(self, line: TextLine, at: Point, colour: str, align: str = "center") -> None:
        named = (Run(line.text),) if line.bold else named_runs(line.text, self.subscripted)
        pieces = [piece for run in named for piece in ([run] if run.script else script_runs(run.text))]
        if line.bold or not any(run.script for run in pieces):
            self._piece(line, at, colour, align)
        else:
            size = line.size * self.narrowing
            left = at[0] - size * _total_advance(pieces) / 2 * (align == "center")
            self._runs(pieces, (left, at[1] + line.y), size, colour)

    def _runs(self, pieces: Sequence[Run], start: Point, size: float, colour: str) -> None:
        x, y = start
        for run in pieces:
            scale = look.SCRIPT_SCALE if run.script else 1
            drop = size * (look.SCRIPT_DROP[run.script] + _BASELINE * (1 - scale))
            text = run.text.lstrip(" ")  # An SVG viewer may drop a leading space.
            left = x + size * scale * _advance(run.text.removesuffix(text))
            self._piece(TextLine(text, drop, size * scale / self.narrowing), (left, y), colour, "left")
            x += size * scale * _advance(run.text)

    def _piece(self, line: TextLine, at: Point, colour: str, align: str) -> None:
        size = line.size * self.narrowing
        text = Text(at[0], at[1] + line.y + _BASELINE * size, printable(line.text), color=colour)
        text.set(fontsize=size * self.page.scale, fontweight="bold" if line.bold else "normal")
        text.set(transform=self.transform, horizontalalignment=align, zorder=1)
        self.figure.add_artist(text)

    def state(self, state: StateShape) -> None:
        style = look.state_style(state.status, self.page.scheme, state.colour)
        self.rectangle(state.box, state.radius, style.outline_width, fc=style.fill, ec=style.outline)
        for line in state.lines:
            self.text(line, state.centre, look.text_colour(self.page.scheme))

    def arrow(self, shape: ArrowShape, style: look.ArrowStyle) -> None:
        points = [shape.start, *(point for segment in shape.segments for point in segment)]
        path = Path(points, [Path.MOVETO, *[Path.CURVE4] * (len(points) - 1)])
        dashes = (0, [length / style.width for length in style.dashes]) if style.dashes else "-"
        self.patch(PathPatch(path), style.width, fill=False, edgecolor=style.colour, linestyle=dashes)
        fill = look.paper_colour(self.page.scheme) if style.hollow_head else style.colour
        self.patch(Polygon(shape.head), 1, facecolor=fill, edgecolor=style.colour, joinstyle="round")

    def label(self, pieces: Sequence[Run], box: Box, colour: str) -> None:
        self.rectangle(box.grown(-2), 3, facecolor=look.paper_colour(self.page.scheme), alpha=0.85)
        width = _total_advance(pieces)
        size = min(look.RATE_SIZE * self.narrowing, box.width / max(width, 0.1))
        self._runs(pieces, (box.centre[0] - size * width / 2, box.centre[1] - 1), size, colour)

    def rectangle(self, box: Box, radius: float, width: float = 0, **properties: Any) -> None:
        inner = box.grown(-radius)
        centres = [
            (inner.right, inner.bottom),
            (inner.left, inner.bottom),
            inner[:2],
            (inner.right, inner.top),
        ]
        corners = [
            np.asarray(Path.arc(90 * turn, 90 * turn + 90, 1).vertices) * radius + centres[turn]
            for turn in range(4)
        ]
        codes = [Path.LINETO, Path.CURVE4, Path.CURVE4, Path.CURVE4] * 4
        outline = Path([*np.concatenate(corners), (0, 0)], [Path.MOVETO, *codes[1:], Path.CLOSEPOLY])
        self.patch(
            PathPatch(outline if radius else Path([*centres, (0, 0)], closed=True)), width, **properties
        )


def _total_advance(pieces: Sequence[Run]) -> float:
    return sum(_advance(run.text) * (look.SCRIPT_SCALE if run.script else 1) for run in pieces)


def _advance(text: str) -> float:
    """In font sizes. Measured between bars, because a text's own width leaves out the spaces at its ends."""
    return (measured_width(f"|{printable(text)}|", 10) - measured_width("||", 10)) / 10
