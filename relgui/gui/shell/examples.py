"""The examples in their groups, and a small picture of any model."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap

from relgui.drawing import style
from relgui.drawing.scene import scene_of
from relgui.formats.native.model_file import load
from relgui.gui.canvas.surface import painting
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.kinds.processes import has_general_times, is_scheduled

_LARGEST_ZOOM = 0.3


class Example(NamedTuple):
    path: Path
    model: Model
    rank: int
    group: str

    @property
    def order(self) -> tuple[int, str]:
        return self.rank, self.model.title


def read_example(path: Path) -> Example:
    model = load(path)
    return Example(path, model, *_group(model))


def _group(model: Model) -> tuple[int, str]:
    if not (kind := kind_of(model)).is_drawn:
        return 1, f"{kind.title}s"
    if is_scheduled(model, model.scope()):
        return 4, "Proof tests, phases and ageing"
    if has_general_times(model):
        return 3, "General repair times"
    return (2, "Published systems") if model.source else (0, "To start with")


def thumbnail(model: Model, size: QSize, pixel_ratio: float) -> QPixmap:
    """The shapes and lines of its diagram. Words would be too small to read, and are left out."""
    scene, scheme = scene_of(model), painting.scheme()
    bounds = scene.bounds
    zoom = min(size.width() / bounds.width, size.height() / bounds.height, _LARGEST_ZOOM)
    pixmap = QPixmap(size * pixel_ratio)
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(size.width() / 2, size.height() / 2)
        painter.scale(zoom, zoom)
        painter.translate(-bounds.centre[0], -bounds.centre[1])
        for link, shape in scene.arrows:
            painter.setPen(painting.pen(style.arrow_style(link.kind, scheme).colour, 0.6 / zoom))
            painter.drawPath(painting.line_path(shape))
        painter.setPen(painting.pen(style.text_colour(scheme), 0.8 / zoom))
        for wire in scene.wires:
            painter.drawPolyline(painting.polygon(wire))
        for state in scene.states:
            looks = style.state_style(state.status, scheme)
            painter.setPen(painting.pen(looks.outline, 0.9 / zoom))
            painter.setBrush(QColor(looks.fill))
            painter.drawRoundedRect(QRectF(*state.box), state.radius, state.radius)
    return pixmap
