import json

import pytest

import relgui
from relgui.cli.main import main
from tests.models import unit


@pytest.fixture
def simulate(tmp_path, capsys):
    path = tmp_path / "unit.relgui"
    relgui.save(unit(), path)
    return lambda *words: (main(["simulate", str(path), *words]), *capsys.readouterr())


def test_json_has_standard_errors_in_the_shape_of_the_measures(simulate):
    words = "-m availability mttf state_probabilities --times 0,5 --runs 4e3 --set lam=3 --format json"
    status, out, _ = simulate(*words.split())
    content = json.loads(out)
    assert (status, content["times"], content["runs"]) == (0, [0, 5], 4000)
    assert content["measures"]["mttf"] == pytest.approx(1 / 3, rel=0.06)
    binomial = pytest.approx([0, (0.75 * 0.25 / 4000) ** 0.5], rel=0.1)
    errors = content["standard_errors"]
    assert errors["availability"] == binomial and errors["state_probabilities"]["Down"] == binomial
    assert simulate(*words.split())[1] == out


def test_the_table_names_the_method_and_bad_counts_are_refused(simulate):
    status, out, _ = simulate("-m", "mttf", "--runs", "100")
    assert status == 0 and "standard error" in out and "simulation, 100 runs" in out
    status, out, error = simulate("--runs", "2.5")
    assert (status, out) == (2, "") and "runs is 2.5" in error


def test_a_precision_takes_the_place_of_runs(simulate):
    content = json.loads(simulate("-m", "mttf", "--precision", "0.5%", "--format", "json")[1])
    assert 0.002 < 1.96 * content["standard_errors"]["mttf"] / content["measures"]["mttf"] <= 0.005
    assert "Give one" in simulate("--precision", "1%", "--runs", "100")[2]
    assert "such as 0.01 or 1%" in simulate("--precision", "5")[2]
