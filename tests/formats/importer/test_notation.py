import pytest

from relgui.formats.importer.rates import LabelReader
from relgui.model.expressions.scope import Scope
from tests.formats.helpers import draft_of, rates, told

VALUES = {"λ": 2, "μ": 7, "λ_1": 3, "λ_2": 5, "λ_prime": 11, "λ_star": 13, "λ_plus": 17, "λ_sup2": 19}
VALUES |= {"λ_hat": 23, "MTTF": 1000, "MTTR": 10, "n": 4}


@pytest.mark.parametrize(
    ("label", "rate", "is_guess"),
    [
        ("2x10-3", 0.002, True),
        ("2.5 · 10−4/h", 2.5e-4, True),
        ("10-6", 1e-6, True),
        ("2λ′", 22, True),
        ("λ' + λ", 13, True),
        ("λ*", 13, True),
        ("λ*μ", 14, False),
        (r"$\lambda^*$", 13, True),
        (r"$\lambda^{\prime}$", 11, True),
        ("λ⁺", 17, True),
        ("λ⁽²⁾", 19, True),
        ("λ²", 4, False),
        ("λ^-1", 0.5, False),
        (r"$\lambda^{2}$", 4, False),
        (r"$2\hat{\lambda}$", 46, False),
        ("λ₁λ₂", 15, False),
        (r"$\frac{\lambda_{1}}{2}$", 1.5, False),
        (r"$\frac\lambda2$", 1, False),
        ("2λΔt", 4, True),
        ("(λ+μ) dt", 9, True),
        ("λΔt + μΔt + o(Δt)", 9, True),
        ("Exp(2λ)", 4, True),
        ("exp(-λ*0)", 1, False),
        ("MTTF/n", 0.004, True),
        ("MTTF + MTTR", 1 / 1010, True),
        ("n/MTTF", 0.004, False),
        ("λ*MTTR*μ", 140, False),
        ("1 h 30 min", 1 / 1.5, True),
        ("0.5 %/1000 h", 5e-6, False),
        ("3 failures per million hours", 3e-6, False),
    ],
)
def test_the_notation_of_papers(label, rate, is_guess):
    reading = LabelReader(None).read(label)
    assert Scope(VALUES).number(reading.rate) == pytest.approx(rate, rel=1e-14)
    assert bool(reading.remark) == is_guess


@pytest.mark.parametrize("label", ["λ(t)", "2μ(x)", "exp(500)", "2×103", "1 - λΔt"])
def test_what_only_the_user_can_tell_is_asked(label):
    reading = LabelReader(None).read(label)
    assert reading.rate is None
    assert reading.remark


def test_a_textbook_diagram_with_time_steps():
    draft = draft_of('digraph { A -> A [label="1-λΔt"]; A -> B [label="λΔt"] }', "a.dot")
    assert rates(draft, λ=2) == {("A", "B"): 2}


def test_an_attribute_that_is_not_read_is_named():
    draft = draft_of("digraph { A [spares=2, color=red]; A -> B [label=1, coverage=0.9] }", "a.dot")
    assert "of states were not read: spares." in told(draft)
    assert "of arrows were not read: coverage." in told(draft)
