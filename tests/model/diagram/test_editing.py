import pytest

from relgui import Model
from relgui.model.diagram import editing
from tests.models import unit


def scattered():
    model = Model()
    for name, position in {"A": (0, 10), "B": (30, 50), "C": (200, 90)}.items():
        model.add_state(name, position=position)
    return model


def positions(model):
    return [state.position for state in model.states]


@pytest.mark.parametrize(("wanted", "free"), [("S0", "S2"), ("Down", "Down2"), ("New", "New")])
def test_free_id(wanted, free):
    assert editing.free_id(wanted, {"S0", "S1", "Down"}) == free


@pytest.mark.parametrize(("share", "y"), [(0, 10), (0.5, 50), (1, 90)])
def test_align(share, y):
    model = scattered()
    editing.align(model, "ABC", 1, share)
    assert positions(model) == [(0, y), (30, y), (200, y)]


def test_distribute_keeps_the_outermost():
    model = scattered()
    editing.distribute(model, "CAB", 0)
    assert positions(model) == [(0, 10), (100, 50), (200, 90)]


@pytest.mark.parametrize(
    ("text", "rate", "time"),
    [
        ("0,5", 0.5, None),
        ("2λ", "2λ", None),
        ("weibull(2, 10)", None, "weibull(2, 10)"),
        ("weibull(2", None, "weibull(2"),
        ("gamma(2, 5)", None, "gamma(2, 5)"),
        ("gamma(1 - c)", "gamma(1 - c)", None),
    ],
)
def test_typed_text_is_a_rate_or_a_law(text, rate, time):
    model = unit()
    editing.set_timing(model, 0, text)
    assert (model.transition(0).rate, model.transition(0).time) == (rate, time)


def test_a_rate_typed_on_an_outcome_keeps_its_probability():
    model = unit()
    model.update_transition(1, rate=None, time="weibull(2, 1)", clock="crew", probability=0.9)
    editing.set_timing(model, 1, "mu")
    assert (model.transition(1).time, model.transition(1).probability) == ("exponential(mu)", 0.9)


def test_reattaching_guesses_again_unless_the_kind_was_chosen():
    model = unit()
    model.update_transition(1, kind="other")
    editing.reattach(model, 0, "Down", "Up")
    editing.reattach(model, 1, "Up", "Down")
    assert [arrow.kind for arrow in model.transitions] == ["repair", "other"]
