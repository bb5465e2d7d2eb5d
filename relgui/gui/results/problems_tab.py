"""What is wrong with the model. A click selects the culprit, and a button mends it."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from relgui.base.errors import Place
from relgui.gui.document import Document
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.theme import icon
from relgui.gui.widgets.fields import sentence
from relgui.gui.widgets.mend_buttons import MendButtons, apply_mend
from relgui.model.problems import Mend, Problem

_MAX_LISTED = 500
_MAX_WITH_BUTTONS = 40  # Each row of buttons is a widget.
_PROBLEM = Qt.ItemDataRole.UserRole
ICONS = {"error": "alert-circle", "warning": "alert-outline"}


def go_to(document: Document, place: Place | None) -> None:
    """Select a part of the model and bring it into view, if it is still there."""
    if place is None:
        return
    if place.kind == "state":
        if place.key not in document.model.graph:
            return
        document.select(states=[str(place.key)])
    elif place.kind == "transition":
        if not document.model.has_transition(int(place.key)):
            return
        document.select(transitions=[int(place.key)])
    document.reveal_requested.emit(place)


class ProblemsTab(ResultFrame):
    problems_changed = Signal()

    def __init__(self, results: LiveResults) -> None:
        self.list = QListWidget()
        self.list.setAccessibleName("Problems")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setIconSize(QSize(16, 16))
        super().__init__(self.list)
        self.results = results
        self.problems: list[Problem] = []
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._go_to)
        self.list.itemActivated.connect(self._go_to)
        results.problems.changed.connect(self._refresh)
        results.headline.arrived.connect(self._refresh)
        self._refresh()

    def _gathered(self) -> list[Problem]:
        """The checks' findings, and what only solving shows."""
        checks, headline = self.results.problems, self.results.headline
        problems = list(checks.value or [])
        error = checks.error or (None if headline.stale else headline.error)
        if error and not any(problem.severity == "error" for problem in problems):
            problems.insert(0, Problem("error", error.message, error.place))
        if overview := headline.fresh_value:
            problems += [Problem("warning", warning) for warning in overview.log.warnings]
        return problems

    def _refresh(self) -> None:
        shown, problems = self.problems, self._gathered()
        self.problems = problems  # Even if they read the same, since their mends may not.
        if [(p, p.mends) for p in problems] != [(p, p.mends) for p in shown]:
            self.list.clear()
            for row, problem in enumerate(problems[:_MAX_LISTED]):
                item = QListWidgetItem(
                    icon(ICONS[problem.severity], problem.severity), sentence(str(problem))
                )
                item.setData(_PROBLEM, row)
                self.list.addItem(item)
                if problem.mends and row < _MAX_WITH_BUTTONS:
                    self._add_buttons(row, problem.mends)
            if len(problems) > _MAX_LISTED:
                self.list.addItem(f"And {len(problems) - _MAX_LISTED:,} more.")
            self.problems_changed.emit()
        if self.results.problems.value == [] and not problems:
            self.say("No problems found.")
        else:
            self.follow(self.results.problems, self.results.hint)

    def _go_to(self, item: QListWidgetItem) -> None:
        if (row := item.data(_PROBLEM)) is not None:
            go_to(self.results.document, self.problems[row].place)

    def _add_buttons(self, row: int, mends: tuple[Mend, ...]) -> None:
        bar = MendButtons(mends)
        bar.setContentsMargins(self.list.iconSize().width() + 8, 0, 0, 0)
        bar.chosen.connect(partial(self._mend, row))
        item = QListWidgetItem(self.list)
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        item.setSizeHint(QSize(1, bar.sizeHint().height()))
        self.list.setItemWidget(item, bar)

    def _mend(self, row: int, number: int) -> None:
        """A mend is made for the model as it was checked, so it waits for the checks of the last edit."""
        if not self.results.problems.stale:
            apply_mend(self.results.document, self.problems[row].mends[number])
