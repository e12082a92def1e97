"""What is wrong with a projection of areas, or doubtful about it, in the user's terms."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.base import AreaMethod
from urbpipe.methods.interface import Concern, Forecast
from urbpipe.numerics.series import Floats, Mask
from urbpipe.stages.project.coverage import check_totals
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Estimates, written


def review(method: AreaMethod, group: Estimates, result: Forecast, total: Floats, log: VariantLog) -> Mask:
    """Returns the areas whose projection is sound."""
    rows, areas, asked = group.rows, group.areas, written(group)
    failed = check_totals(group, total[:, asked], log) | result.failed
    for concern in result.failures:
        log.lacking(rows, concern, log.urban_mark)
    unknown = np.isnan(result.values[:, asked]).any(axis=1) & ~failed
    alone = (areas.shares.count == 1) & (areas.shares.launch_year > group.start)
    cause = f"has one observation, which says nothing of the years back to {group.start}"
    remedy = "Add an earlier one, or raise years.start"
    log.lacking(rows, Concern("one_observation", cause, unknown & alone, remedy), log.urban_mark)
    cause = f"has no total at its last observation, from which {method.name} starts"
    remedy = "Add an earlier total, or use logistic_table"
    log.lacking(rows, Concern("no_total_at_launch", cause, unknown & ~alone, remedy), log.total_mark)
    sound: Mask = ~(failed | unknown)
    for concern in result.cautions:
        log.about(concern.kind, str(concern), log.data.areas, rows[concern.places & sound])
    return sound


def review_without_method(estimates: Estimates, log: VariantLog) -> None:
    """Where the method is at fault, the totals that would stop short under any method."""
    areas = estimates.areas
    own = np.flatnonzero(areas.totals.last_time > areas.shares.last_time)
    check_totals(Estimates(estimates.rows[own], areas.take(own)), areas.total[own, written(estimates)], log)
