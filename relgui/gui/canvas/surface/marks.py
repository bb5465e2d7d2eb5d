"""What the canvas shows between gestures: the rim under the mouse, and the selected arrow's handles."""

from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.surface.hits import Hit, handles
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
    def arrow_with_handles(self) -> int | None:
        return None if self.only_arrow == self.just_drawn else self.only_arrow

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
        if key is None or key not in self.diagram.arrows or not model.has_transition(key):
            return
        colour = tone("warning")
        colour.setAlphaF(0.3)
        for other in clock_mates(model, model.transition(key)):
            self._handles.glow(self.diagram.arrows[other.key].shape, colour)
        if self.arrow_with_handles is not None:
            for hit, at in handles(key, self.diagram.arrows[key].shape):
                self._handles.handle(at, filled=hit.part == "bend")

    def hover(self, hit: Hit) -> None:
        if hit == self._hovered:
            return
        self._hovered = hit
        self._hover.clear()
        if hit.group == "states":
            shape = self.diagram.states[hit.key].shape
            self._hover.rim(shape, 0.4 if hit.part == "rim" else 0.15)
            (x, y), box = shape.centre, shape.box
            for port in ((box.left, y), (box.right, y), (x, box.top), (x, box.bottom)):
                self._hover.handle(port, radius=3.5)
        elif hit.part in ("line", "label", "inspection"):
            self._hover.glow(self.diagram.arrows[hit.key].shape, painting.accent(0.15))
