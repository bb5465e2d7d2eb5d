"""What to improve: the blocks ranked by their share of the downtime, beside the cut sets."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QHideEvent, QPainter, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from relgui.base.numbers import Value, counted, format_number
from relgui.gui.editors.blocks.painter import share_text
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.panels.cell_table import Cell, CellModel, Index, compact
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.theme import tone
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import ExpressionField, Note, heading, plain_label, sentence
from relgui.model.blocks.outline.single_points import single_points

_CUT_SETS_LISTED = 200
_BAR_COLUMN = 1
_FIGURES_WIDTH = 48


class _Bars(QStyledItemDelegate):
    """Draws each row's share of the longest bar behind its figure."""

    lengths = np.zeros(0)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        cell: QRect = option.rect  # type: ignore[attr-defined]
        room = cell.adjusted(_FIGURES_WIDTH, 4, -6, -4)
        room.setWidth(max(round(room.width() * self.lengths[index.row()]), 1))
        painter.fillRect(room, tone("error"))


def _table(name: str) -> tuple[QTableView, CellModel]:
    table = QTableView()
    table.setAccessibleName(name)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setModel(cells := CellModel(table))
    table.setShowGrid(False)
    compact(table)
    table.verticalHeader().hide()
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.horizontalHeader().setResizeContentsPrecision(40)
    return table, cells


def _stretch(table: QTableView, column: int) -> None:
    if not table.model().columnCount():
        return
    table.resizeColumnsToContents()
    table.setColumnWidth(0, min(table.columnWidth(0), 220))
    table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)


