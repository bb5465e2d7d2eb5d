"""The states of the window that the tests check and the manual shows.

A scene is a function in `SCENES`. Each of its looks is checked for names and for room, and becomes a picture
once a page links to `images/NAME.png`.
"""

import warnings

import relgui
from relgui.gui.editors.blocks.own_states import edit_own_states
from relgui.shipped_files import example_paths
from tests.models import DATA
from tests.walk import wait_until

COOLING = DATA / "imports" / "cooling.csv"


def pump_pair():
    """As the first tutorial draws it."""
    model = relgui.Model(parameters={"λ": 0.001, "μ": "1/MTTR", "MTTR": 10})
    for number, status in enumerate(("up", "degraded", "down")):
        model.add_state(f"S{number}", status, position=(220 * number, 0))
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


def first_tutorial(stage):
    stage.open(pump_pair())
    stage.look("tutorial-drawn")
    with stage.document.edit("Add a scenario") as model:
        model.scenarios["slow repair"] = {"MTTR": 48}
    stage.results.results.views.change(scenarios=("", "slow repair"))
    stage.tab("Scenarios")
    stage.look("tutorial-scenarios")
    stage.look_at_dialog("export-plot", "Export plot")


def comparing(stage):
    stage.open("two-pumps")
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
    stage.document.select(states=[stage.document.model.states[1].id])
    stage.look("state-selected")
    stage.open("pumping-station-weibull")
    timed = next(arrow for arrow in stage.document.model.transitions if arrow.time)
    stage.document.select(transitions=[timed.key])
    stage.look("law-selected")


def tabs(stage):
    stage.open("two-pumps")
    for title in ("Table", "Matrix", "Equations", "States", "Transitions", "Problems", "Model"):
        stage.tab(title)
        stage.look(f"tab-{title.lower()}")
    stage.open("day-and-night")
    stage.tab("Tests and phases")
    stage.look("phases")


def plots(stage):
    stage.open("two-pumps")
    stage.command("Simulate")
    stage.look("simulation")
    stage.command("Simulate")
    for name in ("Measure against a parameter", "Heat map", "Tornado"):
        stage.command(name)
        stage.look(name.lower().replace(" ", "-"))


def plant_tutorial(stage):
    files, blocks = stage.window.files, stage.window.blocks
    stage.open(relgui.Model())
    stage.look_at_dialog("plant-preview", lambda: files.import_file(COOLING))
    with warnings.catch_warnings(action="ignore"):
        stage.open(relgui.import_model(COOLING))
    stage.look("plant-drawn")
    blocks.commands.improve.trigger()
    stage.look("plant-ranked")


def block_editor(stage):
    plant = stage.window.blocks.plant
    stage.open("two-trains")
    plant.select(plant.paths_of(["Pump A"]))
    stage.look("blocks")
    stage.tab("Equipment")
    stage.look("equipment")
    stage.look_at_dialog("own-states", lambda: edit_own_states(stage.window, plant, plant.selected[0]))
    stage.open("tank-overflow")
    plant.show_fault_tree(True)
    stage.look("fault-tree")


def dialogs(stage):
    stage.open("two-pumps")
    for name, command in {
        "all-measures": "All measures",
        "own-measures": "Your own measures",
        "plain-numbers": "Turn numbers into parameters",
        "fitting": "Fit to field data",
        "optimise": "Optimise",
        "export-diagram": "Export diagram",
        "export-all": "Export all",
        "report": "Write report",
        "manual": "Manual",
    }.items():
        stage.look_at_dialog(name, command)
    table = DATA / "imports" / "pumps-list.csv"
    stage.look_at_dialog("import-preview", lambda: stage.window.files.import_file(table))


SCENES = [
    first_screen,
    first_tutorial,
    comparing,
    inspector,
    tabs,
    plots,
    plant_tutorial,
    block_editor,
    dialogs,
]
