"""The dialog that chooses what a report holds. The model keeps the choices."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from relgui.gui.document import Document
from relgui.gui.export.choices import FormatChoice, ask_for_path
from relgui.gui.export.jobs import run_job
from relgui.gui.results.live_results import Simulation
from relgui.gui.widgets.controls import Choice, Paragraphs
from relgui.gui.widgets.fields import TextField, commit_typing, menu_text, plain_label
from relgui.gui.widgets.form import Field, Form
from relgui.gui.widgets.room import resize_within_screen
from relgui.model.expressions.typeset import plain
from relgui.model.report_settings import ReportSettings
from relgui.reports.documents.api import report
from relgui.reports.documents.choices import DETAILS, PAPERS, REPORT_FORMATS, files_beside
from relgui.reports.documents.sections.catalog import OPTIONAL, usual_sections
from relgui.study.views.plot_data import BASE_CASE

_MAX_SOURCES = 300  # A field each. More come from a file, which has their sources.
_FILTERS = {"logo": "Images (*.png *.jpg *.jpeg)", "template": "Word files (*.docx *.dotx)"}
# fmt: off
_METHOD = Field("method", "&Method", "The published method repeats the shortcuts of the literature", Choice,
                {"exact": "Exact", "published": "Published, for comparison with the literature"})
_TARGET = Field("availability_target", "Availability &target", "The first page says whether it is met",
                placeholder="None; such as 99.9%", blank=None)
_PAPER = Field("paper", "&Paper", control=Choice,
               choices={"": "A4, or that of the template"} | {key: paper[0] for key, paper in PAPERS.items()})
_FILES = (
    Field("logo", "&Logo", "A PNG or JPEG image for the first page", TextField, placeholder="None"),
    Field("template", "Word t&emplate", "A Word report takes its styles, margins, header and footer",
          TextField, placeholder="None"),
)
_TEXTS = (
    Field("assumptions", "&Assumptions", control=Paragraphs, placeholder="One a line"),
    Field("conclusions", "Co&nclusions", control=Paragraphs, placeholder="What follows from the results"),
)
# fmt: on


def write_report(parent: QWidget | None, document: Document, simulation: Simulation | None = None) -> None:
    """`simulation` is the one that the window shows, which the report then offers to repeat."""
    dialog = ReportDialog(parent, document, simulation)
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if is_accepted and (path := ask_for_path(parent, document, "report", "report", REPORT_FORMATS)):
        files: dict[str, Any] = files_beside(document.model.report, dialog.folder, path.suffix.lower()[1:])
        job = partial(report, document.model, path, scenario=document.scenario, **files)
        if outcome := run_job(parent, job, "The report was not written."):
            document.message.emit(f"Wrote {path}{'; it lists warnings' if outcome[1] else ''}")


class Ticks(QWidget):
    """A box to tick for each key, in columns."""

    def __init__(self, titles: Mapping[str, str], columns: int = 2) -> None:
        super().__init__()
        self.boxes = {key: QCheckBox(menu_text(title)) for key, title in titles.items()}
        grid, rows = QGridLayout(self), -(-len(titles) // columns)
        grid.setContentsMargins(0, 2, 0, 6)
        for number, box in enumerate(self.boxes.values()):
            grid.addWidget(box, number % rows, number // rows)
            grid.setColumnStretch(number // rows, 1)

    def show_value(self, ticked: tuple[str, ...]) -> None:
        for key, box in self.boxes.items():
            box.setChecked(key in ticked)

    def value(self) -> tuple[str, ...]:
        return tuple(key for key, box in self.boxes.items() if box.isChecked())


class ReportDialog(QDialog):
    """However it is left, what was typed goes into the model, as one step to undo."""

    def __init__(
        self, parent: QWidget | None, document: Document, simulation: Simulation | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Write report")
        self.document, model = document, document.model
        self.folder = document.path.parent if document.path else Path.cwd()
        self.format = FormatChoice("report", REPORT_FORMATS)
        self.sections = Ticks({name: s.title for name, s in OPTIONAL.items() if s.applies(model)})
        cases = {name: name or BASE_CASE for name in ("", *model.scenarios)}
        self.scenarios = Ticks({k: t for k, t in cases.items() if k != (document.scenario or "")})
        self.contents = Form(("&Format", self.format), ("Sections", self.sections), _METHOD, _TARGET)
        if self.scenarios.boxes:
            self.contents.add(("Compare with", self.scenarios))
        details = (
            Field(n, t, control=TextField, placeholder="Today" * (n == "date")) for n, t in DETAILS.items()
        )
        self.pages = Form(*details, _PAPER, *((f.title, f, self._browse_button(f.name)) for f in _FILES))
        self.texts = Form(*_TEXTS)
        self.sources = Form(*map(self._source_field, list(model.parameters)[:_MAX_SOURCES]))
        self._kept, self._usual = self._with_simulation(model.report, simulation), self._usual_sections()
        self._show(self._kept, simulation)
        self._lay_out()
        self.format.currentIndexChanged.connect(self._follow_format)

    def settings(self) -> ReportSettings:
        ticked, unseen = self.sections.value(), set(self._kept.scenarios) - set(self.scenarios.boxes)
        # The usual choice is kept as none, so that it follows the format and the model. The record is in
        # every report, and so stands for a choice of nothing else.
        sections = () if ticked == self._usual else ticked or ("record",)
        compared = {*self.scenarios.value(), *unseen}
        return replace(
            self._kept,
            sections=sections,
            scenarios=tuple(name for name in ("", *self.document.model.scenarios) if name in compared),
            method=self.contents.values()["method"] or self._kept.method,
            **{name: value or "" for name, value in (self.pages.values() | self.texts.values()).items()},
        )

    def done(self, result: int) -> None:
        commit_typing(self)
        with self.document.edit("Change report") as model:
            model.report = self.settings()
            model.availability_target = self.contents.values()["availability_target"]
            sources = model.parameter_sources | self.sources.values()
            model.parameter_sources = {name: text for name, text in sources.items() if text}
        self.format.remember()
        super().done(result)

    def _with_simulation(self, kept: ReportSettings, simulation: Simulation | None) -> ReportSettings:
        if simulation is None:
            return kept
        views, shown = self.document.model.views, self.document.view_index
        name = views[shown].name if shown < len(views) else ""
        return replace(kept, precision=simulation.precision, seed=simulation.seed, simulated_plot=name)

    def _show(self, kept: ReportSettings, simulation: Simulation | None) -> None:
        model = self.document.model
        self.sections.show_value((*(kept.sections or self._usual), *["simulation"] * bool(simulation)))
        self.scenarios.show_value(kept.scenarios)
        target = {"availability_target": model.availability_target}
        self.contents.show_values({"method": kept.method, **target}, model.scope())
        for form in (self.pages, self.texts):
            form.show_values({name: getattr(kept, name) for name in form.fields})
        self.sources.show_values(
            {name: model.parameter_sources.get(name, "") for name in self.sources.fields}
        )

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        pages = {"Contents": self.contents, "First page": self.pages, "Your text": self.texts}
        for title, form in (
            pages | ({"Sources of values": self.sources} if self.sources.fields else {})
        ).items():
            area = QScrollArea(widgetResizable=True)
            area.setFrameShape(QScrollArea.Shape.NoFrame)
            form.setContentsMargins(10, 10, 10, 10)
            area.setWidget(form)
            self.tabs.addTab(area, title)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.write_button = buttons.addButton("Write…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.tabs)
        hint = "The model keeps these choices. A section with nothing to say is left out."
        column.addWidget(plain_label(hint, muted=True))
        column.addWidget(buttons)
        self.write_button.setDefault(True)
        self.write_button.setFocus()
        resize_within_screen(self, 620, 470)

    def _source_field(self, name: str) -> Field:
        tip = self.document.model.parameter_descriptions.get(name, "")
        return Field(name, plain(name), tip, TextField, placeholder="Such as a handbook, or site records")

    def _usual_sections(self) -> tuple[str, ...]:
        return usual_sections(self.document.model, self.format.currentData())

    def _follow_format(self) -> None:
        was_usual, self._usual = self.sections.value() == self._usual, self._usual_sections()
        if was_usual:
            self.sections.show_value(self._usual)

    def _browse_button(self, name: str) -> QPushButton:
        button = QPushButton("Browse…", autoDefault=False)
        button.clicked.connect(partial(self._browse, name))
        return button

    def _browse(self, name: str, *_: bool) -> None:
        """A file in the model's folder is kept by its path from there, so that the two can move together."""
        text, _filter = QFileDialog.getOpenFileName(
            self, f"Choose a {name}", str(self.folder), _FILTERS[name]
        )
        if text:
            is_beside = self.document.path and Path(text).is_relative_to(self.folder)
            self.pages.show_values(
                {name: Path(text).relative_to(self.folder).as_posix() if is_beside else text}
            )
