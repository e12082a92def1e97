"""Copies of a dataset's parts with some places rewritten or removed. The originals are shared, so stay."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import Mark
from urbpipe.numerics.series import Ints, Mask, Series
from urbpipe.sources.dataset import CityCounts, Dataset, Observed, Places
from urbpipe.sources.faults import Faults


def rewritten(source: Observed | None, rows: Ints, fresh: Series, places: int, where: Mark) -> Observed:
    """With `fresh` in place of these rows. A figure of a date that the source lacks points to `where`."""
    old = source.series if source else Series(*np.full((2, places, 2), np.nan))
    kept = np.nonzero(~np.isnan(old.time) & ~np.isin(np.arange(places), rows)[:, None])
    added = np.nonzero(~np.isnan(fresh.time))
    series = Series.from_records(
        np.r_[kept[0], rows[added[0]]],
        np.r_[old.time[kept], fresh.time[added]],
        np.r_[old.value[kept], fresh.value[added]],
        places,
    )

    def mark(row: int, nth: int) -> Mark:
        if source and row not in rows:
            return source.mark(row, nth)
        same = np.flatnonzero(old.time[row] == series.time[row, nth % max(series.count[row], 1)])
        return source.mark(row, int(same[0])) if source and len(same) else where

    table = None
    if source and source.table is not None:
        left = old.interval_at(series.time)
        table = source.table.take(left + (old.time.take(left + 1) <= series.time))
    return Observed(series, mark, table)


def without_cities(source: CityCounts, gone: Mask) -> CityCounts:
    kept, moved = _renumbered(gone)
    return replace(
        source,
        places=_places(source.places, kept, moved),
        area=source.area[kept],
        counts=_observed(source.counts, kept),
        uncounted_before=source.uncounted_before[kept],
        summed=source.summed[kept],
        faults=_faults(source.faults, moved),
        restated_before=None if source.restated_before is None else source.restated_before[kept],
    )


def without_areas(data: Dataset, gone: Mask) -> Dataset:
    """They must hold no cities."""
    kept, moved = _renumbered(gone)
    regions, cities = data.regions, data.cities
    if regions:
        regions = replace(
            regions,
            members=[moved[each[~gone[each]]] for each in regions.members],
            own_row=[None if row is None or gone[row] else int(moved[row]) for row in regions.own_row],
        )
    return replace(
        data,
        areas=_places(data.areas, kept, moved),
        aggregate=data.aggregate[kept],
        apparent_sums=moved[data.apparent_sums[~gone[data.apparent_sums]]],
        totals=data.totals and _observed(data.totals, kept),
        shares=data.shares and _observed(data.shares, kept),
        urban=data.urban and _observed(data.urban, kept),
        regions=regions,
        cities=cities and replace(cities, area=moved[cities.area]),
        drivers={name: driver.take(kept) for name, driver in data.drivers.items()},
        supplements={
            kind: replace(each, areas=_observed(each.areas, kept)) for kind, each in data.supplements.items()
        },
        faults=_faults(data.faults, moved),
        near_misses={int(moved[row]): name for row, name in data.near_misses.items() if not gone[row]},
        restated_before=None if data.restated_before is None else data.restated_before[kept],
    )


def _renumbered(gone: Mask) -> tuple[Ints, Ints]:
    """The old row of each new one, and the new row of each old one, or −1."""
    return np.flatnonzero(~gone), np.where(gone, -1, np.cumsum(~gone) - 1)


def _places(places: Places, kept: Ints, moved: Ints) -> Places:
    return Places(
        [places.ids[row] for row in kept.tolist()],
        [places.names[row] for row in kept.tolist()],
        lambda text: [int(moved[row]) for row in places.find(text) if moved[row] >= 0],
    )


def _observed(source: Observed, kept: Ints) -> Observed:
    table = None if source.table is None else source.table[kept]
    return Observed(source.series.take(kept), lambda row, nth: source.mark(int(kept[row]), nth), table)


def _faults(faults: Faults, moved: Ints) -> Faults:
    renumbered = Faults()
    renumbered.include(faults, moved)
    return renumbered
