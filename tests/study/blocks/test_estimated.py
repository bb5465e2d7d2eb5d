"""Plants that no exact method takes, against renewal theory."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import relgui
from relgui import Group, Subsystem, System
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.solvers.process import Log, Quantity
from relgui.study.kinds.simulated import simulated_process

U = "steady_unavailability"
WORN = Subsystem("A", life="weibull(2.5, 100)", repair=1)
MEAN_LIFE = 100 * math.gamma(1.4)


def plant(*members, **settings):
    return relgui.Model(system=System(members, **{"fails_while_down": True} | settings))


def assert_estimate(model, measure, truth, within=0.01):
    result = relgui.solve(model, measure)
    assert result.estimates[measure] <= within
    assert result[measure] == pytest.approx(truth, rel=result.estimates[measure] + 1e-7)


def test_lives_stand_still_while_a_series_is_down():
    # Barlow and Proschan: the hours down for each hour up are the sum of MTTR/MTTF.
    model = plant(WORN, replace(WORN, name="B", repair=0.5), fails_while_down=False)
    assert_estimate(model, U, 3 / (MEAN_LIFE + 3))


def test_a_repair_goes_on_where_its_crew_left_it():
    # The first block has the crew whenever it wants, so it works as if it were alone.
    first = Subsystem("A", failure=0.2, repair_time="lognormal(0, 0.5)", team="T")
    model = plant(Group("G", (first, replace(first, name="B")), 1), relgui.SameAs("A"), teams={"T": 1})
    assert_estimate(model, U, 1 / (1 + 5 / math.exp(0.125)))


def test_two_units_that_are_replaced_in_step_at_once():
    # Each unit fails at its mean rate, and then the other has one repair in which to fail too.
    life = stats.weibull_min(3, scale=1000)
    rate = life.cdf(300) / integrate.quad(life.sf, 0, 300)[0]
    pair = Subsystem("A", 2, 1, life="weibull(3, 1000)", repair=10, replace_at=300)
    assert_estimate(plant(pair), "mttf", 10 / (2 * rate**2))


def test_a_few_lives_that_escape_the_first_replacement_are_not_missed():
    pair = Subsystem("A", 2, 1, life="weibull(3, 1e4)", repair=1, replace_at=100, replace_time=0.1)
    with pytest.raises(SolveError, match="out of step too slowly"):
        relgui.solve(plant(pair), "mttf")


def hidden(name, every, **options):
    return Subsystem(name, failure=1e-3, test_every=every, **options)


def mean_down(every, power=1):
    return integrate.quad(lambda t: (-math.expm1(-1e-3 * t)) ** power, 0, every)[0] / every


def test_tests_that_drift_past_each_other():
    odd = 10 * math.pi
    model = plant(Group("G", (hidden("A", 10), hidden("B", 10), hidden("C", odd)), 1))
    assert_estimate(model, U, mean_down(10, 2) * mean_down(odd))
    assert relgui.importance(model)["C"]["birnbaum"] == pytest.approx(mean_down(10, 2))


def test_drifting_tests_are_simulated_alike():
    model = plant(Group("G", (hidden("A", 100), hidden("B", 100 * math.pi)), 1))
    for each in (model, relgui.to_diagram(model)):
        result = relgui.simulate(each, U, runs=100)
        truth = mean_down(100) * mean_down(100 * math.pi)
        assert result[U] == pytest.approx(truth, abs=4 * result.standard_errors[U])


def test_many_worn_sections_fail_at_their_steady_rates():
    scales = range(100, 105)
    pairs = [Subsystem(f"P{scale}", 2, 1, life=f"weibull(2, {scale})", repair=50) for scale in scales]
    rate = sum(2 / 50 / (scale * math.gamma(1.5)) ** 2 for scale in scales)
    assert_estimate(plant(*pairs), "mttf", 1 / rate)


def test_the_slope_of_a_simulated_plant_is_within_its_error(monkeypatch):
    monkeypatch.setattr("relgui.study.kinds.simulated._BUDGET", 6e5)
    units = Subsystem("A", 5, 5, life="weibull(2, eta)", repair=2, crews=5)
    model = plant(units, fails_while_down=False)
    model.parameters = {"eta": 10}
    result = relgui.sensitivity(model, U)
    down = 5 * 0.5 / math.gamma(1.5)  # U = down/(η + down).
    assert result.solvers[0].startswith("simulation")
    error = result.error_estimates["derivatives, relative"]
    assert result[U]["eta"] == pytest.approx(-down / (10 + down) ** 2, rel=error)


def test_a_pair_whose_replacements_take_time_against_overlapping_outages(monkeypatch):
    random, lives = np.random.default_rng(0), []

    def next_outage(now):
        life = 1000 * random.weibull(3, len(now))
        start = now + np.minimum(life, 600)
        return np.array([start, start + np.where(life < 600, random.exponential(30, len(now)), 10)])

    one, other = next_outage(np.zeros(20_000)), next_outage(np.zeros(20_000))
    while one.size:
        start, end = np.maximum(one[0], other[0]), np.minimum(one[1], other[1])
        lives += start[start < end].tolist()
        one, other = np.where(one[1] > other[1], one, other)[:, start >= end], next_outage(end[start >= end])
    monkeypatch.setattr("relgui.study.kinds.simulated._BUDGET", 2e6)
    pair = Subsystem(
        "A", 2, 1, life="weibull(3, 1000)", repair=1 / 30, crews=2, replace_at=600, replace_time=10
    )
    result = relgui.solve(plant(pair), "mttf")
    assert result.estimates["mttf"] < 0.1
    assert result["mttf"] == pytest.approx(np.mean(lives), rel=result.estimates["mttf"] + 0.03)


@pytest.mark.parametrize("life", ["uniform(1e5, 100100)", "deterministic(1e5)", "lognormal(11.5, 0.002)"])
def test_a_mean_over_time_finds_brief_outages_at_set_ages(life):
    """In 30 years there are two outages of 8 hours, and the other block is down 1e-6 of the time."""
    blocks = Subsystem("Seal", life=life, repair=1 / 8), Subsystem("Pipe", failure=1e-6, repair=1)
    model = relgui.Model(system=System(blocks, fails_while_down=True))
    found = relgui.solve(model, "mean_unavailability", [262_800])["mean_unavailability"]
    assert found == pytest.approx([16 / 262_800 + 1e-6], rel=1e-5)


def test_tested_blocks_of_which_one_must_be_simulated(monkeypatch):
    monkeypatch.setattr("relgui.study.kinds.simulated._BUDGET", 6e5)
    worn = Subsystem("A", life="weibull(2, 2e4)", test_every=8760, replace_at=12000, replace_time=24)
    both = relgui.solve(plant(worn, Subsystem("B", failure=1e-10, test_every=8760)), U)
    assert both[U] == pytest.approx(relgui.solve(plant(worn), U)[U], rel=2 * both.estimates[U])


@pytest.mark.parametrize(
    "ask",
    [
        lambda process: process.mean_time_to_failure(True),
        lambda process: process.long_run(Quantity.WORKING),
        lambda process: process.survival(np.array([100.0]), True),
        lambda process: process.transient(np.array([100.0]), [Quantity.DOWN], []),
        lambda process: process.transient(np.array([100.0]), [], [Quantity.FAILURES]),
    ],
)
def test_a_value_that_would_rest_on_a_few_failures_is_refused(ask, monkeypatch):
    """Eleven blocks must be failed at once, which is far deeper than failures are forced."""
    monkeypatch.setattr("relgui.study.kinds.simulated._BUDGET", 3e5)
    blocks = tuple(Subsystem(f"B{n}", failure=2e-3 + n * 1e-6, repair=0.1, team="T") for n in range(30))
    model = plant(Group("G", blocks, 20), teams={"T": 2})
    with pytest.raises(SolveError, match=r"cannot be estimated.*units of one block"):
        ask(simulated_process(model, model.scope(), Log()))


def test_plain_runs_serve_where_forced_failures_weigh_too_unevenly(monkeypatch):
    def refuse(*_):
        raise NeedsSimulationError("Too large.")

    monkeypatch.setattr("relgui.study.kinds.simulated._BUDGET", 3e6)
    monkeypatch.setattr("relgui.study.blocks.process.InParts.long_run", refuse)
    monkeypatch.setattr("relgui.study.blocks.process.assemble", refuse)
    blocks = tuple(Subsystem(f"B{n}", failure=5e-3, repair=0.1, team="T") for n in range(30))
    truth = relgui.solve(plant(Subsystem("All", 30, 22, 5e-3, 0.1, crews=2)), U)[U]
    result = relgui.solve(plant(Group("G", blocks, 22), teams={"T": 2}), U)
    assert result.solvers == ["simulation of the blocks"]
    assert result[U] == pytest.approx(truth, rel=result.estimates[U])
