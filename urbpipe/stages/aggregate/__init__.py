"""The third stage: members controlled to their parents, and summed into regions."""

from __future__ import annotations

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.common.text import words
from urbpipe.numerics.series import Ints
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import (
    AreaResults,
    RegionResults,
    Selection,
    by_id,
    positions,
)
from urbpipe.stages.shared.tree import Tree


def aggregate(
    results: AreaResults, data: Dataset, selection: Selection, log: VariantLog
) -> RegionResults | None:
    """The regions whose members all ran, or were left out on purpose."""
    regions, areas = data.regions, data.areas
    if regions is None:
        return None
    ran, accounted = np.zeros((2, len(areas)), dtype=bool)
    ran[results.rows] = True
    accounted[np.concatenate([selection.areas, selection.excluded])] = True
    rows, members, lacking, unwritten = [], [], [], []
    for row, (its_areas, absent) in enumerate(zip(regions.members, regions.absent, strict=True)):
        summed = its_areas[ran[its_areas]]
        if not len(summed) or not accounted[its_areas].all():
            continue
        unexplained = [member for member in absent if words(member) not in selection.excluded_names]
        if unexplained and not (selection.skips_incomplete and len(summed) > len(unexplained)):
            unwritten.append(f"{regions.places.label(row)} lacks {listing(unexplained, 3)}")
            continue
        rows.append(row)
        members.append(np.sort(summed))
        lacking.append(sorted([*(areas.ids[area] for area in its_areas[~ran[its_areas]]), *absent]))
    log.warn(
        "Regions are not written while a member is in no other source (exclude it to sum the rest)",
        unwritten,
        "unwritten_region",
    )
    partial = np.array([row for row, left in zip(rows, lacking, strict=True) if left], dtype=int)
    log.about(
        "incomplete_region",
        "These regions are summed without the members that were left out",
        regions.places,
        partial,
    )
    if not rows:
        return None
    ordered, urban = [positions(by_id(areas, each), results.rows) for each in members], results.urban
    total, urban = (
        np.array([values[each].sum(axis=0) for each in ordered]) for values in (results.total, urban)
    )
    return RegionResults(np.array(rows), members, lacking, total, urban)


def parents(results: AreaResults, data: Dataset, tree: Tree) -> Ints:
    """The areas that ran beside their own members, and so are no part of a sum over areas."""
    aggregates = results.rows[data.aggregate[results.rows] | np.isin(results.rows, data.apparent_sums)]
    beside_members = aggregates if len(aggregates) < len(results.rows) else aggregates[:0]
    return np.union1d(beside_members, np.intersect1d(tree.parents, results.rows)).astype(int)
