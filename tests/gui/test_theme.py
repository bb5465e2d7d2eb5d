import pytest
from PySide6.QtGui import QPalette

from relgui.gui.theme import apply_theme
from relgui.gui.widgets.controls import ChoiceButtons
from relgui.gui.widgets.fields import Note
from tests.screens.stage import Stage


@pytest.fixture(autouse=True)
def same_looks_afterwards(qapp):
    style = qapp.style().name()
    yield
    qapp.setStyle(style)
    qapp.setPalette(QPalette())


def status_buttons():
    buttons = ChoiceButtons()
    buttons.offer({"up": "Up", "down": "Down"})
    buttons.show_value("up")
    return buttons


def fault_note():
    note = Note(muted=False)
    note.show_text("The shape must be positive.", "error")
    return note


@pytest.mark.parametrize("make", [status_buttons, fault_note])
def test_after_a_change_of_theme_a_control_looks_as_if_made_in_it(make, qtbot, qapp):
    def picture(widget):
        qapp.processEvents()
        return widget.grab().toImage()

    apply_theme("light")
    qtbot.addWidget(old := make())
    light = picture(old)
    apply_theme("dark")
    qtbot.addWidget(new := make())
    assert picture(old) == picture(new) != light


def test_the_whole_window_follows_a_change_of_theme(window, qtbot):
    """Opening the model again draws everything afresh, and so must change no pixel."""
    pictures = []
    stage = Stage(window, lambda name, widget: pictures.append(widget.grab().toImage()))
    window.resize(1366, 700)
    apply_theme("light")
    stage.open("two-pumps")
    menu_height = window.menuBar().height()
    apply_theme("dark")
    stage.look("changed")
    stage.open("two-pumps")
    stage.look("afresh")
    assert pictures[0] == pictures[1]
    assert window.menuBar().height() == menu_height
