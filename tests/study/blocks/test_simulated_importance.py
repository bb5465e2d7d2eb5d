"""The importances of a plant that must be simulated, against closed forms and the exact solver."""

import pytest

import relgui
from relgui import Group, SameAs, Shock, Subsystem, System
from relgui.base.errors import NeedsSimulationError
from relgui.study.blocks import api
from relgui.study.kinds import simulated


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    monkeypatch.setattr(simulated, "_BUDGET", 2e6)


def test_a_series_that_halts_and_wears():
    """Whatever the laws, each block's share of the downtime goes by its mean repair over its mean life."""
    blocks = (
        Subsystem(f"B{n}", units=3, needed=3, life="weibull(2, 30)", repair_time=f"deterministic({n})")
        for n in (1, 2, 3, 4)
    )
    found = relgui.importance(relgui.Model(system=System(tuple(blocks))))
    assert "simulation" in found.solvers[0] and "percentage points" in found.warnings[-1]
    assert [each["criticality"] for each in found.values()] == pytest.approx([0.1, 0.2, 0.3, 0.4], abs=0.015)
    assert [each["failure_share"] for each in found.values()] == pytest.approx([0.25] * 4, abs=0.015)


@pytest.mark.parametrize("times", [None, [2, 1]])
def test_they_agree_with_the_exact_ones(times, monkeypatch):
    a, b, supply = (
        Subsystem(name, failure=rate, repair=1, team="Crew")
        for name, rate in (("A", 0.2), ("B", 0.4), ("Supply", 0.05))
    )
    trains = Group("Trains", (Group("1", (a, supply)), Group("2", (b, SameAs("Supply")))), needed=1)
    system = System((trains,), teams={"Crew": 1}, shocks=(Shock("Storm", 0.03),), restoration=0.5)
    exact = relgui.importance(model := relgui.Model(system=system), times)

    def refuse(model):
        raise NeedsSimulationError("Too large.")

    monkeypatch.setattr(api, "_plant", refuse)
    found = relgui.importance(model, times)
    assert (margin := found.log.margin()) < 0.15
    for name, own in exact.items():
        for key in own.keys() - ({"failure_share"} if times else set()):
            assert found[name][key] == pytest.approx(own[key], rel=2 * margin), (name, key)
