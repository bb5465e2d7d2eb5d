"""The distribution of a period's downtime, against Takács's series and other closed forms."""

import json
import math

import numpy as np
import pytest
from scipy import stats

import relgui
from relgui.cli.main import main
from relgui.model.elements import View
from relgui.model.parameters import rename_parameter
from relgui.model.units.conversion import convert_time_unit
from relgui.study.contracts.showing import figures_table, promise_sentences
from relgui.study.views.catalog import plot_data_of
from tests.models import DATA, diagram, example, unit
from tests.reports.documents.reading import contents
from tests.study.blocks.bridges import bridge_plant
from tests.study.contracts.test_miss_probability import takacs


def pump(**fields):
    return relgui.Model(system=relgui.System((relgui.Subsystem("Pump", **fields),)))


@pytest.mark.parametrize(
    ("make", "failure", "repair", "period"),
    [
        (unit, 1e-3, 0.1, 8760),
        (unit, 1e-3, 0.1, 2190),
        (unit, 1e-3, 3600, 8760),
        (unit, 1, 100, 730),
        (lambda failure, repair: pump(failure=failure, repair=repair), 1e-3, 0.1, 8760),
    ],
)
def test_a_unit_has_the_distribution_of_takacs(make, failure, repair, period):
    found = relgui.contract(make(failure, repair), period=period, confidence="99%")

    def beyond(downtime):
        return takacs(failure, repair, period, 1 - downtime / period)

    assert [beyond(found.median_downtime), beyond(found.p90_downtime)] == pytest.approx([0.5, 0.1], rel=1e-8)
    assert takacs(failure, repair, period, found.promised_target) == pytest.approx(0.01, rel=1e-8)
    assert found.exceedance == pytest.approx([*map(beyond, found.downtimes)], abs=1e-8)
    assert 20 < len(found.downtimes) < 90
    total = failure + repair
    assert found.mean_downtime == pytest.approx(failure / total * (period - 1 / total))
    assert (found.intervals, found.runs, found.miss_probability) == ({}, 0, None)


def test_a_system_that_mostly_has_no_outage_can_promise_everything():
    found = relgui.contract(unit(1e-6, 0.1), "100%")
    assert (found.median_downtime, found.p90_downtime, found.promised_target) == (0, 0, 1)
    assert found.miss_probability == pytest.approx(-math.expm1(-8760e-6))
    assert found.exceedance[-1] < found.exceedance[0] / 100


def test_without_repair_the_downtime_is_what_the_life_leaves():
    found = relgui.contract(diagram([("Up", "Down", 1e-3)], down=["Down"]))
    assert found.median_downtime == pytest.approx(8760 - 1000 * math.log(2), rel=1e-9)
    assert found.promised_target == pytest.approx(-1000 * math.log(0.9) / 8760, rel=1e-8)


@pytest.mark.parametrize(("down", "downtime"), [("Start", 8760), ("Unreached", 0)])
def test_a_downtime_may_be_certain(down, downtime):
    model = diagram([("Start", "Next", 1e-9), ("Unreached", "Start", 1)], down=[down])
    found = relgui.contract(model, 0.5)
    assert found.median_downtime == found.p90_downtime == downtime
    assert figures_table(found).rows[2][1] == ("0%" if downtime else "100%")


