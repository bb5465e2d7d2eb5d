import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit

from relgui.gui.document import Document
from relgui.gui.editors.schedule.tab import ScheduleTab
from relgui.model.elements import Inspection, Move, Phase
from relgui.model.parameters import phase_place
from tests.models import diagram
from tests.scheduled_models import day_and_night, hidden_failure, inspection, weibull_unit


@pytest.fixture
def open_tab(qtbot):
    def open_with(model):
        tab = ScheduleTab(Document(model))
        qtbot.addWidget(tab)
        tab.show()
        return tab

    return open_with


def type_in(table, row, column, text):
    table.cells.setData(table.cells.index(row, column), text)


def test_a_new_inspection_mends_the_hidden_failure_and_asks_for_its_interval(open_tab, qtbot):
    arrows = [("OK", "Seen", 1), ("OK", "Hidden", 1), ("Seen", "OK", 1, "repair")]
    tab = open_tab(diagram(arrows, down=["Seen", "Hidden"]))
    tab.inspections.add_action.trigger()
    editor = tab.inspections.table.findChild(QLineEdit)
    qtbot.keyClicks(editor, "T1")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    model = tab.document.model
    qtbot.waitUntil(lambda: "T1" in model.parameters)
    assert model.inspections == (Inspection("T1", moves=(Move("Hidden", "OK"),), name="Proof test"),)
    tab.document.undo()
    tab.document.undo()
    assert tab.inspections.table.cells.rows == tab.inspections.details.cells.rows == []


def test_moves_are_picked_checked_and_deleted(open_tab):
    tab = open_tab(hidden_failure())
    page = tab.inspections
    page.add_move_action.trigger()
    assert "sum to 2" in page.details.cells.rows[1][2].tip
    page.details.go_to(1, 0, edit=True)
    picker = page.details.findChild(QComboBox)
    picker.setCurrentIndex(0)
    picker.activated.emit(0)
    type_in(page.details, 1, 2, "0,5")
    assert page.entries[0].moves == (Move("Hidden", "OK"), Move("OK", "OK", 0.5))
    assert page.details.cells.rows[1][2].tone is None
    page.remove_move_action.trigger()
    assert page.entries[0].moves == (Move("Hidden", "OK"),)


def test_inspections_are_reordered_and_emptied_cells_take_their_defaults(open_tab):
    model = hidden_failure(first=1, cost=5)
    model.inspections += (inspection(-3, name="<b>Overhaul"),)
    tab = open_tab(model)
    page = tab.inspections
    type_in(page.table, 0, 2, "")
    type_in(page.table, 0, 3, "")
    page.down_action.trigger()
    assert page.entries == (inspection(-3, name="<b>Overhaul"), inspection("T", ("Hidden", "OK")))
    assert page.current == 1
    assert "greater than 0" in page.table.cells.rows[0][1].tip


def test_phases_show_and_change_their_values(open_tab):
    tab = open_tab(day_and_night())
    assert [cell.text for cell in tab.phases.details.cells.rows[0]] == ["lam", "5*lam", "1"]
    type_in(tab.phases.details, 0, 1, "")
    tab.chooser.setCurrentRow(0)
    tab.document.reveal_requested.emit(phase_place(1, tab.phases.entries[1]))
    assert tab.phases.isVisible()
    type_in(tab.phases.details, 1, 1, "mu/2")
    assert tab.document.model.phases == (Phase("Day", 1), Phase("Night", 2, {"mu": "mu/2"}))


def test_arrows_that_age_are_listed(open_tab):
    tab = open_tab(weibull_unit(2))
    assert tab.chooser.item(2).text() == "Ageing (1)"
    type_in(tab.ageing.table, 0, 1, "0.1")
    assert tab.chooser.item(2).text() == "Ageing"
