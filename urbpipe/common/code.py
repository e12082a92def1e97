"""A digest of urbpipe's own code, which an install from git can change without changing the version."""

import hashlib
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path


@cache
def code_digest(without: tuple[str, ...] = ("shipped",)) -> str:
    """Of every package but those named."""
    root, digest = Path(__file__).parent.parent, hashlib.sha256()
    for package in sorted({path.name for path in root.iterdir() if path.is_dir()} - {*without}):
        for path in sorted(_code_in(str(root / package))):
            with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (pathlib would treble the time)
                digest.update(file.read().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def _code_in(folder: str) -> Iterator[str]:
    """With forward slashes, so that every system sorts them alike."""
    for entry in os.scandir(folder):
        if entry.name.endswith((".py", ".json")):
            yield f"{folder}/{entry.name}"
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _code_in(f"{folder}/{entry.name}")