def test_a_time_law_gives_intervals_that_hold_the_truth():
    """The downtime exceeds x if the uptime t − x holds more failures than x holds whole repairs."""
    found = relgui.contract(pump(failure=1e-3, repair_time="deterministic(10)"), "99%", period=2500)
    assert (found.median_downtime, found.p90_downtime) == pytest.approx((20, 50), rel=0.1)
    exact = stats.poisson.sf((found.downtimes + 1e-6) // 10, 1e-3 * (2500 - found.downtimes))
    assert found.exceedance == pytest.approx(exact, abs=0.04)
    low, high = found.intervals["miss_probability"]
    assert low < stats.poisson.sf(2, 2.475) < high < low + 0.05
    assert all("about" in sentence for sentence in promise_sentences(found))
    assert [row[0] for row in figures_table(found).rows if "≈" not in row[1]] == [
        "Downtime that the target allows"
    ]


def test_simulated_percentiles_agree_with_solved_ones():
    solved = relgui.contract(unit(1e-3, 0.1))
    simulated = relgui.contract(pump(failure=1e-3, repair_time="weibull(1.000001, 10)"))
    for name in ("median_downtime", "p90_downtime", "mean_downtime", "promised_target"):
        low, high = simulated.intervals[name]
        assert abs(getattr(solved, name) - getattr(simulated, name)) < high - low < 0.1 * high


@pytest.mark.parametrize("repair", [0.1, 60])
def test_a_later_period_may_start_in_an_outage(repair):
    failure, target = repair / 100, 0.99
    found = relgui.contract(unit(failure, repair), target, period=730, start="5 years")
    from_down = 1 - takacs(repair, failure, 730, 1 - target)
    expected = (100 * takacs(failure, repair, 730, target) + from_down) / 101
    assert found.miss_probability == pytest.approx(expected, rel=1e-8)
    assert found.mean_downtime == pytest.approx(730 / 101)
    assert "over 1 month (after 5 years in service) is" in next(promise_sentences(found))


def test_the_first_month_of_a_unit_that_wears_is_no_guide_to_the_others():
    model = pump(life="weibull(3, 4000)", repair_time="deterministic(10)")
    first = relgui.contract(model, "100%", period="1 month")
    assert "later periods are worse" in list(promise_sentences(first))[-1]
    assert any("first period of a new system" in warning for warning in first.warnings)
    assert not relgui.contract(model, period="1 month", start=0).worsens
    assert not relgui.contract(unit(1e-3, 0.1), period="1 month").worsens

    later = relgui.contract(model, "100%", period="1 month", start="3 years")
    # Hardly a month has two failures, so the renewal rate gives the chance of one, or of its repair.
    low, high = later.intervals["miss_probability"]
    assert 10 * first.miss_probability < low < 740 / (4000 * math.gamma(4 / 3) + 10) < high
    assert later.downtime_probability == later.miss_probability
    assert not later.warnings


def test_a_large_plant_is_estimated_and_a_far_tail_is_doubted():
    found = relgui.contract(bridge_plant(25), period=100, confidence="99.999%")
    assert found.intervals["promised_target"][0] == 0
    assert found.log.provenance().startswith("Estimated")
    assert any("too few for a confidence of 99.999%" in warning for warning in found.warnings)


def test_the_promise_that_is_shown_can_be_kept():
    found = relgui.contract(unit(1e-3, 0.1), "99%")
    assert list(promise_sentences(found)) == [
        "The chance of missing 99% over 1 year is 44.4%.",
        "With 90% confidence, 98.38% can be promised over 1 year.",
    ]
    assert takacs(1e-3, 0.1, 8760, 0.9838) < 0.1 < takacs(1e-3, 0.1, 8760, 0.9839)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"target": 99.5}, "Write 99.5%"),
        ({"confidence": 95}, "Write 95%"),
        ({"confidence": "100%"}, "no promise is certain"),
        ({"period": 0}, "above 0"),
        ({"start": -1}, "0 or more"),
        ({"period": "2/year"}, "period.*duration"),
    ],
)
def test_bad_terms_are_refused(terms, message):
    with pytest.raises(relgui.ModelError, match=message):
        relgui.contract(unit(), **terms)


def test_the_terms_follow_a_new_name_and_a_new_time_unit():
    model = unit(1e-3, 0.1)
    model.parameters["sure"], model.contract_confidence, model.contract_period = 0.8, "sure", 720
    model.contract_start = 12
    before = relgui.contract(model)
    rename_parameter(model, "sure", "level")
    convert_time_unit(model, "d")
    after = relgui.contract(model)
    assert (after.period, after.confidence) == (pytest.approx(30), 0.8)
    assert figures_table(after) == figures_table(before)


def test_the_command_takes_the_terms_of_the_model_or_its_own(capsys):
    def printed(*flags):
        assert not main(["contract", str(DATA / "every-key-contract.relgui"), *flags])
        return capsys.readouterr().out

    assert json.loads(printed("--format=json"))["miss_probability"] == pytest.approx(0.308976162785, rel=1e-9)
    assert "miss_probability,0.99601357" in printed("--format=csv", "--target=0.999", "--period=1 year")
    assert "Promise with 95% confidence" in printed()


def test_the_plot_counts_in_hours_and_marks_the_figures():
    model = example("every-key-contract")
    convert_time_unit(model, "d")
    plot = plot_data_of(model, View(kind="downtime", measures=("miss_probability",))).plot
    curve, *marks = plot.series
    assert plot.x.label == "Downtime in 1 year (h)"
    titles = [mark.name.partition(":")[0] for mark in marks]
    assert titles == ["Mean", "Median", "90th percentile", "Target 99%"]
    assert marks[-1].x == pytest.approx([87.6])
    for mark in marks:
        assert np.interp(mark.x, curve.x, curve.y) == pytest.approx(mark.y, abs=1e-3)


def test_a_report_has_as_much_as_was_asked_for():
    model = example("every-key-contract")
    text, tables, _ = contents(model)
    assert text.count("The chance of missing 99% over 30 days is 30.9%.") == 2
    assert tables["Availability and downtime over 30 days"].rows[1][1] == "7.2 h"
    model.contract_period = None
    text, _, _ = contents(model)
    assert "over 1 year is 44.4%" in text
    assert "Availability contract" not in text
    model.availability_target = None
    assert "promised" not in contents(model)[0]


def test_a_promise_of_everything_is_told_as_the_chance_of_an_outage():
    [sentence] = promise_sentences(relgui.contract(unit(1e-6, 0.1)))
    assert sentence.startswith("Most periods of 1 year have no outage at all: the chance of one is 0.872%.")
