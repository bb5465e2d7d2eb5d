"""Small files as people write them, each of which is easily read wrong."""

import pytest

import relgui
from tests.formats.helpers import assert_is_pumps, quietly
from tests.models import DATA

FOLDER = DATA / "misread"
VALUES = {"lambda": 0.001, "mu": 0.1}


def imported(name, **options):
    return quietly(relgui.import_model, FOLDER / name, **options)


@pytest.mark.parametrize(
    ("name", "values", "failure", "repair"),
    [
        *(
            (name, {}, 0.002, 0.1)
            for name in (
                "superscript.xlsx", "lost-exponent.csv", "css-superscript.drawio", "named-duration.dot",
                "attribute-case.dot", "record-labels.dot", "subgraph-reopened.dot", "hidden-label.graphml",
                "dot-tail.drawio", "one-head.dot", "single-quotes.gv", "duration-cell.xlsx",
                "embedded.drawio.svg",
            )
        ),
        ("unit-in-format.xlsx", {}, 2 / 8760, 0.1),
        ("dot-attributes.dot", {}, 1 / 1250, 0.1),
        ("edge-key.dot", {}, 0.004, 0.1),
        ("mathjax-delta-t.drawio", {"lambda": 0.002}, 0.002, 0.1),
        ("mathjax-frac12.drawio", {"lambda": 0.002}, 0.001, 0.1),
        ("mathjax-product.drawio", {"λ₁": 0.5, "λ₂": 0.004}, 0.002, 0.1),
    ],
)  # fmt: skip
def test_a_unit_that_fails_and_is_repaired(name, values, failure, repair):
    result = relgui.solve(imported(name, parameters=values)[0], ["mttf", "steady_unavailability"])
    assert result["mttf"] == pytest.approx(1 / failure, rel=1e-12)
    assert result["steady_unavailability"] == pytest.approx(failure / (failure + repair), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("half-mttf.dot", {"parameters": {"MTTF": 1000, "MTTR": 10}}),
        ("latex-columns.csv", {"parameters": VALUES, "transpose": True}),
        ("latex-paste.csv", {"parameters": VALUES, "down": "S2"}),
        *((name, {}) for name in ("markdown-list.txt", "mermaid.txt", "merged-from.xlsx")),
        *((name, {"down": "S2"}) for name in ("matlab-rows.csv", "matlab-paste.csv", "r-print.csv")),
    ],
)
def test_a_pair_with_one_crew(name, options):
    assert_is_pumps(imported(name, **options)[0])


@pytest.mark.parametrize(
    ("name", "options", "mttf"),
    [
        ("percent-header.csv", {}, 200_000),
        ("exp-law.dot", {}, 500),
        ("matlab-layout.tra", {"down": "S1"}, 500),
        ("shift-jis.relgui", {}, 500),
        ("upper-index.csv", {"parameters": {"λ_sup1": 0.01, "λ_sup2": 0.02}}, 150),
        ("primed-name.csv", {"parameters": {"λ": 0.005, "λ_plus": 0.02}}, 150),
    ],
)
def test_the_mean_time_to_failure(name, options, mttf):
    assert relgui.solve(imported(name, **options)[0], ["mttf"])["mttf"] == pytest.approx(mttf, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("rate-of-t.dot", "a function of time, but not its formula"),
        ("dead-end.csv", "may be misspelt: Both up"),
        ("shift-jis.relgui", "Shift-JIS"),
        ("exp-law.dot", "not as powers of e"),
    ],
)
def test_the_user_is_told(name, words):
    assert words in imported(name)[1]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("latex-columns.csv", {}, "its columns do.*--transpose"),
        ("matlab-paste.csv", {"transpose": True}, "Leave out --transpose"),
        ("mermaid.txt", {"transpose": True}, "only a matrix can be transposed"),
        ("sharpe.txt", {}, "SHARPE"),
        ("negated-3x3.csv", {}, "signs reversed"),
        ("block-arrow.drawio", {}, "joins nothing"),
    ],
)
def test_a_refusal_names_the_cause(name, options, cause):
    with pytest.raises(relgui.ModelError, match=cause):
        imported(name, **options)
