"""Changing a scenario's folder so that a kill at any point does no harm."""

from __future__ import annotations

import contextlib
import filecmp
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from urbpipe.common.problems import check_names, refuse
from urbpipe.common.text import unsafe_folder_name
from urbpipe.store import manifest
from urbpipe.store.manifest import Manifest
from urbpipe.store.revisions import LATEST, copied_latest, current, is_revision, pointed_to, revisions
from urbpipe.store.stored_run import Run

_LOCK = ".lock"
_LEFTOVER = re.compile(r"\.urbpipe-[0-9a-f]{16}")


def make_folder(folder: Path) -> None:
    check_names(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        obstacle = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        raise refuse(
            obstacle, "This is not a folder, so it cannot hold results. Choose another --out."
        ) from None


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for other writers of this scenario, then clear what any that were killed left behind."""
    from filelock import FileLock

    make_folder(folder)
    with FileLock(folder / _LOCK):
        _relink(folder)
        for path in leftovers(folder):
            if (published := pointed_to(path)) and is_revision(published):
                path.replace(folder / LATEST)
            else:
                discard(path)
        yield


def _relink(folder: Path) -> None:
    """Make a link again of a `latest` that was copied as a folder, if nothing is lost by it."""
    copy, home = copied_latest(folder), pointed_to(folder / LATEST)
    if not copy or not home or home.resolve() == copy.resolve():
        return
    if not os.path.lexists(home):
        copy.rename(home)
    elif _is_spare(copy, home):
        copy.rename(scratch_path(folder))
    else:
        return
    _pointer(folder, home.name).replace(folder / LATEST)


def _is_spare(copy: Path, original: Path) -> bool:
    names = [path.name for path in copy.iterdir()]
    return filecmp.cmpfiles(copy, original, names, shallow=False)[0] == names


def leftovers(folder: Path) -> list[Path]:
    return [child for child in folder.iterdir() if _LEFTOVER.fullmatch(child.name)] if folder.is_dir() else []


def scratch_path(folder: Path) -> Path:
    """A name for work in progress, which the next writer clears if it is still there."""
    return folder / f".urbpipe-{secrets.token_hex(8)}"


def discard(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def check_label(label: str | None) -> None:
    if label is None:
        return
    if label.casefold() == LATEST:
        raise refuse(None, "--revision: latest always means the newest revision. Choose another label.")
    if label.casefold() == manifest.FILE_NAME:
        raise refuse(None, f"--revision: {label} is a name that urbpipe uses. Choose another label.")
    if cause := unsafe_folder_name(label):
        raise refuse(None, f"--revision: {cause}")


def check_label_is_free(folder: Path, label: str) -> None:
    if os.path.lexists(folder / label):
        raise refuse(folder / label, "This revision exists, and is never overwritten. Choose another label.")


def publish(staging: Path, described: Manifest, label: str | None) -> Run:
    """Turn a finished scratch folder into the latest revision. The caller holds the lock."""
    folder, now = staging.parent, datetime.now(UTC)
    current(folder)  # refuses to supersede a newer format
    name = label or now.strftime("%Y%m%dT%H%M%SZ")
    if label:
        check_label_is_free(folder, label)
    stamp, repeat = name, 1
    while os.path.lexists(folder / name):
        repeat += 1
        name = f"{stamp}-{repeat}"
    newest = revisions(folder)[-1:]
    described["revision"], described["labelled"] = name, label is not None
    described["sequence"] = newest[0].manifest["sequence"] + 1 if newest else 1
    described["created"] = now.isoformat(timespec="seconds")
    (staging / manifest.FILE_NAME).write_bytes(manifest.encode(described))
    for path in (*staging.iterdir(), staging):
        _flush(path)
    link = folder / LATEST
    if link.is_dir() and not link.is_symlink():
        raise refuse(link, "This is a folder where a link should be, as copying can leave. Move it away.")
    # The pointer is made first: after a kill between the two renames, the next writer finds it and finishes.
    pointer = _pointer(folder, name)
    try:
        staging.rename(folder / name)
    except OSError:
        discard(pointer)
        raise
    pointer.replace(link)
    _flush(folder)
    return Run(described, folder / name)


def _pointer(folder: Path, name: str) -> Path:
    pointer = scratch_path(folder)
    try:
        pointer.symlink_to(name, target_is_directory=True)
    except (OSError, NotImplementedError):
        pointer.write_text(name + "\n", "utf-8")
    return pointer


def _flush(path: Path) -> None:
    if path.is_file():
        with path.open("rb+") as file:
            os.fsync(file.fileno())
        return
    with contextlib.suppress(OSError):  # not every system can flush a folder
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
