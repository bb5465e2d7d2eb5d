import base64
import re
from html import unescape
from xml.etree import ElementTree

import relgui
from tests.models import example, parallel, unit
from tests.reports.reading import AWKWARD, awkward_model


def rows(subject):
    lines = re.findall("<tr>(.*?)</tr>", subject._repr_html_())
    return [[unescape(cell) for cell in re.findall("<t[dh]>(.*?)</t[dh]>", line)] for line in lines]


def pictures(subject):
    """The texts of each."""
    sources = re.findall('base64,(.*?)"', subject._repr_html_())
    trees = (ElementTree.fromstring(base64.b64decode(source)) for source in sources)
    return [{"".join(text.itertext()) for text in tree.findall(".//{*}text")} for tree in trees]


def test_a_model_shows_as_its_diagram_with_its_texts_as_text():
    [texts] = pictures(awkward_model())
    assert set(AWKWARD[:4]) <= texts
    assert "<b>=1+1 &lt;b&gt;" in awkward_model()._repr_html_()


def test_a_model_that_cannot_be_drawn_says_so():
    assert "Add a state first" in relgui.Model()._repr_html_()
    assert "101 states" in parallel(100, 1, 1)._repr_html_()


def test_numbers_and_a_few_times_make_tables():
    result = relgui.solve(unit(0.5, 9.5), ["mttf", "steady_state_probabilities", "reliability"], [0, 2])
    shown = rows(result)
    assert shown[1] == ["mttf (h)", "2"]
    assert [row[1] for row in shown[2:4]] == ["0.95", "0.05"]
    assert shown[4:] == [["Time (h)", "reliability"], ["0", "1"], ["2", "0.3678794412"]]


def test_curves_make_a_plot_for_each_measure():
    first, second = pictures(
        relgui.sweep(unit(), ["availability", "reliability"], "0:20:1", vary={"lam": [1, 2]})
    )
    assert {"availability", "Time (h)", "lam = 1", "lam = 2"} <= first
    assert "reliability" in second


def test_a_derivative_is_never_shown_as_the_measure():
    swept = relgui.sweep(unit(), "mttf", vary={"lam": [2], "mu": [3]}, derivative=True)
    assert rows(swept)[:3] == [["lam", "d mttf / d lam"], ["2", "−0.25"], ["mu", "d mttf / d mu"]]
    found = relgui.sensitivity(unit(), "mttf", wrt="lam", elasticity=True)
    assert rows(found)[1] == ["elasticity of mttf [lam]", "−1"]


def test_a_simulation_shows_its_errors():
    result = relgui.simulate(unit(), ["mttf", "availability"], "0:20:1", runs=200)
    assert rows(result)[0] == ["Measure", "Value", "Standard error"]
    assert len(pictures(result)) == 1


def test_blocks_show_their_importance_and_cut_sets():
    model = example("tank-overflow")
    assert rows(relgui.importance(model))[0][:3] == ["", "birnbaum", "criticality"]
    assert rows(relgui.cutsets(model, 1))[1] == ["Instrument air", "0.0001"]
    assert "The first 1 of 11 rows" in relgui.cutsets(model, 1)._repr_html_()


def test_a_fit_and_a_contract_show_their_answers():
    fitted = relgui.fit({"hours": [10, 20, 60]}, "exponential")
    assert rows(fitted)[1][::2] == ["Exponential", "30"]
    assert "per h" in relgui.handbook(1e-3, 3, 1, 1000)._repr_html_()
    assert ["Chance of missing the target", "44.4%"] in rows(relgui.contract(unit(1e-3, 0.1), "99%"))


def test_an_optimum_shows_its_best_designs_first():
    shown = rows(relgui.optimize(unit(), {"lam": [4, 1, 2]}, maximize="mttf"))
    assert [row[0] for row in shown[1:]] == ["1", "2", "4"]


def test_an_uncertainty_shows_percentiles_chances_and_shares():
    model = unit()
    model.uncertainty = {"lam": "factor(3)", "mu": "factor(2)"}
    result = relgui.uncertainty(model, ["mttf", "mdt", "availability"], [1], targets="mttf >= 1")
    shown = rows(result)
    assert shown[0] == ["", "mean", "p5", "p50", "p95"]
    assert round(float(shown[1][4]), 1) == 3
    assert (shown[-3], shown[-1][:2]) == (["Share of the variance", "mttf", "mdt"], ["mu", "0"])
    assert "met with 50% confidence" in result._repr_html_()
