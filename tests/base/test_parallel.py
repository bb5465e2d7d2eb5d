"""Work gives the same results here, on local processes and on a Dask cluster."""

import json
import os
import subprocess
import sys
import time
from functools import partial

import pytest

import relgui
from relgui.base import dask_cluster, parallel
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

    with LocalCluster(
        host="127.0.0.1", n_workers=1, threads_per_worker=2, dashboard_address="127.0.0.1:0"
    ) as cluster:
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


def square_or_die(home, folder, number):
    """Kills any process but `home` at the number 3, and leaves a mark of what `home` had to do."""
    if os.getpid() == home:
        (folder / str(number)).touch()
    elif number == 3:
        time.sleep(0.5)
        os._exit(1)
    return number**2


def require_finished_work_to_be_kept(executor, folder):
    with pytest.warns(relgui.RelguiWarning, match="a worker was lost") as caught:
        found = parallel.map_in_order(partial(square_or_die, os.getpid(), folder), range(5), "", executor)
    assert found == [0, 1, 4, 9, 16]
    assert len([each for each in caught if each.category is relgui.RelguiWarning]) == 1
    assert (folder / "3").exists()
    assert len(list(folder.iterdir())) < 5


def test_a_killed_local_process_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "_MOST_PROCESSES", 1)
    with parallel.local_processes() as executor:
        require_finished_work_to_be_kept(executor, tmp_path)


@pytest.fixture
def empty_cluster():
    from distributed import LocalCluster

    with LocalCluster(host="127.0.0.1", n_workers=0, dashboard_address="127.0.0.1:0") as cluster:
        yield cluster.scheduler_address


def start_worker(address, script, folder):
    script += "; from distributed.cli.dask_worker import main; main()"
    flags = [address, "--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
    return subprocess.Popen([sys.executable, "-c", script, *flags], cwd=folder, stderr=subprocess.DEVNULL)


def test_a_scheduler_without_workers_is_named(empty_cluster, monkeypatch, capsys):
    monkeypatch.setattr(dask_cluster, "PATIENCE_SECONDS", 2)
    assert main([*COMMANDS[0].split(), "--scheduler", empty_cluster]) == 2
    assert "has no workers" in capsys.readouterr().err


def test_a_cluster_without_relgui_is_named(empty_cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(dask_cluster, "PATIENCE_SECONDS", 60)
    worker = start_worker(empty_cluster, "import sys; sys.modules['relgui'] = None", tmp_path)
    try:
        assert main([*COMMANDS[0].split(), "--scheduler", empty_cluster]) == 2
    finally:
        worker.kill()
        worker.wait()
    assert "does not have relgui" in capsys.readouterr().err


def test_a_cluster_that_loses_its_workers_loses_nothing(empty_cluster, tmp_path, monkeypatch, pytestconfig):
    monkeypatch.setattr(dask_cluster, "PATIENCE_SECONDS", 60)
    worker = start_worker(empty_cluster, "pass", pytestconfig.rootpath)
    try:
        with dask_cluster.cluster(empty_cluster) as executor:
            monkeypatch.setattr(dask_cluster, "PATIENCE_SECONDS", 1)
            require_finished_work_to_be_kept(executor, tmp_path)
    finally:
        worker.kill()
        worker.wait()


def test_no_more_processes_start_than_windows_allows(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert parallel._cores() == 61
