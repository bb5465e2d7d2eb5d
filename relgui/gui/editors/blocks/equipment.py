"""All the blocks and groups as one table, in which many can be edited at once."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import typed_value, value_text
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.panels.cell_clipboard import add_cell_actions, copy_cells, pasted_lines
from relgui.gui.panels.cell_table import Cell, CellModel, compact
from relgui.gui.widgets.fields import plain_label
from relgui.model.blocks.options import Option, options_of
from relgui.model.blocks.outline import edits, settings
from relgui.model.blocks.tree import Path, blocks_of, member_at, walk
from relgui.model.elements import Group, Member, SameAs, Subsystem, System
from relgui.model.model import Model

_PARENT = Option(
    "text", "Parent", "The group that it belongs to; empty for the system's series", name="parent"
)
_USUAL = ("name", "parent", "units", "needed", "failure", "repair", "standby", "crews", "team")
# Typing in one of these changes how the block fails or is repaired, so they are open even where void.
_ALWAYS_OPEN = ("failure", "life", "probability")
_HINT = "What you type goes into all the selected cells. Paste cells or a whole equipment list from Excel."


class EquipmentTable(QWidget):
    foreign_text_pasted = Signal(str)

    def __init__(self, plant: OpenPlant) -> None:
        super().__init__()
        self.plant = plant
        self.columns: list[Option] = []
        self.members: list[tuple[Path, Member]] = []
        self.table = QTableView()
        self.table.setAlternatingRowColors(True)
        self.cells = CellModel(self.table)
        self.table.setModel(self.cells)
        compact(self.table)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setMaximumWidth(180)
        self.filter.setAccessibleName("Filter the equipment")
        self.table.setAccessibleName("Equipment")
        self.all_options = QCheckBox("All options")
        self._lay_out()
        self.cells.edited.connect(self._type)
        self.filter.textChanged.connect(self._refresh)
        self.all_options.toggled.connect(self._refresh)
        self.table.clicked.connect(self._select_in_plant)
        plant.reshaped.connect(self._refresh)
        plant.selection_changed.connect(self._follow_selection)

    def _lay_out(self) -> None:
        add_cell_actions(self.table, self.copy, self.paste, self.clear)
        hint = plain_label(_HINT, wrap=True, muted=True)
        hint.setMinimumWidth(1)
        bar = QHBoxLayout()
        bar.addWidget(hint, 1)
        bar.addWidget(self.all_options)
        bar.addWidget(self.filter)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.setSpacing(4)
        column.addLayout(bar)
        column.addWidget(self.table)

    def copy(self) -> None:
        copy_cells(self._selected_cells(), lambda row, column: self.cells.rows[row][column].typed or "")

    def paste(self) -> None:
        """One value fills the selected cells; a block of cells goes in from their top left corner.

        What does not fit, or has a heading over its tags, is a list to import.
        """
        text, selected = QApplication.clipboard().text(), self._selected_cells()
        lines = pasted_lines(text)
        if not lines:
            return
        top, left = selected[0] if selected else (len(self.members), 0)
        cells = [(top + r, left + c, cell) for r, line in enumerate(lines) for c, cell in enumerate(line)]
        if len(cells) == 1 and selected:
            cells = [(row, column, cells[0][2]) for row, column in selected]
        is_list = len(lines) > 1 and _is_heading(lines[0])
        if is_list or any(
            row >= len(self.members) or column >= len(self.columns) for row, column, _ in cells
        ):
            self.foreign_text_pasted.emit(text)
        else:
            self._set_cells("Paste cells", cells)

    def clear(self) -> None:
        self._set_cells(
            "Clear cells", [(row, column, "") for row, column in self._selected_cells() if column > 1]
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
        self._follow_selection()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        system, before = self.plant.system, (self.columns, bool(self.members))
        self.columns = _columns(system, self.all_options.isChecked())
        wanted = self.filter.text().strip().casefold()
        rows = [
            (path, member, [_cell(system, path, member, o) for o in self.columns])
            for path, member in walk(system)
        ]
        rows = [row for row in rows if any(wanted in cell.text.casefold() for cell in row[2])]
        self.members = [(path, member) for path, member, _ in rows]
        self.cells.show([Cell(o.title, tip=o.tip) for o in self.columns], [cells for *_, cells in rows])
        for column in range(len(self.columns)):
            width = max(
                self.table.sizeHintForColumn(column) + 16,
                self.table.horizontalHeader().sectionSizeHint(column),
            )
            if before != (self.columns, True) or width > self.table.columnWidth(column):
                self.table.setColumnWidth(column, min(max(width, 70), 320))

    def _selected_cells(self) -> list[tuple[int, int]]:
        return sorted(
            (index.row(), index.column()) for index in self.table.selectionModel().selectedIndexes()
        )

    def _type(self, row: int, column: int, text: str) -> None:
        rows = (
            {row}
            if self.columns[column].name == "name"
            else {row, *(r for r, c in self._selected_cells() if c == column)}
        )
        self._set_cells("Edit equipment", [(each, column, text) for each in sorted(rows)])

    def _set_cells(self, label: str, cells: Iterable[tuple[int, int, str]]) -> None:
        typed = [
            (self.members[row][0], self.columns[column], text.strip())
            for row, column, text in cells
            if self.cells.rows[row][column].typed not in (None, text.strip())
        ]
        self.plant.edit(label, _apply, typed)

    def _select_in_plant(self) -> None:
        self.plant.select(dict.fromkeys(self.members[row][0] for row, _ in self._selected_cells()))
        self.plant.reveal(self.plant.selected)

    def _has_focus(self) -> bool:
        focused = QApplication.focusWidget()
        return focused is not None and self.isAncestorOf(focused)

    def _follow_selection(self) -> None:
        rows = [row for row, (path, _) in enumerate(self.members) if [path] == self.plant.selected]
        if rows and self.isVisible() and not self._has_focus():
            flags = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.table.selectionModel().setCurrentIndex(self.cells.index(rows[0], 0), flags)


def _is_heading(cells: list[str]) -> bool:
    from relgui.formats.plants.equipment_columns import is_header

    return is_header(cells)


def _columns(system: System, all_options: bool) -> list[Option]:
    """The usual ones, and those that some block uses."""
    options = {option.name: option for option in (*options_of(Subsystem), _PARENT)}
    options["name"] = replace(options["name"], title="Tag")
    usual, blocks = list(map(options.pop, _USUAL)), blocks_of(system)
    return usual + [
        o for o in options.values() if all_options or any(getattr(b, o.name) != o.blank for b in blocks)
    ]


def _option_of(member: Member, column: Option) -> Option | None:
    member_type: type = type(member)
    return next((option for option in options_of(member_type) if option.name == column.name), None)


def _cell(system: System, path: Path, member: Member, column: Option) -> Cell:
    if column.name == "name":
        sign = (
            "link-variant"
            if isinstance(member, SameAs)
            else "folder-outline"
            if isinstance(member, Group)
            else ""
        )
        return Cell(
            "    " * min(len(path) - 1, 8) + member.name, member.name, icon=sign or "rectangle-outline"
        )
    if column.name == "parent":
        parent = member_at(system, path[:-1])
        return Cell(parent.name if parent else "", parent.name if parent else "")
    if isinstance(member, SameAs):
        return Cell("the same block" if column.name == "failure" else "", tone="muted")
    if isinstance(member, Group) and column.name == "units":
        return Cell(str(len(member.members)), tip="Its members", tone="muted")
    option = _option_of(member, column)
    if option is None or not (option.applies(member, system) or option.name in _ALWAYS_OPEN):
        return Cell(
            "by links" if getattr(member, "links", ()) and column.name == "needed" else "", tone="muted"
        )
    value = getattr(member, option.name)
    if isinstance(member, Group) and value is None:
        return Cell("all", "", option.tip, "muted")
    if value == "" and option.applies(member, system):
        return Cell("needs a value", "", option.tip, "error")
    return Cell(value_text(value), value_text(value), option.tip)


def _value(option: Option, text: str) -> Any:
    if option.choices:
        word = next((word for word in option.choices if word.startswith(text.lower())), None)
        if word is None:
            raise ModelError(
                f"'{text}' is not known under {option.title}. {choose_from(text, option.choices)}"
            )
        return word
    if not text or (option.blank is None and option.holds == "count" and text.lower() == "all"):
        return option.blank
    return typed_value(text) if option.is_expression and option.holds != "law" else text


def _apply(model: Model, typed: list[tuple[Path, Option, str]]) -> list[Path] | None:
    """Parents come last, since moving a member changes the paths."""
    system = model.system or System()
    changes = [
        (path, {option.name: _value(option, text)})
        for path, column, text in typed
        if (member := member_at(system, path)) and column is not _PARENT
        for option in [_option_of(member, column) or column]
    ]
    settings.update(model, changes)
    homes = [(path, text) for path, column, text in typed if column is _PARENT]
    return edits.adopt(model, homes) if homes else None
