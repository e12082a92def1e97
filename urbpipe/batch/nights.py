"""What an output folder remembers of its batches."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from urbpipe.store import writing

FILE_NAME = "batch.json"
_FOLDER = ".batches"  # no scenario's name starts with a dot
_UNREPORTED = "unreported.json"
Document = dict[str, Any]


def record(out: Path, name: str, document: Document) -> None:
    """As `batch.json`, and under its own name in the history."""
    content = json.dumps(document, indent=1, allow_nan=False).encode() + b"\n"
    with writing.locked(out / _FOLDER):
        for path in (out / _FOLDER / f"{name}.json", out / FILE_NAME):
            writing.replace_file(path, content, out / _FOLDER)


def batches(out: Path) -> list[Document]:
    """Oldest first. A folder written by the first release has only its last."""
    found = (_read(path) for path in _files(out) or [out / FILE_NAME])
    return [each for each in found if isinstance(each.get("scenarios"), list) and "started" in each]


def has_any(out: Path) -> bool:
    return (out / FILE_NAME).is_file() or bool(_files(out))


def prune(out: Path, keep: int, *, dry_run: bool) -> int:
    """Removes all but the newest records, of which it keeps at least one, and returns how many went."""
    old = _files(out)[: -max(keep, 1)]
    for path in () if dry_run else old:
        path.unlink(missing_ok=True)
    return len(old)


def unreported(out: Path) -> Mapping[str, str]:
    """For each scenario of a batch that has not finished, the revision that was latest when it began.

    The next batch measures from there, so a move that nobody has heard of still raises its alarm.
    """
    return {
        name: revision
        for name, revision in _read(out / _FOLDER / _UNREPORTED).items()
        if isinstance(revision, str)
    }


@contextmanager
def changing_unreported(out: Path) -> Iterator[dict[str, str]]:
    with writing.locked(out / _FOLDER):
        yield (revisions := dict(unreported(out)))
        writing.replace_file(out / _FOLDER / _UNREPORTED, json.dumps(revisions).encode(), out / _FOLDER)


def _files(out: Path) -> list[Path]:
    return sorted((out / _FOLDER).glob("[0-9]*Z.json"))


def _read(path: Path) -> Document:
    with suppress(OSError, ValueError, RecursionError):
        if isinstance(found := json.loads(path.read_bytes()), dict):
            return found
    return {}
