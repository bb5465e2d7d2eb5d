import pytest
from scipy import integrate, stats

import relgui
from tests.models import unit

approx = pytest.approx


def test_the_update_is_bayes_rule_on_the_handbooks_percentiles():
    rate = relgui.handbook("0.5/year", 3, 7, "4 * 10 years", "year")
    prior = stats.gamma(rate.prior[0], scale=rate.prior[1])
    assert prior.ppf([0.5, 0.95]) == approx([0.5, 1.5])

    def weight(power, upto):
        return integrate.quad(lambda x: x**power * prior.pdf(x) * stats.poisson.pmf(7, 40 * x), 0, upto)[0]

    assert rate.mean == approx(weight(1, 3) / weight(0, 3))
    assert [weight(0, x) / weight(0, 3) for x in (rate.p5, rate.p50, rate.p95)] == approx([0.05, 0.5, 0.95])
    assert rate.warnings == ()


@pytest.mark.parametrize(("failures", "word"), [(0, "fewer"), (900, "more")])
def test_a_count_that_contradicts_the_handbook_is_doubted(failures, word):
    assert f"far {word}" in relgui.handbook(0.01, 2, failures, 10_000).warnings[0]


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ((1, 1, 0, 5), "error factor"),
        ((1, 3, 0.5, 5), "whole"),
        ((1, 3, 0, 0), "above 0"),
        (("x", 3, 0, 5), "rate"),
    ],
)
def test_bad_values_are_named(values, fault):
    with pytest.raises(relgui.ModelError, match=fault):
        relgui.handbook(*values)


def test_the_mean_becomes_a_failure_rate_in_the_models_unit():
    model, rate = unit(), relgui.handbook(0.5, 3, 7, 40, "year")
    rate.put_on(model, "Up->Down")
    assert relgui.solve(model, ["mttf"])["mttf"] == approx(8760 / rate.mean, rel=1e-5)
    assert model.uncertainty["lambda_fit"].startswith("gamma(")
    assert [problem for problem in relgui.check(model) if problem.severity == "error"] == []
    with pytest.raises(relgui.ModelError, match="is a repair"):
        rate.put_on(model, "Down->Up")


def test_a_study_of_the_uncertainty_finds_the_updated_percentiles():
    model, rate = unit(), relgui.handbook(0.5, 3, 7, 40, "year")
    rate.put_on(model, "Up->Down")
    mttf = relgui.uncertainty(model, "mttf", shares=False)["mttf"]
    assert (mttf["p5"], mttf["p95"]) == approx((8760 / rate.p95, 8760 / rate.p5), rel=0.01)
