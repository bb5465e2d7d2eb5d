"""Each method for large curves, reached as a user reaches it, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate

import relgui
from relgui.assembly.assemble import assemble
from relgui.base.errors import SolveError
from relgui.base.progress import watched_by
from relgui.model.elements import Profit
from relgui.solvers import squaring
from relgui.solvers.large import curves, elimination, krylov, multilevel, settling, truncation, uniformization
from tests import independent_units
from tests.plants import REGIMES, plant, plant_times

pytestmark = pytest.mark.usefixtures("impatient")

BUSY = [(6, 2, 0.1, 1), (6, 3, 0.05, 0.7), (6, 1, 0.2, 1.3), (6, 2, 0.1, 0.9)]
RARE = [(6, 1, 1e-3, 1), (6, 1, 2e-3, 0.7), (6, 1, 1e-3, 1.3), (6, 1, 1e-3, 0.9)]
STIFF = [(6, 1, 1e-6, 60), (6, 2, 1e-6, 10), (6, 1, 1e-6, 1), (6, 5, 1e-6, 1e-3)]
SCALES = [(6, 2, 3, 60), (6, 2, 0.1, 1), (6, 1, 1e-3, 0.02), (6, 2, 5e-5, 1e-3)]
WEARING = [(24, 5, 1e-4, 0), (9, 2, 1e-4, 0), (4, 1, 0.2, 10)]


def close_to(expected):
    return pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("parts", "end", "solver"),
    [
        (BUSY, 10, uniformization.NAME),
        (STIFF, 87_600, truncation.NAME),
        (RARE, 1e9, settling.NAME),
        (SCALES, 8760, krylov.NAME),
        (WEARING, 20_000, krylov.NAME),
    ],
)
def test_unavailability_and_its_mean(parts, end, solver):
    times = end * np.array([0, 1e-3, 0.1, 0.5, 1])
    result = relgui.solve(independent_units.system(parts), ["unavailability", "mean_unavailability"], times)
    assert solver in result.solvers
    assert not result.warnings
    assert result["unavailability"] == close_to([independent_units.unavailability(parts, t) for t in times])
    area, _ = integrate.quad(
        lambda t: independent_units.unavailability(parts, t),
        0,
        end,
        points=end * 0.3 ** np.arange(1, 20),
        epsabs=0,
        epsrel=1e-11,
        limit=200,
    )
    assert result["mean_unavailability"][-1] == close_to(area / end)


@pytest.mark.parametrize("parts", [BUSY, RARE, STIFF, SCALES])
def test_reliability_over_three_mttfs(parts):
    mttf = independent_units.survival(parts, [])[2]
    times = mttf * np.array([1e-3, 0.2, 3])
    reliability, unreliability, _ = independent_units.survival(parts, times)
    result = relgui.solve(independent_units.system(parts), ["reliability", "unreliability", "mttf"], times)
    assert not result.warnings
    assert result["mttf"] == close_to(mttf)
    assert result["reliability"] == close_to(reliability)
    assert result["unreliability"] == close_to(unreliability)


@pytest.mark.parametrize("regime", REGIMES)
def test_the_shared_crew_plant_agrees_with_dense_squaring(regime):
    model, times = plant(3, regime, units=7), plant_times(regime)
    chain = assemble(model, model.scope())
    distributions, _ = squaring.propagate(chain.rates, chain.initial, times, np.zeros((chain.size, 0)))
    result = relgui.solve(model, "unavailability", times)
    assert result["unavailability"] == close_to(distributions @ ~chain.working)


def test_a_signed_profit_and_state_probabilities():
    model = independent_units.system(BUSY)
    model.profit = Profit(revenue=3, service_cost=1)
    result = relgui.solve(model, ["profit", "mean_availability", "state_probabilities"], [2])
    assert result["profit"] == close_to(2 * (3 * result["mean_availability"] - 1))
    as_new = math.prod((1 + lam / (lam + mu) * math.expm1(-2 * (lam + mu))) ** n for n, _, lam, mu in BUSY)
    assert result["state_probabilities"]["S0-0-0-0"] == close_to([as_new])


def test_too_many_state_probabilities_are_refused():
    with pytest.raises(SolveError, match="Ask for at most"):
        relgui.solve(independent_units.system(BUSY), "state_probabilities", "0:5000:1")


@pytest.mark.parametrize("parts", [BUSY, STIFF])
def test_the_default_curve_ends_soon_after_it_settles(parts):
    result = relgui.solve(independent_units.system(parts), "unavailability")
    curve, limit = result["unavailability"], independent_units.unavailability(parts, math.inf)
    assert curve[-1] == pytest.approx(limit, rel=0.01)
    assert curve[len(curve) // 20] < 0.9 * limit


def test_a_reliability_that_has_vanished_comes_with_a_warning(monkeypatch):
    monkeypatch.setattr(curves, "_LAST_RESORT_SECONDS", 0)
    reliability, _, _ = independent_units.survival(SCALES, times := [1e4, 3e5])
    result = relgui.solve(independent_units.system(SCALES), ["reliability", "hazard_rate"], times)
    assert "few or no right digits" in result.warnings[0]
    assert abs(result["reliability"] - reliability).max() < 1e-8
    assert result["hazard_rate"].mask.tolist() == [False, True]


def test_an_unconverged_curve_gives_a_message(monkeypatch):
    monkeypatch.setattr(curves, "_LAST_RESORT_SECONDS", 0)
    monkeypatch.setattr(krylov, "_MAX_STEPS", 6)
    with pytest.raises(SolveError, match="did not converge"):
        relgui.solve(independent_units.system(WEARING), "unavailability", [20_000])


def test_krylov_steps_can_be_iterative_and_report_progress(monkeypatch):
    monkeypatch.setattr(elimination, "eliminate", lambda rates, leak: None)
    reports = []
    with watched_by(lambda fraction, activity: reports.append(fraction)):
        result = relgui.solve(independent_units.system(SCALES), "unavailability", [3000])
    assert {krylov.NAME, multilevel.NAME} <= set(result.solvers)
    assert result["unavailability"] == close_to([independent_units.unavailability(SCALES, 3000)])
    assert len(reports) > 20
    assert all(0 <= fraction <= 1 for fraction in reports)
