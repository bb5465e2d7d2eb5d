import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import relgui
from relgui.gui.results.headline import NO_NUMBER
from relgui.model.elements import Inspection, Move, View
from relgui.model.kinds import StateDiagram
from relgui.model.own_measures import OwnMeasure
from tests.models import diagram, parallel, unit


def headline(area):
    return {name: entry.number.text() for name, entry in area.headline.entries.items() if entry.isVisible()}


def curve(area, index=0):
    series = area.current_plot_data().plot.series[index]
    return series.x, series.y


def pick(choice, text):
    choice.activated.emit(choice.findText(text))


def test_the_headline_and_the_plot_of_a_unit(opened):
    area = opened(unit())
    assert list(headline(area).values()) == ["0.90000", "876 h a year", "1 h", "0.1111 h"]
    times, availability = curve(area)
    assert availability == pytest.approx(0.9 + 0.1 * np.exp(-10 * times))
    assert area.plots.view.plot is area.current_plot_data().plot


def test_an_availability_too_close_to_one_is_not_shown_as_one(opened):
    assert headline(opened(parallel(4, 1e-6, 1)))["steady_availability"] == "1 − 2.4e-23"


def test_an_empty_model_gets_a_hint_and_no_errors(opened):
    area = opened(relgui.Model())
    assert area.plots.frame.message.text() == StateDiagram.first_step
    assert set(headline(area).values()) == {NO_NUMBER}
    assert area.tabs.tabText(area.tabs.indexOf(area.problems)) == "Problems"
    assert area.current_plot_data() is None


def test_a_stale_result_cannot_be_exported_and_the_next_one_follows_the_edit(opened, settle, qtbot):
    area = opened(unit())
    with qtbot.waitSignal(area.plot_data_changed), area.document.edit("Set") as model:
        model.parameters["mu"] = 3
    assert area.current_plot_data() is None
    assert not area.export_plot_action.isEnabled()
    assert not area.table.table.copy_action.isEnabled()
    settle()
    assert headline(area)["steady_availability"] == "0.75000"
    assert area.export_plot_action.isEnabled()


def test_moving_a_state_solves_nothing_again(opened):
    area = opened(unit())
    before = area.current_plot_data()
    with area.document.edit("Move") as model:
        model.update_state("Up", position=(40, 40))
    assert area.current_plot_data() is before


def test_cancelled_work_stays_marked_until_it_is_run_again(opened, settle, qtbot):
    area = opened(unit())
    with area.document.edit("Set") as model:
        model.parameters["mu"] = 4
    area.results.calculator.cancel()
    qtbot.waitUntil(area.plots.frame.veil.isVisible)
    assert area.headline.remark.text == "Out of date"
    assert area.current_plot_data() is None
    qtbot.mouseClick(area.progress.resume_button, Qt.MouseButton.LeftButton)
    settle()
    assert headline(area)["steady_availability"] == "0.80000"
    assert not area.plots.frame.veil.isVisible()


def test_a_fault_takes_the_place_of_the_numbers_and_a_click_selects_its_arrow(opened, qtbot):
    area = opened(unit(failure=-1))
    assert not headline(area)
    assert "negative" in area.headline.fault.text
    assert not area.plots.body.isVisible()
    assert area.tabs.tabText(area.tabs.indexOf(area.problems)) == "Problems (1)"
    area.tabs.setCurrentWidget(area.problems)
    problems = area.problems.list
    with qtbot.waitSignal(area.document.reveal_requested):
        spot = problems.visualItemRect(problems.item(0)).center()
        qtbot.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert area.document.selection.transitions == {0}


def test_a_refused_measure_leaves_the_others(opened):
    area = opened(diagram([("Up", "Down", "2*t"), ("Down", "Up", 1, "repair")], down=["Down"]))
    assert headline(area)["steady_availability"] == NO_NUMBER
    assert headline(area)["mttf"] == f"{np.sqrt(np.pi) / 2:.4f} h"


