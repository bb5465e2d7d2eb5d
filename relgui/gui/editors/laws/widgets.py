"""Small parts that the forms of this package share. All of them fit a narrow panel."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLabel, QSizePolicy, QWidget

from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, format_number, typed_value, value_text
from relgui.gui.widgets.fields import ExpressionField, plain_label, sentence
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import parse


class Choice(QComboBox):
    """`chosen` carries the key of what the user picked."""

    chosen = Signal(str)

    def __init__(self, titles: Mapping[str, str], name: str) -> None:
        super().__init__()
        for key, title in titles.items():
            self.addItem(title, key)
        self.setAccessibleName(name)
        self.setMaxVisibleItems(len(titles) + 2)
        self.setMinimumContentsLength(8)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._shown = ""
        self.activated.connect(self._announce)

    def show_key(self, key: str) -> None:
        self._shown = key
        self.setCurrentIndex(self.findData(key))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the inspector must not change the model.

    def _announce(self) -> None:
        if self.currentData() != self._shown:
            self.chosen.emit(self.currentData())


class ArgumentField(QWidget):
    """An expression with its value beside it. Text that would break the law around it is held back."""

    committed = Signal(str)

    def __init__(self, name: str, tip: str = "") -> None:
        super().__init__()
        self.field = ExpressionField()
        self.field.setAccessibleName(name)
        self.field.setToolTip(tip)
        self.field.committed.connect(self._commit)
        self.result = plain_label(muted=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.field, 1)
        row.addWidget(self.result)

    def show_text(self, text: str, scope: Scope) -> None:
        self.field.show_value(text)
        self.result.setText(worked_out(typed_value(text), scope))
        self.result.setVisible(bool(self.result.text()))

    def _commit(self, value: Value) -> None:
        try:
            parse(value)
        except ModelError as error:
            self.field.show_fault(str(error))
        else:
            self.committed.emit(value_text(value))


def worked_out(value: Value, scope: Scope) -> str:
    """Such as "= 0.5" for an expression. Nothing for a plain number, or for what has no single value."""
    try:
        return f"= {format_number(scope.number(value), 4)}" if isinstance(value, str) else ""
    except RelguiError:
        return ""


class Rows(QFormLayout):
    """A form whose titles are as wide as those of the forms around it, so that all fields line up."""

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self.setContentsMargins(0, 0, 0, 0)
        self.setVerticalSpacing(4)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add_titled(self, title: str, field: QWidget) -> None:
        label = plain_label(title)
        label.setMinimumWidth(
            max(label.fontMetrics().horizontalAdvance(text) for text in (title, "Given by"))
        )
        self.addRow(label, field)


def note(text: str = "", muted: bool = True) -> QLabel:
    """A wrapped line that never widens the panel."""
    label = plain_label(text, wrap=True, muted=muted)
    label.setMinimumWidth(1)
    return label


def show_note(label: QLabel, text: str) -> None:
    """An empty note takes no room."""
    label.setText(text)
    label.setVisible(bool(text))


def explained(error: RelguiError) -> str:
    """The arrow is in plain sight, so only another place is named."""
    elsewhere = error.place is not None and error.place.kind != "transition"
    return sentence(str(error) if elsewhere else error.message)
