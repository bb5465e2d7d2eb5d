"""The table of parameters, with a description and a slider for the selected one."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QStyleOptionViewItem, QVBoxLayout, QWidget

from relgui.base.errors import ModelError, Place, RelguiError
from relgui.base.numbers import Value, format_number, typed_value, value_text
from relgui.gui.document import Document
from relgui.gui.panels.cell_table import Cell, CellTable
from relgui.gui.panels.parameter_slider import ParameterSlider
from relgui.gui.panels.side_panel import SidePanel
from relgui.gui.panels.symbol_field import SymbolField
from relgui.gui.panels.uncertainty_column import (
    INVITATION,
    DistributionMenu,
    distribution_cell,
    set_distribution,
)
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import TextField, plain_label, sentence, show_error
from relgui.gui.widgets.later import later
from relgui.model.expressions.dimensions import ANYTHING, DURATION, RATE, Sort
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model
from relgui.model.parameters import remove_parameter, rename_parameter, require_free_name, uses
from relgui.model.scenarios import scenario_values, set_value_in_use
from relgui.model.uncertainty.inputs import UNCERTAINTY_PLACE
from relgui.model.units.inference import parameter_powers
from relgui.model.units.read_outs import read_out, unit_suffix
from relgui.model.units.typed_values import kept_value

NAME, EXPRESSION, MEANING, UNCERTAINTY = range(4)

_HEADINGS = (
    Cell("Name"),
    Cell("Value", tip="A number or a formula, with units if you like: 0.001, 1/MTTR, 500 FIT, 2/year"),
    Cell("Meaning", tip="What a formula comes to in the model's time unit, and your description"),
    Cell("Uncertainty", tip=INVITATION),
)
_MISSING = "needs a value"
_TYPICAL_VALUE = "0.00001/h"
_VALUE_SHARE = 0.3
_MOST_FITTED_ROWS = 100  # Measuring more would slow every edit.
_NEW_ROW = (Cell("New…", "", "Type a name to add a parameter", "muted"), Cell(), Cell(), Cell())


class ParametersPanel(SidePanel):
    """Shows the values in use. Where the active scenario sets one, edits go to that scenario."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self._powers: dict[str, float] = {}
        self.table = CellTable()
        self.scenario_note = plain_label(wrap=True)
        self.table.setAccessibleName("Parameters")
        self.description = TextField("Description")
        self.description.setAccessibleName("Description of the parameter")
        self.symbol = SymbolField(document)
        self.slider = ParameterSlider()
        self.hint = plain_label(wrap=True, muted=True)
        self.add_action = make_action(self, "Add parameter", self._start_new, icon_name="plus")
        self.remove_action = make_action(self, "Remove parameter", self._remove, "Delete", "minus")
        self.remove_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.uncertainty_action = make_action(
            self, "Uncertainty", lambda: None, icon_name="plus-minus",
            tip="Say how well each parameter is known",
        )  # fmt: skip
        self.uncertainty_action.setCheckable(True)
        self.distributions = DistributionMenu(document, self.selected)
        self._lay_out()
        self._show_last_column()
        self.uncertainty_action.toggled.connect(self._show_last_column)
        self.table.cells.edited.connect(self._edit)
        self.table.selectionModel().currentRowChanged.connect(self._show_selected)
        self.description.committed.connect(lambda text: self._describe(self.selected(), text))
        self.slider.tried.connect(lambda value: document.try_values({self.selected(): value}))
        self.slider.chosen.connect(self._keep_slid)
        document.parameters_added.connect(self.table.scrollToBottom)
        document.replaced.connect(self.table.reset)
        document.replaced.connect(self._show_selected)

    def _lay_out(self) -> None:
        self.table.cells.show(_HEADINGS, [])
        self.table.addActions([self.add_action, self.remove_action, self.uncertainty_action])
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.ResizeToContents)
        header.setMinimumSectionSize(header.fontMetrics().horizontalAdvance("Value") + 12)
        header.setDefaultSectionSize(header.minimumSectionSize())  # A stretched column is never narrower.
        header.setStretchLastSection(True)
        # Later, since the stretched column gets its width only after the scroll bar has come or gone.
        refit = QTimer(self, singleShot=True, interval=0)
        refit.timeout.connect(self._fit_rows)
        for signal in (header.sectionResized, header.geometriesChanged):
            signal.connect(lambda *_: refit.start())
        self.table.setWordWrap(True)
        self.table.setVerticalScrollMode(CellTable.ScrollMode.ScrollPerPixel)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        row = QHBoxLayout()
        row.setSpacing(2)
        buttons = map(tool_button, (self.uncertainty_action, self.add_action, self.remove_action))
        self.distributions.setSizePolicy(self.description.sizePolicy())
        for widget in (self.description, self.symbol, self.distributions, *buttons):
            row.addWidget(widget)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.scenario_note)
        column.addWidget(self.table, 1)
        column.addLayout(row)
        column.addWidget(self.slider)
        column.addWidget(self.hint)

    def selected(self) -> str:
        """The selected parameter's name, or the empty text."""
        return self._name_at(self.table.currentIndex().row())

    def refresh(self) -> None:
        model, overrides = self.document.model, self._overrides()
        values = model.parameters | overrides | self.document.trial_values
        scope = model.scope().with_values(overrides).with_values(self.document.trial_values)
        if not self.document.trial_values:
            self._powers = parameter_powers(model, scope)
        rows = [self._row(name, value, scope, name in overrides) for name, value in values.items()]
        self.table.cells.show(_HEADINGS, [*rows, _NEW_ROW])
        self.scenario_note.setVisible(bool(overrides))
        self.scenario_note.setText(
            f"Scenario “{self.document.scenario}” sets the marked values. Changes to them go to the scenario."
        )
        if not self.document.trial_values:
            self._fit_columns()
            self._show_selected()

    def _show_last_column(self) -> None:
        """The panel has room for the meanings or for the distributions."""
        is_asked = self.uncertainty_action.isChecked()
        self.table.setColumnHidden(MEANING, is_asked)
        self.table.setColumnHidden(UNCERTAINTY, not is_asked)
        self.description.setVisible(not is_asked)
        self.symbol.setVisible(not is_asked)
        self.distributions.setVisible(is_asked)
        self._fit_rows()
        self._show_selected()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """The values take what they need, up to a share of the panel, and the meanings wrap in the rest."""
        measure = self.fontMetrics().horizontalAdvance
        cells = (row[EXPRESSION] for row in self.table.cells.rows[:_MOST_FITTED_ROWS])
        needed = max((measure(cell.text) + (34 if cell.icon else 12) for cell in cells), default=0)
        width = min(max(needed, measure(_TYPICAL_VALUE)), round(self.width() * _VALUE_SHARE))
        self.table.horizontalHeader().resizeSection(EXPRESSION, width)
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Qt's own fitting forgets the grid's pixel, and so cuts a text that only just needs another line."""
        table, option = self.table, QStyleOptionViewItem()
        table.initViewItemOption(option)
        option.features |= QStyleOptionViewItem.ViewItemFeature.WrapText
        shown = [column for column in range(len(_HEADINGS)) if not table.isColumnHidden(column)]

        def needed(row: int, column: int) -> int:
            option.rect = QRect(0, 0, table.columnWidth(column) - 1, 1)
            return table.itemDelegate().sizeHint(option, table.cells.index(row, column)).height() + 1

        least = table.verticalHeader().defaultSectionSize() - 4
        for row in range(min(len(table.cells.rows), _MOST_FITTED_ROWS)):
            table.setRowHeight(row, max(least, *(needed(row, column) for column in shown)))

    def reveal(self, place: Place) -> None:
        if place.kind != "parameter":
            return
        is_distribution = place.text.startswith(UNCERTAINTY_PLACE.text)
        if is_distribution:
            self.uncertainty_action.setChecked(True)
        if name := self.document.model.find_parameter(str(place.key)):
            self.refresh()
            row = list(self.document.model.parameters).index(name)
            self.table.go_to(row, UNCERTAINTY if is_distribution else EXPRESSION)

    def _name_at(self, row: int) -> str:
        names = list(self.document.model.parameters)
        return names[row] if 0 <= row < len(names) else ""

    def _overrides(self) -> dict[str, Value]:
        return scenario_values(self.document.model, self.document.scenario)

    def _row(self, name: str, value: Value, scope: Scope, overridden: bool) -> tuple[Cell, ...]:
        model, text = self.document.model, value_text(value)
        description = model.parameter_descriptions.get(name, "")
        if value == "":
            expression = Cell(_MISSING, "", "Type a number, such as 0.001 or 500 FIT", "error")
        elif overridden:
            tip = f"Set by the scenario. In the base case it is {value_text(model.parameters[name])}."
            expression = Cell(plain(value), text, tip, "accent", "layers-outline")
        else:
            expression = Cell(plain(value), text, text)
        power = self._powers.get(name_key(name))
        expression = replace(expression, explain=partial(self._explain, name, power, scope))
        if power and not isinstance(value, str):
            expression = replace(expression, text=expression.text + unit_suffix(power, scope.time_unit))
        worth = value_cell(name, scope, power) if isinstance(value, str) else Cell()
        if worth.text == expression.text:
            worth = replace(worth, text="")
        doubt = distribution_cell(model, name, power)
        doubt = replace(doubt, tip="\n".join(filter(None, [doubt.tip, description])))
        parts = [worth.text and f"= {worth.text}", doubt.text and f"± {doubt.text}", description]
        meaning = Cell(
            " · ".join(filter(None, parts)),
            description,
            "\n".join(filter(None, [worth.tip, description])),
            worth.tone or "muted",
            worth.icon,
        )
        return Cell(plain(name), name, description or name), expression, meaning, doubt

    def _explain(self, name: str, power: float | None, scope: Scope, text: str) -> str:
        return explain_value(power, scope, str(kept_value(self.document.model, name, text)))

    def _show_selected(self) -> None:
        model, name = self.document.model, self.selected()
        self.symbol.show_parameter(name)
        self.description.setEnabled(bool(name))
        self.description.show_text(model.parameter_descriptions.get(name, ""))
        self.remove_action.setEnabled(bool(name))
        self.distributions.setEnabled(bool(name))
        hint = self._offer_slider(name)
        if self.uncertainty_action.isChecked() and model.parameters:
            hint = f"{INVITATION} Study > Uncertainty gives the results."
        self.hint.setText(hint)
        self.hint.setVisible(bool(hint))
        self.slider.setVisible(not hint)

    def _offer_slider(self, name: str) -> str:
        """Set the slider up for this parameter, or say why there is none."""
        model = self.document.model
        if not model.parameters:
            return "A name that you type in a rate, such as λ in 2λ, appears here."
        if not name:
            return "Select a parameter to move it with a slider."
        from relgui.study.ranges import whole_counts  # It brings the solvers, which load slowly.

        values = model.parameters | self._overrides()
        scope, value = Scope(values, model.time_unit), values[name]
        if value == "":
            return f"Give {plain(name)} a value, such as 0.001, 500 FIT or 1/(8 hours)."
        try:
            if sources := [scope.spellings[k] for k in scope.dependencies(value) if k in scope.spellings]:
                return f"{plain(name)} follows from {', '.join(map(plain, sorted(sources)))}. Slide that."
            self.slider.show_parameter(name, value, scope, name in whole_counts(model))
        except RelguiError as error:
            return sentence(error.message)
        return ""

    def _start_new(self) -> None:
        self.table.go_to(len(self.document.model.parameters), NAME, edit=True)

    def _edit(self, row: int, column: int, text: str) -> None:
        name = self._name_at(row)
        if column == EXPRESSION:
            self._set_value(name, typed_value(text))
        elif column == MEANING:
            self._describe(name, text)
        elif column == UNCERTAINTY:
            set_distribution(self.document, name, text)
        elif text:
            # Later, so that a refusal's dialog does not open while the cell's editor is closing.
            later(self, lambda: self._name(name, text))

    def _name(self, old: str, new: str) -> None:
        try:
            with self.document.edit("Rename parameter" if old else "Add parameter") as model:
                if old:
                    rename_parameter(model, old, new)
                else:
                    require_free_name(model, new)
                    model.parameters[new] = ""
        except ModelError as error:
            show_error(self, "That name cannot be used.", error)
            return
        if not old:
            self.table.go_to(len(self.document.model.parameters) - 1, EXPRESSION, edit=True)

    def _set_value(self, name: str, value: Value) -> None:
        with self.document.edit(f"Set {plain(name)}") as model:
            set_value_in_use(model, self.document.scenario, name, value)

    def _keep_slid(self, value: Value) -> None:
        self._set_value(self.selected(), value)
        if self.document.trial_values:  # It was let go where it started, so there was no edit to clear them.
            self.document.try_values({})

    def _describe(self, name: str, text: str) -> None:
        with self.document.edit("Describe parameter") as model:
            if name and text:
                model.parameter_descriptions[name] = text
            else:
                model.parameter_descriptions.pop(name, None)

    def _remove(self) -> None:
        name = self.selected()
        if users := _places_using(self.document.model, name):
            more = f" and {len(users) - 3} more" if len(users) > 3 else ""
            reason = f"it is used by {', '.join(users[:3])}{more}. Take it out of there first."
            show_error(self, f"{plain(name)} cannot be removed.", reason)
            return
        with self.document.edit("Remove parameter") as model:
            remove_parameter(model, name)


def explain_value(power: float | None, scope: Scope, text: str) -> str:
    """A plain number reads as what the parameter is used for, and any other value as what it is."""
    value = typed_value(text)
    own = scope.dimension(value) if text else None
    sorts: dict[float | None, Sort] = {1: DURATION, -1: RATE}
    with suppress(ModelError):
        return read_out(value, sorts.get(power if own is None else own, ANYTHING), scope)
    return read_out(value, ANYTHING, scope)  # Such as money per day.


def value_cell(name: str, scope: Scope, power: float | None = None) -> Cell:
    """What a parameter comes to, or a mark whose tooltip says why it has no value."""
    try:
        if variables := scope.dependencies(name).intersection(RESERVED):
            return Cell(f"function of {min(variables)}", tone="muted")
        number, unit = scope.number(name), unit_suffix(scope.dimension(name) or power, scope.time_unit)
    except RelguiError as error:
        return Cell(tip=sentence(str(error)), tone="error", icon="alert-circle")
    return Cell(format_number(number) + unit, tip=f"= {format_number(number, 12)}{unit}", tone="muted")


def _places_using(model: Model, name: str) -> list[str]:
    places = {}
    for use in uses(model):
        try:
            if any(used.key == name_key(name) for used in use.names()):
                places[use.place] = use.place.text
        except ModelError:
            continue
    return [text for place, text in places.items() if (place.kind, place.key) != ("parameter", name)]
