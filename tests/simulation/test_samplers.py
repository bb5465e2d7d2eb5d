import numpy as np
import pytest
from scipy import stats

from relgui.base.errors import Place
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import COPULAS, LAWS, parse_law
from relgui.simulation.samplers import sampler_of

TIMES = np.array([0.05, 0.3, 1, 2.5])
A, B = stats.weibull_min(2, scale=1.5).sf(TIMES), stats.gamma(0.5, scale=2).sf(TIMES)
PAIR = "weibull(2, 1.5), gamma(0.5, 2)"


def gumbel(u, v, theta):
    return np.exp(-(((-np.log(u)) ** theta + (-np.log(v)) ** theta) ** (1 / theta)))


def clayton(u, v, theta):
    return (u**-theta + v**-theta - 1) ** (-1 / theta)


def frank(u, v, theta):
    return -np.log1p(np.expm1(-theta * u) * np.expm1(-theta * v) / np.expm1(-theta)) / theta


SURVIVALS = {
    "exponential(2)": np.exp(-2 * TIMES),
    "deterministic(0.5)": TIMES < 0.5,
    "uniform(0.2, 2)": stats.uniform(0.2, 1.8).sf(TIMES),
    "erlang(3, 1.5)": stats.erlang(3, scale=0.5).sf(TIMES),
    "gamma(0.5, 2)": B,
    "weibull(0.4, 2)": stats.weibull_min(0.4, scale=2).sf(TIMES),
    "lognormal(-0.5, 1.2)": stats.lognorm(1.2, scale=np.exp(-0.5)).sf(TIMES),
    "hazard(0.5/sqrt(age))": np.exp(-np.sqrt(TIMES)),
    "hazard(gumbel_hougaard(1, age, 1))": np.exp(-np.expm1(TIMES)),
    f"first_of({PAIR})": A * B,
    f"first_of({PAIR}, gumbel(1))": A * B,
    f"last_of({PAIR}, gumbel(2.5))": A + B - gumbel(A, B, 2.5),
    f"first_of({PAIR}, clayton(3))": clayton(A, B, 3),
    f"last_of({PAIR}, frank(6))": A + B - frank(A, B, 6),
    f"first_of({PAIR}, frank(-4))": frank(A, B, -4),
    f"first_of({PAIR}, frank(5000))": np.minimum(A, B),
    f"first_of(first_of({PAIR}, frank(3)), exponential(1), gumbel(2))": gumbel(
        frank(A, B, 3), np.exp(-TIMES), 2
    ),
}


@pytest.mark.parametrize("text", SURVIVALS)
def test_draws_follow_the_law(text):
    sampler = sampler_of(parse_law(text), Scope({}), Place("transition", 0, "arrow"))
    with np.errstate(all="ignore"):
        draws = sampler.draw(np.random.default_rng(1), 30_000)
        assert sampler.survival(TIMES) == pytest.approx(SURVIVALS[text] * 1.0, abs=1e-5)
    assert (draws[:, None] > TIMES).mean(axis=0) == pytest.approx(SURVIVALS[text] * 1.0, abs=0.011)


def test_every_law_and_copula_is_among_them():
    assert all(any(f"{name}(" in text for text in SURVIVALS) for name in LAWS | COPULAS)
