"""The executor on a Dask cluster."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Generator, Iterator, Sequence
from typing import Any

from urbpipe.batch.tasks import Outcome, Task, Work, failed
from urbpipe.common.problems import refuse

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1


def on_cluster(
    work: Work, tasks: Sequence[Task], *, scheduler: str, patience: float = 120
) -> Generator[Outcome, None, None]:
    """Dask gives a lost worker's tasks to others. After `patience` seconds with no worker, the rest fail."""
    with _connect(scheduler) as client:
        suspects = []
        for task, answer in _answers(client, work, tasks, patience):
            if _killed_workers(answer):
                suspects.append((task, answer))
            else:
                yield _outcome(task, answer)
        # Dask blames every task that a dying worker held, so where it blames several each is tried alone.
        for task, answer in suspects:
            yield _outcome(
                *(next(_answers(client, work, [task], patience)) if len(suspects) > 1 else (task, answer))
            )


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise refuse(
            None, "--scheduler needs Dask. Install it with: pip install 'urbpipe[cluster]'"
        ) from None
    try:
        return Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        remedy = "Give a running scheduler's address, as tcp://host:8786"
        raise refuse(None, f"Cannot reach a Dask scheduler at {scheduler} ({error}). {remedy}.") from None


def _answers(
    client: Any, work: Work, tasks: Sequence[Task], patience: float
) -> Iterator[tuple[Task, Outcome | BaseException]]:
    unanswered, staffed = dict.fromkeys(tasks), time.monotonic()
    try:
        futures = {task: client.submit(work, task, pure=False) for task in tasks}
        while unanswered:
            time.sleep(_POLL_SECONDS)
            for task in [task for task in unanswered if futures[task].done()]:
                future = futures.pop(task)
                answer = future.exception(patience) or future.result(patience)
                del unanswered[task]
                yield task, answer
            if client.nthreads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > patience:
                raise TimeoutError(f"it has had no worker for {patience:g} seconds")
    except (
        Exception,
        asyncio.CancelledError,
    ) as error:  # Dask has many ways to say that its scheduler has gone
        yield from ((task, error) for task in unanswered)


def _killed_workers(answer: Outcome | BaseException) -> bool:
    from distributed import KilledWorker

    return isinstance(answer, KilledWorker)


def _outcome(task: Task, answer: Outcome | BaseException) -> Outcome:
    if _killed_workers(answer):
        return failed(task, "Each worker that ran it died. If memory ran out, give workers more.")
    if isinstance(answer, BaseException):
        cause = str(answer).partition("\n")[0] or type(answer).__name__
        return failed(
            task, f"The cluster could not run it ({cause}). Check the cluster, and run the batch again."
        )
    if answer.revision and not (task.options.out / task.name / answer.revision).is_dir():
        return failed(
            task, f"Its results are not to be seen from here. Share {task.options.out} with every worker."
        )
    return answer
