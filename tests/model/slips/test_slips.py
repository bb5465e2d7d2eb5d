import pytest

import relgui
from relgui.model.blocks.tree import block_diagram
from relgui.model.elements import Subsystem, System

DOWN = "steady_unavailability"


def diagram(*arrows, down=("Failed",), **details):
    model = relgui.Model(**details)
    for name in dict.fromkeys(end for arrow in arrows for end in arrow[:2]):
        model.add_state(name, "down" if name in down else "up")
    for source, target, rate, *kind in arrows:
        model.add_transition(source, target, rate, *kind)
    return model


def unit(failure, repair, **details):
    return diagram(("Up", "Failed", failure), ("Failed", "Up", repair, "repair"), **details)


def pair(back_to):
    repairs = ("One", back_to, 0.1, "repair"), ("Failed", "One", 0.1, "repair")
    return diagram(("Both", "One", 0.002), ("One", "Failed", 0.001), *repairs)


def mended(model, words):
    """The unavailability after the first mend of the warning with these words, which leaves no problem."""
    [problem] = [problem for problem in relgui.check(model) if words in problem.message]
    assert (problem.severity, bool(problem.place)) == ("warning", True)
    problem.mends[0].apply(model)
    assert relgui.check(model) == []
    return relgui.solve(model, [DOWN])[DOWN]


@pytest.mark.parametrize(
    ("slip", "words"),
    [("Both up", "no way out"), ("both", "letter case"), ("Bоth", "looks alike"), ("B0th", "looks alike")],
)
def test_a_misspelt_state_is_merged(slip, words):
    assert mended(pair(slip), words) == pytest.approx(1.960399922e-4)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (unit(500, 0.1), "looks like a mean time"),
        (unit(500, 10), "looks like a mean time"),
        (unit("500 h", 10), "has no unit"),
        (unit("0.002/h", 10), "has no unit"),
        (relgui.Model(system=System((Subsystem("A", failure="500 h", repair=10),))), "has no unit"),
        (unit("λ", 0.1, parameters={"λ": 500}), "looks like a mean time"),
        (unit("MTTF", 0.1, parameters={"MTTF": 500}), "looks like a mean time"),
        (unit(0.002, "n*R", parameters={"n": 1, "R": "10 h"}), "looks like a mean time"),
        (unit(0.002, "R hours", parameters={"R": 10}), "looks like a mean time"),
        (relgui.Model(system=System((Subsystem("A", failure=500, repair=0.1),))), "looks like a mean time"),
    ],
)
def test_a_mean_time_typed_as_a_rate(model, words):
    assert mended(model, words) == pytest.approx(1 / 51)


def test_within_a_block():
    model = relgui.Model(system=System((Subsystem("A", diagram=block_diagram(pair("Both up"))),)))
    assert mended(model, "no way out") == pytest.approx(1.960399922e-4)


@pytest.mark.parametrize(
    "model", [unit(0.1, 1e-4), relgui.Model(system=System((Subsystem("A", failure=0.1, repair=1e-4),)))]
)
def test_swapped_rates(model):
    assert mended(model, "its repair takes 10000 h") == pytest.approx(1 / 1001)


@pytest.mark.parametrize(
    "model",
    [
        unit(2, 1),
        unit(50, 8760, time_unit="yr"),
        unit("λ*λ*MTTR", "1/MTTR", parameters={"λ": 1e-4, "MTTR": "8 h"}),
        unit("λ*T/MTTR", 1, parameters={"λ": 0.01, "MTTR": 2, "T": "8 h"}),
        diagram(("Up", "Failed", 0.001), ("Up", "Retired", 0.01, "other")),
        diagram(("Up", "Switch", 1e-3), ("Switch", "Failed", 3600), ("Failed", "Up", 0.1, "repair")),
        diagram(("AB", "Ab", 1), ("AB", "aB", 1), ("Ab", "ab", 1), ("aB", "ab", 1), down=("ab",)),
    ],
)
def test_a_sound_model_gets_no_warning(model):
    assert relgui.check(model) == []


@pytest.mark.parametrize("cost", [1200, "$1,200 per hour", "1000 + 200"])
def test_the_cost_of_downtime_typed_as_a_reward(cost):
    model = unit(0.001, 0.099)
    model.update_state("Failed", reward=cost)
    assert mended(model, "gains most while it is down") == pytest.approx(0.01)
    assert relgui.solve(model, "profit_rate")["profit_rate"] == pytest.approx(-12)


def test_a_down_state_may_earn_less_than_a_working_one():
    model = unit(0.001, 0.1)
    model.update_state("Up", reward=50)
    model.update_state("Failed", reward=5)
    assert relgui.check(model) == []
