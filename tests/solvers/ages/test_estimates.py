"""Each estimate must be within 1%, and within its own stated error of an independent value."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import relgui
from relgui.solvers.ages import marching
from relgui.solvers.process import Log, Quantity
from relgui.study.kinds.general_times import ages_process
from relgui.study.measures.catalog import measure_named
from tests.maintenance_models import LIFE, battery, hidden_wear, parallel_units, standby_pair, timed
from tests.models import example

MEAN_LIFE = 2e4 * math.gamma(1.4)


def assert_estimate(model, measure, truth, times=None):
    result = relgui.solve(model, measure, times)
    margin = result.log.margin(measure_named(measure).statistic)
    assert margin <= 0.01
    assert result[measure] == pytest.approx(truth, rel=margin + 1e-7, abs=0)
    assert result.account().startswith("Estimated by")


@pytest.mark.parametrize(
    ("count", "failure", "up", "repair", "down"),
    [
        (2, LIFE, MEAN_LIFE, 1 / 24, 24),
        (2, 1e-5, 1e5, "lognormal(2, 0.8)", math.exp(2.32)),
        (2, "weibull(0.6, 1e4)", 1e4 * math.gamma(1 + 1 / 0.6), "deterministic(8)", 8),
        (3, 1e-4, 1e4, "uniform(10, 30)", 20),
    ],
)
def test_independent_units_depend_only_on_their_means(count, failure, up, repair, down):
    model = parallel_units(count, failure, repair)
    assert_estimate(model, "steady_unavailability", (down / (up + down)) ** count)
    assert_estimate(model, "mdt", down / count)


def test_a_standby_pair_against_renewal_theory():
    life, repair = stats.weibull_min(2.5, scale=2e4), stats.lognorm(0.8, scale=math.exp(4))
    beaten = integrate.quad(lambda t: life.cdf(t) * repair.pdf(t), 0, 5e4, points=[100, 1000], epsabs=0)[0]
    waiting = integrate.quad(lambda t: life.cdf(t) * repair.sf(t), 0, 5e4, points=[100, 1000], epsabs=0)[0]
    assert_estimate(standby_pair(), "steady_unavailability", waiting / (MEAN_LIFE + waiting))
    assert_estimate(standby_pair(), "mttf", MEAN_LIFE * (1 + 1 / beaten))


@pytest.mark.parametrize("endurance", [4, 72])
def test_a_battery_must_outlast_an_outage(endurance):
    outage = stats.lognorm(0.8, scale=math.exp(0.5))
    dark = integrate.quad(outage.sf, endurance, np.inf, epsabs=0)[0]
    model = battery("lognormal(0.5, 0.8)", f"deterministic({endurance})")
    assert_estimate(model, "steady_unavailability", dark / (1000 + outage.mean()))


@pytest.mark.parametrize("every", [168, 730, 43800])
def test_a_worn_unit_waits_for_its_test(every):
    cycle = every * stats.weibull_min(2.5, scale=1e5).sf(every * np.arange(5000)).sum()
    assert_estimate(hidden_wear(every), "steady_unavailability", 1 - 1e5 * math.gamma(1.4) / cycle)
    assert_estimate(hidden_wear(every), "mtbf", cycle)


def test_the_curve_of_a_pair_is_the_square_of_one_units():
    times = [20000]
    one = relgui.solve(parallel_units(1, LIFE, 1 / 24), "unavailability", times)["unavailability"]
    assert_estimate(parallel_units(2, LIFE, 1 / 24), "unavailability", one**2, times)


def test_a_law_keeps_the_phase_in_which_it_started():
    # Every repair of the second phase takes 2, and of the first 1. Failures are too rare to meet them.
    arrows = [("Up", "Down", 1e-8, "failure"), ("Down", "Up", "deterministic(d)", "repair")]
    model = timed(arrows, ["Down"], parameters={"d": 1})
    model.phases = (relgui.Phase("Day", 3), relgui.Phase("Night", 1, {"d": 2}))
    assert_estimate(model, "steady_unavailability", 1e-8 * (0.75 * 1 + 0.25 * 2))


def test_a_law_with_a_rate_that_ages():
    times, rate = [1e4, 1e5], "1e-5*(1 + t/87600)"
    exact = relgui.solve(parallel_units(2, rate, 0.1), "unavailability", times)["unavailability"]
    assert_estimate(parallel_units(2, rate, "gamma(1, 10)"), "unavailability", exact, times)


def test_the_life_of_an_ageing_unit_with_weekly_visits():
    model = timed([("Up", "Down", "2*t/1e12", "failure")], ["Down"])
    model.inspections = (relgui.Inspection(168, moves=(relgui.Move("Down", "Up"),)),)
    assert_estimate(model, "mttf", 1e6 * math.gamma(1.5))


def test_a_life_of_many_seasons():
    rate, angle = 1e-7, math.tau / 8760
    model = timed([("Up", "Down", f"{rate}*(1 + sin({angle}*t))", "failure")], ["Down"])
    year = integrate.quad(lambda t: math.exp(-rate * (t + (1 - math.cos(angle * t)) / angle)), 0, 8760)[0]
    assert_estimate(model, "mttf", year / -math.expm1(-rate * 8760))


@pytest.mark.parametrize("every", [100, 1e5])
def test_the_methods_for_large_chains_agree_with_dense_products(monkeypatch, every):
    model = parallel_units(3, 1e-4, 0.05)
    model.inspections = (relgui.Inspection(every, moves=(relgui.Move("DDU", "UUU", 0.9),)),)
    exact = relgui.solve(model, ["steady_unavailability", "mttf", "mean_unavailability"], [300.5 * every])
    monkeypatch.setattr(marching, "DENSE_UP_TO", 0)
    process = ages_process(model, model.scope(), Log())
    total = process.transient(exact.times, [], [Quantity.DOWN]).integrals[Quantity.DOWN][0]
    found = [process.long_run(Quantity.DOWN), process.mean_time_to_failure(True), total / exact.times[0]]
    expected = [exact["steady_unavailability"], exact["mttf"], exact["mean_unavailability"][0]]
    assert found == pytest.approx(expected, rel=1e-6 + (process.log.margin() or 0), abs=0)


def test_periods_with_no_common_cycle():
    # Either test mends the first fault, so the survival is a product over the gaps between all tests.
    model = timed([("OK", "One", 2e-3, "failure"), ("One", "Down", 1e-3, "failure")], ["Down"])
    periods = (100, 100 * math.sqrt(2))
    model.inspections = tuple(relgui.Inspection(p, moves=(relgui.Move("One", "OK"),)) for p in periods)
    gaps = np.diff(np.sort(np.concatenate([[0], *(np.arange(p, 1e6, p) for p in periods)])))
    survives = 2 * np.exp(-1e-3 * gaps) - np.exp(-2e-3 * gaps)
    lives = -2e3 * np.expm1(-1e-3 * gaps) + 500 * np.expm1(-2e-3 * gaps)
    assert survives[0] == pytest.approx(linalg.expm(np.array([[-0.2, 0.2], [0, -0.1]]))[0].sum())
    truth = np.append(1, np.cumprod(survives)[:-1]) @ lives
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(truth, rel=1e-9)


def test_the_best_replacement_age():
    life, repair = stats.weibull_min(2.5, scale=2e4), math.exp(3.32)

    def yearly_cost(age):
        length = integrate.quad(life.sf, 0, age)[0] + life.cdf(age) * repair + life.sf(age) * 4
        return 8760 * (10000 * life.cdf(age) + 1000 * life.sf(age)) / length

    found = relgui.solve(example("age-replacement"), "yearly_cost", parameters={"T": 7090.55})["yearly_cost"]
    assert found == pytest.approx(yearly_cost(7090.55), rel=1e-8)
    assert found < min(yearly_cost(7080), yearly_cost(7100))


def test_a_sweep_of_estimates_is_smooth():
    model = standby_pair("weibull(2.5, eta)", parameters={"eta": 2e4})
    scales = np.geomspace(1e4, 4e4, 4)
    found = [relgui.solve(model, "mttf", parameters={"eta": eta})["mttf"] for eta in scales]
    assert np.diff(np.log(found)) / np.diff(np.log(scales)) == pytest.approx(3.5, abs=0.005)


def test_two_units_replaced_at_one_age():
    arrows = []
    for state, unit in itertools.product(map("".join, itertools.product("UDP", repeat=2)), (0, 1)):
        up, down, planned = (state[:unit] + letter + state[unit + 1 :] for letter in "UDP")
        if state == up:
            arrows.append((up, down, LIFE, "failure", f"life{unit}"))
            arrows.append((up, planned, "deterministic(7000)", "other", f"age{unit}"))
        else:
            arrows.append((state, up, 1 / 24 if state == down else 1 / 4, "repair"))
    life = stats.weibull_min(2.5, scale=2e4)
    running, stopped = integrate.quad(life.sf, 0, 7000)[0], 24 * life.cdf(7000) + 4 * life.sf(7000)
    model = timed(arrows, ["DD", "DP", "PD", "PP"])
    assert_estimate(model, "steady_unavailability", (stopped / (running + stopped)) ** 2)
