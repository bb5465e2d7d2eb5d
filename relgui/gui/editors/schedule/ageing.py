"""The arrows whose rates use `t`, and how to write one."""

from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import typed_value, value_text
from relgui.gui.document import Document
from relgui.gui.editors.schedule.page import explanation_box
from relgui.gui.panels.cell_table import Cell, CellTable
from relgui.model.checks import uses_time
from relgui.model.elements import Transition
from relgui.model.expressions.scope import Scope

_HEADINGS = (Cell("Arrow that ages"), Cell("Rate"))
_EXPLANATION = (
    "<p>A rate may use <b>t</b>, the time since the start. Type it on the arrow, or in a parameter:</p>"
    "<p><b>λ*(1 + t/(5 years))</b> doubles in five years;<br>"
    "<b>(k/eta)*(t/eta)^(k-1)</b> is a Weibull hazard, for wear or for early faults.</p>"
    "<p>A repair does not turn t back: the unit is as old as it was. For a unit that is as new after its "
    "repair, give the arrow a time law instead.</p>"
    "<p>A model that ages has no long run, so judge it by its curves, its MTTF or a mission time.</p>"
)


class AgeingPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.entries: list[Transition] = []
        self.table = CellTable()
        self.table.setAccessibleName("Arrows that age")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.table, 1)
        row.addWidget(explanation_box(_EXPLANATION), 1)
        self.table.cells.edited.connect(self._edit)
        self.table.clicked.connect(lambda index: document.select(transitions=[self.entries[index.row()].key]))

    def refresh(self) -> None:
        model = self.document.model
        scope = model.scope()
        self.entries = [arrow for arrow in model.transitions if _ages(arrow, scope)]
        rows = [
            [Cell(f"{arrow.source} → {arrow.target}"), Cell(value_text(arrow.rate), value_text(arrow.rate))]
            for arrow in self.entries
        ]
        self.table.cells.show(_HEADINGS, rows)

    def _edit(self, row: int, column: int, text: str) -> None:
        with self.document.edit("Edit rate") as model:
            model.update_transition(self.entries[row].key, rate=typed_value(text))


def _ages(arrow: Transition, scope: Scope) -> bool:
    try:
        return uses_time(arrow, scope)
    except RelguiError:
        return False
