"""The paper on which a plant is drawn and edited, as a block diagram or as a fault tree."""

import math

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
)
from PySide6.QtWidgets import QApplication, QGraphicsScene, QToolTip

from relgui.drawing.blocks import spots
from relgui.drawing.blocks.block_diagram import block_diagram
from relgui.drawing.blocks.fault_tree import as_events, fault_tree
from relgui.drawing.blocks.items import items_of
from relgui.drawing.blocks.shapes import Card, Drawing, Frame
from relgui.drawing.geometry import Box, enclosing
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.editors.blocks import drags
from relgui.gui.editors.blocks.drags import Keys
from relgui.gui.editors.blocks.painter import PlantPainter, share_text, toggle_box
from relgui.gui.editors.blocks.palette import BlockPalette
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.theme import tone
from relgui.gui.widgets.fields import plain_tooltip
from relgui.model.blocks.outline import edits
from relgui.model.blocks.outline.single_points import single_points
from relgui.model.blocks.tree import OUTLET, Path
from relgui.model.elements import Point

_Key, _Button = Qt.Key, Qt.MouseButton
_EXTENDING = Keys.ControlModifier | Keys.ShiftModifier
_STEPS: dict[int, int] = {_Key.Key_Left: -1, _Key.Key_Up: -1, _Key.Key_Right: 1, _Key.Key_Down: 1}
_READABLE_ZOOM = 0.6
_ROW_WIDTH = 1200
# Rows of a large plant grow with the root of its count of blocks, so that it keeps the shape of the view.
_ROW_WIDTH_PER_ROOT = 280
_EMPTY = """Drag blocks here from the palette.

Drop one beside another to put them in series, and above or below it for parallel.
Or paste an equipment list from Excel."""


