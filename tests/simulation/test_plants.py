"""Blocks, simulated unit by unit, against closed forms."""

import math

import numpy as np
import pytest

import relgui
from relgui.base.errors import SolveError
from relgui.model.blocks.tree import block_diagram
from relgui.model.elements import Group, Phase, Profit, SameAs, Shock, Subsystem, System
from tests.models import parallel
from tests.scheduled_models import weibull_unit
from tests.simulation.agreement import assert_agrees
from tests.study.blocks.test_random_plants import random_system

U = "steady_unavailability"


def plant(*members, **settings):
    return relgui.Model(system=System(members, **{"fails_while_down": True} | settings))


def block(name, failure=1, repair=3, **options):
    """By default it is down a quarter of the time."""
    return Subsystem(name, failure=failure, repair=repair, **options)


def check(model, times=None, runs=50, **expected):
    assert_agrees(relgui.simulate(model, list(expected), times, runs=runs), expected)


def test_a_bridge():
    pairs = "in A, in B, A D, B E, A C, B C, C D, C E, D out, E out"
    links = tuple(tuple(pair.split()) for pair in pairs.split(","))
    p = 0.75
    model = plant(Group("Bridge", tuple(map(block, "ABCDE")), links=links))
    check(model, steady_availability=2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)


def test_a_supply_that_is_drawn_twice_fails_once():
    trains = Group("A", (block("Pump A"), block("Supply"))), Group("B", (block("Pump B"), SameAs("Supply")))
    check(plant(Group("Trains", trains, needed=1)), steady_availability=0.75 * (1 - 0.25**2))


def test_capacities_add_in_parallel_and_the_least_counts_in_series():
    halves = Group("Pumps", (block("A", capacity=0.5), block("B", capacity=0.5)), needed=1)
    model = plant(halves, Subsystem("Pipe", probability=0.2, capacity=0.8))
    check(model, [3], runs=400, capacity=[0.8 * (0.75**2 * 0.8 + 2 * 0.75 * 0.25 * 0.5)])


@pytest.mark.parametrize(("standby", "spare_rate"), [("cold", 0), ("warm", 0.5), ("active", 1)])
def test_standby_in_a_group_and_in_a_block(standby, spare_rate):
    first, options = 1 + spare_rate, {"standby_failure": 0.5} if standby == "warm" else {}
    pair = Group("Pair", tuple(block(name, team="Crew", **options) for name in "AB"), 1, standby)
    expected = {U: first / 9 / (1 + first / 3 + first / 9), "mttf": (first + 4) / first}
    check(plant(pair, teams={"Crew": 1}), runs=120, **expected)
    check(plant(block("Pair", units=2, standby=standby, cost=1, **options)), runs=120, **expected)


def test_a_spare_may_fail_to_start():
    spares = Group(
        "Power", (block("Mains"), block("A", start_failure=0.5), block("B", start_failure=0.2)), 1, "cold"
    )
    check(plant(spares), runs=300, mttf_no_repair=1 + 0.5 + 0.8)


def test_a_team_drops_a_job_for_an_earlier_block():
    # The first block never waits. The second is served only while the first works.
    model = plant(block("A", team="T", cost=2), block("B", team="T"), teams={"T": 1})
    model.profit = Profit(revenue=10)
    both_work = 1 / (1 + 2 / 3 + 2 / 9)
    check(model, steady_availability=both_work, profit_rate=10 * both_work - 2 * 0.75)


def test_laws_tests_and_replacement():
    life = math.gamma(1.5)
    laws = Subsystem("A", life="weibull(2, 1)", repair_time="uniform(0, 1)")
    check(plant(laws), steady_availability=life / (life + 0.5), mtbf=life + 0.5)
    tested = block("A", repair=0, test_every=1, test_first=0.5)
    check(plant(tested), [0.25, 0.75], runs=600, availability=[math.exp(-0.25)] * 2)
    check(plant(tested), steady_availability=1 - math.exp(-1))
    replaced = Subsystem("A", life="uniform(0, 2)", repair=2, replace_at=1, replace_time=0.1)
    check(plant(replaced), steady_availability=0.75 / (0.75 + 0.25 + 0.05))


def test_a_halted_plant_does_not_age():
    a, b = (Subsystem(name, life="weibull(2, 1)", repair=1) for name in "AB")
    check(plant(a, b, fails_while_down=False), steady_availability=1 / (1 + 2 / math.gamma(1.5)))


def test_shocks_restoration_and_common_cause_agree_with_the_chain():
    pumps = block("Pumps", units=3, needed=2, common_cause=0.2)
    settings = {
        "restoration": 2,
        "shocks": (Shock("Fire", 0.1),),
        "shared_crews": 1,
        "fails_while_down": False,
    }
    exact = relgui.solve(plant(pumps, block("Fans", units=2), **settings), [U, "mttf", "mdt"])
    check(plant(Group("All", (pumps, block("Fans", units=2))), **settings), runs=160, **exact)


