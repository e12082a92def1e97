"""A scenario's folder: finding its revisions, and the latest of them."""

from __future__ import annotations

import os
from pathlib import Path
from typing import NoReturn

from urbpipe.common.problems import InputError, Mark, Problem, refuse, short_path
from urbpipe.store import manifest
from urbpipe.store.manifest import NewerFormatError
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import Run

LATEST = "latest"
HELD = ".held"
"""Names the held revision that still waits for a decision."""
_LONGEST_NAME = 255


def open_run(path: str | os.PathLike[str]) -> Run:
    """The run at a revision's folder, its manifest, or the scenario's folder, which means its latest."""
    folder = Path(path)
    if folder.name == manifest.FILE_NAME:
        folder = folder.parent
    if folder.name == LATEST and not folder.is_dir():
        folder = folder.parent
    if not is_revision(folder):
        if broken := broken_latest(folder):
            raise InputError(broken)
        folder = latest(folder) or _refuse_as_run(folder)
    # Resolved once, so that a run which finishes meanwhile cannot mix two revisions.
    folder = folder.resolve() if folder.is_symlink() else folder
    return Run(manifest.read(folder), folder)


def _refuse_as_run(path: Path) -> NoReturn:
    if path.suffix.lower() in (".yaml", ".yml"):
        raise refuse(path, "This is a scenario. Run it, and give its folder, such as outputs/iran.")
    if is_revision(path.parent):
        raise refuse(path, f"This is only part of a run. Give its folder, {short_path(path.parent)}.")
    if held(path):
        raise refuse(path, f"This has only a held revision. To publish it: urbpipe accept {short_path(path)}")
    cause = "This holds no run" if path.exists() else "No such folder"
    raise refuse(path, f"{cause}. Give a folder such as outputs/iran; `urbpipe list` shows them.")


def is_revision(folder: Path) -> bool:
    """Whether it is a revision's folder, whole or not."""
    files = [manifest.FILE_NAME, *(table.file_name for table in TABLES.values())]
    # A folder with `latest` is a scenario's, whatever else has been put in it.
    return any(os.path.lexists(folder / name) for name in files) and not os.path.lexists(folder / LATEST)


def latest(folder: Path) -> Path | None:
    """The revision that `latest` stands for; or, where the link is lost, the newest that was published."""
    if (named := pointed_to(folder / LATEST)) and named.is_dir():
        return named
    if copy := copied_latest(folder):
        return copy
    stored = revisions(folder)
    if published := list(filter(was_published, stored)):
        return published[-1].folder
    known = {pointed_to(folder / HELD), *(run.folder for run in stored)}
    return next((child for child in reversed(revision_folders(folder)) if child not in known), None)


def was_published(run: Run) -> bool:
    return "held" not in run.manifest or "accepted" in run.manifest


def held(folder: Path) -> Run | None:
    """The held revision that waits to be accepted, or for its input to be mended."""
    run = readable(pointed_to(folder / HELD))
    return run if run and not was_published(run) else None


def unpublished(run: Run) -> list[str]:
    """A warning for whoever shows or exports a revision that is held."""
    if was_published(run):
        return []
    return [f"This revision was held back, and has not been published: {run.manifest['held']['moved']}."]


def published_over(run: Run) -> list[str]:
    """A warning, if this revision has just been published in spite of a held one."""
    if run.unchanged or not (name := run.manifest.get("over_held")):
        return []
    other = readable(run.folder.with_name(name))
    is_same = other and other.manifest["fingerprint"] == run.manifest["fingerprint"]
    what = "publishes what was held as" if is_same else "is published unchecked, in place of the held"
    advice = f"See what moved: urbpipe diff {short_path(run.folder)}"
    return [f"Without --hold, this {what} revision {name}. {advice}"]


def readable(folder: Path | None) -> Run | None:
    try:
        return Run(manifest.read(folder), folder) if folder else None
    except InputError:
        return None


def pointed_to(pointer: Path) -> Path | None:
    """The folder beside it that a link names, or a text file or a copied revision in a link's place."""
    try:
        if pointer.is_symlink():
            name = pointer.readlink().name
        elif pointer.name == LATEST and pointer.is_dir():
            name = Path(manifest.read(pointer)["revision"]).name
        else:
            name = Path(pointer.read_text("utf-8-sig").strip()).name
    except (OSError, ValueError, InputError):
        return None
    return (
        pointer.parent / name
        if name.strip(".") and len(name.encode(errors="replace")) <= _LONGEST_NAME
        else None
    )


def copied_latest(folder: Path) -> Path | None:
    """`latest`, if a zip or a copy that follows links has made it a folder of its own."""
    path = folder / LATEST
    return path if not path.is_symlink() and is_revision(path) else None


def broken_latest(folder: Path) -> Problem | None:
    """An older revision must never pass for a latest one that has gone."""
    link = folder / LATEST
    if not (link.is_symlink() or link.is_file()):
        return None
    named = pointed_to(link)
    if named and named.is_dir():
        return None
    remedy = f"run the scenario again, or remove {short_path(link)} to fall back on the newest revision"
    if named:
        return Problem(Mark(named), f"Missing, though {LATEST} points to it. Restore it, {remedy}.")
    return Problem(Mark(link), f"Damaged: it names no revision. Either {remedy}.")


def revision_folders(folder: Path) -> list[Path]:
    children = sorted(folder.iterdir()) if folder.is_dir() else []
    return [
        child
        for child in children
        if child.name != LATEST
        and not child.name.startswith(".")
        and not child.is_symlink()
        and is_revision(child)
    ]


def revisions(folder: Path) -> list[Run]:
    """The revisions whose manifests can be read, oldest first."""
    return sorted(filter(None, map(readable, revision_folders(folder))), key=_age)


def previous(run: Run) -> Run | None:
    """The one published before it. One that cannot be read is refused, since it may be the one meant."""
    stored = revisions(run.path.parent) if run.path else []
    earlier = [each for each in stored if _age(each) < _age(run)]
    if run.path and run.manifest["sequence"] - 1 not in (0, *(each.manifest["sequence"] for each in earlier)):
        for child in revision_folders(run.path.parent):
            manifest.read(child)
    return next(filter(was_published, reversed(earlier)), None)


def _age(run: Run) -> tuple[int, str]:
    # The sequence decides, because clocks differ between machines and can be set back.
    return run.manifest["sequence"], run.manifest["created"]


def current(folder: Path) -> Run | None:
    """The latest revision, if it can be read and `latest` leads to it."""
    try:
        run = open_run(found) if (found := latest(folder)) else None
    except NewerFormatError:
        raise
    except InputError:
        return None
    return run if os.path.lexists(folder / LATEST) and not broken_latest(folder) else None
