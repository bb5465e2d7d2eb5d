"""Phases, and the parameter values of the chosen one."""

from functools import partial

from relgui.base.names import unused_name
from relgui.base.numbers import Value, typed_value, value_text
from relgui.base.units import time_unit
from relgui.gui.editors.schedule.page import ListPage, number_cell
from relgui.gui.panels.cell_table import Cell
from relgui.gui.panels.parameters import value_cell
from relgui.model.diagram.schedule_checks import phase_duration
from relgui.model.elements import Phase
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import plain

_VALUE_HEADINGS = (
    Cell("Parameter"),
    Cell("In this phase", tip="Type over the values that differ. Empty a cell to keep the usual value."),
    Cell("Comes to"),
)


class PhasesPage(ListPage):
    setting, noun = "phases", "phase"
    fields = ("name", "duration")
    headings = (Cell("Name"), Cell("Lasts", tip="Such as 8 hours"), Cell("Changes"))
    explanation = (
        "<p><b>Phases</b> follow each other in the listed order, and then repeat: day and night, or summer "
        "and winter.</p>"
        "<p>Each phase gives some parameters other values, and so changes the rates, rewards, capacities "
        "and costs that use them. Grey values are the usual ones.</p>"
        "<p>A value may use the usual ones: typing <b>5λ</b> for λ makes failures five times as frequent "
        "in that phase.</p>"
    )

    def new_entry(self) -> Phase:
        taken = [phase.name for phase in self.entries]
        return Phase(unused_name(f"Phase {len(taken) + 1}", taken), "12 hours")

    def row_of(self, index: int, scope: Scope) -> list[Cell]:
        phase, check = self.entries[index], partial(phase_duration, self.document.model, index, scope)
        changes = ", ".join(map(plain, phase.parameters))
        return [
            Cell(phase.name or f"Phase {index + 1}", phase.name, phase.name),
            number_cell(phase.duration, scope, check, time_unit(scope.time_unit).symbol),
            Cell(changes or "nothing", tip=changes, tone="muted"),
        ]

    def show_details(self, index: int | None, scope: Scope) -> None:
        self.details_title.setText(
            "Values" if index is None else f"Values in {self.table.cells.rows[index][0].text}"
        )
        rows = []
        if index is not None:
            settings = self.entries[index].parameters
            own = {name_key(name): value for name, value in settings.items()}
            during = scope.in_phase(settings)
            rows = [self._value_row(name, own.get(name_key(name)), during) for name in self._names(index)]
        self.details.cells.show(_VALUE_HEADINGS, rows)

    def edit_detail(self, row: int, column: int, text: str) -> None:
        index = self.current or 0
        name = self._names(index)[row]
        settings = {n: v for n, v in self.entries[index].parameters.items() if name_key(n) != name_key(name)}
        self.change(index, "Edit phase", parameters=settings | ({name: typed_value(text)} if text else {}))

    def _names(self, index: int) -> list[str]:
        """The parameters, and then the names that the phase sets in vain, so that they can be cleared."""
        model = self.document.model
        return [
            *model.parameters,
            *(n for n in self.entries[index].parameters if not model.find_parameter(n)),
        ]

    def _value_row(self, name: str, own: Value | None, during: Scope) -> list[Cell]:
        usual = value_text(during.definitions.get(name_key(name)))
        value = (
            Cell(usual, "", tone="muted")
            if own is None
            else Cell(value_text(own), value_text(own), tone="accent")
        )
        model = self.document.model
        unknown = Cell("no such parameter", tone="error")
        outcome = value_cell(name, during) if model.find_parameter(name) else unknown
        return [Cell(plain(name), tip=model.parameter_descriptions.get(name, "")), value, outcome]
