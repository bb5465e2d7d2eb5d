"""States or arrows as the rows of a Qt table model. Cells are read only when they are painted."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QStringListModel, Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QStyledItemDelegate, QWidget

from relgui.base.errors import RelguiError
from relgui.gui.document import Document
from relgui.gui.editors.inspector.properties import SOURCE, TARGET, Element, Property, key_of
from relgui.gui.panels.cell_table import Index, Role
from relgui.gui.widgets.fields import ExpressionField, sentence
from relgui.gui.widgets.read_out import ReadOut
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.syntax import MAX_LENGTH
from relgui.model.units.read_outs import explained

_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_NO_PARENT = QModelIndex()
_DIGITS = re.compile(r"\d+")


class ElementRows(QAbstractTableModel):
    def __init__(self, document: Document, columns: Sequence[Property], parent: QWidget) -> None:
        super().__init__(parent)
        self.document = document
        self.columns = columns
        self.rows: Sequence[Element] = ()

    def show_rows(self, rows: Sequence[Element]) -> None:
        if len(rows) != len(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif rows:  # No reset, so that the current cell and the scroll position stay.
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(self.columns) - 1))

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        column = self.columns[section]
        return {Role.DisplayRole.value: column.title, Role.ToolTipRole.value: column.tip}.get(role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            return self.columns[index.column()].text(self.rows[index.row()])
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value == self.data(index):
            return True
        return self.set_cells("Edit cell", [(index.row(), index.column(), value)])

    def set_cells(self, label: str, cells: Sequence[tuple[int, int, str]]) -> bool:
        """Set the text of each (row, column): all as one undo step, or none if one is refused."""
        try:
            with self.document.edit(label):
                # From the right, so that a state's row is renamed only after its other cells are set.
                for row, column, text in sorted(cells, key=lambda cell: -cell[1]):
                    self.columns[column].edit(self.document, [key_of(self.rows[row])], text)
        except RelguiError as error:
            self.document.message.emit(f"Row {row + 1}: {sentence(str(error))}")
            return False
        return True


def sort_key(text: str) -> tuple[int, float | str]:
    """Numbers by value, then text with S2 before S10."""
    try:
        return 0, float(text)
    except ValueError:
        return 1, _DIGITS.sub(lambda digits: digits[0].zfill(12), text.casefold())


class CellEditors(QStyledItemDelegate):
    """A list for a status or a kind, and completion for an arrow's ends."""

    def __init__(self, rows: ElementRows) -> None:
        super().__init__(rows)
        self.rows = rows

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        column = self.rows.columns[index.column()]
        if column.choices:
            choice = QComboBox(parent)
            choice.addItems(list(column.choices))
            choice.activated.connect(lambda: self.commitData.emit(choice))
            return choice
        field = QLineEdit(parent, frame=False, maxLength=MAX_LENGTH)
        if column.control is ExpressionField:
            ReadOut(
                field, partial(explained, sort=sort_of(column.name), scope=self.rows.document.model.scope())
            )
        if column in (SOURCE, TARGET):
            field.setCompleter(
                QCompleter(QStringListModel(list(self.rows.document.model.graph), field), field)
            )
        return field
