import math

import pytest

import relgui
from relgui.reports.saved_plots import all_plot_data
from relgui.shipped_files import example_paths
from tests.models import diagram, example, parallel, unit
from tests.reports.documents.reading import contents

approx = pytest.approx
DAYS = {"life (days)": [12, 20, 25, 31, 33, 40, 47, 52, 60, 75, 90]}
WINDOW = {"start": "2021-01-01", "end": "2024-12-31"}


@pytest.fixture(scope="module")
def lives():
    return relgui.fit(DAYS)


@pytest.fixture(scope="module")
def log():
    return relgui.fit("synthetic-pump-log", **WINDOW)


def mttf(model):
    return relgui.solve(model, ["mttf"])["mttf"]


@pytest.mark.parametrize("law", ["exponential", "weibull", "lognormal", "gamma"])
def test_each_law_keeps_its_mean_in_a_model_of_another_unit(law, lives, tmp_path):
    model = unit()
    lives.put_on(model, "Up->Down", law=law)
    relgui.save(model, tmp_path / "fitted.relgui")
    saved = relgui.load(tmp_path / "fitted.relgui")
    assert mttf(saved) == approx(24 * lives.fits[law].mean, rel=1e-5)
    assert saved.fits == model.fits


def test_the_doubt_and_the_source_come_with_the_law(lives):
    model, fit = unit(), lives.fits["weibull"]
    lives.put_on(model, "Up->Down", law="weibull")
    factor = float(model.uncertainty["shape_fit"].removeprefix("factor(").rstrip(")"))
    assert math.log(factor) == approx(1.644854 * math.sqrt(fit.covariance[1, 1]), rel=1e-4)
    assert model.correlations == {"shape_fit": {"scale_fit": approx(fit.correlation, abs=1e-4)}}
    assert model.parameter_sources["scale_fit"] == "Weibull fit to the lives in pasted data"


def test_a_later_fit_takes_the_place_of_the_earlier(lives):
    model = unit()
    for law in ("weibull", "gamma", "exponential"):
        lives.put_on(model, "Up->Down", law=law)
    assert (set(model.parameters), len(model.fits)) == ({"lam", "mu", "lambda_fit"}, 1)
    assert not model.correlations


def test_a_rate_keeps_its_number_of_units_and_a_law_is_refused_there(lives):
    model = parallel(2, 1, 9)
    before = model.snapshot()
    with pytest.raises(relgui.ModelError, match="stands for 2 units"):
        lives.put_on(model, ["S1->S2", "S0->S1"], law="weibull")
    assert model.snapshot() == before
    lives.put_on(model, ["S1->S2", "S0->S1"], law="exponential")
    assert [arrow.rate for arrow in model.transitions[:2]] == ["2*lambda_fit", "lambda_fit"]


def test_a_law_on_an_arrow_that_forgets_the_age_is_doubted(lives):
    assert "starts again whenever S1" in lives.put_on(parallel(2, 1, 9), "S1->S2", law="weibull")[1]
    assert len(lives.put_on(unit(), "Up->Down", law="weibull")) == 1


def test_a_parameter_takes_a_rate_and_its_arrows_keep_their_factors(lives):
    model, by_hand = (relgui.load(example_paths()["1oo2"]) for _ in range(2))
    model.uncertainty["lambda_D"] = "factor(10)"
    with pytest.raises(relgui.ModelError, match="Choose the parameter lambda_D,"):
        lives.put_on(model, "OK->H", law="exponential")
    with pytest.raises(relgui.ModelError, match="constant rate"):
        lives.put_on(model, "lambda_D", law="weibull")
    lives.put_on(model, "lambda_D", law="exponential")
    rate = relgui.handbook("0.1/year", 3, 1, "40 unit-years")
    rate.put_on(model, "λ_D")
    by_hand.parameters["lambda_D"] = relgui.handbook("0.1/year", 3, 1, 350400).mean
    assert (list(model.uncertainty), len(model.fits)) == (["lambda_fit"], 1)
    pfd, expected = (relgui.solve(each, "pfd_avg")["pfd_avg"] for each in (model, by_hand))
    assert pfd == approx(expected, rel=1e-5)


@pytest.mark.parametrize(("rate", "fitted"), [("2/MTBF", "2*lambda_fit"), ("2/year", "lambda_fit")])
def test_only_a_number_of_units_is_kept(rate, fitted, lives):
    model = diagram([("Up", "Down", rate)], down=["Down"], MTBF=1000)
    lives.put_on(model, "Up->Down", law="exponential")
    assert model.transitions[0].rate == fitted


def test_arrows_that_keep_the_earlier_rate_are_counted(lives):
    said = lives.put_on(parallel(3, 1, 9), "S0->S1", law="exponential")
    assert said[-1] == "The earlier rate lam still stands on 2 other arrows."


def test_blocks_take_both_laws_of_a_log_and_share_them(log):
    model = example("two-trains")
    assert len(log.put_on(model, ["Pump A", "Pump B"])) == 4
    assert len(model.uncertainty) == len(model.fits) == 2


def test_arrows_take_the_law_of_their_kind(log):
    model = unit()
    log.put_on(model, ["Up->Down", "Down->Up"])
    up, down = log.outages["up_time"], log.outages["down_time"]
    assert relgui.solve(model, ["steady_unavailability"])["steady_unavailability"] == approx(
        down / (up + down), rel=1e-5
    )


def test_no_failure_gives_a_bound_and_no_finished_repair_gives_nothing():
    model = unit()
    relgui.fit({"hours": ["600+", "400+"]}).put_on(model, "Up->Down")
    assert mttf(model) == approx(1000 / math.log(20), rel=1e-5)
    with pytest.raises(relgui.ModelError, match="no law"):
        relgui.fit({"repair hours": ["6+", "4+"]}).put_on(model, "Down->Up")


def test_the_report_shows_the_fit_and_notices_a_changed_value(log):
    model = unit()
    log.put_on(model, "Up->Down")
    text = contents(model)[0]
    assert "35 failures of 4 units" in text and "synthetic-pump-log.csv" in text
    assert "other values" not in text
    model.parameters["lambda_fit"] = 1
    assert "this report uses other values" in contents(model)[0]


def test_the_shipped_example_holds_the_fit_of_its_log(log):
    shipped, refitted = example("log-to-contract"), example("log-to-contract")
    log.put_on(refitted, ["P-101", "P-102", "P-103", "P-104"])
    assert (refitted.parameters, refitted.uncertainty) == (shipped.parameters, shipped.uncertainty)
    assert "synthetic" in shipped.description and all_plot_data(shipped, None, None)[1] == []
    ratio = log.outages["down_time"] / log.outages["up_time"]
    weights = [math.perm(4, failed) * ratio**failed for failed in range(5)]
    down = relgui.solve(shipped, ["steady_unavailability"])["steady_unavailability"]
    assert down == approx(sum(weights[2:]) / sum(weights), rel=1e-5)


def test_the_parameters_of_a_block_have_short_names(log):
    model = relgui.Model(system=relgui.System((relgui.Subsystem("Item 1", failure=1, repair=9),)))
    log.put_on(model, "Item 1", law={"life": "weibull", "repair": "lognormal"})
    assert list(model.parameters) == ["shape_Item1", "scale_Item1", "median_Item1", "sigma_Item1"]
    log.put_on(model, "Item 1", law="weibull")
    assert list(model.parameters) == ["shape_Item1", "scale_Item1", "shape_Item1Repair", "scale_Item1Repair"]
