"""A read-only view of a table of results."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QTableView

from relgui.base.numbers import format_number
from relgui.gui.panels.cell_table import ROOT, Index, Role, compact
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.fields import plain_tooltip
from relgui.study.views.plot_data import Cell, Table

_DIGITS = 10
_ROWS_MEASURED = 30
_COLUMNS_MEASURED = 60


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else format_number(cell, _DIGITS)


class _Rows(QAbstractTableModel):
    table = Table((), [])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.table.rows[index.row()][index.column()]
        if role == Role.DisplayRole:
            return cell_text(cell)
        if role == Role.ToolTipRole and cell is not None:
            return plain_tooltip(str(cell))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return self.table.columns[section]
        return None


class DataTable(QTableView):
    def __init__(self, name: str = "Table of results") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self._rows = _Rows(self)
        self.setModel(self._rows)
        compact(self)
        self.verticalHeader().hide()
        self.copy_action = make_action(
            self, "Copy table", self.copy, QKeySequence.StandardKey.Copy, "content-copy"
        )
        self.copy_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(self.copy_action)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0") * 18)

    @property
    def table(self) -> Table:
        return self._rows.table

    def show_table(self, table: Table) -> None:
        """New numbers in a table of the same shape leave the scrolling and the selection alone."""
        rows, old = self._rows, self.table
        if (old.columns, len(old.rows)) == (table.columns, len(table.rows)):
            rows.table = table
            self.viewport().update()
        else:
            rows.beginResetModel()
            rows.table = table
            rows.endResetModel()
        for column, heading in enumerate(table.columns[:_COLUMNS_MEASURED]):
            texts = [heading, *(cell_text(row[column]) for row in table.rows[:_ROWS_MEASURED])]
            width = max(map(self.fontMetrics().horizontalAdvance, texts)) + 24
            if old.columns != table.columns or width > self.columnWidth(column):
                self.setColumnWidth(column, max(width, 80))

    def copy(self) -> None:
        from relgui.gui.export.commands import copy_table

        copy_table(self.selected_part())

    def selected_part(self) -> Table:
        """The selected rows and columns; the whole table if no more than one cell is selected."""
        selection = self.selectionModel().selection()
        parts = [selection.at(index) for index in range(selection.count())]
        rows = sorted({row for part in parts for row in range(part.top(), part.bottom() + 1)})
        columns = sorted({column for part in parts for column in range(part.left(), part.right() + 1)})
        if len(rows) * len(columns) <= 1:
            return self.table
        return Table(
            tuple(self.table.columns[column] for column in columns),
            [tuple(self.table.rows[row][column] for column in columns) for row in rows],
        )
