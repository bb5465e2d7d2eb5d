"""The terms of a contract on top, and below them what the model can keep. It follows every edit."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, value_text
from relgui.base.units import time_unit
from relgui.gui.document import Document
from relgui.gui.results.data_table import DataTable
from relgui.gui.results.plots.plot_view import PlotView
from relgui.gui.results.study_dialog import StudyDialog, show_only
from relgui.gui.results.views.saved_views import SavedViews
from relgui.gui.widgets.fields import Note, heading, sentence
from relgui.gui.widgets.form import Field, Form
from relgui.gui.widgets.room import resize_within_screen
from relgui.model.elements import View
from relgui.study.contracts.api import (
    USUAL_CONFIDENCE,
    USUAL_PERIOD,
    Contract,
    contract,
    read_start,
    read_terms,
)
from relgui.study.contracts.showing import downtime_plot_data, figures_table, promise_sentences

# Each is named for the key of the model that it sets.
# fmt: off
_TERMS = (
    Field("availability_target", "Availability &target", "The share of the period that the system must work",
          placeholder="Such as 99.5%", blank=None),
    Field("contract_period", "&Period", "The time over which availability is measured, such as 1 month",
          placeholder=USUAL_PERIOD, blank=None),
    Field("contract_start", "&Starts after", "How long the system has run by then. Units that wear fail more "
          "often later", placeholder="0, when new", blank=None),
    Field("contract_confidence", "&Confidence", "How sure you want to be of keeping a promise",
          placeholder=USUAL_CONFIDENCE, blank=None),
)
# fmt: on
_INVITATION = "Type a target to see the chance of missing it."


def show_contract(parent: QWidget, document: Document) -> "ContractDialog":
    return show_only(ContractDialog, parent, lambda: ContractDialog(document, parent))


class ContractDialog(StudyDialog):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__("Availability contract", document, parent)
        resize_within_screen(self, 1060, 500)
        self.form = Form(*_TERMS)
        self.form.setMaximumWidth(330)
        self.answer = heading()
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.progress = QProgressBar(textVisible=False, maximum=0)
        self.progress.setAccessibleName("Progress")
        self.remarks, self.warnings = Note(), Note(muted=False)
        self.plot = PlotView()
        self.plot.setAccessibleName("Distribution of the downtime")
        self.table = DataTable("Figures of the contract")
        self.outcome = QWidget()
        self.keep_button = QPushButton("&Add to the saved plots", autoDefault=False)
        self._arrange()

        self.form.edited.connect(self._set_term)
        self.keep_button.clicked.connect(self._keep_plot)
        self.worker.busy_changed.connect(self.progress.setVisible)
        for signal in (document.changed, document.variant_changed):
            signal.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self._follow()

    def _arrange(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.keep_button)
        for text, run in (("E&xport plot…", self.export_plot), ("Export its ta&ble…", self.export_table)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, run=run: run())
            buttons.addWidget(button)
        buttons.addStretch()
        both, outcome = QHBoxLayout(), QVBoxLayout(self.outcome)
        both.addWidget(self.table)
        both.addWidget(self.plot, 1)
        outcome.setContentsMargins(0, 0, 0, 0)
        outcome.addLayout(both, 1)
        outcome.addWidget(self.warnings)
        outcome.addWidget(self.remarks)
        outcome.addLayout(buttons)
        said, top, whole = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        said.addWidget(self.answer)
        said.addWidget(self.progress)
        top.setSpacing(24)
        top.addWidget(self.form)
        top.addLayout(said, 1)
        whole.addLayout(top)
        whole.addWidget(self.outcome, 1)
        whole.addStretch()

    def _set_term(self, name: str, value: Value | None) -> None:
        """Terms that cannot be read stay in their fields, and out of the model."""
        model, terms = self.document.model, self.form.values()
        for key in ("contract_period", "contract_start"):
            if isinstance(time := terms[key], int | float):
                terms[key] = f"{value_text(time)} {time_unit(model.time_unit).name}s"
        # A period in the model is what gives its report the section.
        if any(term is not None for term in terms.values()):
            terms["contract_period"] = terms["contract_period"] or USUAL_PERIOD
        try:
            with self.document.edit("Change contract") as model:
                for key, term in terms.items():
                    setattr(model, key, term)
                variant = model.variant(self.document.scenario, None)
                read_terms(variant)
                read_start(variant)
        except ModelError as error:
            self._say(sentence(str(error)))
        else:
            self._follow()

    def _show_terms(self) -> None:
        model = self.document.model
        self.form.show_values({term.name: getattr(model, term.name) for term in _TERMS}, model.scope())

    def _follow(self) -> None:
        if self.isVisible():
            document = self.document
            self._show_terms()
            self._say("Solving…")
            call = partial(
                contract, document.model, scenario=document.scenario, parameters=document.trial_values
            )
            self.worker.submit(call, self._show_contract, self._show_error)

    def _say(self, text: str) -> None:
        """An answer to other terms or of another model must not stay on show."""
        self.worker.cancel()
        self.plot_data = None
        self.answer.setText(text)
        self.outcome.hide()

    def _show_error(self, error: RelguiError) -> None:
        self._say(sentence(str(error)))

    def _show_contract(self, found: Contract) -> None:
        self.plot_data = downtime_plot_data(found)
        self.answer.setText("\n".join([*promise_sentences(found), *[_INVITATION] * (found.target is None)]))
        scenario = f"Scenario: {self.document.scenario}. " if self.document.scenario else ""
        self.remarks.show_text(scenario + self.plot_data.caption)
        self.warnings.show_text(" ".join(map(sentence, found.warnings)))
        self.outcome.show()
        self.plot.show_plot(self.plot_data.plot)
        self.table.show_table(figures_table(found))
        self.table.setFixedWidth(self.table.horizontalHeader().length() + 2 * self.table.frameWidth())

    def _keep_plot(self) -> None:
        period = value_text(self.document.model.contract_period)
        SavedViews(self.document).add(View(kind="downtime", measures=("miss_probability",), times=period))
