"""What stands on the canvas for one state, arrow or note.

A figure is a bundle of stock graphics items, which paint far faster than Python could. It remembers what it
shows, so that showing the same again costs nothing, and it holds each item, since Qt deletes one that Python
has let go of.
"""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import (
    QGraphicsItem,
    QGraphicsPathItem,
    QGraphicsPolygonItem,
    QGraphicsScene,
    QGraphicsSimpleTextItem,
)

from relgui.drawing import frames, geometry, style
from relgui.drawing.geometry import ArrowShape, Box, StateShape
from relgui.drawing.links import Link
from relgui.gui.canvas.surface import painting
from relgui.gui.theme import tone
from relgui.model.elements import Note, Point, State
from relgui.model.expressions.typeset import Run

_BADGE_SIZE = 11


@dataclass(frozen=True)
class Look:
    """Without `detailed`, text is left out and lines are hairlines, so that a large diagram stays quick."""

    scheme: style.Scheme
    detailed: bool = True


class Figure:
    layer = 0

    def __init__(self, scene: QGraphicsScene, look: Look) -> None:
        self.scene = scene
        self.look = look
        self.selected = False
        self.root = QGraphicsPathItem()
        self.root.setZValue(self.layer)
        self.label = _group(self.root)
        self.texts: list[QGraphicsSimpleTextItem] = []
        self._halo: QGraphicsPathItem | None = None
        scene.addItem(self.root)

    def remove(self) -> None:
        self.scene.removeItem(self.root)

    def set_look(self, look: Look) -> None:
        self.look = look
        self._restyle()

    def set_selected(self, selected: bool) -> None:
        self.selected = selected
        self._restyle()

    def _refresh_halo(self) -> None:
        """Without detail, the figure's own colour shows that it is selected."""
        wanted = self.selected and self.look.detailed
        if wanted and self._halo is None:
            self._halo = _group(self.root)
            self._halo.setFlag(QGraphicsItem.GraphicsItemFlag.ItemStacksBehindParent)
        if self._halo is not None:
            self._halo.setVisible(wanted)
            if wanted:
                self._draw_halo(self._halo)

    def _line_pen(self, colour: str, width: float, dashes: tuple[float, ...] = ()) -> QPen:
        if self.look.detailed:
            return painting.pen(colour, width, dashes)
        return painting.pen(painting.accent() if self.selected else colour, 0, cosmetic=True)

    def _draw_halo(self, halo: QGraphicsPathItem) -> None:
        raise NotImplementedError

    def _restyle(self) -> None:
        raise NotImplementedError

    def _replace_texts(self, texts: list[QGraphicsSimpleTextItem]) -> None:
        for item in self.texts:
            self.scene.removeItem(item)
        self.texts = texts

    def _colour_texts(self, colour: QColor | str) -> None:
        self.label.setVisible(self.look.detailed)
        for item in self.texts:
            item.setBrush(QColor(colour))


class StateFigure(Figure):
    layer = 2

    def __init__(self, scene: QGraphicsScene, look: Look, state: State) -> None:
        super().__init__(scene, look)
        self.state: State | None = state
        self.shape: StateShape = geometry.state_shape(state)
        self.badge = ""
        self._mark_side: complex | None = None
        self._shade: QColor | None = None
        self._mark = _group(self.root)
        self._badge = _group(self.root)
        self._badge_texts: list[QGraphicsSimpleTextItem] = []
        self._redraw()

    def show(self, state: State) -> bool:
        """Returns whether the shape changed, so that the arrows must follow."""
        if state is self.state:
            return False
        before, self.state, self.shape = self.shape, state, geometry.state_shape(state)
        if self.shape != before.moved_to(self.shape.centre):
            self._redraw()
        self.root.setPos(*self.shape.centre)
        return self.shape != before

    def preview_at(self, centre: Point) -> None:
        self.state, self.shape = None, self.shape.moved_to(centre)
        self.root.setPos(*centre)

    def set_initial(self, side: complex | None) -> None:
        """Mark it as a start on this side, or on none."""
        if side != self._mark_side:
            self._mark_side = side
            self._redraw()

    def set_shade(self, colour: QColor | None, text: str = "") -> None:
        """Fill with `colour` in place of the status's, and write `text` on the lower rim."""
        if (colour, text) == (self._shade, self.badge):
            return
        self._shade, self.badge = colour, text
        for item in self._badge_texts:
            self.scene.removeItem(item)
        at = 0, self.shape.height / 2 + 2
        self._badge_texts = painting.lettering(self._badge, [Run(text)] if text else [], _BADGE_SIZE, at)
        path = QPainterPath()
        if text:
            width = self._badge_texts[0].boundingRect().width() + 10
            path.addRoundedRect(QRectF(*Box.around(at, width, _BADGE_SIZE + 4)), 7, 7)
        self._badge.setPath(path)
        self._restyle()

    def _redraw(self) -> None:
        local = self.shape.moved_to((0, 0))
        self.root.setPath(painting.outline_path(local))
        self.root.setPos(*self.shape.centre)
        self._replace_texts(painting.lines_of_text(self.label, local.lines))
        self._mark.setPath(_initial_path(local, self._mark_side) if self._mark_side else QPainterPath())
        self._restyle()

    def _restyle(self) -> None:
        looks = style.state_style(self.shape.status, self.look.scheme, self.shape.colour)
        ink = style.text_colour(self.look.scheme)
        self.root.setPen(self._line_pen(looks.outline, looks.outline_width))
        marked = self.selected and not self.look.detailed
        self.root.setBrush(painting.accent(0.5) if marked else self._shade or QColor(looks.fill))
        self._colour_texts(ink)
        self._mark.setVisible(self._mark_side is not None)
        self._mark.setPen(painting.pen(ink, 1.3))
        self._mark.setBrush(QColor(ink))
        self._badge.setVisible(self.look.detailed and bool(self._badge_texts))
        self._badge.setPen(painting.pen(looks.outline, 0.8))
        self._badge.setBrush(QColor(style.paper_colour(self.look.scheme)))
        for item in self._badge_texts:
            item.setBrush(QColor(ink))
        self._refresh_halo()

    def _draw_halo(self, halo: QGraphicsPathItem) -> None:
        halo.setPath(painting.outline_path(self.shape.moved_to((0, 0)), 4.5))
        halo.setPen(painting.pen(painting.accent(), 1.5, cosmetic=True))
        halo.setBrush(painting.accent(0.2))


