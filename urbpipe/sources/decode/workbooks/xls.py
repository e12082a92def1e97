"""Excel's old workbooks, a stream of records. calamine loads every sheet on opening, so it is given a copy
with only one, whose rows and columns are renumbered to leave no gaps."""

import re
import struct
from collections import defaultdict
from contextlib import suppress
from io import BytesIO
from typing import Any

import numpy as np
from olefile import OleFileIO
from python_calamine import load_workbook

from urbpipe.common.problems import Mark
from urbpipe.numerics.series import Ints
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.decode.workbooks.excel import Places, percent_styles, rows_of, worksheets
from urbpipe.sources.decode.workbooks.filled_rows import Readers, check_span, grid_of

# Kinds of record.
_BEGIN, _END, _IGNORED = 0x809, 0xA, 0xFFFF
_SHEET, _FORMAT, _STYLE = 0x85, 0x41E, 0xE0
_DIMENSIONS, _MERGES = 0x200, 0xE5
_FORMULA, _FLOAT, _RUN = 0x6, 0x203, 0xBD  # a run is of numbers side by side, and ends with its last column
_CELLS = (_FORMULA, _FLOAT, _RUN, 0xD6, 0xFD, 0x204, 0x205, 0x27E)  # and three of text, truth, short number
# Where a field is, in bytes from the start of its record's body.
_KIND_AT, _SIZE_AT = -4, -2
_ROW_AT, _COLUMN_AT, _STYLE_AT = 0, 2, 4  # in a cell
_FORMAT_AT = 2  # in a style
_CODE_AT, _OLD_CODE_AT = 5, 3  # in a format
_WORD_BYTES, _HEADER_BYTES, _RUN_CELL_BYTES, _MERGE_BYTES = 2, 4, 6, 8

_MANY_FLOATS = re.compile(rb"(?s)(?:\x03\x02\x0e\0.{14}){1,256}")  # the commonest record
_AUTHOR_XLWT = b"\x5c\0\x70\0None "  # xlwt saves no formula's value
_VERSION_AT, _EXCEL_97 = 5, 6  # in the stream


def xls_readers(content: bytes) -> Readers:
    def opened(copy: bytearray, kept_link: int | None = None) -> Any:
        for link in set(about[_SHEET]) - {kept_link}:  # the other sheets start at an end, and so are empty
            struct.pack_into("<I", copy, link, about[_END][-1] - _HEADER_BYTES)
        with suppress(OSError):  # raised after writing, if the last sector is not marked as the last
            container.write_stream(path, bytes(copy))
        return load_workbook(BytesIO(file.getvalue()))

    def read(name: str, mark: Mark) -> Grid:
        link = about[_SHEET][book.sheet_names.index(name)]
        records = _records(stream, *struct.unpack_from("<I", stream, link))
        copy = bytearray(stream)
        words = np.ndarray(len(copy) - 1, "<u2", copy, strides=(1,))  # one at every byte
        words[[at + _KIND_AT for at in records[_DIMENSIONS] + records[_IGNORED]]] = _IGNORED
        if any(_WORD_BYTES + _MERGE_BYTES * int(words[at]) > words[at + _SIZE_AT] for at in records[_MERGES]):
            raise ValueError("fewer ranges than it counts")  # calamine would print a panic
        bodies = np.concatenate([np.array(records[kind], int) for kind in _CELLS])
        numbers, positions, percent, formulas = _close_gaps(words, bodies, styles, mark)
        unsaved = formulas.tolist() if _AUTHOR_XLWT in stream[:200] else []
        sheet = opened(copy, link).get_sheet_by_name(name)
        rows = {numbers[row]: values for row, values in rows_of(sheet, mark, percent, unsaved).items()}
        return grid_of(mark, rows, sheet.merged_cell_ranges or [], positions)

    container = OleFileIO(file := BytesIO(content))
    path = "Workbook" if container.exists("Workbook") else "Book"
    stream = container.openstream(path).read()
    about = _records(stream, 0)
    formats = dict(_format(stream, at) for at in about[_FORMAT])
    used_formats = (struct.unpack_from("<H", stream, at + _FORMAT_AT)[0] for at in about[_STYLE])
    styles = percent_styles(formats, used_formats)
    book = opened(bytearray(stream))
    return worksheets(book, read)


def _records(stream: bytes, at: int) -> dict[int, list[int]]:
    """By kind, where each record's body starts, up to the end of this part. A chart within is ignored."""
    found: dict[int, list[int]] = defaultdict(list)
    depth = 0
    while at + _HEADER_BYTES <= len(stream) and (depth or not found):
        kind, size = struct.unpack_from("<HH", stream, at)
        step = _HEADER_BYTES + size
        end = many.end() if kind == _FLOAT and (many := _MANY_FLOATS.match(stream, at)) else at + step
        depth += kind == _BEGIN
        found[kind if depth < 2 else _IGNORED] += range(at + _HEADER_BYTES, end + 1, step)
        depth -= kind == _END
        at = end
    return found


def _close_gaps(words: Any, bodies: Ints, styles: set[int], mark: Mark) -> tuple[Any, Any, Places, Ints]:
    """Renumbers these cell records in place. Gives the rows and columns that were in use, and the new places
    of the cells in these styles and of the formulas."""
    kinds, sizes = words[bodies + _KIND_AT], words[bodies + _SIZE_AT]
    is_run = kinds == _RUN
    counts = np.where(is_run, sizes // _RUN_CELL_BYTES - 1, 1).astype(int)  # less its row and two columns
    firsts = np.cumsum(counts) - counts
    body = np.repeat(bodies, counts)  # of each cell's record
    nth = np.arange(len(body)) - np.repeat(firsts, counts)
    old_rows, row = _ranked(words[body + _ROW_AT])
    old_columns, column = _ranked(words[body + _COLUMN_AT] + nth)
    check_span(mark, len(old_rows) * len(old_columns), len(body))
    words[bodies + _ROW_AT] = row[firsts]
    words[bodies + _COLUMN_AT] = column[firsts]
    words[(bodies + sizes - _WORD_BYTES)[is_run]] = column[firsts + counts - 1][is_run]
    places = np.column_stack([row, column])
    is_styled = np.isin(words[body + _STYLE_AT + _RUN_CELL_BYTES * nth], list(styles))
    return old_rows, old_columns, places[is_styled].tolist(), places[firsts[kinds == _FORMULA]]


def _ranked(numbers: Ints) -> tuple[list[int], Ints]:
    """The distinct numbers, and which of them each is. Quicker than np.unique, which sorts."""
    is_used = np.bincount(numbers) > 0
    return np.flatnonzero(is_used).tolist(), (np.cumsum(is_used) - 1)[numbers]


def _format(stream: bytes, at: int) -> tuple[int, str]:
    """Its number and its code, which follows its length and, since Excel 97, whether its letters are wide."""
    size, number, _length, flags = struct.unpack_from("<HHHB", stream, at + _SIZE_AT)
    if stream[_VERSION_AT] < _EXCEL_97:
        return number, stream[at + _OLD_CODE_AT : at + size].decode("latin-1")
    encoding = "utf-16-le" if flags & 1 else "latin-1"
    return number, stream[at + _CODE_AT : at + size].decode(encoding, "replace")
