import math

import numpy as np
import pytest
from scipy import optimize, stats

import relgui
from relgui.study.fitting.likelihood import LAWS, Likelihood

approx = pytest.approx
REFERENCES = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}
LOWER = np.array([3, 7, 12, 20, 31, 0, 0, 5, 15, 25, 40.0])
UPPER = np.array([3, 7, 12, 20, 31, 4, 9, 11, 22, math.inf, math.inf])
COUNT = np.array([1, 2, 1, 3, 1, 1, 2, 2, 4, 3, 1])


def lives(failures, survivors=()):
    """From times to failure, and (time, count) of the units that still run."""
    rows = [(time, "F", 1) for time in failures] + [(time, "S", count) for time, count in survivors]
    return [("hours", "status", "count"), *rows]


def log_likelihood(law, **parameters):
    """Of the mixed sample, from SciPy's distributions."""
    each = REFERENCES[law](**parameters)
    return COUNT @ np.log(
        np.where(LOWER == UPPER, each.pdf(UPPER.clip(max=99)), each.cdf(UPPER) - each.cdf(LOWER))
    )


@pytest.fixture(scope="module")
def mixed():
    return relgui.fit({"lower": LOWER, "upper": UPPER, "count": COUNT})


def test_the_bearing_cages_give_the_published_estimates():
    """Data of Abernethy and others (1983), as in Meeker and Escobar (1998), example 8.16.

    The book gives the shape and the B10 life, and R's survreg the longer figures.
    """
    counts = 288, 148, 124, 111, 106, 99, 110, 114, 119, 127, 123, 93, 47, 41, 27, 11, 6, 0, 1, 0, 2
    survivors = zip(range(50, 2051, 100), counts, strict=True)
    result = relgui.fit(lives([230, 334, 423, 990, 1009, 1510], survivors))
    weibull = result.fits["weibull"]
    shape, scale = weibull.parameters.values()
    assert (round(shape, 3), round(scale * (-math.log(0.9)) ** (1 / shape))) == (2.035, 3903)
    assert (shape, weibull.log_likelihood) == approx((2.035319, -76.436896), abs=5e-7)
    assert scale == approx(11792.17817, rel=1e-8)
    assert "With only 6 failures, the data cannot tell the laws apart." in result.summary
    assert "extrapolated" in result.summary[-1]


@pytest.mark.parametrize("law", LAWS)
def test_every_kind_of_censoring_agrees_with_scipy(law, mixed):
    fit = mixed.fits[law]
    assert fit.log_likelihood == approx(log_likelihood(law, **fit.parameters), abs=1e-10)
    assert fit.mean == approx(REFERENCES[law](**fit.parameters).mean())
    for name, value in fit.parameters.items():
        up, down = (log_likelihood(law, **fit.parameters | {name: value * k}) for k in (1 + 1e-5, 1 - 1e-5))
        assert (up - down) / 2e-5 == approx(0, abs=1e-6)
    k, n = len(fit.parameters), COUNT.sum()
    assert fit.aicc == approx(-2 * fit.log_likelihood + 2 * k * n / (n - k - 1))


@pytest.mark.parametrize("law", ["weibull", "lognormal", "gamma"])
def test_the_profile_likelihood_drops_by_half_of_chi_squared_at_each_end(law, mixed):
    fit = mixed.fits[law]
    for name, other in (list(fit.parameters), list(fit.parameters)[::-1]):
        for end in fit.intervals[name]:
            best = optimize.minimize_scalar(
                lambda x, fixed={name: end}, other=other: -log_likelihood(law, **fixed, **{other: x}),
                bounds=(fit.parameters[other] / 4, fit.parameters[other] * 4),
            )
            assert 2 * (fit.log_likelihood + best.fun) == approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_complete_times_give_the_closed_forms():
    times = np.array([2, 3, 5, 8, 13, 21, 34, 55.0])
    fits, logs = relgui.fit(times).fits, np.log(times)
    assert fits["exponential"].parameters["rate"] == approx(1 / times.mean(), rel=1e-10)
    assert fits["lognormal"].parameters == approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-10)
    assert fits["lognormal"].covariance == approx(np.diag([logs.var() / 8, 1 / 16]), abs=1e-5)
    assert [fit.aicc for fit in fits.values()] == sorted(fit.aicc for fit in fits.values())