def test_a_mission_time_brings_the_safety_figures(opened):
    model = diagram([("OK", "Hidden", 5e-7)], down=["Hidden"])
    model.inspections = (Inspection("1 year", moves=(Move("Hidden", "OK"),)),)
    model.mission_time = "10 years"
    area = opened(model)
    assert headline(area)["pfd_avg"] == "0.00219 · SIL 2"
    assert headline(area)["pfh"] == "4.99e-7/h · SIL 2"


def test_tried_values_and_scenarios_move_the_results(opened, settle):
    model = unit()
    model.scenarios["slow"] = {"mu": 1}
    area = opened(model)
    area.document.set_scenario("slow")
    settle()
    assert headline(area)["steady_availability"] == "0.50000"
    assert "slow" in area.headline.remark.text
    for repair in (2, 3, 4):
        area.document.try_values({"mu": repair})
        QApplication.processEvents()
    settle()
    assert headline(area)["steady_availability"] == "0.80000"


def test_during_a_drag_the_times_stay_and_the_curve_from_before_stays_in_view(opened, settle):
    area = opened(unit())
    end = curve(area)[0][-1]
    area.document.try_values({"mu": 9999})
    settle()
    assert curve(area)[0][-1] == pytest.approx(end)
    assert area.plots.view.drawing.y.low < 0.91
    area.document.try_values({})
    settle()
    assert area.results.before_trial is None


def test_a_tried_value_leaves_an_overlaid_scenario_its_own(opened, settle):
    model = unit()
    model.scenarios["slow"] = {"mu": 1}
    model.views = (View("Both", times="100", scenarios=("", "slow")),)
    area = opened(model)
    area.document.try_values({"mu": 3})
    settle()
    assert [curve(area, index)[1][0] for index in (0, 1)] == pytest.approx([0.75, 0.5])
    assert not area.document.modified


def test_all_measures_with_their_solver(opened, settle):
    area = opened(unit())
    area.all_measures_action.trigger()
    settle()
    rows = {row[0]: row[1:] for row in area.all_measures.system.table.rows}
    assert rows["MTBF"][:2] == (pytest.approx(10 / 9), "h")
    assert rows["PFDavg"][0] == ""
    assert area.all_measures.states.table.rows[1] == ("Down", *map(pytest.approx, (0.1, 0.9, 1 / 9)))
    assert "Solved by" in area.all_measures.footnote.text()


def test_the_matrix_as_expressions_and_as_numbers(opened, settle):
    area = opened(parallel(2, 0.5, 3))
    area.tabs.setCurrentWidget(area.matrix)
    settle()
    assert [area.matrix.cells.text(1, column) for column in range(3)] == ["μ", "−(1 lam + μ)", "1 lam"]
    area.matrix.numbers.click()
    assert [area.matrix.cells.text(1, column) for column in range(3)] == ["3", "−3.5", "0.5"]


def test_copying_selected_cells_of_the_table(opened):
    model = unit()
    model.views = (View("A", times="0,100"),)
    area = opened(model)
    area.tabs.setCurrentWidget(area.table)
    area.table.table.selectRow(1)
    area.table.table.copy_action.trigger()
    _, row = QApplication.clipboard().text().splitlines()
    assert list(map(float, row.split("\t"))) == pytest.approx([100, 0.9])


def test_the_editor_changes_the_saved_view_and_undo_takes_it_back(opened, settle, qtbot):
    model = unit()
    model.views = (View("Availability"),)
    area = opened(model)
    editor = area.sidebar.editor
    pick(editor["measure"], "Unreliability")
    qtbot.keyClicks(editor["times"], "1:3:1\r")
    editor["log_y"].click()
    settle()
    assert area.document.model.views == (
        View("Unreliability", "curve", ("unreliability",), "1:3:1", log_y=True),
    )
    assert curve(area)[1] == pytest.approx(1 - np.exp(-np.arange(1, 4)))
    area.document.undo()
    assert not editor["log_y"].isChecked()


