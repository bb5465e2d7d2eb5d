import hashlib
import math

import pytest

import relgui
from relgui.drawing.scene import report_scenes
from relgui.model.elements import Group, Inspection, Move, Subsystem, System, View
from relgui.model.expressions.typeset import Run, plain
from relgui.model.parameters import rename_parameter
from relgui.model.scenarios import rename_scenario
from relgui.reports.characters import script_runs
from relgui.reports.documents.advice import without_advice
from relgui.reports.documents.contents import report_of
from relgui.reports.documents.parts import Picture
from relgui.reports.documents.sections.catalog import OPTIONAL, SECTIONS, sections_asked
from relgui.reports.figures.diagram_page import page_of
from relgui.shipped_files import example_paths
from tests.models import diagram, example, unit
from tests.reports.documents.reading import contents


def plant():
    """The valve is down 1/10 of the time, and each pump 1/5."""
    pumps = Group("Pumps", (Subsystem("A", failure=1, repair=4), Subsystem("B", failure=1, repair=4)), 1)
    valve = Subsystem("Valve", failure="lam", repair=9)
    return relgui.Model(parameters={"lam": 1}, system=System((valve, pumps), fails_while_down=True))


def summary(model):
    return contents(model, sections=("summary",))[0]


@pytest.mark.parametrize("name", [name for name in OPTIONAL if name != "contents"])
def test_each_section_can_stand_alone_and_is_in_the_manual(name):
    model = plant()
    model.scenarios, model.views = {"worn": {"lam": 2}}, (View("Start", times="0:1:0.5"),)
    choices = {"scenarios": ("worn",), "assumptions": "Few", "conclusions": "Fine", "precision": 0.3}
    text, _, _ = contents(model, sections=(name,), **choices)
    assert text.startswith(SECTIONS[name].title) == bool(SECTIONS[name].applies(model))
    manual = example_paths()["two-pumps"].parents[1] / "docs" / "reports.md"
    assert f"`{name}`" in manual.read_text("utf-8")


@pytest.mark.parametrize(
    ("target", "verdict"),
    [
        (0.8, "80% is met. It allows 1752 hours of downtime a year, which leaves 876 hours to spare"),
        ("90%", "90% is met, with nothing to spare"),
        (0.95, "95% is not met. It allows 438 hours of downtime a year, and the system exceeds that by 438"),
    ],
)
def test_the_first_page_answers_the_question(target, verdict):
    model = unit(failure=1, repair=9)
    model.availability_target = target
    text = summary(model)
    assert "available 90.0% of the time, and is down for 876 hours a year" in text
    assert verdict in text
    assert "by 0.9%" in text  # The elasticity of λ/(λ + μ) is μ/(λ + μ).


def test_a_target_that_is_no_share_is_refused():
    model = unit()
    model.availability_target = 99.9
    with pytest.raises(relgui.ModelError, match=r"availability target.*99\.9%"):
        summary(model)


def test_a_system_without_repair_is_not_called_available():
    text = summary(diagram([("Up", "Down", "lam")], down=["Down"], lam=0.01))
    assert "down for good" in text
    assert "first failure is 100 hours" in text
    assert "lowers it by 1%" in text


def test_a_system_that_ages_for_ever_is_judged_over_its_mission():
    model = diagram([("Up", "Down", "1/(1 + t)"), ("Down", "Up", "t/(1 + t)", "repair")], down=["Down"])
    model.mission_time, model.availability_target = 2, 0.5
    mean = relgui.solve(model, "mean_availability", [2])["mean_availability"][0]
    text = summary(model)
    assert f"Over the first 2 h the system is available {100 * mean:.1f}%" in text
    assert "50% is met" in text


def test_blocks_have_their_importance_and_cut_sets():
    text, tables, _ = contents(plant(), sections=("summary", "importance", "cutsets"))
    down = 1 - 0.9 * 0.96
    assert f"depends most on Valve ({100 * (down - 0.04) / down:.3g}%)" in text
    name, criticality, birnbaum, *_ = tables["Long-run importance of each block"].rows[0]
    assert (name, float(birnbaum)) == ("Valve", 0.96)
    assert float(criticality) == pytest.approx((down - 0.04) / down, abs=1e-6)
    [cuts] = (table for caption, table in tables.items() if "cut sets" in caption)
    assert cuts.rows == [["Valve", "1", "0.10"], ["A, B", "2", "0.04"]]


