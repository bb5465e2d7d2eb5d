import pytest

from relgui import Model
from relgui.model.diagram.arrow_kinds import guess_kind


@pytest.fixture
def model():
    model = Model()
    for name, status in {"OK": "up", "A": "degraded", "B": "degraded", "F": "down", "Spare": "up"}.items():
        model.add_state(name, status)
    return model


@pytest.mark.parametrize(
    ("source", "target", "rate", "kind"),
    [
        ("OK", "A", None, "failure"),
        ("A", "F", "mu", "failure"),
        ("F", "A", 0.1, "repair"),
        ("A", "A", "lambda", "other"),
        ("A", "B", "2μ", "repair"),
        ("A", "B", "mu_2", "repair"),
        ("A", "B", "1/MTTR", "repair"),
        ("A", "B", "multiplier", "failure"),
        ("Spare", "OK", "500 FIT", "failure"),
        ("Spare", "OK", 3, "repair"),
    ],
)
def test_status_decides_and_then_the_names(model, source, target, rate, kind):
    assert guess_kind(model, source, target, rate) == kind


def test_the_way_back_from_a_failure_is_a_repair(model):
    model.add_transition("A", "B", 1, "failure")
    assert guess_kind(model, "B", "A", 2) == "repair"
