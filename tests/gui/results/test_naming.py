"""A beginner's model of plain numbers: studies by arrow, and names for measures and numbers."""

import pytest

from relgui.gui.optimize.dialog import OptimizeDialog
from relgui.gui.results.naming.measures import DEFINITION, NAME, TITLE, UNIT, VALUE
from tests.study.views.test_units_and_numbers import pump


@pytest.mark.parametrize("kind", ["sweep", "tornado", "family", "heat_map", "sensitivity"])
def test_studies_work_on_plain_rates(kind, opened, settle):
    area = opened(pump())
    area.sidebar.add_actions[kind].trigger()
    settle()
    assert "Up → Down" in repr(area.current_plot_data().table)
    assert "rate_" not in repr(area.current_plot_data().table) + area.sidebar.chooser.currentText()


def test_a_measure_is_made_of_the_selection_named_and_used(opened, settle):
    area = opened(pump(0.1, 0.4))
    dialog = area.own_measures
    area.document.select(states=["Down"])
    dialog.buttons["states"].click()
    dialog.buttons["formula"].click()
    dialog.table.item(1, DEFINITION).setText("100*share_1")
    dialog.table.item(0, NAME).setText("in repair")
    settle()
    assert [dialog.table.item(1, column).text() for column in (DEFINITION, VALUE)] == ["100*in_repair", "20"]
    dialog.table.item(0, NAME).setText("mttf")
    assert "already a measure" in dialog.fault.text() and dialog.table.item(0, NAME).text() == "in_repair"
    dialog.hide()
    area.sidebar.add_actions["sweep"].trigger()
    assert area.sidebar.editor["measure"].findText("In repair") >= 0


def test_a_measure_gets_a_title_and_a_unit(opened, settle):
    area = opened(pump(0.1, 0.4))
    dialog = area.own_measures
    dialog.show()
    dialog.buttons["formula"].click()
    dialog.table.item(0, DEFINITION).setText("50*steady_unavailability")
    dialog.table.item(0, TITLE).setText("Lost sales")
    dialog.table.item(0, UNIT).setText("k€")
    settle()
    assert dialog.table.item(0, VALUE).text() == "10 k€"
    dialog.hide()
    area.sidebar.add_actions["sweep"].trigger()
    assert area.sidebar.editor["measure"].findText("Lost sales") >= 0


def test_a_plot_of_an_arrow_follows_its_renamed_state(opened, settle):
    area = opened(pump())
    area.sidebar.add_actions["sweep"].trigger()
    settle()
    before = area.current_plot_data()
    with area.document.edit("Rename") as model:
        model.update_state("Up", id="Running")
    settle()
    after = area.current_plot_data()
    assert after.title == before.title.replace("Up", "Running") != before.title
    assert after.table.rows == before.table.rows


def test_a_plot_of_a_deleted_arrow_does_not_pass_to_another(opened):
    area = opened(pump(0.1, 0.1))
    area.sidebar.add_actions["sweep"].trigger()
    views = area.document.model.views
    with area.document.edit("Delete") as model:
        model.remove_transition(0)
    assert model.views == views


def test_a_number_gets_a_name_and_its_plot_follows(opened, settle):
    area = opened(pump())
    area.sidebar.add_actions["sweep"].trigger()
    area.plain_numbers_action.trigger()
    area.plain_numbers.table.item(0, 2).setText("λ")
    area.plain_numbers.hide()
    settle()
    assert area.document.model.parameters == {"λ": "2/year"}
    assert area.current_plot_data().plot.x.label == "λ (1/yr)"


def test_the_optimiser_widens_its_range_and_keeps_units(opened, qtbot):
    document = opened(pump(repair="MTTR", parameters={"MTTR": "2 days"})).document
    dialog = OptimizeDialog(document)
    qtbot.addWidget(dialog)
    dialog.form.try_values("MTTR", "1 day:5 days")
    dialog.start.click()
    qtbot.waitUntil(lambda: dialog.optimum is not None, timeout=60_000)
    assert dialog.answer.text().startswith("At the edge of the range: MTTR = 1 days")
    dialog.widen_button.click()
    qtbot.waitUntil(lambda: dialog.optimum is not None, timeout=60_000)
    dialog.adopt()
    dialog.close_workers()
    assert document.model.parameters["MTTR"] == "0.2 days"
