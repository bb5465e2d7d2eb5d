"""Time laws, tests, diagrams and size, against closed forms."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

import relgui
from relgui import BlockDiagram, Group, Phase, Profit, SameAs, Shock, Subsystem, System
from relgui.cli.main import main
from relgui.model.elements import State, Transition
from relgui.study.blocks import parts
from tests.study.blocks.bridges import bridge_plant

VALVE = Subsystem("Valve", failure=0.01, repair=1)


def plant(*members, parameters=None, **settings):
    system = System(members, **{"fails_while_down": True} | settings)
    return relgui.Model(system=system, parameters=parameters or {})


def parallel(*members, **details):
    return Group("Either", members, 1, **details)


def value(model, measure, time=None):
    found = relgui.solve(model, measure, None if time is None else [time])[measure]
    return found if time is None else found[0]


def test_a_hundred_bridged_units():
    assert value(bridge_plant(100), "availability", 1000) == pytest.approx(0.9664510515817, rel=1e-12)


def test_thirty_pairs_in_the_old_keys():
    pairs = [Subsystem(f"Pair {at}", 2, 1, 0.01, 1) for at in range(30)]
    result = relgui.solve(plant(*pairs), ["steady_availability", "mttf"])
    slow, fast = np.sort(np.roots([1, -1.03, 2e-4]))
    area = integrate.quad(
        lambda t: ((fast * np.exp(-slow * t) - slow * np.exp(-fast * t)) / (fast - slow)) ** 30,
        0,
        8000,
        points=[5, 50],
        epsrel=1e-12,
    )
    assert result["steady_availability"] == pytest.approx((1.02 / 1.0202) ** 30, rel=1e-12)
    assert result["mttf"] == pytest.approx(area[0], rel=1e-9)


@pytest.mark.parametrize(("first", "share"), [(None, 1 / 3), (50, 5 / 24)])
def test_tested_blocks_are_averaged_together(first, share):
    tested = Subsystem("A", failure=1e-9, test_every=100)
    model = plant(parallel(tested, replace(tested, name="B", test_first=first)))
    assert value(model, "steady_unavailability") == pytest.approx(share * 1e-14, rel=1e-6, abs=0)
    assert relgui.cutsets(model).cut_sets[0].probability == pytest.approx(share * 1e-14, rel=1e-6, abs=0)


def test_like_tested_units_are_averaged_together():
    model = plant(Subsystem("Channels", 3, 2, 1e-9, test_every=100))
    model.mission_time = 1000
    for measure in ("pfd_avg", "steady_unavailability"):
        assert value(model, measure) == pytest.approx(1e-14, rel=1e-6, abs=0)


def test_a_test_starts_the_repair():
    model = plant(Subsystem("A", failure=0.01, repair=0.5, test_every=100), VALVE)
    measures = ["mean_unavailability", "expected_failures", "steady_unavailability", "mtbf", "mttf"]
    found, drawn = (relgui.solve(each, measures, [250]) for each in (model, relgui.to_diagram(model)))
    for name in measures:
        assert found[name] == pytest.approx(drawn[name], rel=1e-9)


def test_weibull_units_in_parallel():
    pump = Subsystem("A", life="weibull(2, 100)", repair_time="deterministic(5)")
    model = plant(parallel(pump, replace(pump, name="B")))
    life = 50 * math.sqrt(math.pi)
    assert value(model, "steady_unavailability") == pytest.approx((5 / (life + 5)) ** 2, rel=1e-8)
    assert value(model, "mdt") == pytest.approx(2.5, rel=1e-8)
    assert value(model, "mttf_no_repair") == pytest.approx(life * (2 - 0.5**0.5), rel=1e-6)


@pytest.mark.parametrize("takes", [None, 2])
def test_replacement_at_an_age(takes):
    pump = Subsystem("Pump", life="weibull(3, 100)", repair=0.1, replace_at=60, replace_time=takes)
    running, survives = integrate.quad(lambda t: math.exp(-((t / 100) ** 3)), 0, 60)[0], math.exp(-(0.6**3))
    share = running / (running + 10 * (1 - survives) + (takes or 0) * survives)
    assert value(plant(pump, VALVE), "steady_availability") == pytest.approx(share / 1.01, rel=1e-7)


def test_one_crew_with_a_fixed_repair_carries_on():
    pair = Subsystem("Pair", 2, 1, 0.001, repair_time="deterministic(10)")
    assert value(plant(pair), "steady_unavailability") == pytest.approx(9.86758e-5, rel=1e-5)


def test_a_team_with_a_law_is_its_own_diagram():
    first = Subsystem("A", failure=0.1, repair_time="erlang(2, 1)", team="T")
    second = Subsystem("B", failure=0.2, repair=2, team="T")
    model = plant(parallel(first, Group("Train", (second, VALVE))), teams={"T": 1})
    found, drawn = (
        relgui.solve(each, ["mtbf", "mdt", "repair_visits"]) for each in (model, relgui.to_diagram(model))
    )
    assert found.measures == pytest.approx(drawn.measures, rel=1e-7)


def test_a_diagram_inside_a_block():
    states = (
        State("Up"),
        State("Worn", status="degraded", capacity=0.5, reward=-1),
        State("Down", status="down"),
    )
    arrows = (
        Transition("Up", "Worn", rate="a"),
        Transition("Worn", "Down", rate=2),
        Transition("Down", "Up", "repair", 4, cost=7),
    )
    model = plant(
        Subsystem("Mill", diagram=BlockDiagram(states, arrows)), replace(VALVE, cost=3), parameters={"a": 1}
    )
    model.profit = Profit(10, 1)
    result = relgui.solve(model, ["steady_capacity", "profit_rate", "profit"], [3])
    assert result["steady_capacity"] == pytest.approx(5 / 7 / 1.01)
    assert result["profit_rate"] == pytest.approx(10 * 6 / 7 / 1.01 - 1 - 2 / 7 - 4 - 0.03 / 1.01)
    assert result["profit"] == pytest.approx(value(relgui.to_diagram(model), "profit", 3), rel=1e-9)
    assert relgui.sensitivity(model, "steady_capacity")["steady_capacity"]["a"] == pytest.approx(
        -8 / 49 / 1.01
    )


def test_constant_probabilities_and_a_spare_that_may_not_start():
    mains, diesel = Subsystem("Mains", probability=0.1), Subsystem("Diesel", failure=0, start_failure=0.2)
    assert value(plant(parallel(mains, diesel, standby="cold")), "unavailability", 1) == pytest.approx(0.02)
    votes = plant(Subsystem("Votes", 3, 2, probability=1e-10), fails_while_down=False)
    assert value(votes, "steady_unavailability") == pytest.approx(3e-20, rel=1e-9, abs=0)
    assert value(votes, "mttf") == math.inf


def test_shocks_phases_and_restoration_mean_the_same_in_a_group():
    blocks = Subsystem("Pumps", 3, 2, "lam", "2 hours", common_cause=0.01), VALVE
    measures = ["steady_availability", "mttf", "mtbf", "availability"]
    for settings in ({}, {"restoration": 0.3, "shocks": (Shock("Storm", 0.02),)}, {"shared_crews": 1}):
        flat, nested = (
            plant(*own, parameters={"lam": 0.1}, **settings) for own in (blocks, [Group("All", blocks)])
        )
        for phases in ((), (Phase("Day", 3, {"lam": 0.3}), Phase("Night", 5))):
            flat.phases = nested.phases = phases
            found, expected = (relgui.solve(each, measures, [4]) for each in (nested, flat))
            for name in measures:
                assert found[name] == pytest.approx(expected[name], rel=1e-9), (name, settings, phases)


def test_a_cut_chain_is_labelled_and_within_its_error(monkeypatch):
    monkeypatch.setattr(parts, "_FEWEST_STATES", 600)
    monkeypatch.setattr(parts, "_MOST_STATES", 600)
    monkeypatch.setattr("relgui.study.blocks.process._WORTH_LUMPING", math.inf)
    units = tuple(Subsystem(f"U{at}", failure=0.001, repair=1, team="T") for at in range(14))
    for needed, measure in ((13, "steady_unavailability"), (11, "mttf")):
        result = relgui.solve(plant(Group("All", units[: needed + 3], needed), teams={"T": 1}), measure)
        exact = value(plant(Subsystem("All", 14, needed, 0.001, 1)), measure)
        assert result.log.is_estimate or measure == "mttf"
        assert result[measure] == pytest.approx(exact, rel=result.log.margin() or 1e-9)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ([Group("A", (Group("B", (SameAs("A"),)),))], "group A: it contains itself .* .A → B → A."),
        ([VALVE, SameAs("Valv")], "no block or group has. Did you mean 'Valve'"),
        ([Group("G", (VALVE,), links=(("in", "Valve"), ("Valve", "Tank")))], "Valve → Tank leads nowhere"),
        ([Group("G", (VALVE,), links=(("in", "Valve"),))], "can never work"),
        ([Group("G", (VALVE,), 2)], "group G: it needs 2 members but has only 1"),
        ([Group("G", ())], "no members"),
        ([Group("G", (VALVE, VALVE))], "block Valve: another block or group has this name"),
        ([replace(VALVE, team="Fitters")], "no team 'Fitters'"),
        ([replace(VALVE, life="weibull(2, 3)")], 'both "failure" and "life"'),
        ([Subsystem("A", life="weibul(2, 3)")], "subsystem A: .*Did you mean 'weibull'"),
        ([Subsystem("A", probability=1.5)], "Keep it from 0 to 1"),
        ([replace(VALVE, test_every=0)], "Make it above 0"),
        (
            [Subsystem("A", diagram=BlockDiagram((State("Up"),), (Transition("Up", "X", rate=1),)))],
            "in its diagram",
        ),
    ],
)
def test_faults_are_named(members, message):
    with pytest.raises(relgui.ModelError, match=message):
        relgui.solve(plant(*members))


def test_nesting_has_a_limit(tmp_path):
    member = VALVE
    for depth in range(100):
        member = Group(f"G{depth}", (member,))
    relgui.save(plant(member), tmp_path / "deep.relgui")
    assert value(relgui.load(tmp_path / "deep.relgui"), "mttf") == pytest.approx(100)
    with pytest.raises(relgui.ModelError, match="more than 100 deep"):
        relgui.solve(plant(Group("Top", (member,))))


def test_the_commands(tmp_path, capsys):
    pairs = [
        Group(f"G{at}", (Subsystem(f"A{at}", probability=0.1), Subsystem(f"B{at}", probability=0.2)))
        for at in range(70)
    ]
    relgui.save(plant(Group("Any", tuple(pairs), 1), VALVE), path := tmp_path / "plant.relgui")
    assert main(["cutsets", str(path), "--limit", "2", "--format", "json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["count"] == 2**70 + 1
    assert [each["probability"] for each in found["cut_sets"]] == pytest.approx(
        [1 / 101, 0.2**70], rel=1e-9, abs=0
    )
    assert main(["importance", str(path), "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["importance"]["Valve"]["raw"] == pytest.approx(101)
    assert main(["importance", str(path), "--times", "0,5"]) == 0
    assert capsys.readouterr().out.startswith("time  block")


@pytest.mark.parametrize(("standby", "is_warned"), [("cold", True), ("active", False)])
def test_the_importance_of_a_block_with_a_standby_comes_with_its_limit(standby, is_warned):
    mains, diesel = (Subsystem(name, failure=0.001, repair=0.1) for name in ("Mains", "Diesel"))
    warnings = relgui.importance(plant(VALVE, parallel(mains, diesel, standby=standby))).warnings
    assert [text.startswith("for Mains, Birnbaum") for text in warnings] == [True] * is_warned


def test_a_description_changes_neither_the_numbers_nor_the_version_of_the_file(tmp_path):
    model = plant(replace(VALVE, description="Inlet valve"))
    assert value(model, "steady_unavailability") == pytest.approx(1 / 101)
    for each, name in ((model, "described"), (plant(VALVE), "plain")):
        relgui.save(each, tmp_path / name)
    described, plain = (json.loads((tmp_path / name).read_text()) for name in ("described", "plain"))
    assert described["system"]["subsystems"][0].pop("description") == "Inlet valve"
    assert described == plain


@pytest.mark.parametrize("times", [None, [32]])
def test_shares_of_failures_among_tested_blocks_that_stop_together(times):
    """Like blocks have like shares, and these are tied by too many moves to count each on its own."""
    blocks = tuple(Subsystem(name, failure=0.01, test_every=10) for name in "ABCDEF")
    found = relgui.importance(plant(Group("G", blocks, 3), fails_while_down=False), times)
    assert [found[name]["failure_share"] for name in "ABCDEF"] == pytest.approx([1 / 6] * 6, rel=1e-9)
