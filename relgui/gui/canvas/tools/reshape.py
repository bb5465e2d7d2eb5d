"""Bending an arrow and moving its label."""

from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import Qt

from relgui.drawing.curves import distance_to_line
from relgui.drawing.geometry import from_frame, to_frame
from relgui.gui.canvas.tools.base import Keys, Tool
from relgui.model.diagram.editing import shape_arrow
from relgui.model.elements import Point

_STRAIGHT = 6  # Screen pixels from the straight line, within which a bend is dropped.


class _ReshapeTool(Tool):
    cursor = Qt.CursorShape.SizeAllCursor
    undo_label: str

    def click(self) -> None:
        super().click()
        if self.hit.is_inspection:
            self.commands.show_inspection(self.hit.key[0])

    def begin(self) -> None:
        self.document.select(transitions=[] if self.hit.is_inspection else [self.hit.key])
        figure = self.diagram.arrows[self.hit.key]
        self.link = self.draft = figure.link
        self.shape = figure.shape
        self.source, self.target = (end.centre for end in self.diagram.ends(self.link))

    def finish(self) -> None:
        with self.document.edit(self.undo_label) as model:
            shape_arrow(model, self.hit.key, self.draft.bends, self.draft.label_at)


class LabelTool(_ReshapeTool):
    undo_label = "Move label"

    def drag(self, point: Point) -> None:
        centre = self.carried(self.shape.label_box.centre, point)
        self.draft = replace(self.link, label_at=to_frame(centre, self.source, self.target))
        self.diagram.preview_link(self.draft)


class BendTool(_ReshapeTool):
    """Dragging a bend's handle moves it. Dragging the line adds a bend, or moves a self-loop's only one."""

    undo_label = "Bend arrow"

    def begin(self) -> None:
        super().begin()
        bends, self.is_loop = self.link.bends, self.link.source == self.link.target
        if self.hit.part == "bend" or (self.is_loop and len(bends) == 1):
            self.before, self.after = bends[: self.hit.bend], bends[self.hit.bend + 1 :]
        else:
            corners = [complex(*at) for at in (self.source, *self.shape.bends, self.target)]
            distances = [distance_to_line(complex(*self.origin), *leg) for leg in pairwise(corners)]
            leg = distances.index(min(distances))
            self.before, self.after = bends[:leg], bends[leg:]

    def drag(self, point: Point) -> None:
        previous = self._on_canvas(self.before[-1]) if self.before else self.source
        following = self._on_canvas(self.after[0]) if self.after else self.target
        off_line = distance_to_line(complex(*point), complex(*previous), complex(*following))
        if off_line * self.paper.zoom < _STRAIGHT and not self.keys & Keys.AltModifier:
            bends = (*self.before, *self.after)
        else:
            point = self.snapped(point, also=(previous, following))
            bends = (*self.before, to_frame(point, self.source, self.target), *self.after)
            self.overlay.handle(point, filled=True)
        # A label that was placed beside the old route would be left behind.
        self.draft = replace(self.link, bends=bends, label_at=None)
        self.diagram.preview_link(self.draft)

    def _on_canvas(self, bend: Point) -> Point:
        return from_frame(bend, self.source, self.target)
