"""The line under a field that says how its text reads while it is typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QLineEdit
from shiboken6 import isValid

from relgui.base.errors import RelguiError
from relgui.gui.theme import tone

_WIDEST = 340
_ENDS_TYPING = (QEvent.Type.FocusOut, QEvent.Type.Hide)


class ReadOut(QObject):
    """It floats over what lies below the field, so that nothing moves under the mouse.

    `explain` gives the line for a text, or raises the reason why that cannot be read.
    """

    closed = Signal()
    label: QLabel | None = None

    def __init__(self, field: QLineEdit, explain: Callable[[str], str]) -> None:
        super().__init__(field)
        self.explain = explain
        field.textEdited.connect(self._show)
        field.editingFinished.connect(self._close)
        field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if is_escape or event.type() in _ENDS_TYPING:
            self._close()
        return False

    def _close(self) -> None:
        """The label belongs to the window, which may outlive the field or go before it."""
        label, self.label = self.label, None
        if label is not None and isValid(label):
            label.hide()
            label.deleteLater()
            self.closed.emit()

    def _show(self, typed: str) -> None:
        field = self.parent()
        assert isinstance(field, QLineEdit)
        try:
            text, colour = self.explain(typed.strip()), field.palette().text().color()
        except RelguiError as error:
            text, colour = error.message, tone("muted")  # Half-typed text is no cause for alarm.
        window = field.window()
        if self.label is None:
            self.label = QLabel(window, textFormat=Qt.TextFormat.PlainText, margin=3)
            self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label = self.label
        paper, rim = window.palette().window().color().name(), tone("muted").name()
        label.setStyleSheet(
            f"color: {colour.name()}; background: {paper}; border: 1px solid {rim}; border-radius: 4px"
        )
        label.setText(text)
        label.setWordWrap(label.fontMetrics().horizontalAdvance(text) > _WIDEST)
        label.resize(QSize(_WIDEST, label.heightForWidth(_WIDEST)) if label.wordWrap() else label.sizeHint())
        corner = field.mapTo(window, QPoint(0, field.height()))
        fits_under = corner.y() + label.height() <= window.height()
        top = corner.y() if fits_under else corner.y() - field.height() - label.height()
        label.move(max(0, min(corner.x(), window.width() - label.width())), top)
        label.setVisible(bool(text))
        label.raise_()
