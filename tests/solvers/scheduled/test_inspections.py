import math

import numpy as np
import pytest
from pytest import approx as _approx

import relgui
from tests.models import diagram
from tests.scheduled_models import hidden_failure, hidden_pair, inspection


def approx(expected):
    return _approx(expected, rel=1e-10, abs=0)


def failed(exposure):
    return -np.expm1(-np.asarray(exposure, dtype=float))


def test_the_sawtooth_gives_the_value_just_after_a_test():
    result = relgui.solve(hidden_failure(), "unavailability", [1, 2 - 1e-9, 2, 2.5, 40, 41])
    assert result["unavailability"] == approx(failed(0.3 * np.array([1, 2 - 1e-9, 0, 0.5, 0, 1])))


def test_long_run_measures_average_over_the_cycle():
    names = [
        "steady_unavailability",
        "mtbf",
        "profit_rate",
        "state_frequencies",
        "steady_state_probabilities",
    ]
    result = relgui.solve(hidden_failure(cost=7), names)
    assert result["steady_unavailability"] == approx(1 - failed(0.6) / 0.6)
    assert result["mtbf"] == approx(2 / failed(0.6))
    assert result["profit_rate"] == approx(-3.5)
    assert result["state_frequencies"] == approx({"OK": failed(0.6) / 2, "Hidden": failed(0.6) / 2})
    assert result["steady_state_probabilities"]["OK"] == approx(failed(0.6) / 0.6)


def test_an_imperfect_test_draws_afresh_each_time():
    works_after_test = 0.8 / (1 - 0.2 * math.exp(-0.6))
    result = relgui.solve(hidden_failure(found=0.8), ["steady_availability", "availability"], [1e6, 1e12 + 1])
    assert result["steady_availability"] == approx(works_after_test * failed(0.6) / 0.6)
    assert result["availability"] == approx([works_after_test, works_after_test * math.exp(-0.3)])


@pytest.mark.parametrize("rate", [0.1, 1e-12])
def test_a_tested_pair_keeps_its_digits_however_rare_its_failures(rate):
    mpmath = pytest.importorskip("mpmath")
    with mpmath.workdps(60):
        down = mpmath.quad(lambda t: mpmath.expm1(-rate * t) ** 2, [0, 5])
        mttf = (5 - down) / mpmath.expm1(-mpmath.mpf(rate) * 5) ** 2
    names = ["steady_unavailability", "mean_unavailability", "mttf", "mttf_no_repair", "unreliability"]
    result = relgui.solve(hidden_pair(rate, 5), names, [50, 5e9])
    assert result["steady_unavailability"] == approx(float(down) / 5)
    assert result["mean_unavailability"] == approx([float(down) / 5] * 2)
    assert result["mttf"] == approx(float(mttf))
    assert result["mttf_no_repair"] == approx(1.5 / rate)
    assert result["unreliability"] == approx(
        -np.expm1(np.array([10, 1e9]) * np.log1p(-(failed(5 * rate) ** 2)))
    )


def staggered_pair(every_a, every_b, first_b):
    arrows = [("OK", "A", 0.1), ("OK", "B", 0.1), ("A", "AB", 0.1), ("B", "AB", 0.1)]
    model = diagram(arrows, down=["AB"])
    model.inspections = (
        inspection(every_a, ("A", "OK"), ("AB", "B")),
        inspection(every_b, ("B", "OK"), ("AB", "A"), first=first_b),
    )
    return model


@pytest.mark.parametrize(("every_b", "first_b"), [(2, 1), (3, 17.5), (math.pi, 0)])
def test_staggered_channels_are_independent(every_b, first_b):
    times = np.array([0.4, 1.2, 7.7, 30.25, 2500.3])
    age_b = np.where(times < first_b, times, (times - first_b) % every_b)
    result = relgui.solve(staggered_pair(2, every_b, first_b), "unavailability", times)
    assert result["unavailability"] == approx(failed(0.1 * (times % 2)) * failed(0.1 * age_b))


@pytest.mark.parametrize(("every_b", "within"), [(math.pi, 0.005), (2.0000001, 0.2)])
def test_channels_that_drift_apart_are_independent_in_the_long_run(every_b, within):
    result = relgui.solve(staggered_pair(2, every_b, 0), "steady_unavailability")
    a, b = (1 - failed(0.1 * every) / (0.1 * every) for every in (2, every_b))
    margin = result.estimates["steady_unavailability"]
    assert result["steady_unavailability"] == pytest.approx(a * b, rel=margin) and margin < within
    assert bool(result.warnings) == (margin > 0.01)


def test_the_mttf_needs_no_common_cycle():
    model = hidden_failure()
    model.inspections += (inspection("sqrt(2)", cost=1),)
    assert relgui.solve(model, "mttf")["mttf"] == approx(1 / 0.3)


@pytest.mark.parametrize("time", [0.3, 3 * 0.1, 2.1, 3000.3])
def test_inspections_that_coincide_despite_rounding_run_in_listed_order(time):
    model = diagram([("A", "B", 0), ("B", "C", 0)], down=["C"])
    model.inspections = (inspection(0.1, ("A", "B"), ("C", "A")), inspection(0.3, ("B", "C")))
    assert relgui.solve(model, "unavailability", [time])["unavailability"][0] == 1
    model.inspections = (inspection(0.1, ("B", "A")), inspection(0.3, ("A", "B")))
    assert relgui.solve(model, "state_probabilities", [time])["state_probabilities"]["B"][0] == 1


def test_the_moves_of_one_inspection_are_simultaneous():
    model = diagram([("A", "B", 0)], down=["B"])
    model.inspections = (inspection(1, ("A", "B"), ("B", "A")),)
    result = relgui.solve(model, ["availability", "steady_availability"], [0.5, 1, 2, 5001])
    assert result["availability"].tolist() == [1, 0, 1, 0]
    assert result["steady_availability"] == approx(0.5)


def test_a_move_into_a_down_state_is_a_failure():
    model = diagram([("Up", "Down", 0)], down=["Down"])
    model.inspections = (
        inspection(2, ("Up", "Down", 0.1), first=0, cost=5),
        inspection(2, ("Down", "Up"), first=1),
    )
    names = [
        "expected_failures",
        "reliability",
        "reliability_no_repair",
        "mttf",
        "mtbf",
        "profit",
        "b10_life",
    ]
    result = relgui.solve(model, names, [0, 4, 5])
    assert result["expected_failures"] == approx([0.1, 0.3, 0.3])
    assert result["reliability"] == approx([0.9, 0.729, 0.729])
    assert result["reliability_no_repair"] == approx([1, 1, 1])
    assert result["profit"] == approx([-5, -15, -15])
    assert (result["mttf"], result["mtbf"]) == approx((18, 20))
    for run in (relgui.solve, relgui.simulate):
        assert "single instants" in run(model, "failure_frequency", [1]).warnings[0]
