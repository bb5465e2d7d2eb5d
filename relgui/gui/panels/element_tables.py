"""States and transitions as editable tables, in step with the canvas and quick at 100,000 rows."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLineEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from relgui.base.errors import Place
from relgui.gui.document import Document
from relgui.gui.editors.inspector import properties
from relgui.gui.editors.inspector.properties import Element, Key, Property, key_of
from relgui.gui.panels.cell_clipboard import add_cell_actions, copy_cells, pasted_lines
from relgui.gui.panels.element_rows import CellEditors, ElementRows, sort_key
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import plain_label
from relgui.model.diagram import editing
from relgui.model.diagram.arrow_kinds import guess_kind
from relgui.model.kinds import kind_of
from relgui.model.model import Model


class _ElementTable(QWidget):
    """`noun` is the elements' kind of Place; with an s it is their field in a snapshot and a selection."""

    noun: str
    columns: Sequence[Property]
    wide_column: Property

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.rows = ElementRows(document, self.columns, self)
        self.table = self._make_table()
        self.table.setAccessibleName(f"{self.noun.title()}s")
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter the {self.noun}s")
        self.filter.setMaximumWidth(220)
        self.count = plain_label(muted=True)
        self.add_action = make_action(self, f"Add {self.noun}", self.add, icon_name="plus")
        self.remove_action = make_action(self, "Delete rows", self.remove, icon_name="delete-outline")
        self._lay_out()
        self._add_table_actions()
        self._syncing = False
        self.filter.textChanged.connect(self._refresh)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._refresh)
        self.table.selectionModel().selectionChanged.connect(self._select_in_document)
        document.changed.connect(self._refresh)
        document.replaced.connect(self.filter.clear)
        document.selection_changed.connect(self._follow_selection)
        document.reveal_requested.connect(self._reveal)

    def _new_element(self, model: Model) -> Key:
        raise NotImplementedError

    def _make_table(self) -> QTableView:
        table = QTableView(wordWrap=False)
        table.setAlternatingRowColors(True)
        table.setModel(self.rows)
        table.setItemDelegate(CellEditors(self.rows))
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = table.horizontalHeader()
        # A header that knows the selection asks each row whether its column is selected, at every repaint.
        header.setSelectionModel(QItemSelectionModel(self.rows, header))
        header.sectionPressed.disconnect()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.resizeSection(self.columns.index(self.wide_column), 260)
        return table

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        for action in (self.add_action, self.remove_action):
            bar.addWidget(tool_button(action, with_text=True))
        bar.addStretch()
        bar.addWidget(self.count)
        bar.addWidget(self.filter)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.setSpacing(4)
        column.addLayout(bar)
        column.addWidget(self.table)

    def _add_table_actions(self) -> None:
        add_cell_actions(self.table, self.copy, self.paste, self.clear)
        self.table.addActions([self.add_action, self.remove_action])

    def add(self) -> None:
        self.filter.clear()
        with self.document.edit(f"Add {self.noun}") as model:
            key = self._new_element(model)
        self._select([key])
        self._go_to(key)
        self.table.setFocus()

    def remove(self) -> None:
        keys = self._selected_keys()
        states, arrows = [k for k in keys if isinstance(k, str)], [k for k in keys if isinstance(k, int)]
        with self.document.edit("Delete") as model:
            editing.delete(model, states, arrows, ())

    def clear(self) -> None:
        """Empty the selected cells; whole rows are deleted."""
        ranges = self._ranges()
        if all(block.width() == len(self.columns) for block in ranges):
            self.remove()
        else:
            self.rows.set_cells("Clear cells", [(row, column, "") for row, column in self._cells()])

    def copy(self) -> None:
        copy_cells(list(self._cells()), lambda row, column: self.columns[column].text(self.rows.rows[row]))

    def paste(self) -> None:
        """One value fills the selected cells; a block of cells goes in from their top left corner."""
        lines = pasted_lines(QApplication.clipboard().text())
        selected = list(self._cells())
        if not lines or not selected:
            return
        if len(lines) == len(lines[0]) == 1:
            cells = [(row, column, lines[0][0]) for row, column in selected]
        else:
            top, left = min(selected)
            cells = [(top + r, left + c, text) for r, line in enumerate(lines) for c, text in enumerate(line)]
        if any(row >= len(self.rows.rows) or column >= len(self.columns) for row, column, _ in cells):
            self.document.message.emit("The cells do not fit here. Paste a whole table on the canvas.")
        else:
            self.rows.set_cells("Paste cells", cells)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        elements = getattr(self.document.history.current, f"{self.noun}s")
        rows = self._sorted(self._filtered(elements))
        self._syncing = True
        self.rows.show_rows(rows)
        self._syncing = False
        total = f"{len(elements):,} {self.noun}{'' if len(elements) == 1 else 's'}"
        self.count.setText(total if len(rows) == len(elements) else f"{len(rows):,} of {total}")
        model = self.document.model
        self.add_action.setEnabled(kind_of(model).is_drawn and (self.noun == "state" or bool(model.graph)))
        self._follow_selection()

    def _filtered(self, elements: Sequence[Element]) -> Sequence[Element]:
        wanted = self.filter.text().strip().casefold()
        if not wanted:
            return elements
        names = [column.name for column in self.columns] + (["time"] if self.noun == "transition" else [])
        return [
            element
            for element in elements
            if wanted in "\t".join([str(getattr(element, name) or "") for name in names]).casefold()
        ]

    def _sorted(self, elements: Sequence[Element]) -> Sequence[Element]:
        header = self.table.horizontalHeader()
        if not 0 <= header.sortIndicatorSection() < len(self.columns):
            return elements
        text_of = self.columns[header.sortIndicatorSection()].text
        texts = [text_of(element) for element in elements]
        ranks = {text: rank for rank, text in enumerate(sorted(set(texts), key=sort_key))}
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        order = sorted(range(len(texts)), key=lambda row: ranks[texts[row]], reverse=descending)
        return [elements[row] for row in order]

    def _ranges(self) -> list[Any]:
        selection = self.table.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count())]

    def _cells(self) -> Iterator[tuple[int, int]]:
        for block in self._ranges():
            columns = range(block.left(), block.right() + 1)
            yield from ((row, column) for row in range(block.top(), block.bottom() + 1) for column in columns)

    def _selected_keys(self) -> set[Key]:
        rows = self.rows.rows
        return {key_of(row) for block in self._ranges() for row in rows[block.top() : block.bottom() + 1]}

    def _select(self, keys: Any) -> None:
        self.document.select(**{f"{self.noun}s": keys})

    def _select_in_document(self) -> None:
        if not self._syncing:
            self._select(self._selected_keys())
        self.remove_action.setEnabled(bool(self._ranges()))

    def _follow_selection(self) -> None:
        wanted = getattr(self.document.selection, f"{self.noun}s")
        if self.isVisible() and wanted != self._selected_keys():
            numbers = [row for row, element in enumerate(self.rows.rows) if key_of(element) in wanted]
            selection = QItemSelection()
            for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
                block = [row for _, row in run]
                selection.select(
                    self.rows.index(block[0], 0), self.rows.index(block[-1], len(self.columns) - 1)
                )
            self._syncing = True
            self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self._syncing = False
            if numbers and not self.table.hasFocus():
                self.table.scrollTo(self.rows.index(numbers[0], 0))
        self.remove_action.setEnabled(bool(self._ranges()))

    def _reveal(self, place: Place) -> None:
        if place.kind == self.noun and self.isVisible():
            self.filter.clear()
            self._go_to(place.key)

    def _go_to(self, key: Key) -> None:
        for row, element in enumerate(self.rows.rows):
            if key_of(element) == key:
                index = self.rows.index(row, 0)
                self.table.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
                self.table.scrollTo(index)
                return


class StatesTable(_ElementTable):
    noun = "state"
    columns = properties.OF_STATES
    wide_column = properties.LABEL

    def _new_element(self, model: Model) -> Key:
        return editing.add_state(model, "up", editing.free_position(model))


class TransitionsTable(_ElementTable):
    noun = "transition"
    columns = properties.OF_TRANSITIONS
    wide_column = properties.TIMING

    def _new_element(self, model: Model) -> Key:
        """Between the last two states, which is where a model that is typed in order goes on."""
        ids = list(model.graph)[-2:]
        return model.add_transition(ids[0], ids[-1], "", guess_kind(model, ids[0], ids[-1])).key
