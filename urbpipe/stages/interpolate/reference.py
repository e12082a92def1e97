"""Each area's published path: its own, or else that of its nearest region."""

from __future__ import annotations

import numpy as np

from urbpipe.numerics.series import Ints, Series
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Selection


def reference_paths(data: Dataset, rows: Ints, selection: Selection, log: VariantLog) -> Series | None:
    given = data.supplements.get("reference")
    if given is None:
        return None
    own, of_regions, regions = given.areas.series, given.regions, data.regions
    if regions is None or not of_regions.count.any():
        return own.take(rows)
    lender = np.full(len(own), -1)
    with_paths = np.flatnonzero(of_regions.count > 1).tolist()
    for region in sorted(
        with_paths, key=lambda at: (-len(regions.members[at]), -regions.height[at], regions.places.ids[at])
    ):
        lender[regions.members[region]] = region
    lender[own.count > 0] = -1
    followers = [
        row for group in selection.area_methods if group.method.takes_reference for row in group.rows
    ]
    named = [
        f"{data.areas.label(row)} follows {regions.places.label(lender[row])}"
        for row in followers
        if lender[row] >= 0
    ]
    log.warn(
        "These have no path in sources.reference, and take their region's", sorted(named), "borrowed_path"
    )
    for region, row in enumerate(regions.own_row):
        if row is not None:
            lender[row] = region
    source = np.where(lender[rows] >= 0, len(own) + lender[rows], rows)
    both = Series(np.vstack([own.time, of_regions.time]), np.vstack([own.value, of_regions.value]))
    return both.take(source)
