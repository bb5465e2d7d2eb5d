import math

import numpy as np
import pytest

import relgui
from relgui.model.elements import Inspection, Move, Phase, View
from relgui.shipped_files import example_paths
from relgui.study.views.catalog import default_views, plot_data_of
from tests.models import diagram, example, parallel, unit


def names(plot_data):
    return [series.name for series in plot_data.plot.series]


def end(model, measure):
    return relgui.solve(model, measure).times[-1]


def test_scenarios_share_one_plot_and_one_table():
    model = unit()
    model.scenarios["slow"] = {"mu": 1}
    plot_data = plot_data_of(model, View(times="0,100", scenarios=("", "slow")))
    assert names(plot_data) == ["Base case", "slow"]
    assert plot_data.table.columns == ("Time (h)", "Availability, Base case", "Availability, slow")
    assert plot_data.table.rows[1] == pytest.approx((100, 0.9, 0.5))


def test_a_family_of_curves():
    plot_data = plot_data_of(
        example("pumping-station"), View(measures=("profit",), times="10", vary={"K2": "0.1,0.3"})
    )
    assert names(plot_data) == ["K₂ = 0.1", "K₂ = 0.3"]
    assert plot_data.table.rows[0][1] - plot_data.table.rows[0][2] == pytest.approx(2)


def test_each_state_is_a_curve_and_a_number_is_a_level():
    plot_data = plot_data_of(unit(), View(measures=("state_probabilities", "steady_availability")))
    assert [series.style for series in plot_data.plot.series] == ["line", "line", "dashed"]
    assert plot_data.plot.series[2].y == pytest.approx(0.9)


def test_logarithmic_axes_get_no_zeros():
    plot = plot_data_of(unit(), View(measures=("unavailability",), times="0,1", log_y=True)).plot
    assert np.isnan(plot.series[0].y[0])
    times = plot_data_of(unit(), View(log_x=True)).plot.series[0].x
    assert times[1] / times[0] == pytest.approx(times[-1] / times[-2])


def test_parameters_in_turn_share_the_rows_that_they_can():
    plot_data = plot_data_of(unit(), View(kind="sweep", measures=("mttf",), vary={"lam": "0,2", "mu": "2,3"}))
    assert plot_data.table.rows == [(0, math.inf, ""), (2, 0.5, 1), (3, "", 1)]
    assert "Infinite" in plot_data.caption


def test_a_swept_curve_names_its_instant():
    plot_data = plot_data_of(
        unit(), View(kind="sweep", measures=("reliability",), times="2", vary={"lam": "1,2"})
    )
    assert plot_data.plot.y.label == "Reliability at t = 2 h"
    assert plot_data.plot.series[0].y == pytest.approx(np.exp([-2, -4]))


def test_a_heat_map_has_a_row_for_each_y():
    view = View(kind="heat_map", measures=("steady_availability",), vary={"lam": "3,1", "mu": "1,2,3"})
    plot = plot_data_of(unit(), view).plot
    assert plot.z == pytest.approx(plot.y_values[:, None] / (plot.x_values + plot.y_values[:, None]))


def test_a_tornado_ranks_by_size_and_draws_only_what_matters():
    model = parallel(2, 1e-6, 1)
    model.parameters = {"idle": 1, "mu": 1, "lam": 1e-6}
    plot_data = plot_data_of(model, View(kind="tornado", measures=("mttf",)))
    assert plot_data.plot.names == ("lam", "μ")
    assert plot_data.plot.values == pytest.approx([-2, 1], rel=1e-5)
    assert len(plot_data.table.rows) == 3


def test_sensitivity_over_time_and_against_each_parameter():
    over_time = plot_data_of(unit(), View(kind="sensitivity", measures=("reliability",), times="0,1"))
    assert over_time.table.rows[1] == pytest.approx((1, -1 / math.e))
    view = View(kind="sensitivity", measures=("steady_availability",), vary={"lam": "1", "mu": "1"})
    assert plot_data_of(unit(), view).table.rows == [pytest.approx((1, -0.09, 0.25))]


def test_the_comparison_shows_both_methods_and_says_why_they_part():
    plot_data = plot_data_of(example("condenser-water"), View(kind="comparison", times="20"))
    assert plot_data.table.rows == [pytest.approx((20, 0.9994, 0.4022, 0.4025), abs=5e-5)]
    assert names(plot_data)[2] == "Total probability, published method"
    assert plot_data.caption.count(".") == 2