def test_a_diagram_within_a_block():
    inner = parallel(2, 1, 3)
    model = plant(Subsystem("Pair", diagram=block_diagram(inner)), block("Valve"))
    model.parameters = inner.parameters
    check(model, steady_availability=0.75 * relgui.solve(inner)["steady_availability"])
    inner = weibull_unit(2)
    spare = Subsystem("Old", diagram=block_diagram(inner))
    model = plant(Group("All", (spare,)))
    model.parameters = inner.parameters
    check(model, runs=40, mttf=10 * math.gamma(1.5))


def test_rare_failures_of_ageing_spares_are_forced():
    pair = Subsystem("Pair", 2, life="weibull(2.5, 2e4)", repair_time="lognormal(4, 0.8)", standby="cold")
    check(plant(pair), runs=150, steady_unavailability=1.7247795e-8)


def test_a_spare_that_seldom_runs_has_aged_in_the_long_run():
    # It fails in its share of the calls, and the plant is then down until the main unit's repair ends.
    main = Subsystem("Main", failure=1e-3, repair_time="deterministic(1)")
    spare = Subsystem("Spare", life="weibull(2, 1000)", repair_time="deterministic(1)")
    rate = 1 / (1000 * math.gamma(1.5))
    check(plant(Group("Pair", (main, spare), 1, "cold")), runs=250, steady_unavailability=1e-3 * rate / 2)


def test_a_plant_of_a_hundred_units():
    def bridge(first):
        units = range(first, first + 5)
        members = [block(f"U{i}", 1e-4 * (1 + i % 17) * (1 + i / 100), 0.02 * (1 + i % 7)) for i in units]
        a, b, c, d, e = (each.name for each in members)
        links = [("in", a), ("in", b), (a, d), (b, e), (a, c), (b, c), (c, d), (c, e), (d, "out"), (e, "out")]
        return Group(f"Bridge {first}", tuple(members), links=tuple(links))

    check(plant(*map(bridge, range(0, 100, 5))), runs=40, steady_unavailability=1 - 0.9664510515817)


def test_what_needs_states_is_refused_by_name():
    model = plant(Subsystem("A", life="weibull(2, 1)", repair=1))
    with pytest.raises(SolveError, match="no list of states"):
        relgui.simulate(model, "state_probabilities", np.array([1.0]))
    with pytest.raises(SolveError, match="expected_failures instead"):
        relgui.simulate(model, "failure_frequency", [1])


@pytest.mark.parametrize("seed", range(4))
def test_random_plants_agree_with_the_engine(seed):
    model, names = (
        relgui.Model(system=random_system(seed)),
        ["capacity", "expected_failures", "unreliability"],
    )
    simulated, solved = relgui.simulate(model, names, [3], runs=300), relgui.solve(model, names, [3])
    for name in names:
        assert simulated[name] == pytest.approx(solved[name], abs=4.5 * simulated.standard_errors[name][0])


@pytest.mark.parametrize("repair", [{"repair": 3}, {"repair": 0, "repair_time": "weibull(1, 1/3)"}])
def test_blocks_follow_their_phases(repair):
    """Both phases treble the rate, so each block is down half of the time."""
    model = plant(Group("Pair", tuple(block(name, "rate", **repair) for name in "AB"), needed=1))
    model.parameters = {"rate": 1}
    model.phases = tuple(Phase(name, 1, {"rate": 3}) for name in ("Day", "Night"))
    check(model, runs=400, steady_unavailability=0.25)


def test_phases_that_no_diagram_can_hold_are_refused():
    model = plant(Group("Bank", tuple(block(f"B{i}", "rate") for i in range(40)), needed=30))
    model.parameters, model.phases = {"rate": 1}, (Phase("Day", 1, {"rate": 3}), Phase("Night", 1))
    with pytest.raises(SolveError, match="Make each phase a scenario"):
        relgui.simulate(model, U)


def test_a_spare_that_is_needed_from_the_start_may_fail_to_start():
    main, spare = Subsystem("Main", probability=0.5), block("Spare", start_failure=0.4)
    model = plant(Group("Pair", (main, spare), 1, "cold"), block("Running", start_failure=0.5))
    assert relgui.solve(model, "unavailability", [0])["unavailability"] == pytest.approx([0.2])
    check(model, [0], runs=1000, unavailability=[0.2])


def test_a_cold_spare_stays_cold_while_its_group_waits_warm():
    inner = Group("Inner", (block("B", 0, 0), block("C", standby_failure=5, cost=1)), 1, "cold")
    model = plant(Group("Outer", (block("A", 0, 0), inner), 1, "warm"))
    for method in relgui.solve, relgui.simulate:
        assert method(model, "profit", [10])["profit"] == pytest.approx([0])
