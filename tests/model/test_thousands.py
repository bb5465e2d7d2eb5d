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


@pytest.mark.filterwarnings("ignore::relgui.RelguiWarning")
@pytest.mark.parametrize(
    ("text", "life"),
    [
        ("from,to,rate [FIT]\nUp,Down,1.250\n", 8e5),
        ("from,to,mean time (h)\nUp,Down,8.760\n", 8760),
        ("from,to,rate\nUp,Down,8.760 h\n", 8760),
        ("from,to,rate\nUp,Down,1/T\n\nparameter,value,unit\nT,8.760,h\n", 8760),
    ],
)
def test_the_question_outlasts_an_import(tmp_path, text, life):
    (path := tmp_path / "chain.csv").write_text(text)
    model = relgui.import_model(path)
    [problem] = relgui.check(model)
    problem.mends[0].apply(model)
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(life)
