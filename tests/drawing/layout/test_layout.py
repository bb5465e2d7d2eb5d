import random

import pytest

import relgui
from relgui.drawing.layout.arrange import arrange, place_missing
from relgui.drawing.scene import scene_of
from relgui.model.elements import Note
from relgui.shipped_files import EXAMPLES, RESOURCES
from tests.benchmarks.arrange import tangle
from tests.drawing.overlaps import all_faults, arrows_through_states, colliding_boxes
from tests.models import PAPERS, example, parallel

SHIPPED = sorted([*EXAMPLES.glob("*.relgui"), *RESOURCES.glob("templates/*.relgui")])
DRAWN = [path for path in SHIPPED if not path.stem.endswith("-complete") and relgui.load(path).graph]


@pytest.mark.parametrize("path", DRAWN, ids=lambda path: path.stem)
def test_nothing_overlaps_in_an_example_as_shipped(path):
    assert all_faults(relgui.load(path)) == []


@pytest.mark.parametrize("name", PAPERS)
def test_nothing_overlaps_in_an_arranged_example(name):
    model = example(name)
    arrange(model)
    assert all_faults(model) == []


@pytest.mark.parametrize("seed", range(6))
def test_any_small_diagram_is_arranged(seed):
    """With self-loops, parallel arrows, cycles of failures and states that nothing reaches."""
    chance = random.Random(seed)
    model = relgui.Model()
    names = [model.add_state(f'"S{k}" <b>', label="word " * chance.randrange(8)).id for k in range(seed + 1)]
    for _ in range(2 * seed):
        model.add_transition(*chance.choices(names, k=2), "2*lambda", chance.choice(["failure", "repair"]))
    arrange(model)
    assert arrows_through_states(model) == colliding_boxes(model) == []


def test_a_large_diagram_keeps_its_arrows_and_labels_off_the_states():
    model = tangle(states=120, arrows=520)
    arrange(model)
    assert arrows_through_states(model) == colliding_boxes(model) == []


def test_a_short_chain_is_a_row_and_a_long_one_is_folded():
    short, long = parallel(3, 1, 2), parallel(60, 1, 2)
    arrange(short)
    xs, ys = zip(*(state.position for state in short.states), strict=True)
    assert list(xs) == sorted(xs)
    assert set(ys) == {0}
    bounds = scene_of(long).bounds
    assert 0.5 < bounds.width / bounds.height < 4


def test_arranging_again_changes_nothing():
    model = parallel(3, 1, 2)
    model.add_transition("S3", "S0", 1, "repair")
    model.notes = (Note("A note", (0, 0)),)
    arrange(model)
    once = model.snapshot()
    arrange(model)
    assert model.snapshot() == once
    scene = scene_of(model)
    assert not any(scene.notes[0][0].overlaps(state.box) for state in scene.states)


def test_only_missing_positions_are_filled_in():
    model = example("two-pumps")
    before = model.states
    for name in "ABCDEF":
        model.add_state(name)
    place_missing(model)
    assert model.states[:3] == before
    assert colliding_boxes(model) == []


def test_an_empty_model_stays_empty():
    model = relgui.Model()
    place_missing(model)
    assert model.states == []
