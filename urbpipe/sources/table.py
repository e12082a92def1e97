"""Some of a grid's rows, under their header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from urbpipe.common.problems import Mark, did_you_mean, listing, refuse
from urbpipe.common.text import comparable, trim
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.sources.cells.column import Cells
from urbpipe.sources.cells.numbers import Numbers, is_missing
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.header import Header, no_table

Span = tuple[int, int | None]
"""The first and last of some rows, by number. Without a last, they run to the end."""
_SAMPLE, _FEWEST_SAMPLED = 200, 20


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    header: Header
    at: Ints
    """Its rows' positions in the grid."""
    filled_in: Mapping[int, Cells] = field(default_factory=dict)
    _parsed: dict[int, Cells] = field(default_factory=dict, init=False)
    _numbers: dict[int, Numbers] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, grid: Grid, header: Span | None, rows: Iterable[Span]) -> Table:
        """Without the repeats of the header that a printed table has on each page."""
        above = np.flatnonzero(cls.positions(grid, [header] if header else []))
        texts = [grid.row(position) for position in above.tolist()]
        mark = grid.mark.at(grid.lines[above[-1]]) if texts else grid.mark
        wanted = cls.positions(grid, rows)
        wanted[above] = False
        for row in filter(any, texts):
            first = next(column for column, text in enumerate(row) if text)
            starts_alike = grid.column(first).as_text().test(row[first].__eq__)
            for position in np.flatnonzero(starts_alike & wanted).tolist():
                wanted[position] = grid.row(position) != row
        return cls(grid, Header.of(mark, texts, len(grid.opening)), np.flatnonzero(wanted).astype(np.int32))

    @staticmethod
    def positions(grid: Grid, spans: Iterable[Span]) -> Mask:
        found = np.zeros(len(grid.rows), bool)
        for first, last in spans:
            end = last and np.searchsorted(grid.rows, last, "right")
            found[np.searchsorted(grid.rows, first) : end] = True
        return found

    def __len__(self) -> int:
        return len(self.at)

    @property
    def rows(self) -> Ints:
        return self.grid.rows[self.at]

    def mark(self, row: int | np.integer) -> Mark:
        return self.grid.mark.at(int(self.grid.lines[self.at[row]]))

    def cells(self, column: int) -> Cells:
        return self.filled_in[column] if column in self.filled_in else self.as_written(column)

    def as_written(self, column: int) -> Cells:
        if column not in self._parsed:
            self._parsed[column] = self.grid.column(column).take(self.at)
        return self._parsed[column]

    def numbers(self, column: int) -> Numbers:
        if column not in self._numbers:
            is_own = column in self.filled_in
            own = Numbers.of(self.cells(column)) if is_own else self.grid.numbers(column).take(self.at)
            self._numbers[column] = own
        return self._numbers[column]

    def glimpse(self, column: int) -> Cells:
        """A column, or its first rows if the file is large, so that one of no use is never parsed."""
        opening = self.at[: np.searchsorted(self.at, len(self.grid.opening[column]))]
        if column in self.filled_in or len(opening) == len(self) or len(opening) < _FEWEST_SAMPLED:
            return self.cells(column)
        return self.grid.opening[column].take(opening)

    def sample(self, column: int) -> list[str]:
        """What the first rows hold, leaving out the missing."""
        cells = self.glimpse(column)
        first = cells.take(np.flatnonzero(cells.filled)[:_SAMPLE]).as_text()
        return [first.texts[code] for code in first.code[~first.test(is_missing)].tolist()]

    def identity(self, columns: Sequence[int]) -> Cells:
        """One text from several columns. Codes of a fixed length run together, as 11 and 00205 do."""
        whole = self.cells(columns[0]).as_text()
        for cells in (self.cells(at).as_text() for at in columns[1:]):
            is_fixed = len(set(map(len, cells.distinct))) == 1
            is_code = is_fixed and "".join([*whole.texts, *cells.texts]).isdigit()
            whole = whole.paired(cells, partial(_joined, "" if is_code else ", "))
        return whole

    def take(self, rows: Mask) -> Table:
        if rows.all():
            return self
        filled_in = {column: cells.take(rows) for column, cells in self.filled_in.items()}
        return replace(self, at=self.at[rows], filled_in=filled_in)

    def without_cells(self) -> Table:
        """Enough to say where each row was written, once a large file has been read."""
        return Table(replace(self.grid, opening=[], rest=None, widths=None), self.header, self.at)

    def with_cells(self, columns: Mapping[int, Cells]) -> Table:
        return replace(self, filled_in={**self.filled_in, **columns}) if columns else self

    def filled_down(self, columns: Iterable[int], time: Floats | None = None) -> Table:
        """Given each row's time, names that wrap are joined first."""
        cells = {each: self.cells(each) if time is None else self._unwrapped(each, time) for each in columns}
        return self.with_cells({column: own.filled_down() for column, own in cells.items()})

    def wrapping(self, column: int, time: Floats) -> Mask:
        """The rows whose words could finish the name above: it is right above, the years go on, and nothing
        else starts there."""
        cells = self.cells(column)
        worded = cells.test(re.compile(r"[^\W\d]").search)
        follows = (np.diff(self.rows) == 1) & (np.diff(cells.code) != 0) & ~(np.diff(time) <= 0)
        wraps = np.append(False, worded[1:] & worded[:-1] & follows & ~np.isnan(time[:-1]))[: len(self)]
        for before in range(column) if wraps.any() else ():
            wraps &= ~self.as_written(before).filled | self.wrapping(before, time)
        return wraps

    def _unwrapped(self, column: int, time: Floats) -> Cells:
        cells, wraps = self.cells(column), self.wrapping(column, time)
        texts = [cells[row] for row in range(len(self))]
        for row in np.flatnonzero(wraps)[::-1].tolist():
            texts[row - 1 : row + 1] = f"{texts[row - 1]} {texts[row]}", ""
        return Cells.of(texts)

    def where(self, wanted: Mapping[int, Sequence[str]]) -> Table:
        keep = np.ones(len(self), bool)
        for column, values in wanted.items():
            keep &= self.matches(self.cells(column), values, "where", column)
        if wanted and not keep.any():
            raise refuse(self.header.mark, "where: No row has all of these values together. Remove one.")
        return self.take(keep)

    def matches(self, cells: Cells, values: Sequence[str], key: str, column: int) -> Mask:
        """The rows that have one of the values that a source's `key` gives."""
        cells, texts = cells.as_text(), set()
        for value in values:
            for same in (lambda text: trim(text).casefold(), comparable):
                if found := {text for text in cells.texts if same(text) == same(value)}:
                    break
            else:
                remedy = did_you_mean(value, cells.distinct, f"It has {listing(cells.distinct, 10)}.")
                cause = f"No row has {value} under {self.header.label(column)}"
                raise no_table(self.header.mark, f"{key}: {cause}. {remedy}")
            texts |= found
        return cells.test(texts.__contains__)


def _joined(between: str, *texts: str) -> str:
    return between.join(filter(None, texts))
