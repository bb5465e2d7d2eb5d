"""Random small plants, dependent ones too, against brute force."""

import random
from itertools import count

import pytest

import relgui
from relgui import Group, SameAs, Subsystem, System
from tests.study.blocks.brute_force import BruteForce

TIME = 0.7


def random_system(seed, rarity=0, most_states=150):
    draw, numbers, known, size = random.Random(seed), count(), [], 1
    ties = draw.choice([0, 0.3, 0.6])

    def block():
        nonlocal size
        units = draw.choice([1, 1, 1, 2, 3]) if size < most_states / 12 else 1
        size *= units + 1
        standby = draw.choice(["active", "cold", "warm"])
        small = 0.1 * 10**-rarity
        spares = {"standby": standby, "standby_failure": small, "start_failure": draw.choice([0, 0.2])}
        return Subsystem(
            f"B{next(numbers)}", units, draw.randint(1, units),
            failure=draw.uniform(0.2, 1) * 10 ** -draw.uniform(0, rarity), repair=draw.uniform(1, 4),
            crews=draw.randint(1, units), capacity=draw.choice([1, 1, 0.5, 0.3]),
            team="Fitters" if draw.random() < ties else None,
            **draw.choice([{}, {}, {"common_cause": small}, spares]),
        )  # fmt: skip

    def members(depth, wanted):
        found = []
        for _ in range(wanted):
            others = [name for name in known if name not in [each.name for each in found]]
            if others and (draw.random() < 0.25 or 2 * size > most_states):
                found.append(SameAs(draw.choice(others)))
            elif not found or 2 * size <= most_states:
                found.append(group(depth - 1) if depth and draw.random() < 0.6 else block())
                known.append(found[-1].name)
        return tuple(found)

    def group(depth):
        own = members(depth, draw.randint(2, 3))
        name, ends = f"G{next(numbers)}", [each.name for each in own]
        if draw.random() < 0.2:
            links = [(a, b) for a in ["in", *ends] for b in ends if a != b and draw.random() < 0.5]
            return Group(name, own, links=(("in", ends[0]), *links, (ends[0], ends[-1]), (ends[-1], "out")))
        standby = draw.choice(["cold", "warm"]) if draw.random() < ties else "active"
        return Group(name, own, draw.randint(1, len(own)), standby)

    top = (group(2), *members(1, draw.randint(0, 1)))
    return System(top, fails_while_down=draw.random() > ties / 3, teams={"Fitters": draw.randint(1, 2)})


@pytest.mark.parametrize("seed", range(20))
def test_every_measure(seed):
    system = random_system(seed, most_states=80)
    model, truth = relgui.Model(system=system), BruteForce(system)
    now, steady = truth.at_time(TIME), truth.long_run()
    expected = {
        "availability": now @ truth.up,
        "failure_frequency": truth.failures(now).sum(),
        "capacity": truth.capacity(now),
        "steady_unavailability": steady @ ~truth.up,
        "steady_capacity": truth.capacity(steady),
        "mtbf": 1 / truth.failures(steady).sum(),
        "repair_busy": 1 - steady[0],
    }
    expected["reliability"], expected["mttf"] = truth.first_failure(TIME, repairs=True)
    expected["reliability_no_repair"], expected["mttf_no_repair"] = truth.first_failure(TIME, repairs=False)
    totals = ["mean_unavailability", "expected_failures"]
    result = relgui.solve(model, [*expected, *totals], [TIME])
    drawn = relgui.solve(relgui.to_diagram(model), list(result), [TIME])
    assert not result.log.is_estimate
    for name, value in expected.items():
        assert (result[name], drawn[name]) == (pytest.approx(value, rel=1e-9, abs=1e-14),) * 2, name
    for name in totals:
        assert result[name] == pytest.approx(drawn[name], rel=1e-9), name


@pytest.mark.parametrize("seed", range(100, 125))
def test_importance_and_cut_sets(seed):
    system = random_system(seed)
    model, truth = relgui.Model(system=system), BruteForce(system)
    chances = truth.at_time(TIME)
    found = relgui.importance(model, [TIME])
    for name, expected in truth.importance(chances).items():
        assert {key: value[0] for key, value in found[name].items()} == pytest.approx(
            expected, rel=1e-9, abs=1e-13
        )
    sets = relgui.cutsets(model, time=TIME)
    listed = {each.blocks: each.probability for each in sets.cut_sets}
    assert listed == pytest.approx(truth.cut_sets(chances), rel=1e-9, abs=1e-15)
    assert sets.count == len(listed) and list(listed.values()) == sorted(listed.values(), reverse=True)


@pytest.mark.parametrize("seed", range(200, 212))
def test_rare_failures_keep_their_digits(seed):
    system = random_system(seed, rarity=12, most_states=20)
    model, truth = relgui.Model(system=system), BruteForce(system)
    steady = truth.long_run(digits=150)
    result, found = relgui.solve(model, ["steady_unavailability", "mtbf"]), relgui.importance(model)
    assert result["steady_unavailability"] == pytest.approx(steady @ ~truth.up, rel=1e-9, abs=0)
    assert result["mtbf"] == pytest.approx(1 / truth.failures(steady).sum(), rel=1e-9)
    for name, expected in truth.importance(steady).items():
        for key in ("birnbaum", "criticality", "raw", "failure_share"):
            assert found[name][key] == pytest.approx(expected[key], rel=1e-9, abs=1e-100)