class PlantView(Paper):
    opened = Signal(tuple)
    """The member at this path was double-clicked."""
    menu_wanted = Signal(object, object)
    """The Spot that was right-clicked, and its place on the screen."""
    text_dropped = Signal(str)

    def __init__(self, plant: OpenPlant) -> None:
        super().__init__()
        self.plant = plant
        self.drawing = Drawing()
        self.single_points: frozenset[str] = frozenset()
        self.snaps_to_grid = False
        self._drag: drags.Drag | None = None
        self._pressed: tuple[drags.Drag, QPointF] | None = None
        """What a press becomes once the mouse has moved."""
        self._panned_from: QPointF | None = None
        self._is_tree = False
        self.setScene(QGraphicsScene(self))  # It stays empty: one painter is quicker than an item a block.
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setAcceptDrops(True)
        self.setAccessibleName("Block diagram")
        self.viewport().setMouseTracking(True)
        plant.reshaped.connect(self._lay_out)
        plant.sight_wanted.connect(self._show_members)
        plant.selection_changed.connect(self.viewport().update)
        plant.marks_changed.connect(self.viewport().update)
        plant.document.replaced.connect(self.fit)
        self._lay_out()
        self.fit()

    def fit(self) -> None:
        """The view goes on fitting the drawing as it grows, until the user zooms or pans."""
        self.fit_box(self.drawing.bounds.grown(4))

    def shapes_at(self, path: Path) -> list[Card | Frame]:
        shapes: list[Card | Frame] = [*self.drawing.frames, *self.drawing.cards]
        return [shape for shape in shapes if shape.item.path == path]

    def _lay_out(self) -> None:
        self._drag = self._pressed = None
        model, is_tree = self.plant.variant(), self.plant.document.as_fault_tree
        root = items_of(model, self.plant.collapsed)
        width = max(_ROW_WIDTH, _ROW_WIDTH_PER_ROOT * math.sqrt(sum(1 for _ in root.walk())))
        self.drawing = fault_tree(as_events(root)) if is_tree else block_diagram(root, width)
        self.single_points = single_points(model)
        if self.fitted or is_tree != self._is_tree or not self.visible_box().overlaps(self.drawing.bounds):
            self.fit()
        self._is_tree = is_tree
        self.viewport().update()

    def _show_members(self, paths: list[Path]) -> None:
        boxes = [shape.box for path in paths for shape in self.shapes_at(path)[:1]]
        if boxes and not (self.fitted and self.zoom >= _READABLE_ZOOM / 2):
            self.bring_into_view(enclosing(boxes).grown(20), _READABLE_ZOOM)

    def _landing(self, point: Point) -> edits.Spot:
        return drags.Moving(self.plant, self.drawing, point).landing().spot

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if not self.drawing.cards and not self.drawing.frames:
            painter.save()
            painter.resetTransform()
            painter.setPen(tone("muted"))
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, _EMPTY)
            painter.restore()
        sight = Box(rect.left(), rect.top(), rect.width(), rect.height())
        plant_painter = PlantPainter(painter, self.plant, sight, self.zoom)
        plant_painter.drawing(self.drawing, self.single_points)
        if self._drag:
            self._drag.paint(plant_painter, self.zoom)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()  # First, since a field that is left may edit the model.
        self._drag = self._pressed = None
        if event.button() == _Button.MiddleButton:
            self._panned_from = event.position()
        elif event.button() == _Button.LeftButton:
            drag = self._press(self.to_scene(event.position()), bool(event.modifiers() & _EXTENDING))
            self._pressed = (drag, event.position()) if drag else None

    def _press(self, point: Point, extending: bool) -> drags.Drag | None:
        """Select what is there, and return what dragging from there would do."""
        plant, drawing = self.plant, self.drawing
        shape, port = spots.shape_at(drawing, point), spots.port_at(drawing, point)
        self._on_click: list[Path] | None = None
        if port and port.name != OUTLET:
            return drags.Linking(plant, drawing, point, port)
        if not isinstance(shape, Card) and (link := spots.link_at(drawing, point)):
            plant.select([link.path], (link.source, link.target))
            return None
        if isinstance(shape, Frame) and toggle_box(shape).overlaps(Box(*point, 0, 0)):
            plant.toggle_collapsed([shape.item.path])
            return None
        clicked = [shape.item.path] if shape and shape.item.path else []
        others = [path for path in plant.selected if path not in clicked] if extending else []
        was_selected = bool(clicked) and clicked[0] in plant.selected and not plant.link
        self._on_click = others if extending and was_selected else others + clicked
        if not clicked or (isinstance(shape, Frame) and point[1] > shape.box.top + spots.HEADER_HEIGHT):
            return drags.Band(plant, drawing, point)
        if not was_selected:
            plant.select(clicked)  # A drag takes this one alone; a click with Ctrl adds it to the others.
        return drags.Moving(plant, drawing, point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position, point = event.position(), self.to_scene(event.position())
        if self._panned_from is not None:
            step, self._panned_from = self._panned_from - position, position
            self.pan(step.x(), step.y())
        elif (
            self._pressed
            and (position - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._drag, self._pressed = self._pressed[0], None
        if self._drag:
            self._drag.move(point, event.modifiers())
            self.viewport().update()
        else:
            on_port = spots.port_at(self.drawing, point)
            self.viewport().setCursor(Qt.CursorShape.CrossCursor if on_port else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and self._on_click is not None:
            self.plant.select(self._on_click)
        self._pressed = self._panned_from = None
        self._end_drag(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.to_scene(event.position())
        shape = spots.shape_at(self.drawing, point)
        if event.button() != _Button.LeftButton or event.modifiers() & _EXTENDING:
            self.mousePressEvent(event)
        elif shape and shape.item.path:
            self.opened.emit(shape.item.path)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.setFocus()
        point = self.to_scene(QPointF(event.pos()))
        shape = spots.shape_at(self.drawing, point)
        if not isinstance(shape, Card) and (link := spots.link_at(self.drawing, point)):
            self.plant.select([link.path], (link.source, link.target))
        elif not shape or shape.item.path not in self.plant.selected or self.plant.link:
            self.plant.select([shape.item.path] if shape else [])
        self.menu_wanted.emit(self._landing(point), event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        plant, step = self.plant, _STEPS.get(event.key())
        if event.key() == _Key.Key_Escape:
            self._end_drag(None) if self._drag else plant.select([])
        elif step and event.modifiers() & Keys.ControlModifier and len(plant.selected) == 1:
            *outer, at = plant.selected[0]
            if at + step >= 0 and plant.entry(neighbour := (*outer, at + step)):
                plant.edit(
                    "Move block", edits.move, plant.selected, edits.Spot(neighbour, "beside", step < 0)
                )
        elif step:
            shapes: list[Card | Frame] = [*self.drawing.cards, *self.drawing.frames]
            paths = sorted({shape.item.path for shape in shapes} - {()})
            at = paths.index(plant.selected[0]) + step if set(plant.selected[:1]) & set(paths) else 0
            plant.select(paths[max(at, 0) : at + 1] or plant.selected)
            plant.reveal(plant.selected)
        else:
            event.ignore()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """A file is left to the window."""
        content = event.mimeData()
        if entry := BlockPalette.entry_in(content):
            self._drag = drags.Adding(self.plant, self.drawing, self.to_scene(event.position()), entry)
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent | QDropEvent) -> None:
        content = event.mimeData()
        if self._drag:
            self._drag.move(self.to_scene(event.position()), event.modifiers())
            self.viewport().update()
        event.setDropAction(Qt.DropAction.CopyAction)  # A move would empty the cells dragged from Excel.
        event.setAccepted(bool(self._drag) or (content.hasText() and not content.hasUrls()))

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._end_drag(None)

    def dropEvent(self, event: QDropEvent) -> None:
        self.dragMoveEvent(event)
        if self._drag:
            self.setFocus()
            self._end_drag(event)
        elif event.isAccepted():
            self.text_dropped.emit(event.mimeData().text())

    def _end_drag(self, event: QMouseEvent | QDropEvent | None) -> None:
        """Without an event, the drag is given up."""
        drag, self._drag = self._drag, None
        if drag and event:
            drag.move(self.to_scene(event.position()), event.modifiers())
            drag.finish()
        self.viewport().update()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(
                event.globalPos(), plain_tooltip(self._tip(self.to_scene(QPointF(event.pos())))), self
            )
            return True
        return super().viewportEvent(event)

    def _tip(self, point: Point) -> str:
        if spots.port_at(self.drawing, point):
            return "Drag from a dot to another block, or to the outlet, to draw a link."
        if not isinstance(shape := spots.shape_at(self.drawing, point), Card):
            return ""
        lines = [name := shape.item.name, *shape.item.lines]
        if fault := self.plant.fault_of(shape.item):
            lines.append(fault)
        if name in self.single_points:
            lines.append("A single point of failure: one failure here stops the system.")
        if name in self.plant.shares:
            lines.append(
                f"If it never failed, {share_text(self.plant.shares[name])} of the downtime would go."
            )
        return "\n".join(lines)
