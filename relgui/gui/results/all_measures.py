"""A window with every measure that is a single number, and the long-run figures of each state."""

import numpy as np
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QVBoxLayout, QWidget

from relgui.base.units import time_unit
from relgui.gui.results.data_table import DataTable
from relgui.gui.results.frame import ResultFrame
from relgui.gui.results.live_results import LiveResults
from relgui.gui.widgets.fields import plain_label, sentence
from relgui.gui.widgets.room import resize_within_screen
from relgui.study.measures import sil
from relgui.study.measures.overview import MAX_LISTED_STATES, Overview, everything
from relgui.study.measures.showing import estimate_text, factor
from relgui.study.views.plot_data import Cell, Table


def system_table(overview: Overview) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for name, measure in overview.measures.items():
        if measure.per_state:
            continue
        if name in overview.reasons:
            rows.append((measure.title, "", "", overview.reasons[name]))
        elif name in overview.numbers:
            number, unit = overview.shown(measure)
            remark = ": ".join(filter(None, [sil.band(name, number, overview.demand), measure.meaning]))
            margin = measure.margin(overview.log)
            rows.append(
                (measure.title, number if margin is None else estimate_text(number, margin), unit, remark)
            )
    return Table(("Measure", "Value", "Unit", "Meaning"), rows)


def state_table(overview: Overview) -> Table:
    measures = [m for name, m in overview.measures.items() if m.per_state and name in overview.numbers]
    if not measures:
        too_many = f"States are listed for models of up to {MAX_LISTED_STATES:,}."
        return Table(("State",), [(sentence(overview.reasons.get("steady_state_probabilities", too_many)),)])
    columns, headings = [], []
    for measure in measures:
        unit = (measure.dimension == "time" and overview.display_unit) or overview.time_unit
        numbers = overview.numbers[measure.name] / factor(time_unit(unit), overview.time_unit)
        columns.append([None if np.isnan(number) else float(number) for number in numbers])
        headings.append(measure.label(unit))
    return Table(("State", *headings), list(zip(overview.states, *columns, strict=True)))


class AllMeasures(QDialog):
    """It stays open beside the canvas, and follows the edits."""

    def __init__(self, results: LiveResults, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("All measures")
        self.results = results
        self.answer = results.calculator.ask_for(self, lambda: results.call(everything))
        self.system, self.states = DataTable("Measures of the system"), DataTable("Measures of states")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.system, "System")
        self.tabs.addTab(self.states, "Each state")
        self.frame = ResultFrame(self.tabs)
        self.footnote = plain_label(wrap=True, muted=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_button = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        column = QVBoxLayout(self)
        column.addWidget(self.frame, 1)
        column.addWidget(self.footnote)
        column.addWidget(buttons)
        resize_within_screen(self, 940, 480)
        for table in (self.system, self.states):
            table.horizontalHeader().setStretchLastSection(True)
        buttons.rejected.connect(self.reject)
        self.copy_button.clicked.connect(lambda: (self.system, self.states)[self.tabs.currentIndex()].copy())
        self.answer.arrived.connect(self._show_numbers)
        self.answer.changed.connect(self._show_state)
        self._show_state()

    def _show_state(self) -> None:
        self.frame.follow(self.answer, self.results.hint)
        fresh = self.answer.fresh_value is not None
        for copier in (self.copy_button, self.system.copy_action, self.states.copy_action):
            copier.setEnabled(fresh)

    def _show_numbers(self) -> None:
        overview: Overview | None = self.answer.value
        notes = []
        if overview:
            self.system.show_table(system_table(overview))
            self.states.show_table(state_table(overview))
            notes = [*overview.log.cautions(), overview.log.provenance()]
            notes += [sil.CAVEAT] if sil.bands(overview.numbers) else []
        self.footnote.setText("\n".join(notes))
