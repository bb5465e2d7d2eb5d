"""Copula repair: the choice between its three readings, and their arguments."""

from PySide6.QtCore import Signal

from relgui.gui.editors.laws.argument_field import ArgumentField
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import Note
from relgui.gui.widgets.form import Field, Form
from relgui.model.expressions.scope import Scope
from relgui.model.laws.copula_repair import READINGS, Reading

_READINGS = {reading.title: reading for reading in READINGS}
_ARGUMENTS = (
    Field("theta", "θ", "The strength of the dependence, 1 or more", ArgumentField),
    Field("x", "x", "The elapsed repair time, which the papers fix at 1", ArgumentField),
    Field("phi", "φ", "The rate of ordinary repair", ArgumentField),
    Field("phi2", "φ₂", "The second team’s repair rate", ArgumentField),
)


class CopulaForm(Form):
    reading_edited = Signal(object, object)
    """A reading, and the texts of those of its arguments that are known."""

    def __init__(self) -> None:
        self.meaning = Note()
        titles = {title: title for title in _READINGS}
        super().__init__(Field("reading", "Reading", "", Choice, titles), self.meaning, *_ARGUMENTS)
        self.edited.connect(self._set)

    def show_reading(self, reading: Reading, values: dict[str, str], scope: Scope) -> None:
        self._shown, self._values = reading, values
        self.meaning.show_text(reading.meaning)
        self.show_rows({field.name: field.name in values for field in _ARGUMENTS})
        self.show_values({"reading": reading.title} | values, scope)

    def _set(self, name: str, text: str) -> None:
        if name == "reading":
            self.reading_edited.emit(_READINGS[text], self._values)
        else:
            self.reading_edited.emit(self._shown, self._values | {name: text})
