"""The mends of a problem, as a row of buttons."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from relgui.base.errors import RelguiError
from relgui.gui.document import Document
from relgui.gui.widgets.fields import menu_text, plain_tooltip, sentence
from relgui.model.problems import Mend


class MendButtons(QWidget):
    """It takes no room without mends, and never widens its panel."""

    chosen = Signal(int)

    def __init__(self, mends: Sequence[Mend] = ()) -> None:
        super().__init__()
        self.mends: Sequence[Mend] = ()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 4)
        self._row.addStretch()
        self._buttons: list[QPushButton] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.offer(mends)

    def offer(self, mends: Sequence[Mend]) -> None:
        self.mends = mends
        for number in range(len(self._buttons), len(mends)):
            self._buttons.append(button := QPushButton())
            button.setMinimumWidth(1)
            button.clicked.connect(partial(self._choose, number))
            self._row.insertWidget(number, button)
        for number, button in enumerate(self._buttons):
            title = mends[number].title if number < len(mends) else ""
            button.setText(menu_text(title))
            button.setToolTip(plain_tooltip(title))
            button.setVisible(bool(title))
        if self.parent() or not mends:
            self.setVisible(bool(mends))

    def _choose(self, number: int) -> None:
        self.chosen.emit(number)


def apply_mend(document: Document, mend: Mend) -> None:
    """As one undo step."""
    try:
        with document.edit(mend.title) as model:
            mend.apply(model)
    except RelguiError as error:
        document.message.emit(sentence(str(error)))
