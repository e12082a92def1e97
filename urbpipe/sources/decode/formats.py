"""A file's sheets as grids of cells. The format is told from the content, since names mislead."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from urbpipe.common import limits
from urbpipe.common.problems import Mark, refuse
from urbpipe.common.text import decode
from urbpipe.scenario.source import Source
from urbpipe.sources.decode.arrow import read_parquet
from urbpipe.sources.decode.delimited import read_text
from urbpipe.sources.decode.grid import Grid, Sheet, check_size, damaged, occurrences, too_large
from urbpipe.sources.decode.workbooks import workbook_sheets

Sheets = dict[str, Sheet]
"""By name. A plain file has one, with no name."""

_GZIP, _ZIP, _XLS, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_WRAPPERS = 2
_USUAL_PACKING = 12  # tables of figures seldom shrink by more times than this
_OPENING_BYTES, _OPENING_LINES = 4 * limits.MEGABYTE, 400
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


def sheets_of(content: bytes, mark: Mark, source: Source, wrappers: int = 0) -> Sheets:
    if wrappers > _MOST_WRAPPERS:
        raise refuse(mark, "This is an archive within archives. Unpack it.")
    if content.startswith(_GZIP):
        inside = _unpacked(partial(gzip.open, io.BytesIO(content)), len(content), mark)
        return sheets_of(inside, mark, source, wrappers + 1)
    if content.startswith(_ZIP):
        return _zipped(content, mark, source, wrappers + 1)
    if content.startswith(_XLS):
        return workbook_sheets(content, mark)
    if content.startswith(_PARQUET) and b"\0" in content:
        return {"": Sheet(partial(read_parquet, content, mark))}
    return {"": Sheet(partial(read_text, content, mark, source.encoding, source.separator))}


def opening_of(content: bytes, mark: Mark, source: Source) -> Grid | None:
    """The first lines of a long text file, so that one with no table can be refused before it is unpacked."""
    try:
        with _stream(content) as file:
            start = file.read(_OPENING_BYTES)
        if len(start) < _OPENING_BYTES or start.startswith((_GZIP, _ZIP, _XLS, _PARQUET)):
            return None
        text, _ = decode(start, source.encoding)
    except _UNPACKING_ERRORS:
        return None
    ends = [found.end() for found in islice(re.finditer("[\r\n]+", text), _OPENING_LINES)]
    whole_lines = text[: ends[-1]] if len(ends) == _OPENING_LINES else text
    return read_text(whole_lines.encode(errors="replace"), mark, "utf-8", source.separator)


def _stream(content: bytes) -> IO[bytes] | gzip.GzipFile:
    if content.startswith(_GZIP):
        return gzip.open(io.BytesIO(content))
    if content.startswith(_ZIP) and len((archive := zipfile.ZipFile(io.BytesIO(content))).filelist) == 1:
        return archive.open(archive.filelist[0])
    return io.BytesIO(content)


def _unpacked(opened: Callable[[], Any], packed_size: int, mark: Mark) -> bytes:
    """What swells unusually is measured first and unpacked again, so that a bomb is never held in memory."""
    try:
        with opened() as file:
            size, rows, kept = 0, 0, io.BytesIO()
            while piece := file.read(limits.MEGABYTE):
                size, rows = size + len(piece), rows + occurrences(piece, "\n")
                check_size(mark, rows, 1)
                if size > limits.SOURCE_BYTES:
                    raise too_large(mark, "Unpacked, this is larger")
                if size <= _USUAL_PACKING * packed_size:
                    kept.write(piece)
            if kept.tell() == size:
                return kept.getvalue()
            kept.close()
            file.seek(0)
            return bytes(file.read(size + 1))
    except _UNPACKING_ERRORS:
        raise damaged(mark, "archive") from None


def _zipped(content: bytes, mark: Mark, source: Source, wrappers: int) -> Sheets:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _UNPACKING_ERRORS:
        raise damaged(mark, "archive or workbook") from None
    if sum(member.file_size for member in archive.infolist()) > limits.SOURCE_BYTES:
        raise too_large(mark, "Unpacked, this is larger")
    if _WORKBOOK_MEMBERS & set(archive.namelist()):
        try:
            return workbook_sheets(content, mark, archive)
        except _UNPACKING_ERRORS:
            raise damaged(mark, "workbook") from None

    def member(name: str) -> Sheets:
        inside = _unpacked(partial(archive.open, name), len(content), mark)
        return sheets_of(inside, Mark(mark.file, sheet=name), source, wrappers)

    def first_sheet(name: str) -> Grid:
        inner = member(name)
        if len(inner) != 1:
            raise refuse(mark, f"{name} has several sheets and is one of several files. Unpack it.")
        return next(iter(inner.values())).read()

    names = [name for name in archive.namelist() if not name.endswith("/") and Path(name).name[:1] != "."]
    if len(names) == 1:
        return member(names[0])
    return {name: Sheet(partial(first_sheet, name)) for name in names}
