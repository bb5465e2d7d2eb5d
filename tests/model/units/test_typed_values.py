import pytest

import relgui
from relgui.model.scenarios import set_in_scenario, set_value_in_use
from tests.models import diagram


def pair(**parameters):
    arrows = [("A", "B", "2λ"), ("B", "C", "λ"), ("B", "A", "μ"), ("C", "B", "μ")]
    return diagram(arrows, down=["C"], **parameters)


@pytest.mark.parametrize("before", ["", 0.001, "1/(1000 hours)", "8,760"])
@pytest.mark.parametrize("life", ["8760 h", "8,760 hrs", "MTBF 8,760 hrs", "1 year", "1/yr"])
def test_a_rate_takes_a_mean_time(before, life):
    model = pair(λ=before, μ=before)
    set_value_in_use(model, None, "λ", life)
    set_value_in_use(model, None, "μ", "12 hours")
    load = 12 / 8760
    found = relgui.solve(model, "steady_unavailability")["steady_unavailability"]
    assert found == pytest.approx(2 * load**2 / (1 + 2 * load + 2 * load**2))
    assert model.parameters["μ"] == "1/(12 hours)"


def test_a_scenario_takes_a_mean_time_too():
    model = pair(λ=0.001, μ=0.1)
    model.scenarios = {"Slow": {}}
    set_in_scenario(model, "Slow", "μ", "2 days")
    assert model.scenarios["Slow"] == {"μ": "1/(2 days)"}


@pytest.mark.parametrize(
    ("repair", "name", "before"),
    [("MTTR", "MTTR", ""), ("1/μ", "μ", ""), ("2*T", "T", ""), ("μ", "μ", "8 h")],
)
def test_a_duration_stays_one(repair, name, before):
    model = diagram([("A", "B", 0.001), ("B", "A", repair)], down=["B"], **{name: before})
    set_value_in_use(model, None, name, "4 h")
    assert model.parameters[name] == "4 h"
