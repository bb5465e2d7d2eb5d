"""The preview's tables. They make each cell when it is shown, so the size of a chain costs nothing."""

import contextlib
from dataclasses import replace
from typing import Any, ClassVar, get_args

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, format_number, typed_value, value_text
from relgui.base.units import time_unit
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.rates import is_law
from relgui.gui.panels.cell_table import ROOT, Cell, Index, Role, cell_data
from relgui.gui.theme import is_dark, tone
from relgui.gui.widgets.fields import sentence
from relgui.model.elements import Kind
from relgui.model.expressions.syntax import parse

_LONGEST_SHOWN = 300
_PLAIN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TICKED = _PLAIN | Qt.ItemFlag.ItemIsUserCheckable


class DraftTable(QAbstractTableModel):
    """Subclasses give `size` and `cell`, and `tick` and `edit` where they have such cells."""

    headings: tuple[str, ...] = ()
    widths: ClassVar[dict[int, int]] = {}
    """In letters, by column. The other columns share the rest."""
    edited = Signal()

    def __init__(self, draft: Draft, parent: QObject) -> None:
        super().__init__(parent)
        self.draft = draft
        self._rows = self.size()
        self._scope = draft.settings.scope()

    def size(self) -> int:
        raise NotImplementedError

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def edit(self, row: int, column: int, value: Any) -> None:
        raise NotImplementedError

    def tick(self, row: int, column: int) -> bool | None:
        return None

    def written_cell(self, written: str) -> Cell:
        """A label as the file has it, marked if its reading is a guess."""
        text = " ".join(written[:_LONGEST_SHOWN].split())
        if remark := self.draft.assumed.get(written):
            return Cell(text, tip=f"{text}\n{remark}.", tone="warning", icon="alert-outline")
        return Cell(text, tip=text, tone="muted")

    def rate_cell(self, rate: Value | None, written: str, prompt: str) -> Cell:
        """The rate that a label was read as, with the number that it comes to."""
        cell = _value_cell(rate, prompt)
        if rate is None or cell.tone:
            return cell
        unit = time_unit(self.draft.settings.time_unit).symbol
        text = cell.text
        with contextlib.suppress(ModelError):
            number = f"{format_number(self._scope.rate(rate), 4)}/{unit}"
            sign = "=" if self._scope.as_rate(rate) == rate else "→"
            text = f"{text} {sign} {number}" if isinstance(rate, str) else f"{text}/{unit}"
        if remark := self.draft.assumed.get(written):
            return Cell(f"{text} (guess)", cell.typed, f"{text}\n{remark}.", "warning")
        return Cell(text, cell.typed, text)

    def refresh(self) -> None:
        """Rows come and go at the end, since a reset would lose the current cell.

        The caller repaints the view: dataChanged would have it measure every row.
        """
        self._scope = self.draft.settings.scope()
        before, after = self._rows, self.size()
        if after > before:
            self.beginInsertRows(ROOT, before, after - 1)
            self._rows = after
            self.endInsertRows()
        elif after < before:
            self.beginRemoveRows(ROOT, after, before - 1)
            self._rows = after
            self.endRemoveRows()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return self.headings[section] if wanted else None

    def _exists(self, index: Index) -> bool:
        return index.isValid() and index.row() < self.size()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not self._exists(index):
            return None
        if role != Role.CheckStateRole:
            return cell_data(self.cell(index.row(), index.column()), role)
        tick = self.tick(index.row(), index.column())
        return None if tick is None else Qt.CheckState.Checked if tick else Qt.CheckState.Unchecked

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_editable = self._exists(index) and self.cell(index.row(), index.column()).typed is not None
        return _PLAIN | Qt.ItemFlag.ItemIsEditable if is_editable else _PLAIN

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            self.edit(index.row(), index.column(), Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value != self.data(index, Role.EditRole):
            self.edit(index.row(), index.column(), value)
        else:
            return True
        self.edited.emit()
        return True


class StatesTable(DraftTable):
    headings = ("Down", "Start", "State", "Label")
    widths: ClassVar = {0: 0, 1: 0}
    DOWN, START = 0, 1

    def size(self) -> int:
        return len(self.draft.states)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _TICKED if index.column() <= self.START else _PLAIN

    def cell(self, row: int, column: int) -> Cell:
        state = self.draft.states[row]
        text = ("", "", state.id, state.label)[column]
        return Cell(text, tip=text, tone=None if state.working else "error")

    def tick(self, row: int, column: int) -> bool | None:
        state = self.draft.states[row]
        if column == self.START:  # Where no state is marked, a model starts in its first.
            return bool(state.initial) or (row == 0 and all(s.initial is None for s in self.draft.states))
        return not state.working if column == self.DOWN else None

    def edit(self, row: int, column: int, value: Any) -> None:
        state_id = self.draft.states[row].id
        if column == self.DOWN:
            self.draft.mark({state_id}, "down" if value else "up")
        else:
            self.draft.start_in(state_id)


class ArrowsTable(DraftTable):
    headings = ("From", "To", "In the file", "Read as", "Kind")
    widths: ClassVar = {0: 15, 1: 15, 2: 20, 4: 18}
    WRITTEN, RATE, KIND = 2, 3, 4

    def __init__(self, draft: Draft, parent: QObject) -> None:
        super().__init__(draft, parent)
        self._guess = draft.kind_guesser()
        self._typed: set[int] = set()

    def size(self) -> int:
        return len(self.draft.arrows)

    def refresh(self) -> None:
        self._guess = self.draft.kind_guesser()
        super().refresh()

    def cell(self, row: int, column: int) -> Cell:
        arrow = self.draft.arrows[row]
        if column == self.KIND and row in self.draft.kindless:
            return Cell(f"{self._guess(arrow)} (guess)", "", "Guessed. Double-click to choose.", "muted")
        if column == self.KIND:
            return Cell(arrow.kind, arrow.kind)
        written = self.draft.written[row] if self.draft.written else ""
        if column == self.WRITTEN:
            return self.written_cell(written)
        if column != self.RATE:
            return Cell(end := (arrow.source, arrow.target)[column], tip=end)
        if arrow.time:
            return Cell(arrow.time, arrow.time, arrow.time)
        if arrow.rate in (None, "") and (label := self.draft.unread.get(row)):
            why = self.draft.assumed.get(written, f"'{label}' is no rate. Type one")
            return Cell("No rate. Type one", label, f"{why}.", "error", "alert-circle")
        return self.rate_cell(arrow.rate, "" if row in self._typed else written, "Type a rate")

    def edit(self, row: int, column: int, value: Any) -> None:
        arrow = self.draft.arrows[row]
        if column == self.KIND:
            self.draft.arrows[row] = replace(arrow, kind=value)
            self.draft.kindless.discard(row)
        else:
            law = value.strip() if is_law(value) else None
            self.draft.arrows[row] = replace(arrow, rate=None if law else typed_value(value), time=law)
            self._typed.add(row)
            self.draft.add_missing_parameters()


class ParametersTable(DraftTable):
    headings = ("Parameter", "Value")
    VALUE = 1

    def size(self) -> int:
        return len(self.draft.settings.parameters)

    def cell(self, row: int, column: int) -> Cell:
        name, value = list(self.draft.settings.parameters.items())[row]
        if column == self.VALUE:
            return _value_cell(value, "Type a value")
        return Cell(name, tip=self.draft.settings.parameter_descriptions.get(name, name))

    def edit(self, row: int, column: int, value: Any) -> None:
        parameters = self.draft.settings.parameters
        parameters[list(parameters)[row]] = typed_value(value)
        self.draft.add_missing_parameters()


def _value_cell(value: Value | None, prompt: str) -> Cell:
    text = value_text(value)
    if not text:
        return Cell(prompt, "", "", "warning", "pencil")
    try:
        parse(text)
    except ModelError as error:
        return Cell(text, text, sentence(str(error)), "error", "alert-circle")
    return Cell(text, text, text)


class TickDelegate(QStyledItemDelegate):
    def initStyleOption(self, option: Any, index: Index) -> None:
        """Fusion outlines a tick box in a shade of the window's colour, which a dark theme hides."""
        super().initStyleOption(option, index)
        if is_dark():
            option.palette.setColor(QPalette.ColorRole.Window, tone("muted"))


class KindDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = QComboBox(parent)
        box.addItems(get_args(Kind))
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        editor.setProperty("currentText", index.data().split()[0])
