import numpy as np
import pytest
from scipy import stats

import relgui
from relgui.model.elements import Profit, Shock, Subsystem, System
from relgui.solvers.derivatives import adjoint, tangent
from relgui.study.measures.catalog import MEASURES
from relgui.study.sensitivity import api
from relgui.study.sensitivity.large_chains import has_adjoint, has_tangent
from tests.models import diagram, example, parallel


def as_if_large(monkeypatch, model, *arguments, **options):
    with monkeypatch.context() as patch:
        patch.setattr(api, "MAX_DUAL_STATES", 0)
        return relgui.sensitivity(model, *arguments, **options)


def blocks():
    parts = (
        Subsystem("Pumps", 3, 2, "a", "mttr", standby="warm", standby_failure="a/b"),
        Subsystem("Valves", 2, 1, "2*a", "b", common_cause="c"),
    )
    return relgui.Model(
        parameters={"a": 0.01, "b": 3, "c": 1e-4, "mttr": "2 hours", "price": 5},
        system=System(parts, shocks=(Shock("Flood", "c/2"),), restoration="b/10"),
        profit=Profit(revenue="price", service_cost="b"),
    )


def doubtful_start():
    model = parallel(3, 0.1, 2)
    model.parameters |= {"p": 0.2, "q": 0.1}
    for state, initial in ("S0", "1 - p - q"), ("S1", "p"), ("S3", "q"):
        model.update_state(state, initial=initial, reward="p*lam", capacity="1 - q")
    return model


@pytest.mark.parametrize("model", [example("pumping-station"), blocks(), doubtful_start()])
def test_the_adjoint_agrees_with_dual_numbers(monkeypatch, model):
    measures = [name for name, each in MEASURES.items() if has_adjoint(each) and each.applies_to(model)]
    exact, found = relgui.sensitivity(model, measures), as_if_large(monkeypatch, model, measures)
    assert adjoint.NAME in found.solvers
    assert "derivatives, relative" not in found.error_estimates
    for name in measures:
        assert found.elasticities[name] == pytest.approx(exact.elasticities[name], rel=1e-8, abs=1e-9), name


def test_an_unavailability_of_1e_minus_50_keeps_its_digits(monkeypatch):
    # With one crew, U = n!·(λ/μ)ⁿ and MTTF = μⁿ⁻¹/(n!·λⁿ), but for a share of about λ/μ.
    measures = ["steady_unavailability", "mttf", "steady_availability"]
    found = as_if_large(monkeypatch, parallel(5, 1e-11, 1), measures)
    assert found.elasticities["steady_unavailability"] == pytest.approx({"lam": 5, "mu": -5}, rel=1e-9)
    assert found.elasticities["mttf"] == pytest.approx({"lam": -5, "mu": 4}, rel=1e-9)
    assert found["steady_availability"]["lam"] == pytest.approx(-5 * 120e-44, rel=1e-9, abs=0)


def test_differences_take_what_the_adjoint_leaves(monkeypatch):
    arrows = [("A", "B", "lam"), ("B", "A", "mu", "repair"), ("B", "C", "max(k, 1)"), ("A", "C", "z")]
    model = diagram([*arrows, ("C", "A", 1, "repair")], down=["C"], z=0, k=1, lam=0.1, mu=2)
    measures = ["availability", "mttf"]
    exact, found = relgui.sensitivity(model, measures, [1]), as_if_large(monkeypatch, model, measures, [1])
    assert {adjoint.NAME, "differences with a checked step"} <= set(found.solvers)
    assert [*found.derivatives] == measures
    assert [*found["mttf"]] == ["z", "k", "lam", "mu"]
    assert found["mttf"]["k"] is None
    for name in "z", "lam", "mu":
        assert found["mttf"][name] == pytest.approx(exact["mttf"][name], rel=1e-5)
    assert found["availability"]["lam"] == pytest.approx(exact["availability"]["lam"], rel=1e-6)


def test_a_chain_that_mixes_slowly_is_left_to_differences(monkeypatch):
    quick = [("A", "B", 2), ("B", "A", 1), ("C", "D", 1), ("D", "C", 1)]
    model = diagram([*quick, ("B", "C", "lam"), ("D", "A", 1e-6)], down=["C", "D"], lam=1e-6)
    found = as_if_large(monkeypatch, model, "steady_availability")
    assert adjoint.NAME not in found.solvers
    exact = relgui.sensitivity(model, "steady_availability")
    assert found["steady_availability"] == pytest.approx(exact["steady_availability"], rel=1e-7)


@pytest.mark.parametrize("model", [example("pumping-station"), blocks(), doubtful_start()])
def test_the_tangent_equations_agree_with_dual_numbers(monkeypatch, model):
    measures = [name for name, each in MEASURES.items() if has_tangent(each) and each.applies_to(model)]
    times = [30, 0, 1e-3, 1]
    exact, found = (
        relgui.sensitivity(model, measures, times),
        as_if_large(monkeypatch, model, measures, times),
    )
    assert found.solvers == [tangent.NAME]
    for measure in measures:
        for name, expected in exact.elasticities[measure].items():
            own = np.array(found.elasticities[measure][name], dtype=float)
            assert own == pytest.approx(np.array(expected, dtype=float), rel=1e-9, abs=1e-12, nan_ok=True)


def test_a_curve_near_0_or_1_keeps_its_digits(monkeypatch):
    # Thirty stages in a row are passed by t with the chance P(N ≥ 30), for a Poisson count N of mean λt.
    model = diagram([(f"S{i}", f"S{i + 1}", "lam") for i in range(30)], down=["S30"], lam=0.5)
    times = np.array([0.01, 1, 60, 400])
    found = as_if_large(monkeypatch, model, ["availability", "unreliability"], times)
    expected = times * stats.poisson.pmf(29, 0.5 * times)
    assert found.solvers == [tangent.NAME]
    assert found["unreliability"]["lam"] == pytest.approx(expected, rel=1e-11, abs=0)
    assert found["availability"]["lam"] == pytest.approx(-expected, rel=1e-11, abs=0)


def test_a_stiff_curve_is_left_to_differences(monkeypatch):
    model = parallel(2, 1e-4, 10)
    found, exact = (
        as_if_large(monkeypatch, model, "unreliability", [1e4]),
        relgui.sensitivity(model, "unreliability", [1e4]),
    )
    assert tangent.NAME not in found.solvers
    assert found["unreliability"]["mu"] == pytest.approx(exact["unreliability"]["mu"], rel=1e-8)


def test_a_curve_that_only_a_price_moves(monkeypatch):
    model = diagram([("Up", "Down", 0.5)], down=["Down"], price=3)
    model.profit = Profit(revenue="price")
    found = as_if_large(monkeypatch, model, "profit", [0, 2])
    assert found.solvers == [tangent.NAME]
    assert found["profit"]["price"] == pytest.approx([0, -2 * np.expm1(-1)], rel=1e-13)
