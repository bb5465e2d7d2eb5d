"""The results area: the headline strip and the tabs, wired together."""

from collections.abc import Callable
from functools import partial
from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QStackedWidget, QVBoxLayout, QWidget

from relgui.base.errors import Place
from relgui.gui.document import Document
from relgui.gui.export.on_demand import export_commands
from relgui.gui.results.all_measures import AllMeasures
from relgui.gui.results.comparison import Comparison
from relgui.gui.results.headline import HeadlineStrip
from relgui.gui.results.live_results import LiveResults, Simulation
from relgui.gui.results.matrix_tab import MatrixTab
from relgui.gui.results.naming.measures import OwnMeasures
from relgui.gui.results.naming.numbers import PlainNumbers
from relgui.gui.results.problems_tab import ICONS, ProblemsTab
from relgui.gui.results.progress import Progress
from relgui.gui.results.views.pages import PlotPage, TablePage
from relgui.gui.results.views.sidebar import ViewSidebar
from relgui.gui.theme import icon
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.tabs import Tabs
from relgui.study.views.plot_data import PlotData

# Below this width the plot's settings would leave the plot less room than they take.
_WIDTH_FOR_SETTINGS = 720
_NARROWEST_TABS, _LOWEST_TABS = 360, 150
_ANY_HEIGHT = 2**24 - 1


