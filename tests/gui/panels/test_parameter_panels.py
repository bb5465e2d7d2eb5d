import pytest
from PySide6.QtWidgets import QInputDialog

from relgui.gui.document import Document
from relgui.gui.panels import model_settings, parameters
from relgui.gui.panels.model_settings import ModelSettingsPanel
from relgui.gui.panels.parameter_slider import restated
from relgui.gui.panels.parameters import EXPRESSION, MEANING, NAME, ParametersPanel
from relgui.gui.panels.scenarios import ScenariosPanel
from relgui.model.elements import Subsystem, System, View
from relgui.model.expressions.scope import parameter_place
from relgui.model.model import Model
from tests.models import diagram


@pytest.fixture
def document():
    arrows = [("Up", "Down", "2*lambda_1"), ("Down", "Up", "mu", "repair")]
    model = diagram(arrows, down=["Down"], lambda_1="500 FIT", MTTR=10, mu="1/MTTR", spare=3)
    model.scenarios["slow"] = {"MTTR": 50}
    model.views = (View("Plot"),)
    return Document(model)


@pytest.fixture
def show(qtbot, document):
    def shown(kind):
        panel = kind(document)
        qtbot.addWidget(panel)
        panel.show()
        return panel

    return shown


@pytest.fixture
def refusals(monkeypatch):
    said = []
    monkeypatch.setattr(parameters, "show_error", lambda _, headline, error: said.append(str(error)))
    return said


def type_in(panel, row, column, text):
    panel.table.cells.setData(panel.table.cells.index(row, column), text)


def texts(panel, column):
    return [row[column].text for row in panel.table.cells.rows]


def test_names_are_typeset_and_units_are_worked_out(show):
    panel = show(ParametersPanel)
    assert texts(panel, NAME)[:3] == ["λ₁", "MTTR", "μ"]
    assert texts(panel, MEANING)[:3] == ["= 5e-7/h", "", "= 0.1/h"]
    type_in(panel, 1, EXPRESSION, "2 days")
    type_in(panel, 1, MEANING, "Time to repair")
    assert texts(panel, MEANING)[1] == "= 48 h · Time to repair"


def test_a_new_name_in_a_rate_stands_out_until_it_has_a_value(show, document):
    panel = show(ParametersPanel)
    with document.edit("Rate") as model:
        model.update_transition(0, rate="beta")
    assert panel.table.cells.rows[4][EXPRESSION].tone == "error"
    type_in(panel, 4, EXPRESSION, "0,5")
    assert document.model.parameters["beta"] == 0.5


def test_adding_and_renaming(show, document, qtbot, refusals):
    panel = show(ParametersPanel)
    type_in(panel, 0, NAME, "rate")
    type_in(panel, 1, NAME, "μ")
    type_in(panel, 4, NAME, "extra")
    qtbot.waitUntil(lambda: "extra" in document.model.parameters)
    assert document.model.transitions[0].rate == "2*rate"
    assert refusals == ["there is already a parameter mu. Choose another name."]


def test_only_an_unused_parameter_can_be_removed(show, document, refusals):
    panel = show(ParametersPanel)
    for name in ("mu", "spare"):
        document.reveal_requested.emit(parameter_place(name))
        panel.remove_action.trigger()
    assert list(document.model.parameters) == ["lambda_1", "MTTR", "mu"]
    assert "arrow Down → Up" in refusals[0]


def test_a_drag_tries_values_and_ends_in_one_undo_step(show, document):
    panel = show(ParametersPanel)
    panel.table.go_to(0, NAME)
    slider = panel.slider.slider
    slider.setSliderDown(True)
    for step in (120, 150, slider.maximum()):
        slider.setValue(step)
    assert document.trial_values == {"lambda_1": "5000 FIT"}
    assert not document.modified
    slider.setSliderDown(False)
    assert document.model.parameters["lambda_1"] == "5000 FIT"
    assert (len(document.history.done), document.trial_values) == (1, {})
    document.undo()
    assert slider.value() == slider.maximum() // 2


def test_a_drag_that_comes_back_changes_nothing(show, document):
    panel = show(ParametersPanel)
    type_in(panel, 1, EXPRESSION, "10.12345")
    panel.table.go_to(1, NAME)
    slider, start = panel.slider.slider, panel.slider.slider.value()
    slider.setSliderDown(True)
    slider.setValue(3)
    slider.setValue(start)
    slider.setSliderDown(False)
    assert (document.model.parameters["MTTR"], document.trial_values) == (10.12345, {})


