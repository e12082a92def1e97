"""The sources that say more about a scenario's places, and add none: a reference path, and totals' bounds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import Log, listing
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.series import Ints, Series
from urbpipe.sources.dataset import Dataset, Observed, Supplement
from urbpipe.sources.extract.roster import Roster
from urbpipe.sources.faults import NOWHERE, Faults
from urbpipe.sources.join.matching import Register
from urbpipe.sources.join.placing import Lone, lone_area
from urbpipe.sources.join.stacking import Joined, Placed
from urbpipe.sources.kinds import Kind
from urbpipe.sources.reading import Reading


def supplement(
    kind: Kind, parts: Sequence[Reading], data: Dataset, register: Register, lone: Lone, log: Log
) -> Supplement:
    """Its faults join the dataset's."""
    areas, regions = len(data.areas), len(data.regions.places) if data.regions else 0
    placed = []
    for part in parts:
        rows = lone_area(register, part, lone) if part.areas.is_unnamed else _rows(part.areas, data, register)
        if (rows < 0).all():
            cause = f"sources.{kind.name}: None of its places is in the other sources"
            log.error(
                part.mark, f"{cause} ({listing(part.areas.ids, 3)}). Give both the same codes or names."
            )
        placed.append(Placed(part, rows, rows[part.area_of]))
    faults = Faults()
    for each in placed:
        faults.include(each.reading.faults, each.place)

    def label(row: int) -> str:
        return (
            data.regions.places.label(row - areas) if data.regions and row >= areas else data.areas.label(row)
        )

    def observed(role: str) -> Observed:
        joined = Joined.of(placed, role)
        return joined.take(joined.figures.place >= 0).agreed(role, label, faults).observed(areas + regions)

    found = observed(kind.supplies)
    if kind.supplies == "share" and data.totals:
        found = replace(
            found, series=_with_counts(found.series, observed("urban").series, data.totals.series)
        )
    data.faults.include(faults, np.r_[np.arange(areas), np.full(regions, NOWHERE)])
    log.problems += faults.problems(areas + np.arange(regions), label)
    of_regions = found.series.take(slice(areas, None))
    return Supplement(replace(found, series=found.series.take(slice(areas)), table=None), of_regions)


def _rows(roster: Roster, data: Dataset, register: Register) -> Ints:
    """Each place's area; or its region, counted on from the areas; or −1."""
    rows = register.match(roster)
    if data.regions:
        of_own_row = {row: region for region, row in enumerate(data.regions.own_row)}
        taken = set()
        for at, row in enumerate(rows.tolist()):
            is_country = row < 0 and roster.countries and roster.countries[at] and not roster.aggregate[at]
            named = (
                () if row >= 0 or is_country else data.regions.places.find(roster.names[at] or roster.ids[at])
            )
            region = of_own_row.get(row, named[0] if len(named) == 1 else None)
            if region is not None and region not in taken:
                taken.add(region)
                rows[at] = len(data.areas) + region
    return rows


def _with_counts(shares: Series, counts: Series, totals: Series) -> Series:
    """Urban persons that come with no total of their own are set against the scenario's."""
    if not counts.count.any():
        return shares
    total = np.full_like(counts.value, np.nan)
    total[: len(totals)] = total_curves.interpolate(totals, counts.time[: len(totals)])
    return shares.joined(counts.with_values(np.minimum(counts.value / total, 1)))
