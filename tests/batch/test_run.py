import json
from dataclasses import replace

import pytest

from urbpipe.batch.dispatch import run_batch
from urbpipe.batch.local import in_this_process
from urbpipe.batch.plan import scenario_files
from urbpipe.batch.tasks import Options, Task, perform
from urbpipe.store import revisions


@pytest.fixture
def night(tmp_path):
    def run(fail_on_change=None, executor=in_this_process, **options):
        return run_batch(
            scenario_files([tmp_path / "night"]),
            Options(tmp_path / "out", fail_on_change=fail_on_change, **options),
            executor,
        )

    return run


def statuses(summary):
    return {outcome.task.scenario.stem: outcome.status for outcome in summary.outcomes}


def test_two_nights_through_the_command(cli, write_scenario, tmp_path):
    write_scenario("steady"), write_scenario("moving", "2%"), write_scenario("mended", "3")
    first = cli("batch", "night", "--workers", 1, status=1)
    assert "2 ran, 0 unchanged, 1 failed" in first.stdout
    assert "Did you mean 3%?" in first.stderr
    assert "[3/3]" in first.stderr
    assert "\x1b" not in first.stderr

    write_scenario("moving"), write_scenario("mended")
    second = cli("batch", "night/*.yaml", "--workers", 1, "--fail-on-change", "1%", status=1)
    summary = json.loads((tmp_path / "outputs" / "batch.json").read_text())
    assert summary["counts"] == {"ran": 2, "unchanged": 1, "failed": 0}
    assert summary["passed"] is False
    mended, moving, steady = summary["scenarios"]
    assert (mended["moved"], mended["moved_too_far"], steady["status"]) == (None, False, "unchanged")
    assert moving["moved_too_far"] is True
    old, new = (run.areas["urban"].iloc[-1] for run in revisions.revisions(tmp_path / "outputs" / "moving"))
    assert moving["moved"]["largest"]["relative"] == pytest.approx(new / old - 1)
    assert f"{new / old - 1:+.1%} in urban: A, 2010" in second.stdout


@pytest.mark.parametrize(("limit", "passed"), [(None, True), (0.06, True), (0.05, False), (0, False)])
def test_a_fall_counts_as_a_rise_does(night, write_scenario, limit, passed):
    write_scenario("a")
    assert night(limit).passed
    write_scenario("a", "2%")
    assert night(limit).passed is passed


def test_results_that_have_gone_are_beyond_any_limit(night, write_scenario):
    write_scenario("a", years={"start": 2000, "end": 2008})
    night()
    write_scenario("a")
    assert night(0.01).passed
    write_scenario("a", years={"start": 2000, "end": 2009})
    summary = night(0.99)
    assert not summary.passed
    assert "Removed 1 year in areas: 2010" in summary.as_text()


def test_a_forced_run_that_gives_the_same_results_has_not_moved(night, write_scenario):
    write_scenario("a")
    night()
    summary = night(0, force=True)
    assert summary.passed
    assert "same results" in summary.as_text()


def test_a_damaged_previous_revision_cannot_vouch_for_the_new(night, write_scenario, tmp_path):
    write_scenario("a")
    night()
    (revisions.latest(tmp_path / "out" / "a") / "areas.parquet").unlink()
    summary = night(0.5)
    assert statuses(summary) == {"a": "ran"}
    assert "areas.parquet" in summary.outcomes[0].warnings[-1]
    assert not summary.passed


def test_a_task_done_twice_still_reports_its_move(night, write_scenario):
    write_scenario("a", "2%")
    night()
    write_scenario("a")
    summary = night(0.01, lambda work, tasks: ([work(task), work(task)][1] for task in tasks))
    assert statuses(summary) == {"a": "ran"}
    assert not summary.passed


def test_scenarios_of_one_name_fail_and_write_nothing(night, write_scenario, tmp_path):
    write_scenario("a"), write_scenario("b", name="A"), write_scenario("c"), write_scenario("batch.json")
    summary = night()
    assert statuses(summary) == {"a": "failed", "b": "failed", "batch.json": "failed", "c": "ran"}
    assert "b.yaml" in summary.outcomes[0].errors[0]
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"c", "batch.json", ".batches"}


def test_no_fault_of_one_scenario_stops_another(night, write_scenario, tmp_path):
    write_scenario("a").write_bytes(b"\x00{")
    write_scenario("b", name="../up"), write_scenario("c"), write_scenario("d")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "c").write_text("a file in the way")
    assert statuses(night(revision="v1")) == {"a": "failed", "b": "failed", "c": "failed", "d": "ran"}
    assert revisions.latest(tmp_path / "out" / "d").name == "v1"


def test_a_bug_or_another_version_is_a_failure_too(write_scenario, tmp_path, monkeypatch):
    task = Task(write_scenario("a"), "a", None, Options(tmp_path))
    assert "not 0.0.0" in perform(replace(task, options=Options(tmp_path, version="0.0.0"))).errors[0]
    monkeypatch.setattr("urbpipe.pipeline.running.run", lambda *_, **__: 1 / 0)
    assert "ZeroDivisionError" in perform(task).errors[0]
