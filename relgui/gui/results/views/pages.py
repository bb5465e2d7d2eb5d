"""The Plots and Table tabs: two faces of the same saved view, which share one sidebar."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPaintEvent, QPalette, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from relgui.gui.results.data_table import DataTable
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.results.notes import Notice
from relgui.gui.results.views.sidebar import ViewSidebar
from relgui.gui.widgets.fields import plain_label, plain_tooltip, sentence
from relgui.gui.widgets.later import later
from relgui.model.kinds import kind_of
from relgui.study.views.plot_data import PlotData

if TYPE_CHECKING:
    from relgui.gui.results.plots.plot_view import PlotView

_LOAD_AFTER_MILLISECONDS = 100


class ViewPage(QWidget):
    def __init__(self, results: LiveResults, sidebar: ViewSidebar, simulate: QAction) -> None:
        super().__init__()
        self.results, self._sidebar, self._simulate = results, sidebar, simulate
        self._drawn: PlotData | None = None
        self.caption = plain_label(wrap=True)
        self.caption.setContentsMargins(6, 0, 4, 2)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.setMaximumHeight(4 * self.fontMetrics().lineSpacing() + 2)
        self.caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings = Notice()
        self.body = QWidget()
        self.body.setBackgroundRole(QPalette.ColorRole.Base)
        self.body.setAutoFillBackground(True)
        self.body.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._column = QVBoxLayout(self.body)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        self._column.addWidget(self.caption)
        self._column.addWidget(self.warnings)
        self.frame = ResultFrame(self.body)
        self.frame.setMinimumWidth(1)  # Else in a narrow window it would lie over the settings.
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(2)
        self._row.addWidget(self.frame, 1)
        for answer in (results.plot_data, results.simulated):
            answer.changed.connect(self.refresh)

    def draw(self, plot_data: PlotData) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._row.insertWidget(0, self._sidebar)
        self.refresh()
        super().showEvent(event)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        results, answer = self.results, self.results.shown
        model = results.document.model
        kind = kind_of(model)
        hint = results.hint if kind.has_arrows() or model.inspections else kind.first_step
        self._sidebar.offer(not hint)
        if (plot_data := answer.value) is not None:
            if plot_data is not self._drawn:
                self._drawn = plot_data
                self.caption.setText(plot_data.caption)
                self.draw(plot_data)
                self.caption.setToolTip(plain_tooltip(self.caption.text()))
                self.caption.setVisible(bool(self.caption.text()))
            self.warnings.say("\n".join(self._warnings(plot_data)), "alert-outline", "warning")
        offers = results.needs_simulation and not results.simulating and results.can_simulate
        self.frame.follow(answer, hint, self._simulate if offers else None)
        if answer.error and not results.needs_simulation and str(answer.error) == str(results.headline.error):
            self.frame.say(
                "This appears as soon as the model can be solved. The line above says what to mend."
            )

    def _warnings(self, plot_data: PlotData) -> list[str]:
        simulated = self.results.simulated
        failed = self.results.simulating and simulated.error and not simulated.stale
        return [
            *([f"No simulation: {simulated.error}"] if failed else []),
            *map(sentence, plot_data.warnings),
        ]


class PlotPage(ViewPage):
    view: "PlotView | None" = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.view is None:
            later(self, self.prepare, _LOAD_AFTER_MILLISECONDS)

    def prepare(self) -> "PlotView":
        """pyqtgraph is slow to load, so the window comes up without it."""
        from relgui.gui.results.plots.plot_view import PlotView

        if self.view is None:
            self.view = PlotView()
            self._column.insertWidget(0, self.view, 1)
        return self.view

    def draw(self, plot_data: PlotData) -> None:
        plot, before = plot_data.plot, self.results.before_trial
        has_same_units = before and (before.x.label, before.y.label) == (plot.x.label, plot.y.label)
        self.prepare().show_plot(plot, before if has_same_units else None)


class TablePage(ViewPage):
    def __init__(self, results: LiveResults, sidebar: ViewSidebar, simulate: QAction) -> None:
        super().__init__(results, sidebar, simulate)
        self.table = DataTable()
        self._column.insertWidget(0, self.table, 1)

    def draw(self, plot_data: PlotData) -> None:
        self.table.show_table(plot_data.table)
        self.caption.setText(f"{plot_data.caption} {plot_data.log.provenance()}".strip())
