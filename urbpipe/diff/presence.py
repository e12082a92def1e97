"""What only one of two runs has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from urbpipe.common.problems import label_of
from urbpipe.diff.alignment import Alignment, Picked, Side
from urbpipe.diff.findings import Presence
from urbpipe.diff.scope import Scope, VariantPair
from urbpipe.store.rows import NULL
from urbpipe.store.specs import NAMED_IN
from urbpipe.store.stored_run import Run

Change = Literal["added", "removed"]


def of_names(kind: str, old: Sequence[str], new: Sequence[str], within: str = "") -> Iterator[Presence]:
    sides: dict[Change, tuple[Sequence[str], set[str]]] = {
        "added": (new, set(old)),
        "removed": (old, set(new)),
    }
    for change, (own, others) in sides.items():
        if names := tuple(name for name in own if name not in others):
            yield Presence(change, kind, within, len(names), names)


def of_members(old: Run, new: Run, pair: VariantPair, scope: Scope) -> Iterator[Presence]:
    """Areas that moved between regions. One that left or joined the results is reported as an area."""
    before, after = (
        scope.respelled(old.manifest["variants"][pair.old])["members"],
        new.manifest["variants"][pair.new]["members"],
    )
    in_both = set().union(*before.values()) & set().union(*after.values())
    for region in after:
        if region in before and (scope.places is None or region in scope.places["region"]):
            was, now = ([area for area in side[region] if area in in_both] for side in (before, after))
            yield from of_names("member", was, now, region)


def of_rows(aligned: Alignment) -> Iterator[Presence]:
    old, new = ([aligned.table.name] * side.has_table for side in (aligned.old, aligned.new))
    if old != new:
        yield from of_names("table", old, new) if len(aligned.old) + len(aligned.new) else ()
        return
    yield from _only_in(aligned, "added", aligned.new, aligned.new_shared, aligned.old)
    yield from _only_in(aligned, "removed", aligned.old, aligned.old_shared, aligned.new)


def _only_in(
    aligned: Alignment, change: Change, own: Side, shared: Picked, other: Side
) -> Iterator[Presence]:
    """Unmatched rows, put down to the first key column whose value the other side lacks altogether."""
    table, unmatched = aligned.table.name, np.ones(len(own), bool)
    unmatched[shared] = False
    rows = np.flatnonzero(unmatched)
    for column, levels in aligned.levels.items():
        if not len(rows):
            return
        lacking = np.ones(len(levels) + 1, bool)
        lacking[other.keys[column]] = lacking[NULL] = False
        explained = lacking[own.keys[column][rows]]
        codes, first = np.unique(own.keys[column][rows[explained]], return_index=True)
        names = tuple(
            label_of(str(levels[code]), own.name(row) if NAMED_IN.get(column) == table else None)
            for code, row in zip(codes, rows[explained][first], strict=True)
        )
        if names:
            yield Presence(change, column, table, len(names), names)
        rows = rows[~explained]
    if len(rows):
        example = " ".join(map(str, aligned.key(own, rows[0]).values()))
        yield Presence(change, "row", table, len(rows), (example,))
