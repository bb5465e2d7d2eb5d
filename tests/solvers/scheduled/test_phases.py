import math

import numpy as np
import pytest
from pytest import approx

import relgui
from relgui.base.errors import ModelError
from relgui.model.elements import Phase, Subsystem, System
from relgui.solvers.scheduled import process
from tests.scheduled_models import day_and_night, hidden_failure


def relax(down, failure, span):
    """The unit's unavailability after a span, and its integral."""
    settled, speed = failure / (failure + 1), failure + 1
    decay = math.exp(-speed * span)
    return settled + (down - settled) * decay, settled * span + (down - settled) * (1 - decay) / speed


def test_phases_repeat_and_settle():
    down, curve = 0.0, []
    for _ in range(30):
        noon, by_day = relax(down, 1, 1)
        down, by_night = relax(noon, 0.2, 2)
        curve += [noon, down]
    names = ["unavailability", "steady_unavailability", "failure_frequency"]
    result = relgui.solve(day_and_night(), names, [1, 3, 4, 6, 3e10])
    assert result["unavailability"] == approx([*curve[:4], curve[-1]], rel=1e-10)
    assert result["steady_unavailability"] == approx((by_day + by_night) / 3, rel=1e-10)
    assert result["failure_frequency"][:2] == approx([0.2 * (1 - curve[0]), 1 - curve[1]], rel=1e-10)


def test_mttf_over_phases():
    one_round = (1 - math.exp(-1)) + math.exp(-1) * (1 - math.exp(-0.4)) / 0.2
    result = relgui.solve(day_and_night(), ["mttf", "mttf_no_repair"])
    assert list(result.values()) == approx([one_round / (1 - math.exp(-1.4))] * 2, rel=1e-10)


def test_phases_change_rewards_capacities_and_the_costs_of_inspections():
    model = hidden_failure(rate=0, every=1, cost="10*load")
    model.parameters["load"] = 1
    model.update_state("OK", reward="load", capacity="load/4")
    model.phases = (Phase("Low", 2), Phase("High", 1, {"load": "3*load"}))
    result = relgui.solve(model, ["capacity", "profit", "profit_rate"], [1.5, 2, 3])
    assert result["capacity"] == approx([0.25, 0.75, 0.25])
    assert result["profit"] == approx([1.5 - 10, 2 - 40, 5 - 50])
    assert result["profit_rate"] == approx(-15)


def blocks():
    model = day_and_night()
    system = System((Subsystem("Unit", units="n", failure="lam", repair="mu"),))
    return relgui.Model(parameters={**model.parameters, "n": 1}, system=system, phases=model.phases)


@pytest.mark.parametrize("dense_limit", [1, 100])
def test_blocks_have_phases_too_however_many_their_states(dense_limit, monkeypatch):
    monkeypatch.setattr(process, "MAX_DENSE_STATES", dense_limit)
    noon, by_day = relax(0, 1, 1)
    down, by_night = relax(noon, 0.2, 1.5)
    result = relgui.solve(blocks(), ["unavailability", "mean_unavailability", "reliability"], [2.5])
    expected = [down, (by_day + by_night) / 2.5, math.exp(-1.3)]
    assert np.ravel(list(result.values())) == approx(expected, rel=1e-9)


def test_a_phase_cannot_change_the_states():
    model = blocks()
    model.phases = (Phase("One", 1), Phase("Two", 1, {"n": 2}))
    with pytest.raises(ModelError, match="phase Two"):
        relgui.solve(model, "mttf")
