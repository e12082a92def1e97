"""Changing a scenario's folder so that a kill at any point does no harm."""

from __future__ import annotations

import contextlib
import filecmp
import logging
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from urbpipe.common.problems import check_names, refuse, short_path
from urbpipe.common.text import printable, unsafe_folder_name
from urbpipe.store import manifest
from urbpipe.store.manifest import Manifest
from urbpipe.store.revisions import (
    HELD,
    LATEST,
    copied_latest,
    current,
    pointed_to,
    readable,
    revisions,
    was_published,
)
from urbpipe.store.stored_run import Run

_LOCK = ".lock"
_QUIET_WAIT_SECONDS = 0.5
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
    from filelock import FileLock, Timeout

    make_folder(folder)
    lock = FileLock(folder / _LOCK)
    try:
        taken = lock.acquire(timeout=_QUIET_WAIT_SECONDS)
    except Timeout:
        # Unless the caller has set up logging, this goes to standard error, from a batch's workers too.
        said = printable(f"Waiting for another urbpipe, which holds the lock on {short_path(folder)}.")
        logging.getLogger("urbpipe").warning(said)
        taken = lock.acquire()
    with taken:
        _relink(folder)
        _settle(folder)
        try:
            yield
        except KeyboardInterrupt:
            _settle(folder)
            raise


def _settle(folder: Path) -> None:
    """Finish a publication that lacked only its link, and discard other work in progress."""
    for path in leftovers(folder):
        if (meant := readable(pointed_to(path))) and was_published(meant):
            make_latest(path)
        else:
            discard(path)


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
    pointer_to(home).replace(folder / LATEST)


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
    """Turn a finished scratch folder into the latest revision, or a held one. The caller holds the lock."""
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
    if "held" in described:
        if pointed_to(folder / LATEST) == folder / name:  # a deleted revision had this name
            (folder / LATEST).unlink()
        replace_file(folder / HELD, f"{name}\n".encode(), folder)
        staging.rename(folder / name)
        _flush(folder)
        return Run(described, folder / name)
    # The pointer is made first: after a kill between the two renames, the next writer finds it and finishes.
    pointer = pointer_to(folder / name)
    try:
        staging.rename(folder / name)
    except OSError:
        discard(pointer)
        raise
    make_latest(pointer)
    return Run(described, folder / name)


def pointer_to(revision: Path) -> Path:
    """A link under a scratch name, which can then take the place of `latest`."""
    link, pointer = revision.parent / LATEST, scratch_path(revision.parent)
    if link.is_dir() and not link.is_symlink():
        raise refuse(link, "This is a folder where a link should be, as copying can leave. Move it away.")
    try:
        pointer.symlink_to(revision.name, target_is_directory=True)
    except (OSError, NotImplementedError):
        pointer.write_text(revision.name + "\n", "utf-8")
    return pointer


def make_latest(pointer: Path) -> None:
    withdraw(pointer.parent)
    pointer.replace(pointer.parent / LATEST)
    _flush(pointer.parent)


def withdraw(folder: Path) -> None:
    """A held revision no longer waits for a decision. It stays stored, and can never become the latest."""
    (folder / HELD).unlink(missing_ok=True)


def replace_file(path: Path, content: bytes, locked_folder: Path) -> None:
    """Whole or not at all."""
    scratch = scratch_path(locked_folder)
    try:
        scratch.mkdir()  # a file of this name could be taken for a pointer
        (scratch / path.name).write_bytes(content)
        _flush(scratch / path.name)
        (scratch / path.name).replace(path)
    finally:
        discard(scratch)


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
