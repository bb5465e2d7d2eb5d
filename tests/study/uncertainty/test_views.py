"""Bands, the two plots, the command and the report."""

import json

import docx
import numpy as np
import pytest

import relgui
from relgui.cli.main import main
from relgui.model.elements import View
from relgui.study.uncertainty.findings import findings
from relgui.study.views.catalog import plot_data_of
from tests.models import diagram, unit


@pytest.fixture
def model():
    model = unit("0.5/year", "0.2/h")
    model.uncertainty = {"lam": "factor(2)", "mu": "uniform(0.1, 0.3)"}
    model.scenarios = {"worse": {"lam": "1/year"}}
    return model


def test_a_curve_has_its_band_in_the_plot_and_the_table(model):
    view = View(measures=("reliability",), times="0:4 years:1 year", scenarios=("", "worse"), band=True)
    data = plot_data_of(model, view)
    for series, rate in zip(data.plot.series, (0.5, 1), strict=True):
        assert series.y == pytest.approx(np.exp(-rate * series.x))
        assert np.array(series.band) == pytest.approx(np.exp(-rate * np.outer([2, 0.5], series.x)), rel=0.02)
    assert data.table.columns[2] == "Reliability, Base case, 5th percentile"
    assert data.table.rows[1][:4] == pytest.approx([1, *np.exp([-0.5, -1, -0.25])], rel=0.01)


@pytest.mark.parametrize(
    "view",
    [
        View(kind="sweep", measures=("mttf",), vary={"mu": "0.1,0.2,0.4"}, band=True),
        View(kind="family", measures=("mttf",), vary={"mu": "0.1,0.2", "spare": "1,2,3"}, band=True),
        View(measures=("mttf", "reliability"), vary={"mu": "0.1,0.2"}, times="0,1", band=True),
    ],
)
def test_a_varied_parameter_is_held_and_the_others_make_the_band(model, view):
    model.parameters["spare"] = 1
    data = plot_data_of(model, view)
    series = data.plot.series[0]
    assert np.array(series.band) == pytest.approx(np.outer([0.5, 2], series.y), rel=0.02)
    assert "mu is held" in data.caption


def test_the_spread_is_the_distribution_function_in_the_shown_unit(model):
    data = plot_data_of(model, View(kind="spread", measures=("mttf",)))
    assert data.plot.x.label == data.table.columns[0] == "MTTF (yr)"
    by_chance = {chance: value for value, chance in data.table.rows}
    assert [by_chance[chance] for chance in (0.05, 0.5, 0.95)] == pytest.approx([1, 2, 4], rel=0.01)


def test_the_shares_are_ranked(model):
    chart = plot_data_of(model, View(kind="shares", measures=("mdt",))).plot
    assert chart.names == ("μ", "lam")
    assert chart.values == pytest.approx([1, 0], abs=0.02)


def test_the_command_prints_tables_and_json(model, tmp_path, capsys):
    model.uncertainty["mu"] = "normal(0.2, 0.05)"
    relgui.save(model, path := tmp_path / "model.relgui")
    words = ["uncertainty", str(path), "-m", "mttf", "--samples", "256", "--target", "mttf > 2 years"]
    assert not main([*words, "--format", "json"])
    printed = capsys.readouterr()
    content = json.loads(printed.out)
    assert content["measures"]["mttf"]["p95"] == pytest.approx(4 * 8760, rel=0.02)
    assert content["shares"]["mttf"] == pytest.approx({"lam": 1, "mu": 0}, abs=0.05)
    assert printed.err.count("impossible values") == str(content["warnings"]).count("impossible values") == 1
    assert not main([*words, "-m", "availability", "--times", "1,10"])
    assert "MTTF > 2 years is met with 50% confidence." in capsys.readouterr().out
    assert not main(["plot", str(path), "--band", "-o", str(tmp_path / "band.csv")])
    assert "95th percentile" in (tmp_path / "band.csv").read_text("utf-8-sig")


def test_a_report_has_the_section_only_with_a_distribution(model, tmp_path):
    def text():
        relgui.report(model, tmp_path / "report.docx", sections=["-results", "-model"])
        return " ".join(paragraph.text for paragraph in docx.Document(tmp_path / "report.docx").paragraphs)

    assert "Measure lam first" in text()
    model.uncertainty = {}
    assert "Uncertainty" not in text()


def test_a_system_without_repair_is_judged_by_its_mttf():
    model = diagram([("Up", "Down", "lam")], down=["Down"], lam=0.01)
    model.uncertainty = {"lam": "factor(2)"}
    assert findings(model, samples=16384).answers == ["MTTF lies between 50 and 200 h with 90% confidence."]


def test_the_findings_give_the_yearly_downtime_in_words_and_as_numbers():
    model = unit(0.001, 0.1)
    model.uncertainty = {"lam": "factor(3)"}
    found = findings(model)
    assert found.answers[1].startswith("Downtime per year lies between 29")
    expected = [8760 * rate / (rate + 0.1) for rate in (0.001 / 3, 0.001, 0.003)]
    assert found.numbers.rows[1][2:7:2] == pytest.approx(expected, rel=0.01)
