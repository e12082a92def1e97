"""Running a batch."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path

from urbpipe.batch.outcome import Summary
from urbpipe.batch.plan import plan
from urbpipe.batch.tasks import Executor, Options, Outcome, perform
from urbpipe.sources.download import attempt
from urbpipe.store.writing import make_folder


@attempt()
def run_batch(
    files: Sequence[Path],
    options: Options,
    executor: Executor,
    fail_on_change: float | None = None,
    on_outcome: Callable[[Outcome, int], None] | None = None,
) -> Summary:
    """Run the scenarios. `on_outcome` hears of each, with the number done so far."""
    started, began = datetime.now(UTC), time.perf_counter()
    with attempt() as token:  # the one that spans this call
        tasks, refused = plan(files, replace(options, attempt=token))
    make_folder(options.out)
    outcomes: dict[Path, Outcome] = {}
    for outcome in chain(refused, executor(perform, tasks)):
        outcomes[outcome.task.scenario] = outcome
        if on_outcome:
            on_outcome(outcome, len(outcomes))
    return Summary([outcomes[file] for file in files], fail_on_change, started, time.perf_counter() - began)
