"""What belongs to the model as a whole: its title, time unit, mission time and money."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QPlainTextEdit, QWidget

from relgui.base.errors import Place
from relgui.base.numbers import Value
from relgui.base.units import TIME_UNITS, time_unit
from relgui.gui.document import Document
from relgui.gui.panels.side_panel import SidePanel
from relgui.gui.widgets.fields import ExpressionField, TextField, plain_label, plain_tooltip
from relgui.model.expressions.scope import Scope
from relgui.model.scenarios import scenario_values


class _Paragraphs(QPlainTextEdit):
    """Hands over every keystroke, so that saving in the middle of a sentence loses nothing."""

    typed = Signal(str, bool)
    """The text, and whether it carries on from the last one."""

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True)
        self._carrying_on = False
        self.textChanged.connect(self._hand_over)

    def show_text(self, text: str) -> None:
        if text != self.toPlainText():
            self._carrying_on = False
            self.blockSignals(True)
            self.setPlainText(text)
            self.blockSignals(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._carrying_on = False
        super().focusOutEvent(event)

    def _hand_over(self) -> None:
        carrying_on, self._carrying_on = self._carrying_on, True
        self.typed.emit(self.toPlainText(), carrying_on)


class ModelSettingsPanel(SidePanel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.title = TextField("Untitled")
        self.description = _Paragraphs()
        self.source = TextField("Where the model comes from")
        self.time_unit = QComboBox()
        self.mission_time = ExpressionField("None; such as 10 years")
        self.revenue = ExpressionField("0")
        self.service_cost = ExpressionField("0")
        self._money_note = plain_label(wrap=True, muted=True)
        self._lay_out()
        self.title.committed.connect(lambda text: self._set("title", text))
        self.description.typed.connect(lambda text, amend: self._set("description", text, amend))
        self.source.committed.connect(lambda text: self._set("source", text))
        self.time_unit.activated.connect(self._choose_unit)
        self.mission_time.committed.connect(lambda value: self._set("mission_time", value or None))
        self.revenue.committed.connect(lambda value: self._set_money("revenue", value))
        self.service_cost.committed.connect(lambda value: self._set_money("service_cost", value))

    def _lay_out(self) -> None:
        for unit in TIME_UNITS:
            self.time_unit.addItem(f"{unit.name}s", unit.symbol)
        self.time_unit.setToolTip(
            plain_tooltip(
                "Plain numbers are relabelled, not converted. Values with a unit, such as 500 FIT, follow."
            )
        )
        self.mission_time.setToolTip("PFDavg and PFH are averages over this time")
        self.description.setPlaceholderText("What the system is, and what is assumed")
        self.description.setMinimumHeight(2 * self.fontMetrics().height())
        form = QFormLayout(self)
        form.setContentsMargins(6, 6, 6, 6)
        form.addRow("Title", self.title)
        form.addRow(self.description)
        form.addRow("Source", self.source)
        form.addRow("Time unit", self.time_unit)
        form.addRow("Mission time", self.mission_time)
        form.addRow("Revenue", self.revenue)
        form.addRow("Service cost", self.service_cost)
        form.addRow(self._money_note)

    def refresh(self) -> None:
        model = self.document.model
        unit = time_unit(model.time_unit)
        scope = Scope(model.parameters | scenario_values(model, self.document.scenario), unit.symbol)
        self.title.show_text(model.title)
        self.description.show_text(model.description)
        self.source.show_text(model.source)
        self.source.setToolTip(plain_tooltip(model.source))
        self.time_unit.setCurrentIndex(TIME_UNITS.index(unit))
        self.mission_time.show_value(model.mission_time, scope)
        self.revenue.show_value(model.profit.revenue or None, scope)
        self.service_cost.show_value(model.profit.service_cost or None, scope)
        self._money_note.setText(
            f"Revenue is earned each working {unit.name}; service is paid every {unit.name}."
        )

    def reveal(self, place: Place) -> None:
        fields = {"mission_time": self.mission_time, "profit": self.revenue}
        if place.kind == "model" and place.key in fields:
            fields[str(place.key)].setFocus()

    def _set(self, setting: str, value: Value | None, amend: bool = False) -> None:
        with self.document.edit(f"Change {setting.replace('_', ' ')}", amend) as model:
            setattr(model, setting, value)

    def _choose_unit(self, index: int) -> None:
        unit = TIME_UNITS[index]
        if unit != time_unit(self.document.model.time_unit):
            self._set("time_unit", unit.symbol)
            self.document.message.emit(f"Plain numbers now count in {unit.name}s. They were not converted.")

    def _set_money(self, setting: str, value: Value) -> None:
        with self.document.edit(f"Change {setting.replace('_', ' ')}") as model:
            model.profit = replace(model.profit, **{setting: value or 0})
