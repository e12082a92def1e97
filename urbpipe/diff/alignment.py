"""One table of one variant in two runs, with the rows that have the same key matched up."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np

from urbpipe.diff.scope import Scope, VariantPair
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.store.manifest import VariantRecord
from urbpipe.store.rows import NULL, Labels
from urbpipe.store.specs import DIAGNOSTICS, ColumnSpec, TableSpec
from urbpipe.store.stored_run import Run, read_labels, read_numbers

Picked = Ints | slice
_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Side:
    """One run's rows within the scope. Columns are read one at a time, to bound memory."""

    run: Run
    variant: str
    table: TableSpec
    rows: Picked
    """Positions among all the variant's rows."""
    keys: dict[str, Ints]
    """By key column, codes that mean the same on both sides."""
    record: VariantRecord
    _texts: dict[str, Labels] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.keys["year"])

    @property
    def has_table(self) -> bool:
        return self.table.name in self.run.tables

    @property
    def has_urban(self) -> bool:
        """Of areas or regions. False for totals alone."""
        return not np.isnan(self.numbers("urban")).all()

    def numbers(self, column: str) -> Floats:
        return read_numbers(self.run, self.table.name, self.variant, column)[self.rows]

    def labels(self, column: str) -> Labels:
        if column not in self._texts:  # names are compared, and then quoted
            self._texts[column] = read_labels(self.run, self.table.name, self.variant, column)[self.rows]
        return self._texts[column]

    def name(self, row: int) -> str | None:
        if not any(column.name == "name" for column in self.table.values):
            return None
        names = self.labels("name")
        return None if names.codes[row] == NULL else names.texts[names.codes[row]]


@dataclass(frozen=True)
class Alignment:
    table: TableSpec
    pair: VariantPair
    columns: list[ColumnSpec]
    """Those to compare."""
    old: Side
    new: Side
    levels: dict[str, Sequence[Any]]
    """By key column, the values that its codes stand for."""
    old_shared: Picked
    new_shared: Picked
    """Each side's rows that the other has too, in the same order."""
    by_old_method: tuple[Alignment, Alignment] | None = None
    """The old method's results on the old and the new data, each set against the new run. Only by cause."""

    def __len__(self) -> int:
        return len(self.old) if isinstance(self.old_shared, slice) else len(self.old_shared)

    def numbers(self, column: str) -> tuple[Floats, Floats]:
        return at_once(
            lambda: self.old.numbers(column)[self.old_shared],
            lambda: self.new.numbers(column)[self.new_shared],
        )

    def labels(self, column: str) -> tuple[Labels, Labels]:
        """With codes that can be compared."""
        return on_common_codes(
            *at_once(
                lambda: self.old.labels(column)[self.old_shared],
                lambda: self.new.labels(column)[self.new_shared],
            )
        )

    def by_data(self, column: str, rows: Picked) -> tuple[Floats, Floats]:
        """`by_old_method`, for these rows of the new side; NaN where it gives nothing."""
        assert self.by_old_method is not None
        values = np.full((2, len(self.new)), np.nan)
        for own, each in zip(values, self.by_old_method, strict=True):
            own[each.new_shared] = each.old.numbers(column)[each.old_shared]
        return values[0][rows], values[1][rows]

    def codes(self, column: str) -> Ints:
        return self.new.keys[column][self.new_shared]

    def new_row(self, shared: int) -> int:
        return shared if isinstance(self.new_shared, slice) else int(self.new_shared[shared])

    def key(self, side: Side, row: int) -> dict[str, Any]:
        codes = {column: codes[row] for column, codes in side.keys.items()}
        key = {column: self.levels[column][code] for column, code in codes.items() if code != NULL}
        return {column: value for column, value in key.items() if value == value}  # a null year is NaN