def test_a_formula_has_no_slider_and_a_count_slides_in_whole_steps(show, document):
    panel = show(ParametersPanel)
    panel.table.go_to(2, NAME)
    assert not panel.slider.isVisible()
    assert "MTTR" in panel.hint.text()
    document.replace(Model(parameters={"n": 3}, system=System((Subsystem("Pumps", "n", failure=1),))))
    panel.table.go_to(0, NAME)
    panel.slider.slider.setValue(panel.slider.slider.value() + 1)
    assert document.model.parameters["n"] == 4


@pytest.mark.parametrize(
    ("value", "worth", "doubled"),
    [("2/year", 2, "4/year"), ("1/(8 hours)", 1, "2/(8 hours)"), ("10^2*3", 300, 600), ("1+2", 3, 6)],
)
def test_sliding_keeps_a_unit_only_where_the_first_number_is_a_factor(value, worth, doubled):
    assert restated(value, worth, 2 * worth) == doubled


def test_the_active_scenario_is_marked_and_takes_the_edit(show, document):
    panel = show(ParametersPanel)
    document.set_scenario("slow")
    assert panel.scenario_note.isVisible()
    assert (texts(panel, EXPRESSION)[1], texts(panel, MEANING)[2]) == ("50 h", "= 0.02/h")
    type_in(panel, 1, EXPRESSION, "40")
    assert (document.model.scenarios["slow"], document.model.parameters["MTTR"]) == ({"MTTR": 40}, 10)


def test_scenarios_are_edited_and_the_overlay_keeps_up(show, document, monkeypatch):
    panel = show(ScenariosPanel)
    panel.overlay.click()
    for accepted in (False, True):
        monkeypatch.setattr(QInputDialog, "getText", lambda *_, text, accepted=accepted: (text, accepted))
        panel.add_action.trigger()
    assert list(document.model.scenarios) == ["slow", "Scenario 2"]
    type_in(panel, 0, 2, "900 FIT")
    type_in(panel, 1, 1, "")
    panel.form["active"].setCurrentIndex(2)
    panel.form["active"].activated.emit(2)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("worn", True))
    panel.rename_action.trigger()
    assert document.model.scenarios == {"slow": {}, "worn": {"lambda_1": "900 FIT"}}
    assert (document.scenario, document.model.views[0].scenarios) == ("worn", ("", "slow", "worn"))
    panel.delete_action.trigger()
    assert (document.scenario, document.model.views[0].scenarios) == (None, ("", "slow"))


@pytest.mark.parametrize(
    ("answer", "unit", "mttr"), [("accept", "min", 600), ("destroy", "min", 10), ("cancel", "h", 10)]
)
def test_a_new_time_unit_converts_or_reinterprets(show, document, monkeypatch, answer, unit, mttr):
    monkeypatch.setattr(model_settings, "ask", lambda *_: answer)
    panel = show(ModelSettingsPanel)
    choice = panel.form["time_unit"]
    choice.setCurrentIndex(choice.findText("minutes"))
    choice.activated.emit(choice.currentIndex())
    assert (document.model.time_unit, choice.value(), document.model.parameters["MTTR"]) == (unit, unit, mttr)


def test_a_field_says_how_it_reads_while_it_is_typed(show, qtbot):
    panel = show(ModelSettingsPanel)
    field = panel.form["mission_time"]
    qtbot.keyClicks(field, "10 yr")
    line = field.read_out.label
    assert (line.isVisible(), line.text()) == (True, "= 87600 h (10 yr)")
    qtbot.keyClicks(field, "\r")
    assert field.read_out.label is None


def test_a_plain_number_over_a_duration_stays_one(show, document):
    panel = show(ParametersPanel)
    for text in ("4 h", "8"):
        panel.table.cells.setData(panel.table.cells.index(1, EXPRESSION), text)
    assert document.model.parameters["MTTR"] == "8 h"
    assert restated("50 000 h", 5e4, 6e4) == 6e4


def test_model_settings(show, document, qtbot, monkeypatch):
    monkeypatch.setattr(model_settings, "ask", lambda *_: "destroy")
    panel = show(ModelSettingsPanel)
    qtbot.keyClicks(panel.form["description"], "Two words")
    qtbot.keyClicks(panel.form["mission_time"], "10 years\r")
    qtbot.keyClicks(panel.form["revenue"], "100\r")
    panel.form["time_unit"].activated.emit(panel.form["time_unit"].findText("days"))
    model = document.model
    assert (model.description, model.mission_time, model.profit.revenue) == ("Two words", "10 years", 100)
    assert model.time_unit == "d"
    for _ in range(4):
        document.undo()
    assert not document.modified
    assert panel.form["description"].toPlainText() == ""
