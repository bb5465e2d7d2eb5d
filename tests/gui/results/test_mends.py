from PySide6.QtWidgets import QPushButton

from tests.models import diagram


def test_a_button_mends_its_problem_in_one_undo_step(opened, settle):
    area = opened(diagram([("Up", "Down", "1/500 hours"), ("Down", "Up", "4 h", "repair")], down=["Down"]))
    area.tabs.setCurrentWidget(area.problems)
    buttons = area.problems.list.itemWidget(area.problems.list.item(1)).findChildren(QPushButton)
    assert [button.text() for button in buttons] == ["Write 1/(500 hours)", "Write (1/500) hours"]
    buttons[0].click()
    settle()
    assert (area.document.model.transitions[0].rate, area.problems.problems) == ("1/(500 hours)", [])
    area.document.undo()
    assert area.document.model.transitions[0].rate == "1/500 hours"
