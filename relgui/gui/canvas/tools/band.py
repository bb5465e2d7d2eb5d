"""Selecting with a rubber band."""

from relgui.drawing.geometry import Box, enclosing
from relgui.gui.canvas.tools.base import EXTENDING, Tool
from relgui.gui.document import Selection
from relgui.model.elements import Point


class BandTool(Tool):
    """Takes the states and notes that it touches, and the arrows between those states.

    A band that touches no state takes the arrows whose labels it touches. It takes a frame only if it
    surrounds it, so that one can select within a frame.
    """

    def begin(self) -> None:
        self.caught = Selection()

    def drag(self, point: Point) -> None:
        band = enclosing(Box.around(corner, 0, 0) for corner in (self.origin, point))
        self.overlay.band(band)
        kept = self.selection_before if self.keys & EXTENDING else Selection()
        states = {key for key, figure in self.diagram.states.items() if figure.shape.box.overlaps(band)}
        notes = {
            key
            for key, figure in self.diagram.notes.items()
            if (band.holds if figure.note.size else band.overlaps)(figure.box)
        }
        arrows = {
            key
            for key, figure in self.diagram.arrows.items()
            if isinstance(key, int)
            and (
                figure.link.source in states and figure.link.target in states
                if states
                else figure.shape.label_box.overlaps(band)
            )
        }
        self.caught = Selection(kept.states | states, kept.transitions | arrows, kept.notes | notes)
        self.diagram.show_selection(self.caught)

    def finish(self) -> None:
        self.select(self.caught)
