"""Work gives the same results here, on local processes and on a Dask cluster."""

import json

import pytest

import relgui
from relgui.base import parallel
from relgui.cli.main import main
from tests.models import example

COMMANDS = (
    "sweep two-pumps --vary MTTR=1:40:3 -m mttf",
    "optimize two-pumps --vary MTTR=1:40 --maximize MTTR --subject-to mttf>=3e4",
    "simulate two-pumps -m availability --times 0,500 --runs 30000 --seed 4",
)


@pytest.fixture(scope="module")
def scheduler():
    from distributed import LocalCluster

    with LocalCluster(host="127.0.0.1", n_workers=1, threads_per_worker=2, dashboard_address=None) as cluster:
        yield cluster.scheduler_address


def test_a_cluster_gives_the_same_output(scheduler, capsys):
    for command in COMMANDS:
        outputs = []
        for where in ([], ["--scheduler", scheduler]):
            assert main([*command.split(), "--format", "json", *where]) == 0
            outputs.append(json.loads(capsys.readouterr().out))
        assert outputs[0] == outputs[1]


def test_local_processes_give_the_same_results():
    model, vary = example("two-pumps"), {"MTTR": "1:40:3"}
    with parallel.local_processes() as executor:
        spread = relgui.optimize(model, vary, maximize="mttf", executor=executor)
    assert spread.designs == relgui.optimize(model, vary, maximize="mttf").designs
