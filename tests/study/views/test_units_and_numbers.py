"""Shown units, plain numbers in place of parameters, and families of curves."""

import numpy as np
import pytest

import relgui
from relgui.model.elements import View
from relgui.model.plain_numbers import make_parameter, plain_numbers
from relgui.study.measures.showing import estimate_text, time_text
from relgui.study.views.catalog import plot_data_of
from relgui.study.views.simulated import with_simulation


def pump(failure="2/year", repair="4 hours", **settings):
    model = relgui.Model(**settings)
    model.add_state("Up")
    model.add_state("Down", "down")
    model.add_transition("Up", "Down", failure)
    model.add_transition("Down", "Up", repair, "repair")
    return model


@pytest.mark.parametrize(
    ("time", "unit", "text"),
    [(87_600, "h", "10 yr"), (8760, "h", "1 yr"), (91.6, "h", "91.6 h"), (0.05, "h", "3 min"),
     (4 / 8760, "yr", "4 h"), (86_400, "s", "1 d"), (0, "h", "0 h")],
)  # fmt: skip
def test_a_time_gets_a_unit_that_suits(time, unit, text):
    assert time_text(time, unit) == text


def test_an_estimate_has_no_more_digits_than_it_supports():
    assert estimate_text(1.82437e-6, 0.002) == "≈ 1.824e-6 ± 0.2%"


@pytest.mark.parametrize(
    ("times", "display_unit", "time_unit", "symbol", "hours"),
    [("", "", "", "yr", 8760), ("0:10 years:1 year", "", "", "yr", 8760), ("0,87600", "", "", "h", 1),
     ("", "days", "", "d", 24), ("0,87600", "d", "mo", "mo", 730)],
)  # fmt: skip
def test_axis_and_table_count_in_the_shown_unit(times, display_unit, time_unit, symbol, hours):
    view = View(measures=("reliability",), times=times, time_unit=time_unit)
    data = plot_data_of(pump("0.2/year", display_unit=display_unit), view)
    assert data.plot.x.label == data.table.columns[0] == f"Time ({symbol})"
    [curve], (time, value) = data.plot.series, data.table.rows[-1]
    assert curve.y == pytest.approx(np.exp(-0.2 * curve.x * hours / 8760))
    assert value == pytest.approx(np.exp(-0.2 * time * hours / 8760)) and time == round(time)


def test_a_plot_without_a_unit_of_its_own_saves_none(tmp_path):
    relgui.save(pump(views=(View("Mine"),)), tmp_path / "pump.relgui")
    assert (tmp_path / "pump.relgui").read_text("utf-8").count("time_unit") == 1


def test_a_simulation_lies_over_the_curve_in_its_unit():
    model, view = pump("0.2/year"), View(measures=("reliability",), times="0:10 years:5 years")
    data = with_simulation(model, view, plot_data_of(model, view), runs=500)
    assert [series.x.tolist() for series in data.plot.series] == [[0, 5, 10]] * 2
    assert data.table.rows[1][:3] == pytest.approx((5, np.exp(-1), np.exp(-1)), abs=0.08)


def test_plain_rates_are_ranked_and_swept_by_arrow():
    model = pump()
    tornado = plot_data_of(model, View(kind="tornado", measures=("mttf",))).plot
    assert (tornado.names, tornado.values.tolist()) == (("Up → Down",), [pytest.approx(-1)])
    swept = relgui.sweep(model, "downtime_per_year", vary={"Down->Up": "4 h, 1 day"})
    assert swept["downtime_per_year"] == pytest.approx([8760 * mttr / (4380 + mttr) for mttr in (4, 24)])
    assert relgui.sensitivity(model, "mdt").elasticities["mdt"]["rate_Down_to_Up"] == pytest.approx(1)
    assert not model.parameters
    with pytest.raises(relgui.ModelError, match="no arrow Up → Up"):
        relgui.sweep(model, "mttf", vary={"Up->Up": [1]})


def test_a_family_and_its_matrix_have_units():
    view = View(kind="family", measures=("mtbf",), vary={"Up->Down": "1e-5,2e-5", "Down->Up": "10,30"})
    data = plot_data_of(pump(), view)
    assert data.table.columns == (
        "Up → Down (1/h)",
        *(f"MTBF (yr), Down → Up mean time = {h} h" for h in (10, 30)),
    )
    for lam, *cells in data.table.rows:
        assert cells == pytest.approx([(1 / lam + hours) / 8760 for hours in (10, 30)])


def test_a_rate_is_swept_in_round_steps_of_the_unit_that_it_was_typed_in():
    table = plot_data_of(pump(), View(kind="sweep", measures=("mttf",), vary={"Up->Down": ""})).table
    assert table.columns == ("Up → Down (1/yr)", "MTTF (yr)")
    assert table.rows[0] == pytest.approx((0.25, 4)) and table.rows[-1] == pytest.approx((5, 0.2))


def test_every_number_can_become_a_parameter_and_no_result_moves():
    blocks = (relgui.Subsystem("Pump", 2, 1, 0.01, "5 h"), relgui.Subsystem("Valve", failure=0.01, repair=1))
    model = relgui.Model(system=relgui.System(blocks), mission_time=100, profit=relgui.Profit(5))
    before, names = dict(relgui.solve(model)), iter(["n", "lam", "MTTR", "lam", "mu", "K", "T"])
    while numbers := plain_numbers(model):
        make_parameter(model, numbers[0], next(names))
    assert model.parameters == {"n": 2, "lam": 0.01, "MTTR": "5 h", "mu": 1, "K": 5, "T": 100}
    assert dict(relgui.solve(model)) == pytest.approx(before, rel=1e-12)


def test_saved_plots_follow_a_state_that_is_renamed_in_python():
    model = relgui.Model(parameters={"cost_Down_to_Up": 5})
    model.add_state("Up")
    model.add_state("Down", "down")
    model.add_transition("Up", "Down", 0.01)
    model.add_transition("Up", "Down", 0.04)
    model.add_transition("Down", "Up", 1, "repair", cost="cost_Down_to_Up")
    wrt = ("rate_Up_to_Down_no_2", "cost_Down_to_Up")
    model.views = (View("MTTF against Up → Down", "sweep", ("mttf",), vary={"Up->Down": "0.06"}, wrt=wrt),)
    model.update_state("Up", id="Running")
    [view] = model.views
    assert view.name == "MTTF against Running → Down"
    assert view.wrt == ("rate_Running_to_Down_no_2", "cost_Down_to_Up")
    assert relgui.sweep(model, "mttf", vary=view.vary)["mttf"] == pytest.approx([10])
