"""How the observations behind two runs differ. The tables echo them, but they are causes, not results."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from urbpipe.diff.alignment import Alignment, align
from urbpipe.diff.differences import Differences
from urbpipe.diff.findings import Observations
from urbpipe.diff.scope import Tolerance, VariantPair
from urbpipe.numerics.series import Mask
from urbpipe.store.specs import AREAS, CITIES, DIAGNOSTICS

_SHOWN_IN = {"urban": (AREAS, "percent_urban"), "cities": (CITIES, "population")}


def of_sources(found: Differences, pair: VariantPair, changed: set[str]) -> Iterator[Observations]:
    """For each of the `changed` sources. Those of 1 July are in its table, and the rest in diagnostics."""
    for source, (table, column) in _SHOWN_IN.items():
        if source in changed and all(table.name in run.tables for run in (found.old, found.new)):
            main = align(found.old, found.new, table, pair, found.scope)
            dated = align(found.old, found.new, DIAGNOSTICS, pair, found.scope, f"observed_{column}")
            # With totals alone, it is the total that was observed.
            observed = (
                side.labels("status").among({"observed"}) & ~np.isnan(side.numbers(column))
                for side in (main.old, main.new)
            )
            every = (np.ones(len(side), bool) for side in (dated.old, dated.new))
            counts = zip(
                _counts(main, column, found.tolerance, *observed),
                _counts(dated, "value", found.tolerance, *every),
                strict=True,
            )
            added, removed, revised = map(sum, counts)
            if added or removed or revised:
                yield Observations(source, added, removed, revised)


def _counts(aligned: Alignment, column: str, tolerance: Tolerance, was: Mask, now: Mask) -> list[int]:
    """Added, removed and revised."""
    both = was[aligned.old_shared] & now[aligned.new_shared]
    revised = both & tolerance.exceeded(*aligned.numbers(column))
    return [int(count) for count in (now.sum() - both.sum(), was.sum() - both.sum(), revised.sum())]
