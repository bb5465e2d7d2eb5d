import math

import pytest
from scipy import integrate

import relgui
from relgui.model.elements import Subsystem, System
from relgui.model.units.conversion import convert_time_unit

SCALE = 14 * 730
VALVE = Subsystem("Valve", failure=0.001, repair=0.1)


def bearing(*others, takes=4):
    block = Subsystem(
        "Bearing", life="weibull(2.5, 14 months)", repair="2 days", cost="$9,000",
        replace_at="6 months", replace_time=takes, replace_cost="$800",
    )  # fmt: skip
    return relgui.Model(system=System((block, *others), fails_while_down=True))


def yearly_cost(age, takes=4):
    """By the renewal-reward theorem."""
    survives = math.exp(-((age / SCALE) ** 2.5))
    running = integrate.quad(lambda t: math.exp(-((t / SCALE) ** 2.5)), 0, age)[0]
    cycle = running + takes * survives + 48 * (1 - survives)
    return 8760 * (800 * survives + 9000 * (1 - survives)) / cycle


@pytest.mark.parametrize("others", [(), (VALVE,)])
@pytest.mark.parametrize("takes", [None, 4])
def test_a_year_costs_its_replacements_and_its_breakdowns(takes, others):
    model, expected = bearing(*others, takes=takes), yearly_cost(4380, takes or 0)
    assert relgui.solve(model, "cost_per_year")["cost_per_year"] == pytest.approx(expected, rel=1e-7)
    convert_time_unit(model, "days")
    assert relgui.solve(model, "cost_per_year")["cost_per_year"] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("takes", [None, 4])
def test_the_simulator_pays_for_them_too(takes):
    result = relgui.simulate(bearing(takes=takes), "cost_per_year", runs=100, seed=1)
    error = result.standard_errors["cost_per_year"]
    assert abs(result["cost_per_year"] - yearly_cost(4380, takes or 0)) < 4 * error < 1000


def test_the_best_age():
    vary = {"replace_at_Bearing": "4 months, 5 months, 6 months"}
    optimum = relgui.optimize(bearing(), vary, minimize="cost_per_year")
    assert optimum.value == pytest.approx(min(yearly_cost(730 * months) for months in (4, 5, 6)), rel=1e-7)
