"""What a comparison of two runs found. `screen` and `rendering` put it into words."""

from __future__ import annotations

from dataclasses import dataclass, field

from urbpipe.diff.findings import Cause, ColumnChange, Move, Movers, Observations, Presence, Trace
from urbpipe.diff.scope import Scope, Tolerance, VariantPair
from urbpipe.store.stored_run import Run

_POPULATIONS = {"areas": ("total", "urban"), "regions": ("total", "urban"), "cities": ("population",)}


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
    observations: list[Observations] = field(default_factory=list)
    """What the changes in sources amount to."""
    presence: list[Presence] = field(default_factory=list)
    """What was added or removed."""
    columns: list[ColumnChange] = field(default_factory=list)
    """The columns that differ beyond the tolerance."""
    movers: list[Movers] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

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
