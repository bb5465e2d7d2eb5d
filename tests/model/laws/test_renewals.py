import math

import pytest

import relgui
from relgui.model.laws import clocks
from tests.maintenance_models import LIFE, hidden_wear, parallel_units, standby_pair, timed
from tests.models import diagram


def mended(model, words):
    (problem,) = relgui.check(model)
    assert problem.severity == "warning"
    assert words in problem.message
    problem.mends[0].apply(model)
    assert not relgui.check(model)
    return model


def units_of(model):
    """For each clock, the units whose failures are on it."""
    found = {}
    for arrow in filter(clocks.is_life, model.transitions):
        changed = [a != b for a, b in zip(arrow.source, arrow.target, strict=True)]
        found.setdefault(arrow.clock, set()).add(changed.index(True))
    return sorted(map(sorted, found.values()))


@pytest.mark.parametrize("count", [2, 3, 4])
def test_restarting_lives_get_one_clock_for_each_unit(count):
    model = mended(parallel_units(count, LIFE, 1 / 24, clocks=False), "starts again from age 0")
    assert units_of(model) == [[unit] for unit in range(count)]


def test_a_standby_life_restarts_at_a_repair():
    model = standby_pair()
    for arrow in model.transitions[:2]:
        model.update_transition(arrow.key, clock="")
    first, second = mended(model, "from S1 to S0").transitions[:2]
    assert first.clock == second.clock != ""


def test_typing_one_law_on_parallel_arrows_names_their_clock():
    model = parallel_units(2, 1e-4, 1 / 24)
    for arrow in model.transitions:
        if arrow.kind == "failure":
            clocks.set_law(model, arrow.key, LIFE)
    assert units_of(model) == [[0], [1]]
    assert not relgui.check(model)


def test_the_arrow_that_completes_a_square_names_both_clocks():
    model = parallel_units(2, 1e-4, 1 / 24)
    failures = [arrow for arrow in model.transitions if arrow.kind == "failure"]
    for arrow in model.transitions:
        model.remove_transition(arrow.key)
    for arrow in failures:
        clocks.set_law(model, model.add_transition(arrow.source, arrow.target, 1).key, LIFE)
    assert units_of(model) == [[0], [1]]
    assert all(arrow.clock for arrow in model.transitions)


def test_a_self_loop_renews_only_once_mended():
    arrows = [("U", "D", "weibull(2, 1e4)", "failure"), ("U", "U", "deterministic(1000)", "other")]
    model = mended(timed(arrows, ["D"]), "renews nothing")
    truth = 1e4 * math.sqrt(math.pi) / 2 * math.erf(0.1) / -math.expm1(-0.01)
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(truth, rel=1e-4)


def test_an_inspection_that_moves_a_state_to_itself():
    model = hidden_wear()
    model.inspections = (
        relgui.Inspection(730, moves=(relgui.Move("OK", "OK"), relgui.Move("Hidden", "OK"))),
    )
    assert mended(model, "to itself").inspections[0].moves[0].target == "PM"


def test_stages_of_wear_are_no_restart():
    assert not relgui.check(timed([("A", "B", LIFE, "failure"), ("B", "C", LIFE, "failure")], ["C"]))


def worn_survivor():
    arrows = [
        ("Both", "One", 2 / 3544.9),
        ("One", "Both", 1 / 40, "repair"),
        ("None", "One", 1 / 40, "repair"),
    ]
    model = diagram(arrows, down=["None"])
    model.add_transition("One", "None", time="weibull(2, 4000)")
    return model


def test_a_survivor_that_is_new_at_each_failure_gets_its_mean_rate():
    model, rate = mended(worn_survivor(), "many times too long"), 1 / (4000 * math.gamma(1.5))
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx((3 * rate + 1 / 40) / (2 * rate**2), rel=1e-4)


def test_a_spare_that_is_meant_to_be_new_keeps_its_numbers():
    model = worn_survivor()
    before = relgui.solve(model, "mttf")["mttf"]
    relgui.check(model)[0].mends[1].apply(model)
    assert not relgui.check(model)
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(before)
