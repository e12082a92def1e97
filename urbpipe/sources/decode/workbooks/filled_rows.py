"""What every format reads a sheet into, the rows that hold anything, and the grid made of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import Any

from urbpipe.common import limits
from urbpipe.common.problems import Mark, refuse
from urbpipe.sources.cells.column import UNSAVED
from urbpipe.sources.decode.grid import Grid, check_size

Readers = dict[str, tuple[Callable[[Mark], Grid], bool]]  # by name, with whether the sheet is hidden
Merges = list[tuple[tuple[int, int], tuple[int, int]]]  # the row and column of each range's two corners


def check_span(mark: Mark, cells: int, written: int = limits.SHEET_CELLS) -> None:
    limit = min(limits.SHEET_CELLS, max(limits.SPARSE_SHEET_CELLS, 10 * written))
    if cells > limit:
        cause = f"This sheet spans more than the limit of {limit:,} cells"
        raise refuse(mark, f"{cause}. Clear any stray cells far from the table, or save it as CSV.")


def grid_of(mark: Mark, rows: dict[int, Any], merges: Merges, positions: Sequence[int] = ()) -> Grid:
    """From rows by number, whose values are from column A on unless their positions are given."""
    numbers = sorted(rows)
    blank = ("",) * len(rows)
    every = enumerate(zip(*(rows[number] for number in numbers), strict=True))
    columns = {positions[at] if positions else at: list(values) for at, values in every if values != blank}
    check_size(mark, len(rows), max(columns, default=0) + 1)
    merged_down_to: dict[int, int] = {}  # by column, since ranges may overlap
    for (top, left), (bottom, _) in sorted(merges):
        if top in rows and left in columns and top > merged_down_to.get(left, -1):
            merged_down_to[left] = bottom
            first, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
            text = columns[left][first]
            if type(text) is str and text != UNSAVED and any(map(str.isalpha, text)):  # words are copied down
                columns[left][first:end] = [text] * (end - first)
    return Grid.of_sheet(mark, [number + 1 for number in numbers], columns)
