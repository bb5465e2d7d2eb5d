"""Moving, selecting and reshaping with the mouse."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from relgui.gui.canvas.surface.snapping import snap
from tests.gui.canvas.user import PLAIN, Button, Key, Keys


def test_arrows_follow_a_drag_which_is_one_step(user):
    before = user.shape(0)
    release = user.hold((220, 0), (230, 50), (243, 118))
    assert user.shape(0) != before
    assert not user.document.modified
    release()
    assert (user.centre("S1"), user.steps) == ((240, 120), ["Move"])


def test_ctrl_drags_a_copy(user):
    user.drag((220, 0), (222, 118), keys=Keys.ControlModifier)
    assert (user.centre("S1"), user.centre("S3")) == ((220, 0), (220, 120))
    assert user.model.state("S3").capacity == 0.5


def test_alt_moves_freely(user):
    user.drag((220, 0), (243, 118), keys=Keys.AltModifier)
    assert user.centre("S1") == (243, 118)


@pytest.mark.parametrize("grip", ["state", "rim", "line", "label", "head", "paper"])
def test_escape_takes_any_gesture_back(user, grip):
    user.click(user.on_line(0))
    shapes, selection = [user.shape(key) for key in range(4)], user.document.selection
    start = {
        "state": (220, 0),
        "rim": user.rim("S2"),
        "line": user.on_line(1),
        "label": shapes[1].label_box.centre,
        "head": shapes[0].head[0],
        "paper": (100, -100),
    }[grip]
    release = user.hold(start, (300, 200))
    user.press(Key.Key_Escape)
    release()
    assert [user.shape(key) for key in range(4)] == shapes
    assert all(figure.root.isVisible() for figure in user.view.diagram.figures())
    assert (user.steps, user.document.selection) == ([], selection)


def test_a_drag_past_the_edge_scrolls_until_escape(user, qtbot):
    before = user.at((0, 0))
    release = user.hold((440, 0), (900, 0))
    qtbot.waitUntil(lambda: user.at((0, 0)).x() < before.x() - 20)
    user.press(Key.Key_Escape)
    release()
    assert user.at((0, 0)) == before


def test_undo_during_a_drag_ends_it(user):
    user.double_click((0, 200))
    release = user.hold((0, 200), (100, 260))
    user.document.undo()
    release()
    assert not user.document.modified


def test_the_rubber_band_selects_and_the_selection_moves_together(user):
    user.drag((-100, -80), (230, 80))
    assert (user.document.selection.states, user.document.selection.transitions) == ({"S0", "S1"}, {0, 2})
    label = user.shape(0).label_box
    user.drag((0, 0), (0, 100))
    assert [state.position for state in user.model.states] == [(0, 100), (220, 100), (440, 0)]
    assert user.shape(0).label_box.top == pytest.approx(label.top + 100)


def test_shift_click_adds_and_takes_away(user):
    user.click((0, 0))
    user.click((440, 0), Keys.ShiftModifier)
    user.click(user.on_line(1), Keys.ShiftModifier)
    user.click((0, 0), Keys.ShiftModifier)
    assert (user.document.selection.states, user.document.selection.transitions) == ({"S2"}, {1})
    user.click((0, 200))
    assert not user.document.selection


def test_a_bend_is_added_moved_and_removed(user):
    user.drag(user.on_line(0), (120, -100))
    assert user.shape(0).bends[0] == pytest.approx((120, -100), abs=0.1)
    user.drag((120, -100), (100, -140))
    assert user.shape(0).bends[0] == pytest.approx((100, -140), abs=0.1)
    user.double_click((100, -140))
    assert user.model.transition(0).bends == ()


def test_a_label_moves(user):
    x, y = user.shape(1).label_box.centre
    user.drag((x, y), (x + 30, y - 40))
    assert user.shape(1).label_box.centre == pytest.approx((x + 30, y - 40), abs=1)


def test_either_end_reattaches_but_not_to_the_paper(user):
    user.click(user.on_line(0))
    user.drag(user.shape(0).head[0], (200, 200))
    assert user.steps == []
    user.drag(user.shape(0).head[0], (440, 0))
    user.drag(user.shape(0).start, (220, 0))
    arrow = user.model.transition(0)
    assert (arrow.source, arrow.target, arrow.rate) == ("S1", "S2", "2*lambda")


def test_the_middle_button_pans(user):
    before = user.at((0, 0))
    user.drag((0, 0), (50, 70), button=Button.MiddleButton)
    assert user.at((0, 0)) - before == QPoint(50, 70)
    assert user.steps == []


def test_the_wheel_zooms_about_the_mouse_and_fit_returns(user):
    position = QPointF(user.at((440, 0)))
    details = QPoint(), QPoint(0, 480), Button.NoButton, PLAIN | Keys.ControlModifier
    wheel = QWheelEvent(position, position, *details, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(user.view.viewport(), wheel)
    assert user.view.zoom == pytest.approx(1.25**4)
    assert user.view.to_scene(position) == pytest.approx((440, 0), abs=1)
    user.press(Key.Key_0, Keys.ControlModifier)
    assert user.view.zoom == 1


@pytest.mark.parametrize(
    ("point", "rest", "guides"),
    [((52, 68), (60, 60), 0), ((8, 68), (5, 60), 1), ((413, 9), (417, 3), 1), ((108, 0), (108, 3), 1)],
)
def test_guides_and_even_spacing_win_over_the_grid(point, rest, guides):
    snapped = snap(point, [(5, 3), (211, 3)], zoom=1, to_grid=True)
    assert (snapped.point, len(snapped.guides)) == (rest, guides)
