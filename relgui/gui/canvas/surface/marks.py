"""What the canvas shows between gestures: the rim under the mouse, and the selected element's handles."""

from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.surface.hits import Handles, Hit, arrow_handles, corner_handle
from relgui.gui.canvas.surface.overlay import Overlay
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.gui.document import Document
from relgui.gui.theme import tone
from relgui.model.laws.clocks import clock_mates


class Marks:
    def __init__(self, document: Document, diagram: DiagramScene) -> None:
        self.document = document
        self.diagram = diagram
        self.just_drawn: int | None = None
        self._hovered = Hit()
        self._hover = Overlay(diagram)
        self._handles = Overlay(diagram)

    @property
    def only_arrow(self) -> int | None:
        """The selected arrow, if it is all that is selected."""
        selection = self.document.selection
        return min(selection.transitions) if len(selection) == len(selection.transitions) == 1 else None

    @property
    def handles(self) -> Handles:
        """Those of the one selected element, and the bends of an inspection's move under the mouse."""
        return self._of_selection() + self._of_hovered()

    def _of_selection(self) -> Handles:
        selection, diagram = self.document.selection, self.diagram
        if len(selection) != 1:
            return []
        if (key := self.only_arrow) in diagram.arrows and key is not None:
            return [] if key == self.just_drawn else arrow_handles(key, diagram.arrows[key].shape)
        for state in selection.states & diagram.states.keys():
            return corner_handle(state, diagram.states[state].shape.box)
        for index in selection.notes & diagram.notes.keys():
            return corner_handle(index, diagram.notes[index].box) if diagram.notes[index].note.size else []
        return []

    def _of_hovered(self) -> Handles:
        key = self._hovered.key
        return arrow_handles(key, self.diagram.arrows[key].shape) if self._hovered.is_inspection else []

    def select_without_handles(self, key: int) -> None:
        """The way back is drawn from just where a new arrow ends, and a handle there would take that drag."""
        self.just_drawn = key
        self.document.select(transitions=[key])
        self.refresh()

    def clear(self) -> None:
        self.hover(Hit())
        self._handles.clear()

    def refresh(self) -> None:
        self.clear()
        key, model = self.only_arrow, self.document.model
        if key != self.just_drawn:
            self.just_drawn = None
        if key is not None and key in self.diagram.arrows and model.has_transition(key):
            colour = tone("warning")
            colour.setAlphaF(0.3)
            for other in clock_mates(model, model.transition(key)):
                self._handles.glow(self.diagram.arrows[other.key].shape, colour)
        _draw(self._of_selection(), self._handles)

    def hover(self, hit: Hit) -> None:
        if hit == self._hovered:
            return
        self._hovered = hit
        self._hover.clear()
        if hit.part in ("state", "rim"):
            shape = self.diagram.states[hit.key].shape
            self._hover.rim(shape, 0.4 if hit.part == "rim" else 0.15)
            (x, y), box = shape.centre, shape.box
            for port in ((box.left, y), (box.right, y), (x, box.top), (x, box.bottom)):
                self._hover.handle(port, radius=3.5)
        elif hit.part in ("line", "label") or hit.is_inspection:
            self._hover.glow(self.diagram.arrows[hit.key].shape, painting.accent(0.15))
            _draw(self._of_hovered(), self._hover)


def _draw(handles: Handles, overlay: Overlay) -> None:
    for hit, at in handles:
        if hit.part == "corner":
            overlay.handle(at, radius=3.5, square=True)
        else:
            overlay.handle(at, filled=hit.part == "bend")
