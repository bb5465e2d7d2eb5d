import math

import pytest

import relgui
from relgui.model.blocks.outline.settings import update
from relgui.model.diagram.editing import set_timing, timing_text
from relgui.model.elements import Subsystem, System
from relgui.model.expressions.dimensions import RATE
from relgui.model.laws.catalog import parse_law
from relgui.model.laws.moments import relative_spread
from relgui.model.laws.wording import in_notation
from relgui.model.units.read_outs import explained
from tests.models import unit

FAILURE, REPAIR = 0, 1


def typed(text, key=REPAIR):
    model = unit(0.001, 0.1)
    set_timing(model, key, text)
    return model


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("Weibull β = 1.8, η = 3.5 years", 30660 * math.gamma(1 + 1 / 1.8)),
        ("eta=3.5 yr; beta=1.8", 30660 * math.gamma(1 + 1 / 1.8)),
        ("weibull(β=2, η=100 h)", 50 * math.sqrt(math.pi)),
        ("Weibull: shape 2 scale 100", 50 * math.sqrt(math.pi)),
        ("lognormal median 36 h, error factor 3", 36 * math.exp((math.log(3) / 1.645) ** 2 / 2)),
        ("median = 1.5 days, EF = 3", 36 * math.exp((math.log(3) / 1.645) ** 2 / 2)),
        ("Weibull 2.5, 14 months", 10220 * math.gamma(1.4)),
        ("lognormal mean 2 h sd 30 min", 2),
        ("lognormal(mean=2 h, sd=1 h)", 2),
        ("Weibull, mean 1 day, standard deviation 6 h", 24),
        ("gamma mean 8, spread 4", 8),
        ("fixed(45 min)", 0.75),
        ("3 a year", 2920),
        ("2 times an hour", 0.5),
        ("after 3 days", 72),
        ("MTTR 30 min", 0.5),
        ("MTBF = 250,000 hours", 250_000),
        ("MTBF: 1.2 million hours", 1.2e6),
        ("MTBF 8.760 h", 8.76),
        ("Gumbel-Hougaard", 1 / math.e),
        ("copula", 1 / math.e),
    ],
)
def test_a_time_in_the_words_of_a_data_sheet(text, mean):
    model = typed(text)
    assert relgui.solve(model, "mdt")["mdt"] == pytest.approx(mean)
    assert explained(text, RATE, model.scope())


@pytest.mark.parametrize(
    "text",
    ["weibull(beta * 2, eta / 3)", "weibull(shape=2, scale=9)", "beta*eta", "exp(x)", "c(x + 1)", "after",
     "gamma shape 2, scale 3", "lognormal shape 2, scale 3", "shape 1,8, scale 3", "hazard(x)", "",
     "Weibull 2,5", "mean 2 h, sd 1 h", "lognormal mean 2 days, sd 1", "lognormal mean 2, sd 0"],
)  # fmt: skip
def test_other_text_stays(text):
    assert in_notation(text) == text


@pytest.mark.parametrize(("text", "rate"), [("φ(x)", "φ"), ("2 mu0(y)", "2 mu0")])
def test_a_papers_general_repair_is_no_product(text, rate):
    assert timing_text(typed(text).transition(REPAIR)) == rate


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("MTBF 8760", "needs a unit of time"),
        ("MTBF 2/yr", "needs a unit of time"),
        ("MTTR 1,500 h", "decimals or thousands"),
        ("MTBF 1,500 years", "decimals or thousands"),
        ("every 2 yr", "'after 2 yr'"),
        ("lognormal(36 h, 0.5)", "Write ln(36 h)"),
    ],
)
def test_what_could_be_misread_is_refused(text, advice):
    [problem] = relgui.check(typed(text, FAILURE))
    assert problem.severity == "error"
    assert advice in problem.message


def test_a_spread_in_words_is_the_standard_deviation():
    model = typed("lognormal mean 2 h, sd 30 min")
    assert relative_spread(parse_law(model.transition(REPAIR).time), model.scope()) == pytest.approx(
        0.25, 1e-5
    )


def test_a_block_fails_so_many_times_a_year_too():
    model = relgui.Model(system=System((Subsystem("Mains"),)))
    update(model, [((0,), {"failure": "3 a year"})])
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(2920)
