from dataclasses import replace

import numpy as np
import pytest

from relgui.model.elements import View
from relgui.study.views.catalog import plot_data_of, restyled, solving_key
from relgui.study.views.curve_styles import CurveStyle
from relgui.study.views.looks import with_axis_unit, with_curve_settings
from relgui.study.views.plot_data import Axis
from relgui.study.views.simulated import with_simulation
from tests.models import unit

BOTH = View("Both", measures=("availability", "reliability"), times="0:2:0.5")


def test_looks_change_no_number_and_can_be_taken_off_again():
    plain = plot_data_of(unit(), BOTH)
    view = replace(
        BOTH, name="Mine", log_x=True, log_y=True, y_range="0.1:", legend="top right", target="95%",
        curve_names={"2": "R"}, curve_styles={"availability": "Red, dashed"},
    )  # fmt: skip
    assert solving_key(view) == solving_key(BOTH)
    styled = restyled(plain, view, unit())
    availability, reliability, target = styled.plot.series
    assert (styled.title, styled.table, styled.faults) == ("Mine", plain.table, ())
    assert (styled.plot.y.limits, styled.plot.legend) == ((0.1, None), "top-right")
    assert availability.look == CurveStyle("red", "dashed")
    assert reliability.name == "R"
    assert reliability.y == pytest.approx(np.exp(-np.array([0.5, 1, 1.5, 2])))
    assert (target.name, list(target.x), list(target.y)) == ("Target 0.95", [0.5, 2], [0.95, 0.95])
    again = restyled(styled, BOTH, unit()).plot
    assert (again.x, again.y) == (plain.plot.x, plain.plot.y)
    assert [len(series.x) for series in again.series] == [5, 5]


def test_a_log_scale_asks_for_other_points_only_where_it_chooses_them():
    assert solving_key(View(log_y=True)) == solving_key(View())
    assert solving_key(View(log_x=True)) != solving_key(View())


@pytest.mark.parametrize(
    ("text", "limits"), [("0:2", (0, 2)), (":36 hours", (None, 1.5)), ("1 day:1 week", (1, 7))]
)
def test_a_range_is_read_in_the_unit_that_the_axis_shows(text, limits):
    view = View(times="0:200:10", time_unit="d", x_range=text)
    assert plot_data_of(unit(), view).plot.x.limits == pytest.approx(limits)


@pytest.mark.parametrize(
    ("look", "words"),
    [
        ({"y_range": "1:0.9"}, "from the lower number"),
        ({"y_range": "0.9"}, "FROM:TO"),
        ({"y_range": "0:1", "log_y": True}, "above 0"),
        ({"x_range": "1:2 days"}, "only one end has a unit"),
        ({"target": "99.9"}, "as in 99.9%"),
        ({"target": "3 years"}, "does not suit the axis"),
        ({"target": "0.5", "y_range": "0.9:1"}, "outside the y range"),
        ({"legend": "belwo"}, "below"),
        ({"curve_styles": {"1": "red blue"}}, "both red and blue"),
    ],
)
def test_a_look_that_makes_no_sense_is_named_and_the_plot_is_kept(look, words):
    plot_data = plot_data_of(unit(), replace(BOTH, **look))
    assert words in plot_data.warnings[0]
    assert len(plot_data.plot.series) == 2


def test_a_simulation_is_added_under_the_looks():
    view = View(times="0:2:1", target="0.95", curve_names={"1": "A"})
    both = with_simulation(unit(), view, plot_data_of(unit(), view), runs=50)
    assert [series.name for series in both.plot.series] == ["A", "Availability, simulated", "Target 0.95"]


def test_a_typed_end_keeps_the_unit_that_it_was_read_in():
    typed = [("5", "Time (yr)"), ("2", "λ (1/d)"), ("0", "Time (yr)"), ("0.9", "Availability")]
    assert [with_axis_unit(text, Axis(label)) for text, label in typed] == ["5 yr", "2/d", "0", "0.9"]


def test_a_curve_s_setting_replaces_the_one_kept_by_its_number():
    assert with_curve_settings({"1": "red", "gone": "thin"}, {"A": ""}, ["A"]) == {"gone": "thin"}
