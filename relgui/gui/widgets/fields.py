"""Small widgets that every panel uses. All of them show users' text as text, never as markup."""

import html
from typing import Literal

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QMessageBox, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value, format_number, typed_value, value_text
from relgui.gui.theme import Tone, icon, tone
from relgui.gui.widgets.read_out import ReadOut
from relgui.model.expressions.dimensions import ANYTHING
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import MAX_LENGTH
from relgui.model.units.read_outs import explained


class TextField(QLineEdit):
    """Commits on Enter or on leaving, and only if the user changed the text. Esc takes the typing back."""

    committed = Signal(object)

    def __init__(self, placeholder: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setPlaceholderText(placeholder)
        self.setMaxLength(MAX_LENGTH)
        self._shown = ""
        self.editingFinished.connect(self.commit)

    def show_text(self, text: str) -> None:
        """Follow the model, but leave typing in progress alone unless the model's text has changed."""
        if text != self._shown or not self.isModified():
            self._shown = text
            if text != self.text():
                self.setText(text)
                self.setCursorPosition(len(text) if self.hasFocus() else 0)

    def show_value(self, value: Value | None) -> None:
        self.show_text(value_text(value))

    def commit(self) -> None:
        changed = self.text() != self._shown
        self._shown = self.text()
        self.setModified(False)
        if changed:
            self._hand_over(self.value())

    def _hand_over(self, value: Value) -> None:
        self.committed.emit(value)

    def value(self) -> Value:
        return self.text().strip()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text() != self._shown:
            self.setText(self._shown)
        else:
            super().keyPressEvent(event)


class LiveText(TextField):
    """Commits every keystroke, for a dialog whose preview follows the typing."""

    def __init__(self) -> None:
        super().__init__()
        self.textChanged.connect(self.commit)


class ExpressionField(TextField):
    """A number or an expression. `committed` carries the Value, which is "" for an empty field.

    `sort` says what it holds. While the user types, it says how the text reads in `scope`.
    """

    def __init__(self, placeholder: str = "", parent: QWidget | None = None) -> None:
        super().__init__(placeholder, parent)
        self._fault = self.addAction(icon("alert-circle", "error"), QLineEdit.ActionPosition.TrailingPosition)
        self._fault.setVisible(False)
        self._fault.setText("Fault in this field")
        self.reading = Note(wrap=False)
        self.sort = ANYTHING
        self.scope: Scope | None = None
        self.read_out = ReadOut(self, self._explain)

    def _explain(self, text: str) -> str:
        return explained(text, self.sort, self.scope) if self.scope else ""

    def framed(self) -> QWidget:
        """The field with its `reading`, which takes no room while it is empty."""
        frame = QWidget()
        frame.setFocusProxy(self)
        row = QHBoxLayout(frame)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self, 1)
        row.addWidget(self.reading)
        return frame

    def value(self) -> Value:
        return typed_value(self.text())

    def show_value(self, value: Value | None, scope: Scope | None = None) -> None:
        """With a `scope`, the field is marked if it cannot be evaluated; its tooltip gives the reason."""
        self.show_text(value_text(value))
        self.scope = scope or self.scope
        fault = ""
        if scope is not None and isinstance(value, str) and value:
            try:
                self.setStatusTip(f"{value} = {format_number(scope.read(value, self.sort))}")
            except RelguiError as error:
                fault = str(error)
        self.show_fault(fault)

    def show_fault(self, fault: str) -> None:
        self._fault.setVisible(bool(fault))
        self.setAccessibleDescription(sentence(fault))
        self._fault.setToolTip(plain_tooltip(sentence(fault)))


class Note(QLabel):
    """A line of a form. It takes no room while it is empty, and if it wraps it never widens the panel."""

    _colour: Tone | None = None

    def __init__(self, text: str = "", muted: bool = True, wrap: bool = True) -> None:
        super().__init__(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
        self.setMinimumWidth(1 if wrap else 0)
        if muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        if not text:
            self.hide()

    def show_text(self, text: str, colour: Tone | None = None) -> None:
        self._colour = colour
        self.setText(text)
        self.setVisible(bool(text))
        self._follow_theme()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._follow_theme()
        super().changeEvent(event)

    def _follow_theme(self) -> None:
        own = QPalette()
        if self._colour:
            own.setColor(self.foregroundRole(), tone(self._colour))
        self.setPalette(own)  # Qt sends no further event if nothing changes.


def heading(text: str = "") -> QLabel:
    label = plain_label(text, wrap=True)
    font = QFont()
    font.setBold(True)
    label.setFont(font)
    return label


def plain_label(text: str = "", wrap: bool = False, muted: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def plain_tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup that shows the text."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    """A user's text for a menu, tab or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def sentence(message: str) -> str:
    """An error's text with a capital, for where it stands alone."""
    return (
        message[:1].upper() + message[1:]
        if message.split(" ")[0].isalpha() and message[0].isascii()
        else message
    )


def message_box(
    parent: QWidget | None, kind: QMessageBox.Icon, headline: str, detail: str = ""
) -> QMessageBox:
    box = QMessageBox(kind, "relgui", f"{headline}\n\n{detail}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def show_error(parent: QWidget | None, headline: str, error: Exception | str, capital: bool = True) -> None:
    """`headline` says what failed, as in "The model was not saved."; the error says why."""
    message_box(
        parent, QMessageBox.Icon.Warning, headline, sentence(str(error)) if capital else str(error)
    ).exec()


def ask(
    parent: QWidget, headline: str, detail: str, accept: str, destroy: str, cancel: str = "Cancel"
) -> Literal["accept", "destroy", "cancel"]:
    """A question with a safe answer, which is the default, one that loses something, and a way out."""
    box = message_box(parent, QMessageBox.Icon.Question, headline, detail)
    accept_button = box.addButton(accept, QMessageBox.ButtonRole.AcceptRole)
    destroy_button = box.addButton(destroy, QMessageBox.ButtonRole.DestructiveRole)
    box.setEscapeButton(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(accept_button)
    box.exec()
    clicked = box.clickedButton()
    return "accept" if clicked is accept_button else "destroy" if clicked is destroy_button else "cancel"


def commit_typing(window: QWidget) -> None:
    """Fields commit when they lose the focus, which a shortcut such as Ctrl+S does not take from them."""
    if field := window.focusWidget():
        field.clearFocus()
        if field.isVisible():
            field.setFocus()
