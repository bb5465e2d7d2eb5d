import pytest

import relgui
from tests.timed_models import CREW, diagram, pair, unit


def errors(model):
    return [str(problem) for problem in relgui.check(model) if problem.severity == "error"]


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("weibull(0, 1)", "shape = 0"),
        ("deterministic(-1)", "time = -1"),
        ("uniform(3, 2)", "high above low"),
        ("erlang(2.5, 1)", "whole number"),
        ("lognormal(0, 50)", "infinite"),
        ("exponential(-1)", "rate = -1"),
        ("first_of(gamma(1, -1), exponential(1))", "scale = -1"),
        ("first_of(exponential(1), exponential(1), gumbel(0.5))", "1 is independence"),
        ("hazard(1/(1 + age))", "infinite mean"),
        ("hazard(exp(-age))", "infinite mean"),
        ("last_of(hazard(0), exponential(1))", "infinite mean"),
        ("hazard(1 - age)", "negative"),
        ("hazard(1/age)", "near age 0"),
        ("hazard(t)", "only in a rate"),
        ("weibull(age, 1)", "only inside"),
        ("wiebull(1, 2)", "Did you mean 'weibull'"),
    ],
)
def test_a_bad_law_names_its_arrow(law, words):
    (message,) = errors(unit(1, law))
    assert message.startswith("arrow Down → Up: ")
    assert words in message


@pytest.mark.parametrize(
    "law", ["hazard(1.2/(1 + age))", "first_of(hazard(0), gamma(2, 1))", "exponential(0)"]
)
def test_odd_but_sound_laws(law):
    assert not errors(unit(1, law))


def test_fixed_times_that_tie():
    model = unit("deterministic(0.3)", 1)
    rival = model.add_transition("Up", "Down", time="first_of(deterministic(0.1 + 0.2), exponential(1))")
    (problem,) = relgui.check(model)
    assert "ties with that of arrow Up → Down" in problem.message
    assert problem.place == rival.place
    model.add_transition("Up", "Down", time="uniform(0, 0.2)")
    assert not errors(model)


def test_a_clock_that_is_always_older_cannot_tie():
    model = pair(1, "deterministic(2)")
    model.add_transition("Down", "Two", time="deterministic(2)")
    assert not errors(model)


def test_one_clock_has_one_law():
    model = pair(1, "weibull(2, 5)")
    model.update_transition(3, time="weibull(scale = 10/2, shape = 2)")
    assert not errors(model)
    model.update_transition(3, time="weibull(2, 6)")
    assert errors(model)[0].startswith("arrow Down → One: it shares clock 'crew' with arrow One → Two")


@pytest.mark.parametrize(("other", "words"), [(0.2, "sum to 0.9"), (-0.1, "from 0 to 1"), ("1 - 0.7", None)])
def test_outcome_probabilities(other, words):
    law = "uniform(1, 2)"
    model = diagram(
        ("A", "B", law, CREW | {"probability": 0.7}), ("A", "Down", law, CREW | {"probability": other})
    )
    assert [words in message for message in errors(model)] == ([True] if words else [])


def test_a_lone_outcome_needs_company():
    assert "no other outcome" in errors(diagram(("A", "Down", "uniform(1, 2)", {"probability": 0.5})))[0]
