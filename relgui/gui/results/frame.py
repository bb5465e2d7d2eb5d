"""The surround of a result: a message in its place while there is none, and a veil while it is stale."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QStackedLayout, QVBoxLayout, QWidget

from relgui.gui.results.calculator import Answer
from relgui.gui.theme import tone
from relgui.gui.widgets.fields import plain_label, sentence

OUT_OF_DATE = "Out of date"


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            mist = self.palette().base().color()
            mist.setAlpha(185)
            painter.fillRect(self.rect(), mist)
            badge = self.fontMetrics().boundingRect(OUT_OF_DATE).adjusted(-12, -6, 12, 6)
            badge.moveCenter(self.rect().center())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(tone("warning"))
            painter.setBrush(self.palette().base())
            painter.drawRoundedRect(badge, 4, 4)
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, OUT_OF_DATE)


class ResultFrame(QWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self.content = content
        self.veil = _Veil()
        self.veil.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.message = plain_label(wrap=True, muted=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button = QPushButton()
        self.button.clicked.connect(lambda: self._offer.trigger() if self._offer else None)
        self._offer: QAction | None = None
        self._notice = QWidget()
        column = QVBoxLayout(self._notice)
        column.setContentsMargins(40, 0, 40, 0)
        column.addStretch()
        column.addWidget(self.message)
        column.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch()
        stack = QStackedLayout(self)
        stack.setStackingMode(QStackedLayout.StackingMode.StackAll)
        for layer in (self.content, self._notice, self.veil):
            stack.addWidget(layer)
        stack.setCurrentWidget(self.veil)
        self.say("")

    def say(self, message: str, offer: QAction | None = None) -> None:
        self._offer = offer
        self.message.setText(message)
        self.button.setText(offer.text() if offer else "")
        self.button.setVisible(offer is not None)
        self._notice.show()
        self.content.hide()
        self.veil.hide()

    def follow(self, answer: Answer, hint: str, offer: QAction | None = None) -> None:
        """Show the content if `answer` has a value, and else why it has none."""
        if hint:
            self.say(hint)
        elif answer.value is not None:
            self._notice.hide()
            self.content.show()
            self.veil.setVisible(answer.overdue)
        elif answer.error and not answer.overdue:
            self.say(sentence(str(answer.error)), offer)
        else:
            self.say("Not solved yet.")