def align(
    old: Run, new: Run, table: TableSpec, pair: VariantPair, scope: Scope, measure: str | None = None
) -> Alignment:
    """Of the diagnostics, those of `measure`; or else all but the observations that they echo."""
    sources = (old, table.name, pair.old), (new, table.name, pair.new)
    levels: dict[str, Sequence[Any]] = {}
    old_keys: dict[str, Ints] = {}
    new_keys: dict[str, Ints] = {}
    for column in table.key[1:]:  # the first is the variant
        name = column.name
        if column.kind == "string":
            before, after = at_once(*(partial(read_labels, *at, name) for at in sources))
            if name == "area" and scope.renamed:
                before = Labels(before.codes, [scope.renamed.get(area, area) for area in before.texts])
            before, after = on_common_codes(before, after)
            levels[name], old_keys[name], new_keys[name] = before.texts, before.codes, after.codes
        else:
            coded = _coded_years if name == "year" and table.name != "diagnostics" else _coded  # null years
            values = at_once(*(partial(read_numbers, *at, name) for at in sources))
            levels[name], old_keys[name], new_keys[name] = coded(*values)
    measures = None
    if table is DIAGNOSTICS:
        measures = (
            {measure} if measure else {each for each in levels["measure"] if not each.startswith("observed_")}
        )
    records = scope.respelled(old.manifest["variants"][pair.old]), new.manifest["variants"][pair.new]
    sides = (
        Side(old, pair.old, table, *_within(old_keys, levels, scope, measures), records[0]),
        Side(new, pair.new, table, *_within(new_keys, levels, scope, measures), records[1]),
    )
    columns = [each for each in table.values if scope.published in (None, each.name)]
    return Alignment(table, pair, columns, *sides, levels, *_shared_rows(*sides, levels))


def at_once(old: Callable[[], _Read], new: Callable[[], _Read]) -> tuple[_Read, _Read]:
    """Arrow and NumPy release the interpreter, so two threads read the two sides in the time of one."""
    with ThreadPoolExecutor(1) as thread:
        first, second = thread.submit(old), new()
        return first.result(), second


def on_common_codes(old: Labels, new: Labels) -> tuple[Labels, Labels]:
    if old.texts == new.texts:
        return old, new
    common = Labels.of([*old.texts, *new.texts])
    # NULL is -1, so it picks the NULL that is appended.
    recode_old = np.append(common.codes[: len(old.texts)], np.int32(NULL))
    recode_new = np.append(common.codes[len(old.texts) :], np.int32(NULL))
    return Labels(recode_old[old.codes], common.texts), Labels(recode_new[new.codes], common.texts)


def _coded(old: Floats, new: Floats) -> tuple[list[float], Ints, Ints]:
    distinct = np.union1d(old, new)
    levels = [int(value) if value.is_integer() else value for value in distinct.tolist()]
    return levels, distinct.searchsorted(old).astype(np.int32), distinct.searchsorted(new).astype(np.int32)


def _coded_years(old: Floats, new: Floats) -> tuple[range, Ints, Ints]:
    """Years need no sorting to be given codes."""
    ends = [int(end) for years in (old, new) if len(years) for end in (years.min(), years.max())] or [0]
    first = min(ends)
    return range(first, max(ends) + 1), old.astype(np.int32) - first, new.astype(np.int32) - first


def _within(
    keys: dict[str, Ints], levels: dict[str, Sequence[Any]], scope: Scope, measures: set[str] | None
) -> tuple[Picked, dict[str, Ints]]:
    """The rows to compare, and their keys."""

    def among(column: str, wanted: Collection[object]) -> Mask:
        return np.array([*(level in wanted for level in levels[column]), False])[keys[column]]

    if scope.places is None and scope.year is None and measures is None:
        return slice(None), keys
    kept = np.full(len(keys["year"]), scope.places is None)
    for column, wanted in (scope.places or {}).items():
        if column in keys:
            kept |= among(column, wanted)
    if scope.year is not None:
        kept &= among("year", {scope.year})
    if measures is not None:
        kept &= among("measure", measures)
    rows = np.flatnonzero(kept)
    return rows, {column: codes[rows] for column, codes in keys.items()}


def _shared_rows(old: Side, new: Side, levels: dict[str, Sequence[Any]]) -> tuple[Picked, Picked]:
    if all(np.array_equal(old.keys[column], new.keys[column]) for column in levels):
        return slice(None), slice(None)
    whole_key, span = np.zeros(len(old) + len(new), np.int64), 1
    for column, values in levels.items():
        radix = len(values) + 1  # one more for NULL
        if span * radix > np.iinfo(np.int64).max:
            distinct, whole_key = np.unique(whole_key, return_inverse=True)
            span = len(distinct)
        whole_key *= radix
        whole_key[: len(old)] += old.keys[column]
        whole_key[len(old) :] += new.keys[column]
        span *= radix
    # Keys are unique on each side, so after a stable sort a shared one is an old row followed by a new one.
    order = whole_key.argsort(kind="stable")
    whole_key = whole_key[order]
    first = np.flatnonzero(whole_key[:-1] == whole_key[1:])
    return order[first], order[first + 1] - len(old)
