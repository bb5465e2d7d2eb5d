import pytest

from relgui import ModelError
from relgui.formats.graphs.markup import html_text
from relgui.formats.importer.rates import LabelReader, Reading
from relgui.formats.importer.values import read_value
from relgui.model.expressions.scope import Scope

VALUES = {"λ": 2, "λ_1": 3, "μ_p": 5, "c": 0.5, "MTTR": 8}


@pytest.mark.parametrize(
    ("label", "rate"),
    [
        ("1,00E-03", 0.001),
        ("1/4000", 0.00025),
        ("1,5/1000", 0.0015),
        ("0,2 %", 0.002),
        ("1½", 1.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\xa0000", 1000),
        ("2.5x10^-3", 0.0025),
        ("2×10⁻³", 0.002),
        ("=1/8", 0.125),
        ("2ʎ", 4),
        ("(1-c) λ", 1),
        ("0.1/h", 0.1),
        ("0,5 per day", 0.5 / 24),
        ("500 FIT", 5e-7),
        ("0.1 h^-1", 0.1),
        ("10:startLeft", 10),
        ("0.125:repair2", 0.125),
        ("pump fails: 2λ", 4),
        ("Repair\nμ_p", 5),
        ("rate = 2λ", 4),
        ("2λ (pump trips)", 4),
        ("repair (0.1)", 0.1),
        ("sqrt (λ*8)", 4),
        ("2 (1-c)", 1),
        ("2λ = 0.004", 0.004),
        ("MTTR", 0.125),
        ("8 h", 0.125),
        ("MTTR 8 h", 0.125),
        ("MTBF 2 days", 1 / 48),
        ("2 days", 1 / 48),
        ("2days", 1 / 48),
        (r"$2\lambda_{1}$", 6),
        (r"\(\frac{1}{2}\mu_p\)", 2.5),
        (r"$$c\cdot\lambda$$", 1),
        (html_text("2λ<sub>1</sub>c", formula=True), 3),
        (html_text("<b>10</b><sup>-3</sup>&nbsp;", formula=True), 0.001),
    ],
)
def test_a_label_gives_its_rate(label, rate):
    assert Scope(VALUES).number(LabelReader(None).read(label).rate) == pytest.approx(rate, rel=1e-14)


@pytest.mark.parametrize(
    "label",
    [
        "battery empty",
        "5 seconds unlocked",
        "ready [valid] /open",
        "n/a",
        "?",
        "2λ\n3μ",
        "2*(λ",
        "#REF!",
        "2λ +\nshock",
        "1:10",
    ],
)
def test_a_label_that_is_no_rate_gives_none(label):
    assert LabelReader(None).read(label) == Reading()


def test_a_label_may_give_a_parameter_its_value():
    reader = LabelReader(None)
    assert reader.read("λ = 0,001").rate == "λ"
    assert reader.read("MTTR = 10 h").rate == "1/MTTR"
    assert reader.parameters == {"λ": 0.001, "MTTR": "10 hours"}
    with pytest.raises(ModelError, match="two values"):
        reader.read("lambda = 0.002")


def test_a_parameter_wins_over_a_unit():
    reader = LabelReader(None)
    reader.define("h", 3)
    assert reader.read("1/h").rate == "1/h"


@pytest.mark.parametrize(
    ("text", "mark", "reason"),
    [
        ("01/02/2024", None, "date"),
        ("2024-01-02", None, "date"),
        ("02-Jan", None, "date"),
        ("01. Feb", ",", "date"),
        ("1,000", None, "thousands"),
        ("1.000", ",", "thousands"),
    ],
)
def test_an_ambiguous_number_is_refused(text, mark, reason):
    with pytest.raises(ModelError, match=reason):
        read_value(text, mark)
