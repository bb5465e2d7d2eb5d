"""What the pages for inspections and phases share: a list, the details of one entry, and an explanation."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLabel, QScrollArea, QVBoxLayout, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value, format_number, typed_value, value_text
from relgui.gui.document import Document
from relgui.gui.panels.cell_table import Cell, CellTable
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import plain_label, sentence
from relgui.gui.widgets.room import scrolling
from relgui.model.expressions.dimensions import ANYTHING, DURATION
from relgui.model.expressions.scope import Scope
from relgui.model.units.read_outs import explained

_WIDTH_FOR_ALL = 680  # Of both tables and the explanation.
_WIDTH_FOR_TITLE = 560  # Of the details, beside their buttons.


class ListPage(QWidget):
    """Edits the model's tuple called `setting`, whose entries are each a `noun`."""

    setting: str
    noun: str
    fields: tuple[str, ...]
    headings: tuple[Cell, ...]
    explanation: str

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.table, self.details = CellTable(), CellTable()
        self.table.setAccessibleName(self.setting.title())
        self.details.setAccessibleName(f"Details of the {self.noun}")
        self.details_title = plain_label()
        self.details_title.setMinimumWidth(1)
        self._explanation = explanation_box(self.explanation)
        self.add_action = make_action(self, f"Add {self.noun}", self.add, icon_name="plus")
        self.remove_action = make_action(self, f"Delete {self.noun}", self.remove, icon_name="delete-outline")
        self.up_action = make_action(self, "Move up", lambda: self.shift(-1), icon_name="arrow-up")
        self.down_action = make_action(self, "Move down", lambda: self.shift(1), icon_name="arrow-down")
        self.table.addActions([self.add_action, self.remove_action, self.up_action, self.down_action])
        self.details.addActions(self.detail_actions())
        self._lay_out()
        self.table.cells.edited.connect(self._edit)
        self.details.cells.edited.connect(self.edit_detail)
        self.table.selectionModel().currentRowChanged.connect(self._show_current)

    def new_entry(self) -> Any:
        raise NotImplementedError

    def row_of(self, index: int, scope: Scope) -> list[Cell]:
        raise NotImplementedError

    def show_details(self, index: int | None, scope: Scope) -> None:
        raise NotImplementedError

    def edit_detail(self, row: int, column: int, text: str) -> None:
        raise NotImplementedError

    def detail_actions(self) -> list[QAction]:
        return []

    @property
    def entries(self) -> tuple[Any, ...]:
        return getattr(self.document.model, self.setting)

    @property
    def current(self) -> int | None:
        row = self.table.currentIndex().row()
        return row if 0 <= row < len(self.entries) else None

    def refresh(self) -> None:
        scope = self._scope()
        self.table.cells.show(
            self.headings, [self.row_of(index, scope) for index in range(len(self.entries))]
        )
        if self.entries and self.current is None:
            self.table.go_to(0, 0)
        self._show_current()
        self._share_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_room()

    def add(self) -> None:
        self._store(f"Add {self.noun}", [*self.entries, self.new_entry()])
        self.table.setFocus()
        self.table.go_to(len(self.entries) - 1, 1, edit=True)

    def remove(self) -> None:
        self._store(
            f"Delete {self.noun}", [entry for at, entry in enumerate(self.entries) if at != self.current]
        )

    def shift(self, step: int) -> None:
        entries, index = list(self.entries), self.current or 0
        entries.insert(index + step, entries.pop(index))
        self._store(f"Reorder {self.setting}", entries)
        self.table.go_to(index + step, 0)

    def change(self, index: int, label: str, **changes: Any) -> None:
        self._store(label, [replace(e, **changes) if at == index else e for at, e in enumerate(self.entries)])

    def value_for(self, field: str, text: str) -> Value | None:
        return text if field == "name" else typed_value(text)

    def _edit(self, row: int, column: int, text: str) -> None:
        field = self.fields[column]
        self.change(row, f"Edit {self.noun}", **{field: self.value_for(field, text)})

    def _store(self, label: str, entries: Sequence[Any]) -> None:
        with self.document.edit(label) as model:
            setattr(model, self.setting, tuple(entries))

    def _scope(self) -> Scope:
        model = self.document.model
        try:
            return model.variant(self.document.scenario, self.document.trial_values).scope()
        except RelguiError:
            return Scope(model.parameters)

    def _show_current(self) -> None:
        index = self.current
        self.remove_action.setEnabled(index is not None)
        self.up_action.setEnabled(bool(index))
        self.down_action.setEnabled(index is not None and index < len(self.entries) - 1)
        self.details.setEnabled(index is not None)
        self.show_details(index, self._scope())

    def _share_room(self) -> None:
        """A narrow page explains itself only until it has an entry."""
        self._explanation.setVisible(self.width() >= _WIDTH_FOR_ALL or not self.entries)
        self.details_title.setVisible(self.width() >= _WIDTH_FOR_TITLE or not self.details.actions())

    def _lay_out(self) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        add, *others = self.table.actions()
        detail_buttons = [
            tool_button(action, with_text=at == 0) for at, action in enumerate(self.details.actions())
        ]
        row.addLayout(_column(self.table, tool_button(add, with_text=True), [*map(tool_button, others)]), 7)
        row.addLayout(_column(self.details, self.details_title, detail_buttons), 6)
        row.addWidget(self._explanation, 7)


def explanation_box(markup: str) -> QScrollArea:
    """For the program's own text only, since it is read as markup."""
    label = QLabel(markup, wordWrap=True, alignment=Qt.AlignmentFlag.AlignTop, margin=4)
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return scrolling(label)


def number_cell(
    value: Value, scope: Scope, check: Callable[[], object] | None = None, unit: str = ""
) -> Cell:
    """An expression as typed, marked if it has no value or fails `check`."""
    text = value_text(value)
    explain = partial(explained, sort=DURATION if unit else ANYTHING, scope=scope)
    try:
        if check:
            check()
        number = f"{format_number(scope.number(value))} {unit}".strip()
    except RelguiError as error:
        return Cell(text, text, sentence(error.message), "error", "alert-circle", explain)
    shown = text if isinstance(value, str) else f"{text} {unit}".strip()
    return Cell(shown, text, f"{text} = {number}", explain=explain)


def _column(table: CellTable, lead: QWidget, buttons: Sequence[QWidget]) -> QVBoxLayout:
    table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    bar = QHBoxLayout()
    bar.setSpacing(0)
    bar.addWidget(lead)
    bar.addStretch()
    bar.addStrut(table.fontMetrics().height() + 12)
    for button in buttons:
        bar.addWidget(button)
    column = QVBoxLayout()
    column.setSpacing(2)
    column.addLayout(bar)
    column.addWidget(table)
    return column
