"""The inspector's forms. Each edits all the selected elements of its sort at once."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value, value_text
from relgui.gui.document import Document
from relgui.gui.editors.inspector import properties
from relgui.gui.editors.inspector.properties import Element, Key, Property, key_of
from relgui.gui.editors.laws.editor import TimingEditor
from relgui.gui.editors.laws.widgets import Rows
from relgui.gui.widgets.fields import ExpressionField, TextField, plain_label, sentence
from relgui.model.elements import State, Transition


class ChoiceButtons(QWidget):
    """A few words side by side, of which one is pressed, or none if the selection is mixed."""

    committed = Signal(object)

    def __init__(self, choices: Sequence[str]) -> None:
        super().__init__()
        self.buttons = {choice: QToolButton() for choice in choices}
        self._group = QButtonGroup(self)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for choice, button in self.buttons.items():
            button.setText(choice.title())
            button.setCheckable(True)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.setStyleSheet(
                "QToolButton:checked { background: palette(highlight); color: palette(highlighted-text);"
                " border: none; border-radius: 3px; }"
            )
            button.clicked.connect(partial(self.committed.emit, choice))
            self._group.addButton(button)
            row.addWidget(button)

    def show_text(self, text: str) -> None:
        self._group.setExclusive(False)
        for choice, button in self.buttons.items():
            button.setChecked(choice == text)
        self._group.setExclusive(True)


class PropertyForm(QWidget):
    def __init__(self, document: Document, shown: Sequence[Property]) -> None:
        super().__init__()
        self.document = document
        self.keys: list[Key] = []
        self.heading = _heading()
        self.rows = Rows(self)
        self.rows.addRow(self.heading)
        self.fields: dict[Property, Any] = {}
        self._add_fields(shown)

    def _add_fields(self, shown: Sequence[Property]) -> None:
        for item in shown:
            field = _field_for(item)
            field.setToolTip(item.tip)
            field.setAccessibleName(item.title)
            field.committed.connect(partial(self._commit, item))
            self.fields[item] = field
            self.rows.add_titled(item.title, field)

    def show_elements(self, elements: Sequence[Element]) -> None:
        keys = [key_of(element) for element in elements]
        scope = self.document.model.scope()
        for item, field in self.fields.items():
            texts = {item.text(element) for element in elements}
            text = next(iter(texts)) if len(texts) == 1 else ""
            if isinstance(field, TextField):
                field.setPlaceholderText(self._placeholder(item, elements) if len(texts) == 1 else "mixed")
                if keys != self.keys:
                    field.setModified(False)  # What was typed for one element must not land on another.
            if isinstance(field, ExpressionField):
                # A rate may use t or be a law, which only the model's checks can judge.
                field.show_value(text, None if item is properties.TIMING else scope)
            else:
                field.show_text(text)
        self.keys = keys

    def _placeholder(self, item: Property, elements: Sequence[Element]) -> str:
        return value_text(item.blank)

    def _commit(self, item: Property, value: Value) -> None:
        try:
            item.edit(self.document, self.keys, value_text(value))
        except RelguiError as error:
            self.document.message.emit(sentence(str(error)))
            model = self.document.model
            lookup = (model.state(k) if isinstance(k, str) else model.transition(k) for k in self.keys)
            self.show_elements(list(lookup))


class StateForm(PropertyForm):
    def __init__(self, document: Document) -> None:
        super().__init__(document, properties.OF_STATES)

    def show_states(self, states: Sequence[State]) -> None:
        single = len(states) == 1
        self.heading.setText("State" if single else f"{len(states):,} states")
        self.rows.setRowVisible(self.fields[properties.ID], single)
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
        super().__init__(document, [properties.KIND])
        self.timing = TimingEditor(document)
        self.rows.addRow(self.timing)
        self._add_fields([properties.TIMING, properties.COST])

    def show_arrows(self, arrows: Sequence[Transition]) -> None:
        first, single = arrows[0], len(arrows) == 1
        self.heading.setText(
            f"Arrow {first.source} → {first.target}" if single else f"{len(arrows):,} arrows"
        )
        self.timing.set_transition(first.key if single else None)
        self.rows.setRowVisible(self.timing, single)
        self.rows.setRowVisible(self.fields[properties.TIMING], not single)
        self.show_elements(arrows)


class NoteForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.index = -1
        self.text = _NoteText()
        self.text.left.connect(self._commit)
        rows = Rows(self)
        rows.addRow(_heading("Note"))
        rows.addRow(self.text)

    def show_note(self, index: int) -> None:
        text = self.document.model.notes[index].text
        if index != self.index or not self.text.document().isModified():
            self.text.setPlainText(text)
        self.index = index

    def _commit(self) -> None:
        typed = self.text.document().isModified()
        self.text.document().setModified(False)
        if typed and self.index in self.document.selection.notes:
            properties.edit_note(self.document, self.index, self.text.toPlainText())


class _NoteText(QPlainTextEdit):
    left = Signal()

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True)
        self.setMaximumHeight(120)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()


def _field_for(item: Property) -> ChoiceButtons | TextField:
    if item.choices:
        return ChoiceButtons(item.choices)
    return ExpressionField() if item.is_expression else TextField()


def _heading(text: str = "") -> QLabel:
    label = plain_label(text, wrap=True)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label
