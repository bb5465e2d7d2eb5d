"""A small field that floats over the diagram, at the thing that it edits."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPalette, QTextCursor
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QVBoxLayout

from relgui.base.errors import RelguiError
from relgui.drawing.geometry import Box
from relgui.gui.canvas.surface.paper import FloatingPanel, Paper
from relgui.gui.theme import tone
from relgui.gui.widgets.fields import plain_label, sentence
from relgui.model.expressions.syntax import MAX_LENGTH

_WIDTH = 270
_GAP = 12
_STAYS_OPEN = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


@dataclass(frozen=True)
class Prompt:
    """`accept` may raise a RelguiError, and the field then stays open with the reason.

    `explain` gives the line under the field for what is typed so far; it may raise too.
    `then` runs after Enter or Esc, but not when the user has clicked elsewhere.
    """

    caption: str
    anchor: Box
    accept: Callable[[str], object]
    text: str = ""
    placeholder: str = ""
    explain: Callable[[str], str] = lambda _: ""
    then: Callable[[], object] = lambda: None
    keys: str = "Enter accepts, Esc cancels"
    multiline: bool = False


class InlineEditor(FloatingPanel):
    refused = Signal(str)
    """Why the text was not taken, when the field has closed and cannot say so itself."""

    def __init__(self, paper: Paper) -> None:
        super().__init__(paper)
        self.prompt: Prompt | None = None
        self.is_accepting = False
        self.caption = plain_label(wrap=True)
        self.line = QLineEdit(maxLength=MAX_LENGTH)
        self.lines = QPlainTextEdit()
        self.lines.setMaximumHeight(80)
        self.hint = plain_label(wrap=True)
        self.hint.setForegroundRole(QPalette.ColorRole.WindowText)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 5, 8, 5)
        column.setSpacing(3)
        for widget in (self.caption, self.line, self.lines, self.hint):
            column.addWidget(widget)
        for field in (self.line, self.lines):
            field.installEventFilter(self)
        self.line.textChanged.connect(self._explain)
        paper.moved.connect(self._place)

    def open(self, prompt: Prompt, typed: str = "") -> None:
        """`typed` takes the place of the text, as when the user starts typing on a selected element."""
        self.commit()
        self.caption.setText(prompt.caption)
        self.line.setVisible(not prompt.multiline)
        self.lines.setVisible(prompt.multiline)
        self.prompt = prompt
        field = self.lines if prompt.multiline else self.line
        field.setAccessibleName(prompt.caption)
        field.setPlaceholderText(prompt.placeholder)
        if prompt.multiline:
            self.lines.setPlainText(typed or prompt.text)
            self.lines.moveCursor(QTextCursor.MoveOperation.End)
        else:
            self.line.setText(typed or prompt.text)
            if not typed:
                self.line.selectAll()
        self._explain()
        self.show()
        self.raise_()
        self.setFocusProxy(field)
        field.setFocus()

    def commit(self) -> None:
        """Take what was typed and close, as when the user goes on to something else."""
        if prompt := self.prompt:
            text = self._text()
            self.dismiss()
            try:
                self._accept(prompt, text)
            except RelguiError as error:
                self.refused.emit(sentence(str(error)))

    def dismiss(self) -> None:
        self.prompt = None
        if self.window().focusWidget() in (self.line, self.lines, None):
            self.paper.setFocus()
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.lostFocus() and event.reason() not in _STAYS_OPEN:
            self.commit()
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.prompt:
            return self._take_key(self.prompt, event)
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.accept()  # A key that the field has no use for must not nudge or delete the selection.

    def _take_key(self, prompt: Prompt, event: QKeyEvent) -> bool:
        new_line = prompt.multiline and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab) and not new_line:
            text, self.prompt = self._text(), None
            try:
                self._accept(prompt, text)
            except RelguiError as error:
                self.prompt = prompt
                self._show_hint(sentence(error.message), is_fault=True)
                return True
        elif event.key() != Qt.Key.Key_Escape:
            return False
        self.dismiss()
        prompt.then()
        return True

    def _accept(self, prompt: Prompt, text: str) -> None:
        self.is_accepting = True
        try:
            prompt.accept(text)
        finally:
            self.is_accepting = False

    def _text(self) -> str:
        return self.lines.toPlainText() if self.prompt and self.prompt.multiline else self.line.text()

    def _explain(self) -> None:
        if self.prompt:
            try:
                self._show_hint(self.prompt.explain(self._text().strip()) or self.prompt.keys)
            except RelguiError as error:
                self._show_hint(sentence(error.message))

    def _show_hint(self, text: str, is_fault: bool = False) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, tone("error" if is_fault else "muted"))
        self.hint.setPalette(palette)
        self.hint.setText(text)
        self._place()

    def _place(self) -> None:
        """Just under the anchor, or above it if there is no room, so that what is edited stays in sight."""
        if self.prompt:
            self.resize(_WIDTH, self.heightForWidth(_WIDTH))
            anchor = self.paper.mapFromScene(QRectF(*self.prompt.anchor)).boundingRect()
            room = self.paper.viewport().size()
            fits_under = anchor.bottom() + _GAP + self.height() <= room.height()
            top = anchor.bottom() + _GAP if fits_under else anchor.top() - _GAP - self.height()
            left = min(anchor.center().x() - _WIDTH // 2, room.width() - _WIDTH)
            self.move(max(left, 0), max(min(top, room.height() - self.height()), 0))