class ResultsArea(QWidget):
    plot_data_changed = Signal()
    """`current_plot_data` has changed, perhaps to None."""
    fold_wanted = Signal()
    unfold_wanted = Signal()
    unfolded = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.results = results = LiveResults(document, self)
        self._announced: PlotData | None = None
        self.folded = self._narrow = False
        self._make_actions()
        self.all_measures = AllMeasures(results, self)
        self.own_measures = OwnMeasures(results, self)
        self.plain_numbers = PlainNumbers(document, self)
        self.comparison = Comparison(results)
        self.headline = HeadlineStrip(results, self.comparison, self.all_measures_action)
        self.progress = Progress(results.calculator)
        self.sidebar = ViewSidebar(results)
        self.plots = PlotPage(results, self.sidebar, self.simulate_action)
        self.table = TablePage(results, self.sidebar, self.simulate_action)
        self.matrix = MatrixTab(results)
        self.problems = ProblemsTab(results)
        self.tabs = Tabs("Results")
        self._lay_out()
        new_plot = QMenu("Add a &plot", self)
        new_plot.addActions(list(self.sidebar.add_actions.values()))
        self.study_actions: list[QAction | None] = [
            new_plot.menuAction(), self.simulate_action, self.comparison.action, None,
            self.all_measures_action, self.own_measures_action,
            self.plain_numbers_action, None,
            self.progress.cancel_action, self.progress.resume_action,
        ]  # fmt: skip
        for action in self.sidebar.add_actions.values():
            action.triggered.connect(self._raise_settings)
        self.simulate_action.triggered.connect(self._raise_plot)
        document.replaced.connect(lambda: self.settings_action.setChecked(not self._narrow))
        for signal in (results.plot_data.changed, results.simulated.changed, self.tabs.currentChanged):
            signal.connect(self._refresh)
        self.tabs.tabBarClicked.connect(self.unfold_wanted)
        self.tabs.currentChanged.connect(self.unfold_wanted)
        self.problems.problems_changed.connect(self._count_problems)
        document.reveal_requested.connect(self._reveal)
        self.headline.installEventFilter(self)
        self.fold(False)

    def add_tab(self, widget: QWidget, title: str) -> None:
        """It goes before Problems, which stays last."""
        self.tabs.insertTab(self.tabs.count() - 1, widget, title)

    def current_plot_data(self) -> PlotData | None:
        """The plot and table that are shown, or None while they are stale."""
        return self.results.current_plot_data()

    def close_workers(self) -> None:
        self.results.calculator.close()

    def fold(self, folded: bool) -> None:
        """Folded, only the headline and the names of the tabs are left."""
        self.folded = folded
        self._pages.setVisible(not folded)
        bar = self.tabs.tabBar().sizeHint().height()
        self.tabs.setMinimumHeight(bar if folded else _LOWEST_TABS)
        self._limit_height()
        self.fold_action.setText("Show the plots and tables" if folded else "Fold the plots and tables away")
        self.fold_action.setToolTip(f"{self.fold_action.text()} (F8)")
        self.fold_action.setIcon(icon("chevron-up" if folded else "chevron-down"))
        self._refresh()
        if not folded:
            self.unfolded.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        narrow = self.width() < _WIDTH_FOR_SETTINGS
        if narrow != self._narrow:
            self._narrow = narrow
            self.settings_action.setChecked(not narrow)
            style = Qt.ToolButtonStyle
            self._simulate_button.setToolButtonStyle(
                style.ToolButtonIconOnly if narrow else style.ToolButtonTextBesideIcon
            )
            self._refresh()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:  # The headline has a second line while it compares.
            self._limit_height()
        return False

    def _limit_height(self) -> None:
        strip = self.headline.sizeHint().height() + self.tabs.minimumHeight() + 2
        self.setMaximumHeight(strip if self.folded else _ANY_HEIGHT)

    def _make_actions(self) -> None:
        def action(text: str, icon_name: str, run: Callable[[PlotData], object]) -> QAction:
            return make_action(self, text, partial(self._with_plot_data, run), icon_name=icon_name)

        document = self.document
        self.export_plot_action = action(
            "Export plot…",
            "export-variant",
            lambda plot_data: export_commands().export_plot(self, document, plot_data),
        )
        self.copy_plot_action = action(
            "Copy plot", "content-copy", lambda plot_data: export_commands().copy_plot(plot_data)
        )
        self.print_plot_action = action(
            "Print plot…", "printer-outline", lambda plot_data: export_commands().print_plot(self, plot_data)
        )
        self.export_table_action = action(
            "Export table…",
            "export-variant",
            lambda plot_data: export_commands().export_table(self, document, plot_data),
        )
        self.all_measures_action = make_action(
            self, "All measures…", lambda: self.all_measures.show(), icon_name="format-list-bulleted",
            tip="MTBF, B10 life, profit rate, each state's probability and more",
        )  # fmt: skip
        self.own_measures_action = make_action(
            self, "Your own measures…", lambda: self.own_measures.show(), icon_name="function-variant",
            tip="The time in some states, the moves along some arrows, or a formula",
        )  # fmt: skip
        self.plain_numbers_action = make_action(
            self, "Turn numbers into parameters…", lambda: self.plain_numbers.open_afresh(),
            icon_name="variable", tip="Give a number a name, for sliders and scenarios",
        )  # fmt: skip
        self.simulate_action = make_action(
            self, "Simulate", self._toggle_simulation, icon_name="dice-multiple-outline",
            tip="Lay a simulation's confidence band over the curves",
        )  # fmt: skip
        self.simulate_action.setCheckable(True)
        self.settings_action = make_action(self, "Plot settings", lambda: None, icon_name="tune")
        self.settings_action.setCheckable(True)
        self.settings_action.setChecked(True)
        self.fold_action = make_action(
            self, "", lambda: (self.unfold_wanted if self.folded else self.fold_wanted).emit()
        )

    def _lay_out(self) -> None:
        pages = {"Plots": self.plots, "Table": self.table, "Matrix": self.matrix, "Problems": self.problems}
        for title, page in pages.items():
            self.tabs.addTab(page, title)
        self.plots.body.addActions([self.export_plot_action, self.copy_plot_action, self.print_plot_action])
        self.table.table.addAction(self.export_table_action)
        self._outputs = {
            self.plots: self.plots.body.actions(),
            self.table: [self.export_table_action, self.table.table.copy_action],
        }
        self._buttons = {action: tool_button(action) for group in self._outputs.values() for action in group}
        self._simulate_button = tool_button(self.simulate_action, with_text=True)
        self._settings_button = tool_button(self.settings_action)
        self.settings_action.toggled.connect(self.sidebar.want)
        self._pages = cast(QStackedWidget, self.plots.parentWidget())
        self.tabs.setMinimumWidth(_NARROWEST_TABS)
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 2, 0)
        row.setSpacing(0)
        for widget in (self.progress, self._settings_button, self._simulate_button, *self._buttons.values()):
            row.addWidget(widget)
        row.addWidget(tool_button(self.fold_action))
        self.tabs.setCornerWidget(corner)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.headline)
        column.addWidget(self.tabs, 1)

    def _refresh(self) -> None:
        plot_data, page = self.current_plot_data(), None if self.folded else self.tabs.currentWidget()
        for owner, actions in self._outputs.items():
            for action in actions:
                action.setEnabled(plot_data is not None)
                self._buttons[action].setVisible(owner is page)
        self.simulate_action.setEnabled(self.results.can_simulate)
        self.simulate_action.setChecked(self.results.simulating)
        self._simulate_button.setVisible(page in self._outputs)
        self._settings_button.setVisible(self._narrow and page in self._outputs)
        if plot_data is not self._announced:
            self._announced = plot_data
            self.plot_data_changed.emit()

    def _with_plot_data(self, run: Callable[[PlotData], object]) -> None:
        if plot_data := self.current_plot_data():
            run(plot_data)

    def _toggle_simulation(self) -> None:
        self.results.simulate(None if self.results.simulating else Simulation())
        self.sidebar.refresh()

    def _count_problems(self) -> None:
        problems, index = self.problems.problems, self.tabs.indexOf(self.problems)
        self.tabs.setTabText(index, f"Problems ({len(problems):,})" if problems else "Problems")
        worst = problems[0].severity if problems else None
        self.tabs.setTabIcon(index, icon(ICONS[worst], worst) if worst else QIcon())

    def _raise_settings(self) -> None:
        self._raise_plot()
        self.settings_action.setChecked(True)

    def _raise_plot(self) -> None:
        self.unfold_wanted.emit()
        if self.tabs.currentWidget() not in self._outputs:
            self.tabs.setCurrentWidget(self.plots)

    def _reveal(self, place: Place) -> None:
        if place.kind == "model" and str(place.key).startswith("measure "):
            self.own_measures.reveal(str(place.key).removeprefix("measure "))
        if place.kind == "view":
            names = [view.name for view in self.results.views.all]
            if isinstance(place.key, int) or place.key in names:
                self.document.show_view(place.key if isinstance(place.key, int) else names.index(place.key))
            self._raise_settings()
