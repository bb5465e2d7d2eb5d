import pytest

import relgui
from relgui import Model
from relgui.model.diagram.fragments import extract, insert, single_state
from relgui.model.elements import Inspection, Move
from relgui.shipped_files import RESOURCES
from tests.models import example, unit


def test_a_part_takes_only_the_parameters_behind_it():
    model = example("two-pumps")
    repair = next(arrow for arrow in model.transitions if arrow.kind == "repair")
    part = extract(model, (), [repair.key], ())
    assert list(part.graph) == ["S0", "S1"]
    assert part.parameters == {"MTTR": 10, "mu": "1/MTTR"}
    assert list(part.parameter_descriptions) == ["MTTR", "mu"]


def test_inserting_renumbers_and_keeps_the_start():
    model = example("two-pumps")
    inserted = insert(model, example("two-pumps"), (0, 200))
    assert inserted.states == ["S3", "S4", "S5"]
    assert [state.id for state in model.states if state.initial] == ["S0"]
    assert model.transitions[4].source == "S3"
    assert inserted.notices == []


def test_the_system_starts_in_the_first_up_state_whatever_was_drawn_before():
    model = Model()
    for status in ("down", "up", "up"):
        insert(model, single_state(status), (0, 0))
    assert [state.initial for state in model.states] == [None, 1, None]


def test_the_models_own_values_win_and_the_user_is_told():
    model = Model(parameters={"μ": 2, "λ": ""}, time_unit="d")
    notices = insert(model, example("two-pumps"), (0, 0)).notices
    assert model.parameters == {"μ": 2, "λ": 0.001}
    assert "mu stays 2" in notices[0]
    assert "came in hours" in notices[1]


def test_a_clock_with_another_law_gets_another_name():
    model, part = unit(), unit()
    model.update_transition(1, rate=None, time="weibull(2, 1)", clock="crew")
    part.update_transition(1, rate=None, time="deterministic(1)", clock="crew")
    insert(model, part, (0, 100))
    assert [arrow.clock for arrow in model.transitions] == ["", "crew", "", "crew2"]


def test_inspections_and_the_mission_time_come_along():
    part = unit()
    part.parameters |= {"T": 5, "life": 100}
    part.inspections = (Inspection("T", cost=7, moves=(Move("Down", "Up"),)),)
    part.mission_time = "life"
    model = Model()
    insert(model, part, (0, 0))
    insert(model, part, (0, 100))
    assert model.inspections == (Inspection("T", cost=7, moves=(Move("Down", "Up"), Move("Down2", "Up2"))),)
    assert (model.mission_time, model.parameters["life"], model.parameters["T"]) == ("life", 100, 5)


LAM, MU, BETA = 1e-3, 0.1, 0.05
SPLIT, BOTH = 2 * (1 - BETA) * LAM, BETA * LAM


@pytest.mark.parametrize(
    ("name", "mttf"),
    [
        ("parallel-pair", (3 * LAM + MU) / (2 * LAM**2)),
        ("cold-standby", (2 * LAM + MU) / LAM**2),
        ("two-out-of-three", (5 * LAM + MU) / (6 * LAM**2)),
        ("common-cause", (LAM + MU + SPLIT) / (SPLIT * LAM + BOTH * (LAM + MU))),
    ],
)
def test_templates_give_the_textbook_mttf_in_any_time_unit(name, mttf):
    model = Model(time_unit="d")
    insert(model, relgui.load(RESOURCES / "templates" / f"{name}.relgui"), (0, 0))
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(mttf / 24, rel=1e-10)
