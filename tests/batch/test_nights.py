"""Nights in a row: a bad figure is held back, and no alarm is lost."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from filelock import FileLock
from typer.testing import CliRunner

import urbpipe
from urbpipe.cli.app import app
from urbpipe.store import housekeeping, revisions, writing

NIGHT = ["batch", "night", "--workers", "1", "--fail-on-change", "1%"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


def command(*words):
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    return done.exit_code, done.output


@pytest.fixture
def enter(tmp_path, monkeypatch, write_scenario):
    """Sets the total for 2010 of the scenario `a`, which has had its first night."""
    monkeypatch.chdir(tmp_path)
    write_scenario("a")
    assert command(*NIGHT)[0] == 0
    return lambda total: Path("night/totals.csv").write_text(
        f"area,year,population\nA,2000,1000\nA,2010,{total}\n"
    )


def published(folder="outputs/a"):
    return urbpipe.load(folder).areas.total.iloc[-1]


def summary():
    return json.loads(Path("outputs/batch.json").read_text())


def test_five_nights_with_a_typo_in_kenyas_total(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("night").mkdir()
    sources = {"total": "totals.csv", "urban": str(real_data / "tidy/wup2018-observations.csv")}
    Path("night/a.yaml").write_text(
        json.dumps({"country": "404", "years": {"end": 2050}, "sources": sources})
    )
    totals = (real_data / "tidy/wup2018-totals.csv").read_text("utf-8")

    def night(kenya):
        Path("night/totals.csv").write_text(totals.replace("52214791", kenya), "utf-8")
        status, said = command(*NIGHT, "--hold")
        latest = urbpipe.load("outputs/a").areas.query("year == 2019").total.item()
        return status, summary()["scenarios"][0]["status"], latest, said

    assert night("52214791")[:3] == (0, "ran", 52_214_791)
    *typo, said = night("522147910")
    assert typo == [1, "held", 52_214_791]
    assert "A total leaps" in said and said.rstrip().endswith("--reason WHY")
    for words in (["diff", "outputs/a"], ["diff", "outputs"]):
        status, said = command(*words)
        assert status == 1 and "Kenya's total for 2019: 52,214,791 → 522,147,910" in said
    assert night("522147910")[:3] == (1, "held", 52_214_791)
    assert night("52214791")[:3] == (0, "unchanged", 52_214_791)
    with pytest.raises(urbpipe.InputError, match="nothing to accept"):
        command("accept", "outputs/a")
    assert night("54000000")[:3] == (1, "held", 52_214_791)
    assert command("accept", "outputs/a", "--reason", "A new census")[0] == 0
    assert night("54000000")[:3] == (0, "unchanged", 54_000_000)
    assert urbpipe.load("outputs/a").manifest["accepted"]["reason"] == "A new census"
    assert "52,214,791 → 54,000,000" in command("diff", "outputs/a")[1]
    assert [
        ("never published" in line, "accepted" in line) for line in command("list")[1].splitlines()[1:]
    ] == [
        (False, False),
        (True, False),
        (False, True),
    ]
    status, said = command("diff", "outputs")
    assert status == 0 and "+HH.H." in said
    assert command("verify")[0] == command("report", "outputs")[0] == 0


def test_a_held_revision_is_never_the_latest_and_is_spared(enter):
    enter(12000)
    command(*NIGHT, "--hold")
    Path("outputs/a/latest").unlink()
    assert published() == 1200
    assert command(*NIGHT, "--hold")[0] == 1
    command("prune", "--keep", "0")
    assert published() == 1200 and "held" in command("list")[1]


@pytest.mark.parametrize("words", [NIGHT, ["run", "night/a.yaml"]])
def test_publishing_what_was_held_says_so(enter, words):
    enter(12000)
    command(*NIGHT, "--hold")
    assert "this publishes what was held" in command(*words)[1]
    assert published() == 12000 and revisions.held(Path("outputs/a")) is None


def test_the_overview_tells_a_failure_from_a_move(enter, write_scenario):
    enter(1300)
    write_scenario("b", urgd="fast")
    said = command(*NIGHT)[1]
    assert "Failed, so nothing was published: b." in said and "Moved too far, and published: a." in said
    command(*NIGHT)
    found = json.loads(command("diff", "outputs", "--format", "json")[1])
    assert [(each["name"], each["nights"]) for each in found["scenarios"]] == [
        ("b", [None, "failed", "failed"]),
        ("a", ["ran", "moved too far", "unchanged"]),
    ]
    assert found["scenarios"][0]["since"] == found["batches"][1]


def test_distinct_keeps_real_changes_and_the_history_is_bounded(enter):
    enter(1300)
    for _ in range(3):
        command(*NIGHT, "--force")
    command("prune", "--keep", "2", "--distinct")
    assert [published(run.path) for run in revisions.revisions(Path("outputs/a"))] == [1200, 1300]
    assert len(list(Path("outputs/.batches").glob("*Z.json"))) == 2


# Imports once, then forks the command for each step: the nth is signalled before its nth rename or link.
STOPPED_AT_EVERY_STEP = """
import itertools, os, shutil, sys
import filelock, urbpipe.batch.dispatch, urbpipe.diff.compare, urbpipe.diff.figures, urbpipe.store.holding
from urbpipe.cli import main

