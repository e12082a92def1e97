import errno
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import urbpipe
from urbpipe.store import housekeeping, revisions, writing

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")

# Imports once, then forks a writer for each step: the nth dies just before its nth change to the disk.
KILLED_AT_EVERY_STEP = """
import itertools, json, os, shutil, signal, sys
from pathlib import Path
import filelock, urbpipe
from urbpipe.store import housekeeping

action, scenario = sys.argv[1], json.loads(sys.argv[2])
urbpipe.run(scenario)
for step in itertools.count(1):
    out = Path(shutil.copytree("outputs", f"killed-{step}", symlinks=True))
    if not os.fork():
        steps = itertools.count(1)

        def die(event, details):
            changes = ("open", "os.mkdir", "os.rename", "os.symlink", "os.remove", "os.rmdir")
            if event in changes and out.name in str(details) and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.addaudithook(die)
        urbpipe.run(scenario, out=out) if action == "run" else housekeeping.prune(out / "land", 1)
        os._exit(0)
    if not os.WIFSIGNALED(os.wait()[1]):
        break
"""


def killed_at_every_step(tmp_path, action, scenario):
    (tmp_path / "outputs").mkdir(exist_ok=True)
    command = [sys.executable, "-c", KILLED_AT_EVERY_STEP, action, json.dumps(scenario)]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    return sorted(tmp_path.glob("killed-*"))


def assert_sound(out):
    assert [faults for _, faults in housekeeping.verify(out) if faults] == []


@posix_only
@pytest.mark.parametrize("is_first", [True, False])
def test_a_kill_at_any_step_of_a_write_does_no_harm(tmp_path, write, scenario, is_first):
    old = None if is_first else write("2%")
    wanted = urbpipe.run(scenario()).manifest["fingerprint"]
    states = set()
    for out in killed_at_every_step(tmp_path, "run", scenario()):
        folder = out / "land"
        states.add((len(revisions.revisions(folder)) - bool(old), bool(writing.leftovers(folder))))
        if old or revisions.latest(folder):
            assert_sound(out)
        urbpipe.run(scenario(), out=out)
        assert urbpipe.load(folder / "latest").manifest["fingerprint"] == wanted
        assert (folder / "latest").is_symlink()
        assert len(revisions.revisions(folder)) == 1 + bool(old)
        assert not writing.leftovers(folder)
        assert_sound(out)
    assert states == {(0, False), (0, True), (1, True), (1, False)}


@posix_only
def test_a_kill_at_any_step_of_pruning_does_no_harm(tmp_path, write, scenario):
    newest = [write(f"{rate}%") for rate in (1, 2, 3)][-1]
    outs = killed_at_every_step(tmp_path, "prune", scenario())
    assert any(writing.leftovers(out / "land") for out in outs)
    for out in outs:
        assert_sound(out)
        housekeeping.prune(out / "land", 1)
        assert {path.name for path in (out / "land").iterdir()} - {".lock"} == {"latest", newest.revision}


@posix_only
@pytest.mark.parametrize("stops", ["areas.parquet", "manifest.json"])
def test_a_file_that_cannot_grow_leaves_the_last_revision(write, stops):
    import resource

    old = write("2%")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, ((old.path / stops).stat().st_size - 200, limits[1]))
    try:
        with pytest.raises(urbpipe.InputError, match="Cannot write the revision"):
            write()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert urbpipe.load(old.path.parent).revision == old.revision
    assert not writing.leftovers(old.path.parent)
    assert not write().unchanged


@pytest.mark.parametrize("call", ["fsync", "rename", "mkdir"])
def test_a_full_disk_leaves_the_last_revision(write, monkeypatch, call):
    old, real = write("2%"), getattr(os, call)

    def full(target, *arguments, **options):
        if call == "fsync" or ".urbpipe-" in str(target):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(target, *arguments, **options)

    monkeypatch.setattr(os, call, full)
    with pytest.raises(urbpipe.InputError, match="No space left"):
        write()
    assert [run.revision for run in revisions.revisions(old.path.parent)] == [old.revision]
    assert not writing.leftovers(old.path.parent)


@pytest.mark.skipif(os.name != "posix", reason="needs flock")
@pytest.mark.filterwarnings("ignore:flock")
def test_a_file_system_without_locks_is_written_or_refused(write, monkeypatch):
    def fail_with(code):
        def flock(*_):
            raise OSError(code, os.strerror(code))

        monkeypatch.setattr("fcntl.flock", flock)

    fail_with(errno.ENOSYS)
    assert write().path.is_dir()
    fail_with(errno.ENOLCK)
    with pytest.raises(OSError, match="No locks"):
        write("2%")


def test_runs_at_once_each_get_a_revision_unless_they_are_the_same(cli, scenario, tmp_path):
    for rate in (2, 3):
        (tmp_path / f"{rate}.yaml").write_text(json.dumps(scenario(f"{rate}%")))
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda name: cli("run", name), ["2.yaml", "3.yaml"]))
    folder = tmp_path / "outputs" / "land"
    assert [run.manifest["sequence"] for run in revisions.revisions(folder)] == [1, 2]
    assert urbpipe.load(folder).manifest["sequence"] == 2
    with ThreadPoolExecutor(4) as threads:
        runs = list(threads.map(lambda _: urbpipe.run(scenario("1%"), out=folder.parent), range(4)))
    assert sorted(run.unchanged for run in runs) == [False, True, True, True]
    assert_sound(folder.parent)


def test_a_label_is_never_overwritten(write):
    first = write("2%", revision="2026.1")
    with pytest.raises(urbpipe.InputError, match="never overwritten"):
        write(revision="2026.1", force=True)
    assert urbpipe.load(first.path).manifest["fingerprint"] == first.manifest["fingerprint"]


@pytest.mark.parametrize("name", ["../up", "a/b", "..", "a\\b", ".lock", "", "LATEST", "manifest.json"])
def test_a_label_cannot_lead_elsewhere_or_take_a_name_in_use(write, tmp_path, name):
    with pytest.raises(urbpipe.InputError):
        write(revision=name)
    assert not list(tmp_path.iterdir())


def test_a_scenario_name_cannot_lead_elsewhere(scenario, tmp_path):
    with pytest.raises(urbpipe.InputError, match="cannot name a folder"):
        urbpipe.run(scenario() | {"name": "../up"}, out=tmp_path / "outputs")
    assert not list(tmp_path.iterdir())


def test_latest_is_a_text_file_where_links_cannot_be_made(write, monkeypatch):
    def unsupported(*_, **__):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(Path, "symlink_to", unsupported)
    first, second = write("2%"), write()
    pointer = second.path.parent / "latest"
    assert pointer.read_text().strip() == second.revision
    assert revisions.previous(urbpipe.load(pointer)).revision == first.revision
    assert write().unchanged


def test_order_does_not_depend_on_names(write):
    _, middle, last = (write(f"{rate}%", revision=label) for rate, label in enumerate("zma"))
    (last.path.parent / "latest").unlink()
    assert urbpipe.load(last.path.parent).revision == "a"
    assert revisions.previous(last).revision == "m"
    (middle.path / "manifest.json").write_text("{")
    with pytest.raises(urbpipe.InputError, match="not valid JSON"):
        revisions.previous(last)


def test_a_damaged_latest_is_run_again(write):
    (write().path / "areas.parquet").write_bytes(b"")
    assert not write().unchanged
    assert write().unchanged
