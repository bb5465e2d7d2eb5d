"""The preview of a chain: mark the down states, fill in what is missing, and see how each label was read."""

from itertools import chain

from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHBoxLayout, QPushButton, QWidget

from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.formats.importer.draft import Draft
from relgui.gui.importing.frame import Gap, PreviewFrame, pane
from relgui.gui.importing.tables import ArrowsTable, KindDelegate, StatesTable, TickDelegate


class Preview(PreviewFrame):
    def __init__(self, draft: Draft, name: str, parent: QWidget | None = None) -> None:
        super().__init__(draft, name, parent)
        self.labels = QComboBox()
        self.labels.setAccessibleName("Mark by label")
        self.states = self.view_of(StatesTable(draft, self))
        self.arrows = self.view_of(ArrowsTable(draft, self))
        self.arrows.setItemDelegateForColumn(ArrowsTable.KIND, KindDelegate(self))
        self.arrows.setColumnHidden(ArrowsTable.WRITTEN, not draft.written)
        self.states.setItemDelegate(TickDelegate(self))
        self.states.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.states.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.states.setColumnHidden(3, not any(state.label for state in draft.states))
        self.mark_selected = QPushButton(autoDefault=False)
        self.mark_selected.clicked.connect(self._mark_selected)
        self.states.selectionModel().selectionChanged.connect(self._follow_selection)
        states = pane("States: tick those in which the system is down", self.states, self._marking_row())
        self.lay_out({states: 310, pane("Transitions", self.arrows): 670}, "Rates are per")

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
        super().refresh()
        self._follow_selection()

    def headline(self) -> str:
        states, arrows = self.draft.states, self.draft.arrows
        down = sum(not state.working for state in states)
        large = " Too large to draw: it opens in the tables." if len(states) > MAX_DRAWN_STATES else ""
        return f"{len(states):,} states, {down:,} of them down, and {len(arrows):,} transitions.{large}"

    def first_gap(self) -> Gap | None:
        if rateless := self.draft.rateless():
            return self.arrows, rateless[0].key, ArrowsTable.RATE
        return super().first_gap()
