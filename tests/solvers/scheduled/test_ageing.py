import math

import numpy as np
import pytest
from pytest import approx as _approx
from scipy.integrate import quad

import relgui
from relgui.base.errors import ModelError, SolveError
from relgui.model.elements import Phase
from tests.models import diagram, parallel, unit
from tests.scheduled_models import hidden_failure, weibull_unit


def approx(expected):
    return _approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("shape", [0.5, 1, 3.5])
def test_a_weibull_hazard(shape):
    times = np.array([1e-6, 0.5, 10, 40])
    names = ["reliability", "unreliability", "hazard_rate", "expected_failures", "mttf", "b10_life"]
    result = relgui.solve(weibull_unit(shape), names, times)
    exposure = (times / 10) ** shape
    assert result["reliability"] == approx(np.exp(-exposure))
    assert result["unreliability"] == approx(-np.expm1(-exposure))
    assert result["expected_failures"] == approx(-np.expm1(-exposure))
    assert result["hazard_rate"] == approx(shape * exposure / times)
    assert result["mttf"] == approx(10 * math.gamma(1 + 1 / shape))
    assert result["b10_life"] == approx(10 * (-math.log(0.9)) ** (1 / shape))


def test_a_rate_that_is_spread_over_hundreds_of_decades():
    result = relgui.solve(weibull_unit(0.05), "reliability", [5])
    assert result["reliability"] == approx([math.exp(-(0.5**0.05))])


def test_a_singular_rate_is_infinite_at_the_start():
    result = relgui.solve(weibull_unit(0.5), ["failure_frequency", "availability"], [0])
    assert (result["failure_frequency"][0], result["availability"][0]) == (math.inf, 1)


@pytest.mark.parametrize("units", [4, 30])
def test_tiny_probabilities_keep_their_digits(units):
    scale = 1e-7 if units == 4 else 0.1
    model = parallel(units, f"{scale}/sqrt(t)", 0)
    times = np.array([1.0, 100])
    result = relgui.solve(model, "unavailability", times)
    assert result["unavailability"] == approx((-np.expm1(-2 * scale * np.sqrt(times))) ** units)


@pytest.mark.parametrize("repair", [1, 1e3, 1e9])
def test_a_fast_repair_beside_slow_ageing(repair):
    def down(time):
        def density(back):
            back /= repair
            return 1e-9 * (time - back) * math.exp(-repair * back - 1e-9 * back * (time - back / 2)) / repair

        return quad(density, 0, min(60, repair * time), epsabs=0, epsrel=1e-12)[0]

    result = relgui.solve(unit("1e-9*t", repair), "unavailability", [3, 1e5])
    assert result["unavailability"] == approx([down(3), down(1e5)])


def test_a_stiff_mttf_matches_constant_rates():
    expected = relgui.solve(parallel(3, 1e-6, 1), "mttf")["mttf"]
    assert relgui.solve(parallel(3, "1e-6 + 0*t", 1), "mttf")["mttf"] == approx(expected)


@pytest.mark.parametrize(
    ("rate", "exposure"),
    [
        ("0.1*max(0, t - 3.3)", 0.05 * 6.7**2),
        ("0.1*sqrt(abs(t - 4))", 0.1 / 1.5 * (8 + 6**1.5)),
        ("0.1*(1 + sin(20*t))", 1 + (1 - math.cos(200)) / 200),
        ("1 - exp(-t/1000)", 10 + 1000 * math.expm1(-0.01)),
        ("exp(-((t - 7.3)/0.02)^2)", 0.02 * math.sqrt(math.pi)),
    ],
)
def test_kinks_waves_and_peaks(rate, exposure):
    model = diagram([("Up", "Down", rate)], down=["Down"])
    assert relgui.solve(model, "unreliability", [10])["unreliability"] == approx([-math.expm1(-exposure)])


def test_ageing_with_inspections_and_phases():
    model = hidden_failure(rate="0.01*t", cost=1)
    model.update_transition(0, cost=10)
    model.phases = (Phase("Hard", 1, {"lam": "2*lam"}), Phase("Easy", 1))
    exposures = [0.01 * (2 * start + 1) + 0.005 * (2 * start + 3) for start in (0, 2, 4)]
    failures = sum(-math.expm1(-exposure) for exposure in exposures)
    result = relgui.solve(model, ["unavailability", "expected_failures", "profit"], [4.5, 6])
    assert result["unavailability"] == approx([-math.expm1(-0.01 * (4.5**2 - 16)), 0])
    assert result["expected_failures"][1] == approx(failures)
    assert result["profit"][1] == approx(-3 - 10 * failures)


def test_rates_that_become_infinite():
    def reliability(rate, times):
        return relgui.solve(diagram([("Up", "Down", rate)], down=["Down"]), "reliability", times)[
            "reliability"
        ]

    assert reliability("1/(10 - t)", [5, 10]) == pytest.approx([0.5, 0], abs=1e-12)
    assert reliability("exp(t)", [1, 1000]) == pytest.approx([math.exp(1 - math.e), 0], abs=1e-12)
    assert reliability("0.1/sqrt(abs(t - 5))", [10]) == pytest.approx([math.exp(-0.4 * 5**0.5)], rel=1e-7)


def test_failure_may_never_come():
    assert relgui.solve(diagram([("Up", "Down", "exp(-t)")], down=["Down"]), "mttf")["mttf"] == math.inf


def test_refusals_name_the_arrow():
    with pytest.raises(SolveError, match="Up → Down: its rate uses t"):
        relgui.solve(weibull_unit(2), "steady_availability")
    with pytest.raises(ModelError, match=r"Up → Down: its rate .* is negative at t = "):
        relgui.solve(unit("5 - t"), "availability", [6])
    with pytest.raises(SolveError, match="Up → Down: its rate grows so fast"):
        relgui.solve(unit("1/t"), "availability", [6])
