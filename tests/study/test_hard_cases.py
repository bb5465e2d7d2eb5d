"""Small models on which other tools have gone wrong."""

import math

import numpy as np
import pytest
from pytest import approx

import relgui
from relgui.study.measures.catalog import MEASURES
from tests.models import diagram, parallel, unit


def close(expected):
    return approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("times", [[100, 100.5, 101], [3, 0.001, 0.25, 3, 0, 1e-9], [1e15]])
def test_any_grid_of_times(times):
    result = relgui.solve(unit(), ["availability", "unavailability"], times)
    down = -0.1 * np.expm1(-10 * np.array(times))
    assert result["unavailability"] == close(down)
    assert result["availability"] == close(1 - down)


def test_every_curve_of_the_unit():
    t = np.array([0.01, 0.3, 5, 2000])
    model = unit()
    model.update_state("Up", capacity=0.5)
    model.availability_target = 1
    result = relgui.solve(model, [name for name, measure in MEASURES.items() if measure.over_time], t)
    uptime = 0.9 * t - 0.01 * np.expm1(-10 * t)
    assert result["mean_availability"] == close(uptime / t)
    assert result["mean_unavailability"] == approx(1 - uptime / t, rel=1e-11)
    assert result["expected_failures"] == close(uptime)
    assert result["failure_frequency"] == close(0.9 + 0.1 * np.exp(-10 * t))
    assert result["capacity"] == close(0.45 + 0.05 * np.exp(-10 * t))
    assert result["reliability"] == close(np.exp(-t))
    assert result["unreliability"] == close(-np.expm1(-t))
    assert result["miss_probability"] == close(-np.expm1(-t))
    assert result["hazard_rate"] == close([1] * 4)
    assert result["total_probability"] == close([1] * 4)


def test_every_number_of_the_unit():
    model = unit()
    model.mission_time = 2
    result = relgui.solve(model, [name for name, measure in MEASURES.items() if not measure.over_time])
    uptime = 1.8 - 0.01 * math.expm1(-20)
    expected = {
        "steady_availability": 0.9, "steady_unavailability": 0.1, "mttf": 1, "mttf_no_repair": 1,
        "mtbf": 1 / 0.9, "mut": 1, "mdt": 1 / 9, "b10_life": -math.log(0.9), "pfd_avg": 1 - uptime / 2,
        "pfh": uptime / 2, "state_frequencies": {"Up": 0.9, "Down": 0.9},
        "state_stays": {"Up": 1, "Down": 1 / 9},
    }  # fmt: skip
    for name, value in expected.items():
        assert result[name] == close(value), name


def test_rare_failures_keep_their_digits():
    result = relgui.solve(parallel(4, 1e-6, 1), ["steady_unavailability", "mttf", "unavailability"], [1e4])
    weights = np.cumprod([1, 4e-6, 3e-6, 2e-6, 1e-6])
    assert result["steady_unavailability"] == close(weights[-1] / weights.sum())
    assert result["unavailability"] == close([weights[-1] / weights.sum()])
    assert result["mttf"] == approx(4.1666875e22, rel=1e-8)


def test_several_closed_classes():
    model = diagram([(parent, parent + side, 0.5) for parent in ("r", "r0", "r1") for side in "01"])
    result = relgui.solve(model, ["state_probabilities", "steady_state_probabilities"], [2000, 1e12])
    for leaf in ("r00", "r01", "r10", "r11"):
        assert result["state_probabilities"][leaf] == close([0.25, 0.25])
        assert result["steady_state_probabilities"][leaf] == close(0.25)


def test_profit_rate_with_rewards_and_costs():
    model = unit()
    model.update_state("Up", reward=10)
    model.update_state("Down", reward=-50)
    model.update_transition(model.transitions[1].key, cost=2)
    assert relgui.solve(model, "profit_rate")["profit_rate"] == close(2.2)


def test_parallel_arrows_add_and_a_self_loop_only_costs():
    model = diagram([("A", "B", 0.25), ("A", "B", 0.75), ("A", "B", 0), ("B", "A", 9, "repair")], down=["B"])
    model.add_transition("A", "A", 5, cost=2)
    result = relgui.solve(model, ["mttf", "profit_rate", "state_stays"])
    assert (result["mttf"], result["profit_rate"], result["state_stays"]["A"]) == close((1, -9, 1))


def test_a_ring():
    result = relgui.solve(
        diagram([("A", "B", 1), ("B", "C", 2), ("C", "A", 3)]), "steady_state_probabilities"
    )
    assert result["steady_state_probabilities"] == close({"A": 6 / 11, "B": 3 / 11, "C": 2 / 11})


def test_no_repair_gives_no_nan():
    result = relgui.solve(diagram([("Up", "Down", 1)], down=["Down"]))
    assert (result["mttf"], result["steady_availability"]) == (1, 0)
    assert (result["mtbf"], result["mdt"], result["mut"]) == (math.inf, math.inf, None)
    assert "never works" in result.undefined["mut"]


@pytest.mark.parametrize("down", [[], ["C"]])
def test_no_down_state_within_reach(down):
    model = diagram([("A", "B", 1), ("B", "A", 1), ("C", "A", 1)], down=down)
    result = relgui.solve(model, ["mttf", "availability", "b10_life"], [5])
    assert (result["mttf"], result["b10_life"], result["availability"][0]) == close((math.inf, math.inf, 1))
    assert any("never fails" in warning for warning in result.warnings)


def test_failure_that_is_not_certain():
    result = relgui.solve(diagram([("A", "Safe", 1), ("A", "Down", 1)], down=["Down"]), ["mttf", "b10_life"])
    assert (result["mttf"], result["b10_life"]) == close((math.inf, -math.log(0.8) / 2))


def test_starting_down():
    model = unit()
    model.update_state("Down", initial=1)
    result = relgui.solve(model, ["mttf", "reliability", "b10_life", "hazard_rate"], [0, 1])
    assert (result["mttf"], result["b10_life"], list(result["reliability"])) == (0, 0, [0, 0])
    assert result["hazard_rate"].tolist() == [None, None]


def test_a_long_chain_is_right_at_short_times():
    model = diagram([(f"S{i}", f"S{i + 1}", 1) for i in range(60)])
    probabilities = relgui.solve(model, "state_probabilities", [0.3, 2])["state_probabilities"]
    assert probabilities["S59"] == close([math.exp(-t) * t**59 / math.factorial(59) for t in (0.3, 2)])


def test_numbers_past_the_end_of_the_floats_come_with_a_warning():
    result = relgui.solve(parallel(60, 1e-9, 1), ["mttf", "steady_unavailability"])
    assert (result["mttf"], result["steady_unavailability"]) == (math.inf, 0)
    assert ["too large" in result.warnings[0], "too small" in result.warnings[1]] == [True, True]
