import numpy as np
import pytest
from pytest import approx

import relgui
from relgui.model.elements import Phase
from relgui.shipped_files import RESOURCES
from relgui.study.kinds.schedules import phase_zones, plot_times
from relgui.study.measures import sil
from tests.models import unit
from tests.scheduled_models import day_and_night, hidden_failure, inspection


def pfd_avg(architecture, **parameters):
    model = relgui.load(RESOURCES / "templates" / f"{architecture}.relgui")
    return relgui.solve(model, "pfd_avg", parameters=parameters)["pfd_avg"]


@pytest.mark.parametrize(
    ("architecture", "tabled", "band"),
    [("1oo1", "2.2e-03", "SIL 2"), ("1oo2", "5.0e-05", "SIL 4"), ("2oo3", "6.2e-05", "SIL 4")],
)
def test_the_templates_match_the_tables_of_iec_61508_6(architecture, tabled, band):
    value = pfd_avg(architecture)
    assert (f"{value:.1e}", sil.band("pfd_avg", value)) == (tabled, band)


def test_coverage_splits_the_failures_by_how_long_they_stay():
    rate = 5e-8
    downtime = 0.6 * 8 + 0.4 * (0.9 * (8760 / 2 + 8) + 0.1 * 87600 / 2)
    assert pfd_avg("1oo1", lambda_D=rate, DC=0.6, PTC=0.9) == approx(rate * downtime, rel=2e-3)


@pytest.mark.parametrize(("architecture", "pairs"), [("1oo2", 1), ("2oo3", 3)])
def test_channels_without_a_common_cause_are_independent(architecture, pairs):
    times = np.arange(0.5, 87600)
    channel = 1 - np.exp(-5e-8 * (0.7 * (times % 8760) + 0.3 * times))
    value = pfd_avg(architecture, lambda_D=5e-8, beta=0, PTC=0.7, MTTR=1e-3)
    assert value == approx(pairs * (channel**2).mean(), rel=3e-3)


@pytest.mark.parametrize(
    ("measure", "value", "band"),
    [
        ("pfd_avg", 0.1, "no SIL"), ("pfd_avg", 0.01, "SIL 1"), ("pfd_avg", 0.00999, "SIL 2"),
        ("pfd_avg", 0, "SIL 4"), ("pfh", 1e-6, "SIL 1"), ("pfh", 2e-8, "SIL 3"), ("mttf", 1e-3, ""),
    ],
)  # fmt: skip
def test_bands(measure, value, band):
    assert sil.band(measure, value) == band


def test_zones_need_a_mission_and_follow_the_time_unit():
    model = unit()
    assert sil.zones(model, ["unavailability"]) == ()
    model.mission_time, model.time_unit = 10, "d"
    assert [(z.low, z.high) for z in sil.zones(model, ["pfd_avg"])][:2] == [(1e-2, 1e-1), (1e-3, 1e-2)]
    assert sil.zones(model, ["failure_frequency"])[0].high == approx(24e-5)
    assert sil.zones(model, ["pfd_avg", "pfh"]) == ()


def test_plots_get_both_sides_of_each_jump():
    model = hidden_failure(every=0.1)
    times = plot_times(model, np.array([0, 0.3]))
    curve = relgui.solve(model, "unavailability", times)["unavailability"]
    tops = np.flatnonzero(np.diff(curve) < 0)
    assert times[tops] == approx([0.1, 0.2, 0.3])
    assert curve[tops] == approx(-np.expm1(-0.03)) and not curve[tops + 1].any()
    assert plot_times(model, np.array([0, 1e6])).tolist() == [0, 1e6]


def test_phases_mark_the_time_axis():
    zones = [(zone.name, zone.low, zone.high) for zone in phase_zones(day_and_night(), 3.5)]
    assert zones == [("Day", 0, 1), ("Night", 1, 3), ("Day", 3, 3.5)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"inspections": (inspection(0, cost=1),)}, "inspection 1: its interval is 0"),
        ({"inspections": (inspection(1, first=-1, cost=1),)}, "inspection 1: its first test is at -1"),
        ({"inspections": (inspection(1, ("Dwn", "Up")),)}, "inspection 1: there is no state 'Dwn'. Did you"),
        ({"inspections": (inspection(1, ("Down", "Up", 95)),)}, "Down → Up has the probability 95"),
        ({"inspections": (inspection(1, ("Up", "Up", 0.6), ("Up", "Down", 0.6)),)}, "sum to 1.2"),
        ({"inspections": (inspection("t", cost=1),)}, "only in a rate"),
        ({"phases": (Phase("Peak"),)}, "phase Peak: it has no duration"),
        ({"phases": (Phase("", 1, {"lamb": 1}),)}, "phase 1: there is no parameter 'lamb'"),
        ({"phases": (Phase("Peak", 1, {"lam": "-lam"}),)}, "phase Peak: with its values, arrow Up → Down"),
    ],
)
def test_problems_name_their_place(settings, message):
    model = unit()
    vars(model).update(settings)
    [problem] = relgui.check(model)
    assert problem.severity == "error" and message in str(problem)
