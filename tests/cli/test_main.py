import json
import subprocess
import sys

import pytest
from pytest import approx

import relgui
from relgui.cli import display
from relgui.cli.main import COMMANDS, main
from tests.models import diagram, unit


@pytest.fixture
def unit_file(tmp_path):
    model = unit()
    model.scenarios = {"slow": {"mu": 1, "lam": 3}}
    relgui.save(model, tmp_path / "unit.relgui")
    return str(tmp_path / "unit.relgui")


def test_solve_as_json_with_set_winning_over_the_scenario(unit_file, capsys):
    flags = "-m availability -m mttf --times 0,1e3 --scenario slow --set lam=4 --format json"
    assert main(["solve", unit_file, *flags.split()]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["times"] == [0, 1000]
    assert printed["measures"] == {"availability": approx([1, 0.2]), "mttf": approx(0.25)}


def test_json_has_inf_and_null_and_warnings_go_to_standard_error(tmp_path, capsys):
    relgui.save(diagram([("A", "B", 1)]), tmp_path / "safe.relgui")
    main(["solve", str(tmp_path / "safe.relgui"), "-m", "mttf", "-m", "mdt", "--format", "json"])
    printed = capsys.readouterr()
    assert json.loads(printed.out)["measures"] == {"mttf": "inf", "mdt": None}
    assert "no down state" in printed.err


def test_the_output_file_chooses_the_format(unit_file, tmp_path):
    main(["solve", unit_file, "-m", "reliability", "--times", "0", "-o", str(tmp_path / "out.csv")])
    assert (tmp_path / "out.csv").read_text("utf-8") == "time,reliability\n0.0,1.0\n"


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("solve --set lam=-1", "arrow Up → Down"),
        ("check --set lam=-1", "negative"),
        ("solve --set lamb=1", "Did you mean 'lam'"),
        ("solve --set lam", "NAME=VALUE"),
        ("solve -m avail", "no measure 'avail'"),
        ("solve --scenario fast", "Choose from slow"),
        ("solve --times 0:5", "START:STOP:STEP"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_file(words, complaint, unit_file, capsys):
    command, *flags = words.split()
    assert main([command, unit_file, *flags]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert complaint in printed.err
    assert printed.err.count("unit.relgui") == 1


def test_optimize(unit_file, capsys):
    flags = ["--vary", "mu=1,4,9", "--maximize", "steady_availability", "--subject-to", "2mu <= 10"]
    assert main(["optimize", unit_file, *flags, "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["best"], printed["value"]) == ({"mu": 4}, approx(0.8))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert capsys.readouterr().out.startswith(f"usage: relgui {command}")


@pytest.fixture
def linux_without_display(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


def test_without_a_display_the_results_are_printed(linux_without_display, unit_file, capsys):
    assert main([unit_file]) == 0
    printed = capsys.readouterr()
    assert "no display" in printed.err
    assert printed.out.splitlines()[1].split() == ["steady_availability", "0.9"]


def test_a_missing_library_names_its_package(linux_without_display, monkeypatch):
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(display, "_loads", lambda library: "keysyms" not in library)
    assert display.obstacle().endswith("sudo apt install libxcb-keysyms1")


def test_the_python_api_never_imports_qt():
    program = (
        "import relgui, sys; [getattr(relgui, n) for n in relgui.__all__]; print('PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"
