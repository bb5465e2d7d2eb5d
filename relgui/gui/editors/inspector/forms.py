"""The inspector's forms. Each edits all the selected elements of its sort at once."""

from collections.abc import Sequence
from typing import Any

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value, value_text
from relgui.gui.document import Document
from relgui.gui.editors.inspector import properties
from relgui.gui.editors.inspector.properties import Element, Key, Property, key_of
from relgui.gui.editors.laws.editor import TimingEditor
from relgui.gui.widgets.controls import Choice, Paragraphs, Switch
from relgui.gui.widgets.fields import TextField, heading, sentence
from relgui.gui.widgets.form import Field, Form, Row
from relgui.model.diagram.editing import update_note
from relgui.model.elements import State, Transition

_DETECTED = Field(
    "detected",
    "Detected at once (not in PFH)",
    "Diagnostics find this failure at once and trip the process. PFH leaves it out; all else counts it",
    Switch,
)


class PropertyForm(Form):
    def __init__(self, document: Document, *rows: Row) -> None:
        self.heading = heading()
        super().__init__(self.heading, *rows)
        self.document = document
        self.keys: list[Key] = []
        self._properties = {name: item for name, item in self.fields.items() if isinstance(item, Property)}
        self.edited.connect(self._commit)

    def show_elements(self, elements: Sequence[Element]) -> None:
        keys = [key_of(element) for element in elements]
        if keys != self.keys:
            self.drop_typing()
        self.keys = keys
        scope = self.document.model.scope()
        for name, item in self._properties.items():
            text, *others = {item.text(element) for element in elements}
            if isinstance(self[name], TextField):
                self[name].setPlaceholderText("mixed" if others else self._placeholder(item, elements))
            if item is properties.TIMING:
                self[name].scope = scope
            # A rate may use t or be a law, which only the model's checks can judge.
            self.show_values({name: "" if others else text}, None if item is properties.TIMING else scope)

    def _placeholder(self, item: Property, elements: Sequence[Element]) -> str:
        return item.placeholder or value_text(item.blank)

    def _commit(self, name: str, value: Value | None) -> None:
        try:
            self._properties[name].edit(self.document, self.keys, value_text(value))
        except RelguiError as error:
            self.document.message.emit(sentence(str(error)))
            model = self.document.model
            lookup = (model.state(k) if isinstance(k, str) else model.transition(k) for k in self.keys)
            self.show_elements(list(lookup))


class StateForm(PropertyForm):
    def __init__(self, document: Document) -> None:
        super().__init__(document, *properties.OF_STATES, ("Look", properties.COLOUR, properties.SIZE))

    def show_states(self, states: Sequence[State]) -> None:
        single = len(states) == 1
        self.heading.setText("State" if single else f"{len(states):,} states")
        self.show_rows({properties.ID.name: single})
        self.show_elements(states)

    def _placeholder(self, item: Property, elements: Sequence[Any]) -> str:
        if item is properties.CAPACITY:
            return " or ".join(sorted({str(int(state.working)) for state in elements}))
        if item is properties.INITIAL:
            states = self.document.history.current.states
            starts_here = [*elements] == [*states[:1]] and all(state.initial is None for state in states)
            return "1, as the first state" if starts_here else "0"
        return super()._placeholder(item, elements)


class ArrowForm(PropertyForm):
    """One arrow gets the whole editor of laws and clocks; several share a plain field."""

    def __init__(self, document: Document) -> None:
        self.timing = TimingEditor(document)
        rows = properties.KIND, self.timing, properties.TIMING, properties.COST, properties.CAPTION, _DETECTED
        super().__init__(document, *rows)

    def show_arrows(self, arrows: Sequence[Transition]) -> None:
        first, single = arrows[0], len(arrows) == 1
        self.heading.setText(
            f"Arrow {first.source} → {first.target}" if single else f"{len(arrows):,} arrows"
        )
        self.timing.set_transition(first.key if single else None)
        self.show_rows({self.timing: single, properties.TIMING.name: not single})
        self.show_elements(arrows)
        detected = [arrow.detected for arrow in arrows]
        has_pfh = self.document.model.mission_time not in (None, "")
        are_failures = all(arrow.kind == "failure" for arrow in arrows)
        self.show_rows({_DETECTED.name: any(detected) or (has_pfh and are_failures)})
        self.show_values({_DETECTED.name: all(detected)})

    def _commit(self, name: str, value: Value | None) -> None:
        if name != _DETECTED.name:
            super()._commit(name, value)
            return
        with self.document.edit("Change detection") as model:
            for key in self.keys:
                model.update_transition(int(key), detected=value)


class NoteForm(Form):
    def __init__(self, document: Document) -> None:
        self.heading = heading()
        colour = Field("colour", "Colour", control=Choice, choices=properties.FRAME_COLOURS)
        super().__init__(self.heading, (Field("text", "Note", control=Paragraphs),), colour)
        self["colour"].committed.connect(self._set_colour)
        self.document = document
        self.index = -1
        self.text = self["text"]
        self.text.setMaximumHeight(90)
        self.text.left.connect(self._commit)  # Not at each keystroke, since an emptied note is deleted.

    def show_note(self, index: int) -> None:
        note = self.document.model.notes[index]
        self.heading.setText("Frame" if note.size else "Note")
        self.show_rows({"colour": note.size})
        self.show_values({"colour": note.colour or "grey"})
        if index != self.index or not self.text.document().isModified():
            self.text.setPlainText(note.text)
        self.index = index

    def _set_colour(self, colour: str) -> None:
        with self.document.edit("Change colour") as model:
            update_note(model, self.index, colour=colour)

    def _commit(self) -> None:
        typed = self.text.document().isModified()
        self.text.document().setModified(False)
        if typed and self.index in self.document.selection.notes:
            properties.edit_note(self.document, self.index, self.text.toPlainText())
