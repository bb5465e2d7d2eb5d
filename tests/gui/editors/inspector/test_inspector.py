import pytest
from PySide6.QtCore import Qt

from relgui.gui.document import Document
from relgui.gui.editors.inspector.inspector import Inspector
from relgui.model.elements import Note
from tests.models import example


@pytest.fixture
def document():
    return Document(example("two-pumps"))


@pytest.fixture
def inspector(qtbot, document):
    inspector = Inspector(document)
    qtbot.addWidget(inspector)
    inspector.show()
    return inspector


def enter(qtbot, field, text):
    field.selectAll()
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)


def test_a_renamed_state_keeps_its_arrows_and_stays_selected(qtbot, inspector, document):
    document.select(["S1"])
    enter(qtbot, inspector.states["id"], "Half")
    assert document.model.transitions[0].target == "Half"
    assert document.selection.states == {"Half"}


def test_a_taken_name_is_refused_with_a_reason(qtbot, inspector, document):
    document.select(["S1"])
    with qtbot.waitSignal(document.message) as message:
        enter(qtbot, inspector.states["id"], "S2")
    assert "already a state" in message.args[0]
    assert inspector.states["id"].text() == "S1"
    assert not document.modified


def test_many_elements_change_in_one_step(qtbot, inspector, document):
    document.select(["S0", "S1"], [0, 2])
    cost = inspector.arrows["cost"]
    assert (cost.text(), cost.placeholderText()) == ("", "mixed")
    enter(qtbot, cost, "12")
    assert [arrow.cost for arrow in document.model.transitions] == [12, 0, 12, 300]
    assert len(document.history.done) == 1


def test_one_arrow_gets_the_timing_editor(qtbot, inspector, document):
    document.select(transitions=[1])
    enter(qtbot, inspector.arrows.timing["rate"], "3 lambda")
    assert document.model.transition(1).rate == "3 lambda"
    document.select(transitions=[0, 1])
    assert not inspector.arrows.timing.isVisible()


def test_guessed_kinds_follow_a_new_status(inspector, document):
    document.select(["S2"])
    inspector.states["status"].buttons["up"].click()
    assert document.model.state("S2").status == "up"
    assert [arrow.kind for arrow in document.model.transitions] == ["failure", "repair", "repair", "failure"]


def test_typing_never_lands_on_the_next_selection(qtbot, inspector, document):
    document.select(["S0"])
    reward = inspector.states["reward"]
    qtbot.keyClicks(reward, "5")
    document.select(["S1"])
    qtbot.keyClick(reward, Qt.Key.Key_Return)
    assert not document.modified


def test_a_note_is_edited(qtbot, inspector, document):
    with document.edit("Add note") as model:
        model.notes = (Note("b"),)
    document.select(notes=[0])
    qtbot.keyClicks(inspector.note.text, "a")
    inspector.note.text.left.emit()
    assert document.model.notes == (Note("ab"),)


def test_a_size_is_typed_and_a_bad_one_is_refused(qtbot, inspector, document):
    document.select(["S1"])
    enter(qtbot, inspector.states["size"], "160 x 80")
    with qtbot.waitSignal(document.message) as message:
        enter(qtbot, inspector.states["size"], "big")
    assert "as in 160 x 80" in message.args[0]
    assert document.model.state("S1").size == (160, 80)


def test_a_failure_can_be_detected_where_there_is_a_pfh(inspector, document):
    box = inspector.arrows["detected"]
    document.select(transitions=[1])
    assert not box.isVisible()
    with document.edit("Change mission time") as model:
        model.mission_time = "1 year"
    assert box.isVisible()
    box.click()
    assert [arrow.detected for arrow in document.model.transitions] == [False, True, False, False]
