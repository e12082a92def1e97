"""One scenario of a batch: what a worker is asked, what it does, and what it answers."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from urbpipe.batch.moves import FIRST, UNREADABLE, Movement, movement
from urbpipe.common.code import code_digest
from urbpipe.common.problems import InputError, located_fault, short_path
from urbpipe.sources.download import attempt
from urbpipe.store import revisions
from urbpipe.store.stored_run import Run
from urbpipe.version import __version__

_GONE = "its latest revision has gone, so it cannot be checked. Restore that, or accept this one"


def _exact_version() -> str:
    return f"{__version__} (code {code_digest()})"


@dataclass(frozen=True)
class Options:
    """What all of a batch's scenarios share. Paths are absolute, because workers may start elsewhere."""

    out: Path
    revision: str | None = None
    data_dir: Path | None = None
    force: bool = False
    fail_on_change: float | None = None
    hold: bool = False
    version: str = field(default_factory=_exact_version)
    attempt: str | None = None
    """The token by which workers learn of one another's failed downloads."""


@dataclass(frozen=True)
class Task:
    scenario: Path
    name: str
    previous: Path | None
    """Its move is measured from this: the latest revision when this batch, or an unfinished one, began."""
    options: Options


@dataclass(frozen=True)
class Outcome:
    task: Task
    status: Literal["ran", "unchanged", "failed", "held", "unfinished"]
    revision: str | None = None
    movement: Movement | None = None
    """None unless it ran and its previous revision could be read."""
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0

    @property
    def moved_too_far(self) -> bool:
        """Results that could not be compared are beyond any limit."""
        limit = self.task.options.fail_on_change
        if limit is None or self.status != "ran" or self.task.previous is None:
            return self.status == "held"
        return self.movement is None or self.movement.exceeds(limit)

    @property
    def detail(self) -> str:
        """How far it moved, or why it failed."""
        if self.status not in ("ran", "held"):
            more = f" (and {len(self.errors) - 1:,} more)" if len(self.errors) > 1 else ""
            return self.errors[0] + more if self.errors else ""
        otherwise = UNREADABLE if self.task.previous else _GONE if self.status == "held" else FIRST
        return str(self.movement or otherwise)


Work = Callable[[Task], Outcome]
Executor = Callable[[Work, Sequence[Task]], Generator[Outcome, None, None]]
"""Gives one outcome for each task, as they finish."""


def failed(task: Task, cause: str) -> Outcome:
    return Outcome(task, "failed", errors=[f"{short_path(task.scenario)}: {cause}"])


def perform(task: Task) -> Outcome:
    """Run the scenario. Whatever goes wrong is its outcome, and stops no other."""
    if task.options.version != _exact_version():
        versions = f"The worker has urbpipe {_exact_version()}, not {task.options.version}"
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
    from urbpipe.pipeline.running import run, run_held

    began, options, moves = time.perf_counter(), task.options, dict[Path, Movement]()

    def moved(earlier: Path, later: Run) -> Movement:
        if earlier not in moves:
            moves[earlier] = movement(earlier, later)
        return moves[earlier]

    def objection(new: Run) -> dict[str, Any] | None:
        folder, limit = options.out / task.name, options.fail_on_change or 0
        latest = revisions.latest(folder)
        if revisions.broken_latest(folder) or (latest is None and revisions.held(folder)):
            return {"against": None, "limit": limit, "moved": _GONE}
        if latest is None:
            return None
        try:
            said = str(found) if (found := moved(latest, new)).exceeds(limit) else None
        except InputError:
            said = UNREADABLE
        return {"against": latest.name, "limit": limit, "moved": said} if said else None

    if options.hold:
        result = run_held(
            task.scenario, options.out, options.revision, options.data_dir, options.force, objection
        )
    else:
        result = run(
            task.scenario,
            out=options.out,
            revision=options.revision,
            data_dir=options.data_dir,
            force=options.force,
        )
    if result.unchanged and task.previous and task.previous.name == result.revision:
        return Outcome(task, "unchanged", result.revision, seconds=time.perf_counter() - began)
    found, warnings = None, [*result.warnings, *revisions.published_over(result)]
    try:
        found = moved(task.previous, result) if task.previous else None
    except InputError as error:
        warnings.append(f"Not compared with its previous revision. {error}")
    seconds = time.perf_counter() - began
    return Outcome(
        task,
        "ran" if revisions.was_published(result) else "held",
        result.revision,
        found,
        [],
        warnings,
        seconds,
    )
