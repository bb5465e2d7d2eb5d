"""Inspections, and the moves of the chosen one."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QAbstractItemModel
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from relgui.base.names import unused_name
from relgui.base.numbers import Value, typed_value, value_text
from relgui.base.units import time_unit
from relgui.gui.document import Document
from relgui.gui.editors.schedule.page import ListPage, number_cell
from relgui.gui.panels.cell_table import Cell, Index, Role
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.later import later
from relgui.model.diagram.schedule_checks import first_test, interval_of, move_probabilities
from relgui.model.elements import Inspection, Move
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import kind_of
from relgui.model.model import Model

_MOVE_FIELDS = ("source", "target", "probability")
_MOVE_HEADINGS = (
    Cell("If found in", tip="The state that the test finds the system in"),
    Cell("Goes to", tip="The state that it is in just after the test"),
    Cell("Probability", tip="Drawn afresh at each test. What is not moved stays."),
)


class InspectionsPage(ListPage):
    setting, noun = "inspections", "inspection"
    fields = ("name", "every", "first", "cost")
    headings = (
        Cell("Name", tip="Inspections that fall at one instant run in this order"),
        Cell("Every", tip="The interval, such as 1 year or T1"),
        Cell("First at", tip="The time of the first test. Half the interval staggers two channels."),
        Cell("Cost", tip="Paid at every test, whatever it finds"),
    )
    explanation = (
        "<p>An <b>inspection</b> is a periodic test. Its moves say what it does, such as sending a hidden "
        "failure to repair.</p>"
        "<p><b>Probability is not proof-test coverage.</b> It is drawn afresh at each test, so a fault "
        "that is missed today is probably found next time.</p>"
        "<p>A fault that the test can <i>never</i> find needs a second hidden state, which only an overhaul "
        "clears, as in the 1oo1 template. Confusing the two understates PFDavg.</p>"
    )

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.details.setItemDelegate(_StatePicker(document, self.details))

    def detail_actions(self) -> list[QAction]:
        self.add_move_action = make_action(self, "Add move", self.add_move, icon_name="plus")
        self.remove_move_action = make_action(
            self, "Delete move", self.remove_move, icon_name="delete-outline"
        )
        return [self.add_move_action, self.remove_move_action]

    def new_entry(self) -> Inspection:
        name = unused_name("Proof test", [inspection.name for inspection in self.entries])
        return Inspection("1 year", moves=self._likely_move(()), name=name)

    def value_for(self, field: str, text: str) -> Value | None:
        return super().value_for(field, text) if text else {"first": None, "cost": 0}.get(field, "")

    def row_of(self, index: int, scope: Scope) -> list[Cell]:
        test, unit = self.entries[index], time_unit(scope.time_unit).symbol
        first = Cell(value_text(test.every), "", "One interval after the start", "muted")
        if test.first not in (None, ""):
            first = number_cell(test.first, scope, partial(first_test, test, scope), unit)
        return [
            Cell(test.name or f"Inspection {index + 1}", test.name, test.name),
            number_cell(test.every, scope, partial(interval_of, test, scope), unit),
            first,
            number_cell(test.cost, scope),
        ]

    def show_details(self, index: int | None, scope: Scope) -> None:
        model, moves = self.document.model, () if index is None else self.entries[index].moves
        rows = []
        for move in moves:
            rivals = [other for other in moves if other.source == move.source]
            chance = number_cell(move.probability, scope, partial(move_probabilities, rivals, scope))
            rows.append([_state_cell(model, move.source), _state_cell(model, move.target), chance])
        self.details.cells.show(_MOVE_HEADINGS, rows)
        self.details_title.setText(
            "Moves" if index is None else f"Moves of {self.table.cells.rows[index][0].text}"
        )
        if rows and not self.details.currentIndex().isValid():
            self.details.go_to(0, 0)
        self.add_move_action.setEnabled(index is not None and bool(model.graph))
        self.remove_move_action.setEnabled(bool(rows))
        self.add_action.setEnabled(is_drawn := kind_of(model).is_drawn)
        if not is_drawn and index is None:
            self.details_title.setText("Turn the blocks into a diagram first")

    def edit_detail(self, row: int, column: int, text: str) -> None:
        field = _MOVE_FIELDS[column]
        value = text if field != "probability" else typed_value(text or "1")
        moves = self._moves()
        moves[row] = replace(moves[row], **{field: value})  # type: ignore[arg-type]
        if field != "probability":
            moves[row] = replace(moves[row], bends=(), label_at=None)  # They belonged to the old route.
        self._store_moves("Edit move", moves)

    def add_move(self) -> None:
        moves = self._moves()
        self._store_moves("Add move", [*moves, *self._likely_move(tuple(moves))])
        self.details.setFocus()
        self.details.go_to(len(moves), 0)

    def remove_move(self) -> None:
        row = self.details.currentIndex().row()
        self._store_moves("Delete move", [move for at, move in enumerate(self._moves()) if at != row])

    def _moves(self) -> list[Move]:
        return list(self.entries[self.current or 0].moves)

    def _store_moves(self, label: str, moves: list[Move]) -> None:
        self.change(self.current or 0, label, moves=tuple(moves))

    def _likely_move(self, existing: tuple[Move, ...]) -> tuple[Move, ...]:
        """From the selected state, or else from a failed one that nothing repairs, back to the start."""
        model = self.document.model
        if not model.graph:
            return ()
        start = next((state.id for state in model.states if state.initial), model.states[0].id)
        repaired = {arrow.source for arrow in model.transitions if arrow.kind == "repair"}
        moved, selected = {move.source for move in existing}, self.document.selection.states
        source = min(
            model.states,
            key=lambda s: (s.id == start, s.id in moved, s.id not in selected, s.id in repaired, s.working),
        )
        return (Move(source.id, start),)


class _StatePicker(QStyledItemDelegate):
    """A list of the drawn states."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.document = document

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self.document.model
        if _MOVE_FIELDS[index.column()] == "probability":
            return super().createEditor(parent, option, index)
        picker = QComboBox(parent)
        for state in model.states:
            picker.addItem(_state_cell(model, state.id).text, state.id)
        picker.view().setMinimumWidth(picker.view().sizeHintForColumn(0) + 24)
        picker.activated.connect(lambda: self._choose(picker))
        later(picker, picker.showPopup)
        return picker

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(max(0, editor.findData(index.data(Role.EditRole))))
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentData() or "")
        else:
            super().setModelData(editor, model, index)

    def _choose(self, picker: QComboBox) -> None:
        self.commitData.emit(picker)
        self.closeEditor.emit(picker)


def _state_cell(model: Model, state_id: str) -> Cell:
    if state_id in model.graph:
        label = model.state(state_id).label
        return Cell(f"{state_id}: {label}" if label else state_id, state_id, label)
    return Cell(state_id, state_id, "There is no such state. Choose one.", "error", "alert-circle")
