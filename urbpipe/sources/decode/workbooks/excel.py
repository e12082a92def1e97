"""Excel's values, by calamine. It tells nothing of formats or unsaved formulas, and it allocates all that
lies between a sheet's corners, so xls and xlsx sheets are scanned first."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from urbpipe.common.problems import Mark
from urbpipe.sources.cells.column import UNSAVED, Percentage
from urbpipe.sources.decode.grid import Grid, check_size
from urbpipe.sources.decode.workbooks.filled_rows import Readers

Places = Sequence[Sequence[int]]  # each cell's row and column
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_LITERALS = r'"[^"]*"|[\\_*].|\[[^]]*]'  # where a % in a format does not multiply


def worksheets(book: Any, read: Callable[[str, Mark], Grid]) -> Readers:
    sheets = (each for each in book.sheets_metadata if each.typ == each.typ.WorkSheet)
    return {each.name: (partial(read, each.name), each.visible != each.visible.Visible) for each in sheets}


def percent_styles(custom_formats: dict[int, str], format_of_each_style: Iterable[int]) -> set[int]:
    formats = _BUILT_IN_FORMATS | custom_formats
    percent = {number for number, code in formats.items() if "%" in re.sub(_LITERALS, "", code)}
    return {style for style, number in enumerate(format_of_each_style) if number in percent}


def rows_of(sheet: Any, mark: Mark, percent: Places, unsaved: Places) -> dict[int, list[Any]]:
    left = sheet.start[1] if sheet.start else 0
    width = max([left + sheet.width, *(column + 1 for _, column in unsaved)])
    check_size(mark, sheet.height, width)
    blank = [""] * sheet.width
    before, after = [""] * left, [""] * (width - left - sheet.width)
    rows = {row: [*before, *cells, *after] for row, cells in enumerate(sheet.iter_rows()) if cells != blank}
    for row, column in percent:
        if row in rows and column < width and type(rows[row][column]) in (float, int):
            rows[row][column] = Percentage(rows[row][column])
    for row, column in unsaved:
        if row not in rows:
            rows[row] = [""] * width
        rows[row][column] = UNSAVED
    return rows
