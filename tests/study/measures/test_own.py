"""The repair measures and the model's own, against closed forms, by every solver."""

import math
from pathlib import Path

import pytest

import relgui
from relgui import Inspection, Model, Move, OwnMeasure, Subsystem, System
from relgui.model.parameters import rename_parameter

LAM, MU = 0.02, 0.5


def standby(repair_time=None):
    """A main unit with a cold spare and one crew."""
    model = Model(parameters={"lam": LAM, "mu": MU, "price": 200})
    for state, status in (("S0", "up"), ("S1", "degraded"), ("S2", "down")):
        model.add_state(state, status, reward=7)
    for source, target in (("S0", "S1"), ("S1", "S2")):
        model.add_transition(source, target, "lam", cost=3)
        model.add_transition(target, source, None if repair_time else "mu", "repair", time=repair_time)
    model.measures = {
        "on_spare": OwnMeasure(states=("S1",)),
        "starts": OwnMeasure(transitions=(("S0", "S1"),)),
        "yearly_cost": OwnMeasure(formula="5000*downtime_per_year + price*starts*year"),
    }
    return model


def expected(lam=LAM):
    ratio = lam / MU
    p0, p1, p2 = (ratio**k / (1 + ratio + ratio**2) for k in range(3))
    return {
        "repair_busy": p1 + p2,
        "repair_visits": p0 * lam,
        "on_spare": p1,
        "starts": p0 * lam,
        "yearly_cost": 8760 * (5000 * p2 + 200 * p0 * lam),
        "failures_per_year": 8760 * p1 * lam,
    }


@pytest.mark.parametrize("repair_time", [None, "weibull(1, 1/mu)"])
def test_constant_rates_and_time_laws_give_the_closed_forms(repair_time):
    assert dict(relgui.solve(standby(repair_time), list(expected()))) == pytest.approx(expected(), rel=1e-8)


@pytest.mark.parametrize("repair_time", [None, "weibull(1, 1/mu)"])
def test_derivatives_follow_measures_and_parameters(repair_time):
    found = relgui.sensitivity(standby(repair_time), list(expected()), wrt=["lam", "price"])
    for name in expected():
        slope = (expected(LAM + 1e-7)[name] - expected(LAM - 1e-7)[name]) / 2e-7
        assert found[name]["lam"] == pytest.approx(slope, rel=1e-5)
    assert found["yearly_cost"]["price"] == pytest.approx(8760 * expected()["starts"])


@pytest.mark.parametrize("name", expected())
def test_each_has_a_formula(name):
    model = standby()
    formula = relgui.formula(model, name)
    assert model.variant(None, {"lam": 0.3}).scope().number(formula) == pytest.approx(expected(0.3)[name])


def test_simulation_finds_them_within_its_errors():
    found = relgui.simulate(standby("weibull(1, 1/mu)"), list(expected()), runs=500)
    for name, value in expected().items():
        assert abs(found[name] - value) < 4 * found.standard_errors[name] < 0.3 * value


def test_they_are_swept_and_optimised():
    assert relgui.sweep(standby(), "on_spare", vary={"lam": [0.1]})["on_spare"] == pytest.approx(
        [expected(0.1)["on_spare"]]
    )
    best = relgui.optimize(
        standby(), {"lam": [0.01, 0.02, 0.1]}, maximize="starts", subject_to="on_spare < 0.1"
    )
    assert best.best == {"lam": 0.02}


def test_a_visit_may_start_at_an_inspection():
    """Repair is so quick that each period starts as new, and ends in a visit if the unit has failed."""
    model = Model(inspections=(Inspection(100, cost=9, moves=(Move("hidden", "repair"),)),))
    for state, status in (("ok", "up"), ("hidden", "down"), ("repair", "down")):
        model.add_state(state, status)
    model.add_transition("ok", "hidden", 0.01)
    model.add_transition("repair", "ok", 1e5, "repair")
    model.measures = {"repairs": OwnMeasure(transitions=(("repair", "ok"),))}
    visits = (1 - math.exp(-1)) / 100
    wanted = {"repair_visits": visits, "repairs": visits, "repair_busy": visits / 1e5}
    assert dict(relgui.solve(model, list(wanted))) == pytest.approx(wanted, rel=1e-6)


def test_independent_blocks_are_all_idle_with_the_product_of_their_availabilities():
    blocks = tuple(Subsystem(f"B{number}", failure=LAM, repair=MU) for number in range(4))
    result = relgui.solve(
        Model(system=System(blocks, fails_while_down=True)), ["repair_busy", "repair_visits"]
    )
    idle = (MU / (LAM + MU)) ** 4
    assert list(result.values()) == pytest.approx([1 - idle, idle * 4 * LAM], rel=1e-10)


def test_a_kept_file_is_read_as_it_was_written():
    model = relgui.load(Path(__file__).parents[2] / "data" / "every-key-measures.relgui")
    assert (model.display_unit, model.views[0].time_unit, model.measures["yearly_cost"].unit) == (
        "d",
        "yr",
        "€",
    )
    assert dict(relgui.solve(model, list(expected()))) == pytest.approx(expected(), rel=1e-10)


def test_they_are_saved_and_follow_edits(tmp_path):
    model = standby()
    model.update_state("S1", id="Spare")
    rename_parameter(model, "price", "fee")
    relgui.save(model, tmp_path / "model.relgui")
    assert '"version": 2' in (tmp_path / "model.relgui").read_text("utf-8")
    model = relgui.load(tmp_path / "model.relgui")
    assert relgui.solve(model)["yearly_cost"] == pytest.approx(expected()["yearly_cost"])
    model.remove_state("Spare")
    assert list(model.measures) == ["yearly_cost"]
    assert any("'starts' is neither" in problem.message for problem in relgui.check(model))


@pytest.mark.parametrize(
    ("name", "measure", "cause"),
    [
        ("x", OwnMeasure(), "just one of"),
        ("x", OwnMeasure(states=("S1",), formula="1"), "just one of"),
        ("x", OwnMeasure(states=("S9",)), "no state 'S9'"),
        ("x", OwnMeasure(transitions=(("S0", "S2"),)), "no arrow S0 → S2"),
        ("x", OwnMeasure(transitions=(("S0",),)), "two states"),
        ("x", OwnMeasure(formula="2*x"), "through itself"),
        ("x", OwnMeasure(formula="availability"), "not one number"),
        ("x", OwnMeasure(formula="mttff"), "Did you mean 'mttf'"),
        ("MTTF", OwnMeasure(formula="1"), "already a measure"),
        ("lam", OwnMeasure(formula="1"), "a parameter or a unit"),
        ("my cost", OwnMeasure(formula="1"), "cannot be a name"),
    ],
)
def test_a_wrong_measure_is_named_with_its_cause(name, measure, cause):
    model = standby()
    model.measures[name] = measure
    problem = relgui.check(model)[0]
    assert problem.severity == "error" and str(problem).startswith(f"measure {name}: ")
    assert cause in problem.message
