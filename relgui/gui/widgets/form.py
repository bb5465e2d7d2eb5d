"""The one way to build a form: declare its fields, show their values, and listen to `edited`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QWidget

from relgui.base.numbers import Value
from relgui.gui.widgets.controls import Switch
from relgui.gui.widgets.fields import ExpressionField, TextField, plain_label, plain_tooltip
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.scope import Scope

# No title is narrower than this one, so that the fields of nested forms line up.
_NARROWEST_TITLE = "Given by"


@dataclass(frozen=True, eq=False)
class Field:
    """One value of a form.

    `title` is also the accessible name, and an & in it marks the Alt key. `control` makes a widget that has
    `show_value`, `value` and the signal `committed`. `choices` gives the title of each key that a choice
    offers. `blank` is the value that empty text stands for. A `name` that is a key of the model file, or a
    law's argument, says whether the field holds a rate, a duration or money.
    """

    name: str
    title: str
    tip: str = ""
    control: Callable[[], Any] = ExpressionField
    choices: Mapping[Any, str] = field(default_factory=dict)
    placeholder: str = ""
    blank: Value | None = ""


Row = Field | QWidget | tuple[str | Field | QWidget, ...]
"""A field beside its title, a widget across the form, or several side by side after an optional title."""


class Form(QWidget):
    """`form[name]` is the control of a field."""

    edited = Signal(str, object)
    """The name of the field that the user changed, and its value."""

    def __init__(self, *rows: Row) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self._controls: dict[str, Any] = {}
        self._cells: dict[str | QWidget, QWidget] = {}
        self._rows = QFormLayout(self, verticalSpacing=4)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for row in rows:
            self.add(row)

    def __getitem__(self, name: str) -> Any:
        return self._controls[name]

    def add(self, row: Row) -> None:
        if not isinstance(row, tuple):
            row = (row.title, row) if isinstance(row, Field) and row.control is not Switch else (row,)
        parts = [part for part in row if not isinstance(part, str)]
        widgets = [self._make(part) if isinstance(part, Field) else part for part in parts]
        cell = widgets[0] if len(widgets) == 1 else side_by_side(*widgets)
        self._cells |= {part.name if isinstance(part, Field) else part: cell for part in parts}
        if isinstance(title := row[0], str):
            first = self[parts[0].name] if isinstance(parts[0], Field) else parts[0]
            first.setAccessibleName(first.accessibleName() or title.replace("&", ""))
            label = plain_label(title)
            label.setBuddy(first)
            label.setMinimumWidth(
                max(label.sizeHint().width(), plain_label(_NARROWEST_TITLE).sizeHint().width())
            )
            self._rows.addRow(label, cell)
        else:
            self._rows.addRow(cell)

    def show_values(self, values: Mapping[str, Any], scope: Scope | None = None) -> None:
        """Show the named values, without `edited`. Expressions are judged in `scope`, if there is one."""
        for name, value in values.items():
            control = self[name]
            if isinstance(control, ExpressionField):
                control.show_value(None if value == self.fields[name].blank else value, scope)
            else:
                control.show_value(value)

    def show_rows(self, shown: Mapping[Any, object]) -> None:
        """Show or hide whole rows, each known by the name of a field in it, or by a widget in it."""
        for part, visible in shown.items():
            self._rows.setRowVisible(self._cells[part], bool(visible))

    def retitle(self, name: str, title: str) -> None:
        self._rows.labelForField(self._cells[name]).setProperty("text", title)
        self[name].setAccessibleName(title)

    def values(self) -> dict[str, Any]:
        return {name: self._meant(name, control.value()) for name, control in self._controls.items()}

    def drop_typing(self) -> None:
        """Call it when the subject changes: what was typed for one must not land on another."""
        for control in self.findChildren(TextField):
            control.setModified(False)

    def _make(self, declared: Field) -> QWidget:
        control = declared.control()
        self.fields[declared.name], self._controls[declared.name] = declared, control
        control.setAccessibleName(declared.title.replace("&", ""))
        control.setToolTip(plain_tooltip(declared.tip))
        if declared.placeholder:
            control.setPlaceholderText(declared.placeholder)
        if declared.choices:
            control.offer(declared.choices)
        if isinstance(control, Switch):
            control.setText(declared.title)
        if isinstance(control, ExpressionField):
            control.sort = sort_of(declared.name)
        control.committed.connect(partial(self._announce, declared.name))
        return control.framed() if isinstance(control, ExpressionField) else control

    def _meant(self, name: str, value: Any) -> Any:
        return self.fields[name].blank if value == "" else value

    def _announce(self, name: str, value: Any) -> None:
        self.edited.emit(name, self._meant(name, value))


def side_by_side(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(2)
    for widget in widgets:
        row.addWidget(widget)
    return holder
