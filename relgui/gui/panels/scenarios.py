"""Named sets of parameter values: a row for each parameter and a column for each scenario."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from relgui.base.errors import Place
from relgui.base.names import unused_name
from relgui.base.numbers import typed_value, value_text
from relgui.gui.document import Document
from relgui.gui.panels.cell_table import Cell, CellTable
from relgui.gui.panels.parameters import explain_value, value_cell
from relgui.gui.panels.side_panel import SidePanel, ask_name
from relgui.gui.results.views.saved_views import SavedViews
from relgui.gui.theme import Tone
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import plain_label
from relgui.gui.widgets.form import Field, Form
from relgui.model.expressions.names import name_key
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model
from relgui.model.scenarios import (
    add_scenario,
    remove_scenario,
    rename_scenario,
    scenario_values,
    set_in_scenario,
)
from relgui.model.units.inference import parameter_powers
from relgui.study.views.catalog import plot_kind
from relgui.study.views.plot_data import BASE_CASE

_FIRST_SCENARIO = 1


class ScenariosPanel(SidePanel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.views = SavedViews(document)
        tip = "The values that all results are worked out for"
        self.form = Form(Field("active", "Results for", tip, Choice))
        self.table = CellTable()
        self.table.setAccessibleName("Scenarios")
        self.hint = plain_label(wrap=True, muted=True)
        self.overlay = QCheckBox("Overlay on the plot")
        self.overlay.setToolTip("Draw one curve for each scenario")
        self.add_action = make_action(self, "Add scenario…", self._add, icon_name="plus")
        self.rename_action = make_action(self, "Rename scenario…", self._rename, icon_name="rename-outline")
        self.duplicate_action = make_action(
            self, "Duplicate scenario", self._duplicate, icon_name="content-duplicate"
        )
        self.delete_action = make_action(self, "Delete scenario", self._delete, icon_name="minus")
        self.table.addActions(
            [self.add_action, self.rename_action, self.duplicate_action, self.delete_action]
        )
        self._lay_out()
        self.form["active"].committed.connect(document.set_scenario)
        self.overlay.clicked.connect(self._overlay)
        self.table.cells.edited.connect(self._edit)
        self.table.selectionModel().currentColumnChanged.connect(self._enable_actions)
        self.table.horizontalHeader().sectionDoubleClicked.connect(self._rename_column)
        document.view_changed.connect(self._follow)
        document.replaced.connect(self.table.reset)
        document.replaced.connect(self._enable_actions)

    def _lay_out(self) -> None:
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setMinimumSectionSize(56)
        row = QHBoxLayout()
        row.setSpacing(0)
        row.addWidget(self.overlay, 1)
        for action in self.table.actions():
            row.addWidget(tool_button(action))
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.form)
        column.addWidget(self.table, 1)
        column.addWidget(self.hint)
        column.addLayout(row)

    def selected(self) -> str:
        """The scenario of the current column, or the empty text."""
        return self._scenario_at(self.table.currentIndex().column())

    def refresh(self) -> None:
        model = self.document.model
        titles = {name: name or BASE_CASE for name in ("", *model.scenarios)}
        self.form["active"].offer(titles, self.document.scenario or "")
        self._show_table()
        view = self.views.current
        self.overlay.setEnabled(bool(model.scenarios) and "scenarios" in plot_kind(view.kind).settings)
        self.overlay.setChecked(len(view.scenarios) > 1)
        self.hint.setText(
            "Type over the values that differ. Grey ones are those of the base case."
            if model.scenarios
            else "A scenario is a named set of values, such as “slow repair”. Add one with +."
        )
        self._enable_actions()

    def reveal(self, place: Place) -> None:
        if place.kind == "scenario" and place.key in self.document.model.scenarios:
            self.refresh()
            self._select(str(place.key))

    def _show_table(self) -> None:
        model = self.document.model
        headings = [Cell("Name"), *(Cell(name, tip=name) for name in model.scenarios)]
        names = [Cell(plain(name), tip=model.parameter_descriptions.get(name, "")) for name in self._names()]
        columns = [_column(model, scenario, self._names()) for scenario in model.scenarios]
        renamed = headings != self.table.cells.headings
        self.table.cells.show(headings, list(zip(names, *columns, strict=True)))
        if renamed:
            self.table.resizeColumnsToContents()

    def _names(self) -> list[str]:
        """The parameters, and then the names that scenarios set in vain, so that they can be cleared."""
        model = self.document.model
        named = (name for settings in model.scenarios.values() for name in settings)
        return list(dict.fromkeys([*model.parameters, *(n for n in named if not model.find_parameter(n))]))

    def _scenario_at(self, column: int) -> str:
        names = list(self.document.model.scenarios)
        return names[column - _FIRST_SCENARIO] if 0 <= column - _FIRST_SCENARIO < len(names) else ""

    def _select(self, scenario: str) -> None:
        column = list(self.document.model.scenarios).index(scenario) + _FIRST_SCENARIO
        self.table.go_to(max(0, self.table.currentIndex().row()), column)

    def _enable_actions(self) -> None:
        self.add_action.setEnabled(bool(self.document.model.parameters))
        for action in (self.rename_action, self.duplicate_action, self.delete_action):
            action.setEnabled(bool(self.selected()))

    def _edit(self, row: int, column: int, text: str) -> None:
        with self.document.edit("Edit scenario") as model:
            set_in_scenario(model, self._scenario_at(column), self._names()[row], typed_value(text))

    def _add(self) -> None:
        taken = self.document.model.scenarios
        if name := ask_name(self, "Add scenario", unused_name(f"Scenario {len(taken) + 1}", taken), taken):
            self._insert(name, like="")

    def _duplicate(self) -> None:
        self._insert(unused_name(self.selected(), self.document.model.scenarios), like=self.selected())

    def _insert(self, name: str, like: str) -> None:
        with self.document.edit("Add scenario") as model:
            add_scenario(model, name, like)
        self._select(name)
        self.table.setFocus()

    def _rename_column(self, column: int) -> None:
        if scenario := self._scenario_at(column):
            self._select(scenario)
            self._rename()

    def _rename(self) -> None:
        old = self.selected()
        if new := ask_name(self, "Rename scenario", old, self.document.model.scenarios):
            was_active = self.document.scenario == old
            with self.document.edit("Rename scenario") as model:
                rename_scenario(model, old, new)
            if was_active:
                self.document.set_scenario(new)

    def _delete(self) -> None:
        with self.document.edit("Delete scenario") as model:
            remove_scenario(model, self.selected())

    def _overlay(self, wanted: bool) -> None:
        self.views.change(scenarios=("", *self.document.model.scenarios) if wanted else ())


def _column(model: Model, scenario: str, names: list[str]) -> list[Cell]:
    values = scenario_values(model, scenario)
    scope = model.scope().with_values(values)
    values = model.scenarios[scenario] | values
    cells, powers = [], parameter_powers(model, scope)
    for name in names:
        if name not in values:
            cells.append(Cell(plain(model.parameters.get(name, "")), "", "As in the base case", "muted"))
            continue
        worth = value_cell(name, scope)
        colour: Tone = "error" if worth.icon else "accent"
        cells.append(Cell(plain(values[name]), value_text(values[name]), worth.tip, colour, worth.icon))
    explainers = (partial(explain_value, powers.get(name_key(name)), scope) for name in names)
    return [replace(cell, explain=explain) for cell, explain in zip(cells, explainers, strict=True)]
