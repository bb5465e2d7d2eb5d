import pytest
from PySide6.QtCore import Qt

from relgui.gui.contract.dialog import show_contract
from tests.models import unit


@pytest.fixture
def dialog(window):
    window.document.replace(unit(1e-3, 0.1))
    return show_contract(window, window.document)


def enter(qtbot, dialog, name, text):
    dialog.form[name].selectAll()
    qtbot.keyClick(dialog.form[name], Qt.Key.Key_Delete)
    qtbot.keyClicks(dialog.form[name], text)
    qtbot.keyClick(dialog.form[name], Qt.Key.Key_Return)


def answer(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.worker.busy, timeout=30_000)
    return dialog.answer.text()


def test_the_terms_go_into_the_model_and_the_answer_follows_it(qtbot, dialog):
    document = dialog.document
    assert "98.38% can be promised" in answer(qtbot, dialog)
    assert not document.modified
    enter(qtbot, dialog, "availability_target", "99%")
    assert "missing 99% over 1 year is 44.4%" in answer(qtbot, dialog)
    enter(qtbot, dialog, "contract_period", "720")
    assert not dialog.outcome.isVisible()
    assert "over 30 days is 30.9%" in answer(qtbot, dialog)
    assert (document.model.availability_target, document.model.contract_period) == ("99%", "720 hours")
    dialog.keep_button.click()
    assert (document.model.views[-1].kind, document.model.views[-1].times) == ("downtime", "720 hours")
    document.undo()
    document.undo()
    assert "44.4%" in answer(qtbot, dialog)
    enter(qtbot, dialog, "availability_target", "")
    assert document.model.availability_target is None


@pytest.mark.parametrize(("typed", "mend"), [("99.5", "Write 99.5%"), ("high", "high")])
def test_a_term_that_cannot_be_read_stays_out_of_the_model(qtbot, dialog, typed, mend):
    enter(qtbot, dialog, "availability_target", typed)
    assert mend in answer(qtbot, dialog)
    assert dialog.form["availability_target"].text() == typed
    assert not dialog.document.modified
    assert not dialog.outcome.isVisible()
