"""Methods shown a trend that leaves out the changes in the meaning of urban."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.methods.base import AreaMethod
from urbpipe.methods.interface import Areas, Concern, Forecast, at_launch, launch_column
from urbpipe.numerics import shares
from urbpipe.numerics.redefinition import broken, eras, spliced
from urbpipe.numerics.series import Mask, expit, logit


def by_definition(areas: Areas) -> Areas:
    """To fit on: a row for each definition that an area has had, so that no case spans a change."""
    if areas.redefined is None:
        return areas
    era = eras(areas.shares.time, areas.redefined)
    rows, own = np.nonzero(np.arange(era.max() + 1) <= era.max(axis=1, keepdims=True))
    parts = areas.take(rows)
    return replace(parts, shares=parts.shares.keep(era[rows] == own[:, None]), redefined=None)


def project_trend(method: AreaMethod, areas: Areas) -> Forecast:
    """The method's result, in which the past is as it was interpolated."""
    changed = np.asarray(broken(areas.shares, areas.redefined).any(axis=1, keepdims=True))
    if not (method.is_observed_trend and changed.any()):
        return method.project(areas)
    trend, years = spliced(areas.shares, areas.redefined), areas.years
    alone = changed[:, 0] & (trend.count == 1) & ~shares.at_bound(trend.last_value)
    launched = changed & (years >= trend.launch_year[:, None])
    path = np.where(alone[:, None], trend.last_value[:, None], shares.interpolate(trend, years))
    shown = replace(areas, shares=trend, share=np.where(launched, path, areas.share))
    result = method.project(shown)
    if (late := alone & (trend.last_time % 1 > 0)).any():
        # Some methods set out from the 1 July before the observation, and must still pass through it.
        rise = at_launch(result.values, launch_column(trend, years) + 1)[late]
        rate = logit(rise) - logit(path[late])
        shown.share[late] = np.where(
            launched[late],
            expit(logit(path[late]) - rate * (trend.last_time[late, None] % 1)),
            shown.share[late],
        )
        result = method.project(shown)
    past = changed & (years <= trend.last_time[:, None])
    set_out = past & (shown.share != areas.share)
    result = replace(
        result,
        values=np.where(past, areas.share, result.values),
        diagnostics={
            name: np.where(set_out, np.nan, each) if each.ndim == 2 else each
            for name, each in result.diagnostics.items()
        },
    )
    return _without_trend(method, result, alone)


def _without_trend(method: AreaMethod, result: Forecast, alone: Mask) -> Forecast:
    """In place of what the method says of areas with one observation, since these have more."""

    def of_others(concern: Concern) -> Concern:
        is_replaced = concern.kind in ("one_observation", "no_observed_urgd")
        return replace(concern, places=concern.places & ~alone) if is_replaced else concern

    cautions, failures = [*map(of_others, result.cautions)], [*map(of_others, result.failures)]
    if hasattr(method, "urgd"):
        cause = f"has no URGD within one definition of urban, and {method.name} has no norm to start from"
        remedy = "Give old under definitions, give method.urgd, or use calibrated"
        failures.append(Concern("no_observed_urgd", cause, alone, remedy))
    else:
        cause = "Has no URGD within one definition of urban, so starts from the norm"
        cautions.append(Concern("no_observed_urgd", cause, alone))
    return replace(result, cautions=cautions, failures=failures)
