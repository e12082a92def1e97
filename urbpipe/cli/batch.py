"""`batch`."""

import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.cli.diff import fraction
from urbpipe.common.problems import refuse, short_path

if TYPE_CHECKING:
    from urbpipe.batch.tasks import Executor, Outcome

_ERRORS_SHOWN = 20


def _limit(given: str) -> float:
    number = fraction(given)
    if number >= 1 and not given.strip().endswith("%"):
        raise typer.BadParameter(f"{given} would be {100 * number:g}%. Did you mean {given}%?")
    return number


def batch(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", help="Scenario files, folders or globs.")],
    workers: Annotated[
        int | None, typer.Option("--workers", metavar="N", min=1, help="Processes. By default, one per core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    fail_on_change: Annotated[
        float | None,
        typer.Option(
            "--fail-on-change",
            metavar="X",
            parser=_limit,
            help="Exit 1 if a population moves by more than, say, 1%.",
        ),
    ] = None,
    hold: Annotated[
        bool, typer.Option("--hold", help="Keep a revision that moved too far from becoming the latest.")
    ] = False,
    out: options.Out = options.DEFAULT_OUT,
    revision: options.Revision = None,
    data_dir: options.DataDir = None,
    force: options.Force = False,
) -> None:
    """Run many scenarios, and say how far each moved."""
    from urbpipe.batch import starting

    if scheduler is None and workers != 1:
        starting.prepare()

    from urbpipe.batch.dispatch import run_batch
    from urbpipe.batch.nights import FILE_NAME
    from urbpipe.batch.plan import scenario_files
    from urbpipe.batch.tasks import Options

    if hold and fail_on_change is None:
        raise refuse(None, "--hold needs a limit. Add, for example, --fail-on-change 1%.")
    shared = Options(out.absolute(), revision, data_dir and data_dir.absolute(), force, fail_on_change, hold)
    files, executor = scenario_files(paths), _executor(workers, scheduler)
    with terminal.progress(after_seconds=0) as progress:

        def report(outcome: "Outcome", done: int) -> None:
            if sys.stderr.isatty():
                progress("Scenarios", done, len(files))
            else:
                terminal.tell(f"[{done}/{len(files)}] {outcome.task.name}: {outcome.status}")
            terminal.warn(f"{outcome.task.name}: {warning}" for warning in outcome.warnings)
            for error in outcome.errors[:_ERRORS_SHOWN]:
                terminal.tell(error)

        if sys.stderr.isatty():
            progress("Scenarios", 0, len(files))
        summary = run_batch(files, shared, executor, report)
    terminal.say(summary.as_text())
    terminal.say(f"The summary is in {short_path(out / FILE_NAME)}.")
    for step in summary.next_steps():
        terminal.say(step)
    if not summary.passed:
        raise typer.Exit(terminal.FOUND)


def _executor(workers: int | None, scheduler: str | None) -> "Executor":
    from urbpipe.batch import local

    if scheduler is not None and workers:
        raise refuse(None, "A cluster has its own workers. Give --scheduler or --workers, not both.")
    if scheduler is not None:
        from urbpipe.batch.cluster import on_cluster

        return partial(on_cluster, scheduler=scheduler)
    if workers == 1:
        return local.in_this_process
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return partial(local.in_processes, workers=workers or cores)
