"""The fitted laws of one sample: what they say, their ranking, and the probability plot of the chosen one."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from relgui.gui.document import Document
from relgui.gui.export.on_demand import export_commands
from relgui.gui.results.data_table import DataTable
from relgui.gui.results.plots.plot_view import PlotView
from relgui.gui.widgets.controls import ChoiceButtons
from relgui.gui.widgets.fields import Note, heading, plain_label
from relgui.study.fitting.ranking import SAMPLE_TITLES
from relgui.study.fitting.result import FitResult
from relgui.study.views.plot_data import PlotData


class LawsView(QWidget):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.result: FitResult | None = None
        self.plot_data: PlotData | None = None
        self.chosen: dict[str, str] = {}
        """By sample, the law that the user took in place of the best."""
        self.sample = ChoiceButtons()
        self.sample.offer(SAMPLE_TITLES)
        self.verdict, self.summary = heading(), Note(muted=False)
        self.table, self.plot = DataTable(), PlotView()
        self.table.setAccessibleName("The laws, best first. Choose one to plot and to use")
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setTabKeyNavigation(False)
        self.caption = plain_label(wrap=True, muted=True)
        self.export = QPushButton("Export plot…", autoDefault=False)
        self._lay_out()

        self.sample.committed.connect(self._show_sample)
        self.table.selectionModel().currentRowChanged.connect(lambda index, _: self._choose(index.row()))
        self.export.clicked.connect(self._export)

    def _lay_out(self) -> None:
        below = QHBoxLayout()
        below.addWidget(self.caption, 1)
        below.addWidget(self.export)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.sample, self.verdict, self.summary, self.table):
            column.addWidget(widget)
        column.addWidget(self.plot, 1)
        column.addLayout(below)
        column.addStretch()

    def show_result(self, result: FitResult | None) -> None:
        self.result = result
        if result:
            samples = result.rankings
            self.chosen = {
                s: law for s, law in self.chosen.items() if s in samples and law in samples[s].fits
            }
            self.sample.setVisible(len(samples) > 1)
            self.sample.show_value(
                shown if (shown := self.sample.value()) in samples else next(iter(samples))
            )
            self._show_sample()
        self.changed.emit()

    def _show_sample(self) -> None:
        if not self.result:
            return
        ranking = self.result[self.sample.value()]
        self.verdict.setText(ranking.summary[0])
        self.summary.show_text(" ".join(ranking.summary[1:]))
        for widget in (self.table, self.plot, self.caption, self.export):
            widget.setVisible(bool(ranking.fits))
        if ranking.fits:
            table = self.table
            with QSignalBlocker(table.selectionModel()):
                table.show_table(ranking.table())
                table.selectRow(list(ranking.fits).index(ranking.chosen(self.chosen.get(ranking.sample)).law))
            table.resizeColumnsToContents()
            table.horizontalHeader().setStretchLastSection(True)
            frame = table.horizontalHeader().sizeHint().height() + 2 * table.frameWidth()
            table.setFixedHeight(frame + table.verticalHeader().length())
            self._show_plot(self.result, ranking.sample)

    def _choose(self, row: int) -> None:
        if self.result and row >= 0:
            sample = self.sample.value()
            self.chosen[sample] = list(self.result[sample].fits)[row]
            self._show_plot(self.result, sample)
            self.changed.emit()

    def _show_plot(self, result: FitResult, sample: str) -> None:
        self.plot_data = result.plot(sample, self.chosen.get(sample))
        self.plot.show_plot(self.plot_data.plot)
        self.caption.setText(self.plot_data.caption)

    def _export(self) -> None:
        export_commands().export_plot(self, self.document, self.plot_data)
