import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relgui.base.errors import ModelError
from relgui.base.numbers import bare_number, decimal_mark_of, format_number
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import latex, latex_text, plain
from relgui.model.model import Model

PARAMETERS = {
    "lambda": 3, "lambda_1": 5, "mu": 7, "v2": 11, "n": 4, "e": 13, "E": 17, "I": 19, "N": 23, "S": 29,
    "beta": 31, "gamma": 37, "lambda_DU": 41, "derived": "2 lambda",
}  # fmt: skip


def value(text, unit="h", **parameters):
    return Scope(PARAMETERS | parameters, unit).number(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2λ", 6), ("3 v2", 33), ("(n-1)λ₁", 15), ("2·μ", 14), ("2\N{MICRO SIGN}", 14), ("2×ʎ", 6),
        ("2e-3", 0.002), ("2e", 26), ("2e - 3", 23), ("E*I*N*S", 17 * 19 * 23 * 29), ("beta*lambda", 93),
        ("gamma(n+1)", 185), ("2^3^2", 512), ("-2^2", -4), ("2**-1", 0.5), ("λ²", 9), ("10⁻³", 0.001),
        ("1/(2λ)", 1 / 6), ("2λ/3", 2), ("log(exp(2))", 2), ("log10(1000)", 3), ("min(3, 1, 2)", 1),
        ("max(λ, μ)", 7), ("abs(−2)", 2), ("λ_DU + λDU", 82), ("derived + 1", 7), ("2%", 0.02),
        ("500 FIT", 5e-7), ("2/year", 2 / 8760), ("1/(8 hours)", 0.125), ("0,001", 0.001), ("1,5e3", 1500),
        ("gumbel_hougaard(1, 1, 1)", math.e), ("gumbel_hougaard(2, 3, exp(4))", math.exp(5)),
        ("gumbel_hougaard(1, 0, 0.5)", 0.5),
    ],
)  # fmt: skip
def test_what_engineers_type(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-14)


def test_units_follow_the_time_unit_and_yield_to_parameters():
    assert value("500 FIT", "years") == pytest.approx(500e-9 * 8760)
    assert value("90 minutes", "s") == 5400
    assert value("2 day", day=5) == 10


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("1/2λ", "ambiguous"), ("1/8 hours", "ambiguous"), ("1,000", "decimals or thousands"),
        ("0,5 λ", "comma"), ("2 3", "unexpected '3'"), ("(1", "ends too soon"), ("", "no value"),
        ("1/0", "infinite"), ("9^9^9^9", "infinite"), ("sqrt(-1)", "no real value"), ("λμ", "unknown name"),
        ("lamda", "write lambda"), ("2t", "only in a rate"), ("age", "hazard"), ("exp(1, 2)", "exp\\(x\\)"),
        ("(" * 500 + "1" + ")" * 500, "nested"), ("__import__('os')", "unexpected"),
        ("gumbel_hougaard(0.5, 1, 1)", "θ ≥ 1"), ("gumbel_hougaard(1.5, 1, 0.5)", "θ is whole"),
    ],
)  # fmt: skip
def test_bad_expressions_say_why(text, complaint):
    with pytest.raises(ModelError, match=complaint):
        value(text)


def test_a_ring_of_parameters_is_named():
    with pytest.raises(ModelError, match="a → b → a"):
        value("a", a="b", b="a")


def test_a_long_chain_of_parameters_needs_no_recursion():
    chain = {f"p{i}": f"p{i + 1} + 1" for i in range(3000)} | {"p3000": 0}
    assert Scope(chain).number("p0") == 3000


def test_a_phase_reads_the_values_from_before_it():
    phase = Scope({"a": 1, "b": 2, "sum": "a + b"}).in_phase({"a": "10 b + sum", "b": "a"})
    assert [phase.number(name) for name in ("a", "b", "sum")] == [23, 1, 24]


def test_names_drawn_alike_are_one():
    assert len({name_key(name) for name in ("lambda_1", "lambda1", "λ1", "λ₁", "λ_1")}) == 1
    assert len({name_key(name) for name in ("mu", "Mu", "MU", "mu1", "mus1", "m_u")}) == 6


def test_the_rest_of_a_file_settles_a_comma():
    assert bare_number("1,000", decimal_mark_of(["0,5", "1,000"])) == 1
    assert bare_number("1,000", decimal_mark_of(["0.5", "1,000"])) == 1000


@pytest.mark.parametrize(
    ("number", "text"),
    [(0.99999999123, "0.99999999123"), (1.234567e-20, "1.23457e-20"), (math.inf, "∞"), (None, "undefined")],
)
def test_results_show_where_the_nines_end(number, text):
    assert format_number(number) == text


def test_typesetting():
    assert [plain(text) for text in ("2*lambda_1", "(n-1)*mu", "a*b^2/c")] == ["2λ₁", "(n − 1)μ", "a·b²/c"]
    assert latex("2*lambda/mu").replace(" ", "") == r"\frac{2\,\lambda}{\mu}"
    assert latex_text("$x_{ 50%") == r"\$x\_\{ 50\%"


_EXPRESSIONS = st.recursive(
    st.sampled_from(["2", "0.5", "1e-3", "lambda", "e", "v2", "n"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from("+-*/"), inner).map("".join),
        inner.map("({})".format),
        inner.map("(-{})".format),
        inner.map("({})^2".format),
    ),
    max_leaves=8,
)


@given(_EXPRESSIONS)
def test_what_is_shown_means_what_was_typed(text):
    try:
        expected = value(text)
    except ModelError:
        return
    assert value(plain(text)) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_a_models_scope_follows_its_parameters_and_its_time_unit():
    model = Model(parameters={"a": 2, "b": "a*1 day"})
    before = model.scope()
    assert before is model.copy().scope()
    assert before.number("b") == 48
    model.parameters["a"] = 3
    assert (model.scope().number("b"), before.number("b")) == (72, 48)
    model.time_unit = "day"
    assert model.scope().number("b") == 3
