"""The states of the window that the tests check and the manual shows.

A scene is a function in `SCENES`. Each of its looks is checked for names and for room, and becomes a picture
once a page links to `images/NAME.png`.
"""

import warnings

from PySide6.QtCore import QSize, Qt

import relgui
from relgui.gui.editors.blocks.own_states import edit_own_states
from relgui.gui.editors.laws.clock_form import ClockForm
from relgui.shipped_files import example_paths
from tests.models import DATA
from tests.walk import wait_until

COOLING = DATA / "imports" / "cooling.csv"
_PREVIEW = QSize(1000, 440)  # Enough for a short list.


def pump_pair():
    """As the first tutorial draws it."""
    model = relgui.Model(parameters={"λ": 0.001, "μ": "1/MTTR", "MTTR": 10})
    for number, status in enumerate(("up", "degraded", "down")):
        model.add_state(f"S{number}", status, position=(290 * number, 0))
    for arrow in (
        ("S0", "S1", "2λ"),
        ("S1", "S2", "λ"),
        ("S1", "S0", "μ", "repair"),
        ("S2", "S1", "μ", "repair"),
    ):
        model.add_transition(*arrow)
    return model


def first_screen(stage):
    start = stage.window.start
    wait_until(lambda: start.examples.count() == len(example_paths()), "the examples")
    stage.look("first-screen")


def front_page(stage):
    window, size = stage.window, stage.window.size()
    window.resize(QSize(1440, 900).boundedTo(window.screen().availableSize()))
    stage.settle()
    stage.open("pumping-station-weibull")
    stage.tab("Plots")
    stage.select_arrow("S2", "S0")
    stage.look("window")
    window.resize(size)


def first_tutorial(stage):
    stage.open(pump_pair())
    stage.look("tutorial-drawn")
    with stage.document.edit("Add a scenario") as model:
        model.scenarios["slow repair"] = {"MTTR": 48}
    stage.results.results.views.change(scenarios=("", "slow repair"))
    stage.tab("Scenarios")
    stage.look("tutorial-scenarios")
    stage.look_at_dialog("export-plot", "Export plot")
    stage.command("Tornado")
    stage.look_at_results("tornado")
    stage.tab("Equations")
    stage.results.tabs.currentWidget().parts["formulas"].click()
    stage.look_at_results("formulas")

    stage.open(pump_pair())
    with stage.document.edit("Fix the repair time") as model:
        for arrow in [arrow for arrow in model.transitions if arrow.kind == "repair"]:
            model.remove_transition(arrow.key)
            model.add_transition(arrow.source, arrow.target, kind="repair", time="deterministic(MTTR)")
    stage.select_arrow("S1", "S0")
    stage.window.inspector.findChild(ClockForm).carries.click()
    stage.look("tutorial-clock")


def comparing(stage):
    stage.open("two-pumps")
    stage.results.results.views.change(scenarios=())
    stage.command("Pin the results")
    with stage.document.edit("Repair sooner") as model:
        model.parameters["MTTR"] = 6
    stage.look("pinned")
    search = stage.window.menus.find_command()
    search.query.setText("plot")
    stage.look("command-search", search)
    search.close()


def inspector(stage):
    stage.open("two-pumps")
    stage.document.select(states=["S1"])
    stage.look("state-selected")
    stage.open("standby-pair")
    stage.select_arrow("S1", "S0")
    stage.look("law-selected")


def tabs(stage):
    stage.open("two-pumps")
    stage.look_at_results("results")
    for title in ("Table", "Matrix", "States", "Transitions", "Problems", "Model"):
        stage.tab(title)
        stage.look(title.lower())
    stage.open("day-and-night")
    stage.tab("Tests and phases")
    stage.look_at_results("phases")
    stage.open("1oo2")
    stage.look("safety-function")
    stage.tab("Tests and phases")
    stage.look_at_results("inspections")


def plots(stage):
    stage.open("two-pumps")
    stage.command("Simulate")
    stage.look_at_results("simulation")
    stage.command("Simulate")
    stage.command("Heat map")
    stage.look_at_results("heat-map")
    stage.command("Measure against a parameter")
    stage.results.results.views.change(measures=("downtime_per_year",), vary={"MTTR": "5:20:1"})
    stage.look_at_results("sweep")
    stage.look_at_dialog("plot-style", stage.results.sidebar.style_action.trigger)


def plant_tutorial(stage):
    stage.open(relgui.Model())
    stage.look_at_dialog("plant-preview", lambda: stage.window.files.import_file(COOLING), size=_PREVIEW)
    with warnings.catch_warnings(action="ignore"):
        stage.open(relgui.import_model(COOLING))
    stage.window.blocks.commands.improve.trigger()
    stage.look("plant-ranked")
    stage.tab("Equipment")
    stage.look_at_results("equipment")


def block_editor(stage):
    plant = stage.window.blocks.plant
    stage.open("two-trains")
    plant.select(plant.paths_of(["Pump A"]))
    stage.window.blocks.commands.improve.trigger()
    stage.look("blocks")
    stage.look_at_dialog("own-states", lambda: edit_own_states(stage.window, plant, plant.selected[0]))
    stage.open("tank-overflow")
    plant.show_fault_tree(True)
    stage.command("Canvas only")
    stage.look("fault-tree", stage.window.blocks)


def dialogs(stage):
    stage.open("two-pumps")
    for name, command in {
        "all-measures": "All measures",
        "own-measures": "Your own measures",
        "plain-numbers": "Turn numbers into parameters",
        "export-diagram": "Export diagram",
        "export-all": "Export all",
        "report": "Write report",
        "manual": "Manual",
    }.items():
        stage.look_at_dialog(name, command)
    table = DATA / "imports" / "pumps-list.csv"
    stage.look_at_dialog("import-preview", lambda: stage.window.files.import_file(table), size=_PREVIEW)


def optimising(stage):
    def search(dialog):
        dialog.form.varied.item(1, 0).setCheckState(Qt.CheckState.Checked)
        dialog.form.varied.item(1, 1).setText("4, 8, 12, 24, 48")
        dialog.form["constraints"].setPlainText("2000/MTTR <= 200")
        dialog.start.click()

    stage.open("two-pumps")
    stage.look_at_dialog("optimise", "Optimise", search)


def fitting(stage):
    plant = stage.window.blocks.plant
    stage.open("log-to-contract")
    plant.select(plant.paths_of(["P-101", "P-102", "P-103", "P-104"]))
    stage.look_at_dialog("fitting", "Fit to field data", lambda dialog: dialog.data.open_example())


def contract(stage):
    stage.open("two-pumps")
    with stage.document.edit("Set the terms") as model:
        model.availability_target, model.contract_confidence = "99.9%", "95%"
    stage.look_at_dialog("contract", "Availability contract")


def uncertainty(stage):
    stage.open("1oo1")
    with stage.document.edit("Doubt the rate") as model:
        model.uncertainty = {"lambda_D": "factor(10)"}
    stage.look_at_dialog("uncertainty", "Uncertainty")
    stage.look("uncertain-parameter")


SCENES = [
    first_screen, front_page, first_tutorial, comparing, inspector, tabs, plots, plant_tutorial, block_editor,
    dialogs, optimising, fitting, contract, uncertainty,
]  # fmt: skip
