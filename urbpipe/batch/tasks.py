"""One scenario of a batch: what a worker is asked, what it does, and what it answers."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from urbpipe.common.problems import InputError, located_fault, short_path
from urbpipe.sources.download import attempt
from urbpipe.version import __version__

if TYPE_CHECKING:
    from urbpipe.diff.findings import Move, Presence
    from urbpipe.store.stored_run import Run


@dataclass(frozen=True)
class Options:
    """What all of a batch's scenarios share. Paths are absolute, because workers may start elsewhere."""

    out: Path
    revision: str | None = None
    data_dir: Path | None = None
    force: bool = False
    version: str = __version__
    attempt: str | None = None
    """The token by which workers learn of one another's failed downloads."""


@dataclass(frozen=True)
class Task:
    scenario: Path
    name: str
    previous: Path | None
    """Its latest revision when the batch began, so that a task tried twice still reports how far it moved."""
    options: Options


@dataclass(frozen=True)
class Movement:
    """How far a new revision is from the one before."""

    differs: bool
    largest: Move | None
    presence: list[Presence]


@dataclass(frozen=True)
class Outcome:
    task: Task
    status: Literal["ran", "unchanged", "failed"]
    revision: str | None = None
    movement: Movement | None = None
    """None unless it ran and its previous revision could be read."""
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0


Work = Callable[[Task], Outcome]
Executor = Callable[[Work, Sequence[Task]], Iterator[Outcome]]
"""Gives one outcome for each task, as they finish."""


def failed(task: Task, cause: str) -> Outcome:
    return Outcome(task, "failed", errors=[f"{short_path(task.scenario)}: {cause}"])


def perform(task: Task) -> Outcome:
    """Run the scenario. Whatever goes wrong is its outcome, and stops no other."""
    if task.options.version != __version__:
        versions = f"The worker has urbpipe {__version__}, not {task.options.version}"
        return failed(task, f"{versions}. Install one version everywhere.")
    try:
        with attempt(task.options.attempt):
            return _run(task)
    except InputError as error:
        return Outcome(task, "failed", errors=[str(problem) for problem in error.problems])
    except OSError as error:
        return failed(task, located_fault(error))
    except Exception as error:
        return failed(task, f"Stopped by {error!r}. `urbpipe run` on it shows more.")


def _run(task: Task) -> Outcome:
    from urbpipe.pipeline.running import run

    began, options = time.perf_counter(), task.options
    result = run(
        task.scenario,
        out=options.out,
        revision=options.revision,
        data_dir=options.data_dir,
        force=options.force,
    )
    if result.unchanged and task.previous and task.previous.name == result.revision:
        return Outcome(task, "unchanged", result.revision, seconds=time.perf_counter() - began)
    movement, warnings = None, list(result.warnings)
    try:
        movement = _movement(task.previous, result) if task.previous else None
    except InputError as error:
        warnings.append(f"Not compared with its previous revision. {error}")
    return Outcome(task, "ran", result.revision, movement, [], warnings, time.perf_counter() - began)


def _movement(previous: Path, result: Run) -> Movement:
    from urbpipe.diff.compare import compare
    from urbpipe.store.revisions import open_run

    found = compare(open_run(previous), result)
    return Movement(found.differs, found.largest_move, found.presence)
