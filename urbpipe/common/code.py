"""A digest of urbpipe's own code, which an install from git can change without changing the version."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def code_digest(without: tuple[str, ...] = ("shipped",)) -> str:
    """Of every package but those named."""
    root, digest = Path(__file__).parent.parent, hashlib.sha256()
    for package in sorted({path.name for path in root.iterdir() if path.is_dir()} - {*without}):
        for path in sorted((root / package).rglob("*"), key=Path.as_posix):
            if path.suffix in (".py", ".json"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
