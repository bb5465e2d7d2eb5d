"""Percentiles, chances and shares against closed forms."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import relgui
from relgui.base.progress import watched_by
from relgui.model.units.conversion import convert_time_unit
from relgui.shipped_files import example_paths
from relgui.study.measures.catalog import MEASURES
from relgui.study.uncertainty.telling import interval, verdicts, with_error
from tests.models import diagram, unit

Z = stats.norm.ppf(0.95)


def doubted(model, **distributions):
    model.uncertainty = distributions
    return model


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("factor(3)", stats.lognorm(math.log(3) / Z, scale=0.5)),
        ("uniform(0.2, 1)", stats.uniform(0.2, 0.8)),
        ("triangular(0.2, 0.4, 1)", stats.triang(0.25, 0.2, 0.8)),
        ("normal(0.5, 0.05)", stats.norm(0.5, 0.05)),
        ("lognormal(-1, 0.4)", stats.lognorm(0.4, scale=math.exp(-1))),
        ("gamma(9, 0.05)", stats.gamma(9, scale=0.05)),
        ("beta(6, 3)", stats.beta(6, 3)),
    ],
)
def test_the_mttf_of_a_unit_has_the_percentiles_of_its_inverse_rate(text, law):
    result = relgui.uncertainty(doubted(unit(0.5), lam=text), "mttf", samples=4096)
    expected = [law.expect(lambda rate: 1 / rate, lb=1e-6), *1 / law.ppf([0.95, 0.5, 0.05])]
    assert list(result["mttf"].values()) == pytest.approx(expected, rel=2e-3)
    assert result.shares == {"mttf": {"lam": 1}}


def product_model():
    """Its measure is the product of two lognormal numbers."""
    model = doubted(unit(1, 1), lam="lognormal(0, 0.4)", mu="lognormal(0, 0.2)", idle="factor(2)")
    model.parameters["idle"] = 1
    model.measures = {"both": relgui.OwnMeasure(formula="mttf*mdt")}
    return model


def test_total_indices_match_the_closed_form():
    result = relgui.uncertainty(product_model(), "both", samples=8192)
    a, b = math.exp(0.16), math.exp(0.04)
    expected = {"lam": b * (a - 1) / (a * b - 1), "mu": a * (b - 1) / (a * b - 1), "idle": 0}
    assert result.shares["both"] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("correlation", [-0.8, 0.5, 1])
def test_correlated_parameters_move_together_and_share_one_index(correlation):
    model = product_model()
    model.correlations = {"lam": {"mu": correlation}}
    result = relgui.uncertainty(model, "both", samples=4096)
    assert result["both"]["p95"] == pytest.approx(math.exp(Z * (0.2 + 0.16 * correlation) ** 0.5), rel=0.01)
    assert result.groups == [["lam", "mu"], ["idle"]]
    assert result.shares["both"] == pytest.approx({"lam": 1, "mu": 1, "idle": 0}, abs=0.02)


def test_the_stated_error_covers_the_true_one():
    runs = [relgui.uncertainty(product_model(), "both", samples=256, seed=s, shares=False) for s in range(20)]
    for figure, truth in (("mean", math.exp(0.1)), ("p95", math.exp(Z * 0.2**0.5))):
        true = np.mean([(run["both"][figure] - truth) ** 2 for run in runs]) ** 0.5
        stated = np.mean([run.standard_errors["both"][figure] for run in runs])
        assert 0.7 * true < stated < 4 * true


def test_a_seed_gives_the_same_numbers_on_any_executor():
    model, seen = product_model(), []
    with watched_by(lambda fraction, activity: seen.append(activity)):
        alone = relgui.uncertainty(model, "both", seed=3)
    with ThreadPoolExecutor(2) as executor:
        assert relgui.uncertainty(model, "both", seed=3, executor=executor).measures == alone.measures
    assert relgui.uncertainty(model, "both", seed=4).measures != alone.measures
    assert "Solving samples" in seen


def test_curves_and_states_have_percentiles_at_the_times_as_asked():
    model = doubted(unit(0.5, 2), lam="uniform(0.1, 1.1)")
    result = relgui.uncertainty(model, ["reliability", "steady_state_probabilities"], [2, 0, 1], samples=128)
    assert result["reliability"]["p5"] == pytest.approx(np.exp(-1.05 * np.array([2, 0, 1])), rel=0.02)
    assert result["steady_state_probabilities"]["p50"]["Up"] == pytest.approx(2 / 2.6, rel=0.01)


def test_a_mean_time_in_a_rate_field_stays_a_mean_time():
    model = doubted(unit(0.001, "8 hours"), mu="triangular(4 h, 8 h, 1 day)")
    median = stats.triang(0.2, 4, 20).median()
    assert relgui.uncertainty(model, "mdt")["mdt"]["p50"] == pytest.approx(median, rel=2e-3)


def test_a_time_law_is_sampled_one_by_one():
    model = diagram([], scale=10)
    model.add_state("Up"), model.add_state("Down", "down")
    model.add_transition("Up", "Down", time="weibull(2, scale)")
    result = relgui.uncertainty(doubted(model, scale="uniform(5, 15)"), "mttf", samples=16)
    assert result.outputs["mttf"] == pytest.approx(result.inputs["scale"] * math.gamma(1.5))


def test_impossible_samples_are_named_beforehand_and_counted():
    model = doubted(unit(1), lam="uniform(-1, 3)")
    [problem] = relgui.check(model)
    assert (problem.severity, problem.place.key) == ("warning", "lam")
    assert "allows impossible values" in problem.message
    result = relgui.uncertainty(model, "mttf", samples=256)
    assert len(result.failures) == 64
    assert all(point["lam"] < 0 for point, _ in result.failures)
    assert any(text.startswith("64 of 256 samples could not be solved") for text in result.warnings)
    assert result["mttf"]["p50"] == pytest.approx(1 / 1.5, rel=0.01)


def test_solve_keeps_the_value_and_a_set_value_is_not_lost():
    model = doubted(unit(1, "1/MTTR"), lam="factor(2)", mu="uniform(1, 3)")
    model.parameters["MTTR"] = 0.5
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(1)
    result = relgui.uncertainty(model, ["mttf", "mdt"], parameters={"lam": 4, "MTTR": 7})
    assert result["mttf"]["p50"] == pytest.approx(0.25, rel=2e-3)
    assert result["mdt"]["p5"] == pytest.approx(7)
    assert "mu is held" in " ".join(result.warnings)


def test_a_sil_band_has_its_confidence():
    model = relgui.load(example_paths()["1oo1"])
    rate = next(name for name in model.parameters if name.lower().endswith(("_d", "du")))
    result = relgui.uncertainty(doubted(model, **{rate: "factor(10)"}), "pfd_avg", targets="SIL 2")
    law = stats.lognorm(math.log(10) / Z, scale=model.scope().number(rate))
    edge = law.ppf(result.chances["SIL 2"])
    assert relgui.solve(model, "pfd_avg", parameters={rate: edge})["pfd_avg"] == pytest.approx(1e-2, rel=0.03)
    assert f"SIL 2 with {result.chances['SIL 2']:.0%}" in next(verdicts(result))


@pytest.mark.parametrize("time_unit", ["hour", "year"])
@pytest.mark.parametrize(
    "target",
    [
        "mttf >= 999 h", "steady_availability ≥ 99.9%", "downtime_per_year <= 8.76",
        "downtime_per_year <= 8.76 h", "downtime_per_year < 8.76 h/year", "failures_per_year < 8.76/year",
        "999 hours < mttf < 1000 years",
    ],
)  # fmt: skip
def test_a_target_means_the_same_in_any_unit(target, time_unit):
    model = doubted(unit("1/(999 h)", "1/h"), lam="factor(3)")
    convert_time_unit(model, time_unit)
    assert relgui.uncertainty(model, targets=target).chances[target] == pytest.approx(0.5, abs=0.002)


def test_the_words_claim_no_more_than_the_samples_show():
    model = doubted(unit(0.001, 1), lam="uniform(0.0005, 0.0015)")
    model.availability_target = "99%"
    result = relgui.uncertainty(model, "steady_availability", targets="mttf > 5000")
    assert list(verdicts(result)) == [
        "MTTF > 5000 h is met with under 0.1% confidence.",
        "Steady availability ≥ 99% is met with over 99.9% confidence.",
    ]
    assert "between 0.99855 and 0.99945 with" in interval(result, MEASURES["steady_availability"], model)
    assert with_error(1234.567, 23) == "1230 ± 20"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"samples": 3}, "samples must number"),
        ({"seed": -1}, "seed must be"),
        ({"targets": "good"}, "is not a target"),
        ({"targets": "mtf > 3"}, "Did you mean"),
        ({"targets": "mttf > 2/year"}, "does not suit"),
        ({"targets": "steady_availability > 99.5"}, "with its sign"),
        ({"parameters": {"lam": 2}}, "nothing is left uncertain"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(relgui.ModelError, match=message):
        relgui.uncertainty(doubted(unit(), lam="uniform(0.5, 2)"), "mttf", **arguments)


def test_a_model_without_distributions_says_where_to_give_them():
    with pytest.raises(relgui.ModelError, match="no parameter is uncertain"):
        relgui.uncertainty(unit())
