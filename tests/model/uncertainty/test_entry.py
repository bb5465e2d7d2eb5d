import pytest

import relgui
from relgui.model.uncertainty.distributions import DISTRIBUTIONS
from relgui.model.uncertainty.entry import reading, starts, written_out
from tests.models import example, unit


@pytest.mark.parametrize(
    ("typed", "ends"),
    [
        ("x2", "5 h and 20 h"),
        ("EF 2", "5 h and 20 h"),
        ("±20%", "8.2 h and 11.8 h"),
        ("4 to 24 h", "5 h and 23 h"),
        ("0.5 to 1 day", "12.6 h and 23.4 h"),
        ("4 h to 1 day", "5 h and 23 h"),
    ],
)
def test_short_forms_read_as_meant(typed, ends):
    assert reading(unit(1, "10 hours"), "mu", written_out(typed, "mu"), 1) == f"90% between {ends}"


@pytest.mark.parametrize("value", [0.02, "500 FIT", "2/year", "3 days"])
def test_each_start_suits_its_parameter(value):
    model = unit(value)
    offered = starts(model, "lam")
    assert set(DISTRIBUTIONS) - set(offered) <= {"beta"}
    for text in offered.values():
        model.uncertainty = {"lam": text}
        assert [p for p in relgui.check(model) if p.place.text.startswith("the uncertainty")] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("facter(3)", "Did you mean 'factor'"),
        ("factor(0.5)", "at least 1"),
        ("uniform(3)", "lacks its high"),
        ("uniform(1,5, 2,5)", "points for decimals"),
        ("triangular(4, 30, 24)", "low ≤ mode ≤ high"),
        ("uniform(1/h, 2/h)", "Write a duration"),
        ("uniform(1, 3)", "lies outside"),
        ("normal(48, 24)", "impossible values"),
    ],
)
def test_a_doubtful_distribution_is_a_warning(text, message):
    model = unit(0.001, "2 days")
    model.uncertainty = {"mu": text}
    [problem] = relgui.check(model)
    assert (problem.severity, problem.place.key) == ("warning", "mu")
    assert message in problem.message


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        ({"lam": {"mu": 2}}, "from -1 to 1"),
        ({"lam": {"other": 0.5}}, "has no distribution"),
        ({"lam": {"mu": 0.9, "c": 0.9}, "mu": {"c": -0.9}}, "cannot all hold"),
    ],
)
def test_faulty_correlations_stop_a_run(correlations, message):
    model = unit()
    model.parameters["c"] = 1
    model.uncertainty, model.correlations = dict.fromkeys(model.parameters, "factor(2)"), correlations
    with pytest.raises(relgui.ModelError, match=message):
        relgui.uncertainty(model)


def test_a_count_and_a_factor_of_nothing_are_named():
    model = example("two-trains")
    model.parameters["idle"] = 0
    model.uncertainty = {"mechanics": "uniform(1, 3)", "idle": "factor(2)"}
    messages = {problem.place.key: problem.message for problem in relgui.check(model)}
    assert "It is a count" in messages["mechanics"]
    assert "a value of 0" in messages["idle"]
    with pytest.raises(relgui.ModelError, match="no sample could be solved"):
        relgui.uncertainty(model, "mttf", samples=16, shares=False)
