"""A small editable table that is told what to show, and says what was typed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from relgui.gui.theme import Tone, icon, tone
from relgui.gui.widgets.fields import plain_tooltip
from relgui.gui.widgets.read_out import ReadOut

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()


@dataclass(frozen=True)
class Cell:
    """`typed` is what an editor starts with, and None in a cell that cannot be edited."""

    text: str = ""
    typed: str | None = None
    tip: str = ""
    tone: Tone | None = None
    icon: str = ""
    explain: Callable[[str], str] | None = field(default=None, compare=False)
    """Says how a text reads, while it is typed here."""


class CellModel(QAbstractTableModel):
    edited = Signal(int, int, str)

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: list[Cell] = []
        self.rows: list[Sequence[Cell]] = []

    def show(self, headings: Sequence[Cell], rows: Sequence[Sequence[Cell]]) -> None:
        """Rows come and go at the end, since a reset would lose the current cell in the middle of typing."""
        if len(headings) != len(self.headings):
            self.beginResetModel()
            self.headings, self.rows = list(headings), list(rows)
            self.endResetModel()
            return
        before, after = len(self.rows), len(rows)
        if after > before:
            self.beginInsertRows(ROOT, before, after - 1)
        elif after < before:
            self.beginRemoveRows(ROOT, after, before - 1)
        self.headings, self.rows = list(headings), list(rows)
        if after > before:
            self.endInsertRows()
        elif after < before:
            self.endRemoveRows()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headings) - 1)
        if rows:
            self.dataChanged.emit(self.index(0, 0), self.index(after - 1, len(headings) - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return cell_data(self.rows[index.row()][index.column()], role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.headings):
            return cell_data(self.headings[section], role)
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        editable = index.isValid() and self.rows[index.row()][index.column()].typed is not None
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.edited.emit(index.row(), index.column(), str(value).strip())
        return True


def cell_data(cell: Cell, role: int) -> Any:
    match role:
        case Role.DisplayRole:
            return cell.text
        case Role.EditRole:
            return cell.typed
        case Role.ToolTipRole:
            return plain_tooltip(cell.tip)
        case Role.ForegroundRole if cell.tone:
            return tone(cell.tone)
        case Role.DecorationRole if cell.icon:
            return icon(cell.icon, cell.tone)
    return None


def compact(view: QTableView) -> None:
    """Rows as low as their text allows, for panels that are short of height."""
    view.setWordWrap(False)
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)


class ExplainingDelegate(QStyledItemDelegate):
    """Gives a cell's editor a read-out, if `explainer` has one for that cell."""

    def __init__(self, explainer: Callable[[Index], Callable[[str], str] | None], parent: QTableView) -> None:
        super().__init__(parent)
        self._explainer = explainer

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = super().createEditor(parent, option, index)
        if isinstance(editor, QLineEdit) and (explain := self._explainer(index)):
            ReadOut(editor, explain)
        return editor


class CellTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.cells = CellModel(self)
        self.setModel(self.cells)
        compact(self)
        self.verticalHeader().hide()
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(self.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        self.clicked.connect(self._fill_in)
        self.setItemDelegate(
            ExplainingDelegate(lambda index: self.cells.rows[index.row()][index.column()].explain, self)
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QAbstractItemView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self._open_editor(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def go_to(self, row: int, column: int, edit: bool = False) -> None:
        index = self.cells.index(row, column)
        self.setCurrentIndex(index)
        if edit:
            self._open_editor(index)

    def _fill_in(self, index: QModelIndex) -> None:
        """A cell that waits for its text needs no second click."""
        if index.data(Role.EditRole) == "":
            self._open_editor(index)

    def _open_editor(self, index: QModelIndex) -> None:
        if index.flags() & Qt.ItemFlag.ItemIsEditable and not self.indexWidget(index):
            self.edit(index)
