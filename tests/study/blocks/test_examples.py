"""The shipped plants and the tutorial's, against chains and sums that are written out here."""

import math
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import relgui
from relgui.cli.main import main
from tests.models import example

YEAR = 8760
COOLING = Path(__file__).parents[2] / "data/imports/cooling.csv"


def settled(arrows):
    """The long-run chance of each state, from rates by (source, target)."""
    states = sorted({state for pair in arrows for state in pair})
    rates = np.array([[arrows.get((a, b), 0.0) for b in states] for a in states])
    balance = (rates - np.diag(rates.sum(axis=1))).T
    balance[0] = 1
    return dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[0]), strict=True))


def up(life, repair):
    return life / (life + repair)


def all_but_one(units, chance):
    return chance**units + units * chance ** (units - 1) * (1 - chance)


def pumps(a, b, repair, crews):
    """By the names of those that are failed. One crew takes A first."""
    failures = {("", "A"): a, ("B", "AB"): a, ("", "B"): b, ("A", "AB"): b}
    repairs = [("A", ""), ("B", ""), ("AB", "B"), ("AB", "A")][: 2 + crews]
    return settled(failures | dict.fromkeys(repairs, 1 / repair))


@pytest.mark.parametrize(("scenario", "crews"), [(None, 1), ("second mechanic", 2)])
def test_two_trains(scenario, crews):
    chance, rest = pumps(2 / YEAR, 3 / YEAR, 24, crews), up(2e6, 8) * up(YEAR, 2)
    found = relgui.solve(
        example("two-trains"), ["steady_unavailability", "steady_capacity"], scenario=scenario
    )
    assert found["steady_unavailability"] == pytest.approx(1 - rest * (1 - chance["AB"]), rel=1e-9)
    assert found["steady_capacity"] == pytest.approx(rest * (1 - chance["AB"] - 0.4 * chance["A"]), rel=1e-12)


@pytest.mark.parametrize("generators", [1, 2, 3])
def test_a_data_centre(generators):
    arrows = {}  # A state is whether the grid is out, and the count of failed generators.
    for failed in range(generators + 1):
        arrows[(1, failed), (0, failed)] = 1 / 3
        arrows |= {((out, failed), (out, failed - 1)): 1 / 24 for out in (0, 1) if failed}
        for last in range(failed, generators + 1):
            starts = 0.98 if last < generators else 1
            arrows[(0, failed), (1, last)] = 4 / YEAR * 0.02 ** (last - failed) * starts
            if last > failed:
                arrows[(1, failed), (1, last)] = 0.02 ** (last - failed - 1) * starts / 500
    works = (1 - settled(arrows)[1, generators]) * up(5e6, 4)
    modules = [1, 3 * 8 / 5e4, 6 * (8 / 5e4) ** 2, 6 * (8 / 5e4) ** 3]
    found = relgui.solve(
        example("data-centre"), "steady_unavailability", parameters={"generators": generators}
    )
    assert found["steady_unavailability"] == pytest.approx(
        1 - works * sum(modules[:2]) / sum(modules), rel=1e-8
    )


def test_a_tank_that_overflows():
    chances, top = [0.01, 0.005, 1e-4, 0.001, 0.008, 0.02, 0.02, 0.02], 0
    for events in product((0, 1), repeat=len(chances)):
        transmitter, valve, air, relay, shut_off, *switches = events
        if (transmitter or valve or air) and (sum(switches) >= 2 or relay or shut_off or air):
            top += math.prod(p if event else 1 - p for p, event in zip(chances, events, strict=True))
    model = example("tank-overflow")
    assert relgui.solve(model)["steady_unavailability"] == pytest.approx(top, rel=1e-12)
    cuts = relgui.cutsets(model)
    assert (cuts.count, cuts.cut_sets[0].blocks) == (1 + 2 * 5, ("Instrument air",))


def cooling_downtime(exchanger=72, valves=1, third_pump=False, crews=2):
    no_pump = pumps(1 / 4000, 1 / 3000, 48, crews)["AB"] * (1 - third_pump * up(3000, 48))
    others = up(40000, 6) * up(60000, exchanger) * all_but_one(4, up(8000, 24))
    return YEAR * (1 - others * (1 - no_pump) * (1 - (1 - up(25000, 12)) ** valves))


def test_the_tutorial(tmp_path):
    assert main(["convert", str(COOLING), str(tmp_path / "cooling.relgui")]) == 0
    model = relgui.load(tmp_path / "cooling.relgui")
    assert relgui.solve(model, "downtime_per_year")["downtime_per_year"] == pytest.approx(cooling_downtime())
    saved = 1 - cooling_downtime(exchanger=0) / cooling_downtime()
    assert relgui.importance(model)["Heat exchanger"]["criticality"] == pytest.approx(saved)
    strainer, group, exchanger, *others = model.system.subsystems
    group = replace(group, members=tuple(replace(pump, team="Mechanic") for pump in group.members))
    members = strainer, group, replace(exchanger, repair="12 hours"), *others
    model.system = replace(model.system, subsystems=members, teams={"Mechanic": 1})
    found = relgui.solve(model, "downtime_per_year")["downtime_per_year"]
    assert found == pytest.approx(cooling_downtime(exchanger=12, crews=1))
    page = (Path(__file__).parents[3] / "docs/plant-tutorial.md").read_text("utf-8")
    for change in ({}, {"third_pump": True}, {"valves": 2}, {"exchanger": 12}, {"exchanger": 12, "crews": 1}):
        assert f"{cooling_downtime(**change):.3g} h" in page
