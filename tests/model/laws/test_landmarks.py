import math
import re

import pytest

import relgui
from relgui.model.expressions.landmarks import Landmarks
from relgui.model.expressions.scope import Scope
from tests.maintenance_models import standby_pair, timed

# Each feature in x, with its integral over 30 years.
FEATURES = {
    "max(0, min(1, x - 1e5, 100730 - x))": 729,
    "exp(-((x - 1e5)/5)^2)": 5 * math.sqrt(math.pi),
    "exp(-(x - 1e5)*(x - 1e5)/25)": 5 * math.sqrt(math.pi),
    "2^(-abs(x - 123456))": 2 / math.log(2),
    "max(0, 1 - abs(x - 77777)/3)": 3,
    "1/(1 + exp(1e5 - x)) - 1/(1 + exp(100050 - x))": 50,
    "max(0, sin(6.283185307179586*x/8760) - 0.999)": (
        30 * 8760 / math.pi * (math.sin(math.acos(0.999)) - 0.999 * math.acos(0.999))
    ),
}


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("variable", ["t", "age"])
def test_no_feature_is_stepped_over(feature, variable):
    rate = "2e-5 + 1e-3*(" + re.sub(r"\bx\b", variable, feature) + ")"
    model = timed([("U", "D", rate if variable == "t" else f"hazard({rate})", "failure")], ["D"])
    found = relgui.solve(model, "reliability", [262800])["reliability"][0]
    assert found == pytest.approx(math.exp(-2e-5 * 262800 - 1e-3 * FEATURES[feature]), rel=1e-7)


def test_landmarks_are_found_through_parameters():
    landmarks = Landmarks("2*window", Scope({"window": "max(0, min(t - start, 9 - t))", "start": 5}), "t")
    assert landmarks.between(0, 100) == pytest.approx([5, 7, 9])


def test_seasons():
    steady, drifting = (Landmarks(f"{size}*(2 + sin(t) + cos(t/3))", Scope({}), "t") for size in ("1", "t"))
    assert (steady.season, steady.drifts, drifting.drifts) == (pytest.approx(6 * math.pi), False, True)


def test_a_curve_states_its_floor():
    model = standby_pair(0.2, "gamma(1, 10)")
    assert not relgui.solve(model, "reliability", [100]).warnings
    assert "below 1e-18" in relgui.solve(model, "reliability", [100, 1500]).warnings[0]
