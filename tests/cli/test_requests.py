"""Every flag is honoured, refused or warned of, whatever stands beside it."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

import relgui
from relgui.cli.main import main
from relgui.model.elements import View
from relgui.shipped_files import example_paths


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        try:
            status = main([*line.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def table(name="plot.csv"):
    with Path(name).open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))


@pytest.fixture
def pumps(run):
    model = relgui.load(example_paths()["two-pumps"])
    model.scenarios = {"slow": {"MTTR": 50}, "slower": {"MTTR": 90}}
    model.views = (View("Both", scenarios=("", "slower"), times="100"), View("Own", scenarios=("slower",)))
    relgui.save(model, "pumps.relgui")
    return model


@pytest.mark.parametrize("flags", ["--compare slower --times 100", "--view Both"])
def test_a_scenario_takes_the_place_of_the_base_case(run, pumps, flags):
    assert run(f"plot pumps.relgui --scenario slow {flags} -o plot.csv")[0] == 0
    wanted = [
        relgui.solve(pumps, "availability", 100, scenario=s)["availability"][0] for s in pumps.scenarios
    ]
    assert list(map(float, table()[1][1:])) == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plot pumps.relgui --view Own --scenario slow -o plot.csv", "no base case"),
        ("plot pumps.relgui --kind tornado --vary MTTR=1,2 -o plot.csv", "varies no parameter"),
        ("plot pumps.relgui --kind tornado --log-x -o plot.csv", "no logarithmic axis"),
        ("plot pumps.relgui --kind comparison --method exact -o plot.csv", "both methods"),
        ("plot pumps.relgui --vary MTTR=1,2 --vary MTTR=3 -o plot.csv", "twice"),
        ("plot pumps.relgui --time-unit fortnight -o plot.csv", "not a time unit"),
        ("solve pumps.relgui --scenario slow --scenario slower", "given twice"),
        ("solve pumps.relgui --set lambda=1 --set λ=2", "two values"),
        ("solve pumps.relgui -o out.pdf", "does not belong"),
        ("formula pumps.relgui -m mttf -m mdt", "given twice"),
        ("optimize pumps.relgui --vary lambda=1,2 λ=3 --maximize mttf", "twice"),
        ("sweep pumps.relgui -m mttf --vary MTTR=1,2 --matrix", "two parameters"),
        ("--scenario slow", "need a model"),
    ],
)
def test_what_cannot_be_honoured_is_refused(run, pumps, line, cause):
    status, _, error = run(line)
    assert status == 2 and cause in error


@pytest.mark.parametrize(
    "line",
    [
        "solve two-pumps -m mttf --times 5",
        "sweep two-pumps -m mttf --vary MTTR=1,2 --set MTTR=3",
        "plot two-pumps --width 85mm -o plot.csv",
        "optimize two-pumps --vary MTTR=1,2 --maximize mttf --times 5",
    ],
)
def test_what_changes_nothing_is_warned_of(run, line):
    status, _, error = run(line)
    assert status == 0 and "not used" in error


def test_a_folder_does_not_hide_an_example(run, tmp_path):
    (tmp_path / "two-pumps").mkdir()
    assert json.loads(run("solve two-pumps --format json")[1])["measures"]["mttf"] == pytest.approx(51_500)


def test_a_workbook_is_a_workbook(run):
    run("solve two-pumps -m mttf -o out.xlsx")
    assert pytest.approx(51_500) in [
        cell.value for row in openpyxl.load_workbook("out.xlsx").active for cell in row
    ]


def test_the_time_unit_changes_only_what_is_shown(run):
    run("plot two-pumps -m reliability --times 0,8760 -o hours.csv")
    run("plot two-pumps -m reliability --times 0,8760 --time-unit days -o days.csv")
    hours, days = table("hours.csv"), table("days.csv")
    assert (days[0][0], float(days[2][0]), days[2][1]) == ("Time (d)", 365, hours[2][1])


def test_a_matrix_has_one_parameter_down_and_one_across(run):
    run("sweep two-pumps -m mttf --vary lambda=0.001,0.002 MTTR=10,20,40 --matrix -o plot.csv")
    headings, *rows = table()
    assert headings[1:] == ["MTTR = 10", "MTTR = 20", "MTTR = 40"]
    for lam, *lives in ([float(cell) for cell in row] for row in rows):
        assert lives == pytest.approx([(3 * lam + 1 / mttr) / (2 * lam**2) for mttr in (10, 20, 40)])
