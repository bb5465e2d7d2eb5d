import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import relgui
from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import SolveError
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import copula_of, hazard_season
from relgui.model.laws.catalog import parse_law

COPULAS = {
    "gumbel": lambda u, v, a: mpmath.exp(-(((-mpmath.log(u)) ** a + (-mpmath.log(v)) ** a) ** (1 / a))),
    "clayton": lambda u, v, a: (u**-a + v**-a - 1) ** (-1 / a),
    "frank": lambda u, v, a: (
        -mpmath.log(1 + mpmath.expm1(-a * u) * mpmath.expm1(-a * v) / mpmath.expm1(-a)) / a
    ),
}


def law(text):
    return distribution_of(parse_law(text), Scope({}))


@pytest.mark.parametrize("joined", ["first_of", "last_of"])
@pytest.mark.parametrize(
    ("copula", "theta"),
    [("gumbel", 1.01), ("gumbel", 6), ("clayton", 0.01), ("clayton", 20)]
    + [("frank", theta) for theta in (-40, 0.1, 60)],
)  # fmt: skip
def test_copulas_keep_their_digits_in_both_tails(joined, copula, theta):
    def survival(age):
        u, v = mpmath.exp(-age), mpmath.exp(-((age / 2) ** 1.5))
        both = COPULAS[copula](u, v, mpmath.mpf(theta))
        return both if joined == "first_of" else u + v - both

    pair = law(f"{joined}(exponential(1), weibull(1.5, 2), {copula}({theta}))")
    ages = np.array([1e-12, 1e-4, 0.7, 9, 60])
    with mpmath.workdps(200):
        points = [mpmath.mpf(age) for age in ages]
        expected = [[1 - survival(x), survival(x), -mpmath.diff(survival, x)] for x in points]
    found = np.transpose([*pair.tails(ages), pair.density(ages)])
    assert found == pytest.approx(np.array(expected, dtype=float), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("deterministic(3)", 3),
        ("uniform(1, 4)", 2.5),
        ("erlang(mean=7, stages=3)", 7),
        ("weibull(0.25, 1)", 24),
        ("lognormal(0, 4)", math.exp(8)),
        ("hazard(0.5/sqrt(age))", 2),
        ("hazard(1.5/(1 + age))", 2),
        ("hazard(max(0, age - 3.001))", 3.001 + math.sqrt(math.pi / 2)),
        ("first_of(exponential(1), deterministic(2), clayton(3))", 1 - math.exp(-2)),
        ("last_of(exponential(1), exponential(2))", 1 + 1 / 2 - 1 / 3),
        ("exponential(0)", math.inf),
    ],
)
def test_means(text, mean):
    assert law(text).mean == pytest.approx(mean, rel=1e-11)


def test_a_fixed_time_inside_a_pair_keeps_part_of_its_mass():
    assert law("first_of(exponential(1), deterministic(2), frank(5))").mass_at(2) == pytest.approx(
        math.exp(-2)
    )
    assert law("last_of(exponential(1), deterministic(2))").mass_at(2) == pytest.approx(1 - math.exp(-2))
    assert law("first_of(uniform(0, 1), deterministic(2))").mass_at(2) == 0


def test_a_narrow_gamma_density_is_scipys():
    ages = np.linspace(0, 2, 21)
    assert law("erlang(600, 1)").density(ages) == pytest.approx(
        stats.gamma.pdf(ages, 600, 0, 1 / 600), rel=1e-10
    )


@pytest.mark.parametrize(
    ("name", "theta", "tau"),
    [
        ("gumbel", 2, 0.5),
        ("clayton", 2, 0.5),
        ("frank", 5.7363, 0.5),
        ("frank", -5.7363, -0.5),
        ("frank", 0, 0),
    ],
)
def test_kendalls_tau(name, theta, tau):
    joined = parse_law(f"first_of(exponential(1), exponential(1), {name}({theta}))")
    assert copula_of(joined.nested[2], Scope({})).kendall_tau() == pytest.approx(tau, abs=1e-5)


def test_a_hazard_with_too_many_seasons_is_sent_to_a_rate_in_t():
    with pytest.raises(SolveError, match="write it as a rate in t"):
        distribution_of(parse_law("hazard(1e-7*(1 + sin(age/1394)))"), Scope({})).landmarks(math.inf)


def test_a_season_that_stops_late_in_life_is_not_taken_to_repeat():
    assert hazard_season(parse_law("hazard(1e-6*(1 + sin(min(age, 2e6)/1394)))"), Scope({})) is None


@pytest.mark.parametrize("rate", [1e-6, 1e-9])
def test_a_seasonal_hazard_against_its_integral(rate):
    def cumulative(age):
        return rate * (age + 1394 * (1 - math.cos(age / 1394)))

    law, year = f"hazard({rate}*(1 + sin(age/1394)))", math.tau * 1394
    mean = integrate.quad(lambda age: math.exp(-cumulative(age)), 0, year)[0] / -math.expm1(-cumulative(year))
    assert distribution_of(parse_law(law), Scope({})).mean == pytest.approx(mean, rel=1e-11)
    model = relgui.Model(system=relgui.System((relgui.Subsystem("Seal", life=law, repair=1 / 8),)))
    failed = relgui.solve(model, "unreliability", [100, 260_000])["unreliability"]
    assert failed == pytest.approx([-math.expm1(-cumulative(t)) for t in (100, 260_000)], rel=1e-10, abs=0)
    if rate == 1e-6:
        assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(mean, rel=1e-10)
