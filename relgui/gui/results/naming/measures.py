"""The dialog in which a model names its own measures: from the selection on the canvas, or by a formula."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import format_number
from relgui.gui.document import Document
from relgui.gui.results.live_results import LiveResults
from relgui.gui.results.naming.table import TextTable
from relgui.gui.widgets.fields import Note, sentence
from relgui.gui.widgets.room import resize_within_screen
from relgui.model.own_measures import OwnMeasure, measure_place
from relgui.study.measures import editing
from relgui.study.measures.overview import Overview, own_measures
from relgui.study.measures.showing import estimate_text

NAME, DEFINITION, TITLE, UNIT, VALUE = range(5)

_HINT = (
    "Select states or arrows on the canvas to measure them. A formula may use parameters and measures, as in "
    "5000*downtime_per_year + 200*repair_visits*year. Plots, reports and the optimiser then offer these too."
)


def measure_selection(document: Document, of_states: bool) -> None:
    """Make a measure of the selected states or arrows, and show it for the user to name."""
    model, selection = document.model, document.selection
    if of_states:
        _add(document, editing.of_states(model, selection.states))
    else:
        _add(document, editing.of_arrows(model, selection.transitions))


def _add(document: Document, measure: OwnMeasure) -> None:
    with document.edit("Add measure") as model:
        name = editing.add_measure(model, measure)
    document.reveal_requested.emit(measure_place(name))


class OwnMeasures(QDialog):
    """It stays open beside the canvas, and follows the selection and the edits."""

    def __init__(self, results: LiveResults, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your own measures")
        resize_within_screen(self, 960, 280)
        self.document = document = results.document
        self.answer = results.calculator.ask_for(self, lambda: results.call(own_measures))
        self.table = TextTable(
            ("Name", "What it measures", "Title in plots", "Unit of a formula", "Value"), DEFINITION
        )
        self.fault = Note(muted=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons = {}
        for key, text, run in (
            ("states", "Time in the selected states", lambda: measure_selection(document, True)),
            ("arrows", "Moves along the selected arrows", lambda: measure_selection(document, False)),
            ("formula", "Formula", lambda: _add(document, OwnMeasure(formula="downtime_per_year"))),
            ("remove", "Remove", self._remove),
        ):
            self.buttons[key] = buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
            self.buttons[key].setAutoDefault(False)
            self.buttons[key].clicked.connect(lambda _=False, run=run: run())
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        column = QVBoxLayout(self)
        for widget in (self.table, self.fault, Note(_HINT), buttons):
            column.addWidget(widget)
        buttons.rejected.connect(self.reject)
        self.table.typed.connect(self._change)
        self.table.itemSelectionChanged.connect(self._enable)
        document.selection_changed.connect(self._enable)
        document.changed.connect(self.refresh)
        self.answer.changed.connect(self.refresh)
        self.refresh()

    def reveal(self, name: str) -> None:
        self.show()
        self.activateWindow()
        if measure := self.document.model.measures.get(name):
            row = list(self.document.model.measures).index(name)
            self.table.start_typing(row, DEFINITION if measure.formula else NAME)

    def refresh(self) -> None:
        measures, overview = self.document.model.measures, self.answer.fresh_value
        self.table.setRowCount(len(measures))
        for row, (name, measure) in enumerate(measures.items()):
            editable = (NAME, DEFINITION, TITLE, UNIT) if measure.formula else (NAME, TITLE)
            texts = name, _definition(measure), measure.title, measure.unit, _value(name, overview)
            self.table.show_row(row, texts, editable)
        error = None if self.answer.stale else self.answer.error
        self.fault.show_text(sentence(str(error)) if error else "")
        self._enable()

    def _enable(self) -> None:
        selection = self.document.selection
        self.buttons["states"].setEnabled(bool(selection.states))
        self.buttons["arrows"].setEnabled(bool(selection.transitions))
        self.buttons["remove"].setEnabled(bool(self.table.selectedItems()))

    def _change(self, row: int, column: int, text: str) -> None:
        name = list(self.document.model.measures)[row]
        try:
            with self.document.edit("Change measure") as model:
                if column == NAME:
                    editing.rename_measure(model, name, text)
                elif column == TITLE:
                    model.measures[name] = replace(model.measures[name], title=text)
                elif column == UNIT:
                    model.measures[name] = replace(model.measures[name], unit=text)
                elif text:
                    model.measures[name] = replace(model.measures[name], formula=text)
        except RelguiError as error:
            self.refresh()
            self.fault.show_text(sentence(str(error)))
        else:
            self.refresh()

    def _remove(self) -> None:
        with self.document.edit("Remove measure") as model:
            editing.remove_measure(model, list(model.measures)[self.table.currentRow()])


def _definition(measure: OwnMeasure) -> str:
    if measure.states:
        return f"Share of time in {', '.join(measure.states)}"
    if measure.transitions:
        return f"Frequency of {', '.join(map(' → '.join, measure.transitions))}"
    return measure.formula


def _value(name: str, overview: Overview | None) -> str:
    if overview is None or name not in overview.numbers:
        return overview.reasons.get(name, "") if overview else ""
    measure = overview.measures[name]
    (number, unit), margin = overview.shown(measure), measure.margin(overview.log)
    unit = unit.replace("1/", "per ")
    return (
        f"{format_number(number)} {unit}".strip() if margin is None else estimate_text(number, margin, unit)
    )
