"""What the previews of chains and of plants share: the choices of how to read, the remarks, the buttons."""

import html
from typing import Any

from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QSplitter,
    QTableView,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from relgui.base.units import TIME_UNITS, time_unit
from relgui.formats.importer.draft import Draft
from relgui.gui.importing.tables import DraftTable, ParametersTable
from relgui.gui.panels.cell_table import compact
from relgui.gui.theme import tone
from relgui.gui.widgets.fields import plain_label
from relgui.gui.widgets.room import resize_within_screen

READ_AGAIN = 2
"""The dialog's result when the user changes a choice with which the file must be read anew."""

Gap = tuple[QTableView, int, int]


class PreviewFrame(QDialog):
    """Edits `draft` in place. A subclass makes its views with `view_of`, and then calls `lay_out`."""

    def __init__(self, draft: Draft, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.draft = draft
        self.setWindowTitle(f"Import {name}")
        self.summary = plain_label(wrap=True)
        self.pages = QComboBox()
        self.pages.setAccessibleName("Sheet or page")
        self.by_columns = QCheckBox("Each column is the state that is left")
        self.unit = QComboBox()
        self.unit.setAccessibleName("Time unit")
        self.remarks = QTextBrowser(openLinks=False)
        self.remarks.setAccessibleName("Remarks on the import")
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self._views: list[tuple[DraftTable, QTableView]] = []
        self.parameters = self.view_of(ParametersTable(draft, self))

    def headline(self) -> str:
        raise NotImplementedError

    def first_gap(self) -> Gap | None:
        """The first cell that waits for a value."""
        if not (valueless := self.draft.valueless()):
            return None
        row = list(self.draft.settings.parameters).index(valueless[0])
        return self.parameters, row, ParametersTable.VALUE

    def choices(self) -> dict[str, Any]:
        """How to read the file, as keywords of `read_file`."""
        return {
            "page": self.pages.currentText() or None,
            "transpose": self.by_columns.isChecked() and self.pages.currentText() in ("", self.draft.page),
            "time_unit": self.draft.settings.time_unit,
        }

    def view_of(self, table: DraftTable) -> QTableView:
        view = QTableView()
        view.setTabKeyNavigation(False)
        view.setModel(table)
        compact(view)
        view.verticalHeader().hide()
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setEditTriggers(view.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        header = view.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, letters in table.widths.items():
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
            wanted = letters * self.fontMetrics().averageCharWidth()
            header.resizeSection(column, max(wanted, header.sectionSizeHint(column)))
        table.edited.connect(self.refresh)
        view.itemDelegate().closeEditor.connect(self._after_typing)
        self._views.append((table, view))
        return view

    def lay_out(self, panes: dict[QWidget, int], unit_caption: str) -> None:
        """`panes` have their widths. Without a caption there is no choice of the unit."""
        splitter = QSplitter(childrenCollapsible=False)
        self._parameters_pane = pane("Parameters", self.parameters)
        for widget in (*panes, self._parameters_pane):
            splitter.addWidget(widget)
        splitter.setSizes([*panes.values(), 220])
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Import")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.remarks.setFixedHeight(8 * self.fontMetrics().lineSpacing() + 12)
        column = QVBoxLayout(self)
        column.addLayout(self._top_row(unit_caption))
        column.addWidget(splitter, 1)
        column.addWidget(self.remarks)
        column.addWidget(self.buttons)
        self.refresh()
        self._go_to_first_gap()
        resize_within_screen(self, 1200, 600)

    def _top_row(self, unit_caption: str) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(self.summary, 1)
        if self.draft.by_columns is not None:
            self.by_columns.setChecked(self.draft.by_columns)
            self.by_columns.toggled.connect(lambda: self.done(READ_AGAIN))
            row.addWidget(self.by_columns)
            row.addSpacing(12)
        if len(self.draft.pages) > 1:
            self.pages.addItems(self.draft.pages)
            self.pages.setCurrentText(self.draft.page)
            self.pages.currentIndexChanged.connect(lambda: self.done(READ_AGAIN))
            row.addWidget(plain_label("Page"))
            row.addWidget(self.pages)
            row.addSpacing(12)
        self.unit.addItems([unit.name for unit in TIME_UNITS])
        self.unit.setCurrentText(time_unit(self.draft.settings.time_unit).name)
        self.unit.currentIndexChanged.connect(self._set_unit)
        if unit_caption:
            row.addWidget(plain_label(unit_caption))
            row.addWidget(self.unit)
        return row

    def _set_unit(self, index: int) -> None:
        self.draft.settings.time_unit = TIME_UNITS[index].symbol
        if self.draft.lacks_unit:
            self.done(READ_AGAIN)
        else:
            self.refresh()

    def refresh(self) -> None:
        draft = self.draft
        for table, view in self._views:
            table.refresh()
            view.viewport().update()
        self._parameters_pane.setVisible(bool(draft.settings.parameters))
        self.summary.setText(f"Read as {draft.form}: {self.headline()}")
        self.remarks.setHtml(
            _section("To fill in, here or after importing", draft.gaps(), tone("warning").name())
            + _section("Guessed or left out", draft.guesses(), tone("accent").name())
            or "Everything was read, and nothing was guessed."
        )

    def _go_to_first_gap(self) -> None:
        if gap := self.first_gap():
            view, row, column = gap
            view.setFocus()
            view.setCurrentIndex(view.model().index(row, column))
        else:
            self.buttons.button(QDialogButtonBox.StandardButton.Ok).setFocus()

    def _after_typing(self, _: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes on to the next gap, so that all can be filled without the mouse."""
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._go_to_first_gap()


def pane(title: str, view: QTableView, below: QHBoxLayout | None = None) -> QWidget:
    view.setAccessibleName(title)
    widget = QWidget()
    column = QVBoxLayout(widget)
    column.setContentsMargins(0, 4, 0, 0)
    column.addWidget(plain_label(title, muted=True))
    column.addWidget(view, 1)
    if below:
        column.addLayout(below)
    return widget


def _section(title: str, remarks: list[str], colour: str) -> str:
    items = "".join(f"<div style='margin-left: 12px'>{html.escape(remark)}</div>" for remark in remarks)
    return f"<div style='color: {colour}; font-weight: bold'>{title}</div>{items}" if remarks else ""
