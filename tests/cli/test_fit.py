import json

import pytest

import relgui
from relgui.cli.main import main
from tests.reports.reading import svg_texts


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lives.csv").write_text("hours,status\n10,1\n20,0\n60,1\n")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_a_doubtful_flag_names_the_option_that_settles_it(run):
    status, out, error = run("fit lives.csv")
    assert (status, out) == (2, "") and "--failed" in error
    content = json.loads(run("fit lives.csv --failed 1 --law exponential --format json")[1])
    assert content["best"] == "exponential"
    assert content["fits"]["exponential"]["parameters"] == pytest.approx({"rate": 2 / 90})


def test_a_log_gives_lives_repairs_and_a_plot(run):
    content = json.loads(
        run("fit synthetic-pump-log --law weibull --format json --plot r.svg --sample repair")[1]
    )
    assert [content[sample]["best"] for sample in ("life", "repair")] == ["weibull", "weibull"]
    assert "Repair time (h)" in svg_texts("r.svg")


def test_a_handbook_rate_goes_into_a_copy_of_the_model(run):
    line = "handbook 0.001 --error-factor 3 --failures 2 --exposure 5000 --into two-pumps --on S0->S1"
    assert "--save" in run(line)[2]
    assert run(f"{line} --save mine.relgui")[0] == 0
    assert relgui.load("mine.relgui").transitions[0].rate == "2*lambda_fit"
