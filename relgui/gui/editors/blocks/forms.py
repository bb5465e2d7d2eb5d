"""The inspector for blocks: the selected subsystem or shock, or else the system as a whole."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QScrollArea, QVBoxLayout, QWidget

from relgui.base.numbers import typed_value
from relgui.gui.document import Document
from relgui.gui.editors.blocks.strip import BlockStrip
from relgui.gui.widgets.controls import ChoiceButtons, Switch
from relgui.gui.widgets.fields import ExpressionField, TextField, heading, plain_label
from relgui.gui.widgets.form import Field, Form
from relgui.model.blocks import editing
from relgui.model.blocks.options import Option, options_of
from relgui.model.elements import Shock, Subsystem, System
from relgui.model.laws.copula_repair import COPULA_FACTS, copula_rate
from relgui.model.model import Model

_CONTROLS: dict[str, Callable[[], QWidget]] = {
    "text": TextField,
    "count": ExpressionField,
    "rate": ExpressionField,
    "choice": ChoiceButtons,
    "switch": Switch,
}


def _field(option: Option) -> Field:
    control = _CONTROLS.get(option.holds, ExpressionField if option.is_expression else TextField)
    choices = {word: word.title() for word in option.choices}
    return Field(option.name, option.title, option.tip, control, choices, option.placeholder, option.blank)


class BlockForm(Form):
    """`under` gives a widget to show below the option of that name."""

    def __init__(self, title: str, block_type: type, **under: QWidget) -> None:
        super().__init__(heading(title))
        self.options = options_of(block_type)
        for option in self.options:
            self.add(_field(option))
            if option.name in under:
                self.add(("", under[option.name]))

    def show_block(self, block: Any, model: Model) -> None:
        values = {option.name: getattr(block, option.name) for option in self.options}
        self.show_rows({option.name: option.applies(block, model.system) for option in self.options})
        self.show_values(values, model.scope())
        for name, value in values.items():
            if value == "" and isinstance(self[name], ExpressionField):
                self[name].show_fault("It needs a value.")


class BlockInspector(QScrollArea):
    typed = Signal(object)
    """The Model as it would be with the count that is being typed."""

    def __init__(self, document: Document, strip: BlockStrip) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.document = document
        self.strip = strip
        self.copula = QPushButton("Restore by copula repair")
        self.copula.setToolTip(f"<qt>{COPULA_FACTS}</qt>")
        self.copula.clicked.connect(self._restore_by_copula)
        self.forms = {
            "subsystem": BlockForm("Subsystem", Subsystem),
            "shock": BlockForm("Shock", Shock),
            "system": BlockForm("Whole system", System, restoration=self.copula),
        }
        self.hint = plain_label("Click a block to edit it.", wrap=True, muted=True)
        content = QWidget()
        column = QVBoxLayout(content)
        for widget in (*self.forms.values(), self.hint):
            column.addWidget(widget)
        column.addStretch()
        self.setWidget(content)
        for kind, form in self.forms.items():
            form.edited.connect(partial(self._commit, kind))
            for option in form.options:
                if option.holds == "count":
                    form[option.name].textEdited.connect(partial(self._preview, kind, option.name))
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
                form.show_block(shown[kind], model)
        self.hint.setVisible(place is None and bool(self.strip.cards))

    def _ask_for_rate(self) -> None:
        if place := self.strip.selected:
            self.forms[place.kind]["rate" if place.kind == "shock" else "failure"].setFocus()

    def _preview(self, kind: str, name: str, text: str) -> None:
        draft = self.document.model.variant()
        if kind == "system":
            editing.update_system(draft, **{name: typed_value(text) if text else None})
        elif self.strip.selected:
            editing.update_block(draft, self.strip.selected, **{name: typed_value(text)})
        self.typed.emit(draft)

    def _commit(self, kind: str, name: str, value: Any) -> None:
        with self.document.edit(f"Change {kind}") as model:
            if kind == "system":
                editing.update_system(model, **{name: value})
            elif self.strip.selected:
                editing.update_block(model, self.strip.selected, **{name: value})

    def _restore_by_copula(self) -> None:
        with self.document.edit("Restore by copula") as model:
            editing.update_system(model, restoration=copula_rate(model))
