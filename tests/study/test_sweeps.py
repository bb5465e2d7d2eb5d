import math

import numpy as np
import pytest

import relgui
from relgui.base.parallel import local_processes
from relgui.base.progress import watched_by
from relgui.model.elements import Subsystem, System
from relgui.study.ranges import varied_values
from tests.models import diagram, unit


def blocks():
    return relgui.Model(parameters={"n": 2, "lam": 1}, system=System((Subsystem("Pumps", "n", 1, "lam"),)))


def test_one_parameter():
    result = relgui.sweep(unit(), ["mttf", "reliability"], [0, 1], vary={"lam": "1:3:1"})
    assert result.varied["lam"].tolist() == [1, 2, 3]
    assert result["mttf"] == pytest.approx([1, 1 / 2, 1 / 3])
    assert result["reliability"] == pytest.approx(np.exp(-np.outer([1, 2, 3], [0, 1])))


def test_several_in_turn_leave_the_others_as_they_are():
    found = relgui.sweep(unit(), "steady_availability", vary={"lam": [9], "mu": [1, 3]})[
        "steady_availability"
    ]
    assert found == {"lam": pytest.approx([0.5]), "mu": pytest.approx([0.5, 0.75])}


def test_a_grid_has_an_axis_for_each_parameter():
    result = relgui.sweep(unit(), "steady_availability", vary={"lam": [1, 2], "mu": [1, 3, 8]}, grid=True)
    assert result["steady_availability"] == pytest.approx(
        np.array([[1 / 2, 3 / 4, 8 / 9], [1 / 3, 3 / 5, 0.8]])
    )


def test_the_sweep_wins_over_the_scenario_and_settings():
    model = unit()
    model.scenarios["slow"] = {"mu": 1, "lam": 5}
    result = relgui.sweep(
        model, "steady_availability", vary={"lam": 3}, scenario="slow", parameters={"lam": 7}
    )
    assert result["steady_availability"] == pytest.approx([0.25])


def test_a_bad_point_is_reported_and_the_rest_are_kept():
    result = relgui.sweep(unit(failure=""), "mttf", vary={"lam": [-1, 0, 2]})
    assert result["mttf"].tolist() == [None, math.inf, 0.5]
    assert [point for point, _ in result.failures] == [{"lam": -1}]
    assert "No result at lam = -1: arrow Up → Down" in result.warnings[0]


def test_a_fault_of_every_point_is_an_error():
    with pytest.raises(relgui.ModelError, match="negative"):
        relgui.sweep(unit(repair=-1), "mttf", vary={"lam": [1, 2]})
    with pytest.raises(relgui.ModelError, match="Did you mean 'lam'"):
        relgui.sweep(unit(), "mttf", vary={"lamb": [1]})


def test_counts_change_the_states():
    result = relgui.sweep(blocks(), ["mttf", "state_probabilities"], 0, vary={"n": [1, 1.5, 2]})
    assert result["mttf"].tolist() == [1, None, pytest.approx(1.5)]
    assert result["state_probabilities"]["S2"].tolist() == [[None], [None], [0]]


def test_a_sensitivity():
    def swept(**options):
        return relgui.sweep(unit(), "steady_availability", vary={"lam": [1, 11]}, **options)[
            "steady_availability"
        ]

    assert swept(derivative=True) == pytest.approx([-9 / 100, -9 / 400])
    assert swept(derivative="mu") == pytest.approx([1 / 100, 11 / 400])
    assert swept(elasticity=True) == pytest.approx([-1 / 10, -11 / 20])


def test_other_processes_give_the_same_with_progress():
    seen = []
    with local_processes() as executor, watched_by(lambda fraction, _: seen.append(fraction)):
        result = relgui.sweep(unit(), "mttf", vary={"lam": [1, -1, 4]}, executor=executor)
    assert result["mttf"].tolist() == [1, None, 0.25]
    assert seen[-1] == 1


def test_chosen_values_surround_the_present_one_and_stay_allowed():
    model = diagram([("Up", "Down", "(1-c)*lam"), ("Up", "Safe", "c*lam")], down=["Down"], c=0.9, lam=3e-6)
    chosen = varied_values(model, {"c": None, "lam": ""})
    assert chosen["c"].max() == 1
    assert 0 < chosen["lam"].min() < 3e-6 < chosen["lam"].max() <= 1e-5


def test_whole_counts_get_whole_values():
    assert varied_values(blocks(), {"n": None})["n"].tolist() == [1, 2, 3, 4, 5, 6]