number, words = int(sys.argv[1]), sys.argv[2:]
urbpipe.compare("outputs/a", urbpipe.run("night/a.yaml"))
for step in itertools.count(1):
    out = shutil.copytree("outputs", f"stopped-{step}", symlinks=True)
    if not os.fork():
        steps, sys.argv = itertools.count(1), ["urbpipe", *words, "--out", out]

        def stop(event, details):
            if event in ("os.rename", "os.symlink") and out in str(details):
                if next(steps) == step:
                    open(f"{out}.signalled", "w").close()
                    os.kill(os.getpid(), number)

        sys.addaudithook(stop)
        try:
            main()
        finally:
            os._exit(0)
    os.wait()
    if not os.path.exists(f"{out}.signalled"):
        break
"""


def stopped_at_every_step(name, *words):
    script = [sys.executable, "-c", STOPPED_AT_EVERY_STEP, str(int(getattr(signal, name))), *words]
    subprocess.run(script, check=True, timeout=120, capture_output=True)
    outs = [path.with_suffix("") for path in Path().glob("stopped-*.signalled")]
    assert len(outs) >= 3
    for out in outs:
        assert [faults for _, faults in housekeeping.verify(out) if faults] == []
    return outs


@posix_only
@pytest.mark.parametrize(("name", "hold"), [("SIGKILL", []), ("SIGKILL", ["--hold"]), ("SIGTERM", [])])
def test_a_batch_stopped_at_any_step_loses_no_alarm(enter, name, hold):
    enter(12000)
    for out in stopped_at_every_step(name, *NIGHT, *hold):
        if published(out / "a") != 1200:
            assert not hold and not json.loads((out / "batch.json").read_text())["passed"]
        assert name == "SIGKILL" or not writing.leftovers(out / "a")
        assert command(*NIGHT, *hold, "--out", str(out))[0] == 1, out


@posix_only
def test_accept_killed_at_any_step_is_either_done_or_still_an_alarm(enter):
    enter(12000)
    command(*NIGHT, "--hold")
    for out in stopped_at_every_step("SIGKILL", "accept", "a"):
        was_done = published(out / "a") == 12000
        assert command(*NIGHT, "--hold", "--out", str(out))[0] == (not was_done)


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_no_worker_outlives_its_batch(enter, name):
    enter(12000)
    words = [sys.executable, "-m", "urbpipe", "batch", "night", "--workers", "2"]
    with (
        FileLock("outputs/a/.lock"),
        subprocess.Popen(words, stderr=subprocess.PIPE, text=True, start_new_session=True) as batch,
    ):
        try:
            assert "Waiting for another urbpipe" in batch.stderr.readline()
            batch.send_signal(getattr(signal, name))
            # The pipe closes only when the workers, which share it, have ended too.
            assert "Traceback" not in batch.communicate(timeout=20)[1]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(batch.pid, signal.SIGKILL)
    assert batch.returncode == (130 if name == "SIGTERM" else -9)
    assert (summary()["passed"], summary()["finished"], published()) == (False, False, 1200)


def test_a_latest_revision_that_has_gone_lets_nothing_through(enter):
    shutil.rmtree(revisions.latest(Path("outputs/a")))
    enter(12000)
    for _ in range(2):
        status, said = command(*NIGHT, "--hold")
        assert status == 1 and "its latest revision has gone" in said
    assert command("accept", "outputs/a")[0] == 0 and published() == 12000


def test_a_held_revision_is_marked_where_it_is_shown_and_its_acceptance_is_kept(enter):
    enter(12000)
    command(*NIGHT, "--hold")
    held = revisions.held(Path("outputs/a"))
    assert "was held back" in command("export", str(held.path), "--format", "csv", "-o", "tables/")[1]
    assert "1,200 → 12,000" in command("accept", "outputs/a")[1]
    command(*NIGHT, "--force")
    command("prune", "--keep", "5", "--distinct")
    assert "accepted" in urbpipe.load(held.path).manifest
