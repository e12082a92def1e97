"""Running a batch."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path

from urbpipe.batch import nights
from urbpipe.batch.plan import plan
from urbpipe.batch.summary import Summary
from urbpipe.batch.tasks import Executor, Options, Outcome, Task, perform
from urbpipe.common.problems import InputError
from urbpipe.sources.download import attempt
from urbpipe.store import manifest
from urbpipe.store.writing import make_folder


@attempt()
def run_batch(
    files: Sequence[Path],
    options: Options,
    executor: Executor,
    on_outcome: Callable[[Outcome, int], None] | None = None,
) -> Summary:
    """Run the scenarios and record how they went. `on_outcome` hears of each, with the number done so far.

    Until all are done the record says that the batch has not passed, so a kill leaves no stale success.
    """
    started, began, out = datetime.now(UTC), time.perf_counter(), options.out
    with attempt() as token:  # the one that spans this call
        tasks, refused = plan(files, replace(options, attempt=token))
    make_folder(out)
    with nights.changing_unreported(out) as unreported:
        inherited = set(unreported)
        tasks = [_from_last_reported(task, unreported.get(task.name)) for task in tasks]
        unreported |= {task.name: task.previous.name for task in tasks if task.previous}
    outcomes = {
        task.scenario: Outcome(task, "unfinished") for task in (*tasks, *(each.task for each in refused))
    }

    def recorded() -> Summary:
        summary = Summary([outcomes[file] for file in files], options, started, time.perf_counter() - began)
        nights.record(out, started.strftime("%Y%m%dT%H%M%S.%fZ"), summary.as_document())
        return summary

    recorded()
    try:
        with closing(executor(perform, tasks)) as finishing:
            for done, outcome in enumerate(chain(refused, finishing), 1):
                outcomes[outcome.task.scenario] = outcome
                if on_outcome:
                    on_outcome(outcome, done)
    finally:
        summary = recorded()
    with nights.changing_unreported(out) as unreported:
        for each in summary.outcomes:
            # A scenario that failed was not compared, so an earlier batch's move is still unheard of.
            if not (each.status == "failed" and each.task.name in inherited):
                unreported.pop(each.task.name, None)
    return summary


def _from_last_reported(task: Task, revision: str | None) -> Task:
    if revision is None or task.previous is None:
        return task
    with suppress(InputError):
        if "accepted" in manifest.read(task.previous):  # so someone has looked at it
            return task
    return replace(task, previous=task.previous.with_name(Path(revision).name))
