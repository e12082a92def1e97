"""How far a revision is from an earlier one, and whether that is too far."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from urbpipe.diff import outline
from urbpipe.diff.findings import Move, Presence
from urbpipe.store.revisions import open_run
from urbpipe.store.stored_run import Run

FIRST, UNREADABLE = "first revision", "its previous revision cannot be read"
_BESIDE_THE_POINT = {"size_classes", "diagnostics", "intervals"}


@dataclass(frozen=True)
class Movement:
    differs: bool
    largest: Move | None
    presence: list[Presence]
    figure: str | None = None
    """The input figure that changed most, in words."""

    def exceeds(self, limit: float) -> bool:
        """Populations that have gone are beyond any limit."""
        has_moved = self.largest is not None and abs(self.largest.relative) > limit
        return has_moved or any(map(_is_lost_population, self.presence))

    def __str__(self) -> str:
        words = outline.presence_lines(self.presence, 3)[:2]
        if move := self.largest:
            where = outline.where(move, move.variant != "default")
            words = [
                f"{outline.relative(move)} in {move.column}: {where}",
                *words,
                *filter(None, [self.figure]),
            ]
        return "; ".join(words) or ("no population moved" if self.differs else "same results")


def movement(earlier: Path, later: Run) -> Movement:
    """Raises InputError if the earlier cannot be read."""
    from urbpipe.diff.compare import compare

    found = compare(open_run(earlier), later)
    figures = (line for each in found.figures for line in outline.figure_lines(each, 1))
    return Movement(found.differs, found.largest_move, found.presence, next(figures, None))


def _is_lost_population(presence: Presence) -> bool:
    tables = presence.names if presence.kind == "table" else (presence.within,)
    return presence.change == "removed" and presence.kind != "member" and not set(tables) <= _BESIDE_THE_POINT
