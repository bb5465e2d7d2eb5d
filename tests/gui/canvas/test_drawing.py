"""Making states and arrows, and typing on them."""

import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QApplication

import relgui
from relgui.gui.canvas.editing import clipboard
from relgui.gui.canvas.palette import Palette
from relgui.gui.widgets.fields import commit_typing
from relgui.model.elements import Note
from tests.gui.canvas.user import Key, Keys


def palette_parts(user):
    palette = Palette(user.document, user.view, user.window)
    return {palette.item(row).text(): part for row, part in palette.parts.items()}


def test_three_states_and_their_rates_give_the_textbook_mttf(open_canvas):
    user = open_canvas()
    assert "Drag" in user.view.notice.text()
    parts = palette_parts(user)
    for name, x in (("Up", -200), ("Degraded", 0), ("Down", 200)):
        assert user.drop(clipboard.to_mime(parts[name], as_text=False), (x + 3, 2))
    user.drag(user.rim("S0"), user.centre("S1"))
    assert user.prompt == "Failure rate S0 → S1"
    user.enter("2λ")
    assert user.prompt == "Value of λ, per hour"
    user.enter("0.001")
    user.drag(user.rim("S1"), user.centre("S2"))
    user.enter("lambda")
    assert user.prompt is None
    user.drag(user.rim("S2", "left"), user.centre("S1"))  # From the very tip of the arrow just drawn.
    user.enter("μ")
    user.enter("1/MTTR")
    user.enter("10")
    user.drag(user.rim("S1", "left"), user.centre("S0"))
    user.enter("mu")
    assert [state.position for state in user.model.states] == [(-200, 0), (0, 0), (200, 0)]
    assert [arrow.kind for arrow in user.model.transitions] == ["failure", "failure", "repair", "repair"]
    assert relgui.solve(user.model, "mttf")["mttf"] == pytest.approx((0.003 + 0.1) / 2e-6, rel=1e-10)
    assert not user.view.notice.isVisible()


def test_every_template_drops_as_a_sound_model(open_canvas):
    user = open_canvas()
    for name, part in list(palette_parts(user).items())[3:]:
        user.drop(clipboard.to_mime(part, as_text=False), (0, 0))
        assert 0.9 < relgui.solve(user.model, "steady_availability")["steady_availability"] < 1, name
        assert (user.model.inspections, user.model.mission_time) == (part.inspections, part.mission_time)
        user.document.undo()
        assert not user.document.modified


def test_an_arrow_with_its_rate_is_one_step(user):
    user.drag(user.rim("S0"), user.centre("S2"))
    user.enter("lambda/10")
    assert user.steps == ["Add arrow"]
    user.document.undo()
    assert len(user.view.diagram.arrows) == 4


def test_a_skipped_value_is_asked_for_at_its_next_use(user):
    user.drag(user.rim("S0"), user.centre("S2"))
    user.enter("beta*nu")
    user.press(Key.Key_Escape)
    user.enter("3")
    assert (user.model.parameters["beta"], user.model.parameters["nu"]) == ("", 3)
    assert user.view.diagram.arrows[4].faulty
    user.press(Key.Key_Return)
    user.press(Key.Key_Return)
    user.enter("0.1")
    assert not user.view.diagram.arrows[4].faulty


def test_clicking_elsewhere_keeps_the_rate_and_asks_nothing(user):
    user.drag(user.rim("S0"), user.centre("S2"))
    user.type("nu")
    user.click((0, 200))
    QApplication.processEvents()
    assert (user.model.transition(4).rate, user.prompt) == ("nu", None)


def test_a_name_typed_elsewhere_is_asked_for_and_the_focus_returns(user, qtbot):
    user.document.select(transitions=[0])
    user.other_field.setFocus()
    with user.document.edit("Change rate") as model:
        model.update_transition(0, rate="nu")
    qtbot.waitUntil(lambda: user.prompt is not None)
    user.enter("4")
    assert user.model.parameters["nu"] == 4
    assert user.other_field.hasFocus()


def test_an_arrow_to_free_paper_makes_a_worse_state(user):
    user.drag(user.rim("S1"), (222, 158))
    assert (user.model.state("S3").status, user.centre("S3")) == ("down", (220, 160))
    assert user.model.transition(4).target == "S3"
    assert len(user.steps) == 1


def test_a_near_miss_and_a_slip_on_the_rim_make_nothing(user):
    user.drag(user.rim("S0"), (440, 60))
    user.drag(user.rim("S0"), (30, 0))
    assert user.steps == []


def test_out_and_back_makes_a_self_loop(user):
    user.drag(user.rim("S2"), (600, -60), user.centre("S2"))
    loop = user.model.transition(4)
    assert (loop.source, loop.target, loop.kind) == ("S2", "S2", "other")


def test_a_law_can_be_typed_on_an_arrow(user):
    user.double_click(user.shape(2).label_box.centre)
    user.enter("weibull(2, eta)")
    assert (user.model.transition(2).time, user.prompt) == ("weibull(2, eta)", "Value of η, in hours")


def test_double_click_adds_a_state_and_typing_names_it(user):
    user.double_click((101, 199))
    user.enter("S1")
    assert "already a state" in user.view.entry.editor.hint.text()
    user.enter("<b>")
    assert user.centre("S1<b>") == (100, 200)
    assert [item.text() for item in user.view.diagram.states["S1<b>"].texts] == ["S1<b>"]


def test_double_click_on_a_description_edits_it(user):
    user.double_click((0, 10))
    user.enter("As new")
    assert user.model.state("S0").label == "As new"


def test_undo_closes_a_prompt_whose_arrow_is_gone(user):
    user.drag(user.rim("S0"), user.centre("S2"))
    user.type("5")
    user.document.undo()
    assert user.prompt is None
    assert not user.document.modified


def test_a_note_is_written_moved_and_emptied(user):
    user.view.entry.add_note((0, 100))
    user.type("One")
    user.press(Key.Key_Return, Keys.ShiftModifier)
    user.enter("two")
    user.drag((10, 110), (110, 150))
    assert user.model.notes == (Note("One\ntwo", (100, 140)),)
    user.double_click((110, 150))
    user.view.entry.editor.lines.clear()
    user.press(Key.Key_Return)
    assert user.model.notes == ()


def test_a_dropped_file_is_left_to_the_window(user):
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile("pumps.csv")])
    assert not user.drop(mime, (0, 200))


def test_a_half_typed_rate_is_taken_before_saving(user):
    user.drag(user.rim("S0"), user.centre("S2"))
    user.type("0.5")
    commit_typing(user.window)
    assert user.model.transition(4).rate == 0.5
    assert user.view.hasFocus()
