"""The room that a diagram has on its page."""

from dataclasses import dataclass

from relgui.drawing.scene import Scene
from relgui.drawing.style import LABEL_SIZE, RATE_SIZE
from relgui.model.elements import Point


@dataclass(frozen=True)
class Room:
    """In points. No text but a subscript should be smaller than `lettering`."""

    width: float
    height: float
    lettering: float

    def pixels(self, smallest: float) -> Point:
        """The size of a scene that just fits, if its smallest text is of that many pixels."""
        return self.width * smallest / self.lettering, self.height * smallest / self.lettering

    def share(self, scene: Scene) -> float:
        """The lettering that the scene has if it fills the room, over that which is wanted."""
        (width, height), bounds = self.pixels(smallest_text(scene)), scene.bounds
        return min(width / bounds.width, height / bounds.height)


def smallest_text(scene: Scene) -> float:
    """In pixels."""
    lines = [line for state in scene.states for line in state.lines] + [line for _, line in scene.captions]
    lines += [line for _, note in scene.notes for line in note]
    has_captions = any(link.caption for link, _ in scene.arrows)
    return min([LABEL_SIZE if has_captions else RATE_SIZE, *(line.size for line in lines)])
