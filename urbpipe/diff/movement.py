"""How far the rows that two runs share have moved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from urbpipe.diff.alignment import Alignment
from urbpipe.diff.attribution import Ledger
from urbpipe.diff.findings import ColumnChange, Move, Movers
from urbpipe.diff.scope import Tolerance
from urbpipe.numerics.series import Floats
from urbpipe.store.specs import ColumnSpec

_BLOCK = 32_768


def column_changes(aligned: Alignment, tolerance: Tolerance) -> Iterator[ColumnChange]:
    for column in aligned.columns if len(aligned) else ():
        change = _column_change(aligned, column, tolerance)
        if change.changed:
            yield change


def _column_change(aligned: Alignment, column: ColumnSpec, tolerance: Tolerance) -> ColumnChange:
    where = aligned.table.name, aligned.pair.name, column.name, len(aligned)
    if column.kind == "string":
        before, after = aligned.labels(column.name)
        return ColumnChange(*where, int(np.count_nonzero(before.codes != after.codes)), None, None)
    old, new = aligned.numbers(column.name)
    changed, records = 0, [(-1.0, 0), (-1.0, 0)]
    for block in _blocks(old):
        moved = tolerance.exceeded(old[block], new[block])
        changed += int(np.count_nonzero(moved))
        for which, size in enumerate(_sizes(old[block], new[block]) if moved.any() else ()):
            row = int(np.where(moved, size, -1).argmax())
            if size[row] > records[which][0]:
                records[which] = size[row], block.start + row
    if not changed:
        return ColumnChange(*where, 0, None, None)
    largest, relative = (_move(aligned, column.name, row, old, new) for _, row in records)
    return ColumnChange(*where, changed, largest, relative)


def _blocks(values: Floats) -> Iterator[slice]:
    """Short enough for the processor's cache, where the arithmetic is several times as fast."""
    return (slice(start, start + _BLOCK) for start in range(0, len(values), _BLOCK))


def _sizes(old: Floats, new: Floats) -> tuple[Floats, Floats]:
    """Absolute and relative changes. One to or from a missing value is the least and the greatest."""
    with np.errstate(all="ignore"):
        absolute = np.abs(new - old)
        return np.fmax(absolute, 0), np.fmin(absolute / np.abs(old), np.inf)


def _move(aligned: Alignment, column: str, shared: int, old: Floats, new: Floats) -> Move:
    row = aligned.new_row(shared)
    key, name = aligned.key(aligned.new, row), aligned.new.name(row)
    return Move(
        aligned.table.name, aligned.pair.name, key, name, column, float(old[shared]), float(new[shared])
    )


def movers(aligned: Alignment, column: str, tolerance: Tolerance, top: int) -> Movers:
    """The places that moved most in the year that tells most. At least one must have."""
    old, new = aligned.numbers(column)
    years, by_year = aligned.codes("year"), np.zeros(len(aligned.levels["year"]))
    for block in _blocks(old):
        # A value that went missing has no size, but its year must still count.
        size = np.nan_to_num(np.abs(new[block] - old[block]), nan=1)
        by_year += np.bincount(years[block], size * tolerance.exceeded(old[block], new[block]), len(by_year))
    year = _telling_year(by_year[: years.max() + 1])
    rows = np.flatnonzero(years == year)
    rows = rows[tolerance.exceeded(old[rows], new[rows])]
    by_data = aligned.by_data(column, aligned.new_shared) if aligned.by_old_method else None

    def move(row: int) -> Move:
        found = _move(aligned, column, row, old, new)
        if by_data is None:
            return found
        found = replace(found, from_method=found.change - float(by_data[1][row] - by_data[0][row]))
        return replace(found, from_totals=found.from_data, from_share=0.0) if column == "total" else found

    by_people, by_relative = (
        tuple(move(row) for row in rows[np.argsort(-size, kind="stable")[:top]])
        for size in _sizes(old[rows], new[rows])
    )
    return Movers(
        aligned.table.name, aligned.pair.name, column, aligned.levels["year"][year], by_people, by_relative
    )


def _telling_year(by_year: Floats) -> int:
    """The last, which is what users ask about, unless another moved more than twice as far."""
    return len(by_year) - 1 if by_year[-1] >= by_year.max() / 2 else int(by_year.argmax())


def with_parts(found: Movers, ledger: Ledger) -> Movers:
    """With each area's change split into the parts from its total and from its share."""

    def parted(move: Move) -> Move:
        code = ledger.ids.index(move.key["area"])
        return replace(
            move, from_totals=float(ledger.from_totals[code]), from_share=float(ledger.from_share[code])
        )

    return replace(
        found,
        by_people=tuple(map(parted, found.by_people)),
        by_relative=tuple(map(parted, found.by_relative)),
    )
