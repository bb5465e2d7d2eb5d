from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relgui.drawing import geometry
from relgui.drawing.lettering import text_width, transition_label
from relgui.drawing.links import links_between, links_of
from relgui.drawing.scene import scene_of
from relgui.drawing.style import arrow_style
from relgui.model.elements import Inspection, Move, State, Transition
from relgui.model.expressions.typeset import plain_runs
from tests.drawing.overlaps import all_faults, points_along
from tests.models import diagram

points = st.tuples(st.integers(-2000, 2000), st.integers(-2000, 2000))


def two_states(*arrows, far=(240, 0)):
    model = diagram([("A", "B", 1), *arrows])
    model.update_state("A", position=(0, 0))
    model.update_state("B", position=far)
    return model


@given(points, points, points)
def test_a_point_comes_back_from_an_arrows_frame(point, source, target):
    local = geometry.to_frame(point, source, target)
    assert geometry.from_frame(local, source, target) == pytest.approx(point, abs=0.4)


@given(points.filter(lambda point: abs(complex(*point)) > 120))
def test_an_arrow_runs_from_rim_to_rim(far):
    scene = scene_of(two_states(("B", "A", 2), far=far))
    for (_, arrow), (source, target) in zip(scene.arrows, (scene.states, scene.states[::-1]), strict=True):
        assert source.distance(*arrow.start) == pytest.approx(0, abs=1)
        assert 0 < target.distance(*arrow.head[0]) < 3


def test_states_on_one_spot_still_give_an_arrow():
    ((_, arrow),) = scene_of(two_states(far=(0, 0))).arrows
    assert np.isfinite(arrow.polyline()).all()


def test_opposite_parallel_looping_and_inspection_arrows_keep_apart():
    model = two_states(("A", "B", 2), ("B", "A", 3), ("B", "B", 4), ("B", "B", 5), far=(300, 0))
    model.inspections = (Inspection(10, moves=(Move("B", "A"),)),)
    lines = [points_along(arrow) for _, arrow in scene_of(model).arrows]
    middles = [line[len(line) // 2] for line in lines]
    assert min(abs(a - b) for a, b in combinations(middles, 2)) > 20
    assert all_faults(model) == []


def test_the_links_of_two_states_are_those_of_the_whole_diagram():
    model = two_states(("B", "A", 2), ("A", "B", 3))
    model.inspections = (Inspection(10, moves=(Move("B", "A"),)),)
    assert links_between(model, "B", "A") == links_of(model)


def test_an_arrow_passes_through_its_bend():
    model = two_states()
    model.update_transition(0, bends=((0.5, 80),), label_at=(0.25, -30))
    ((_, arrow),) = scene_of(model).arrows
    assert abs(points_along(arrow) - (120 - 80j)).min() < 2
    assert arrow.label_box.centre == pytest.approx((60, 30))


@pytest.mark.parametrize("label", ["Both B machines, A line makes B", "x" * 300, "one\ntwo", "泵" * 30])
def test_a_label_stays_within_its_state(label):
    shape = geometry.state_shape(State("S1", label, "degraded"))
    for line in shape.lines:
        assert text_width(line.text, line.size) < shape.width
        assert abs(line.y) + line.size / 2 < shape.height / 2


def test_a_label_shows_the_law_the_clock_and_the_probability():
    arrow = Transition("A", "B", time="weibull(2, eta_1)", clock="crew", probability=0.9)
    assert plain_runs(transition_label(arrow)) == "weibull(2, η₁) [crew], p = 0.9"


def test_statuses_and_kinds_differ_without_colour():
    assert len({geometry.state_shape(State("S", status=s)).radius for s in ("up", "degraded", "down")}) == 3
    kinds = ("failure", "repair", "other", "inspection")
    assert len({arrow_style(kind, "black and white") for kind in kinds}) == 4


@pytest.mark.parametrize("far", [(160, 0), (-160, 0), (140, 60), (120, -90), (20, 100)])
def test_a_long_label_keeps_clear_of_its_states(far):
    model = two_states(("B", "A", 1), far=far)
    for arrow in model.transitions:
        model.update_transition(arrow.key, rate=None, time="lognormal(ln(36 h), ln(3)/1.645)")
    scene = scene_of(model)
    boxes = [state.box for state in scene.states] + [shape.label_box for _, shape in scene.arrows]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(("far", "start"), [((240, 0), (-59, 0)), ((-240, 0), (0, -59))])
def test_the_start_mark_takes_a_side_without_arrows(far, start):
    [mark] = scene_of(two_states(("B", "A", 1), far=far)).initial_marks
    assert mark.start == start
