import pytest

import relgui


def pump(failure, **parameters):
    model = relgui.Model(parameters=parameters)
    model.add_state("Runs")
    model.add_state("Failed", "down")
    model.add_transition("Runs", "Failed", failure)
    model.add_transition("Failed", "Runs", "1.125 h", "repair")
    return model


@pytest.mark.parametrize("choice", [0, 1])
@pytest.mark.parametrize(
    ("failure", "parameters", "lives"),
    [
        ("50.000 h", {}, (50_000, 50)),
        ("MTBF 8.760 hours", {}, (8760, 8.76)),
        ("1.250 FIT", {}, (8e5, 8e8)),
        ("1/T", {"T": "8.760 h"}, (8760, 8.76)),
    ],
)
def test_a_point_that_may_group_thousands_is_asked_about(failure, parameters, lives, choice):
    model = pump(failure, **parameters)
    [problem] = relgui.check(model)
    assert problem.severity == "warning"
    problem.mends[choice].apply(model)
    assert relgui.check(model) == []
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(lives[choice])


@pytest.mark.parametrize("failure", ["0.500 FIT", "1.500 years", "44.994 h", "1234.500 h"])
def test_plain_decimals_are_not(failure):
    assert relgui.check(pump(failure)) == []
