import math
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import relgui
from relgui.model.elements import Group, SameAs, Subsystem, System
from tests.formats.helpers import draft_of, quietly, told
from tests.models import example

TIME = "<system-mission-time/>"
TREE = f"""<?xml version="1.0"?>
<opsa-mef><define-fault-tree name="Cooling">
  <define-gate name="top"><or><gate name="trains"/><gate name="sensors.vote"/></or></define-gate>
  <define-gate name="trains"><and>
    <or><basic-event name="A"/><event name="supply"/></or>
    <or><basic-event name="B"/><event name="supply"/><house-event name="repairing"/></or>
  </and></define-gate>
  <define-component name="sensors" role="private">
    <define-gate name="vote"><atleast min="2"><event name="A"/><event name="B"/><event name="C"/></atleast>
    </define-gate>
    <define-basic-event name="A"><float value="0.1"/></define-basic-event>
    <define-basic-event name="B"><sub><int value="1"/><float value="0.9"/></sub></define-basic-event>
    <define-basic-event name="C"><uniform-deviate><int value="0"/><float value="0.2"/></uniform-deviate>
    </define-basic-event>
  </define-component></define-fault-tree>
<model-data>
  <define-house-event name="repairing"><constant value="false"/></define-house-event>
  <define-parameter name="pump-rate"><float value="1e-3"/></define-parameter>
  <define-basic-event name="A"><exponential><parameter name="pump-rate"/>{TIME}</exponential>
  </define-basic-event>
  <define-basic-event name="B"><GLM><float value="0.2"/><float value="2e-3"/><float value="0.01"/>{TIME}</GLM>
  </define-basic-event>
  <define-basic-event name="supply"><periodic-test><float value="1e-4"/><int value="70"/><int value="0"/>
  {TIME}</periodic-test></define-basic-event>
</model-data></opsa-mef>"""
BRIDGE = (("in", "A"), ("in", "B"), ("A", "C"), ("B", "D"), ("A", "E"), ("B", "E"), ("E", "C"), ("E", "D"))
PLANT = System(
    (
        Subsystem("Kühler 1.a", 3, 2, "2/yr", "1 day", crews=3),
        Group("Either", (Subsystem("Old", life="weibull(2, 1000)"), SameAs("A")), needed=1),
        Subsystem("Valve", failure="1/yr", repair="8 h", test_every="30 days", test_first="2 days"),
        Group(
            "Bridge",
            tuple(Subsystem(name, probability=0.1) for name in "ABCDE"),
            links=(*BRIDGE, ("C", "out"), ("D", "out")),
        ),
    ),
    fails_while_down=True,
)


def unavailability(model, time):
    return relgui.solve(model, ["unavailability"], times=[time])["unavailability"][0]


def test_a_tree_has_the_probability_of_its_closed_form():
    a, supply = -math.expm1(-0.1), -math.expm1(-1e-4 * 30)
    b = 1 / 6 + (0.2 - 1 / 6) * math.exp(-1.2)
    works = (1 - supply) * (1 - a * b) * (1 - 0.028)
    draft = draft_of(TREE, "tree.xml")
    assert unavailability(draft.model(), 100) == pytest.approx(1 - works, rel=1e-9)
    assert "replaced by their means" in told(draft)


def test_a_shared_event_is_one_block_drawn_again():
    first, second = draft_of(TREE, "tree.xml").settings.system.subsystems[0].members
    assert second.members[1] == SameAs(first.members[1].name)


def test_a_long_chain_of_gates_is_refused_with_advice():
    gate = '<define-gate name="g{}"><or><gate name="g{}"/><event name="e"/></or></define-gate>'
    gates = "".join(gate.format(n, n + 1) for n in range(3000))
    last = '<define-gate name="g3000"><event name="e"/></define-gate>'
    with pytest.raises(relgui.ModelError, match="nested more than"):
        draft_of(f"<opsa-mef>{gates}{last}</opsa-mef>", "tree.xml")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('<gate name="trains"/>', '<not><gate name="trains"/></not>', "gate top: .* NOT gate"),
        ("and>", "xor>", "gate trains: .* XOR gate"),
        ('<gate name="trains"/>', '<gate name="trains"/><gate name="trians"/>', "'trians' is not defined"),
        ('<basic-event name="A"/>', '<gate name="top"/>', "inputs of each other"),
        ("<model-data>", '<model-data><define-CCF-group name="pumps"/>', "define-CCF-group pumps"),
        ('<float value="0.1"/>', "<histogram/>", "basic event Cooling.sensors.A: .*<histogram>"),
        ('<float value="0.1"/>', f'<mul><float value="1e-6"/>{TIME}</mul>', "<system-mission-time>"),
        ('min="2"', 'min="4"', "min from 1"),
    ],
)
def test_what_cannot_be_held_is_refused_by_name(old, new, cause):
    with pytest.raises(relgui.ModelError, match=cause):
        draft_of(TREE.replace(old, new), "tree.xml")


def test_a_plant_comes_back_with_the_same_unavailability(tmp_path):
    model = relgui.Model(system=PLANT)
    quietly(relgui.export_model, model, tmp_path / "plant.xml")
    back, _ = quietly(relgui.import_model, tmp_path / "plant.xml")
    assert unavailability(back, 500) == pytest.approx(unavailability(model, 500), rel=1e-9)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_scram_agrees(tmp_path):
    model = relgui.Model(system=PLANT)
    quietly(relgui.export_model, model, tmp_path / "plant.xml")
    command = ["scram", "--probability", "true", "--mission-time", "500", tmp_path / "plant.xml"]
    report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    probability = float(report.find(".//sum-of-products").get("probability"))
    assert probability == pytest.approx(unavailability(model, 500), rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"crews": 1}, "wait for a crew"),
        ({"standby": "cold"}, "Standby"),
        ({"common_cause": 1e-6}, "Common cause"),
        ({"failure": "", "life": "gamma(2, 10)"}, "only a Weibull life"),
    ],
)
def test_what_a_fault_tree_cannot_hold_is_not_written(tmp_path, changes, cause):
    system = replace(PLANT, subsystems=(replace(PLANT.subsystems[0], **changes),))
    with pytest.raises(relgui.ModelError, match=cause):
        relgui.export_model(relgui.Model(system=system), tmp_path / "plant.xml")


def test_a_state_diagram_is_no_fault_tree(tmp_path):
    with pytest.raises(relgui.ModelError, match="system of blocks"):
        relgui.export_model(example("two-pumps"), tmp_path / "pumps.xml")
