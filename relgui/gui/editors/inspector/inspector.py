"""The panel that shows a form for each sort of selected element."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from relgui.gui.document import Document
from relgui.gui.editors.inspector.forms import ArrowForm, NoteForm, StateForm
from relgui.gui.widgets.fields import plain_label

_HINT = "Select a state or an arrow to edit it here.\n\nSelect several to change them all at once."


class Inspector(QScrollArea):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.hint = plain_label(_HINT, wrap=True, muted=True)
        self.states = StateForm(document)
        self.arrows = ArrowForm(document)
        self.note = NoteForm(document)
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(8, 6, 8, 6)
        for part in (self.hint, self.states, self.arrows, self.note):
            column.addWidget(part)
        column.addStretch()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return QSize(300, 220)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        model, selection = self.document.model, self.document.selection
        if selection.states:
            self.states.show_states([model.state(state_id) for state_id in sorted(selection.states)])
        if selection.transitions:
            self.arrows.show_arrows([model.transition(key) for key in sorted(selection.transitions)])
        one_note = len(selection) == len(selection.notes) == 1
        if one_note:
            self.note.show_note(min(selection.notes))
        self.states.setVisible(bool(selection.states))
        self.arrows.setVisible(bool(selection.transitions))
        self.note.setVisible(one_note)
        self.hint.setVisible(not (selection.states or selection.transitions or one_note))
