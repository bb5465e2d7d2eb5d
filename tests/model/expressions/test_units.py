import pytest

from relgui import ModelError
from relgui.model.expressions.dimensions import AMOUNT, AMOUNT_PER_TIME, DURATION, NUMBER, RATE
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import plain

SCOPE = Scope({"μ": "4 hours", "λ": "2/yr", "x": 0.5, "twice": "2μ"})


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("2,5 x 10^-6 /h", 2.5e-6), ("2 x 10^5 h", 5e-6), ("2,5·10^-6", 2.5e-6), ("2,5*10^(-3)", 2.5e-3),
        ("5x10^-7", 5e-7), ("2,5x10⁻⁷/h", 2.5e-7), ("2 x10^5 h", 5e-6),
        ("10 - 6", 4), ("(10-6)*x", 2), ("2*105", 210), ("1 per 100 h", 0.01), ("2 yr^-1", 2 / 8760),
        ("0.002/h", 0.002), ("2 per year", 2 / 8760), ("1/(500 h)", 0.002), ("3 per 1e6 h", 3e-6),
        ("0.5 %/1000 h", 5e-6), ("0.5% per 1000 hrs", 5e-6), ("3 per 10^6 h", 3e-6),
        ("3 per 2×10⁶ h", 1.5e-6), ("3 failures per million hours", 3e-6), ("3 failures/1e6 h", 3e-6),
        ("2.5 FPMH", 2.5e-6), ("500 fit", 5e-7), ("2×10⁻⁶ h⁻¹", 2e-6), ("2.5E-7 1/h", 2.5e-7),
        ("0,002/h", 0.002), ("2,5e-7 /h", 2.5e-7), ("1/min", 60), ("1/s", 3600),
        ("1/d + 1/wk", 1 / 24 + 1 / 168), ("1/mo", 1 / 730), ("x/μ", 0.125), ("8 h", 0.125), ("8h", 0.125),
        ("8 Hours", 0.125), ("30 min", 2), ("1 h 30 min", 1 / 1.5), ("0,5 h", 2), ("(1/2) hour", 2),
        ("2×10^5 h", 5e-6), ("50 000 h", 2e-5), ("1,200,000 h", 1 / 1.2e6), ("4*hours", 0.25),
        ("1.5 million hours", 1 / 1.5e6), ("μ", 0.25), ("twice", 0.125), ("1/500", 0.002),
        ("min(1,200/h)", 1), ("λ + 0.5", 2 / 8760 + 0.5), ("λ^2*μ", 4 * (2 / 8760) ** 2),
        ("sqrt(λ/μ)", (0.5 / 8760) ** 0.5),
    ],
)  # fmt: skip
def test_a_rate_is_read_as_it_is_written(text, per_hour):
    assert SCOPE.rate(text) == pytest.approx(per_hour, rel=1e-14)
    in_days = Scope({"μ": "4 hours", "λ": "2/yr", "x": 0.5, "twice": "2μ"}, "d")
    if SCOPE.dimension(text) is not None and "0.5" not in text[3:] and "min(" not in text:
        assert in_days.rate(text) == pytest.approx(24 * per_hour, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "sort", "value"),
    [
        ("$300", AMOUNT, 300), ("300 €", AMOUNT, 300), ("-$1,200.50", AMOUNT, -1200.5),
        ("1.200,50 €", AMOUNT, 1200.5), ("1 200 EUR", AMOUNT, 1200), ("50*μ", AMOUNT, 200),
        ("1,200 per day", AMOUNT_PER_TIME, 50), ("$1,200/d", AMOUNT_PER_TIME, 50),
        ("48 €/d", AMOUNT_PER_TIME, 2), ("8 h/d", NUMBER, 1 / 3),
    ],
)  # fmt: skip
def test_money_and_shares(text, sort, value):
    assert SCOPE.read(text, sort) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "sort", "readings"),
    [
        ("1/500 hours", RATE, ("1/(500 hours)", "(1/500) hours")),
        ("1/2 h", DURATION, ("1/(2 h)", "(1/2) h")),
        ("2μ", RATE, ("2/μ", "1/(2μ)")),
        ("2*4 hours", RATE, ("1/(2*4 hours)",)),
        ("2/year", DURATION, ("0.5 years",)),
        ("1 hour + 2/hour", RATE, ("1/(1 hour) + 2/hour",)),
        ("1 hour + 2/hour", DURATION, ("1 hour + 0.5 hours",)),
        ("0.001*μ", NUMBER, ("0.001*μ/hour",)),
        ("50,000 h", RATE, ("50000 h", "50 h")),
        ("1,200 per year", RATE, ("1200 per year", "1.2 per year")),
        ("10-6", RATE, ("10^-6", "10 - 6")),
        ("1.2 x 10-6 /h", RATE, ("1.2 x 10^-6 /h", "1.2 x 10 - 6 /h")),
        ("2,5·10−6 h-1", RATE, ("2,5·10^-6 h^-1", "2,5·10 - 6 h - 1")),
        ("12 per 106 h", RATE, ("12 per 10^6 h", "12 per 106.0 h")),
        ("2×105 h", DURATION, ("2×10^5 h", "2×105.0 h")),
        ("0.5 yr-1", RATE, ("0.5 yr^-1", "0.5 yr - 1")),
        ("1.200 €", AMOUNT, ("1200 €", "1.2 €")),
        ("1,200 per day", AMOUNT, ()),
        ("$300", RATE, ()),
        ("exp(0.002/h)", RATE, ()),
    ],
)
def test_what_does_not_fit_is_refused_with_its_readings(text, sort, readings):
    with pytest.raises(ModelError) as caught:
        SCOPE.read(text, sort)
    assert caught.value.readings == readings


@pytest.mark.parametrize("text", ["h", "2*s", "x h", "x/d"])
def test_a_short_unit_needs_a_written_number(text):
    with pytest.raises(ModelError, match="unknown name"):
        SCOPE.number(text)


def test_a_parameter_wins_over_a_word():
    scope = Scope({"h": 3, "per": 5, "y": "2 per year"})
    assert (scope.rate("8 h"), scope.number("y"), scope.number("2 per h")) == (24, 87600, 30)


def test_plain_parameters_and_the_time_fit_anything():
    assert [SCOPE.dimension(text) for text in ("x", "x*μ", "t/μ", "2*3", "2μ", "λ*μ")] == [None] * 4 + [1, 0]


def test_a_mean_time_of_zero_is_no_rate():
    with pytest.raises(ModelError, match="mean time 0 h is 0"):
        SCOPE.rate("0 h")


def test_a_unit_is_not_drawn_like_a_factor():
    assert [plain(text) for text in ("8h", "8*h", "3 per 1e6 h", "$300")] == [
        "8 h",
        "8·h",
        "3/(1000000 h)",
        "$300",
    ]
