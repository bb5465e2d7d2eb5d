"""A pump that fails twice a year and is mended in four hours, through everything that reads a rate."""

import json
import pickle
import warnings
from dataclasses import replace

import pytest

import relgui
from relgui.drawing.links import links_of
from relgui.model.blocks.options import options_of
from relgui.model.elements import Group, Inspection, Phase, Shock, Subsystem, System
from relgui.model.expressions.dimensions import DURATION, NUMBER, RATE, sort_of
from relgui.model.expressions.typeset import plain_runs

U = 4 / 4384
DOWN = "steady_unavailability"


def pump(repair="MTTR", failure="2/yr", **details):
    model = relgui.Model(parameters={"MTTR": "4 hours"}, **details)
    model.add_state("Up")
    model.add_state("Down", "down")
    model.add_transition("Up", "Down", failure)
    model.add_transition("Down", "Up", kind="repair", **{"time" if "l(" in repair else "rate": repair})
    return model


def down(model, **arguments):
    return relgui.solve(model, [DOWN], **arguments)[DOWN]


@pytest.mark.parametrize("repair", ["4 hours", "240 min", "MTTR", "exponential(MTTR)", "weibull(1, 4 h)"])
def test_a_duration_is_a_mean_time(repair):
    assert down(pump(repair)) == pytest.approx(U, rel=1e-10)


def test_in_blocks_and_their_diagram():
    system = System((Subsystem("Pump", units=2, failure="6 mo", repair="4 h", crews=2),))
    model = relgui.Model(system=system)
    assert [down(model), down(relgui.to_diagram(model))] == pytest.approx([U**2] * 2, rel=1e-10)


@pytest.mark.parametrize("value", [8, "8", "2*4", "8 h", "k*4"])
def test_another_value_keeps_the_parameter_a_duration(value):
    model = pump(scenarios={"slow": {"MTTR": value}})
    model.parameters["k"] = 2
    assert down(model, parameters={"MTTR": value}) == down(model, scenario="slow") == pytest.approx(8 / 4388)
    model.phases = (Phase("always", "1 d", {"MTTR": value}),)
    assert down(model) == pytest.approx(8 / 4388)


def test_sweeps_and_derivatives():
    swept = relgui.sweep(pump(), [DOWN], vary={"MTTR": "4 h, 1 d"})[DOWN]
    assert list(swept) == pytest.approx([U, 24 / 4404])
    for repair in ("MTTR", "exponential(MTTR)"):
        assert relgui.sensitivity(pump(repair), [DOWN])[DOWN]["MTTR"] == pytest.approx(4380 / 4384**2)


def test_the_formula_reads_back():
    model = pump()
    assert model.scope().number(str(relgui.formula(model, DOWN))) == pytest.approx(U)


@pytest.mark.parametrize("suffix", ["csv", "dot", "graphml", "drn"])
def test_exports_hold_the_rate(tmp_path, suffix):
    with warnings.catch_warnings(action="ignore"):
        relgui.export_model(pump("4 h"), path := tmp_path / f"pump.{suffix}")
        assert down(relgui.import_model(path)) == pytest.approx(U)


def test_the_arrow_shows_the_rate():
    assert [plain_runs(links_of(pump(text))[1].label) for text in ("4 h", "MTTR")] == ["1/(4 h)", "1/MTTR"]


def test_times_are_durations():
    assert list(relgui.solve(pump(), ["availability"], "0:1 d:12 h").times) == [0, 12, 24]
    with pytest.raises(relgui.ModelError, match="where a duration belongs"):
        relgui.solve(pump(), ["availability"], "2/yr")


@pytest.mark.parametrize(
    "model",
    [
        pump("2 MTTR"),
        pump("1/4 hours"),
        pump("weibull(2, 2/yr)"),
        pump("weibull(2, 1/2 h)"),
        pump(mission_time="0.1/yr"),
        pump(inspections=(Inspection("2/year", cost=1),)),
        replace(
            pump(), parameters={"MTTR": "1 hour + 2/hour"}, system=System((Subsystem("A", failure=1e-3),))
        ),
    ],
)
def test_each_mend_removes_its_error(model):
    [problem] = pickle.loads(pickle.dumps([p for p in relgui.check(model) if p.severity == "error"]))
    assert problem.place
    problem.mends[-1].apply(model)
    assert [p for p in relgui.check(model) if p.severity == "error"] == []


def test_a_parameter_that_stands_like_a_unit_is_named():
    model = pump("4 h")
    model.parameters = {"h": 0.1}
    [problem] = relgui.check(model)
    assert "not the unit" in problem.message
    for mend, expected in zip(problem.mends, (U, 2.5 / 4382.5), strict=True):
        mend.apply(mended := model.copy())
        assert (relgui.check(mended), down(mended)) == ([], pytest.approx(expected))


def saved_version(model, path):
    relgui.save(model, path)
    return json.loads(path.read_text(encoding="utf-8"))["version"]


@pytest.mark.parametrize(
    ("repair", "version"), [("1/(4 hours)", 1), ("1/(4 h)", 2), ("4 hours", 2), ("6 per day", 2), ("x", 2)]
)
def test_a_file_that_the_first_release_would_misread_is_version_2(tmp_path, repair, version):
    model = pump(repair, "2/year", scenarios={"other": {"x": "4 hours"}})
    model.parameters = {"x": 0.25}
    assert saved_version(model, tmp_path / "pump.relgui") == version


def test_a_corrected_file_says_so_until_it_is_saved(tmp_path):
    model, path = pump("4 hours", "2/year"), tmp_path / "pump.relgui"
    model.parameters = {}
    relgui.save(model, path)
    path.write_text(
        path.read_text(encoding="utf-8").replace('"version": 2', '"version": 1'), encoding="utf-8"
    )
    with pytest.warns(relgui.RelguiWarning, match=r"changes arrow Down → Up \(4 hours\), and so"):
        relgui.save(relgui.load(path), path)
    with warnings.catch_warnings(action="error"):
        assert down(relgui.load(path)) == pytest.approx(U)


def test_each_field_of_a_block_is_judged_as_its_option_says():
    sorts = {"rate": RATE, "duration": DURATION, "count": NUMBER, "chance": NUMBER}
    options = [option for kind in (Subsystem, Group, Shock, System) for option in options_of(kind)]
    assert [o.name for o in options if sort_of(o.name) is not sorts.get(o.holds, sort_of(o.name))] == []


def test_the_simulator_agrees():
    for repair in ("MTTR", "exponential(4 h)"):
        result = relgui.simulate(pump(repair, "8 h"), [DOWN], runs=200, seed=1)
        assert result[DOWN] == pytest.approx(1 / 3, rel=0.05)