@pytest.mark.parametrize(
    "view",
    [
        View(),
        View(kind="sweep", vary={"lam": "1,2"}),
        View(kind="heat_map", vary={"lam": "1,2", "mu": "1,2"}),
        View(kind="sensitivity"),
        View(kind="tornado"),
    ],
)
def test_whatever_the_published_method_makes_says_so(view):
    plot_data = plot_data_of(unit(), View(**vars(view) | {"method": "published"}))
    for text in (plot_data.title, plot_data.caption, plot_data.table.columns[-1]):
        assert "published method" in text


@pytest.mark.parametrize(
    ("view", "message"),
    [
        (View(measures=()), "no measure"),
        (View(measures=("mttf",)), "does not change with time"),
        (View(times="5:1"), "the plot's times"),
        (View(scenarios=("gone",)), "no scenario 'gone'"),
        (View(kind="sweep"), "needs a parameter"),
        (View(kind="sweep", vary={"lam": "a,b"}), "the values of lam"),
        (View(kind="heat_map", vary={"lam": ""}), "exactly two"),
        (View(kind="tornado", measures=("mttf", "mdt")), "one measure"),
        (View(kind="tornado", times="1,2"), "one instant"),
        (View(kind="sensitivity", measures=("mttf",)), "tornado"),
        (View(kind="comparison", measures=("reliability",)), "does not define"),
    ],
)
def test_a_view_that_makes_no_sense_says_why(view, message):
    with pytest.raises(relgui.ModelError, match=message):
        plot_data_of(unit(), view)


def test_a_safety_model_opens_with_its_sawtooth_and_bands():
    model = diagram([("OK", "Hidden", 1e-6)], down=["Hidden"])
    model.inspections, model.mission_time = (Inspection(1000, moves=(Move("Hidden", "OK"),)),), 3000
    view = default_views(model)[0]
    plot_data = plot_data_of(model, View(**vars(view) | {"times": "0,1500,3000", "log_y": False}))
    pfd = plot_data.plot.series[0]
    assert pfd.y[np.isclose(pfd.x, 1000, rtol=1e-9)] == pytest.approx([-math.expm1(-1e-3), 0])
    assert [zone.name for zone in plot_data.plot.zones] == ["SIL 1", "SIL 2", "SIL 3", "SIL 4"]
    assert [row[0] for row in plot_data.table.rows] == [0, 1500, 3000]
    assert "SIL claim" in plot_data.caption


def test_phases_are_marked():
    model = unit()
    model.phases = Phase("Day", 8, {"lam": 2}), Phase("Night", 16)
    zones = plot_data_of(model, View(times="0:24:1")).plot.zones
    assert [(zone.name, zone.low, zone.high) for zone in zones] == [("Day", 0, 8), ("Night", 8, 24)]


@pytest.mark.parametrize("scale", [1e-6, 1, 3600])
def test_default_times_follow_the_model_and_the_measure(scale):
    model = parallel(2, 1e-4 * scale, scale)
    assert 4 <= end(model, "availability") * scale <= 30
    assert 4 <= end(model, "hazard_rate") * scale <= 30
    assert 1.5e8 <= end(model, "reliability") * scale <= 4e8
    assert 4.5e4 <= end(model, "reliability_no_repair") * scale <= 1.2e5
    assert end(model, "mean_availability") > end(model, "availability")


def test_default_times_where_failure_is_not_certain():
    model = diagram([("Up", "Down", 1e-4), ("Up", "Safe", 1e-4)], down=["Down"])
    assert 2e4 <= end(model, "reliability") <= 1e5


@pytest.mark.parametrize("name", ["two-pumps", "solar-irrigation"])
def test_saved_views_of_examples_are_drawn_without_warnings(name):
    model = relgui.load(example_paths()[name])
    for view in model.views or default_views(model):
        plot_data = plot_data_of(model, view)
        assert plot_data.table.rows
        assert not plot_data.warnings


def test_a_profit_without_money_says_where_to_give_it():
    model, view = unit(), View(measures=("profit",), times="0,1")
    assert "Give the model a revenue" in plot_data_of(model, view).caption
    model.update_state("Up", reward=1)
    assert plot_data_of(model, view).caption == ""
