"""Keys, menus, the clipboard, and what the canvas shows."""

import math

import pytest
from PySide6.QtGui import QColor, QContextMenuEvent, QPalette
from PySide6.QtWidgets import QApplication

from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.drawing.style import state_style
from relgui.gui.canvas.editing import tips
from relgui.gui.canvas.surface.hits import Hit
from relgui.model.elements import Inspection, Move
from tests.gui.canvas.user import Key, Keys
from tests.models import parallel, unit

CTRL = Keys.ControlModifier


def test_a_copy_pastes_into_another_window_with_its_parameters(user, open_canvas):
    user.drag((150, -80), (500, 80))
    user.press(Key.Key_C, CTRL)
    other = open_canvas()
    other.press(Key.Key_V, CTRL)
    assert [arrow.rate for arrow in other.model.transitions] == ["lambda", "mu"]
    assert other.model.parameters == {"lambda": 0.001, "MTTR": 10, "mu": "1/MTTR"}


def test_duplicates_land_on_free_paper(user):
    user.press(Key.Key_A, CTRL)
    user.press(Key.Key_D, CTRL)
    user.press(Key.Key_D, CTRL)
    boxes = [figure.shape.box for figure in user.view.diagram.states.values()]
    assert len(boxes) == 9
    assert not any(one.overlaps(other) for at, one in enumerate(boxes) for other in boxes[:at])
    assert user.document.selection.states == {"S6", "S7", "S8"}


def test_cut_and_paste_bring_a_state_back(user):
    state = user.model.state("S2")
    user.click((440, 0))
    user.press(Key.Key_X, CTRL)
    assert len(user.model.transitions) == 2
    user.press(Key.Key_V, CTRL)
    assert user.model.state("S2") == state


def test_foreign_text_is_passed_on(user, qtbot):
    QApplication.clipboard().setText("from\tto\trate\nA\tB\t1")
    with qtbot.waitSignal(user.view.commands.foreign_text_pasted) as signal:
        user.press(Key.Key_V, CTRL)
    assert signal.args == ["from\tto\trate\nA\tB\t1"]
    assert user.steps == []


def test_keys_in_text_fields_leave_the_diagram_alone(user):
    user.click((0, 0))
    user.other_field.setFocus()
    user.press(Key.Key_Delete)
    user.press(Key.Key_D, CTRL)
    user.view.setFocus()
    user.press(Key.Key_F2)
    for key in (Key.Key_Delete, Key.Key_Backspace, Key.Key_Down, Key.Key_Escape):
        user.press(key)
    assert user.steps == []
    user.press(Key.Key_Delete)
    assert "S0" not in user.model.graph


def test_nudges_in_a_row_are_one_step(user):
    user.click((0, 0))
    user.press(Key.Key_Right)
    user.press(Key.Key_Down, Keys.ShiftModifier)
    assert (user.centre("S0"), user.steps) == ((1, 20), ["Move"])
    user.click((220, 0))
    user.press(Key.Key_Up)
    assert user.steps == ["Move", "Move"]


def test_align_needs_two_states(user):
    top = next(
        action for action in user.view.menus.for_arrange_menu if action and action.text() == "Align &top"
    )
    user.drag((0, 0), (0, -100))
    assert not top.isEnabled()
    user.press(Key.Key_A, CTRL)
    top.trigger()
    assert {state.position[1] for state in user.model.states} == {-100}


def test_arrange_is_one_step(user):
    user.drag((0, 0), (300, 200))
    user.press(Key.Key_L, CTRL)
    assert user.centre("S0")[0] < user.centre("S1")[0] < user.centre("S2")[0]
    assert user.steps == ["Move", "Arrange"]


def test_routing_leads_an_arrow_round_a_state_in_its_way(user):
    with user.document.edit("Add arrow") as model:
        key = model.add_transition("S0", "S2", 1).key
    user.view.menus.route.trigger()
    between = user.view.diagram.states["S1"].shape
    assert between.centre == (220, 0)
    assert all(between.distance(point.real, point.imag) > 0 for point in user.shape(key).polyline())
    assert user.shape(key).bends


def test_the_context_menu_sets_a_kind(user):
    user.document.select(transitions=[0, 2])
    menu = user.view.menus.context_menu(Hit("line", 0), (0, 0))
    next(action for action in menu.actions() if action.text() == "Other").trigger()
    assert [arrow.kind for arrow in user.model.transitions] == ["other", "failure", "other", "repair"]


