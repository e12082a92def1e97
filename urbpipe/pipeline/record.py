"""What the manifest says of one variant: its headline figures, and what was left out or fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from urbpipe.numerics.series import Ints
from urbpipe.pipeline.headlines import check_shown, headlines, years_written
from urbpipe.sources.dataset import CityCounts, Dataset
from urbpipe.stages.aggregate import parents
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Results, Selection
from urbpipe.store.manifest import VariantRecord


def record(
    results: Results, data: Dataset, selection: Selection, log: VariantLog, shown: Sequence[int] | None
) -> VariantRecord:
    if shown and (years := years_written(results)):
        check_shown(shown, min(years), max(years), "years.show", log.mark("years", "show"))
    ids = data.areas.ids
    beside = parents(results.areas, data, selection.tree) if results.areas else np.zeros(0, int)
    members, lacking, others = {}, {}, {}
    if results.regions and data.regions:
        names = [data.regions.places.ids[row] for row in results.regions.rows.tolist()]
        for name, summed, left in zip(names, results.regions.members, results.regions.lacking, strict=True):
            members[name] = sorted(ids[row] for row in summed.tolist())
            if left:
                lacking[name] = list(left)
        for name, row, summed in zip(names, results.regions.rows, results.regions.members, strict=True):
            idle = np.setdiff1d(data.regions.members[row], summed).tolist()
            if labels := [*map(data.areas.label, idle), *data.regions.absent[row]]:
                others[name] = sorted(labels)
    left_out: dict[str, list[str]] = {}
    for each in log.omissions:
        left_out[each.cause] = sorted([*left_out.get(each.cause, ()), *each.places])
    found: VariantRecord = {
        "headlines": [],
        "left_out": left_out,
        "omissions": [asdict(each) for each in log.omissions],
        "incomplete_regions": lacking,
        "members": members,
        "other_members": others,
        "parents": sorted(ids[row] for row in beside.tolist()),
        "controls": {
            ids[each.parent]: sorted(ids[row] for row in each.members.tolist())
            for each in selection.tree.controls
        },
        "fitted": _fitted(results),
        "intervals_include_totals": bool(results.intervals and results.intervals.includes_totals),
    }
    if results.cities and data.cities:
        found["city_methods"] = [
            {
                "method": group.method.model_dump(mode="json"),
                "cities": None if group.keys[0] == "cities" else _cities(data, data.cities, group.rows),
            }
            for group in results.cities.groups
        ]
    found["headlines"] = headlines(results, data, found, shown)
    return found


def _cities(data: Dataset, source: CityCounts, rows: Ints) -> list[list[str]]:
    return sorted([data.areas.ids[source.area[row]], source.places.ids[row]] for row in rows.tolist())


def _fitted(results: Results) -> dict[str, Any]:
    """By the keys that asked for it."""
    groups = [group for stage in (results.areas, results.cities) if stage for group in stage.groups]
    found = {".".join(group.keys): group.fitted for group in groups if group.fitted is not None}
    for spreads in (results.intervals.areas, results.intervals.cities) if results.intervals else ():
        found |= spreads.fitted if spreads else {}
    return found
