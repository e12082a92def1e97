"""A run's tables while they are being written."""

from __future__ import annotations

import contextlib
import hashlib
import io
from pathlib import Path
from typing import BinaryIO

from urbpipe.store import manifest
from urbpipe.store.manifest import Resource
from urbpipe.store.parquet import TableWriter
from urbpipe.store.rows import Rows, length
from urbpipe.store.specs import GIVEN, TABLES

_WRITTEN = TABLES | {GIVEN.name: GIVEN}


class Draft:
    """Takes each variant's rows in key order, into files in `folder` or, without one, into memory."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self.in_memory: dict[str, bytes] = {}
        self._open: dict[str, tuple[TableWriter, BinaryIO]] = {}

    def add(self, name: str, rows: Rows) -> None:
        if not length(rows):
            return
        if name not in self._open:
            sink = (self.folder / _WRITTEN[name].file_name).open("wb") if self.folder else io.BytesIO()
            self._open[name] = TableWriter(_WRITTEN[name], sink), sink
        self._open[name][0].add(rows)

    def finish(self) -> list[Resource]:
        return [self._finish(*self._open[name]) for name in _WRITTEN if name in self._open]

    def _finish(self, writer: TableWriter, sink: BinaryIO) -> Resource:
        content_hash, size = writer.close(), sink.tell()
        if isinstance(sink, io.BytesIO):
            self.in_memory[writer.table.name] = sink.getvalue()
            byte_hash = "sha256:" + hashlib.sha256(sink.getvalue()).hexdigest()
        else:
            sink.close()
            byte_hash = manifest.file_hash(Path(sink.name))
        return manifest.resource(writer.table, writer.rows, size, byte_hash, content_hash)

    def close(self) -> None:
        """Let go of the files, finished or not."""
        for writer, sink in self._open.values():
            writer.abandon()
            with contextlib.suppress(OSError):
                sink.close()
