import pytest

import relgui
from tests.models import diagram, unit


def problems(model):
    return [(p.severity, p.place and p.place.text, p.message) for p in relgui.check(model)]


def test_a_sound_model_has_no_problems():
    assert problems(unit()) == []


def test_a_negative_rate_names_its_arrow_and_value():
    model = diagram([("A", "B", "(1-c)*lambda")], down=["B"], c=80, **{"lambda": 1})
    [(severity, place, message)] = problems(model)
    assert (severity, place) == ("error", "arrow A → B")
    assert "-79 is negative" in message


def test_a_parameter_without_a_value_is_reported_once():
    model = diagram([("A", "B", "x"), ("B", "A", "2x")], down=["B"], x="")
    assert [place for _, place, _ in problems(model)] == ["parameter x"]


def test_unknown_names_unreachable_states_and_no_down_state():
    model = diagram([("A", "B", "x")])
    model.add_state("Island")
    assert [row[:2] for row in problems(model)] == [
        ("error", "arrow A → B"),
        ("warning", "state Island"),
        ("warning", None),
    ]


def test_initial_probabilities_must_sum_to_one():
    model = unit()
    model.update_state("Up", initial=0.5)
    assert "sum to 0.5" in problems(model)[0][2]


def test_two_spellings_of_one_parameter_clash():
    model = unit()
    model.parameters["μ"] = 2
    assert "already a parameter mu" in problems(model)[0][2]


@pytest.mark.parametrize(
    ("target", "severity", "words"),
    [("n/a", "warning", "unknown name"), (99.9, "warning", "Write 99.9%"), ("4 h", "error", "duration")],
)
def test_a_target_that_is_no_share_is_named_once(target, severity, words):
    model = unit()
    model.availability_target = target
    [problem] = relgui.check(model)
    assert (problem.severity, problem.place.key) == (severity, "availability_target")
    assert words in problem.message
