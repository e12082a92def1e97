import json
import os
import shutil

import pytest
from typer.testing import CliRunner

import urbpipe
from urbpipe.cli.app import app
from urbpipe.store import housekeeping, revisions


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def faults(path):
    return [str(fault) for _, found in housekeeping.verify(path) for fault in found]


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    """Runs a command that succeeds, in this process."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)))
        assert done.exit_code == 0, done.output
        return done

    return command


def test_the_commands(cli, invoke, write, tmp_path):
    labelled, old, middle, newest = write("1%", revision="2026.1"), write("2%"), write("3%"), write("4%")
    lines = invoke("list").stdout.splitlines()[1:]
    assert [line.split()[1] for line in lines] == [run.revision for run in (labelled, old, middle, newest)]
    assert "labelled" in lines[0]
    assert "latest" in lines[3]

    before = tree(tmp_path)
    assert "Would remove 1 revision" in invoke("prune", "--keep", 2, "--dry-run").stdout
    assert tree(tmp_path) == before
    invoke("prune", "--keep", 2)
    assert [run.path.exists() for run in (labelled, old, middle, newest)] == [True, False, True, True]

    assert invoke("verify", "outputs/land").stdout.count(": ok") == 1
    (middle.path / "regions.parquet").write_bytes(b"PAR1")
    report = cli("verify", status=1).stdout
    assert f"{middle.revision}/regions.parquet: Damaged" in report.replace("\\", "/")
    assert "1 of 3 revisions failed" in report


@pytest.mark.parametrize("name", ["areas.parquet", "manifest.json"])
@pytest.mark.parametrize("harm", ["cut short", "removed"])
def test_a_damaged_file_is_named(write, tmp_path, name, harm):
    path = write().path / name
    path.write_bytes(path.read_bytes()[:-9]) if harm == "cut short" else path.unlink()
    for place in (path.parent, path.parent.parent, path.parent.parent / "latest", tmp_path / "outputs"):
        (fault,) = faults(place)
        assert name in fault
    with pytest.raises(urbpipe.InputError, match=name):
        urbpipe.load(path.parent.parent).table("areas")


def test_a_latest_that_has_gone_is_a_fault(write):
    write("2%")
    shutil.rmtree(gone := write().path)
    assert "Missing" in faults(gone.parent)[0]


def test_verifying_nothing_is_not_success(tmp_path):
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(urbpipe.InputError):
            faults(path)


def test_the_latest_is_kept_whatever_is_asked(write):
    write("2%")
    newest = write()
    housekeeping.prune(newest.path.parent, 0)
    assert [run.revision for run in revisions.revisions(newest.path.parent)] == [newest.revision]


def test_pruning_touches_only_what_urbpipe_wrote(links, invoke, write, scenario, tmp_path):
    annotated, newer, renamed, _ = (write(f"{rate}%") for rate in range(4))
    folder = annotated.path.parent
    (annotated.path / "notes.txt").write_text("mine")
    (newer.path / "manifest.json").write_text(json.dumps(newer.manifest | {"format": 2}))
    renamed.path.rename(folder / "sent-to-the-ministry")
    for foreign in (folder / "20200101T000000Z", folder.parent / "site" / "v1"):
        foreign.mkdir(parents=True)
        (foreign / "manifest.json").write_text('{"name": "a web app"}')
    elsewhere = [urbpipe.run(scenario(rate), out=tmp_path / "elsewhere") for rate in ("1%", "2%")]
    (folder / "link").symlink_to(elsewhere[0].path)
    (folder.parent / "linked").symlink_to(elsewhere[0].path.parent)

    before = tree(tmp_path)
    done = invoke("prune", "--keep", 0)
    assert tree(tmp_path) == before
    for reason in ("notes.txt", "format 2", "renamed", "it is a link"):
        assert reason in done.stderr


def test_nothing_is_pruned_while_the_latest_is_damaged(write):
    sound = write("2%")
    (write().path / "areas.parquet").unlink()
    pruning = housekeeping.prune(sound.path.parent, 1)
    assert "does not verify" in str(pruning.spared[0])
    assert sound.path.exists()


@pytest.mark.parametrize(
    "edit",
    [
        lambda manifest: manifest["resources"][0].update(rows=5),
        lambda manifest: manifest["resources"][0].update(content_hash="sha256:0"),
        lambda manifest: manifest["resources"].pop(),
        lambda manifest: manifest["resources"].clear(),
        lambda manifest: manifest["versions"].clear(),
        lambda manifest: manifest["scenario"]["variants"]["default"].update(sources={"total": [3]}),
        lambda manifest: [
            each.update(other=each.pop("default"))
            for each in (manifest["variants"], manifest["scenario"]["variants"])
        ],
    ],
)
def test_an_edited_manifest_does_not_verify(write, edit):
    run = write()
    edit(run.manifest)
    (run.path / "manifest.json").write_text(json.dumps(run.manifest))
    assert "manifest" in faults(run.path)[0]


def test_an_older_revision_never_passes_for_a_latest_that_has_gone(write):
    old = write("2%")
    shutil.rmtree(write().path)
    with pytest.raises(urbpipe.InputError, match="Missing"):
        urbpipe.load(old.path.parent)
    assert write("2%").path == revisions.pointed_to(old.path.parent / "latest")


@pytest.mark.parametrize("original_kept", [True, False])
def test_a_latest_copied_as_a_folder_is_read_and_then_made_a_link(invoke, write, original_kept):
    old = write("2%")
    (link := old.path.parent / "latest").unlink()
    (shutil.copytree if original_kept else shutil.move)(old.path, link)
    assert urbpipe.load(link.parent).revision == old.revision
    assert "latest" in invoke("list").stdout
    assert faults(link.parent) == []
    assert write().path == revisions.pointed_to(link)
    assert link.is_symlink() or (os.name == "nt" and link.is_file())
    assert revisions.previous(urbpipe.load(link)).path == old.path


def test_a_copied_latest_that_holds_other_work_is_kept(write):
    old = write("2%")
    (link := old.path.parent / "latest").unlink()
    shutil.copytree(old.path, link)
    (link / "notes.txt").write_text("mine")
    with pytest.raises(urbpipe.InputError, match="Move it away"):
        write()
    assert (link / "notes.txt").exists()


def test_the_output_folder_may_be_given_as_to_run(invoke, scenario):
    for rate in ("1%", "2%"):
        urbpipe.run(scenario(rate), out="kept")
    assert invoke("verify", "--out", "kept").stdout.count(": ok") == 2
    assert invoke("list", "land", "--out", "kept").stdout.count("land") == 2
    assert "Removed 1 revision" in invoke("prune", "--keep", 1, "--out", "kept").stdout


def test_an_output_folder_that_is_a_file_is_named(write, tmp_path):
    (tmp_path / "outputs").write_text("mine")
    with pytest.raises(urbpipe.InputError, match="outputs: This is not a folder"):
        write()
