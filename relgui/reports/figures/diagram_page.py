"""Where a diagram lies on its page, and how large it comes out."""

from dataclasses import dataclass

from relgui.drawing.geometry import Box
from relgui.drawing.lettering import wrapped
from relgui.drawing.printing.blocks import fitted_blocks
from relgui.drawing.printing.room import Room, smallest_text
from relgui.drawing.printing.states import fitted_states
from relgui.drawing.scene import Scene, scene_of
from relgui.drawing.style import ID_SIZE, Scheme
from relgui.model.elements import Point
from relgui.model.model import Model
from relgui.reports.figures.style import LENGTH_LIMITS, POINTS_PER_MM, FigureStyle

_TALLEST = 210  # Millimetres: a page less its margins and a caption.
_TO_SPARE = 1.004  # So that no format's rounding takes the lettering below what was asked for.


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
    smallest_lettering: float


def printed_scene(diagram: Model | Scene, style: FigureStyle, tallest: float | None = None) -> Scene:
    """The diagram, laid out so that it can be read at the style's size. A state diagram needs its model.

    `tallest` is the room on the page in millimetres, for a style that has no height.
    """
    width = (style.width or LENGTH_LIMITS[1]) * POINTS_PER_MM
    tallest = tallest or (max(_TALLEST, 1.25 * style.width) if style.width else LENGTH_LIMITS[1])
    height = (style.height or tallest) * POINTS_PER_MM - _titles(style, width)[1]
    room = Room(width, max(height, 10), least_lettering(style) * _TO_SPARE)
    if isinstance(diagram, Model) and diagram.graph:
        return fitted_states(diagram, room, style.labels)
    scene = diagram if isinstance(diagram, Scene) else scene_of(diagram)
    return fitted_blocks(scene, room) if scene.wires else scene


def least_lettering(style: FigureStyle) -> float:
    """In points: 7 at the usual font sizes, which is what journals ask for, and more on a slide."""
    return style.diagram_font_size or min(style.font_size, max(7, style.font_size * 7 / 9))


def page_of(scene: Scene, style: FigureStyle) -> Page:
    """The diagram is centred, in the style's font size unless it must shrink."""
    bounds, smallest = scene.bounds, smallest_text(scene)
    longest, exact = LENGTH_LIMITS[1], style.diagram_font_size
    scale = exact / smallest if exact else 1.1 * style.font_size / ID_SIZE
    scale = min(scale, (style.width or longest) * POINTS_PER_MM / bounds.width)
    title_size = 1.1 * style.font_size
    width = style.width * POINTS_PER_MM if style.width else max(bounds.width * scale, 200 * bool(style.title))
    titles, heading = _titles(style, width)
    scale = min(scale, max(10, (style.height or longest) * POINTS_PER_MM - heading) / bounds.height)
    height = style.height * POINTS_PER_MM if style.height else bounds.height * scale + heading
    x, y = bounds.centre
    view = Box.around((x, y - heading / scale / 2), width / scale, height / scale)
    places = [(x, view.top + 1.3 * title_size * (row + 0.7) / scale) for row in range(len(titles))]
    scheme: Scheme = "black and white" if style.black_and_white else "light"
    lines = tuple(zip(titles, places, strict=True))
    return Page(width, height, scale, view, lines, title_size, scheme, smallest * scale)


def _titles(style: FigureStyle, width: float) -> tuple[tuple[str, ...], float]:
    """The title's lines, and the height that they take."""
    size = 1.1 * style.font_size
    titles = wrapped(style.title, size, 0.78 * width, 3)
    return titles, 1.3 * size * (len(titles) + 0.4 * bool(titles))
