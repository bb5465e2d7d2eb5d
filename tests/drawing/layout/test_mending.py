import pytest

import relgui
from relgui.drawing.layout.arrange import route
from relgui.drawing.layout.mending import bends_following
from relgui.model.diagram import editing
from tests.drawing.overlaps import arrows_through_states


@pytest.fixture
def model():
    """The one arrow goes from A to C, round B."""
    model = relgui.Model()
    for number, name in enumerate("ABC"):
        model.add_state(name, position=(200 * number, 0))
    model.add_transition("A", "C", 1)
    route(model)
    assert model.transition(0).bends
    return model


def bends_after(model, states, offset):
    with bends_following(model, states):
        editing.move(model, states, [], offset)
    return model.transition(0).bends


@pytest.mark.parametrize(("states", "offset"), [("C", (20, 0)), ("ABC", (300, 300))])
def test_bends_that_still_suit_are_kept(model, states, offset):
    before = model.transition(0).bends
    assert bends_after(model, set(states), offset) == before


def test_an_arrow_with_nothing_left_to_go_round_is_straight(model):
    assert bends_after(model, {"C"}, (-400, 300)) == ()


@pytest.mark.parametrize("down", range(-200, 201, 40))
def test_a_bent_arrow_never_comes_to_cross_a_state(model, down):
    bends_after(model, {"C"}, (0, down))
    assert arrows_through_states(model) == []
