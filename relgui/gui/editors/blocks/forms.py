"""The inspector for blocks: the selected subsystem or shock, or else the system as a whole."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from relgui.base.numbers import Value, typed_value
from relgui.gui.document import Document
from relgui.gui.editors.blocks.strip import BlockStrip
from relgui.gui.editors.inspector.forms import ChoiceButtons
from relgui.gui.widgets.fields import ExpressionField, TextField, plain_label
from relgui.model.blocks import editing
from relgui.model.elements import Standby
from relgui.model.laws.copula_repair import COPULA_FACTS, copula_rate


@dataclass(frozen=True)
class Row:
    """`blank` is what an empty field stands for, and `applies` is given the block and its system."""

    name: str
    title: str
    tip: str
    placeholder: str = ""
    blank: Value | None = ""
    applies: Callable[[Any, Any], bool] = lambda block, system: True


_NAME = Row("name", "Name", "Shown on the block, and in the labels of the states")
# fmt: off
_ROWS = {
    "subsystem": (
        _NAME,
        Row("units", "Units (n)", "How many units there are. Type a parameter to sweep or optimise it"),
        Row("needed", "Needed (k)", "How many units must work"),
        Row("failure", "Failure rate", "Of one running unit", "such as λ or 500 FIT"),
        Row("repair", "Repair rate", "Of one crew on one unit; 0 for none", "such as μ or 1/(8 hours)"),
        Row("crews", "Crews", "How many units can be repaired at once", "1", 1,
            lambda block, system: system.shared_crews is None),
        Row("standby", "Spares", "Active ones fail like the rest, cold ones never, warm ones more slowly"),
        Row("standby_failure", "Spare fails at", "The failure rate of a waiting spare", "rate", None,
            lambda block, system: block.standby == "warm"),
        Row("common_cause", "Common cause", "A further rate, which fails all these units at once", "none", 0),
    ),
    "shock": (_NAME, Row("rate", "Rate", "How often it stops the working system", "such as 2/year")),
    "system": (
        Row("shared_crews", "Shared crews", "Crews that serve all subsystems, from left to right",
            "each has its own", None),
        Row("restoration", "Restoration", "The rate at which a down system returns to as-new. Shocks need it",
            "rate, or none", None),
        Row("fails_while_down", "", "Whether units go on failing while the system is down"),
    ),
}
# fmt: on
_COUNTS = (
    ("subsystem", "units"),
    ("subsystem", "needed"),
    ("subsystem", "crews"),
    ("system", "shared_crews"),
)


class _Switch(QCheckBox):
    committed = Signal(object)

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.clicked.connect(lambda: self.committed.emit(self.isChecked()))


def _field_for(row: Row) -> Any:
    if row.name == "standby":
        return ChoiceButtons(get_args(Standby))
    if row.name == "fails_while_down":
        return _Switch("Units fail while the system is down")
    return TextField() if row is _NAME else ExpressionField(row.placeholder)


class BlockForm(QWidget):
    def __init__(self, document: Document, kind: str, commit: Callable[[Row, Any], None]) -> None:
        super().__init__()
        self.document = document
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(4)
        heading = plain_label("Whole system" if kind == "system" else kind.title())
        heading.setStyleSheet("font-weight: bold")
        self.rows.addRow(heading)
        self.fields = {row: _field_for(row) for row in _ROWS[kind]}
        for row, field in self.fields.items():
            field.setToolTip(row.tip)
            field.setAccessibleName(row.title or row.tip)
            field.committed.connect(partial(commit, row))
            if row.title:
                self.rows.addRow(row.title, field)
            else:
                self.rows.addRow(field)

    def field(self, name: str) -> Any:
        return next(field for row, field in self.fields.items() if row.name == name)

    def show_block(self, block: Any) -> None:
        model = self.document.model
        scope = model.scope()
        for row, field in self.fields.items():
            value = getattr(block, row.name)
            self.rows.setRowVisible(field, row.applies(block, model.system))
            if isinstance(field, ExpressionField):
                field.show_value(None if value == row.blank else value, scope)
                if value == "":
                    field.show_fault("It needs a value.")
            elif isinstance(field, _Switch):
                field.setChecked(value)
            else:
                field.show_text(value)


class BlockInspector(QScrollArea):
    typed = Signal(object)
    """The Model as it would be with the count that is being typed."""

    def __init__(self, document: Document, strip: BlockStrip) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.document = document
        self.strip = strip
        self.forms = {
            kind: BlockForm(document, kind, self._commit_system if kind == "system" else self._commit_block)
            for kind in _ROWS
        }
        self.copula = QPushButton("Restore by copula repair")
        self.copula.setToolTip(f"<qt>{COPULA_FACTS}</qt>")
        self.copula.clicked.connect(self._restore_by_copula)
        self.forms["system"].rows.insertRow(3, "", self.copula)
        self.hint = plain_label("Click a block to edit it.", wrap=True, muted=True)
        content = QWidget()
        column = QVBoxLayout(content)
        for widget in (*self.forms.values(), self.hint):
            column.addWidget(widget)
        column.addStretch()
        self.setWidget(content)
        for kind, name in _COUNTS:
            self.forms[kind].field(name).textEdited.connect(partial(self._preview, kind, name))
        strip.selection_changed.connect(self._follow)
        strip.block_added.connect(self._ask_for_rate)
        self._follow()

    def _follow(self) -> None:
        model, place = self.document.model, self.strip.selected
        if model.system is None:
            return
        # A shock is of no use without restoration, so the system's fields stand beside it.
        shown = {"system": model.system} if place is None or place.kind == "shock" else {}
        if place is not None:
            shown[place.kind] = editing.block_at(model, place)
        for kind, form in self.forms.items():
            form.setVisible(kind in shown)
            if kind in shown:
                form.show_block(shown[kind])
        self.hint.setVisible(place is None and bool(self.strip.cards))

    def _ask_for_rate(self) -> None:
        if place := self.strip.selected:
            self.forms[place.kind].field("rate" if place.kind == "shock" else "failure").setFocus()

    def _preview(self, kind: str, name: str, text: str) -> None:
        draft = self.document.model.variant()
        if kind == "system":
            editing.update_system(draft, **{name: typed_value(text) if text else None})
        elif self.strip.selected:
            editing.update_block(draft, self.strip.selected, **{name: typed_value(text)})
        self.typed.emit(draft)

    def _commit_block(self, row: Row, value: Any) -> None:
        if place := self.strip.selected:
            with self.document.edit(f"Change {place.kind}") as model:
                editing.update_block(model, place, **{row.name: row.blank if value == "" else value})

    def _commit_system(self, row: Row, value: Any) -> None:
        with self.document.edit("Change system") as model:
            editing.update_system(model, **{row.name: row.blank if value == "" else value})

    def _restore_by_copula(self) -> None:
        with self.document.edit("Restore by copula") as model:
            editing.update_system(model, restoration=copula_rate(model))
