"""What belongs to the model as a whole: its title, time unit, target, mission time and money."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from relgui.base.errors import ModelError, Place
from relgui.base.numbers import format_number
from relgui.base.units import TIME_UNITS, time_unit
from relgui.gui.document import Document
from relgui.gui.panels.side_panel import SidePanel
from relgui.gui.widgets.controls import Choice, Paragraphs
from relgui.gui.widgets.fields import Note, TextField, ask, plain_tooltip
from relgui.gui.widgets.form import Field, Form
from relgui.gui.widgets.room import scrolling
from relgui.model.scenarios import scenario_values
from relgui.model.units.conversion import convert_time_unit, has_plain_numbers

_UNIT_TIP = "What a plain number counts in. Values with a unit of their own, such as 500 FIT, follow it"
_MONEY = ("revenue", "service_cost")
# fmt: off
_ROWS = (
    Field("title", "Title", control=TextField, placeholder="Untitled"),
    (Field("description", "Description", control=Paragraphs,
           placeholder="What the system is, and what is assumed"),),
    Field("source", "Source", control=TextField, placeholder="Where the model comes from"),
    Field("time_unit", "Time unit", _UNIT_TIP, Choice, {unit.symbol: f"{unit.name}s" for unit in TIME_UNITS}),
    Field("display_unit", "Show times in", "The unit of times in results. It changes no number", Choice,
          {"": "a unit that suits"} | {unit.symbol: f"{unit.name}s" for unit in TIME_UNITS}),
    Field("availability_target", "Availability target", "The headline says whether it is met in the long run",
          placeholder="None; such as 99.5%", blank=None),
    Field("mission_time", "Mission time", "PFDavg and PFH are averages over this time",
          placeholder="None; such as 10 years", blank=None),
    Field("demand", "Demand", "Which figure of a safety function carries the SIL band", Choice,
          {None: "not stated: both figures", "low": "low: PFDavg", "high": "high or continuous: PFH"}),
    Field("revenue", "Revenue", placeholder="0", blank=0),
    Field("service_cost", "Service cost", placeholder="0", blank=0),
)
# fmt: on


class ModelSettingsPanel(SidePanel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self._money_note = Note()
        self.form = Form(*_ROWS, self._money_note)
        self.form.setContentsMargins(6, 6, 6, 6)
        self.form["description"].setMinimumHeight(4 * self.fontMetrics().height())
        self.form.edited.connect(self._set)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(scrolling(self.form))

    def refresh(self) -> None:
        model = self.document.model
        unit = time_unit(model.time_unit)
        scope = model.scope().with_values(scenario_values(model, self.document.scenario))
        values = {name: getattr(model.profit if name in _MONEY else model, name) for name in self.form.fields}
        with suppress(ModelError):  # The checks report it.
            values["display_unit"] = model.display_unit and time_unit(model.display_unit).symbol
        self.form.show_values(values | {"time_unit": unit.symbol}, scope)
        self.form.show_rows({"demand": model.demand or model.mission_time not in (None, "")})
        self.form["source"].setToolTip(plain_tooltip(model.source))
        self._money_note.show_text(
            f"Revenue is earned each working {unit.name}; service is paid every {unit.name}."
        )

    def reveal(self, place: Place) -> None:
        name = "revenue" if place.key == "profit" else str(place.key)
        if place.kind == "model" and name in self.form.fields:
            self.form[name].setFocus()

    def _set(self, name: str, value: Any) -> None:
        if name == "time_unit":
            self._set_time_unit(value)
            return
        amend = name == "description" and self.form[name].carrying_on
        with self.document.edit(f"Change {name.replace('_', ' ')}", amend) as model:
            if name in _MONEY:
                model.profit = replace(model.profit, **{name: value})
            else:
                setattr(model, name, (value or None) if name == "mission_time" else value)

    def _set_time_unit(self, symbol: str) -> None:
        old, new = time_unit(self.document.model.time_unit), time_unit(symbol)
        answer = "accept"
        if has_plain_numbers(self.document.model, symbol):
            converted = format_number(0.001 * new.seconds / old.seconds, 3)
            answer = ask(
                self,
                f"Convert the plain numbers from {old.name}s to {new.name}s?",
                f"Convert keeps the system as it is: a rate of 0.001 becomes {converted}.\n"
                f"Reinterpret keeps the numbers, and so changes the results: 0.001 per {old.name} "
                f"becomes 0.001 per {new.name}.",
                "Convert",
                "Reinterpret",
            )
        if answer != "cancel":
            with self.document.edit("Change time unit") as model:
                if answer == "accept":
                    convert_time_unit(model, symbol)
                model.time_unit = symbol
        self.refresh()
