"""Passing marks above the diagram: handles, guides, the rubber band, and ghosts of what a drop will make."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem, QGraphicsScene

from relgui.drawing import style
from relgui.drawing.geometry import ArrowShape, Box, StateShape
from relgui.gui.canvas.surface import painting
from relgui.gui.theme import tone
from relgui.model.elements import Point

_LAYER = 10


class Overlay:
    """Its owner clears it and draws it anew whenever something changes."""

    def __init__(self, scene: QGraphicsScene) -> None:
        self.scene = scene
        self.items: list[QGraphicsPathItem] = []

    def clear(self) -> None:
        while self.items:
            self.scene.removeItem(self.items.pop())

    def handle(self, at: Point, filled: bool = False, radius: float = 4.5, square: bool = False) -> None:
        path = QPainterPath()
        (path.addRect if square else path.addEllipse)(QRectF(-radius, -radius, 2 * radius, 2 * radius))
        fill = painting.accent() if filled else QColor(style.paper_colour(painting.scheme()))
        item = self._add(path, painting.pen(painting.accent(), 1.5), fill)
        item.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)
        item.setPos(*at)

    def rim(self, shape: StateShape, opacity: float) -> None:
        self._add(painting.outline_path(shape, 1), painting.pen(painting.accent(opacity), 9))

    def glow(self, shape: ArrowShape, colour: QColor) -> None:
        self._add(painting.line_path(shape), painting.pen(colour, 7))

    def band(self, box: Box) -> None:
        path = QPainterPath()
        path.addRect(QRectF(*box))
        self._add(path, painting.pen(painting.accent(), 1, cosmetic=True), painting.accent(0.1))

    def guides(self, lines: Sequence[tuple[Point, Point]]) -> None:
        for start, end in lines:
            path = QPainterPath(QPointF(*start))
            path.lineTo(*end)
            self._add(path, painting.pen(tone("error"), 1, (4, 3), cosmetic=True)).setZValue(-1)

    def ghost_state(self, shape: StateShape) -> None:
        looks = style.state_style(shape.status, painting.scheme(), shape.colour)
        outline = painting.pen(looks.outline, looks.outline_width, (4, 3))
        self._add(painting.outline_path(shape), outline, QColor(looks.fill)).setOpacity(0.7)

    def ghost_arrow(self, shape: ArrowShape, kind: style.ArrowKind) -> None:
        looks = style.arrow_style(kind, painting.scheme())
        self._add(painting.line_path(shape), painting.pen(looks.colour, looks.width, looks.dashes))
        head = QPainterPath()
        head.addPolygon(painting.polygon(shape.head))
        self._add(head, painting.NO_PEN, QColor(looks.colour))

    def _add(self, path: QPainterPath, pen: QPen, fill: QColor | None = None) -> QGraphicsPathItem:
        item = QGraphicsPathItem(path)
        item.setPen(pen)
        item.setBrush(QBrush(fill) if fill else QBrush())
        item.setZValue(_LAYER)
        self.scene.addItem(item)
        self.items.append(item)
        return item
