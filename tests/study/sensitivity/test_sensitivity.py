import math
import random
import re

import numpy as np
import pytest

import relgui
from relgui.base.parallel import local_processes
from relgui.model.elements import Inspection, Move, Phase, Profit, Subsystem, System
from relgui.model.expressions.functions import FUNCTIONS
from relgui.study.measures.catalog import MEASURES
from relgui.study.sensitivity import api as sensitivity_module
from tests import oracle
from tests.models import diagram, example, parallel, unit


def derivatives_of(model, measure, times=None, **options):
    return relgui.sensitivity(model, measure, times, **options)[measure]


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("seed", "measure", "time", "method"),
    [
        (seed, *case)
        for seed, case in enumerate([
            *[(name, None, "exact") for name in ("mttf", "mttf_no_repair", "steady_availability", "mut") * 3],
            ("mtbf", None, "exact"), ("steady_unavailability", None, "exact"),
            ("availability", 1e-3, "exact"), ("unavailability", 1e7, "exact"),
            ("mean_availability", 50, "exact"),
            ("reliability", 1e8, "exact"), ("unreliability", 3, "exact"), ("hazard_rate", 1e4, "exact"),
            ("failure_frequency", 2, "exact"), ("reliability_no_repair", 1e6, "exact"),
            ("availability", 1e5, "published"), ("reliability_no_repair", 1e6, "published"),
            ("mttf_no_repair", None, "published"),
        ])
    ],
)  # fmt: skip
def test_stiff_models_match_a_hundred_digits(seed, measure, time, method):
    rows, down, values = oracle.random_rows(random.Random(seed), size=5, stiffness=5)
    ours = derivatives_of(oracle.model_of(rows, down, values), measure, time, method=method)
    expected = {name: oracle.derivative(rows, down, values, measure, name, time, method) for name in values}
    largest = max(abs(expected[name] * values[name]) for name in values)
    for name in values:
        assert ours[name] == pytest.approx(expected[name], rel=1e-9, abs=1e-15 * largest / values[name])


def test_an_availability_that_rounds_to_one_keeps_its_derivative():
    ratio = 1e-6
    rest = 1 + 4 * ratio + 12 * ratio**2 + 24 * ratio**3
    total, growth = rest + 24 * ratio**4, 4 + 24 * ratio + 72 * ratio**2
    expected = -(96 * ratio**3 * rest - 24 * ratio**4 * growth) / total**2
    assert derivatives_of(parallel(4, ratio, 1), "steady_availability")["lam"] == close(expected)
    assert derivatives_of(parallel(4, ratio, 1), "availability", 1e9)["lam"] == close([expected])


def test_derived_parameters_pass_it_on_and_have_their_own():
    model = unit(repair="1/MTTR")
    model.parameters["MTTR"] = 0.25
    assert derivatives_of(model, "steady_availability") == close(
        {"lam": -4 / 25, "mu": 1 / 25, "MTTR": -16 / 25}
    )


def test_rewards_costs_and_capacities():
    model = unit()
    model.parameters |= {"gain": 10, "fee": 2, "share": 0.5, "price": 3, "upkeep": 1}
    model.update_state("Up", reward="gain", capacity="share^2")
    model.update_transition(1, cost="fee")
    model.profit = Profit("price", "upkeep")
    found = derivatives_of(model, "profit_rate", wrt=["gain", "fee", "price", "upkeep"])
    assert found == close({"gain": 0.9, "fee": -0.9, "price": 0.9, "upkeep": -1})
    assert derivatives_of(model, "capacity", 100)["share"] == close([0.9])
    assert derivatives_of(model, "profit", 2)["gain"] == close([1.8 + (1 - math.exp(-20)) / 100])


def test_initial_probabilities_also_from_zero():
    model = unit()
    model.update_state("Up", initial="p")
    model.update_state("Down", initial="1 - p")
    for p in (0.3, 1):
        model.parameters["p"] = p
        assert derivatives_of(model, "availability", 0.1)["p"] == close([math.exp(-1)])
        assert derivatives_of(model, "mttf")["p"] == close(1)


def test_several_closed_classes():
    arrows = [
        ("Start", "Good", "a"),
        ("Start", "Bad", "b"),
        ("Good", "Off", "c"),
        ("Off", "Good", 3, "repair"),
    ]
    found = derivatives_of(diagram(arrows, down=["Bad", "Off"], a=1, b=4, c=1), "steady_availability")
    assert found == close({"a": 0.75 * 4 / 25, "b": -0.75 / 25, "c": -0.2 * 3 / 16})


def test_b10_life_and_the_mission_move_their_time():
    model = unit(failure=2, repair=0)
    model.parameters["T"], model.mission_time = 0.5, "T"
    assert derivatives_of(model, "b10_life")["lam"] == close(math.log(0.9) / 4)
    assert derivatives_of(model, "pfd_avg")["T"] == close(2 * (1 - 2 / math.e))


def test_each_state_has_its_own():
    found = derivatives_of(unit(), "steady_state_probabilities")["lam"]
    assert found == close({"Up": -0.09, "Down": 0.09})
    assert derivatives_of(unit(), "state_stays")["mu"]["Down"] == close(-1 / 81)


