"""A whole model without the mouse."""

from pytest import approx

import relgui
from tests.gui.canvas.user import Key, Keys

ALT, CTRL = Keys.AltModifier, Keys.ControlModifier


def test_two_states_and_both_rates_are_typed(open_canvas):
    user = open_canvas()
    user.press(Key.Key_1, ALT)
    user.enter("Runs")
    user.press(Key.Key_3, ALT)
    user.enter("Failed")
    for target, rate in (("runs", "4 hours"), ("Failed", "2/year")):
        user.press(Key.Key_J, CTRL)
        user.enter(target)
        user.enter(rate)
    arrows = [(arrow.source, arrow.target, arrow.kind) for arrow in user.model.transitions]
    assert arrows == [("Failed", "Runs", "repair"), ("Runs", "Failed", "failure")]
    assert user.steps[-2:] == ["Add arrow", "Add arrow"]
    result = relgui.solve(user.model, "steady_availability")
    assert result["steady_availability"] == approx(4380 / 4384)


def test_both_ends_may_be_typed_and_a_wrong_name_keeps_the_question_open(user):
    user.press(Key.Key_J, CTRL)
    user.enter("S2 -> S9")
    assert user.prompt == "Arrow from S0 to" and "no state 'S9'" in user.view.entry.editor.hint.text()
    user.press(Key.Key_Backspace)
    user.enter("0")
    assert user.prompt == "Repair rate S2 → S0"


def test_escape_adds_no_arrow(user):
    user.press(Key.Key_J, CTRL)
    user.type("S1")
    user.press(Key.Key_Escape)
    assert not user.steps and not user.prompt


def test_page_keys_visit_each_state_and_then_its_arrows(user):
    visited = []
    for _ in range(8):
        user.press(Key.Key_PageDown)
        visited += [*user.document.selection.states, *user.document.selection.transitions]
    assert visited == ["S0", 0, "S1", 1, 2, "S2", 3, "S0"]
    user.press(Key.Key_PageUp)
    assert user.document.selection.transitions == {3}