def test_a_client_reads_what_each_block_is_and_the_hours_that_it_costs():
    valve = Subsystem("V-1", failure=1, repair=9, description="Inlet valve")
    model = plant()
    model.system = System((valve, model.system.subsystems[1]), fails_while_down=True)
    text, tables, _ = contents(model, sections=("summary", "importance"))
    assert "most on V-1, “Inlet valve” (70.6%)" in text
    assert "Of the 3 blocks, 1 is a single point of failure." in text
    assert tables["What to improve first"].rows[:2] == [
        ["V-1", "Inlet valve", f"{0.1 * 0.96 * 8760:.0f}", "70.6%", "yes"],
        ["A", "", f"{0.04 * 0.9 * 8760:.0f}", "26.5%", ""],
    ]


def test_scenarios_stand_side_by_side_and_captions_say_what_they_are():
    model = unit(failure=1, repair=9)
    model.scenarios, model.views = {"worn": {"lam": 3}}, (View("Base case", scenarios=("", "worn")),)
    text, tables, [caption] = contents(model, sections=("results", "scenarios"), scenarios=("worn",))
    assert tables["Headline figures of each scenario"].rows[0] == ["Steady availability", "", "0.9", "0.75"]
    assert text.startswith("Results Availability against time")
    assert "“Base case” has the model's own values. “worn” sets lam = 3." in caption


def test_the_published_method_is_labelled_and_so_is_what_it_does_not_define():
    model = example("pumping-station")
    model.views = (View("A", times="0,10"), View("R", measures=("reliability",), times="0,10"))
    text, tables, figures = contents(model, sections=("summary", "results"), method="published")
    expected = relgui.solve(model, "availability", [10], method="published")["availability"][0]
    assert float(tables["Headline figures (published method)"].rows[0][1]) == pytest.approx(expected, 1e-5)
    assert "published method" in figures[0]
    assert "exact method" in figures[1]
    assert "Headline figures (exact method)" in tables
    assert "cannot be true" in text


def test_names_are_typeset_but_users_text_is_not():
    arrows = [("Up", "n_w", "n_w*muh"), ("n_w", "Up", "fix", "repair")]
    model = diagram(arrows, down=["n_w"], n_w=2, muh=1, fix=3)
    model.parameter_symbols, model.parameter_sources = {"fix": "mu_w"}, {"fix": "Sheet n_w"}
    model.views = (View("T", "tornado", ("steady_availability",)),)
    _, tables, _ = contents(model, sections=("model", "results"))
    names = [[Run(stem), Run(below, "sub")] for stem, below in ("nw", "μh", "μw")]
    parameters, tornado = tables["Parameters, and the values used"], list(tables.values())[-1]
    assert [script_runs(row[0]) for row in parameters.rows] == names
    assert sorted(script_runs(row[0]) for row in tornado.rows) == sorted(names)
    assert parameters.rows[2][-1] == "Sheet n_w"
    assert tables["States of the system"].rows[1][0] == "n_w"


@pytest.mark.parametrize(("times", "step"), [("0:150:0.75", 15), ("0:20:0.25", 2), ("0:100:0.5", 10)])
def test_rows_fall_on_round_times(times, step):
    model = unit()
    model.views = (View("A", times=times),)
    [table] = contents(model, sections=("results",))[1].values()
    shown = [float(row[0]) for row in table.rows]
    assert shown == [step * k for k in range(11)]


def test_a_sawtooth_has_rows_before_its_tests_too():
    model = diagram([("OK", "Hidden", 1e-4)], down=["Hidden"])
    model.inspections = (Inspection(100, moves=(Move("Hidden", "OK"),)),)
    model.views = (View("PFD", measures=("unavailability",), times="0:1000:5"),)
    [table] = contents(model, sections=("results",))[1].values()
    sides = {side: float(value) for time, side, value in table.rows if time == "300"}
    assert sides == pytest.approx({"just before": -math.expm1(-0.01), "just after": 0}, rel=1e-5)


