"""Telling whether a file is still as it was written.

A page, picture or workbook carries a hash of itself. Plain text has no room, so its hash goes in the cache.
"""

import hashlib
import os
import re
import zlib
from contextlib import suppress
from pathlib import Path

from urbpipe.common.cache import cache_folder
from urbpipe.store.manifest import file_hash

MOST_RECORDS = 2_000
_TAG = b"urbpipe-sha256 "
# The hash covers all but this. The four bytes after it close a comment, or are a PNG chunk's checksum.
_SEAL = re.compile(re.escape(_TAG) + rb"([0-9a-f]{64}).{4}", re.DOTALL)
_SEAL_LENGTH = len(_TAG) + 64 + 4
_HAS_ROOM = re.compile(
    rb"(?P<png>\x89PNG)|(?P<pdf>%PDF)|(?P<zip>PK\x03\x04)|(?P<svg><svg)|(?i:<!doctype html)"
)
_PNG_TEXT, _PNG_END_LENGTH = b"tEXtComment\0", 12


def seal(path: Path) -> bool:
    """Put its hash into a file just written. False if its format has no room."""
    if not (kind := _kind(path)):
        return False
    before, after = _around_seal(path.read_bytes(), kind.lastgroup)
    mark = _TAG + _digest(before, after)
    close = zlib.crc32(_PNG_TEXT + mark).to_bytes(4) if kind.lastgroup == "png" else b" -->"
    with path.open("wb") as file:
        file.writelines([before, mark, close, after])
    return True


def record(path: Path) -> None:
    """Remember what is now at this path. Without the record it is only taken for an unedited file."""
    with suppress(OSError, RuntimeError):  # the latter, where there is no home folder
        entry = _entry(path)
        entry.unlink(missing_ok=True)
        entry.parent.mkdir(parents=True, exist_ok=True)
        entry.write_text(file_hash(path))
        if len(entries := list(entry.parent.iterdir())) > MOST_RECORDS:
            entries.remove(entry)
            for old in sorted(entries, key=os.path.getmtime)[: len(entries) - MOST_RECORDS // 2]:
                old.unlink()


def is_unedited(path: Path) -> bool | None:
    """None if it has neither a seal nor a record."""
    if _kind(path):
        content = path.read_bytes()
        found = [
            each[1] == _digest(content[: each.start()], content[each.end() :])
            for each in _SEAL.finditer(content)
        ]
        return any(found) if found else None
    with suppress(OSError, RuntimeError, UnicodeError):
        if recorded := _entry(path).read_text():
            return recorded == file_hash(path)
    return None


def _kind(path: Path) -> re.Match[bytes] | None:
    with path.open("rb") as file:
        return _HAS_ROOM.match(file.read(16))


def _around_seal(content: bytes, kind: str | None) -> tuple[bytes, bytes]:
    """The file before and after its seal, which lies where the format's readers ignore it."""
    if kind == "zip":  # the archive's comment, whose length ends the file
        return content[:-2] + _SEAL_LENGTH.to_bytes(2, "little"), b""
    if kind == "png":
        length = (len(_PNG_TEXT) + _SEAL_LENGTH - 8).to_bytes(4)  # less the chunk's type and checksum
        return content[:-_PNG_END_LENGTH] + length + _PNG_TEXT, content[-_PNG_END_LENGTH:]
    if kind == "pdf":  # after all that is found by its offset
        at = content.rindex(b"startxref")
        return content[:at] + b"%", b"\n" + content[at:]
    at = (
        len(content)
        if kind == "svg"
        else max(content.find(b'<meta name="generator"'), content.index(b">") + 1)
    )
    return content[:at] + b"<!-- ", b"\n" + content[at:]


def _digest(before: bytes, after: bytes) -> bytes:
    digest = hashlib.sha256(before)
    digest.update(after)
    return digest.hexdigest().encode()


def _entry(path: Path) -> Path:
    """A file for each path, so that exports made at once do not lose one another's records."""
    return cache_folder() / "written" / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()
