"""What stands in place of the laws: an invitation, an error, or a question with a button for each answer."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from relgui.formats.field_data.choices import Question
from relgui.gui.widgets.fields import menu_text, plain_label, sentence

_MARGIN = 60


class Prompt(QWidget):
    answered = Signal(str, object)
    """The name of a choice, and its value."""

    def __init__(self) -> None:
        super().__init__()
        self.text = plain_label(wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons: list[QPushButton] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(_MARGIN, 0, _MARGIN, 0)
        self._column.addStretch()
        self._column.addWidget(self.text)
        self._column.addStretch()

    def tell(self, text: str) -> None:
        self.text.setText(text)
        while self.buttons:
            button = self.buttons.pop()
            button.hide()
            button.deleteLater()

    def ask(self, question: Question) -> None:
        self.tell(question.text)
        for value, meaning in question.answers.items():
            button = QPushButton(menu_text(sentence(meaning)), autoDefault=False)
            button.clicked.connect(lambda _=False, value=value: self.answered.emit(question.name, value))
            self._column.insertWidget(self._column.count() - 1, button, 0, Qt.AlignmentFlag.AlignHCenter)
            self.buttons.append(button)
