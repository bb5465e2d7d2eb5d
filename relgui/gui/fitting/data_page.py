"""A table of field data: how it is read on the left, and the laws that fit it on the right."""

import html
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from relgui.base.errors import RelguiError
from relgui.formats.field_data.choices import Choices, Question
from relgui.formats.field_data.reading import Examined, examine
from relgui.formats.text import encode, naming, read_bytes
from relgui.gui.document import Document
from relgui.gui.fitting.adoption import Offer
from relgui.gui.fitting.choices_form import ChoicesForm
from relgui.gui.fitting.laws import LawsView
from relgui.gui.fitting.preview import ColumnsPreview
from relgui.gui.fitting.prompt import Prompt
from relgui.gui.settings import settings
from relgui.gui.theme import icon, tone
from relgui.gui.widgets.fields import plain_label, sentence
from relgui.gui.worker import Worker
from relgui.shipped_files import EXAMPLES

_EXAMPLE_LOG = EXAMPLES / "synthetic-pump-log.csv"
_EXAMPLE_WINDOW = Choices(start="2021-01-01", end="2024-12-31")  # As the log's title says.
_FOLDER = "fitting/folder"
_FILTERS = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
_INVITATION = (
    "Paste cells from a spreadsheet, drop a file here, or open one.\n\n"
    "It may be a list of lives or of repair times, with a column that marks the units still running, "
    "or a log of outages with the unit, the start and the end of each."
)


class DataPage(QWidget):
    changed = Signal()
    """`offer` gives something else."""
    paste_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.content, self.name, self.choices = b"", "", Choices()
        self.examined = Examined()
        self._is_due = False
        self.worker = Worker(self)
        self.source = plain_label(muted=True)
        self.preview = ColumnsPreview()
        self.form = ChoicesForm()
        self.notes = QTextBrowser(openLinks=False)
        self.notes.setAccessibleName("What was done with the rows")
        self.prompt = Prompt()
        self.laws = LawsView(document)
        self.reading = QWidget()
        self._lay_out()

        self.preview.role_chosen.connect(self._give_role)
        self.form.chosen.connect(self.choose)
        self.prompt.answered.connect(self.choose)
        self.laws.changed.connect(self.changed)
        self._show(Examined(), _INVITATION)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        for text, picture, run in (
            ("&Open…", "folder-open-outline", self._ask_for_file),
            ("&Paste", "content-paste", self.paste_wanted.emit),
            ("Try an &example", "lightbulb-outline", self.open_example),
        ):
            top.addWidget(button := QPushButton(icon(picture), text, autoDefault=False))
            button.clicked.connect(lambda _=False, run=run: run())
        top.addWidget(self.source, 1)
        left, results = QVBoxLayout(self.reading), QWidget()
        left.addWidget(self.preview, 3)
        left.addWidget(self.form)
        left.addWidget(self.notes, 2)
        right = QVBoxLayout(results)
        right.addWidget(self.prompt)
        right.addWidget(self.laws)
        left.setContentsMargins(0, 0, 4, 0)
        right.setContentsMargins(4, 0, 0, 0)
        halves = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        halves.addWidget(self.reading)
        halves.addWidget(results)
        halves.setSizes([530, 640])
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(halves, 1)

    def close_workers(self) -> None:
        self.worker.cancel()
        self.worker.close()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_due and not self.worker.busy:  # The dialog was closed in the middle of a fit.
            self._examine()
        self.worker.start()

    def offer(self) -> Offer | None:
        result = self.laws.result
        if not result or not result.usable:
            return None
        return Offer(partial(result.put_on, law=self.laws.chosen), result.usable)

    def _ask_for_file(self) -> None:
        folder = str(settings().value(_FOLDER, ""))
        if name := QFileDialog.getOpenFileName(self, "Open field data", folder, _FILTERS)[0]:
            settings().setValue(_FOLDER, str(Path(name).parent))
            self.open(Path(name))

    def open(self, path: Path) -> None:
        try:
            with naming(path.name):
                self._take(read_bytes(path), path.name)
        except RelguiError as error:
            self.worker.cancel()
            self.source.clear()
            self._receive(Examined(), str(error))

    def open_example(self) -> None:
        self._take(read_bytes(_EXAMPLE_LOG), _EXAMPLE_LOG.name, _EXAMPLE_WINDOW)

    def take_text(self, text: str) -> None:
        if text.strip():
            self._take(encode(text), "")
        else:
            self.source.setText("The clipboard holds no cells. Copy them first.")

    def _take(self, content: bytes, name: str, choices: Choices | None = None) -> None:
        self.content, self.name, self.choices = content, name, choices or Choices()
        self.source.setText(name or "Pasted cells")
        self.form.start_afresh(self.choices)
        self.laws.chosen.clear()
        self._show(Examined(), "")
        self._examine()

    def choose(self, name: str, value: object) -> None:
        """`name` is a field of `Choices`. What was said of one sheet does not hold for another."""
        if name == "sheet":
            self.choices = Choices()
            self.form.start_afresh(self.choices)
        self.choices = replace(self.choices, **{name: value})  # type: ignore[arg-type]
        self._examine()

    def _give_role(self, number: int, role: str) -> None:
        """The column that had the role gives it up."""
        rivals = {str(c.number): "ignore" for c in self.examined.columns if c.role == role}
        kept = {column: told for column, told in self.choices.columns.items() if told != role}
        self.choose("columns", kept | rivals | {str(number): role})

    def _examine(self) -> None:
        """The laws of the last reading must not stay on show."""
        self._is_due = True
        self._show_outcome(Examined(), "Fitting…")
        call = partial(examine, self.content, self.name, self.choices)
        self.worker.submit(call, self._receive, lambda error: self._receive(Examined(), str(error)))

    def _receive(self, examined: Examined, failure: str = "") -> None:
        self._is_due = False
        self._show(examined, sentence(failure or str(examined.error or "")))

    def _show(self, examined: Examined, message: str) -> None:
        self.examined = examined
        self.reading.setVisible(bool(examined.columns or examined.sheets))
        self.preview.show_columns(examined.columns)
        self.form.show_choices(self.choices, examined)
        self._show_outcome(examined, message)

    def _show_outcome(self, examined: Examined, message: str) -> None:
        result = examined.result
        if isinstance(examined.error, Question):
            self.prompt.ask(examined.error)
        else:
            self.prompt.tell(message)
        self.prompt.setVisible(not result)
        self.laws.setVisible(bool(result))
        self.laws.show_result(result)
        warning = f"<div style='color: {tone('warning').name()}'>⚠ {{}}</div>"
        lines = [(warning, result.warnings), ("<div>{}</div>", result.notes)] if result else []
        self.notes.setHtml("".join(form.format(html.escape(line)) for form, each in lines for line in each))