def test_a_family_of_curves(opened, settle, qtbot):
    model = unit()
    model.views = (View("Mine", times="100"),)
    area = opened(model)
    editor = area.sidebar.editor
    editor.vary_action.trigger()
    pick(editor["vary"].rows[0].parameter, "μ")
    qtbot.keyClicks(editor["vary"].rows[0].values, "1, 3\r")
    settle()
    assert [curve(area, index)[1][-1] for index in (0, 1)] == pytest.approx([0.5, 0.75])
    assert area.current_plot_data().title == "Mine"


def test_duplicating_choosing_and_deleting_plots(opened, settle):
    model = unit()
    model.views = (View("A"), View("R", measures=("reliability",)))
    area = opened(model)
    first = area.current_plot_data()
    area.sidebar.duplicate_action.trigger()
    assert area.sidebar.chooser.currentText() == "A (2)"
    area.sidebar.delete_action.trigger()
    settle()
    assert [view.name for view in area.document.model.views] == ["A", "R"]
    assert area.current_plot_data().title == "R"
    pick(area.sidebar.chooser, "A")
    assert area.current_plot_data().as_solved is first.as_solved


def test_one_click_lays_a_band_over_the_curve(opened, settle):
    area = opened(unit())
    area.simulate_action.trigger()
    settle()
    band = next(series for series in area.current_plot_data().plot.series if series.band)
    exact = 0.9 + 0.1 * np.exp(-10 * band.x)
    assert np.mean((band.band[0] <= exact) & (exact <= band.band[1])) > 0.7
    area.simulate_action.trigger()
    assert not any(series.band for series in area.current_plot_data().plot.series)


@pytest.mark.parametrize("view", [View("Curve"), View("Sweep", "sweep", ("mttf",), vary={"scale": "5, 10"})])
def test_a_model_beyond_the_exact_solvers_is_shown_as_an_estimate(opened, settle, view):
    model = diagram([("Down", "Up", 1, "repair")], down=["Down"], scale=10)
    model.views = (view,)
    model.update_state("Up", initial=1)
    model.add_transition("Up", "Down", time="weibull(2, scale)")
    model.inspections = (Inspection(5, moves=(Move("Down", "Up"),)),)
    area = opened(model)
    assert "These are estimates" in area.current_plot_data().caption
    assert area.headline.entries["steady_availability"].number.text().startswith("≈ 0.")


def test_ticks_and_numbers_in_the_editor_reach_the_view_and_the_simulation(opened, settle):
    model = unit()
    model.views, model.scenarios = (View("Mine", times="1,2"),), {"slow": {"mu": 1}}
    area = opened(model)
    editor = area.sidebar.editor
    for name, key in (("measures", "reliability"), ("scenarios", "slow")):
        editor[name].fill_menu()
        next(action for action in editor[name].menu().actions() if action.data() == key).trigger()
    measures = "availability", "reliability"
    assert area.document.model.views == (View("Mine", "curve", measures, "1,2", scenarios=("slow",)),)
    area.simulate_action.trigger()
    editor["precision"].committed.emit("10%")
    editor["seed"].setValue(7)
    settle()
    assert area.results.simulation.precision == "10%"
    assert "simulated runs with the seed 7" in area.current_plot_data().caption


@pytest.mark.parametrize(
    ("target", "said"), [("85%", "met on average"), (0.9, "just met on average"), ("99.5%", "not met")]
)
def test_the_headline_judges_a_target_and_has_no_place_for_none(opened, target, said):
    model = unit()
    model.availability_target = target
    entry = opened(model).headline.target
    assert entry.isVisible() and entry.number.text() == said
    assert not opened(unit()).headline.target.isVisible()


def test_a_plot_is_named_by_the_title_of_an_own_measure(opened):
    model = unit()
    model.measures["q"] = OwnMeasure(states=("Down",), title="Idle time (share)")
    views = opened(model).results.views
    views.change(measures=("q",))
    assert views.current.name == "Idle time (share)"
    views.change(measures=("reliability",))
    assert views.current.name == "Reliability (2)"
