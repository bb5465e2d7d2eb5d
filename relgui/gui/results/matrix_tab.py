"""The generator matrix, as expressions or as numbers."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QTableView, QVBoxLayout, QWidget

from relgui.gui.panels.cell_table import ROOT, Index, Role, compact
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.widgets.fields import plain_label, plain_tooltip
from relgui.model.kinds import kind_of

if TYPE_CHECKING:
    from relgui.study.matrix import Matrix

_FITTED_STATES = 60
_WIDEST_COLUMN = 260


class _Cells(QAbstractTableModel):
    matrix: "Matrix | None" = None
    as_numbers = False

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.matrix.names) if self.matrix and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    def text(self, row: int, column: int) -> str:
        if self.matrix is None:
            return ""
        return (self.matrix.number if self.as_numbers else self.matrix.expression)(row, column)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column, matrix = index.row(), index.column(), self.matrix
        if role == Role.DisplayRole:
            return self.text(row, column)
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.ToolTipRole and matrix:
            forms = dict.fromkeys([matrix.expression(row, column), matrix.number(row, column)])
            return plain_tooltip(f"{matrix.names[row]} → {matrix.names[column]}: {' = '.join(forms) or 0}")
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.matrix.names[section] if self.matrix and role == Role.DisplayRole else None


class MatrixTab(QWidget):
    def __init__(self, results: LiveResults) -> None:
        super().__init__()
        self.results = results
        self.answer = results.calculator.ask_for(self, self._question)
        self.table = QTableView()
        self.table.setAccessibleName("Generator matrix")
        self.table.setAlternatingRowColors(True)
        self.cells = _Cells(self.table)
        self.table.setModel(self.cells)
        compact(self.table)
        self.frame = ResultFrame(self.table)
        self.expressions, self.numbers = QRadioButton("Expressions"), QRadioButton("Numbers")
        self.expressions.setChecked(True)
        self.note = plain_label(wrap=True, muted=True)
        side = QVBoxLayout()
        for widget in (self.expressions, self.numbers, self.note):
            widget.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 20)
            side.addWidget(widget)
        side.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 4, 4, 4)
        row.addLayout(side)
        row.addWidget(self.frame, 1)
        self.numbers.toggled.connect(self._show_matrix)
        self.table.clicked.connect(self._select_arrows)
        self.answer.arrived.connect(self._show_matrix)
        self.answer.changed.connect(self._show_state)
        self._show_state()

    def _question(self) -> Callable[[], Any] | None:
        from relgui.study.matrix import generator_matrix

        return self.results.call(generator_matrix)

    def _show_state(self) -> None:
        self.frame.follow(self.answer, self.results.hint)

    def _show_matrix(self) -> None:
        cells, matrix = self.cells, self.answer.value
        size = len(matrix.names) if matrix else 0
        resized = size != cells.rowCount()
        if resized:
            cells.beginResetModel()
        cells.matrix, cells.as_numbers = matrix, self.numbers.isChecked()
        if resized:
            cells.endResetModel()
        for column in range(size if size <= _FITTED_STATES else 0):
            texts = [matrix.names[column], *(cells.text(row, column) for row in range(size))]
            width = max(map(self.fontMetrics().horizontalAdvance, texts)) + 20
            self.table.setColumnWidth(column, min(max(width, 56), _WIDEST_COLUMN))
        for part in (self.table, self.table.horizontalHeader(), self.table.verticalHeader()):
            part.viewport().update()
        for choice in (self.expressions, self.numbers):
            choice.setVisible(matrix is None or matrix.has_expressions)
        rates = "Each cell is the rate from its row's state to its column's."
        self.note.setText(f"{size:,} states. {rates}" if size > 1 else "")

    def _select_arrows(self, index: Index) -> None:
        document, matrix = self.results.document, self.answer.fresh_value
        if matrix and kind_of(document.model).is_drawn:
            if index.row() == index.column():
                document.select(states=[matrix.names[index.row()]])
            else:
                document.select(transitions=[term.key for term in matrix.terms(index.row(), index.column())])