def test_a_large_weibull_sample_has_the_textbook_correlation_and_is_condensed_faithfully():
    times = 1000 * stats.weibull_min(2).ppf((np.arange(5000) + 0.5) / 5000)
    result = relgui.fit(times, "weibull")
    fit, sample = result.fits["weibull"], result["life"].lives
    assert fit.parameters == approx({"shape": 2, "scale": 1000}, rel=1e-3)
    lean = 1 - np.euler_gamma
    assert fit.correlation == approx(lean / math.sqrt(math.pi**2 / 6 + lean**2), abs=1e-3)
    assert Likelihood(sample, condensed=True)(LAWS["weibull"], fit.theta) == approx(fit.log_likelihood)
    assert result.summary[0] == "Wears out: Weibull shape 2.00, between 1.96 and 2.04."


def test_many_intervals_are_condensed_without_moving_the_peak():
    random = np.random.default_rng(1)
    life = random.lognormal(5, 1, 3000)
    lower, upper = life * random.uniform(0.3, 1, 3000), life + random.uniform(0, 99, 3000)
    fit = relgui.fit({"lower": lower, "upper": upper}, "lognormal").fits["lognormal"]

    def depth(values):
        return -np.log(np.diff(REFERENCES["lognormal"](*values).cdf([lower, upper]), axis=0)).sum()

    best = optimize.minimize(depth, [5, 1], method="Nelder-Mead", options={"xatol": 1e-7})
    assert [*fit.parameters.values(), fit.log_likelihood] == approx([*best.x, -best.fun], rel=1e-6)


@pytest.mark.parametrize("factor", [1e-6, 1e9])
def test_the_size_of_the_times_does_not_matter(factor, mixed):
    scaled = relgui.fit({"lower": LOWER * factor, "upper": UPPER * factor, "count": COUNT})
    assert {law: fit.mean / factor for law, fit in scaled.fits.items()} == approx(
        {law: fit.mean for law, fit in mixed.fits.items()}, rel=1e-8
    )


def test_no_failure_gives_the_upper_bound_of_the_rate():
    ranking = relgui.fit(lives([], [(500, 4)]), confidence=0.9)["life"]
    assert ranking.best is None
    assert ranking.rate_upper_bound == approx(stats.chi2.ppf(0.9, 2) / (2 * 2000))


@pytest.mark.parametrize("times", [[8], [8, 8, 8]])
def test_times_without_spread_take_only_a_rate(times):
    ranking = relgui.fit(times)["life"]
    assert list(ranking.fits) == ["exponential"] and ranking.fits["exponential"].mean == approx(8)
    assert "no spread" in ranking.unfitted["weibull"]


def test_the_plot_uses_johnsons_ranks():
    """Failure, suspension, failure, suspension, failure: the ranks are 1, 2.25 and 4.125."""
    table = relgui.fit(lives([10, 30, 50], [(20, 1), (40, 1)])).plot().table
    assert np.array(table.rows) == approx(np.array([[10, 0.7 / 5.4], [30, 1.95 / 5.4], [50, 3.825 / 5.4]]))


def test_the_plot_of_inspected_units_shows_the_shares_found_failed():
    rows = [("lower", "upper", "count"), (0, 1, 2), (1, 2, 3), (2, 3, 1), (3, None, 4)]
    assert np.array(relgui.fit(rows).plot().table.rows) == approx(np.array([[1, 0.2], [2, 0.5], [3, 0.6]]))
