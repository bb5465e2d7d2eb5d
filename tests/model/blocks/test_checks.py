from dataclasses import replace

import pytest

import relgui
from relgui.model.elements import Inspection, Phase, Shock, Subsystem, System
from relgui.model.kinds import kind_of

PUMPS = Subsystem("Pumps", "n", 2, "lam", "mu")


def model(pumps=PUMPS, **settings):
    return relgui.Model(
        parameters={"k": 2, "n": "k+1", "lam": 0.01, "mu": 1}, system=System((pumps,), **settings)
    )


def messages(subject, severity="error"):
    return [str(problem) for problem in relgui.check(subject) if problem.severity == severity]


def test_a_sound_system_has_no_problems():
    assert relgui.check(model()) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"units": "n/2"}, '"units" is n/2 = 1.5. Make it a whole number'),
        ({"needed": 0}, '"needed" is 0'),
        ({"needed": 4}, "it needs 4 units but has only 3"),
        ({"crews": -1}, '"crews" is -1'),
        ({"failure": ""}, '"failure" has no value'),
        ({"repair": "1-2mu"}, '"repair" rate 1-2mu = -1 is negative'),
        ({"failure": "lam*t"}, "uses t"),
        ({"common_cause": "beta"}, "unknown name 'beta'"),
        ({"standby": "warm"}, "standby_failure"),
    ],
)
def test_a_fault_names_its_subsystem(changes, message):
    (only,) = messages(model(replace(PUMPS, **changes)))
    assert only.startswith("subsystem Pumps: ")
    assert message in only


def test_faults_of_the_whole_system():
    assert "restoration" in messages(model(shocks=(Shock("Error", 0.1),)))[0]
    assert '"shared_crews" is 1.5' in messages(model(shared_crews=1.5))[0]
    assert "no subsystems" in messages(relgui.Model(system=System()))[0]
    drawn, tested, phased = model(), model(), model()
    drawn.add_state("S0")
    tested.inspections = (Inspection(100),)
    phased.phases = (Phase("Night", 8, {"k": 3}),)
    assert "drawn states" in messages(drawn)[0]
    assert any("inspections move drawn states" in message for message in messages(tested))
    assert any("phase Night: it sets k" in message for message in messages(phased))


def test_warnings_of_settings_that_do_not_do_what_they_seem_to():
    assert "only for warm" in messages(model(replace(PUMPS, standby_failure=0.1)), "warning")[0]
    stuck = model(shared_crews=1)
    stuck.system = replace(stuck.system, subsystems=(Subsystem("Tanks", 2, 1, 0.1), PUMPS))
    assert "keep shared crews" in messages(stuck, "warning")[0]


def test_a_chain_past_the_limit_is_refused_before_it_is_built():
    huge = relgui.Model(system=System((Subsystem("Part", 9, 1, 1, 1),) * 40, fails_while_down=True))
    with pytest.raises(relgui.RelguiError, match=r"1e40 states, and the limit is 2,000,000"):
        relgui.solve(huge, "steady_state_probabilities")


def test_count_parameters_include_those_behind_them():
    assert kind_of(model()).count_parameters() == ["k", "n"]
