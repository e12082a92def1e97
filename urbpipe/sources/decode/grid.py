"""What decoding gives: a sheet's or a text file's cells, before anything is known of their layout."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from urbpipe.common import limits
from urbpipe.common.problems import InputError, Mark, refuse
from urbpipe.numerics.series import Ints
from urbpipe.sources.cells.column import Cells
from urbpipe.sources.cells.numbers import Numbers

Rest = Callable[[int, bool], Cells]
"""Parses a column's later rows, given its position and whether it holds figures."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Blank rows may be left out. Every row keeps its number, and every column its position."""

    mark: Mark
    opening: Sequence[Cells]
    """Each column, from A. Of a large file, only its first rows."""
    rows: Ints
    """Each row's number, as a spreadsheet shows it."""
    lines: Ints
    """Each row's line, which differs from its number below a cell with a line break."""
    rest: Rest | None = None
    encoding: str | None = None
    guessed_encoding: str | None = None
    separator: str | None = None
    widths: Ints | None = None
    """How many cells each row of a text file has."""
    inline_name: str | None = None
    """Set for values written in a scenario."""

    @classmethod
    def of_sheet(cls, mark: Mark, rows: Sequence[int], columns: Mapping[int, Sequence[Any]]) -> Grid:
        """From the columns that hold anything, by position from 0, each with a value for every row."""
        blank, numbers = Cells.blank(len(rows)), np.array(rows, np.int32)
        width = max(columns, default=-1) + 1
        opening = [Cells.of(columns[at]) if at in columns else blank for at in range(width)]
        return cls(mark, opening, numbers, numbers)

    @property
    def name(self) -> str:
        """How a note names it, wherever the file is."""
        sheet = f" ({self.mark.sheet})" if self.mark.sheet else ""
        return self.inline_name or (self.mark.file.name if self.mark.file else "") + sheet

    def row(self, position: int) -> list[str]:
        is_parsed = position < len(self.opening[0])
        return [(cells if is_parsed else self.column(at))[position] for at, cells in enumerate(self.opening)]

    @cached_property
    def column(self) -> Callable[[int], Cells]:
        """A whole column, by position. Each is parsed when it is first asked for."""
        return cache(partial(_whole, self.opening, self.rest, False))

    @cached_property
    def numbers(self) -> Callable[[int], Numbers]:
        whole = partial(_whole, self.opening, self.rest, True)
        return cache(lambda position: Numbers.of(whole(position)))


def _whole(opening: Sequence[Cells], rest: Rest | None, figures: bool, position: int) -> Cells:
    return Cells.stacked([opening[position], *([rest(position, figures)] if rest else [])])


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, a zip's member or a plain file."""

    read: Callable[[], Grid]
    is_hidden: bool = False


def occurrences(content: bytes | memoryview, character: str) -> int:
    """Of an ASCII character. Several times as fast as `bytes.count`."""
    codes, step = np.frombuffer(content, np.uint8), limits.MEGABYTE // 4
    starts = range(0, len(codes), step)
    return sum(int(np.count_nonzero(codes[at : at + step] == ord(character))) for at in starts)


def check_size(mark: Mark, rows: int, columns: int) -> None:
    if columns > limits.SOURCE_COLUMNS:
        raise refuse(mark, f"More than the limit of {limits.SOURCE_COLUMNS:,} columns. Remove some.")
    if rows > limits.SOURCE_ROWS:
        raise refuse(mark, f"More than the limit of {limits.SOURCE_ROWS:,} rows. Split the file.")
    if rows * columns > limits.SOURCE_CELLS:
        raise refuse(mark, f"More than the limit of {limits.SOURCE_CELLS:,} cells. Split the file.")


def too_large(mark: Mark, how: str = "Larger") -> InputError:
    size = limits.SOURCE_BYTES // limits.MEGABYTE
    return refuse(mark, f"{how} than the limit of {size} MB for a source. Split it, or remove columns.")


def damaged(mark: Mark, what: str) -> InputError:
    return refuse(mark, f"This {what} is damaged or has a password. Download or save it again.")
