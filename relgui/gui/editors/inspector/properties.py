"""The editable properties of states and arrows. The inspector, the tables and the canvas read this table."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, get_args

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import typed_value, value_text
from relgui.drawing.geometry import SIZE_LIMITS
from relgui.gui.document import Document
from relgui.gui.widgets.controls import Choice, ChoiceButtons
from relgui.gui.widgets.fields import ExpressionField, TextField
from relgui.gui.widgets.form import Field
from relgui.model.diagram import editing
from relgui.model.elements import Colour, Kind, State, Status, Transition
from relgui.model.model import Model

Element = State | Transition
Key = str | int
"""A state's id or an arrow's key."""

_AUTOMATIC = "automatic"
_SIZE = re.compile(r"(\d{1,9})(?:\s*[x×*, ]\s*(\d{1,9}))?", re.IGNORECASE)


def key_of(element: Element) -> Key:
    return element.id if isinstance(element, State) else element.key


def _update(model: Model, key: Key, **changes: Any) -> None:
    if isinstance(key, str):
        model.update_state(key, **changes)
    else:
        model.update_transition(key, **changes)


@dataclass(frozen=True, eq=False)
class Property(Field):
    """A field of a state or an arrow. `read` and `write` stand in where the attribute is not all."""

    blank: float | None = None
    write: Callable[[Model, Any, str], None] | None = None
    read: Callable[[Any], str] | None = None

    def text(self, element: Any) -> str:
        if self.read:
            return self.read(element)
        value = getattr(element, self.name)
        return "" if value == self.blank else value_text(value)

    def set_text(self, model: Model, key: Key, text: str) -> None:
        text = text.strip()
        if self.choices and (text := text.lower()) not in self.choices:
            raise ModelError(f"'{text}' is no {self.name}. {choose_from(text, self.choices)}")
        if self.write:
            self.write(model, key, text)
        elif self.control is ExpressionField:
            _update(model, key, **{self.name: typed_value(text) if text else self.blank})
        else:
            _update(model, key, **{self.name: text})

    def edit(self, document: Document, keys: Iterable[Key], text: str) -> None:
        """Set it on each element, as one undo step. A renamed state stays selected."""
        with document.edit(f"Change {self.title.lower()}") as model:
            for key in keys:
                self.set_text(model, key, text)
                if self is ID and key in (old := document.selection).states:
                    document.select((old.states - {str(key)}) | {text.strip()}, old.transitions, old.notes)


def edit_note(document: Document, index: int, text: str) -> None:
    """An empty note could not be seen, so it goes. A frame needs no title."""
    with document.edit("Edit note") as model:
        if text.strip() or model.notes[index].size:
            editing.update_note(model, index, text=text.rstrip())
        else:
            document.select()
            editing.delete(model, (), (), [index])


def _set_status(model: Model, state_id: str, status: str) -> None:
    with editing.kinds_following(model, editing.arrows_touching(model, [state_id])):
        model.update_state(state_id, status=status)


def _set_source(model: Model, key: int, source: str) -> None:
    editing.reattach(model, key, source, model.transition(key).target)


def _set_target(model: Model, key: int, target: str) -> None:
    editing.reattach(model, key, model.transition(key).source, target)


def _set_timing(model: Model, key: int, text: str) -> None:
    with editing.kinds_following(model, [key]):
        editing.set_timing(model, key, text)


def _set_colour(model: Model, state_id: str, colour: str) -> None:
    model.update_state(state_id, colour=None if colour == _AUTOMATIC else colour)


def _set_size(model: Model, state_id: str, text: str) -> None:
    """One number is both the width and the height."""
    size, (least, most) = None, SIZE_LIMITS
    if text:
        typed = _SIZE.fullmatch(text)
        size = (int(typed[1]), int(typed[2] or typed[1])) if typed else (0, 0)
        if not least <= min(size) <= max(size) <= most:
            raise ModelError(
                f"'{text}' is no size. Type a width and a height from {least} to {most}, as in 160 x 80."
            )
    model.update_state(state_id, size=size)


def _titles(words: Any) -> dict[str, str]:
    return {word: word.title() for word in get_args(words)}


# fmt: off
ID = Property("id", "Name", "The short name that is drawn in the state and used in results", TextField)
LABEL = Property("label", "Description", "What the state stands for, such as “One pump runs”", TextField)
STATUS = Property("status", "Status", "Up and degraded both count as working", ChoiceButtons, _titles(Status),
                  write=_set_status)
INITIAL = Property("initial", "Initial", "The probability of starting here. If no state has one, the system "
                   "starts in the first state")
CAPACITY = Property("capacity", "Capacity", "The share of full output: 1 unless the state is down, then 0")
REWARD = Property("reward", "Reward", "Earned per unit time in this state; negative for a cost", blank=0)
COLOUR = Property("colour", "Colour", "The shape goes on showing the status", Choice,
                  {_AUTOMATIC: "Usual"} | _titles(Colour), write=_set_colour,
                  read=lambda state: state.colour or _AUTOMATIC)
SIZE = Property("size", "Size", "Width and height, such as 160 x 80. Or drag the handle at its corner",
                TextField, placeholder="automatic size", write=_set_size,
                read=lambda state: "{:g} × {:g}".format(*state.size) if state.size else "")

SOURCE = Property("source", "From", "The state that the arrow leaves", TextField, write=_set_source)
TARGET = Property("target", "To", "The state that the arrow leads to", TextField, write=_set_target)
KIND = Property("kind", "Kind", "The measures without repair leave out the repair arrows", ChoiceButtons,
                _titles(Kind))
TIMING = Property("rate", "Rate or law", "A rate such as 2λ or 1/(8 hours), or a law such as weibull(2, 10)",
                  write=_set_timing, read=editing.timing_text)
CLOCK = Property("clock", "Clock", "Arrows with a law and the same clock share one running time", TextField)
PROBABILITY = Property("probability", "Probability", "The chance of this outcome when its clock runs out",
                       blank=1)
COST = Property("cost", "Cost", "Paid each time the arrow is taken", blank=0)
CAPTION = Property("caption", "Caption", "Words that are drawn above the rate, such as “Seal leaks”",
                   TextField)
# fmt: on

FRAME_COLOURS = _titles(Colour)

OF_STATES = (ID, LABEL, STATUS, INITIAL, CAPACITY, REWARD)
OF_TRANSITIONS = (SOURCE, TARGET, KIND, TIMING, COST, CLOCK, PROBABILITY)
