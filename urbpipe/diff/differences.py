"""What a comparison of two runs found. `screen` and `rendering` put it into words."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from urbpipe.diff.alignment import Alignment, align
from urbpipe.diff.findings import (
    Cause,
    ColumnChange,
    Figures,
    Move,
    Movers,
    Observations,
    PartialRegion,
    Presence,
    Trace,
)
from urbpipe.diff.scope import Scope, Tolerance, VariantPair
from urbpipe.store.specs import AREAS, CITIES, TableSpec
from urbpipe.store.stored_run import Run

_POPULATIONS = {"areas": ("total", "urban"), "regions": ("total", "urban"), "cities": ("population",)}


@dataclass(frozen=True)
class Between:
    """The new data under the old method."""

    run: Run
    variant: str
    old_again: Run | None = None
    """The old run by today's code, if that gives other results."""


@dataclass(frozen=True, repr=False)
class Differences:
    """Summaries, not every row."""

    old: Run
    new: Run
    tolerance: Tolerance
    scope: Scope
    pairs: list[VariantPair]
    causes: list[Cause] = field(default_factory=list)
    """Differences in settings, input files and versions."""
    figures: list[Figures] = field(default_factory=list)
    """The given figures that changed."""
    observations: list[Observations] = field(default_factory=list)
    """What the changes in sources amount to."""
    presence: list[Presence] = field(default_factory=list)
    """What was added or removed."""
    columns: list[ColumnChange] = field(default_factory=list)
    """The columns that differ beyond the tolerance."""
    movers: list[Movers] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    partial_regions: list[PartialRegion] = field(default_factory=list)
    """Against a published table, the regions of which one side lacks members."""
    between: dict[VariantPair, Between] = field(default_factory=dict)
    """Empty unless compared by cause."""

    def aligned(self, table: TableSpec, pair: VariantPair) -> Alignment:
        found = align(self.old, self.new, table, pair, self.scope)
        if pair not in self.between or table not in (AREAS, CITIES):
            return found
        between, before = self.between[pair], found
        if between.old_again:
            before = align(
                between.old_again, self.new, table, VariantPair(between.variant, pair.new), self.scope
            )
        scope = replace(self.scope, renamed={})
        after = align(between.run, self.new, table, VariantPair(between.variant, pair.new), scope)
        return replace(found, by_old_method=(before, after))

    @property
    def differs(self) -> bool:
        """Whether any result moved beyond the tolerance, or was added or removed."""
        return bool(self.columns or self.presence)

    @property
    def largest_move(self) -> Move | None:
        """The largest relative change in any total, urban or city population."""
        moves = [
            change.largest_relative
            for change in self.columns
            if change.largest_relative and change.column in _POPULATIONS.get(change.table, ())
        ]
        return max(moves, key=lambda move: abs(move.relative), default=None)
