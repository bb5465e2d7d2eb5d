"""Matplotlib figures painted straight onto a ReportLab page, so that they stay vectors with real text."""

from functools import cache
from itertools import groupby
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from relgui.reports.figures.fonts import families, font_file

_CAPS = {"butt": 0, "round": 1, "projecting": 2}
_JOINS = {"miter": 0, "round": 1, "bevel": 2}


def paint(figure: Figure, canvas: Any) -> None:
    """With the figure's lower left corner at the canvas's origin."""
    FigureCanvasAgg(figure)
    figure.set_dpi(72)
    figure.draw(_Painter(canvas, figure))


def font_runs(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """The text as (font name, piece), each piece in the first font that has its signs."""
    return [(font, "".join(signs)) for font, signs in groupby(text, lambda sign: font_for(sign, bold))]


@cache
def font_for(sign: str, bold: bool = False) -> str:
    fonts = (font for family in families("sans") if (font := _registered(family, bold)))
    return next((f.fontName for f in fonts if ord(sign) in f.face.charToGlyph), None) or font_for("a", bold)


@cache
def _registered(family: str, bold: bool) -> Any:
    try:
        font = TTFont(f"{family} {'bold' if bold else 'regular'}", str(font_file(family, bold)))
    except TTFError:
        return None
    pdfmetrics.registerFont(font)
    return font


class _Painter(RendererBase):
    def __init__(self, canvas: Any, figure: Figure) -> None:
        super().__init__()
        self.canvas = canvas
        self.size = figure.bbox.width, figure.bbox.height

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> Any:
        return self.size

    def draw_path(self, gc: Any, path: Path, transform: Any, rgbFace: Any = None) -> None:
        canvas = self.canvas
        canvas.saveState()
        if clip := gc.get_clip_rectangle():
            frame = canvas.beginPath()
            frame.rect(*clip.bounds)
            canvas.clipPath(frame, stroke=0)
        canvas.setStrokeColorRGB(*gc.get_rgb())
        canvas.setLineWidth(gc.get_linewidth())
        canvas.setLineCap(_CAPS[gc.get_capstyle()])
        canvas.setLineJoin(_JOINS[gc.get_joinstyle()])
        offset, dashes = gc.get_dashes()
        if dashes is not None:
            canvas.setDash(list(dashes), offset)
        if rgbFace is not None:
            opaque = len(rgbFace) == 3 or gc.get_forced_alpha()
            canvas.setFillColorRGB(*rgbFace[:3], gc.get_alpha() if opaque else rgbFace[3])
        stroke = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        canvas.drawPath(
            self._outline(path, transform, rgbFace is None), int(stroke), int(rgbFace is not None)
        )
        canvas.restoreState()

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        canvas = self.canvas
        canvas.saveState()
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.setFillColorRGB(*gc.get_rgb())
        text = canvas.beginText()
        for font, piece in font_runs(s, prop.get_weight() == "bold"):
            text.setFont(font, prop.get_size_in_points())
            text.textOut(piece)
        canvas.drawText(text)
        canvas.restoreState()

    def _outline(self, path: Path, transform: Any, is_line: bool) -> Any:
        outline = self.canvas.beginPath()
        outline.moveTo(0, 0)
        steps = {Path.MOVETO: outline.moveTo, Path.LINETO: outline.lineTo, Path.CURVE4: outline.curveTo}
        for points, code in path.iter_segments(transform, clip=(0, 0, *self.size) if is_line else None):
            if code == Path.CLOSEPOLY:
                outline.close()
            else:
                steps[code](*points)
        return outline
