import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import relgui
from relgui.model.elements import Profit, Subsystem, System
from relgui.study.optimization.pareto import pareto_front, pareto_plot_data
from tests.models import unit


def pumps():
    """With a crew for each unit, n in parallel are down with probability (λ / (λ + μ))ⁿ = 0.1ⁿ."""
    system = System((Subsystem("Pumps", "n", 1, 1, 9, crews="n"),))
    return relgui.Model(parameters={"n": 2, "price": 0.1}, system=system)


def test_the_most_units_within_a_budget():
    optimum = relgui.optimize(
        pumps(), {"n": "1:6:1"}, maximize="steady_availability", subject_to="price*n <= 0.3"
    )
    assert (optimum.best, optimum.value) == ({"n": 3}, approx(0.999))
    assert [design.parameters["n"] for design in pareto_front(optimum)] == [1, 2, 3]


def test_the_cheapest_design_that_meets_a_target_and_its_front():
    optimum = relgui.optimize(
        pumps(), {"n": "1:6"}, minimize="400n", subject_to=["steady_unavailability <= 2e-4"]
    )
    assert (optimum.best, optimum.value) == ({"n": 4}, 1600)
    front = pareto_plot_data(optimum).plot.series[0]
    assert list(front.x) == [400 * n for n in range(1, 7)]
    assert front.y == approx([0.1**n for n in range(1, 7)])


def test_an_interval_is_searched_up_to_its_constraint():
    optimum = relgui.optimize(
        unit(), {"lam": "1e-6:1"}, maximize="lam", subject_to="steady_unavailability <= 1e-3"
    )
    assert optimum.value == approx(9 / 999, rel=1e-8)
    assert optimum.value / (optimum.value + 9) <= 1e-3 * (1 + 1e-15)


def test_an_optimum_inside_an_interval():
    model = unit()
    model.profit = Profit(revenue=100, service_cost="mu")
    optimum = relgui.optimize(model, {"μ": "1:50"}, maximize="profit_rate")
    assert (optimum.best["mu"], optimum.value) == (approx(9, rel=1e-5), approx(81, rel=1e-11))


def test_two_intervals_under_one_budget():
    optimum = relgui.optimize(
        unit(),
        {"lam": "0.05:2", "mu": "1:20"},
        minimize="steady_unavailability",
        subject_to="1/lam + mu <= 10",
    )
    assert optimum.best == approx({"lam": 0.2, "mu": 5}, rel=1e-4)


def test_a_curve_needs_its_time():
    with pytest.raises(relgui.ModelError, match="changes with time"):
        relgui.optimize(unit(), {"lam": [1, 2]}, maximize="reliability")
    assert relgui.optimize(unit(), {"lam": [1, 2]}, maximize="reliability", times=3).value == approx(
        math.exp(-3)
    )


def test_a_bad_design_is_reported_and_the_rest_are_kept():
    with ThreadPoolExecutor(2) as executor:
        optimum = relgui.optimize(unit(), {"lam": [-1, 0, 1]}, maximize="mttf", executor=executor)
    assert (optimum.best, optimum.value) == ({"lam": 0}, math.inf)
    assert "At lam = -1: arrow Up → Down" in optimum.warnings[-1]


def test_constraints_that_nothing_meets_name_the_nearest_design():
    with pytest.raises(relgui.SolveError, match=r"nearest .* n = 2, with 0\.99 against"):
        relgui.optimize(pumps(), {"n": [1, 2]}, minimize="n", subject_to="steady_availability ≥ 0.9999")


@pytest.mark.parametrize(
    ("keywords", "complaint"),
    [({"maximize": "mtff"}, "Did you mean"), ({"maximize": "mttf", "subject_to": "mu"}, "not a constraint")],
)
def test_bad_goals(keywords, complaint):
    with pytest.raises(relgui.ModelError, match=complaint):
        relgui.optimize(unit(), {"lam": [1]}, **keywords)
