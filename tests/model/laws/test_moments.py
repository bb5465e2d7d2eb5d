import pytest
from scipy import stats

from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import ModelError
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import law_numbers
from relgui.model.laws.catalog import parse_law
from relgui.model.laws.moments import (
    HAS_SPREAD,
    law_with_mean,
    law_with_spread,
    mean_text,
)
from relgui.model.laws.scaling import reciprocal, scaled

SCOPE = Scope({"MTTR": 8, "a": 3, "b": 5})
FROZEN = {
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "erlang": lambda stages, mean: stats.gamma(stages, scale=mean / stages),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=SCOPE.number(f"exp({mu})")),
}


@pytest.mark.parametrize("mean", ["8", "MTTR", "a + b", "24/a"])
@pytest.mark.parametrize("name", sorted(HAS_SPREAD))
def test_a_law_has_the_mean_and_spread_that_were_asked_for(name, mean):
    law = parse_law(law_with_spread(name, mean, "2", SCOPE))
    frozen = FROZEN[name](*law_numbers(law, SCOPE))
    assert (frozen.mean(), frozen.std()) == pytest.approx((8, 2), rel=2e-6)
    assert mean_text(law, SCOPE) == mean


@pytest.mark.parametrize("name", [*sorted(HAS_SPREAD), "exponential", "deterministic", "hazard"])
def test_a_new_law_keeps_the_mean(name):
    assert distribution_of(parse_law(law_with_mean(name, "MTTR")), SCOPE).mean == pytest.approx(8, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "2",
        "a",
        "a - b",
        "-a",
        "2*a",
        "2/a",
        "1/(a*b)",
        "1/(a)^(b)",
        "2/a/b",
        "2**a",
        "2*a + b",
        "3 b",
        "1/(a+b)",
    ],
)
def test_expressions_are_scaled_and_inverted(text):
    assert SCOPE.number(scaled(0.25, text)) == pytest.approx(SCOPE.number(text) / 4)
    assert SCOPE.number(reciprocal(text)) == pytest.approx(1 / SCOPE.number(text))


@pytest.mark.parametrize(("name", "spread"), [("uniform", "7"), ("gamma", "0"), ("weibull", "1e-5")])
def test_an_impossible_spread_is_refused(name, spread):
    with pytest.raises(ModelError, match="spread"):
        law_with_spread(name, "8", spread, SCOPE)
