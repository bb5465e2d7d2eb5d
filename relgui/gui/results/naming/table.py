"""The table that both dialogs of this package show."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from relgui.gui.widgets.fields import plain_tooltip


class TextTable(QTableWidget):
    typed = Signal(int, int, str)
    """The row, the column and the text of a cell that the user changed."""

    def __init__(self, headings: Sequence[str], widest: int) -> None:
        super().__init__(0, len(headings))
        self.setAccessibleName(", ".join(headings))
        self.setHorizontalHeaderLabels(list(headings))
        self.verticalHeader().hide()
        self.setWordWrap(False)
        self.horizontalHeader().setDefaultSectionSize(18 * self.fontMetrics().horizontalAdvance("0"))
        self.horizontalHeader().setSectionResizeMode(widest, QHeaderView.ResizeMode.Stretch)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.itemChanged.connect(lambda item: self.typed.emit(item.row(), item.column(), item.text().strip()))

    def show_row(self, row: int, texts: Sequence[str], editable: Collection[int]) -> None:
        """Cells that keep their text are left alone, and so is typing in them."""
        with QSignalBlocker(self):
            for column, text in enumerate(texts):
                if (item := self.item(row, column)) is None:
                    self.setItem(row, column, item := QTableWidgetItem())
                flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
                flags |= Qt.ItemFlag.ItemIsEditable if column in editable else Qt.ItemFlag.NoItemFlags
                if (item.text(), item.flags()) != (text, flags):
                    item.setText(text)
                    item.setToolTip(plain_tooltip(text))
                    item.setFlags(flags)

    def start_typing(self, row: int, column: int) -> None:
        if item := self.item(row, column):
            self.setFocus()
            self.setCurrentItem(item)
            if self.state() != QTableWidget.State.EditingState:
                self.editItem(item)
