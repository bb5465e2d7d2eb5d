"""The Equations tab: state equations, transforms and formulas, to read and to copy."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QButtonGroup,
    QComboBox,
    QHBoxLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from relgui.base.errors import RelguiError
from relgui.gui.equations.page import EquationPage
from relgui.gui.export.choices import ask_for_path
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import show_error
from relgui.gui.widgets.room import scrolling
from relgui.study.equations.notation import Section
from relgui.study.equations.writing import latex_source, plain_text

_PARTS = {
    "states": ("State equations", "The differential equations, with their initial conditions"),
    "laplace": ("Laplace transforms", "The state equations, transformed"),
    "curves": ("Curves in t", "Availability, reliability and profit as sums of exponentials"),
    "formulas": ("Formulas", "MTTF and steady availability in the parameters"),
    "derivation": (
        "Whole derivation",
        "As in a paper: general repair by supplementary variables, solved, with the particular case",
    ),
}
_DOCUMENTS = {"docx": "Word document", "tex": "LaTeX document"}


class EquationsTab(QWidget):
    """It asks for work only while it can be seen."""

    def __init__(self, results: LiveResults) -> None:
        super().__init__()
        self.results = results
        self.answer = results.calculator.ask_for(self, self._question)
        self.page = EquationPage()
        self.page.setAccessibleName("Equations")
        self.frame = ResultFrame(self.page)
        self.parts = {part: QRadioButton(title) for part, (title, _) in _PARTS.items()}
        self.parts["states"].setChecked(True)
        self.method = QComboBox()
        self.method.setAccessibleName("Method")
        self.method.setToolTip("The published method repeats the literature's shortcuts, for comparison")
        for method in ("exact", "published"):
            self.method.addItem(f"{method.capitalize()} method", method)
        self.copy_latex = self._copy_action("LaTeX", latex_source, "It needs the amsmath package")
        self.copy_text = self._copy_action("text", plain_text, "It uses Unicode letters")
        self.copy_text.setShortcuts(QKeySequence.StandardKey.Copy)
        tip = "Save this page for Word, with equations that can be edited, or for LaTeX"
        self.save = make_action(self, "Save as…", self._save, icon_name="export", tip=tip)
        self._lay_out()
        self.method.currentIndexChanged.connect(self._ask_again)
        self.answer.arrived.connect(self._show_equations)
        self.answer.changed.connect(self._show_state)
        self._show_state()

    def _copy_action(self, form: str, write: Callable[[Sequence[Section]], str], remark: str) -> QAction:
        def copy() -> None:
            QApplication.clipboard().setText(
                write([self.page.picked] if self.page.picked else self.page.sections)
            )
            self.results.document.message.emit(f"Copied as {form}.")

        tip = f"Copy the equation or section that you clicked, or else all. {remark}"
        action = make_action(self, f"Copy {form}", copy, icon_name="content-copy", tip=tip)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return action

    def _save(self) -> None:
        from relgui.reports.equations.files import save_equations

        document, written = self.results.document, self.answer.fresh_value
        if written and (path := ask_for_path(self, document, "equations", "equations", _DOCUMENTS)):
            try:
                save_equations(written, path)
            except RelguiError as error:
                show_error(self, "The equations could not be saved.", error)
            else:
                document.message.emit(f"Saved {path.name}.")

    def _lay_out(self) -> None:
        self.page.addActions([self.copy_latex, self.copy_text, self.save])
        self.page.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        group, choices = QButtonGroup(self), QWidget()
        side = QVBoxLayout(choices)
        side.setContentsMargins(0, 0, 0, 0)
        side.setSpacing(2)
        for part, button in self.parts.items():
            button.setToolTip(_PARTS[part][1])
            group.addButton(button)
            side.addWidget(button)
        group.buttonToggled.connect(lambda _, checked: self._ask_again() if checked else None)
        side.addWidget(self.method)
        self.copy_latex.setIconText("LaTeX")
        self.copy_text.setIconText("Text")
        copying = QHBoxLayout()
        for action in (self.copy_latex, self.copy_text):
            copying.addWidget(tool_button(action, with_text=True))
        side.addLayout(copying)
        side.addWidget(tool_button(self.save, with_text=True))
        side.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 4, 4, 4)
        area = scrolling(choices)
        area.setFixedWidth(choices.sizeHint().width() + area.verticalScrollBar().sizeHint().width())
        row.addWidget(area)
        row.addWidget(self.frame, 1)

    def _question(self) -> Callable[[], Any] | None:
        from relgui.study.equations.api import equations

        part = next(part for part, button in self.parts.items() if button.isChecked())
        is_whole = part == "derivation"
        write = partial(equations, method=self.method.currentData(), general_repair=is_whole)
        return self.results.call(write, ("states", "laplace") if is_whole else part)

    def _ask_again(self) -> None:
        self.results.calculator.outdate(self.answer)
        self.page.verticalScrollBar().setValue(0)

    def _show_equations(self) -> None:
        self.page.show_sections(self.answer.value.sections if self.answer.value else ())

    def _show_state(self) -> None:
        self.frame.follow(self.answer, self.results.hint)
        for action in self.page.actions():
            action.setEnabled(self.answer.fresh_value is not None)
