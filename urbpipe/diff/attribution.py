"""Why urban populations moved: totals against shares and the method, and regions against their members."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from urbpipe.diff.alignment import Alignment, Side
from urbpipe.diff.findings import Contribution, Trace
from urbpipe.diff.scope import Tolerance
from urbpipe.numerics.series import Floats, Ints, Mask


def split(
    old_total: Floats, old_urban: Floats, new_total: Floats, new_urban: Floats
) -> tuple[Floats, Floats]:
    """The change in urban population as ΔT × mean p and Δp × mean T, which add up to it exactly."""
    old_share, new_share = old_urban / old_total, new_urban / new_total
    return (
        (new_total - old_total) * (old_share + new_share) / 2,
        (new_share - old_share) * (old_total + new_total) / 2,
    )


@dataclass(frozen=True)
class _Year:
    """One side's places in one year, by code. NaN marks those that it lacks."""

    side: Side
    rows: Ints
    total: Floats
    urban: Floats

    @classmethod
    def of(cls, aligned: Alignment, side: Side, year: int) -> _Year:
        place, found = (
            aligned.table.key[1].name,
            np.flatnonzero(side.keys["year"] == year - aligned.levels["year"][0]),
        )
        codes, size = side.keys[place][found], len(aligned.levels[place])
        rows, total, urban = np.zeros(size, np.int64), np.full(size, np.nan), np.full(size, np.nan)
        rows[codes], total[codes], urban[codes] = (
            found,
            side.numbers("total")[found],
            side.numbers("urban")[found],
        )
        return cls(side, rows, total, urban)


class Ledger:
    """Every place's old and new figures in one year of the areas or the regions."""

    def __init__(self, aligned: Alignment, year: int) -> None:
        self.variant, self.year = aligned.pair.name, year
        self.ids: Sequence[str] = aligned.levels[aligned.table.key[1].name]
        self.old, self.new = _Year.of(aligned, aligned.old, year), _Year.of(aligned, aligned.new, year)
        total, urban = (self.old.total, self.new.total), (self.old.urban, self.new.urban)
        self.from_method: Floats | None = None
        if aligned.by_old_method and len(aligned.new):
            total, urban = (aligned.by_data(column, self.new.rows) for column in ("total", "urban"))
            self.from_method = (self.new.urban - self.old.urban) - (urban[1] - urban[0])
        self.from_totals, self.from_share = split(total[0], urban[0], total[1], urban[1])
        self._code = {place: code for code, place in enumerate(self.ids)}

    def name(self, code: int) -> str | None:
        year = self.old if np.isnan(self.new.urban[code]) else self.new
        return year.side.name(year.rows[code])

    def among(self, places: Sequence[str]) -> Mask:
        mask = np.zeros(len(self.ids), bool)
        mask[[self._code[place] for place in places if place in self._code]] = True
        return mask


def trace_sum(areas: Ledger, top: int) -> Trace:
    """The change in the sum of all areas, other than those that are themselves sums."""
    was, now = (~areas.among(side.record["parents"]) for side in (areas.old.side, areas.new.side))
    sums = float(np.nansum(areas.old.urban[was])), float(np.nansum(areas.new.urban[now]))
    return _trace(areas, None, None, sums, (was, now), top)


def trace_regions(regions: Ledger, areas: Ledger, tolerance: Tolerance, top: int) -> Iterator[Trace]:
    """The regions that moved, furthest first."""
    old, new = regions.old, regions.new
    change = new.urban - old.urban
    moved = np.flatnonzero(tolerance.exceeded(old.urban, new.urban) & ~np.isnan(change))
    for code in moved[np.argsort(-np.abs(change[moved]), kind="stable")]:
        region = regions.ids[code]
        was, now = (areas.among(side.record["members"].get(region, ())) for side in (old.side, new.side))
        yield _trace(areas, region, regions.name(code), (old.urban[code], new.urban[code]), (was, now), top)


def _trace(
    areas: Ledger,
    region: str | None,
    name: str | None,
    urban: tuple[float, float],
    members: tuple[Mask, Mask],
    top: int,
) -> Trace:
    codes = np.flatnonzero(members[0] | members[1])
    old = np.where(members[0][codes], areas.old.urban[codes], np.nan)
    new = np.where(members[1][codes], areas.new.urban[codes], np.nan)
    change, kept = np.nan_to_num(new) - np.nan_to_num(old), ~np.isnan(new - old)
    parted = kept & ~np.isnan(areas.from_share[codes])
    largest = [
        Contribution(
            areas.ids[codes[member]],
            areas.name(codes[member]),
            float(change[member]),
            "kept" if kept[member] else "added" if np.isnan(old[member]) else "removed",
        )
        for member in np.argsort(-np.abs(change), kind="stable")[:top]
        if change[member]
    ]
    return Trace(
        variant=areas.variant,
        region=region,
        name=name,
        year=areas.year,
        old=float(urban[0]),
        new=float(urban[1]),
        from_totals=float(areas.from_totals[codes[parted]].sum()),
        from_share=float(areas.from_share[codes[parted]].sum()),
        from_method=None if areas.from_method is None else float(areas.from_method[codes[parted]].sum()),
        unsplit=float(change[kept & ~parted].sum()),
        from_membership=float(change[~kept].sum()),
        unexplained=float(urban[1] - urban[0] - change.sum()),
        member_count=int((~np.isnan(np.fmax(old, new))).sum()),
        members=tuple(largest),
    )