class ImprovementTab(QWidget):
    """It asks for work, and tints the blocks, only while it can be seen."""

    close_wanted = Signal()

    def __init__(self, plant: OpenPlant, results: LiveResults) -> None:
        super().__init__()
        self.plant, self.results = plant, results
        self.time: Value = ""
        self.ranking = results.calculator.ask_for(self, self._ask_for_ranking)
        self.cut_sets = results.calculator.ask_for(self, self._ask_for_cut_sets)
        (self.chart, self._ranks), (self.cuts, self._cut_rows) = _table("Ranking"), _table("Cut sets")
        self.chart.horizontalHeader().setMinimumSectionSize(_FIGURES_WIDTH + 32)  # Room for a short bar.
        self._bars = _Bars(self)
        self.chart.setItemDelegateForColumn(_BAR_COLUMN, self._bars)
        self.frames = ResultFrame(self.chart), ResultFrame(self.cuts)
        self.when = ExpressionField("the long run")
        self.when.setAccessibleName("At time")
        self.when.setToolTip("A time such as 1 year. Leave it empty for the long run")
        self.when.setFixedWidth(110)
        self.title, self.cut_count, self.cautions = heading(), heading("Cut sets"), Note()
        self.exports = [
            make_action(
                self, "Export chart…", partial(self._export, "export_plot"), icon_name="export-variant"
            ),
            make_action(
                self, "Export table…", partial(self._export, "export_table"), icon_name="table-arrow-right"
            ),
        ]
        self._lay_out()
        self.when.committed.connect(self._set_time)
        self.ranking.arrived.connect(self._show_ranking)
        self.cut_sets.arrived.connect(self._show_cut_sets)
        for answer in (self.ranking, self.cut_sets):
            answer.changed.connect(self._show_state)
        self.chart.selectionModel().selectionChanged.connect(self._select_block)
        self.cuts.selectionModel().selectionChanged.connect(self._light_cut_set)
        plant.selection_changed.connect(self.cuts.clearSelection)
        plant.document.replaced.connect(self._start_afresh)
        self._show_state()

    def _lay_out(self) -> None:
        close = make_action(self, "Close", self.close_wanted.emit, icon_name="close")
        bars = (
            (self.title, plain_label("At"), self.when, *map(tool_button, self.exports)),
            (self.cut_count, tool_button(close)),
        )
        panes = QSplitter(childrenCollapsible=False)
        for widgets, frame in zip(bars, self.frames, strict=True):
            pane, bar = QWidget(), QHBoxLayout()
            for widget in widgets:
                bar.addWidget(widget, widget is widgets[0])
            column = QVBoxLayout(pane)
            column.setContentsMargins(4, 2, 4, 2)
            column.setSpacing(2)
            column.addLayout(bar)
            column.addWidget(frame, 1)
            panes.addWidget(pane)
        panes.setSizes([640, 400])
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(panes, 1)
        whole.addWidget(self.cautions)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_state()

    def hideEvent(self, event: QHideEvent) -> None:
        self.cuts.clearSelection()
        self.plant.mark({})

    def _ask_for_ranking(self) -> Callable[[], Any] | None:
        from relgui.study.blocks.ranking import ranking

        return self.results.call(ranking, self.time) if self.plant.is_open else None

    def _ask_for_cut_sets(self) -> Callable[[], Any] | None:
        from relgui.study.blocks.api import cutsets

        if self.ranking.stale or not self.plant.is_open:
            return None  # They are weighed at the time of the ranking.
        time = self.ranking.value.time if self.ranking.value else self.time or None
        return self.results.call(partial(cutsets, time=time), _CUT_SETS_LISTED)

    def _set_time(self, time: Value) -> None:
        self.time = time
        self.results.calculator.outdate(self.ranking, self.cut_sets)

    def _start_afresh(self) -> None:
        self.time = ""
        self.when.show_text("")

    def _show_ranking(self) -> None:
        found = self.ranking.value
        rows = found.table.rows if found else []
        shares = np.nan_to_num([found.shares.get(str(row[0]), 0) for row in rows] if found else []).clip(0)
        self._bars.lengths = shares / (shares.max(initial=0) or 1)
        alone = single_points(self.plant.variant())
        headings = [Cell(title, tip=tip) for title, tip in found.headings.items()] if found else []
        self.chart.clearSelection()
        self._ranks.show(headings, [_ranked(row, row[0] in alone) for row in rows])
        self.title.setText(f"Blocks by {found.title.lower()}" if found else "What should I improve?")
        _stretch(self.chart, _BAR_COLUMN)

    def _show_cut_sets(self) -> None:
        found = self.cut_sets.value
        self.cuts.clearSelection()
        headings = [Cell("Failed together"), Cell("Probability")]
        rows = [
            [
                Cell(text := " + ".join(cut.blocks), tip=text),
                Cell(format_number(cut.probability, 3)),
            ]
            for cut in (found.cut_sets if found else ())
        ]
        self._cut_rows.show(headings, rows)
        listed = f", the likeliest {len(rows)}" if found and found.count > len(rows) else ""
        self.cut_count.setText(
            f"{counted(found.count, 'cut set')}{listed}: click one" if found else "Cut sets"
        )
        _stretch(self.cuts, 0)

    def _show_state(self) -> None:
        answers = self.ranking, self.cut_sets
        for frame, answer in zip(self.frames, answers, strict=True):
            frame.follow(answer, self.results.hint)
        for action in self.exports:
            action.setEnabled(self.ranking.fresh_value is not None)
        cautions = (
            text for answer in answers if answer.fresh_value is not None for text in answer.value.warnings
        )
        self.cautions.show_text(" ".join(map(sentence, list(dict.fromkeys(cautions))[:2])))
        self._mark()

    def _mark(self) -> None:
        ranked, rows = self.ranking.fresh_value, self.cuts.selectionModel().selectedRows()
        shares: Mapping[str, float] = ranked.shares if ranked and self.isVisible() else {}
        cut_sets = self.cut_sets.fresh_value
        self.plant.mark(
            shares, cut_sets.cut_sets[rows[0].row()].blocks if rows and cut_sets is not None else ()
        )

    def _select_block(self) -> None:
        if rows := self.chart.selectionModel().selectedRows():
            self.plant.select(self.plant.paths_of([self._ranks.rows[rows[0].row()][0].text]))
            self.plant.reveal(self.plant.selected)

    def _light_cut_set(self) -> None:
        self._mark()
        if self.plant.lit:
            self.chart.clearSelection()
            self.plant.reveal(self.plant.paths_of(self.plant.lit))

    def _export(self, command: str) -> None:
        from relgui.gui.export import commands

        getattr(commands, command)(self, self.plant.document, self.ranking.value.plot_data())


def _ranked(row: tuple[Any, ...], is_single_point: bool) -> list[Cell]:
    name, downtime, failures, *others = row
    first = Cell(name, tip=f"{name}\nA single point of failure", icon="alert", tone="warning")
    shares = (Cell("" if share is None else share_text(share)) for share in (downtime, failures))
    return [
        first if is_single_point else Cell(name, tip=name),
        *shares,
        *(Cell(format_number(x, 3)) for x in others),
    ]
