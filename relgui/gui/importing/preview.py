"""The import preview: mark the down states, fill in what is missing, and see what was guessed."""

import html
from itertools import chain

from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSplitter,
    QTableView,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from relgui.base.units import TIME_UNITS, time_unit
from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.formats.importer.draft import Draft
from relgui.gui.importing.tables import (
    ArrowsTable,
    DraftTable,
    KindDelegate,
    ParametersTable,
    StatesTable,
    TickDelegate,
)
from relgui.gui.panels.cell_table import compact
from relgui.gui.theme import tone
from relgui.gui.widgets.fields import plain_label

OTHER_PAGE = 2
"""The dialog's result when the user picks another page, which is then to be read."""


class Preview(QDialog):
    """Edits `draft` in place."""

    def __init__(self, draft: Draft, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.draft = draft
        self.setWindowTitle(f"Import {name}")
        self.summary = plain_label(wrap=True)
        self.pages = QComboBox()
        self.unit = QComboBox()
        self.labels = QComboBox()
        self.remarks = QTextBrowser(openLinks=False)
        self.tables = StatesTable(draft, self), ArrowsTable(draft, self), ParametersTable(draft, self)
        self.states, self.arrows, self.parameters = map(self._view, self.tables)
        self.arrows.setItemDelegateForColumn(ArrowsTable.KIND, KindDelegate(self))
        self.states.setItemDelegate(TickDelegate(self))
        self.states.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.states.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.states.setColumnHidden(3, not any(state.label for state in draft.states))
        self.mark_selected = QPushButton(autoDefault=False)
        self.mark_selected.clicked.connect(self._mark_selected)
        self.states.selectionModel().selectionChanged.connect(self._follow_selection)
        self._lay_out()
        self.refresh()
        self._go_to_first_gap()
        self.resize(1080, 600)

    def _view(self, table: DraftTable) -> QTableView:
        view = QTableView()
        view.setTabKeyNavigation(False)
        view.setModel(table)
        compact(view)
        view.verticalHeader().hide()
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setEditTriggers(view.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        header = view.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, heading in enumerate(table.headings):
            if heading in ("Down", "Start"):
                header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
                header.resizeSection(column, header.sectionSizeHint(column))
        table.edited.connect(self.refresh)
        view.itemDelegate().closeEditor.connect(self._after_typing)
        return view

    def _lay_out(self) -> None:
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(
            _pane("States: tick those in which the system is down", self.states, self._marking_row())
        )
        panes.addWidget(_pane("Transitions", self.arrows))
        panes.addWidget(_pane("Parameters", self.parameters))
        panes.setSizes([350, 490, 240])
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.buttons.button(kinds.Ok).setText("Import")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.remarks.setFixedHeight(8 * self.fontMetrics().lineSpacing() + 12)
        column = QVBoxLayout(self)
        column.addLayout(self._top_row())
        column.addWidget(panes, 1)
        column.addWidget(self.remarks)
        column.addWidget(self.buttons)

    def _top_row(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(self.summary, 1)
        if len(self.draft.pages) > 1:
            self.pages.addItems(self.draft.pages)
            self.pages.setCurrentText(self.draft.page)
            self.pages.currentIndexChanged.connect(lambda: self.done(OTHER_PAGE))
            row.addWidget(plain_label("Page"))
            row.addWidget(self.pages)
            row.addSpacing(12)
        self.unit.addItems([unit.name for unit in TIME_UNITS])
        self.unit.setCurrentText(time_unit(self.draft.settings.time_unit).name)
        self.unit.currentIndexChanged.connect(self._set_unit)
        row.addWidget(plain_label("Rates are per"))
        row.addWidget(self.unit)
        return row

    def _marking_row(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(self.mark_selected)
        if self.draft.labels:
            self.labels.setPlaceholderText("Mark by label")
            self.labels.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            for label, states in self.draft.labels.items():
                for status in ("down", "up") if states else ():
                    self.labels.addItem(f"{label} means {status} ({len(states):,})", [label, status])
            self.labels.view().setMinimumWidth(self.labels.view().sizeHintForColumn(0) + 30)
            self.labels.activated.connect(self._mark_by_label)
            row.addWidget(self.labels, 1)
        else:
            row.addStretch()
        return row

    def _set_unit(self, index: int) -> None:
        self.draft.settings.time_unit = TIME_UNITS[index].symbol

    def _selected_rows(self) -> list[int]:
        ranges = self.states.selectionModel().selection().toList()
        return list(chain.from_iterable(range(part.top(), part.bottom() + 1) for part in ranges))

    def _follow_selection(self) -> None:
        selected = [self.draft.states[row] for row in self._selected_rows()]
        all_down = bool(selected) and not any(state.working for state in selected)
        self.mark_selected.setEnabled(bool(selected))
        self.mark_selected.setText(f"Mark selected as {'up' if all_down else 'down'}")

    def _mark_selected(self) -> None:
        selected = [self.draft.states[row] for row in self._selected_rows()]
        self.draft.mark(
            {state.id for state in selected}, "down" if any(s.working for s in selected) else "up"
        )
        self.refresh()

    def _mark_by_label(self, index: int) -> None:
        label, status = self.labels.itemData(index)
        chosen = set(self.draft.labels[label])
        self.draft.mark_down(chosen if status == "down" else {s.id for s in self.draft.states} - chosen)
        self.refresh()

    def refresh(self) -> None:
        draft = self.draft
        for table, view in zip(self.tables, (self.states, self.arrows, self.parameters), strict=True):
            table.refresh()
            view.viewport().update()
        self._follow_selection()
        down = sum(not state.working for state in draft.states)
        large = " Too large to draw: it opens in the tables." if len(draft.states) > MAX_DRAWN_STATES else ""
        self.summary.setText(
            f"Read as {draft.form}: {len(draft.states):,} states, {down:,} of them down, "
            f"and {len(draft.arrows):,} transitions.{large}"
        )
        self.remarks.setHtml(
            _section("To fill in, here or after importing", draft.gaps(), tone("warning").name())
            + _section("Guessed or left out", draft.guesses(), tone("accent").name())
            or "Everything was read, and nothing was guessed."
        )

    def _go_to_first_gap(self) -> None:
        if rateless := self.draft.rateless():
            view, cell = self.arrows, (rateless[0].key, ArrowsTable.RATE)
        elif valueless := self.draft.valueless():
            view, cell = (
                self.parameters,
                (list(self.draft.settings.parameters).index(valueless[0]), ParametersTable.VALUE),
            )
        else:
            self.buttons.button(QDialogButtonBox.StandardButton.Ok).setFocus()
            return
        view.setFocus()
        view.setCurrentIndex(view.model().index(*cell))

    def _after_typing(self, _: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes on to the next gap, so that all can be filled without the mouse."""
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._go_to_first_gap()


def _pane(title: str, view: QTableView, below: QHBoxLayout | None = None) -> QWidget:
    pane = QWidget()
    column = QVBoxLayout(pane)
    column.setContentsMargins(0, 4, 0, 0)
    column.addWidget(plain_label(title, muted=True))
    column.addWidget(view, 1)
    if below:
        column.addLayout(below)
    return pane


def _section(title: str, remarks: list[str], colour: str) -> str:
    items = "".join(f"<div style='margin-left: 12px'>{html.escape(remark)}</div>" for remark in remarks)
    return f"<div style='color: {colour}; font-weight: bold'>{title}</div>{items}" if remarks else ""