def test_copula_repair_at_the_papers_values():
    model = unit(repair="gumbel_hougaard(theta, x, phi)")
    model.parameters |= {"theta": 1, "x": 1, "phi": 1}
    found = derivatives_of(model, "steady_availability")
    assert found["theta"] == 0
    assert found["phi"] == found["x"] == close(math.e * found["mu"])


@pytest.mark.parametrize(
    "rate",
    [
        *(f"2 + {name}(a/b)" for name, function in FUNCTIONS.items() if function.arguments == ("x",)),
        "min(a, b) + max(a, 2b, 1)", "a^b", "-(a - 3b)/(a b)", "gumbel_hougaard(a, 0.7, b)",
        "gumbel_hougaard(3, a, b/4)", "a FIT + b/hour",
    ],
)  # fmt: skip
def test_every_function_has_its_rule(rate):
    model = diagram([("Up", "Down", rate)], down=["Down"], a=1.5, b=2.5)
    for name, derivative in derivatives_of(model, "mttf").items():
        high, low = (
            1 / model.variant(None, {name: model.parameters[name] + h}).scope().number(rate)
            for h in (1e-6, -1e-6)
        )
        assert derivative == pytest.approx((high - low) / 2e-6, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("rate", ["min(a, 1)", "1 + abs(a - 1)", "1 + sqrt(a - 1)"])
def test_a_kink_is_said_and_spoils_no_other_parameter(rate):
    result = relgui.sensitivity(diagram([("Up", "Down", f"b*({rate})")], down=["Down"], a=1, b=2), "mttf")
    assert result["mttf"] == {"a": None, "b": -0.25}
    assert "kink" in result.undefined["The derivative of mttf by a"]


def test_at_a_rate_of_zero_it_is_one_sided():
    assert derivatives_of(unit(failure=0), "steady_availability") == {"lam": close(-1 / 9), "mu": 0}
    assert derivatives_of(unit(failure=2, repair=0), "steady_availability") == {"lam": 0, "mu": close(0.5)}
    assert derivatives_of(unit(failure=0), "reliability", 3)["lam"] == close([-3])
    assert derivatives_of(parallel(2, 0, 1), "steady_unavailability")["lam"] == 0


def test_a_coverage_of_one_is_approached_from_below():
    arrows = [("Both", "One", "c*lam"), ("Both", "Down", "(1-c)*lam"), ("One", "Down", "lam")]
    assert derivatives_of(diagram(arrows, down=["Down"], c=1, lam=0.5), "mttf")["c"] == close(2)


def test_where_the_measure_jumps_there_is_a_message():
    model = unit()
    model.parameters["wear"] = 0
    model.add_state("Scrap", "down")
    model.add_transition("Up", "Scrap", "wear")
    result = relgui.sensitivity(model, ["steady_availability", "mttf"])
    assert result["steady_availability"]["wear"] is None
    assert "jumps" in result.undefined["The derivative of steady_availability by wear"]
    assert result["steady_availability"]["lam"] == close(-0.09)
    assert result["mttf"]["wear"] == close(-1)


def test_an_infinite_measure_has_none():
    result = relgui.sensitivity(unit(failure=0), "mttf")
    assert result["mttf"] == {"lam": None, "mu": None}
    assert "infinite" in result.undefined["The derivative of mttf"]


def test_elasticities():
    assert derivatives_of(parallel(2, 1e-9, 1), "mttf", elasticity=True) == close(
        {"lam": -2, "mu": 1}, rel=1e-8
    )


def test_an_mttf_of_1e237_does_not_overflow():
    assert derivatives_of(parallel(30, 1e-9, 1), "mttf", elasticity=True) == close(
        {"lam": -30, "mu": 29}, rel=1e-8
    )


def test_times_keep_their_order():
    times = np.array([2, 0, 0.5, 2])
    assert derivatives_of(unit(), "reliability", times)["lam"] == pytest.approx(
        -times * np.exp(-times), rel=1e-12
    )


def pair_of_blocks():
    system = System((Subsystem("Pumps", "n", 1, "lam", "mu"),))
    return relgui.Model(parameters={"n": 2, "lam": 0.01, "mu": 1}, system=system)


def test_blocks_and_their_whole_counts():
    assert derivatives_of(pair_of_blocks(), "mttf") == close({"lam": -1.5e4 - 1e6, "mu": 5000})
    with pytest.raises(relgui.ModelError, match="n is a whole count"):
        derivatives_of(pair_of_blocks(), "mttf", wrt="n")


def test_differences_agree_with_duals_on_every_measure(monkeypatch):
    monkeypatch.setattr(sensitivity_module, "sure_derivatives", lambda *arguments: [])
    model = example("two-pumps")
    model.mission_time = 1000
    measures = {name: measure for name, measure in MEASURES.items() if measure.applies_to(model)}
    exact = relgui.sensitivity(model, list(measures), [5, 50], wrt="lambda")
    monkeypatch.setattr(sensitivity_module, "MAX_DUAL_STATES", 0)
    differenced = relgui.sensitivity(model, list(measures), [5, 50], wrt="lambda")
    assert differenced.error_estimates["derivatives, relative"] < 1e-4
    for name, measure in measures.items():
        ours, theirs = exact[name]["lambda"], differenced[name]["lambda"]
        for state in ours if measure.per_state else [None]:
            pair = (ours[state], theirs[state]) if state else (ours, theirs)
            assert pair[1] == pytest.approx(pair[0], rel=1e-7, abs=1e-6), name


def test_differences_at_a_rate_of_zero(monkeypatch):
    monkeypatch.setattr(sensitivity_module, "MAX_DUAL_STATES", 0)
    assert derivatives_of(unit(failure=0), "steady_availability")["lam"] == close(-1 / 9, rel=1e-6)
    assert derivatives_of(unit(failure=0, repair=1), "reliability", 1e6)["lam"] == close([-1e6], rel=1e-6)
    assert (
        derivatives_of(diagram([("Up", "Down", "lam")], down=["Down"], lam=0), "steady_availability")["lam"]
        is None
    )


def test_differences_skip_a_price_only_where_it_cannot_count():
    model = diagram([("OK", "Hidden", "lam")], down=["Hidden"], lam=1e-4, price=3)
    model.inspections = (Inspection(1000, moves=(Move("Hidden", "OK"),)),)
    model.profit = Profit(revenue="price", service_cost="lam")
    availability = -math.expm1(-0.1) / 0.1
    by_lam = (math.exp(-0.1) - availability) / 1e-4
    assert derivatives_of(model, "steady_availability") == close({"lam": by_lam, "price": 0}, rel=1e-8)
    assert derivatives_of(model, "profit_rate")["price"] == close(availability, rel=1e-8)


def test_differences_give_a_smooth_curve_ten_digits():
    model = diagram([("OK", "Worn", "k/eta*(t/eta)^(k - 1)")], down=["Worn"], k=6, eta=100)
    ages = np.array([0.2, 0.6, 1.2, 1.5])
    expected = -np.log(ages) * ages**6 * np.exp(-(ages**6))
    assert derivatives_of(model, "reliability", 100 * ages, wrt="k")["k"] == close(expected, rel=1e-10)


def test_a_proof_test_interval():
    model = diagram([("OK", "Hidden", "lam")], down=["Hidden"], lam=1e-4, T=1000)
    model.inspections = (Inspection("T", moves=(Move("Hidden", "OK"),)),)
    result = relgui.sensitivity(model, ["steady_availability", "unavailability"], [500, 1000, 1500])
    by_exposure = (1.1 * math.exp(-0.1) - 1) / 0.01
    assert result["steady_availability"] == close(
        {"lam": 1000 * by_exposure, "T": 1e-4 * by_exposure}, rel=1e-8
    )
    assert result["unavailability"]["T"].tolist() == [0, None, close(-1e-4 * math.exp(-0.05), rel=1e-8)]
    assert result.error_estimates["derivatives, relative"] < 1e-6


def test_a_kink_is_not_averaged_away():
    model = diagram([("OK", "Hidden", 1e-4)], down=["Hidden"], T=1000)
    model.inspections, model.mission_time = (Inspection("T", moves=(Move("Hidden", "OK"),)),), 5000
    result = relgui.sensitivity(model, "pfd_avg")
    assert result["pfd_avg"]["T"] is None
    # A shorter interval cuts off five peaks of 1 − exp(−0.1); a longer one only moves time among the peaks.
    sides = f"{5 * -math.expm1(-0.1) / 5000:.2g} just below and 0 just above"
    assert re.search(f"kink.*{sides}", result.undefined["The derivative of pfd_avg by T"])


def test_a_derived_parameter_still_follows_the_phases():
    model = diagram([("Up", "Down", "lam")], down=["Down"], life=4, lam="1/life")
    model.phases = Phase("Harsh", 1, {"life": 1}), Phase("Mild", 1)
    assert derivatives_of(model, "reliability", 2)["lam"] == close([-2 * math.exp(-1.25)], rel=1e-7)


def test_a_weibull_life_and_an_erlang_repair_on_other_processes():
    model = diagram([("Up", "Down", 1), ("Down", "Up", 1, "repair")], down=["Down"], scale=10, d=2, stages=2)
    model.update_transition(0, rate=None, time="weibull(2, scale)")
    model.update_transition(1, rate=None, time="erlang(stages, d)")
    with local_processes() as executor:
        found = derivatives_of(model, "steady_unavailability", executor=executor)
    life = 5 * math.sqrt(math.pi)
    assert found == close({"scale": -0.2 * life / (life + 2) ** 2, "d": life / (life + 2) ** 2}, rel=1e-7)


def test_ageing():
    model = diagram([("Up", "Down", "wear")], down=["Down"], a=0.5, wear="2*a*t")
    assert derivatives_of(model, "reliability", 2) == {"a": close([-4 * math.exp(-2)], rel=1e-6)}
