import pytest
from PySide6.QtCore import Qt

from relgui.model.elements import View
from tests.models import unit
from tests.screens.flaws import unnamed


@pytest.fixture
def styling(opened):
    model = unit()
    model.views = (View("Mine", measures=("availability", "reliability")),)
    area = opened(model)
    area.sidebar.style_action.trigger()
    yield area, area.sidebar.look_dialog
    area.sidebar.look_dialog.close()


def enter(qtbot, field, text):
    field.setText(text)
    qtbot.keyClick(field, Qt.Key.Key_Return)


def pick(choice, text):
    choice.setCurrentText(text)
    choice.activated.emit(choice.currentIndex())


def test_a_style_a_log_scale_and_a_name_show_at_once_with_nothing_solved(styling, qtbot):
    area, dialog = styling
    form, revision = dialog.form, area.results.plot_data.revision
    enter(qtbot, form["y_from"], "0.5")
    enter(qtbot, form["target"], "95%")
    pick(form["legend"], "bottom left")
    pick(form["curve"], "Reliability")
    enter(qtbot, form["name"], "R(t)")
    pick(form["colour"], "green")
    pick(form["line"], "dotted")
    area.results.views.change(log_y=True)
    area.results.views.rename("Other")
    assert area.results.plot_data.revision == revision
    assert dialog.isVisible()
    assert area.document.model.views[0].curve_styles == {"Reliability": "green dotted"}
    assert area.current_plot_data().title == "Other"
    view = area.plots.view
    assert (view.drawing.y.low, view.drawing.y.log) == (0.5, True)
    assert [view.legend.item(row).text() for row in range(3)] == ["Availability", "R(t)", "Target 0.95"]
    assert view.box.sceneBoundingRect().contains(view.legend.geometry().toRectF())
    dialog.reset_button.click()
    assert (view.legend.count(), form["target"].text()) == (2, "")
    area.document.undo()
    assert (view.legend.count(), form["target"].text()) == (3, "95%")


def test_a_look_set_while_the_plot_is_being_solved_is_not_lost(styling, settle, qtbot):
    area, dialog = styling
    with area.document.edit("Set") as model:
        model.parameters["mu"] = 3
    qtbot.wait(1)
    enter(qtbot, dialog.form["target"], "99")
    settle()
    assert "as in 99.9%" in area.current_plot_data().warnings[0]
    assert dialog.faults.isVisible()


def test_each_control_of_the_dialog_has_a_name(styling):
    assert unnamed(styling[1]) == []
