"""Scroll bars, the zoom figure, the map, and the layout in another process."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from pytest import approx

from tests.gui.canvas.user import Button, Key, Keys
from tests.models import parallel


@pytest.fixture
def wide(open_canvas):
    """At a row of 24 states, which is much wider than the window."""
    model = parallel(23, 1, 2)
    for number, state in enumerate(model.states):
        model.update_state(state.id, position=(200 * number, 0))
    user = open_canvas(model)
    user.view.zoom_to(1)
    return user


def sees(user, number):
    return user.view.visible_box().holds(list(user.view.diagram.states.values())[number].shape.box)


def test_a_small_diagram_has_only_its_zoom_figure(user):
    view = user.view
    assert not any(widget.isVisible() for widget in (*view.navigator.bars, view.minimap))
    next(action for action in view.navigator.figure.menu().actions() if action.text() == "50%").trigger()
    assert (view.zoom, view.navigator.figure.text()) == (approx(0.5), "50%")


def test_a_bar_scrolls_from_one_end_of_the_drawing_to_the_other(wide):
    across, down = wide.view.navigator.bars
    assert across.isVisible() and not down.isVisible()
    across.setValue(across.minimum())
    assert sees(wide, 0)
    across.setValue(across.maximum())
    assert sees(wide, -1) and not sees(wide, 0)


def test_the_map_moves_the_view_and_goes_when_all_is_in_sight(wide):
    minimap = wide.view.minimap
    QTest.mouseClick(minimap, Button.LeftButton, pos=QPoint(minimap.width() - 8, minimap.height() // 2))
    assert minimap.isVisible() and sees(wide, -1)
    wide.view.commands.fit()
    assert not minimap.isVisible()


def test_a_large_layout_arrives_later_as_one_step(wide, qtbot):
    wide.press(Key.Key_L, Keys.ControlModifier)
    assert wide.view.commands.arranger.isVisible() and wide.steps == []
    qtbot.waitUntil(lambda: wide.steps == ["Arrange"], timeout=60_000)
    assert len({state.position[1] for state in wide.model.states}) > 1
    assert not wide.view.commands.arranger.isVisible()


def test_typing_is_not_lost_to_a_layout(wide, qtbot):
    wide.press(Key.Key_L, Keys.ControlModifier)
    wide.document.select([wide.model.states[0].id])
    wide.type("New")
    qtbot.waitUntil(lambda: not wide.view.commands.arranger.worker.busy, timeout=60_000)
    assert wide.model.states[0].id == "New" and "Arrange" not in wide.steps


def test_escape_cancels_a_layout(wide):
    wide.press(Key.Key_L, Keys.ControlModifier)
    wide.press(Key.Key_Escape)
    assert not wide.view.commands.arranger.worker.busy and not wide.view.commands.arranger.isVisible()
