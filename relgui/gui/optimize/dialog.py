"""The optimiser in the window: the question on the left, the best design and the front on the right."""

from functools import partial

from PySide6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from relgui.base.errors import RelguiError
from relgui.base.numbers import format_number, value_text
from relgui.gui.document import Document
from relgui.gui.optimize.form import GoalForm, range_text
from relgui.gui.results.data_table import DataTable
from relgui.gui.results.plots.plot_view import PlotView
from relgui.gui.results.study_dialog import StudyDialog, show_only
from relgui.gui.widgets.fields import commit_typing, heading, plain_label, sentence
from relgui.gui.widgets.room import resize_within_screen
from relgui.model.plain_numbers import make_parameter, plain_numbers, set_number
from relgui.study.optimization.api import Optimum, optimize
from relgui.study.optimization.pareto import column_of, pareto_plot_data
from relgui.study.optimization.spelling import as_typed

_INVITATION = "Tick the parameters that may change, then press Optimise."


def show_optimizer(parent: QWidget, document: Document) -> "OptimizeDialog":
    return show_only(OptimizeDialog, parent, lambda: OptimizeDialog(document, parent))


class OptimizeDialog(StudyDialog):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__("Optimise", document, parent)
        resize_within_screen(self, 1060, 600)
        self.optimum: Optimum | None = None
        self.form = GoalForm()
        self.form.setFixedWidth(330)
        self.start = QPushButton("Optimise", default=True)
        self.widen_button = QPushButton("Widen the range", autoDefault=False)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.progress.hide()
        self.answer = heading()
        self.remarks = plain_label(wrap=True, muted=True)
        self.plot = PlotView()
        self.table = DataTable("Designs")
        self.pages = QTabWidget()
        self.pages.addTab(self.plot, "Plot")
        self.pages.addTab(self.table, "Designs")
        self.outcome = QWidget()
        self._arrange()

        self.start.clicked.connect(self._start_or_cancel)
        self.widen_button.clicked.connect(self.widen)
        self.worker.busy_changed.connect(self._show_busy)
        self.worker.progressed.connect(lambda fraction, _: self.progress.setValue(round(100 * fraction)))
        self.form.edited.connect(self._forget)
        document.changed.connect(self._follow)
        document.variant_changed.connect(self._forget)
        self._follow()

    def _arrange(self) -> None:
        buttons = QHBoxLayout()
        for text, run in (
            ("Use these values", self.adopt),
            ("Export plot…", self.export_plot),
            ("Export table…", self.export_table),
        ):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, run=run: run())
            buttons.addWidget(button)
        buttons.addStretch()
        buttons.insertWidget(0, self.widen_button)
        outcome = QVBoxLayout(self.outcome)
        outcome.setContentsMargins(0, 0, 0, 0)
        outcome.addWidget(self.pages, 1)
        outcome.addWidget(self.remarks)
        outcome.addLayout(buttons)
        left, right, whole = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        left.addWidget(self.form)
        left.addWidget(self.start)
        right.addWidget(self.answer)
        right.addWidget(self.progress)
        right.addWidget(self.outcome, 1)
        right.addStretch()
        whole.setSpacing(12)
        whole.addLayout(left)
        whole.addLayout(right, 1)

    def _follow(self) -> None:
        self.form.show_model(self.document.model)
        self._forget()

    def _forget(self) -> None:
        """An answer to another question or model must not stay on show."""
        self.worker.cancel()
        self.optimum = self.plot_data = None
        self.answer.setText(_INVITATION)
        self.outcome.hide()

    def _start_or_cancel(self) -> None:
        commit_typing(self)
        was_busy = self.worker.busy
        self._forget()
        if not was_busy:
            self.answer.setText("Trying designs…")
            call = partial(
                optimize, self.document.model, scenario=self.document.scenario, **self.form.keywords()
            )
            self.worker.submit(call, self._show_optimum, self._show_error)

    def _show_busy(self, busy: bool) -> None:
        self.start.setText("Cancel" if busy else "Optimise")
        self.progress.reset()
        self.progress.setVisible(busy)

    def _show_error(self, error: RelguiError) -> None:
        self.answer.setText(sentence(self.form.with_titles(str(error))))

    def _show_optimum(self, optimum: Optimum) -> None:
        self.optimum, self.plot_data = optimum, pareto_plot_data(optimum)
        scope, objective = optimum.search.model.scope(), column_of(optimum, optimum.search.objective)
        best = ", ".join(
            f"{optimum.title(name)} = {value_text(as_typed(scope, name, value, digits=6))}"
            for name, value in optimum.best.items()
        )
        lead = "At the edge of the range" if optimum.edges else "Best"
        value = format_number(optimum.value / objective.factor, 8)
        self.answer.setText(f"{lead}: {best}.   {objective.label}: {value}")
        self.widen_button.setVisible(bool(optimum.edges))
        self.remarks.setText(
            self.form.with_titles(" ".join([self.plot_data.caption, *optimum.warnings]).strip())
        )
        self.outcome.show()
        self.plot.show_plot(self.plot_data.plot)
        self.table.show_table(self.plot_data.table)

    def widen(self) -> None:
        """Search again, further on each side at which the best value lay."""
        if optimum := self.optimum:
            for edge in optimum.edges:
                self.form.try_values(edge.name, range_text(optimum.search.model, edge.name, *edge.wider))
            self._start_or_cancel()

    def adopt(self) -> None:
        if optimum := self.optimum:
            scenario = self.document.scenario
            scope = optimum.search.model.scope()
            values = {name: as_typed(scope, name, value) for name, value in optimum.best.items()}
            with self.document.edit("Use the best values") as model:
                for number in (number for number in plain_numbers(model) if number.name in values):
                    if scenario:  # Only a parameter can differ between scenarios.
                        make_parameter(model, number)
                    else:
                        set_number(model, number, values.pop(number.name))
                (model.scenarios[scenario] if scenario else model.parameters).update(values)
            self._show_optimum(optimum)  # The varied values were the search's own, so its answer still holds.
