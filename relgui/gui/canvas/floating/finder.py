"""Finding a state by its name or description."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit

from relgui.gui.canvas.surface.paper import FloatingPanel, Paper
from relgui.gui.document import Document
from relgui.gui.theme import icon
from relgui.gui.widgets.fields import plain_label


class Finder(FloatingPanel):
    """Goes to the first match while the user types. Enter goes to the next, and Shift+Enter back."""

    def __init__(self, document: Document, paper: Paper) -> None:
        super().__init__(paper)
        self.document = document
        self.field = QLineEdit(placeholderText="Name or description")
        self.field.setAccessibleName("Find a state")
        self.field.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.field.installEventFilter(self)
        self.field.textChanged.connect(lambda: self._go_to(0))
        self.count = plain_label(muted=True)
        self._position = 0
        row = QHBoxLayout(self)
        row.setContentsMargins(5, 5, 8, 5)
        row.addWidget(self.field)
        row.addWidget(self.count)
        self.resize(280, self.sizeHint().height())

    def open(self) -> None:
        self.move(self.paper.width() - self.width() - 20, 8)
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and not self.field.hasFocus() and self.isActiveWindow():
            self.hide()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        backwards = event.key() == Qt.Key.Key_Up or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if event.key() == Qt.Key.Key_Escape:
            self.paper.setFocus()
            self.hide()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down, Qt.Key.Key_Up):
            self._go_to(self._position + (-1 if backwards else 1))

    def _go_to(self, position: int) -> None:
        wanted = self.field.text().strip().casefold()
        states = self.document.model.states if wanted else []
        matches = [state for state in states if wanted in f"{state.id}\n{state.label}".casefold()]
        matches.sort(key=lambda state: state.id.casefold() != wanted)
        if not matches:
            self.count.setText("No match" if wanted else "")
            return
        self._position = position % len(matches)
        self.count.setText(f"{self._position + 1} of {len(matches)}")
        self.document.reveal_requested.emit(matches[self._position].place)
