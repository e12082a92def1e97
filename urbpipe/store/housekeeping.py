"""Looking after stored revisions: finding them, checking them and removing old ones."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from urbpipe.common.problems import InputError, Mark, Problem, listing, refuse
from urbpipe.store import given, manifest, revisions, writing
from urbpipe.store.manifest import NewerFormatError
from urbpipe.store.revisions import LATEST
from urbpipe.store.specs import GIVEN
from urbpipe.store.stored_run import Run, audit, damage


@dataclass(frozen=True)
class Pruning:
    """What pruning did to one scenario, or would do."""

    removed: list[Run]
    spared: list[Problem]
    """What was left against expectation, and why."""


def scenario_folders(path: Path) -> list[Path]:
    """The scenarios in an output folder, or `path` itself if it is a scenario's."""
    if not path.is_dir():
        cause = "This is not a folder" if path.exists() else "No such folder"
        raise refuse(path, f"{cause}. Give the folder that results were written to.")
    if revisions.is_revision(path):
        raise refuse(path, "This is one revision. Give its scenario's folder, or the output folder.")
    return [path] if _stored(path) else [child for child in sorted(path.iterdir()) if _stored(child)]


def _stored(folder: Path) -> list[Path]:
    return [*revisions.revision_folders(folder), *filter(None, [revisions.copied_latest(folder)])]


def size(run: Run) -> int:
    """Bytes in its Parquet files."""
    files = [*run.manifest["resources"], run.manifest.get("given")]
    return sum(file["size"] for file in files if file)


def verify(path: Path) -> Iterator[tuple[Path, list[Problem]]]:
    """Each revision's faults: for one revision, a scenario's latest, or all in an output folder."""
    if not path.is_dir() and (path.name == LATEST or (path.exists() and revisions.is_revision(path.parent))):
        path = path.parent
    if revisions.is_revision(path):
        yield path, _faults(path)
        return
    scenarios = [path] if revisions.broken_latest(path) else scenario_folders(path)
    if not scenarios:
        raise refuse(path, "This holds no run. Give a folder that results were written to.")
    for scenario in scenarios:
        newest = {revisions.latest(scenario), revisions.copied_latest(scenario)}
        if broken := revisions.broken_latest(scenario):
            newest = set()
            yield scenario / LATEST, [broken]
        others = [] if scenario == path else _stored(scenario)
        for folder in sorted(filter(None, {*others, *newest})):
            yield folder, _faults(folder)


def _faults(folder: Path) -> list[Problem]:
    try:
        run = Run(manifest.read(folder), folder)
        return audit(run) + given.damage(run)
    except NewerFormatError:
        raise
    except InputError as error:
        return list(error.problems)


def listed(folder: Path) -> list[Run]:
    """A scenario's readable revisions, oldest first, with one that survives only as a copy of `latest`."""
    newest = revisions.current(folder) if revisions.latest(folder) == folder / LATEST else None
    return revisions.revisions(folder) + ([newest] if newest else [])


def prune(
    folder: Path, keep: int, *, dry_run: bool = False, distinct: bool = False, spare: str | None = None
) -> Pruning:
    """Remove a scenario's revisions but for the `keep` newest, the latest, a held one and those with labels.

    With `distinct`, one whose results equal its newer neighbour's goes first. The one named `spare` stays.
    """
    if not revisions.revisions(folder):  # nothing here is ours, so not even a lock is left
        return Pruning([], unreadable(folder))
    with contextlib.nullcontext() if dry_run else writing.locked(folder):
        plan = _plan(folder, keep, distinct, spare)
        if not dry_run:
            for run in plan.removed:
                _remove(run)
    return plan


def unreadable(folder: Path) -> list[Problem]:
    """Why each revision that `revisions` passes over cannot be read."""
    problems: list[Problem] = []
    for child in revisions.revision_folders(folder):
        try:
            manifest.read(child)
        except InputError as error:
            problems += error.problems
    return problems


def _plan(folder: Path, keep: int, distinct: bool, spare: str | None) -> Pruning:
    stored, newest, held = revisions.revisions(folder), revisions.latest(folder), revisions.held(folder)
    published = list(filter(revisions.was_published, stored))
    repeats = [
        run
        for run, newer in pairwise(published)
        if distinct
        and "accepted" not in run.manifest
        and _results(run) == _results(newer)
        and not damage(newer)
    ]
    # Revisions that were never published do not use up `keep`, and go with those around them.
    counted = [run for run in published if run not in repeats]
    first_kept = len(stored) if not keep else stored.index(counted[-keep]) if keep <= len(counted) else 0
    needed = {newest, held and held.path, spare and folder / spare}
    old = [
        run
        for at, run in enumerate(stored)
        if (at < first_kept or run in repeats) and run.path not in needed and not run.manifest.get("labelled")
    ]
    plan = Pruning([], unreadable(folder))
    if old and not any(run.path == newest and not damage(run) for run in stored):
        cause = "Not pruned, because its latest revision does not verify. Run the scenario again first."
        return Pruning([], [*plan.spared, Problem(Mark(folder), cause)])
    for run in old:
        if cause := _not_ours(run):
            plan.spared.append(Problem(Mark(run.path), f"Kept, because {cause}. Remove it yourself."))
        else:
            plan.removed.append(run)
    return plan


def _results(run: Run) -> dict[str, str]:
    return {each["name"]: each["content_hash"] for each in run.manifest["resources"]}


def _not_ours(run: Run) -> str:
    if run.revision != run.folder.name:
        return f"it is revision {run.revision} copied or renamed"
    written = _files(run)
    others = [path.name for path in sorted(run.folder.iterdir()) if path.name not in written or path.is_dir()]
    return f"it also holds {listing(others, 5)}" if others else ""


def _files(run: Run) -> list[str]:
    return [
        manifest.FILE_NAME,
        *[GIVEN.file_name] * ("given" in run.manifest),
        *(resource["path"] for resource in run.manifest["resources"]),
    ]


def _remove(run: Run) -> None:
    # Renamed first, so that a kill never leaves half a revision under a revision's name.
    doomed = run.folder.rename(writing.scratch_path(run.folder.parent))
    for name in _files(run):
        (doomed / name).unlink(missing_ok=True)
    doomed.rmdir()
