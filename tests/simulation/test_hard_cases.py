"""Rare failures, slow ageing and narrow windows. Right values come from the renewal-reward theorem."""

import math

import numpy as np
import pytest

import relgui
from relgui.assembly.statistics import LongRun, MeanLife, Quantity
from relgui.solvers.process import Log
from relgui.study.kinds.simulated import simulated_process
from tests.models import diagram
from tests.scheduled_models import inspection
from tests.simulation.agreement import assert_agrees
from tests.simulation.outages import coverage

U = "steady_unavailability"


def timed(arrows, down):
    """Arrows are (source, target, kind, law, clock)."""
    model = diagram([(source, target, 0) for source, target, *_ in arrows], down=down)
    for source, target, kind, law, clock in arrows:
        model.add_transition(source, target, kind=kind, time=law, clock=clock)
    return model


def pair(life, repair):
    steps = [("UU", "DU", "a"), ("UD", "DD", "a"), ("UU", "UD", "b"), ("DU", "DD", "b")]
    failures = [(old, new, "failure", life, f"life {unit}") for old, new, unit in steps]
    return timed([*failures, *((new, old, "repair", repair, unit) for old, new, unit in steps)], ["DD"])


def estimates(model):
    log = Log()
    return simulated_process(model, model.scope(), log), log


def test_the_long_run_waits_for_a_weibull_life_to_age():
    model = timed([("OK", "Hidden", "failure", "weibull(2.5, 1e5)", "")], ["Hidden"])
    model.inspections = (inspection("1 month", ("Hidden", "OK")),)
    assert_agrees(relgui.simulate(model, [U, "mtbf"], runs=2000), {U: 4.0969167e-3, "mtbf": 89_091.38})


def test_the_long_run_waits_for_an_ageing_unit_beside_quick_events():
    model = timed([("Up", "Down", "failure", "weibull(4, 100)", "")], ["Down"])
    model.add_transition("Up", "Up", 0.5, "other")
    model.add_transition("Down", "Up", 0.1, "repair")
    assert_agrees(relgui.simulate(model, U, runs=100), {U: 10 / (10 + 100 * math.gamma(1.25))})


def test_fixed_times_that_start_together_drift_apart_in_the_long_run():
    model = pair("uniform(9, 9.01)", "deterministic(1)")
    assert_agrees(relgui.simulate(model, U, runs=2000), {U: (1 / 10.005) ** 2})


@pytest.mark.parametrize("name", ["1oo2, 99% coverage", "fixed repairs"])
def test_the_interval_holds_a_value_that_rare_long_outages_carry(name):
    assert coverage(name, seeds=20, runs=300)[0] >= 0.85


def test_windows_and_peaks_of_a_rate_are_not_stepped_over():
    window = "hazard(1e-7 + 0.2*max(0, min(1, age - 87600, 87602 - age)))"
    model = timed([("Up", "Down", "failure", window, "")], ["Down"])
    assert_agrees(relgui.simulate(model, "unreliability", [1e5]), {"unreliability": [-math.expm1(-0.21)]})
    model = diagram([("Up", "Down", "1e-7 + exp(-((t - 90000)/0.1)^2)")], down=["Down"])
    failed = -math.expm1(-0.01 - 0.1 * math.sqrt(math.pi))
    assert_agrees(relgui.simulate(model, "unreliability", [1e5]), {"unreliability": [failed]})


def test_a_battery_must_outlast_an_outage():
    model = diagram([("Grid", "Battery", 1e-3), ("Battery", "Grid", 2), ("Dark", "Grid", 2)], down=["Dark"])
    model.add_transition("Battery", "Dark", time="deterministic(8)")
    assert_agrees(relgui.simulate(model, U, runs=300), {U: math.exp(-16) * 0.5 / 1000.5})


def test_an_estimate_reaches_one_percent_at_1e_8_and_says_what_it_is():
    life, repair = "weibull(2.5, 2e4)", "lognormal(4, 0.8)"
    steps = [("S0", "S1"), ("S1", "S2")]
    arrows = [(a, b, "failure", life, "L") for a, b in steps] + [
        (b, a, "repair", repair, "R") for a, b in steps
    ]
    process, log = estimates(timed(arrows, ["S2"]))
    assert process.long_run(Quantity.DOWN) == pytest.approx(1.7247795e-8, rel=0.02)
    assert process.mean_time_to_failure(True) == pytest.approx(6.1682113e9, rel=0.02)
    assert process.survival(np.array([6.1682113e9]), True).reliability == pytest.approx(
        [1 / math.e], rel=0.02
    )
    assert 0 < log.margin(LongRun(Quantity.DOWN)) <= 0.01 and 0 < log.margin(MeanLife()) <= 0.01
    assert log.provenance().startswith("Estimated by simulation") and not log.warnings


def test_nearby_parameters_meet_the_same_luck():
    def unavailability(scale):
        return relgui.simulate(pair(f"weibull(2.5, {scale})", "exponential(1/24)"), U, runs=500)

    low, high = unavailability(20_000), unavailability(20_002)
    assert abs(high[U] - low[U]) < 0.2 * low.standard_errors[U]
    assert_agrees(low, {U: 1.8242443e-6})
