"""Hints that lead to `control`, where the sources hold a parent that the scenario does not use."""

from __future__ import annotations

import numpy as np

from urbpipe.numerics.calendar import spell
from urbpipe.sources.dataset import Dataset

# A projection of the parent may be this far from the census.
_NEAR_THE_SUM = 0.15


def advise_control(data: Dataset, member: int, last_time: float, is_controlled: bool) -> str:
    """For a member whose totals stop where its parent's go on. Otherwise empty."""
    assert data.totals is not None
    regions, ends, sizes = data.regions, data.totals.series.last_time, data.totals.series.last_value
    pairs = zip(regions.own_row, regions.members, strict=True) if regions else ()
    parents = [
        row for row, members in pairs if row is not None and ends[row] > last_time and member in members
    ]
    if not parents and (parent := unlisted_parent(data)) is not None and parent != member:
        parents = [parent] if ends[parent] > last_time else []
    if not parents:
        return ""
    top = max(parents, key=lambda row: (ends[row], -sizes[row]))
    remedy = "apportion: {method: calibrated}" if is_controlled else f"control: {data.areas.ids[top]}"
    return f"{data.areas.label(top)} goes on to {spell(ends[top])}: share that out with {remedy}"


def unlisted_parent(data: Dataset) -> int | None:
    """The area that is about as large as all the others together, at their last count."""
    if data.totals is None:
        return None
    totals = data.totals.series
    largest = int(np.nan_to_num(totals.last_value).argmax())
    others = np.setdiff1d(np.flatnonzero(~data.aggregate & (totals.count > 0)), [largest])
    if len(others) < 2:
        return None
    own = totals.take(np.array([largest])).nearest_inside(np.median(totals.last_time[others], keepdims=True))
    return largest if abs(own.item() / totals.last_value[others].sum() - 1) < _NEAR_THE_SUM else None
