"""Groups of like blocks, against birth and death and against the chain of the blocks as they are drawn."""

from dataclasses import replace
from itertools import accumulate
from operator import mul

import pytest

import relgui
from relgui import Group, SameAs, Subsystem, System
from relgui.model.blocks.lumping import lumped
from relgui.model.blocks.structure import structure_of

U = "steady_unavailability"


def bank(count, needed, name="G", **options):
    options = {"failure": 0.02, "repair": 0.1, "team": "T"} | options
    return Group(name, tuple(Subsystem(f"{name}{n}", **options) for n in range(count)), needed)


def plant(*members, **settings):
    return relgui.Model(system=System(members, **{"fails_while_down": True, "teams": {"T": 2}} | settings))


def test_twenty_of_thirty_blocks_that_share_two_crews():
    births = [(30 - failed) * 2e-3 for failed in range(30)]
    weights = [1, *accumulate((birth / (0.1 * min(n + 1, 2)) for n, birth in enumerate(births)), mul)]
    mttf = sum(sum(weights[: n + 1]) / (weights[n] * births[n]) for n in range(11))
    result = relgui.solve(plant(bank(30, 20, failure=2e-3)), ["mttf", U])
    assert result["mttf"] == pytest.approx(mttf, rel=1e-10)
    assert result[U] == pytest.approx(sum(weights[11:]) / sum(weights), rel=1e-10)
    assert not result.estimates


OTHER = Subsystem("X", 2, 1, 0.03, 0.2, team="T")
MEASURES = [
    *(U, "mttf", "mttf_no_repair", "unreliability", "unavailability", "expected_failures"),
    *("capacity", "steady_capacity", "profit_rate", "failures_per_year"),
]


@pytest.mark.parametrize("team", ["T", None])
@pytest.mark.parametrize(
    "settings",
    [{}, {"fails_while_down": False}, {"restoration": 0.3}, {"shared_crews": 1, "fails_while_down": False}],
)
def test_lumping_changes_no_measure(team, settings, monkeypatch):
    model = plant(OTHER, Group("H", (bank(4, 2, team=team, cost=3), replace(OTHER, name="Y")), 1), **settings)
    assert len(lumped(structure_of(model, model.scope())).blocks) == 3
    results = []
    for threshold in (0, 1e9):
        monkeypatch.setattr("relgui.study.blocks.process._WORTH_LUMPING", threshold)
        results.append(relgui.solve(model, MEASURES, [30]))
    for measure in MEASURES:
        assert results[0][measure] == pytest.approx(results[1][measure], rel=1e-9), measure


@pytest.mark.parametrize(
    "members",
    [
        (bank(3, 2), SameAs("G0")),
        (bank(3, 2, common_cause=1e-3),),
        (bank(3, 2, test_every=10),),
        (replace(bank(3, 2), standby="cold"),),
        (Group("H", (OTHER, bank(3, 2)), 1, standby="cold"),),
        (Group("H", (*bank(2, 1).members, Subsystem("Z", failure=0.03, repair=0.1, team="T")), 2),),
    ],
)
def test_blocks_that_can_be_told_apart_stay_apart(members):
    model = plant(*members)
    structure = structure_of(model, model.scope())
    assert lumped(structure) is structure
