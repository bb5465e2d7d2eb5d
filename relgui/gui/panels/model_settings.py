"""What belongs to the model as a whole: its title, time unit, mission time and money."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from relgui.base.errors import Place
from relgui.base.units import TIME_UNITS, time_unit
from relgui.gui.document import Document
from relgui.gui.panels.side_panel import SidePanel
from relgui.gui.widgets.controls import Choice, Paragraphs
from relgui.gui.widgets.fields import Note, TextField, plain_tooltip
from relgui.gui.widgets.form import Field, Form
from relgui.model.expressions.scope import Scope
from relgui.model.scenarios import scenario_values

_UNIT_TIP = "Plain numbers are relabelled, not converted. Values with a unit, such as 500 FIT, follow."
_MONEY = ("revenue", "service_cost")
# fmt: off
_ROWS = (
    Field("title", "Title", control=TextField, placeholder="Untitled"),
    (Field("description", "Description", control=Paragraphs,
           placeholder="What the system is, and what is assumed"),),
    Field("source", "Source", control=TextField, placeholder="Where the model comes from"),
    Field("time_unit", "Time unit", _UNIT_TIP, Choice, {unit.symbol: f"{unit.name}s" for unit in TIME_UNITS}),
    Field("mission_time", "Mission time", "PFDavg and PFH are averages over this time",
          placeholder="None; such as 10 years", blank=None),
    Field("revenue", "Revenue", placeholder="0", blank=0),
    Field("service_cost", "Service cost", placeholder="0", blank=0),
)
# fmt: on


class ModelSettingsPanel(SidePanel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self._money_note = Note()
        self.form = Form(*_ROWS, self._money_note)
        self.form["description"].setMinimumHeight(2 * self.fontMetrics().height())
        self.form.edited.connect(self._set)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.form)

    def refresh(self) -> None:
        model = self.document.model
        unit = time_unit(model.time_unit)
        scope = Scope(model.parameters | scenario_values(model, self.document.scenario), unit.symbol)
        values = {name: getattr(model.profit if name in _MONEY else model, name) for name in self.form.fields}
        self.form.show_values(values | {"time_unit": unit.symbol}, scope)
        self.form["source"].setToolTip(plain_tooltip(model.source))
        self._money_note.show_text(
            f"Revenue is earned each working {unit.name}; service is paid every {unit.name}."
        )

    def reveal(self, place: Place) -> None:
        names = {"mission_time": "mission_time", "profit": "revenue"}
        if place.kind == "model" and place.key in names:
            self.form[names[str(place.key)]].setFocus()

    def _set(self, name: str, value: Any) -> None:
        amend = name == "description" and self.form[name].carrying_on
        with self.document.edit(f"Change {name.replace('_', ' ')}", amend) as model:
            if name in _MONEY:
                model.profit = replace(model.profit, **{name: value})
            else:
                setattr(model, name, (value or None) if name == "mission_time" else value)
        if name == "time_unit":
            unit = time_unit(value).name
            self.document.message.emit(f"Plain numbers now count in {unit}s. They were not converted.")
