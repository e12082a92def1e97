"""The intervals of regions, from the summed paths of their members."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from urbpipe.numerics import sampling
from urbpipe.numerics.series import Floats, Ints
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, RegionResults, Spreads, positions

if TYPE_CHECKING:
    from urbpipe.uncertainty.totals import TotalSpreads

_NOBODY = 1e-4  # of the total: on a path with fewer people, the share is rounding error


def home_regions(data: Dataset) -> Ints:
    """The smallest region that holds each area, or −1."""
    home = np.full(len(data.areas), -1)
    if data.regions:
        for region in _largest_first(data.regions.members, data.regions.places.ids):
            home[data.regions.members[region]] = region
    return home


def region_bounds(
    areas: AreaResults,
    regions: RegionResults,
    shares: Spreads | None,
    totals: TotalSpreads | None,
    levels: Sequence[float],
    seed: int,
    log: VariantLog,
) -> dict[str, Floats]:
    """By measure, (lower, upper) × level × region × year. NaN where there is no interval."""
    data = log.data
    assert data.regions is not None
    places, home = data.regions.places, home_regions(data)
    area_ids = [data.areas.ids[row] for row in areas.rows.tolist()]
    region_ids = [places.ids[row] for row in regions.rows.tolist()]
    members = [positions(each, areas.rows) for each in regions.members]
    of_share = shares.values if shares else np.full(areas.total.shape, np.nan)
    of_total = totals.areas if totals else np.zeros((2, *areas.total.shape))
    own = totals.regions if totals else np.zeros((2, *regions.total.shape))
    has_own = (own != 0).any(axis=(0, 2))

    # Region × year: above 0 where it can err, and NaN where nobody knows how far.
    in_share, in_members = (
        np.array([values[each].max(axis=0) for each in members])
        for values in (of_share, of_total.max(axis=0))
    )
    in_total = np.where(has_own[:, None] & ~np.isnan(in_members), own.max(axis=0), in_members)
    unmeasured = np.isnan(in_share[:, -1])
    in_share[unmeasured] = np.nan
    if shares:
        what = "intervals, other than of the total," if totals else "intervals"
        cause = f"No {what} for regions with a member that has none"
        log.about("no_intervals", cause, places, regions.rows[unmeasured])
    years = np.flatnonzero(((in_share > 0) | (in_members > 0) | (in_total > 0)).any(axis=0))
    share, spread, of_total = (np.nan_to_num(each[..., years]) for each in (areas.share, of_share, of_total))

    def shift(area: int) -> Floats:
        names, model = (area_ids[area], places.ids[home[areas.rows[area]]]), shares and shares.models[area]
        drawn = sampling.standard_errors(model, seed, *names) if model else np.zeros(sampling.PATHS)
        scores = sampling.total_scores(seed, *names) if totals else np.zeros(sampling.PATHS)
        total = areas.total[area, years]
        return sampling.shifts(share[area], spread[area], drawn, total, of_total[:, area], scores)

    bounds = np.full((4, 2, len(levels), *regions.total.shape), np.nan)
    for region, summed in _sums(
        {at: members[at] for at in _largest_first(members, region_ids)}, area_ids, shift
    ):
        factor = None
        if has_own[region]:
            scores = sampling.own_scores(seed, region_ids[region])
            factor = sampling.total_paths(np.nan_to_num(own[:, region, years]), scores)
        urban, total = np.nan_to_num(regions.urban[region, years]), regions.total[region, years]
        bounds[..., region, years] = _central(urban, total, summed, factor, levels)
    bounds[3][:, :, has_own] = (regions.total * sampling.total_factors(own, levels))[:, :, has_own]
    has_total = (has_own | totals.summable if totals else has_own)[:, None] & (in_total > 0)
    has_share = (in_share > 0) & ~np.isnan(in_members)
    return {
        "percent_urban": np.where(has_share, bounds[0], np.nan),
        "urban": np.where(in_share + in_total > 0, bounds[1], np.nan),
        "rural": np.where(in_share + in_total > 0, bounds[2], np.nan),
        "total": np.where(has_total, bounds[3], np.nan),
    }


def _central(
    urban: Floats, total: Floats, shifts: Floats, own_factor: Floats | None, levels: Sequence[float]
) -> Floats:
    """One region's (percent_urban, urban, rural, total) × (lower, upper) × level × year."""
    share = urban / total
    moved = shifts / total.astype(np.float32)[:, None]
    factor, level = 1 + moved[1], share.astype(np.float32)[:, None]
    # Departures from the forecast, rather than levels, keep their digits in single precision.
    in_share = (moved[0] - level * moved[1]) / np.where(factor > _NOBODY, factor, np.inf)
    factor = sampling.centred(factor) if own_factor is None else own_factor
    in_urban = in_share * factor + level * (factor - 1)
    found = [
        sampling.central(each, 0, levels) for each in (in_share, in_urban, factor - 1 - in_urban, factor - 1)
    ]
    persons = [
        np.maximum(each + total * part, 0)
        for each, part in zip((urban, total - urban, total), found[1:], strict=True)
    ]
    return np.array([100 * np.clip(share + found[0], 0, 1), *persons])


def _largest_first(members: Sequence[Ints], ids: Sequence[str]) -> list[int]:
    return sorted(range(len(ids)), key=lambda region: (-len(members[region]), ids[region]))


def _sums(
    members: dict[int, Ints], ids: Sequence[str], shift: Callable[[int], Floats]
) -> Iterator[tuple[int, Floats]]:
    """Each area's paths are drawn once, and a region's sum is held only until its last member is in."""
    waiting, sums = {region: len(its) for region, its in members.items()}, dict[int, Floats]()
    for shared, alike in _by_membership(members, ids):
        summed = shift(alike[0])
        for area in alike[1:]:
            summed += shift(area)
        for region in shared:
            sums[region] = sums.get(region, 0) + summed
            waiting[region] -= len(alike)
            if not waiting[region]:
                yield region, sums.pop(region)


def _by_membership(members: dict[int, Ints], ids: Sequence[str]) -> list[tuple[list[int], list[int]]]:
    """Sets of regions, each with the areas that belong to just those. Ordered as `members`, then by id."""
    ranks_of, regions = defaultdict(list), list(members)
    for rank, its_areas in enumerate(members.values()):
        for area in its_areas.tolist():
            ranks_of[area].append(rank)
    alike = defaultdict(list)
    for area in sorted(ranks_of, key=ids.__getitem__):
        alike[tuple(ranks_of[area])].append(area)
    return [([regions[rank] for rank in ranks], alike[ranks]) for ranks in sorted(alike)]
