"""A window on what the uncertain parameters mean for the results. It follows the edits."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from relgui.gui.document import Document
from relgui.gui.export.on_demand import export_commands
from relgui.gui.results.area import ResultsArea
from relgui.gui.results.calculator import Calculator
from relgui.gui.results.data_table import DataTable
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.results.notes import Notice
from relgui.gui.results.plots.plot_view import PlotView
from relgui.gui.results.progress import Progress
from relgui.gui.results.study_dialog import show_only
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.controls import Choice, Number
from relgui.gui.widgets.fields import TextField, heading, plain_label, sentence
from relgui.gui.widgets.form import Field, Form
from relgui.gui.widgets.room import resize_within_screen
from relgui.gui.widgets.tabs import Tabs
from relgui.model.uncertainty.inputs import UNCERTAINTY_PLACE
from relgui.study.measures.catalog import DOWN, FAILURES, MEASURES, measures_of
from relgui.study.uncertainty.findings import Findings, findings
from relgui.study.views.plot_data import PlotData

_INVITATION = (
    "No parameter is uncertain yet. Give one a distribution in the parameter table. For instance, factor(3) "
    "says that a rate may well be three times higher or lower."
)
_PLOTS = {"shares": "What to measure better", "spread": "Spread"}
_SAMPLES = {0: "automatic"} | {2**power: f"{2**power:,}" for power in (6, 8, 10, 12, 14, 16)}
_Seed = partial(Number, 0, 999_999, keyboardTracking=False, buttonSymbols=Number.ButtonSymbols.NoButtons)
_QUESTION = (
    Field("measure", "&Measure", "The result to plot, and to hold against the target", Choice),
    (
        "&Target",
        Field("relation", "Kind of target", "", Choice, {">=": "at least", "<=": "at most"}),
        Field("limit", "Target", "Such as 99.5% or 5 years", TextField, placeholder="optional"),
    ),
)
_EFFORT = (
    Field("samples", "&Samples", "More samples give a smaller sampling error", Choice, _SAMPLES),
    Field("seed", "S&eed", "The same seed gives the same numbers", _Seed),
)


def show_uncertainty(parent: QWidget, document: Document) -> "UncertaintyDialog":
    area = parent.findChild(ResultsArea)
    assert area
    return show_only(UncertaintyDialog, parent, lambda: UncertaintyDialog(area.results, parent))


class UncertaintyDialog(QDialog):
    """It has a worker of its own, so that a long run does not hold up the headline and the plots."""

    def __init__(self, results: LiveResults, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Uncertainty")
        resize_within_screen(self, 820, 560)
        self.results, self.document = results, results.document
        self.calculator = Calculator(self)
        self.answer = self.calculator.ask_for(self, self._call)
        self._seen = results.headline.revision
        self.question, self.effort = Form(*_QUESTION), Form(*_EFFORT)
        self.question.show_values({"relation": ">="})
        self.effort.show_values({"samples": 0})
        self.verdict = heading()
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remarks, self.warnings = plain_label(wrap=True, muted=True), Notice()
        self.table, self.plots = DataTable(), {kind: PlotView() for kind in _PLOTS}
        self.pages = Tabs("Findings")
        self.progress = Progress(self.calculator)
        self.export_button = QPushButton("Export…", autoDefault=False)
        self.start_action = make_action(self, "Go to the parameter table", self._go_to_parameters)
        self._arrange()

        self.question.edited.connect(self._ask_again)
        self.effort.edited.connect(self._ask_again)
        self.export_button.clicked.connect(self._export)
        self.pages.currentChanged.connect(self._show_state)
        self.answer.arrived.connect(self._show_findings)
        self.answer.changed.connect(self._show_state)
        for signal in (self.document.changed, self.document.variant_changed):
            signal.connect(self._follow)
        self.document.replaced.connect(self._start_afresh)
        self._follow()

    def close_workers(self) -> None:
        self.calculator.close()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.calculator.running:
            self.calculator.outdate(self.answer)
        super().hideEvent(event)

    def _arrange(self) -> None:
        for page, title in (
            (self.table, "Percentiles"),
            *zip(self.plots.values(), _PLOTS.values(), strict=True),
        ):
            page.setAccessibleName(title)
            self.pages.addTab(page, title)
        outcome = QWidget()
        column = QVBoxLayout(outcome)
        column.setContentsMargins(0, 4, 0, 0)
        for widget in (self.verdict, self.warnings, self.pages, self.remarks):
            column.addWidget(widget, int(widget is self.pages))
        self.frame = ResultFrame(outcome)
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        top, bottom, whole = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.setSpacing(24)
        top.addWidget(self.question, 2)
        top.addWidget(self.effort, 1)
        bottom.addWidget(self.progress)
        bottom.addStretch(1)
        bottom.addWidget(self.export_button)
        bottom.addWidget(close)
        whole.addLayout(top)
        whole.addWidget(self.frame, 1)
        whole.addLayout(bottom)

    def _follow(self) -> None:
        measures = measures_of(self.document.model).values()
        titles = {m.name: m.title for m in measures if not (m.over_time or m.per_state)}
        chosen = self.question["measure"].value()
        if chosen in titles:
            self.question["measure"].offer(titles, chosen)
        else:  # The first answer says which that is.
            self.question["measure"].offer({None: "The headline figure"} | titles)
        if self._seen != self.results.headline.revision:  # It stands still while states are only moved.
            self._seen = self.results.headline.revision
            self.calculator.outdate(self.answer)
        self._show_state()

    def _start_afresh(self) -> None:
        self.question.show_values({"measure": None, "limit": ""})
        self.answer.forget()
        self._follow()

    def _ask_again(self, name: str) -> None:
        if name == "measure":  # A target belongs to its measure.
            self.question.show_values({"limit": ""})
            self._suggest_relation()
        self.calculator.outdate(self.answer)

    def _suggest_relation(self) -> None:
        measure = MEASURES.get(self.question["measure"].value())
        is_harm = getattr(measure and measure.statistic, "quantity", None) in (DOWN, FAILURES)
        self.question.show_values({"relation": "<=" if is_harm else ">="})

    def _call(self) -> Callable[[], Any] | None:
        if not self.document.model.uncertainty:
            return None
        asked, effort = self.question.values(), self.effort.values()
        measure, relation, limit = (asked[name] for name in ("measure", "relation", "limit"))
        targets = [f"{measure} {relation} {limit}"] if measure and limit else []
        return self.results.call(findings, measure or "", targets, effort["samples"] or None, effort["seed"])

    def _show_findings(self) -> None:
        found: Findings | None = self.answer.value
        if found is None:
            return
        if not self.question["measure"].value():
            self.question["measure"].show_value(found.measure)
            self._follow()
            if self.question["limit"].value():  # It was typed before its measure was known.
                self.calculator.outdate(self.answer)
            else:
                self._suggest_relation()
        self.verdict.setText("\n".join(found.answers))
        self.warnings.say("\n".join(map(sentence, found.log.cautions())), "alert-outline", "warning")
        self.table.show_table(found.percentiles)
        for kind, view in self.plots.items():
            self.pages.setTabEnabled(self.pages.indexOf(view), kind in found.plots)
            if kind in found.plots:
                view.show_plot(found.plots[kind].plot)

    def _shown(self) -> PlotData | None:
        """The plot on show. The page of percentiles has none."""
        found, page = self.answer.value, self.pages.currentWidget()
        return next(
            (found.plots.get(kind) for kind, view in self.plots.items() if found and view is page), None
        )

    def _show_state(self) -> None:
        is_asked = bool(self.document.model.uncertainty)
        self.frame.follow(self.answer, self.results.hint)
        if not is_asked:
            self.frame.say(_INVITATION, self.start_action)
        for form in (self.question, self.effort):
            form.setEnabled(is_asked)
        for output in (self.export_button, self.table.copy_action):
            output.setEnabled(is_asked and self.answer.fresh_value is not None)
        if found := self.answer.value:
            plot_data = self._shown()
            self.remarks.setText(plot_data.caption if plot_data else found.footnote)

    def _go_to_parameters(self) -> None:
        self.document.reveal_requested.emit(UNCERTAINTY_PLACE)

    def _export(self) -> None:
        commands, found = export_commands(), self.answer.value
        if plot_data := self._shown():
            commands.export_plot(self, self.document, plot_data)
        else:
            table = PlotData("Percentiles", found.plots["shares"].plot, found.numbers, found.footnote)
            commands.export_table(self, self.document, table)
