import numpy as np
import pytest

from relgui.base.errors import SolveError
from relgui.model.elements import View
from relgui.study.views.catalog import plot_data_of
from relgui.study.views.simulated import with_simulation
from tests.models import unit
from tests.scheduled_models import hidden_failure


def inside(band, values):
    return ((band[0] - 1e-12 <= values) & (values <= band[1] + 1e-12)).mean()


def test_each_solved_curve_gets_a_band_that_holds_it():
    model, view = unit(), View(times="0:5:0.1", vary={"mu": "3,9"})
    solved = plot_data_of(model, view)
    both = with_simulation(model, view, solved, None, {}, 2000, 1)
    curves, estimates = both.plot.series[:2], both.plot.series[2:]
    assert [series.name for series in estimates] == [f"{series.name}, simulated" for series in curves]
    assert all(
        inside(estimate.band, curve.y) > 0.8 for curve, estimate in zip(curves, estimates, strict=True)
    )
    assert len(both.table.columns) == len(both.table.rows[0]) == len(solved.table.columns) + 4
    assert "2,000 simulated runs" in both.caption


def test_a_band_stays_open_where_no_run_has_failed():
    view = View(measures=("unavailability",), times="1,2")
    plot_data = with_simulation(unit(1e-9, 1e9), view, None, runs=1000)
    assert plot_data.plot.series[0].band[1] == pytest.approx([0.0038] * 2, rel=0.01)
    assert "too rare" in plot_data.warnings[0]


def test_a_simulation_alone_is_plotted_with_sharp_jumps():
    model, view = hidden_failure(rate=0), View(measures=("unavailability",))
    model.add_transition("OK", "Hidden", time="deterministic(1.5)")
    [series] = with_simulation(model, view, None, runs=10).plot.series
    drops = np.flatnonzero(np.diff(series.y) < 0)
    assert series.x[drops] == pytest.approx([2, 4, 6, 8])


def test_a_sweep_is_simulated_and_a_tornado_is_not():
    view = View(kind="sweep", measures=("mttf",), vary={"lam": "1,2,4"})
    [series] = with_simulation(unit(), view, None, runs=4000).plot.series
    assert series.y == pytest.approx([1, 0.5, 0.25], rel=0.07)
    with pytest.raises(SolveError, match="Only curves and sweeps"):
        with_simulation(unit(), View(kind="tornado"), None)
