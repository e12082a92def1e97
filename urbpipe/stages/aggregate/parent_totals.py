"""Warnings where members' totals do not add up to the figures that their parent has of its own."""

from __future__ import annotations

import numpy as np

from urbpipe.numerics import totals
from urbpipe.numerics.series import Floats, Ints
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.gap import WORTH_A_WARNING
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, RegionResults, Selection, positions, written

_SHARE_IT_OUT = "To share the parent's totals out, add"


def compare_with_parents(
    results: AreaResults, regions: RegionResults | None, data: Dataset, selection: Selection, log: VariantLog
) -> None:
    tree = selection.tree
    if tree and not results.areas.apportioned.any() and not log.problems:  # apportioning says its own
        sums = np.array(
            [results.total[positions(each.members, results.rows)].sum(0) for each in tree.controls]
        )
        message = "The totals of controlled members do not add up to their parent's, which distorts shares"
        if any(results.areas.totals.last_time < results.years[-1]):
            message += f". {_SHARE_IT_OUT} apportion: {{method: calibrated}}"
        log.warn(f"{message}. The figures", _misses(results, data, tree.parents, sums), "control_totals")
    if regions and data.regions:
        apart = {None, *tree.parents.tolist(), *selection.excluded.tolist()}
        own_rows = [data.regions.own_row[row] for row in regions.rows.tolist()]
        whole = [at for at, row in enumerate(own_rows) if row not in apart and not regions.lacking[at]]
        message = (
            "A region is written as its members' sum, which misses its own total. A member may be missing"
        )
        if results.areas.extend_totals:
            message += f". {_SHARE_IT_OUT} control: all and remove extend_totals"
        parents = np.array([own_rows[at] for at in whole], int)
        log.warn(
            f"{message}. The figures", _misses(results, data, parents, regions.total[whole]), "region_missed"
        )


def _misses(results: AreaResults, data: Dataset, parents: Ints, sums: Floats) -> list[str]:
    """Each parent in the year in which its members miss it most."""
    if data.totals is None or not len(parents):
        return []
    asked = written(results)
    years, sums = results.years[asked], sums[:, asked]
    own = totals.interpolate(data.totals.series.take(parents), years)
    ran = np.isin(parents, results.rows)
    own[ran] = results.total[positions(parents[ran], results.rows), asked]
    miss = np.nan_to_num(np.abs(sums / own - 1))
    return sorted(
        f"{data.areas.label(parents[at])} has {own[at, year]:,.0f} in {years[year]} "
        f"and its members {sums[at, year]:,.0f}"
        for at, year in enumerate(miss.argmax(axis=1).tolist())
        if miss[at, year] > WORTH_A_WARNING
    )