class ArrowFigure(Figure):
    layer = 1

    def __init__(self, scene: QGraphicsScene, look: Look, link: Link, *ends: StateShape) -> None:
        super().__init__(scene, look)
        self.link = link
        self.faulty = False
        self._head = QGraphicsPolygonItem(self.root)
        self._reletter()
        self.reshape(*ends)

    def show(self, link: Link, source: StateShape, target: StateShape) -> None:
        before, self.link = self.link, link
        if (link.label, link.kind, link.caption) != (before.label, before.kind, before.caption):
            self._reletter()
        self.reshape(source, target)

    def reshape(self, source: StateShape, target: StateShape) -> None:
        self.shape: ArrowShape = geometry.arrow_shape(self.link, source, target)
        self.root.setPos(0, 0)
        self.root.setPath(painting.line_path(self.shape))
        self._head.setPolygon(painting.polygon(self.shape.head))
        self.label.setPos(*self.shape.label_box.centre)
        self._refresh_halo()

    def set_faulty(self, faulty: bool) -> None:
        if faulty != self.faulty:
            self.faulty = faulty
            self._restyle()

    def _reletter(self) -> None:
        rate, caption = geometry.label_parts(self.link, Box.around((0, 0), *geometry.label_size(self.link)))
        texts = painting.lettering(self.label, self.link.label, style.RATE_SIZE, rate.centre)
        self._replace_texts(texts + painting.lines_of_text(self.label, caption))
        self._restyle()

    def _restyle(self) -> None:
        looks = style.arrow_style(self.link.kind, self.look.scheme)
        self.root.setPen(self._line_pen(looks.colour, looks.width, looks.dashes))
        self._head.setPen(painting.pen(looks.colour, 1) if looks.hollow_head else painting.NO_PEN)
        self._head.setBrush(
            QColor(style.paper_colour(self.look.scheme) if looks.hollow_head else looks.colour)
        )
        self._colour_texts(tone("error") if self.faulty else looks.colour)
        self._refresh_halo()

    def _draw_halo(self, halo: QGraphicsPathItem) -> None:
        path = self.root.path()
        path.lineTo(*self.shape.head[0])
        halo.setPath(path)
        halo.setPen(painting.pen(painting.accent(0.3), 7))


class NoteFigure(Figure):
    """Free text, or a frame with its title."""

    def __init__(self, scene: QGraphicsScene, look: Look, note: Note) -> None:
        super().__init__(scene, look)
        self.note = note
        self._redraw()
        self.show(note)

    def show(self, note: Note) -> None:
        self.root.setPos(*note.position)
        if note != self.note:
            self.note = note
            self._redraw()

    def _redraw(self) -> None:
        self.box, lines = geometry.note_shape(self.note)
        outline, depth, text_at = QPainterPath(), 0.0, self.box[:2]
        if self.note.size:
            frame = frames.frame_shape(self.note)
            outline.addRoundedRect(QRectF(0, 0, *self.box[2:]), frames.RADIUS, frames.RADIUS)
            lines, depth, text_at = (frame.title,), frame.depth, frame.title_at
        self.root.setPath(outline)
        self.root.setZValue(depth)
        self.label.setPos(text_at[0] - self.box.left, text_at[1] - self.box.top)
        self._replace_texts(painting.lines_of_text(self.label, lines, centred=False))
        self._restyle()

    def _restyle(self) -> None:
        looks = style.frame_style(self.note.colour, self.look.scheme)
        self.root.setPen(self._line_pen(looks.outline, looks.outline_width))
        self.root.setBrush(QColor(looks.fill))
        self._colour_texts(style.text_colour(self.look.scheme))
        self._refresh_halo()

    def _draw_halo(self, halo: QGraphicsPathItem) -> None:
        path = QPainterPath()
        path.addRoundedRect(QRectF(*self.box._replace(left=0, top=0).grown(5)), 3, 3)
        halo.setPath(path)
        halo.setPen(painting.pen(painting.accent(), 1, cosmetic=True))
        halo.setBrush(painting.accent(0.08))


def _group(parent: QGraphicsItem) -> QGraphicsPathItem:
    item = QGraphicsPathItem(parent)
    item.setPen(painting.NO_PEN)
    item.setBrush(QBrush())
    return item


def _initial_path(shape: StateShape, side: complex) -> QPainterPath:
    mark = geometry.initial_mark(shape, side)
    path = painting.line_path(mark)
    path.addPolygon(painting.polygon(mark.head))
    path.closeSubpath()
    path.addEllipse(QPointF(*mark.start), geometry.INITIAL_DOT_RADIUS, geometry.INITIAL_DOT_RADIUS)
    return path
