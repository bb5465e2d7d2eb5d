"""Stationary distributions of large chains, entry by entry."""

import math
from functools import reduce

import numpy as np
import pytest
from scipy import sparse, stats

import relgui
from relgui.assembly.assemble import assemble
from relgui.base.errors import SolveError
from relgui.model.elements import Subsystem, System
from relgui.solvers import gth, steady
from relgui.solvers.large import elimination, gauss_seidel, multilevel, products
from relgui.solvers.large.accuracy import record_error
from relgui.solvers.process import Log
from tests import independent_units

QUICK = [(9, 1, 1e-5, 1), (9, 1, 0.1, 2), (9, 1, 0.01, 1), (9, 1, 0.2, 0.5)]
SCALES = [(9, 1, 3, 60), (9, 1, 0.1, 1), (9, 1, 1e-3, 0.02), (9, 1, 5e-5, 1e-3)]
CROWDED = [(40, 1, 1, 1), (40, 1, 2, 1), (3, 1, 1, 1)]


def rates_of(parts):
    model = independent_units.system(parts)
    return assemble(model, model.scope()).rates


def binomials(parts):
    return reduce(
        np.kron, [stats.binom.pmf(np.arange(n + 1), n, lam / (lam + mu)) for n, _, lam, mu in parts]
    )


@pytest.mark.parametrize(
    ("parts", "solver"),
    [
        (QUICK, gauss_seidel.NAME),
        (SCALES, multilevel.NAME),
        (CROWDED, None),
        ([(20_000, 1, 1, 3)], elimination.NAME),
        ([(24, 1, 1, 1), (24, 1, 1e-9, 1e-3)], gth.NAME),
    ],
)
def test_every_probability_is_right(parts, solver):
    log = Log()
    distribution = steady.stationary(rates_of(parts), log)
    np.testing.assert_allclose(distribution, binomials(parts), rtol=1e-8, atol=1e-200)
    assert solver is None or log.solvers == [solver]
    assert not log.warnings


def test_two_threads_give_the_same_answer(monkeypatch):
    monkeypatch.setattr(products, "_SPLIT_FROM", 0)
    distribution, error = gauss_seidel.stationary(rates_of(QUICK))
    assert abs(distribution / binomials(QUICK) - 1).max() <= error + 1e-13 < 1e-8
    rates, vector, out = rates_of(QUICK), np.arange(10_000.0), np.empty(10_000)
    products.Product(rates, -vector)(vector, out)
    np.testing.assert_allclose(out, rates @ vector - vector**2, atol=1e-6)


@pytest.mark.parametrize("slow", [1e-3, 1e-9, 1e-15])
def test_a_slow_mode_cannot_hide_from_the_bound(slow):
    parts = [*QUICK[:3], (1, 1, slow, slow)]
    _, error = gauss_seidel.stationary(rates_of(parts))
    assert error > 1e-8
    np.testing.assert_allclose(steady.stationary(rates_of(parts), Log()), binomials(parts), rtol=1e-8)


def test_an_unconverged_iteration_gives_a_message(monkeypatch):
    monkeypatch.setattr(multilevel, "_MAX_REFINEMENTS", 1)
    with pytest.raises(SolveError, match="did not converge"):
        relgui.solve(independent_units.system(SCALES), "steady_availability")


def test_a_large_error_gives_one_warning_with_the_worst():
    log = Log()
    for error in 1e-9, 3e-6, 2e-7:
        record_error(log, "MTTF", error)
    assert log.warnings == ["The MTTF of this large model may have a relative error of up to 3.0e-06."]


def test_sojourns_solve_their_equations():
    rates, leak = rates_of([(29, 1, 1, 2), (29, 1, 0.1, 1)]), np.linspace(0, 1, 900)
    supply = np.random.default_rng(1).normal(size=900)
    expected = np.linalg.solve((sparse.diags_array(rates.sum(axis=1) + leak) - rates).toarray().T, supply)
    np.testing.assert_allclose(elimination.Sojourns(elimination.eliminate(rates, leak))(supply), expected)


def test_many_closed_classes():
    """Without repair, the subsystem that stops the system is the one whose Erlang time ends first."""
    parts = Subsystem("A", 30, 1, 1, standby="cold"), Subsystem("B", 40, 1, 2, standby="cold")
    result = relgui.solve(relgui.Model(system=System(parts)), "steady_state_probabilities")
    first = math.fsum(
        p for name, p in result["steady_state_probabilities"].items() if name.startswith("S30-")
    )
    assert first == pytest.approx(stats.nbinom.cdf(39, 30, 1 / 3), rel=1e-10)
