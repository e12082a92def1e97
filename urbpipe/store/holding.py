"""Accepting a held revision."""

from __future__ import annotations

from datetime import UTC, datetime
from pathlib import Path

from urbpipe.common.problems import InputError, refuse, short_path
from urbpipe.store import manifest, revisions, writing
from urbpipe.store.stored_run import Run, damage


def accept(path: Path, reason: str | None = None) -> Run:
    """Make a scenario's held revision its latest. `path` is the scenario's folder, or that revision's."""
    folder = path.resolve().parent if revisions.is_revision(path) else path
    if not revisions.revision_folders(folder):
        raise refuse(
            path, "This is not a scenario's folder. Give one such as outputs/iran; `urbpipe list` shows them."
        )
    with writing.locked(folder):
        run = revisions.held(folder)
        if run is None:
            raise refuse(folder, "No revision of this scenario is held, so there is nothing to accept.")
        if folder != path and path.name != revisions.LATEST and path.resolve() != run.folder.resolve():
            raise refuse(path, f"This is not the held revision. That is {short_path(run.folder)}.")
        if faults := damage(run):
            raise InputError(*faults)
        revisions.current(folder)  # refuses to supersede a newer format
        run.manifest["accepted"] = {"time": datetime.now(UTC).isoformat(timespec="seconds"), "reason": reason}
        # After a kill, the next writer follows this pointer only if the manifest says that it was accepted.
        pointer = writing.pointer_to(run.folder)
        writing.replace_file(run.folder / manifest.FILE_NAME, manifest.encode(run.manifest), folder)
        writing.make_latest(pointer)
    return run
