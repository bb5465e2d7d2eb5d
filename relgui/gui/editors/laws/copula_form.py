"""Copula repair: the choice between its three readings, and their arguments."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from relgui.gui.editors.laws.widgets import ArgumentField, Choice, Rows, note
from relgui.model.expressions.scope import Scope
from relgui.model.laws.copula_repair import READINGS, Reading

_ARGUMENTS = {
    "theta": ("θ", "The strength of the dependence, 1 or more"),
    "x": ("x", "The elapsed repair time, which the papers fix at 1"),
    "phi": ("φ", "The rate of ordinary repair"),
    "phi2": ("φ₂", "The second team’s repair rate"),
}


class CopulaForm(QWidget):
    """`edited` carries a reading, and the texts of those of its arguments that are known."""

    edited = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.reading = Choice({reading.title: reading.title for reading in READINGS}, "Reading")
        self.reading.chosen.connect(self._choose)
        self.meaning = note()
        self.fields = {name: ArgumentField(*texts) for name, texts in _ARGUMENTS.items()}
        self._rows = Rows(self)
        self._rows.add_titled("Reading", self.reading)
        self._rows.addRow(self.meaning)
        for name, field in self.fields.items():
            field.committed.connect(partial(self._set, name))
            self._rows.add_titled(_ARGUMENTS[name][0], field)

    def show_reading(self, reading: Reading, values: dict[str, str], scope: Scope) -> None:
        self._shown, self._values = reading, values
        self.reading.show_key(reading.title)
        self.meaning.setText(reading.meaning)
        for name, field in self.fields.items():
            self._rows.setRowVisible(field, name in values)
            field.show_text(values.get(name, ""), scope)

    def _choose(self, title: str) -> None:
        self.edited.emit(next(reading for reading in READINGS if reading.title == title), self._values)

    def _set(self, name: str, text: str) -> None:
        self.edited.emit(self._shown, self._values | {name: text})
