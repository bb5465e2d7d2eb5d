"""Where a diagram lies on its page, and how large it comes out."""

from dataclasses import dataclass

from relgui.drawing.geometry import Box
from relgui.drawing.lettering import wrapped
from relgui.drawing.style import ID_SIZE, LABEL_SIZE, Scheme
from relgui.model.elements import Point
from relgui.reports.figures.style import LENGTH_LIMITS, POINTS_PER_MM, FigureStyle


@dataclass(frozen=True)
class Page:
    """Lengths are in points. `scale` is the points to a canvas pixel; `view` is the page on the canvas."""

    width: float
    height: float
    scale: float
    view: Box
    title_lines: tuple[tuple[str, Point], ...]
    title_size: float
    scheme: Scheme

    @property
    def smallest_lettering(self) -> float:
        return LABEL_SIZE * self.scale


def page_for(bounds: Box, style: FigureStyle) -> Page:
    """The diagram is centred, with its ids in the style's font size unless it must shrink to fit."""
    longest = LENGTH_LIMITS[1]
    scale = min(1.1 * style.font_size / ID_SIZE, (style.width or longest) * POINTS_PER_MM / bounds.width)
    title_size = 1.1 * style.font_size
    width = style.width * POINTS_PER_MM if style.width else max(bounds.width * scale, 200 * bool(style.title))
    titles = wrapped(style.title, title_size, 0.78 * width, 3)
    heading = 1.3 * title_size * (len(titles) + 0.4 * bool(titles))
    scale = min(scale, max(10, (style.height or longest) * POINTS_PER_MM - heading) / bounds.height)
    height = style.height * POINTS_PER_MM if style.height else bounds.height * scale + heading
    x, y = bounds.centre
    view = Box.around((x, y - heading / scale / 2), width / scale, height / scale)
    places = [(x, view.top + 1.3 * title_size * (row + 0.7) / scale) for row in range(len(titles))]
    scheme: Scheme = "black and white" if style.black_and_white else "light"
    return Page(width, height, scale, view, tuple(zip(titles, places, strict=True)), title_size, scheme)