def test_the_checksum_is_that_of_the_saved_file(tmp_path):
    relgui.save(unit(), tmp_path / "a.relgui")
    text, _, _ = contents(relgui.load(tmp_path / "a.relgui"), sections=("record",), date="1 March")
    assert hashlib.sha256((tmp_path / "a.relgui").read_bytes()).hexdigest() in text
    assert "dated 1 March" in text


@pytest.mark.parametrize(
    ("asked", "implied", "words"),
    [
        (["sumary"], [], "summary"),
        (["cutsets"], [], "needs a system of blocks"),
        (["-warnings"], [], "every report"),
        (["summary"], ["simulation"], "left out"),
    ],
)
def test_a_wrong_choice_of_sections_is_refused(asked, implied, words):
    with pytest.raises(relgui.ModelError, match=words):
        sections_asked(unit(), relgui.ReportSettings(), "pdf", asked, implied)


def test_the_choices_follow_renames():
    model = example("every-key-report")
    rename_parameter(model, "lambda", "rate")
    rename_scenario(model, "worn", "old")
    assert (list(model.parameter_sources), model.report.scenarios) == (["rate"], ("old",))


def test_a_report_s_diagram_can_be_read_in_print():
    report, _ = report_of(
        example("pumping-station"), None, None, settings=relgui.ReportSettings(sections=("model",))
    )
    [picture] = (part for part in report.parts if isinstance(part, Picture))
    assert page_of(*picture.draw.args, picture.style).smallest_lettering >= 7


def test_a_fault_tree_of_chances_has_no_downtime():
    blocks = Subsystem("A", probability=0.1), Subsystem("B", probability=0.2)
    model = relgui.Model(system=System(blocks, fails_while_down=True))
    text, tables, _ = contents(model, sections=("summary", "importance", "method"))
    assert "failed with a probability of 0.28." in text
    assert not any(word in text for word in ("a year", "Markov", "last column"))
    assert [row[1] for row in tables["Headline figures"].rows] == ["0.72", "0.28"]


def test_a_sawtooth_that_falls_only_after_its_tests_does_not_look_level():
    model = diagram([("OK", "Hidden", 1e-4), ("Shop", "OK", 10, "repair")], down=["Hidden", "Shop"])
    model.inspections = (Inspection(100, moves=(Move("Hidden", "Shop"),)),)
    model.views = (View("PFD", measures=("unavailability",), times="0:1000:5"),)
    [table] = contents(model, sections=("results",))[1].values()
    shown = {time: float(value) for time, value in table.rows}
    assert [shown["300"], shown["350"]] == pytest.approx([-math.expm1(-0.01), -math.expm1(-0.005)], rel=1e-3)


def test_advice_to_the_author_is_not_repeated_to_the_client(tmp_path):
    log = "Unit,Start,End,Cause\nPompe é,2021-02-01,2021-02-03,a\nPompe é,2021-09-01,2021-09-02,b\n"
    (tmp_path / "log.csv").write_bytes(log.encode("cp1252"))
    found = relgui.fit(tmp_path / "log.csv")
    remarks = [*found.warnings, *found.notes]
    told = " ".join(without_advice(remarks))
    for advice in ("UTF-8", "say so", "give the number"):
        assert advice in " ".join(remarks) and advice not in told
    assert "If the units were watched for longer, their lives come out too short." in told
    assert "Every unit in the log failed." in told


@pytest.mark.parametrize(("needed", "trees"), [(None, 0), (1, 1)])
def test_a_plant_in_series_has_no_fault_tree(needed, trees):
    area = Group("Area", tuple(Subsystem(name, failure=1, repair=9) for name in "AB"), needed=needed)
    assert len(report_scenes(relgui.Model(system=System((area,))))[1]) == trees


def test_the_copula_rate_is_printed_as_its_formula():
    assert plain("gumbel_hougaard(theta, x, phi)") == "exp((x^θ + (ln(φ))^θ)^(1/θ))"
