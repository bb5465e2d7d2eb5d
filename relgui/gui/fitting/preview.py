"""The first rows of the table, under what each column was taken to hold and how it was read."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from relgui.formats.field_data.reading import ColumnRead
from relgui.formats.field_data.roles import ROLES
from relgui.gui.panels.cell_table import compact
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import plain_tooltip

_ROWS_ABOVE = 2  # The role and the reading.
_MOST_COLUMNS = 100
_WIDEST = 190
_PADDING = 14


class ColumnsPreview(QTableWidget):
    role_chosen = Signal(int, str)
    """A column's number, from 1, and a key of ROLES."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("How each column was read")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        compact(self)
        self.verticalHeader().hide()
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.roles: list[Choice] = []

    def show_columns(self, columns: Sequence[ColumnRead]) -> None:
        columns = [c for at, c in enumerate(columns) if at < _MOST_COLUMNS or c.role != "ignore"]
        scrolled = self.horizontalScrollBar().value()
        self.setRowCount(0)
        self.setColumnCount(len(columns))
        self.setRowCount(_ROWS_ABOVE + len(columns[0].first_cells) if columns else 0)
        self.setHorizontalHeaderLabels([column.heading or f"Column {column.number}" for column in columns])
        self.roles = [self._fill(at, column) for at, column in enumerate(columns)]
        self.horizontalScrollBar().setValue(scrolled)

    def _fill(self, at: int, column: ColumnRead) -> Choice:
        role = Choice()
        role.setAccessibleName(f"What {column.heading or f'column {column.number}'} holds")
        role.offer({name: each.title for name, each in ROLES.items()}, column.role)
        role.committed.connect(partial(self.role_chosen.emit, column.number))
        self.setCellWidget(0, at, role)
        for row, text in enumerate([column.reading, *column.first_cells], 1):
            item = QTableWidgetItem(text)
            item.setToolTip(plain_tooltip(text))
            if row == 1:
                item.setForeground(self.palette().brush(QPalette.ColorRole.Link))
            elif column.role == "ignore":
                item.setForeground(self.palette().brush(QPalette.ColorRole.PlaceholderText))
            self.setItem(row, at, item)
        width = self.fontMetrics().horizontalAdvance
        widest = max(map(width, (column.heading, column.reading, *column.first_cells)))
        for_role = width(role.currentText()) + self.rowHeight(0)
        self.setColumnWidth(at, max(min(widest, _WIDEST), for_role) + _PADDING)
        return role
