import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import relgui
from relgui.base.errors import ModelError, NeedsSimulationError, SolveError
from relgui.solvers.process import Log, Quantity
from relgui.solvers.regenerative import marching
from relgui.study.kinds.general_times import regenerative_process
from relgui.study.measures.catalog import MEASURES
from tests.models import example
from tests.timed_models import CREW, diagram, pair, unit

LAWS = {
    "uniform(2, 30)": stats.uniform(2, 28),
    "erlang(3, 10)": stats.gamma(3, scale=10 / 3),
    "gamma(0.3, 20)": stats.gamma(0.3, scale=20),
    "weibull(0.4, 5)": stats.weibull_min(0.4, scale=5),
    "weibull(8, 10)": stats.weibull_min(8, scale=10),
    "lognormal(1, 2.5)": stats.lognorm(2.5, scale=math.e),
    "hazard(age/8)": stats.weibull_min(2, scale=4),
}


def value(model, measure, times=None, **options):
    return relgui.solve(model, measure, times, **options)[measure]


def close(expected, relative=1e-10):
    return pytest.approx(expected, rel=relative, abs=0)


def expectation(function, law):
    """By QUADPACK, over the logarithm of the time."""
    ends = np.log([max(law.ppf(1e-17), 1e-200), law.isf(1e-40)])
    integrand = lambda x: function(math.exp(x)) * law.pdf(math.exp(x)) * math.exp(x)  # noqa: E731
    return integrate.quad(integrand, *ends, epsabs=0, epsrel=1e-12, limit=200)[0]


@pytest.mark.parametrize("rate", [0.05, 1e-9])
@pytest.mark.parametrize("law", LAWS)
def test_two_units_and_one_crew(law, rate):
    overtaken = expectation(lambda time: -math.expm1(-rate * time), LAWS[law])  # 1 − g
    g, load = 1 - overtaken, rate * LAWS[law].mean()
    spare, parallel = pair(rate, law, running=1), pair(rate, law)
    assert value(spare, "mttf") == close((2 - g) / (rate * overtaken))
    assert value(spare, "steady_availability") == close(1 / (g + load))
    assert value(parallel, "mttf") == close((3 - 2 * g) / (2 * rate * overtaken))
    assert value(parallel, "steady_availability") == close((2 - g) / (g + 2 * load))
    assert value(parallel, "mttf_no_repair") == close(1.5 / rate)


def test_carrying_the_work_over_halves_the_unavailability():
    def unavailability(law, clock):
        return value(pair(0.001, law, clock=clock), "steady_unavailability")

    assert unavailability("exponential(0.1)", "crew") == close(1.96040e-4, 3e-6)
    assert unavailability("deterministic(10)", "crew") == close(9.86758e-5, 3e-6)
    assert unavailability("deterministic(10)", "") == close(1.97004e-4, 3e-6)


def test_a_tiny_unavailability_keeps_its_digits():
    """To first order it is λ² E[R²]."""
    model = pair(1e-13, "weibull(0.5, 1)")
    assert value(model, "steady_unavailability") == close(24e-26)
    assert value(model, "unavailability", [1e4]) == close([24e-26], 1e-7)


@pytest.mark.parametrize(("rate", "repair"), [(1, 1), (0.01, 10), (8, 0.3), (1e-6, math.pi)])
def test_a_fixed_repair_at_its_kinks_and_over_10000_repair_times(rate, repair):
    times = repair * np.array([*np.linspace(0, 6, 49), 1 - 1e-7, 1 + 1e-7, 2.001, 37.3, 1000, 10_000])
    counts = np.arange(10_001)[:, None]
    spans = times - counts * repair
    expected = (stats.poisson.pmf(counts, rate * spans.clip(0)) * (spans >= 0)).sum(axis=0)
    result = relgui.solve(unit(rate, f"deterministic({repair})"), "availability", times)
    assert abs(result["availability"] - expected).max() < result.error_estimates["curves, absolute"] < 1e-6


@pytest.mark.parametrize(("life", "repair", "end"), [(0.3, 0.5, 30), (4, 0.5, 5000), (200, 5, 3000)])
def test_gamma_times_with_one_scale_add_up(life, repair, end):
    times = np.array([0, 1e-6, *np.linspace(0.01, end, 40)])
    cycles = np.arange(2000)[:, None] * (life + repair)
    failures = special.gammainc(cycles + life, times).sum(axis=0)
    repairs = special.gammainc(cycles + life + repair, times).sum(axis=0)
    model = unit(f"gamma({life}, 1)", f"gamma({repair}, 1)")
    assert value(model, "unavailability", times) == pytest.approx(failures - repairs, abs=1e-8)
    assert value(model, "expected_failures", times) == pytest.approx(failures, rel=1e-7, abs=1e-12)
    density = stats.gamma.pdf(times[1:], cycles + life).sum(axis=0)
    assert value(model, "failure_frequency", times[1:]) == pytest.approx(density, rel=1e-6, abs=1e-9)


