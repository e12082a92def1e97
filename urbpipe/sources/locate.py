"""Step 1: finding a scenario's sources: files beside it, in the data folder, in the cache or online."""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from urbpipe.common import limits
from urbpipe.common.cache import cache_folder
from urbpipe.common.problems import InputError, Log, Mark, did_you_mean, refuse, short_path
from urbpipe.scenario.dataframes import Frame
from urbpipe.scenario.document import Items, follow
from urbpipe.scenario.load import Variant, beside
from urbpipe.scenario.source import Source
from urbpipe.sources.dataset import SourceFile
from urbpipe.sources.decode.grid import too_large
from urbpipe.sources.download import DownloadError, download, without_password

_SETTLED_SECONDS = 3


@dataclass(frozen=True)
class Origin:
    """One file, or one block of inline values, and how to read it."""

    kind: str
    source: Source
    name: str
    sha256: str
    mark: Mark
    values: Any = None
    """Inline values as written, with their lines."""
    content: bytes | None = None
    """Of a DataFrame."""

    @property
    def file(self) -> SourceFile:
        return SourceFile(self.kind, self.name, self.sha256, self.source.citation, self.source.licence)


def origins(variant: Variant, data_dir: Path | None, log: Log) -> tuple[list[Origin], set[str]]:
    """All that could be found, and the sources of which something could not."""
    found, lost = [], set()
    for kind, parts in variant.settings.sources.given().items():
        for index, source in enumerate(parts):
            for written in source.path or [None]:
                try:
                    found.append(_origin(variant, kind, index, source, written, data_dir))
                except InputError as error:
                    log.problems += error.problems
                    lost.add(kind)
    return found, lost


def file_origin(kind: str, source: Source, path: Path) -> Origin:
    try:
        if path.exists() and not path.is_file():
            raise refuse(path, "This is not a file. Name a CSV file, a workbook or a Parquet file.")
        if path.stat().st_size > limits.SOURCE_BYTES:
            raise too_large(Mark(path))
        return Origin(kind, source, path.name, _hash(path), Mark(path.parent.resolve() / path.name))
    except OSError as error:
        raise refuse(path, f"Cannot read this file ({error.strerror}). Check the path.") from None


def content_of(origin: Origin) -> bytes:
    if origin.content is not None:
        return origin.content
    assert origin.mark.file
    try:
        content = origin.mark.file.read_bytes()
    except OSError as error:
        raise refuse(origin.mark, f"Cannot read this file ({error.strerror}). Check the path.") from None
    if hashlib.sha256(content).hexdigest() != origin.sha256:
        raise refuse(origin.mark, "This file changed while it was being read. Run again.")
    return content


def _origin(
    variant: Variant, kind: str, index: int, source: Source, written: str | None, data_dir: Path | None
) -> Origin:
    key = "path" if source.path else "url" if source.url else "values"
    _, node, mark = follow(variant.document, ("sources", kind, index, key), variant.origin)
    if source.values is not None:
        digest = hashlib.sha256(json.dumps(source.values).encode()).hexdigest()
        return Origin(kind, source, "inline", digest, mark, node)
    if written is None:
        assert source.url and source.sha256
        return file_origin(
            kind, source, fetched(source.url, source.sha256, data_dir, mark, f"sources.{kind}")
        )
    if isinstance(node, Items) and written in node:
        mark, node = node.marks[node.index(written)], node[node.index(written)]
    if isinstance(node, Frame):
        return Origin(kind, source, written, node.sha256, Mark(Path(written)), content=node.content)
    origin = file_origin(kind, source, _local(written, data_dir, mark, f"sources.{kind}"))
    if source.sha256 and origin.sha256 != source.sha256:
        cause = f"sources.{kind}: {origin.name} has the sha256 {origin.sha256}, not the one given"
        raise refuse(mark, f"{cause}. Use the right file, or update sha256.")
    return origin


def _local(written: str, data_dir: Path | None, mark: Mark, key: str) -> Path:
    if re.match("https?://", written):
        raise refuse(
            mark, f"{key}: {without_password(written)} is an address. Give it as `url`, with its `sha256`."
        )
    path = beside(mark, written)
    for candidate in [path, *([data_dir / written, data_dir / path.name] if data_dir else [])]:
        if os.path.exists(candidate):  # noqa: PTH110 (Path.exists raises on a name that is too long)
            return candidate
    neighbours = (name for folder in (path.parent, data_dir) if folder for name in _names_in(folder))
    also = f", nor in {short_path(data_dir)}" if data_dir else ""
    remedy = did_you_mean(path.name, neighbours, "Correct the path, or give its folder as --data-dir.")
    raise refuse(mark, f"{key}: There is no file {short_path(path)}{also}. {remedy}")


def _names_in(folder: Path) -> Iterator[str]:
    try:
        yield from (path.name for path in folder.iterdir())
    except OSError:
        return


def fetched(url: str, sha256: str, data_dir: Path | None, mark: Mark, key: str) -> Path:
    """From the data folder, the cache or, failing those, the address."""
    shown = without_password(url)
    name = re.split(r"[/\\]", unquote(re.split("[?#]", shown)[0]))[-1]
    name = re.sub(r'[\x00-\x1f:*?"<>|]', "_", name).strip(". ")[-120:] or "download"
    cached = cache_folder() / sha256 / name
    copies = [path for path in (data_dir and data_dir / name, cached) if path and path.is_file()]
    for path in copies:
        if _hash(path) == sha256:
            return path
    try:
        download(url, sha256, cached)
    except DownloadError as error:
        other = f" {short_path(copies[0])} is another version: its sha256 differs." if copies else ""
        remedy = f"Or put {name} in a folder and give that as --data-dir."
        raise refuse(mark, f"{key}: Cannot download {shown}. {error}. {remedy}{other}") from None
    return cached


def _hash(path: Path) -> str:
    """Remembered for a batch's many scenarios, except where a second change could share its timestamp."""
    status = path.stat()
    if time.time() - max(status.st_mtime, status.st_ctime) < _SETTLED_SECONDS:
        return _hash_of.__wrapped__(path)
    return _hash_of(path.absolute(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=256)
def _hash_of(path: Path, *version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