@pytest.mark.parametrize(
    ("point", "entry", "step"),
    [
        ((0, 200), "Add down state", "Add down state"),
        ((220, 0), "Start here", "Start here"),
        ((220, 0), "Down", "Change status"),
        ((120, -100), "Remove bend", "Remove bend"),
        ((120, -100), "&Straighten arrow", "Straighten"),
        ((120, -100), "R&everse arrow", "Reverse"),
    ],
)
def test_a_right_click_offers_what_suits_the_spot(user, point, entry, step):
    user.drag(user.on_line(0), (120, -100))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, user.at(point), user.at(point))
    QApplication.sendEvent(user.view.viewport(), event)
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if action.text() == entry).trigger()
    menu.close()
    assert user.steps == ["Bend arrow", step]


def test_the_diagram_follows_the_theme(user):
    original = QApplication.palette()
    QApplication.setPalette(QPalette(QColor("black")))
    QApplication.processEvents()
    fill = user.view.diagram.states["S0"].root.brush().color().name()
    QApplication.setPalette(original)
    assert fill == state_style("up", "dark").fill


def test_find_goes_from_match_to_match(user):
    user.view.pan(5000, 0)
    user.press(Key.Key_F, CTRL)
    user.type("both")
    assert user.document.selection.states == {"S0"}
    user.press(Key.Key_Return)
    assert (user.document.selection.states, user.view.finder.count.text()) == ({"S2"}, "2 of 2")
    assert user.view.viewport().rect().contains(user.at((440, 0)))
    user.press(Key.Key_Escape)
    assert user.view.hasFocus()


def test_a_revealed_arrow_is_selected_and_in_view(user):
    user.view.pan(0, 5000)
    user.document.reveal_requested.emit(user.model.transition(3).place)
    assert user.document.selection.transitions == {3}
    assert user.view.viewport().rect().contains(user.at(user.shape(3).label_box.centre))


def test_laws_and_shared_clocks_are_shown(user):
    with user.document.edit("Share a clock") as model:
        for key in (2, 3):
            model.update_transition(key, rate=None, time="weibull(2, 10)", clock="crew")
    label = "".join(item.text() for item in user.view.diagram.arrows[2].texts)
    assert "eibull(2, 10)" in label
    assert "crew" in label
    assert "clock crew with S2 → S1" in tips.tip_for(user.model, Hit("line", 2))


def test_a_click_on_an_inspections_move_asks_for_the_inspection(user, qtbot):
    with user.document.edit("Add inspection") as model:
        model.inspections = (Inspection(100, moves=(Move("S2", "S1"),)),)
    assert user.view.diagram.arrows[0, 0].link.kind == "inspection"
    with qtbot.waitSignal(user.document.reveal_requested) as signal:
        user.click(user.shape((0, 0)).label_box.centre)
    assert (signal.args[0].kind, signal.args[0].key) == ("inspection", 0)


def test_a_chain_too_large_to_draw_points_to_the_tables(user):
    user.document.replace(parallel(MAX_DRAWN_STATES, 1, 1))
    user.double_click((0, 0))
    assert "tables" in user.view.notice.text()
    assert (user.view.diagram.states, user.steps) == ({}, [])


def test_shading_shows_the_probabilities_and_never_old_ones(open_canvas, qtbot):
    user = open_canvas(unit(failure=1, repair=9))
    bar = user.view.shading
    user.view.menus.shade.trigger()
    qtbot.waitUntil(lambda: bool(bar.moments), timeout=60_000)
    assert (bar.caption.text(), user.view.diagram.states["Down"].badge) == ("in the long run", "0.1")
    bar.slider.setValue(20)
    time = float(bar.caption.text().split()[1])
    assert float(user.view.diagram.states["Down"].badge) == pytest.approx(
        0.1 * (1 - math.exp(-10 * time)), rel=5e-3
    )
    with user.document.edit("Move") as model:
        model.update_state("Up", position=(0, 300))
    assert not bar.worker.busy
    user.document.try_values({"mu": 3})
    assert user.view.diagram.states["Down"].badge == ""
    qtbot.waitUntil(lambda: bool(bar.moments), timeout=60_000)
    assert bar.moments[-1][1]["Down"] == pytest.approx(0.25)
