"""Titled frames round states. A frame holds whatever lies within it, and changes no number."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from relgui.drawing.geometry import Box, StateShape, TextLine, enclosing, note_shape, state_shape
from relgui.drawing.lettering import text_width, wrapped
from relgui.drawing.style import BOLD_WIDENING, NOTE_SIZE
from relgui.model.diagram import editing
from relgui.model.elements import Colour, Note, Point
from relgui.model.model import Model

RADIUS = 6
TITLE_HEIGHT = 24
_INDENT = 9
_PADDING = 16


@dataclass(frozen=True)
class FrameShape:
    box: Box
    text: str
    colour: Colour | None = None

    @property
    def title(self) -> TextLine:
        """It starts at `title_at`, and is cut to the frame's width."""
        room = max((self.box.width - 2 * _INDENT) / BOLD_WIDENING, NOTE_SIZE) + 1
        return TextLine("".join(wrapped(self.text, NOTE_SIZE, room, 1)), 0, NOTE_SIZE, bold=True)

    @property
    def title_at(self) -> Point:
        return self.box.left + _INDENT, self.box.top + TITLE_HEIGHT / 2 + 1

    @property
    def depth(self) -> float:
        """Below 0. A larger frame lies deeper, so that it cannot hide one within it."""
        return -self.box.width * self.box.height


def frame_shape(note: Note) -> FrameShape:
    return FrameShape(note_shape(note)[0], " ".join(note.text.split()), note.colour)


def box_round(boxes: Iterable[Box], title: str = "") -> Box:
    """With room for the title above them."""
    box = enclosing(boxes).grown(_PADDING)
    width = max(box.width, BOLD_WIDENING * text_width(title, NOTE_SIZE) + 2 * _INDENT)
    rise = TITLE_HEIGHT - _PADDING / 2
    return Box(*map(round, (box.centre[0] - width / 2, box.top - rise, width, box.height + rise)))


def refitted(
    frames: Sequence[FrameShape], before: Sequence[StateShape], after: Sequence[StateShape]
) -> list[FrameShape | None]:
    """Each frame round the states and frames that it held, after a new layout. None if it held no state."""
    moved = [(old.box, new.box) for old, new in zip(before, after, strict=True)]
    fitted: list[FrameShape | None] = [None] * len(frames)
    for number, frame in sorted(enumerate(frames), key=lambda entry: -entry[1].depth):
        if held := [new for old, new in moved if frame.box.holds(old)]:
            box = box_round(held, frame.text)
            fitted[number] = replace(frame, box=box)
            moved.append((frame.box, box))
    return fitted


@contextmanager
def frames_following(model: Model) -> Iterator[None]:
    """After the new layout inside, put each frame round the states that it held."""
    frames = {index: frame_shape(note) for index, note in enumerate(model.notes) if note.size}
    before = list(map(state_shape, model.states))
    yield
    fitted = refitted(list(frames.values()), before, list(map(state_shape, model.states)))
    for index, frame in zip(frames, fitted, strict=True):
        if frame:
            editing.update_note(model, index, position=frame.box[:2], size=frame.box[2:])


def with_contents(model: Model, states: Iterable[str], notes: Iterable[int]) -> tuple[set[str], set[int]]:
    """These states and notes, and those within the frames among them."""
    states, notes = set(states), set(notes)
    for box in [note_shape(model.notes[index])[0] for index in notes if model.notes[index].size]:
        states |= {state.id for state in model.states if box.holds(state_shape(state).box)}
        notes |= {index for index, note in enumerate(model.notes) if box.holds(note_shape(note)[0])}
    return states, notes
