import math

import pytest
from scipy import integrate, stats

import relgui
from relgui.model.elements import Shock, Subsystem, System, View
from relgui.model.kinds import kind_of
from relgui.study.kinds.processes import to_diagram
from relgui.study.views.catalog import plot_data_of
from tests.models import example

COMPLETE = ["condenser-water-complete", "pumping-station-complete", "solar-irrigation-complete"]


def test_the_complete_condenser_without_repair():
    def reliability(time):
        return math.prod(stats.binom.sf(14, 50, math.exp(-rate * time)) for rate in (0.001, 0.002, 0.003))

    model = example("condenser-water-complete")
    result = relgui.solve(model, ["mttf_no_repair", "reliability_no_repair"], [400])
    assert kind_of(model).count_states() == 36**3 + 3 * 36**2
    assert round(result["mttf_no_repair"], 2) == 413.02
    assert result["mttf_no_repair"] == pytest.approx(integrate.quad(reliability, 0, 2000)[0], rel=1e-9)
    assert result["reliability_no_repair"] == pytest.approx([reliability(400)], rel=1e-9)


def test_a_failure_too_rare_to_step_to_has_an_exponential_time():
    result = relgui.solve(example("condenser-water-complete"), ["mttf", "reliability"], [1e37])
    assert result["reliability"] == pytest.approx([math.exp(-1e37 / result["mttf"])], rel=1e-8)


@pytest.mark.parametrize("name", COMPLETE)
def test_saved_views_of_the_complete_examples(name):
    model = example(name)
    assert set(model.parameter_descriptions) == set(model.parameters)
    for view in model.views:
        plot_data = plot_data_of(model, view)
        assert plot_data.table.rows
        assert not plot_data.warnings


@pytest.mark.parametrize("fails_while_down", [False, True])
def test_a_warm_spare_with_a_shock(fails_while_down):
    pair = Subsystem("Pumps", 2, 1, 3, 7, standby="warm", standby_failure=1)
    model = relgui.Model(system=System((pair,), None, fails_while_down, 5, (Shock("Error", 2),)))
    result = relgui.solve(model, ["mttf", "mttf_no_repair", "mdt"])
    assert result["mttf_no_repair"] == pytest.approx(1 / 6 + 4 / 6 / 5)
    assert result["mttf"] == pytest.approx((12 + 4) / (6 * 12 - 4 * 7))
    assert result["mdt"] == pytest.approx(1 / 5)


def test_a_diagram_has_readable_names_and_symbolic_rates():
    pumps = Subsystem("Pumps", "n", 1, "a+b", "1/MTTR", standby="warm", standby_failure="0,5")
    model = relgui.Model(
        parameters={"k": 1, "n": "k+2", "a": 1, "b": 2, "MTTR": 3},
        system=System((pumps, Subsystem("Tank", failure="a")), restoration=4, shocks=(Shock("Flood", "b"),)),
        scenarios={"more": {"k": 2}, "slow": {"MTTR": 9}},
        views=(View("Sizes", "sweep", vary={"n": "2,3"}), View("Plain")),
    )
    diagram = to_diagram(model)
    rates = {(arrow.source, arrow.target): arrow.rate for arrow in diagram.transitions}
    assert (rates["S0-0", "S1-0"], rates["S1-0", "S0-0"]) == ("a+b + 2*0.5", "1/MTTR")
    assert [diagram.state(name).label for name in ("S2-1", "X1")] == ["Pumps ×2, Tank failed", "Flood"]
    assert list(diagram.parameters) == ["a", "b", "MTTR"]
    assert (list(diagram.scenarios), [view.name for view in diagram.views]) == (["slow"], ["Plain"])
    assert relgui.solve(diagram, scenario="slow").measures == pytest.approx(
        relgui.solve(model, scenario="slow").measures
    )
    assert model.system and not model.graph


def test_a_large_system_is_not_turned_into_a_diagram():
    with pytest.raises(relgui.ModelError, match="50,544 states, and a diagram can have"):
        to_diagram(example("condenser-water-complete"))
