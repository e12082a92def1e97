"""OpenDocument workbooks. Not by calamine, which spells out the repeats of every sheet on opening."""

import re
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from urbpipe.common.problems import Mark
from urbpipe.sources.cells.column import UNSAVED, Percentage
from urbpipe.sources.decode.grid import Grid, check_size
from urbpipe.sources.decode.workbooks.filled_rows import Merges, Readers, check_span, grid_of

_NAMESPACE = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}"
_OFFICE, _TABLE, _TEXT, _STYLE = map(_NAMESPACE.format, ("office", "table", "text", "style"))
# Spelt once, since they are looked up for every cell.
_ROW_TAG, _SHEET_TAG, _STYLE_TAG = f"{_TABLE}table-row", f"{_TABLE}table", f"{_STYLE}style"
_REPEATS, _ROWS_SPANNED = f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-spanned"
_KIND, _NUMBER = f"{_OFFICE}value-type", f"{_OFFICE}value"
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}

_Cells = list[tuple[range, Any]]  # like cells side by side: their columns and their value
_Runs = list[tuple[range, _Cells]]  # like rows one below another: their numbers and their cells


def ods_readers(archive: ZipFile) -> Readers:
    readers: Readers = {}
    hidden_styles = set()
    runs: _Runs = []
    merges: Merges = []
    row = 0
    for _, node in iterparse(archive.open("content.xml")):
        if node.tag == _ROW_TAG:
            rows = range(row, row + int(node.get(f"{_TABLE}number-rows-repeated", 1)))
            if cells := _filled_cells(node, row, merges):
                runs.append((rows, cells))
            row += len(rows)
            node.clear()
        elif node.tag == _SHEET_TAG:
            is_hidden = node.get(f"{_TABLE}style-name") in hidden_styles
            readers[node.get(f"{_TABLE}name", "")] = partial(_grid, runs, merges), is_hidden
            runs, merges, row = [], [], 0
        elif node.tag == _STYLE_TAG and node.find(f"*[@{_TABLE}display='false']") is not None:
            hidden_styles.add(node.get(f"{_STYLE}name"))
        elif node.tag in _SPACES:
            node.text = " "
    return readers


def _filled_cells(node: Element, row: int, merges: Merges) -> _Cells:
    """Also adds to the merges."""
    cells = []
    column = 0
    for cell in node:
        columns = range(column, column + int(cell.get(_REPEATS, 1)))
        if (value := _value(cell)) != "":
            cells.append((columns, value))
            if (height := int(cell.get(_ROWS_SPANNED, 1))) > 1:
                merges.append(((row, column), (row + height - 1, column)))
        column += len(columns)
    return cells


def _value(cell: Element) -> Any:
    kind = cell.get(_KIND)
    if number := cell.get(_NUMBER):
        return Percentage(number) if kind == "percentage" else float(number)
    value = cell.get(f"{_OFFICE}{kind}-value")
    if value is None:
        lines = ["".join(each.itertext()) for each in cell if each.tag.startswith(_TEXT)]
        return UNSAVED if not lines and cell.get(f"{_TABLE}formula") else "\n".join(lines)
    if kind == "boolean":
        return value.lower() == "true"
    if kind == "time":
        return re.sub(r"^PT([01].|2[0-3])H(..)M(..)S$", r"\1:\2:\3", value)
    return value.partition("T")[0] if kind == "date" else value


def _grid(runs: _Runs, merges: Merges, mark: Mark) -> Grid:
    spans = {columns for _, cells in runs for columns, _ in cells}
    check_size(mark, max((numbers.stop for numbers, _ in runs), default=0), 1)
    check_size(mark, 1, max((columns.stop for columns in spans), default=0))
    check_span(mark, sum(map(len, spans)))
    positions = sorted({position for columns in spans for position in columns})
    width = max(len(positions), 4)  # a row costs as much as a few cells
    check_span(mark, width * sum(len(numbers) for numbers, _ in runs), sum(len(cells) for _, cells in runs))
    rows: dict[int, tuple[Any, ...]] = {}
    for numbers, cells in runs:
        values = {position: value for columns, value in cells for position in columns}
        rows |= dict.fromkeys(numbers, tuple(values.get(position, "") for position in positions))
    return grid_of(mark, rows, merges, positions)
