"""Real worker processes, and a real Dask scheduler on loopback."""

import os
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import pytest
from distributed import LocalCluster
from typer.testing import CliRunner

import urbpipe
from urbpipe.batch import cluster
from urbpipe.batch.dispatch import run_batch
from urbpipe.batch.local import in_processes, in_this_process
from urbpipe.batch.tasks import Options, Outcome, Task
from urbpipe.cli.app import app

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}

# Workers cannot import a test module, so their work is written to one that they can.
MORTAL = """
import os
from urbpipe.batch.tasks import Outcome, perform

def work(task):
    once = task.options.out / "died"
    if task.name == "fatal" or (task.name == "unlucky" and not once.exists()):
        once.touch()
        os._exit(9)
    return perform(task) if task.scenario.exists() else Outcome(task, "ran", warnings=[str(os.getpid())])
"""


@pytest.fixture
def mortal(tmp_path, monkeypatch):
    (tmp_path / "mortal.py").write_text(MORTAL)
    monkeypatch.syspath_prepend(tmp_path)
    return __import__("mortal").work


def idle_tasks(folder, *names):
    return [Task(folder / "absent.yaml", name, None, Options(folder)) for name in names]


def hashes(out):
    runs = (urbpipe.load(folder) for folder in out.iterdir() if (folder / "latest").exists())
    return {run.name: [each["content_hash"] for each in run.manifest["resources"]] for run in runs}


def test_workers_last_for_the_whole_batch(mortal, tmp_path):
    outcomes = list(in_processes(mortal, idle_tasks(tmp_path, *"abcdef"), workers=2))
    assert len(outcomes) == 6
    assert len({outcome.warnings[0] for outcome in outcomes} - {str(os.getpid())}) == 2


def test_a_death_fails_only_the_scenario_that_always_causes_it(mortal, tmp_path):
    tasks = idle_tasks(tmp_path, "a", "unlucky", "b", "c", "fatal", "d")
    outcomes = {each.task.name: each for each in in_processes(mortal, tasks, workers=2)}
    assert [name for name, each in outcomes.items() if each.status != "ran"] == ["fatal"]
    assert len(outcomes) == len(tasks)
    assert "exit status 9" in outcomes["fatal"].errors[0]


def test_one_process_many_and_a_cluster_that_loses_a_worker_agree(cli, mortal, write_scenario, tmp_path):
    files = [write_scenario(name, f"{rate}%") for rate, name in enumerate(["a", "b", "unlucky", "y", "z"])]
    run_batch(files, Options(tmp_path / "one"), in_this_process)
    cli("batch", "night", "--workers", 2, "--out", "many")
    with LocalCluster(n_workers=2, **LOOPBACK) as pair:
        address = pair.scheduler_address
        summary = run_batch(
            files,
            Options(tmp_path / "dask"),
            lambda _, tasks: cluster.on_cluster(mortal, tasks, scheduler=address),
        )
        again = CliRunner().invoke(
            app, ["batch", str(files[0]), "--scheduler", address, "--out", str(tmp_path / "dask")]
        )
    assert "1 unchanged" in again.stdout
    assert (tmp_path / "dask" / "died").exists()
    assert [outcome.status for outcome in summary.outcomes] == ["ran"] * 5
    assert hashes(tmp_path / "one") == hashes(tmp_path / "many") == hashes(tmp_path / "dask")
    assert len({each[0] for each in hashes(tmp_path / "one").values()}) == 5


def test_tasks_blamed_along_with_a_fatal_one_are_tried_alone(mortal, tmp_path):
    tasks = idle_tasks(tmp_path, "fatal", "a", "b")
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, **LOOPBACK) as one,
    ):
        outcomes = list(cluster.on_cluster(mortal, tasks, scheduler=one.scheduler_address))
    assert {each.task.name: each.status for each in outcomes} == {"fatal": "failed", "a": "ran", "b": "ran"}


def test_a_cluster_without_workers_does_not_hang_the_night(mortal, tmp_path):
    with LocalCluster(n_workers=0, **LOOPBACK) as empty:
        outcomes = list(
            cluster.on_cluster(
                mortal, idle_tasks(tmp_path, "a", "b"), scheduler=empty.scheduler_address, patience=0
            )
        )
    assert ["no worker" in each.errors[0] for each in outcomes] == [True, True]


def test_losing_the_scheduler_fails_what_is_left(mortal, tmp_path):
    with LocalCluster(n_workers=0, **LOOPBACK) as doomed:
        outcomes = cluster.on_cluster(
            mortal, idle_tasks(tmp_path, "a", "b"), scheduler=doomed.scheduler_address
        )
        with ThreadPoolExecutor(1) as thread:
            gathered = thread.submit(list, outcomes)
            while len(doomed.scheduler.tasks) < 2 and not gathered.done():
                time.sleep(0.01)
            doomed.close()
            assert [each.status for each in gathered.result()] == ["failed", "failed"]


def test_results_that_the_batch_cannot_see_are_a_failure(tmp_path):
    (task,) = idle_tasks(tmp_path, "a")
    assert "Share" in cluster._outcome(task, Outcome(task, "ran", "on-another-disk")).errors[0]


def test_no_scheduler_is_bad_input(mortal, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with pytest.raises(urbpipe.InputError, match="Cannot reach a Dask scheduler"):
            list(cluster.on_cluster(mortal, [], scheduler=address))
