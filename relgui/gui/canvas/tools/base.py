"""What every tool has in common."""

from collections.abc import Container, Iterable
from dataclasses import replace

from PySide6.QtCore import Qt

from relgui.gui.canvas.editing.workspace import Workspace
from relgui.gui.canvas.surface.hits import Hit
from relgui.gui.canvas.surface.overlay import Overlay
from relgui.gui.canvas.surface.snapping import snap
from relgui.gui.document import Selection
from relgui.model.elements import Point

Keys = Qt.KeyboardModifier
EXTENDING = Keys.ShiftModifier | Keys.ControlModifier


class Tool:
    """Owns the mouse from press to release.

    The gesture calls `click` if the mouse never moved; else `begin`, `drag` at each move, and `finish`, or
    `cancel` on Esc. Only `finish` edits the model, so a gesture is one undo step and Esc has nothing to undo.
    """

    cursor = Qt.CursorShape.ArrowCursor
    scrolls_at_edge = True

    def __init__(self, workspace: Workspace, hit: Hit, origin: Point, keys: Keys) -> None:
        self.document, self.paper, self.diagram, self.marks, self.entry, self.commands = workspace
        self.hit = hit
        self.origin = origin
        self.keys = keys
        self.selection_before = self.document.selection
        self.overlay = Overlay(self.diagram)

    def click(self) -> None:
        """Select the element alone, or with Shift or Ctrl add it to the selection or take it out."""
        selection = self.selection_before if self.keys & EXTENDING else Selection()
        if group := self.hit.group:
            selection = replace(selection, **{group: getattr(selection, group) ^ {self.hit.key}})
        self.select(selection)

    def begin(self) -> None:
        pass

    def drag(self, point: Point) -> None:
        pass

    def finish(self) -> None:
        pass

    def cancel(self) -> None:
        self.select(self.selection_before)

    def select(self, selection: Selection) -> None:
        self.document.select(selection.states, selection.transitions, selection.notes)

    def snapped(self, point: Point, moving: Container[str] = (), also: Iterable[Point] = ()) -> Point:
        """Where `point` comes to rest, with the guides drawn. Alt lets it go anywhere."""
        if self.keys & Keys.AltModifier:
            return round(point[0]), round(point[1])
        sight = self.paper.visible_box()
        left, top, right, bottom = sight.left, sight.top, sight.right, sight.bottom
        centres = (figure.shape.centre for key, figure in self.diagram.states.items() if key not in moving)
        in_sight = [(x, y) for x, y in centres if left < x < right and top < y < bottom]
        rest, guides = snap(point, [*in_sight, *also], self.paper.zoom, self.paper.snaps_to_grid)
        self.overlay.guides(guides)
        return rest

    def carried(self, anchor: Point, point: Point) -> Point:
        """Where `anchor` is now, if it has moved with the mouse."""
        return anchor[0] + point[0] - self.origin[0], anchor[1] + point[1] - self.origin[1]
