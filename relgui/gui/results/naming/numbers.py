"""Turning a plain number into a parameter."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QInputDialog, QVBoxLayout, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import value_text
from relgui.gui.document import Document
from relgui.gui.results.naming.table import TextTable
from relgui.gui.widgets.fields import Note, sentence, show_error
from relgui.model.expressions.names import name_key
from relgui.model.plain_numbers import PlainNumber, make_parameter, plain_numbers

NAME = 2

_HINT = (
    "Type a name, such as λ or MTTR, beside a number to make it a parameter. It then gets a slider, and can "
    "differ between scenarios. Give equal numbers one name, and they move together."
)
_NONE_LEFT = "Every number of this model is a parameter already."
_USUAL_NAMES = {"failure": "λ", "repair": "μ", "other": "ν"}


def plain_rate_of(document: Document, key: int) -> PlainNumber | None:
    path = "transitions", key, "rate"
    return next((number for number in plain_numbers(document.model) if number.path == path), None)


def name_rate(parent: QWidget, document: Document, number: PlainNumber) -> None:
    """Ask what to call an arrow's rate."""
    model = document.model
    stem = _USUAL_NAMES[model.transition(int(number.path[1])).kind]
    stem = "T" if model.scope().dimension(number.value) == 1 else stem
    taken = set(map(name_key, model.parameters))
    names = (stem, *(f"{stem}{count}" for count in range(2, len(taken) + 3)))
    offered = next(name for name in names if name_key(name) not in taken)
    question = f"Name for {value_text(number.value)}"
    name, accepted = QInputDialog.getText(parent, "Turn into a parameter", question, text=offered)
    try:
        if accepted and name.strip():
            _name(document, number, name.strip())
    except RelguiError as error:
        show_error(parent, "That name cannot be used.", error)


def _name(document: Document, number: PlainNumber, name: str) -> None:
    with document.edit("Turn into a parameter") as model:
        make_parameter(model, number, name)
    document.message.emit(f"{number.title} is now the parameter {name}.")


class PlainNumbers(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Turn numbers into parameters")
        self.resize(560, 360)
        self.document = document
        self.numbers: list[PlainNumber] = []
        self.table = TextTable(("Where", "Number", "Name"), 0)
        self.table.cellClicked.connect(lambda row, _: self.table.start_typing(row, NAME))
        self.fault = Note(muted=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        column = QVBoxLayout(self)
        for widget in (Note(_HINT), self.table, self.fault, buttons):
            column.addWidget(widget)
        buttons.rejected.connect(self.reject)
        self.table.typed.connect(self._change)
        document.changed.connect(self._follow)

    def open_afresh(self) -> None:
        self.show()
        self._follow()
        self.table.start_typing(0, NAME)

    def _follow(self) -> None:
        if self.isVisible():
            self.numbers = plain_numbers(self.document.model)
            self.table.setRowCount(len(self.numbers))
            for row, number in enumerate(self.numbers):
                self.table.show_row(row, (number.title, value_text(number.value), ""), (NAME,))
            self.fault.show_text("" if self.numbers else _NONE_LEFT)

    def _change(self, row: int, _: int, name: str) -> None:
        try:
            if name:
                _name(self.document, self.numbers[row], name)
        except RelguiError as error:
            self._follow()
            self.fault.show_text(sentence(str(error)))