def test_fixed_times_jump_and_a_curve_gives_the_value_just_after():
    model = unit("deterministic(0.2)", "deterministic(0.1)")
    times = [0, 0.1999, 0.2, 0.2999, 0.3, 299.8999, 299.9, 300]
    assert value(model, "availability", times) == pytest.approx([1, 1, 0, 0, 1, 1, 0, 1], abs=1e-12)
    assert value(model, "expected_failures", times) == pytest.approx([0, 0, 1, 1, 1, 999, 1000, 1000])
    assert value(model, "mean_availability", [300]) == close([2 / 3])
    assert value(model, "b10_life") == close(0.2)
    assert value(model, "mtbf") == close(0.3)
    for measure in ("failure_frequency", "hazard_rate"):
        with pytest.raises(SolveError, match=r"singular.* 0\.2"):
            value(model, measure, [1])


def test_a_fixed_time_after_a_random_one_has_a_frequency():
    model = diagram(("New", "Worn", 2), ("Worn", "Down", "deterministic(1)"))
    assert value(model, "failure_frequency", [0.5, 1.5]) == pytest.approx([0, 2 / math.e], abs=1e-8)


def test_age_replacement():
    model = diagram(
        ("Up", "Down", "weibull(2, 5)", {"cost": 10}),
        ("Up", "Up", "deterministic(3)", {"clock": "never shared", "kind": "other"}),
        ("Up", "Service", "deterministic(2)", {"kind": "other", "cost": 1}),
        ("Service", "Up", "deterministic(sqrt(2))"),
        ("Down", "Up", "uniform(0, 2)"),
    )
    kept, running = math.exp(-0.16), 2.5 * math.sqrt(math.pi) * math.erf(0.4)
    cycle = running + kept * math.sqrt(2) + (1 - kept)
    assert value(model, "mttf") == close((running + kept * math.sqrt(2)) / (1 - kept))
    assert value(model, "profit_rate") == close(-(kept + 10 * (1 - kept)) / cycle)
    assert value(model, "state_frequencies")["Service"] == close(kept / cycle)
    assert value(model, "state_stays")["Up"] == close(running)
    assert value(model, "reliability", [7 * (2 + math.sqrt(2)) + 1]) == close([kept**7 * math.exp(-0.04)])
    assert value(model, "unavailability", [500]) == close([(1 - kept) / cycle], 1e-6)


def test_one_weibull_life_far_into_both_tails():
    model, times = diagram(("Up", "Down", "weibull(3, 1)")), np.array([1e-5, 1, 6])
    assert value(model, "unreliability", times) == close(-np.expm1(-(times**3)))
    assert value(model, "reliability", times) == close(np.exp(-(times**3)))
    assert value(model, "hazard_rate", times) == close(3 * times**2)
    assert value(model, "b10_life") == close((-math.log(0.9)) ** (1 / 3))
    assert value(model, "steady_availability") == 0


def test_an_infinite_density_at_the_start_is_explained():
    result = relgui.solve(unit("weibull(0.5, 1)", 1), "failure_frequency", [0, 1])
    assert result["failure_frequency"][0] == math.inf
    assert "infinite at time 0" in result.warnings[0]


def test_several_closed_classes():
    model = diagram(
        ("Start", "A", "deterministic(1)"),
        ("Start", "B", 1),
        ("A", "DownA", "weibull(1, 3)"),
        ("DownA", "A", "uniform(0, 2)"),
    )
    share = 1 / math.e
    expected = {"Start": 0, "A": 0.75 * share, "B": 1 - share, "DownA": 0.25 * share}
    assert value(model, "steady_state_probabilities") == close(expected)
    assert value(model, "unavailability", [1e14]) == close([0.25 * share], 1e-7)
    assert value(model, "mttf") == math.inf


def test_imperfect_repair_and_what_is_left_of_it_without_repair():
    model = diagram(
        ("Worn", "Good", "deterministic(2)", CREW | {"probability": 0.75}),
        ("Worn", "Down", "deterministic(2)", {"clock": "crew", "probability": 0.25}),
        ("Good", "Worn", 0.1),
    )
    assert value(model, "mttf") == close(4 * 2 + 3 * 10)
    assert value(model, "mttf_no_repair") == close(4 * 2)
    assert value(model, "reliability_no_repair", [1, 2, 5]) == close([1, 0.75, 0.75**2])


def test_a_periodic_test_on_a_clock_that_never_stops():
    model = diagram(
        ("Up", "Up", "deterministic(10)", {"clock": "test", "cost": 3}),
        ("Up", "Down", 0.01),
        ("Down", "Up", "deterministic(10)", {"clock": "test", "cost": 3}),
    )
    assert value(model, "availability", [9, 10, 1004]) == close(np.exp([-0.09, 0, -0.04]), 1e-8)
    assert value(model, "steady_availability") == close(-math.expm1(-0.1) / 0.1)
    assert value(model, "profit", [9, 10, 25]) == pytest.approx([0, -3, -6], abs=1e-8)


