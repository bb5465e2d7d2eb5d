"""The canvas widget. It passes events to tools and commands, and has the scene follow the document."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from relgui.base.errors import Place
from relgui.drawing.geometry import GRID, Box
from relgui.gui.canvas.editing import clipboard, tips
from relgui.gui.canvas.editing.commands import Commands
from relgui.gui.canvas.editing.entry import TextEntry
from relgui.gui.canvas.editing.workspace import Workspace
from relgui.gui.canvas.floating.finder import Finder
from relgui.gui.canvas.floating.minimap import Minimap
from relgui.gui.canvas.floating.navigator import Navigator
from relgui.gui.canvas.floating.notice import Notice
from relgui.gui.canvas.floating.shading import ShadingBar
from relgui.gui.canvas.menus import Actions
from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.surface.hits import Hit, hit_at
from relgui.gui.canvas.surface.marks import Marks
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.canvas.surface.scene import DiagramScene, too_large
from relgui.gui.canvas.tools.base import EXTENDING, Keys
from relgui.gui.canvas.tools.choice import tool_for
from relgui.gui.canvas.tools.drop import DropTool
from relgui.gui.canvas.tools.gestures import Gesture
from relgui.gui.canvas.tools.pan import PanTool
from relgui.gui.document import Document
from relgui.gui.editors.inspector import properties
from relgui.gui.widgets.fields import plain_tooltip
from relgui.model.diagram import fragments
from relgui.model.elements import Point
from relgui.model.kinds import kind_of

_Key, _Button = Qt.Key, Qt.MouseButton
_DIRECTIONS: dict[int, Point] = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, -1),
    _Key.Key_Down: (0, 1),
}
_READABLE_ZOOM = 0.6
_MANY = 50
_MAX_OPENING_WIDTH = 12_000
# Zoomed out beyond this, a diagram with more arrows than that is drawn without detail.
_DETAIL_ZOOM, _DETAIL_ARROWS = 0.5, 300


class CanvasView(Paper):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.is_drawable = True
        self._space_held = False
        self.diagram = DiagramScene(self)
        self.setScene(self.diagram)
        self.marks = Marks(document, self.diagram)
        self.gesture = Gesture(self)
        self.gesture.ended.connect(self.show_selection)
        self.commands = Commands(document, self, self.diagram, self.marks)
        self.notice = Notice(self)
        self.entry = TextEntry(document, self, self.diagram)
        self.commands.arranger.landing.connect(self.settle)
        self.navigator = Navigator(self, self.diagram.bounds, self.commands.fit)
        self.minimap = Minimap(self, self.diagram)
        self.finder = Finder(document, self)
        self.shading = ShadingBar(document, self, self.diagram)
        self._workspace = Workspace(document, self, self.diagram, self.marks, self.entry, self.commands)
        self.menus = Actions(self._workspace, self.finder, self.shading, self.settle)
        self.setAcceptDrops(True)
        self.setAccessibleName("Diagram")
        self.viewport().setMouseTracking(True)
        self.moved.connect(self._choose_detail)
        document.changed.connect(self._follow)
        document.replaced.connect(self._show_opened)
        document.selection_changed.connect(self.show_selection)
        document.reveal_requested.connect(self._reveal)
        self._follow()
        self._show_opened()

    def close_workers(self) -> None:
        self.shading.worker.close()
        self.commands.arranger.worker.close()

    def settle(self) -> None:
        """End any typing or dragging, before something else edits the model."""
        self.gesture.cancel()
        self.entry.editor.commit()

    def show_selection(self) -> None:
        self.expect_many_changes(len(self.document.selection) > _MANY)
        self.diagram.show_selection(self.document.selection)
        self.marks.refresh()
        self.menus.refresh(self.is_drawable)

    def _follow(self) -> None:
        model = self.document.model
        self.fitted = None
        self.gesture.abandon()
        self.marks.clear()
        self.is_drawable = kind_of(model).is_drawn and not too_large(model)
        self.diagram.follow(model)
        self.notice.explain(model)
        self.navigator.refresh()
        self.minimap.refresh()
        self.shading.refresh()
        self._choose_detail()
        self.show_selection()

    def _show_opened(self) -> None:
        """All of it, or its beginning if the whole would be a mere streak."""
        self.commands.fit()
        if self.fitted and max(self.fitted.width, 2 * self.fitted.height) > _MAX_OPENING_WIDTH:
            first = next(iter(self.diagram.states.values()), None)
            if first is not None:
                self.fit_box(Box(first.shape.box.left - 60, first.shape.centre[1] - 200, 1200, 400))

    def _choose_detail(self) -> None:
        self.diagram.set_look(
            detailed=self.zoom >= _DETAIL_ZOOM or len(self.diagram.arrows) <= _DETAIL_ARROWS
        )

    def _reveal(self, place: Place) -> None:
        model = self.document.model
        if place.kind == "state" and place.key in model.graph:
            self.document.select(states=[str(place.key)])
        elif place.kind == "transition" and model.has_transition(int(place.key)):
            self.document.select(transitions=[int(place.key)])
        else:
            return
        if box := self.diagram.bounds(self.document.selection):
            self.bring_into_view(box.grown(GRID), _READABLE_ZOOM)

    def _hit(self, position: QPointF) -> Hit:
        return hit_at(self.diagram, self.to_scene(position), self.zoom, self.marks.handles)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.settle()
        self.setFocus()
        self.fitted = None
        if self.is_drawable and event.button() in (_Button.LeftButton, _Button.MiddleButton):
            position, keys = event.position(), event.modifiers()
            hit = self._hit(position)
            self.marks.just_drawn = None
            pans = self._space_held or event.button() == _Button.MiddleButton
            tool = PanTool if pans else tool_for(hit, keys)
            self.gesture.start(tool(self._workspace, hit, self.to_scene(position), keys), position)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.gesture.tool:
            self.gesture.move(event.position(), event.modifiers())
        elif not self._space_held:
            hit = self._hit(event.position())
            self.marks.hover(hit)
            self.viewport().setCursor(tool_for(hit, event.modifiers()).cursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.gesture.move(event.position(), event.modifiers())
        self.gesture.release()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != _Button.LeftButton or event.modifiers() & EXTENDING or not self.is_drawable:
            self.mousePressEvent(event)
            return
        self.settle()
        hit, point = self._hit(event.position()), self.to_scene(event.position())
        if hit.part == "paper":
            self.commands.add_state("up", point)
        elif hit.part == "bend":
            self.commands.remove_bend(hit.key, hit.bend)
        elif hit.part == "corner" and hit.group == "states":
            properties.SIZE.edit(self.document, [hit.key], "")
        elif hit.group:
            self.document.select(**{hit.group: [hit.key]})
            if hit.group == "states" and self._is_on_description(hit.key, point):
                self.entry.edit_state(hit.key, properties.LABEL)
            else:
                self.entry.edit_selection()

    def _is_on_description(self, state_id: str, point: Point) -> bool:
        shape = self.diagram.states[state_id].shape
        return len(shape.lines) > 1 and point[1] - shape.centre[1] > (shape.lines[0].y + shape.lines[1].y) / 2

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.is_drawable:
            self.settle()
            by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
            hit = self._selected_hit() if by_key else self._hit(QPointF(event.pos()))
            if hit.group and hit.key not in getattr(self.document.selection, hit.group):
                self.document.select(**{hit.group: [hit.key]})
            self.menus.context_menu(hit, self.to_scene(QPointF(event.pos()))).popup(event.globalPos())

    def _selected_hit(self) -> Hit:
        selection = self.document.selection
        hits = [Hit("state", key) for key in sorted(selection.states)]
        hits += [Hit("line", key) for key in sorted(selection.transitions)]
        return [*hits, *(Hit("note", key) for key in selection.notes), Hit()][0]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, selection = event.key(), self.document.selection
        if key == _Key.Key_Escape:
            self.commands.arranger.cancel()
            self.gesture.cancel() if self.gesture.tool else self.document.select()
        elif self.gesture.tool:
            return
        elif key == _Key.Key_Space:
            self._hold_space(True)
        elif key in _DIRECTIONS:
            (right, down), step = _DIRECTIONS[key], GRID if event.modifiers() & Keys.ShiftModifier else 1
            if self.is_drawable and (selection.states or selection.notes):
                self.commands.nudge((right * step, down * step))
            else:
                self.pan(right * 2 * GRID, down * 2 * GRID)
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self.entry.edit_selection()
        elif event.text().isprintable() and event.text() and not event.modifiers() & Keys.ControlModifier:
            self.entry.edit_selection(typed=event.text())
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Space and not event.isAutoRepeat():
            self._hold_space(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._hold_space(False)

    def focusInEvent(self, event: QFocusEvent) -> None:
        event.accept()  # The base class would repaint every item.

    def _hold_space(self, held: bool) -> None:
        self._space_held = held
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if held else Qt.CursorShape.ArrowCursor)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Anything but a part from a palette, such as a file, is left to the window."""
        is_ours = self.is_drawable and event.mimeData().hasFormat(clipboard.MIME_TYPE)
        if part := clipboard.from_mime(event.mimeData()) if is_ours else None:
            self.settle()
            tool = DropTool(self._workspace, Hit(), fragments.centre(part), event.modifiers())
            tool.part = part
            self.gesture.start(tool, event.position(), dragging=True)
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent | QDropEvent) -> None:
        if isinstance(self.gesture.tool, DropTool):
            self.gesture.move(event.position(), event.modifiers())
            event.acceptProposedAction()
        else:
            event.ignore()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.gesture.cancel()

    def dropEvent(self, event: QDropEvent) -> None:
        self.dragMoveEvent(event)
        self.gesture.release()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = tips.tip_for(self.document.model, self._hit(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self.marks.hover(Hit())
        return super().viewportEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "menus"):
            self.diagram.set_look(scheme=painting.scheme())
            self.shading.shade()
            self.minimap.refresh()
            self.marks.refresh()
        super().changeEvent(event)
