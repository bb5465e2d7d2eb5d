"""Every entry of the table of measures, through all that reads it: a half-added one fails here."""

import pickle

import numpy as np
import pytest

import relgui
from relgui.gui.results.all_measures import state_table, system_table
from relgui.gui.results.headline import NO_NUMBER, figure_of
from relgui.model.elements import View
from relgui.reports.documents.contents import report_of
from relgui.reports.listings import Listing
from relgui.study.measures import sil
from relgui.study.measures.catalog import MEASURES
from relgui.study.measures.overview import everything, headline
from relgui.study.views.catalog import plot_data_of
from tests.models import parallel

TIMES = [0.5, 2.0]


@pytest.fixture(params=MEASURES.values(), ids=MEASURES)
def measure(request):
    return request.param


@pytest.fixture
def model():
    """It fails often, earns, pays, runs at part capacity, and does not count in hours."""
    model = parallel(2, 0.4, 1)
    model.time_unit, model.mission_time = "day", 7
    model.availability_target = 0.9
    model.update_state("S0", reward="10*lam")
    model.update_state("S1", capacity="lam")
    model.update_transition(2, cost="3*mu")
    return model


def flat(numbers):
    return np.array(list(numbers.values()) if isinstance(numbers, dict) else numbers)


def solved(model, measure, **options):
    return flat(relgui.solve(model, measure.name, TIMES, **options)[measure.name])


def test_simulation_agrees_with_the_solver(model, measure):
    result = relgui.simulate(model, measure.name, TIMES, runs=2000, seed=1)
    exact, error = solved(model, measure), flat(result.standard_errors[measure.name])
    assert (abs(flat(result[measure.name]) - exact) <= 4.5 * error + 1e-9).all()
    assert (error <= 0.2 * abs(exact).max()).all()


def test_the_derivative_is_the_slope_of_a_sweep(model, measure):
    swept = flat(relgui.sweep(model, measure.name, TIMES, vary={"lam": [0.3999, 0.4001]})[measure.name])
    slope = np.diff(swept, axis=int(measure.per_state)).ravel() / 0.0002
    derivative = relgui.sensitivity(model, measure.name, TIMES, wrt="lam")[measure.name]["lam"]
    assert flat(derivative).ravel() == pytest.approx(slope, rel=1e-5, abs=1e-9)


def test_a_formula_gives_the_solved_value_or_is_refused_by_name(model, measure):
    try:
        formula = relgui.formula(model, measure.name)
    except relgui.ModelError as error:
        assert f"{measure.name} has no one formula" in str(error)
    else:
        value = model.scope().number(formula.replace("/t", "/2").replace("*t", "*2").replace("-t", "-2"))
        assert value == pytest.approx(solved(model, measure).ravel()[-1], rel=1e-8)


def test_its_traits_hold(model, measure):
    assert pickle.loads(pickle.dumps(measure)) == measure
    if measure.complement:
        assert solved(model, measure) + solved(model, MEASURES[measure.complement]) == pytest.approx(1)
    if measure.published:
        assert np.isfinite(solved(model, measure, method="published")).all()
    assert bool(sil.zones(model, [measure.name])) == bool(measure.sil_like or measure.sil_exponent)
    assert (measure.name in relgui.solve(model, times=TIMES)) == measure.headline


def test_a_saved_view_of_it_is_plotted_and_reported(model, measure, tmp_path):
    model.views = (View("Mine", measures=(*dict.fromkeys([measure.name, "capacity"]),), times="0.5, 2"),)
    relgui.save(model, tmp_path / "model.relgui")
    model = relgui.load(tmp_path / "model.relgui")
    last_row = plot_data_of(model, model.views[0]).table.rows[-1]
    assert solved(model, measure).ravel()[-1] in [pytest.approx(cell) for cell in last_row]
    report, warnings = report_of(model, None, None)
    [summary, *others] = (part for part in report.parts if isinstance(part, Listing))
    assert not warnings
    assert any(measure.title in column for listing in others for column in listing.columns)
    if measure.headline and not measure.over_time:
        assert measure.title in [row[0] for row in summary.rows]


def test_the_window_lists_every_number(model):
    overview = everything(model, None, {})
    listed = {row[0]: row[1] for row in system_table(overview).rows}
    for measure in (measure for measure in MEASURES.values() if not measure.over_time):
        if measure.per_state:
            assert measure.label("day") in state_table(overview).columns
        else:
            assert listed[measure.title] == pytest.approx(solved(model, measure))
        if measure.strip:
            assert figure_of(measure.name, headline(model, None, {})).text != NO_NUMBER