def test_a_self_loop_restarts_only_its_own_time():
    model = unit("weibull(2, 5)", "deterministic(1)")
    expected = value(model, "availability", [3, 9])
    model.add_transition("Up", "Up", 7, cost=1)
    model.add_transition("Up", "Up", time="deterministic(1)", cost=1)
    assert value(model, "availability", [3, 9]) == close(expected)
    # A life of mean 5·Γ(1.5) and a repair of 1; the fixed loop is taken at each whole age that is reached.
    life, loops = 5 * math.gamma(1.5), sum(math.exp(-((age / 5) ** 2)) for age in range(1, 60))
    assert value(model, "profit_rate") == pytest.approx(-(7 * life + loops) / (life + 1), rel=1e-4)


@pytest.mark.parametrize(
    ("law", "rate"),
    [
        ("exponential(0.3)", 0.3),
        ("weibull(1, 1/0.3)", 0.3),
        ("hazard(0.3)", 0.3),
        ("first_of(exponential(0.3), exponential(0.4), gumbel(2))", 0.5),
    ],
)
def test_laws_that_are_exponential_match_the_rate(law, rate):
    plain = diagram(("Two", "One", 0.2), ("One", "Down", 0.1), ("One", "Two", rate, {"kind": "repair"}))
    plain.add_transition("Down", "One", rate, "repair")
    timed = pair(0.1, law)
    plain.mission_time = timed.mission_time = 50
    for name in (name for name, measure in MEASURES.items() if measure.applies_to(plain)):
        expected, found = (value(model, name, [0, 0.5, 7, 90]) for model in (plain, timed))
        if isinstance(expected, dict):
            expected, found = np.array(list(expected.values())), np.array(list(found.values()))
        assert found == pytest.approx(expected, rel=1e-8, abs=1e-14), name


@pytest.mark.parametrize("joined", ["first_of", "last_of"])
def test_gumbel_at_1_is_independence(joined):
    def curve(copula):
        return value(unit(1, f"{joined}(weibull(2, 1), gamma(3, 0.5){copula})"), "availability", [1, 2, 9])

    assert curve(", gumbel(1)") == close(curve(""))
    assert curve(", gumbel(1 + 1e-9)") == close(curve(""), 1e-8)


def test_the_papers_formula_taken_literally():
    assert value(unit(1, "hazard(gumbel_hougaard(1, age, 1))"), "mdt") == close(0.596347362323, 1e-11)


def test_the_weibull_station_at_shape_1_is_the_papers_station():
    for measure in ("availability", "mttf"):
        found = value(example("pumping-station-weibull"), measure, [1, 5], scenario="exponential")
        assert found == close(value(example("pumping-station"), measure, [1, 5]))


def test_two_ages_in_one_state_are_estimated_but_only_where_they_matter():
    model = pair(0.1, "deterministic(2)")
    model.add_transition("Down", "Two", kind="repair", time="uniform(1, 5)")
    assert not relgui.check(model)
    assert value(model, "mttf") == close(value(pair(0.1, "deterministic(2)"), "mttf"))
    assert not relgui.solve(model, "mttf").log.is_estimate
    assert relgui.solve(model, "steady_availability").log.is_estimate


def test_a_missed_tolerance_is_never_silent(monkeypatch):
    assert "misses the tolerance" in relgui.solve(unit(1, "lognormal(0, 1e-10)"), "mdt").warnings[0]
    with pytest.raises(SolveError, match="could not be integrated"):
        value(unit(1, "gamma(0.001, 1)"), "mdt")
    monkeypatch.setattr(marching, "MAX_WORK", 20)
    model = unit("deterministic(1)", "deterministic(2)")
    with pytest.raises(NeedsSimulationError, match="earlier times"):
        regenerative_process(model, model.scope(), Log()).transient(np.array([1e6]), [Quantity.DOWN], [])


def test_scenarios_sweeps_and_sensitivity():
    model = unit(0.1, "deterministic(d)", d=2)
    model.scenarios["slow"] = {"d": 10}
    assert value(model, "steady_availability", scenario="slow") == close(0.5)
    swept = relgui.sweep(model, "steady_availability", vary={"d": [2.5, 10]})
    assert swept["steady_availability"] == close([0.8, 0.5])
    assert relgui.sensitivity(model, "steady_availability")["steady_availability"]["d"] == close(
        -0.1 / 1.44, 1e-7
    )
    with pytest.raises(ModelError, match="arrow Down → Up"):
        value(model, "mttf", parameters={"d": -1})
