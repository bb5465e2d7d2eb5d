"""Safety functions whose PFDavg rests on rare, long outages among short ones, with the true values."""

import math
from pathlib import Path

import relgui
from relgui.model.elements import Subsystem, System
from tests.models import diagram
from tests.scheduled_models import inspection

TEMPLATE = Path(__file__).parents[2] / "resources/templates/1oo2.relgui"
MISSION = 87_600


def pair(**parameters):
    model = relgui.load(TEMPLATE).variant(None, parameters)
    return model, relgui.solve(model, "pfd_avg")["pfd_avg"]


def trips_and_a_hidden_fault(hidden_rate):
    arrows = [("OK", "Trip", 1e-4), ("Trip", "OK", 100, "repair"), ("OK", "Hidden", hidden_rate)]
    model = diagram(arrows, down=["Trip", "Hidden"])
    model.inspections, model.mission_time = (inspection("1 year", ("Hidden", "OK")),), MISSION
    return model, relgui.solve(model, "pfd_avg")["pfd_avg"]


def with_fixed_repairs():
    """A trip takes exactly 0.01 h. A rare fault takes 5,000 h, and is cut short only by the mission's end."""
    model = diagram([("OK", "Trip", 1e-4), ("OK", "Lost", 1e-9)], down=["Trip", "Lost"])
    for state, time in (("Trip", 0.01), ("Lost", 5000)):
        model.add_transition(state, "OK", kind="repair", time=f"deterministic({time})")
    model.mission_time = MISSION
    return model, 1e-6 + 1e-9 * 5000 * (1 - 2500 / MISSION)


def in_blocks():
    trips = Subsystem("Trips", failure=1e-4, repair=100)
    hidden = Subsystem("Hidden", failure=1e-9, test_every=8760)
    model = relgui.Model(system=System((trips, hidden), fails_while_down=True), mission_time=MISSION)
    return model, 1e-6 + 1 + math.expm1(-8760e-9) / 8760e-9


MODELS = {
    "1oo2, 99% coverage": lambda: pair(DC=0.99),
    "1oo2, 99.9% coverage, imperfect tests": lambda: pair(DC=0.999, PTC=0.9),
    "1oo2, no common cause": lambda: pair(DC=0.99, beta=0),
    "trips and a hidden fault at 1e-9": lambda: trips_and_a_hidden_fault(1e-9),
    "trips and a hidden fault at 1e-7": lambda: trips_and_a_hidden_fault(1e-7),
    "fixed repairs": with_fixed_repairs,
    "blocks": in_blocks,
}


def coverage(name, seeds, runs):
    """The shares of seeds whose 95% interval holds the truth, and whose result carries a warning."""
    model, truth = MODELS[name]()
    held = warned = 0
    for seed in range(seeds):
        result = relgui.simulate(model, "pfd_avg", runs=runs, seed=seed)
        held += abs(result["pfd_avg"] - truth) <= 1.96 * result.standard_errors["pfd_avg"]
        warned += any("too rare" in warning for warning in result.warnings)
    return held / seeds, warned / seeds
