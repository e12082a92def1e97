"""The second stage: each area's share urban, from its launch on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.methods.base import AreaMethod
from urbpipe.methods.interface import Areas, Forecast, launch_column
from urbpipe.numerics import shares
from urbpipe.numerics.series import Floats, Ints, expit, logit
from urbpipe.sources.dataset import Places
from urbpipe.stages.project.review import review
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, Estimates, Group, by_id, measures_of, positions


def project(
    estimates: Estimates, groups: list[Group[AreaMethod]], places: Places, log: VariantLog
) -> AreaResults | None:
    """None if no area could be projected."""
    rows, areas = estimates.rows, estimates.areas
    share, total = np.full_like(areas.share, np.nan), areas.total.copy()
    used, measures, is_sound = [], [], np.ones(len(rows), bool)
    for group in groups:
        own_rows = np.intersect1d(group.rows, rows, assume_unique=True)
        if not len(own_rows):
            continue
        own: Ints | slice = slice(None) if len(own_rows) == len(rows) else positions(own_rows, rows)
        with log.reporting(group.keys):
            method, fitted = group.method, None
            if method.fits:
                in_order = positions(by_id(places, rows), rows)
                method, fitted = method.fit(areas.take(in_order))
            members = areas.take(own)
            result = forecast(method, members)
            share[own], total[own] = result.values, _totals(method, members, result)
            is_sound[own] = review(method, Estimates(own_rows, members), result, total[own], log)
            used.append(Group(method, own_rows[is_sound[own]], group.keys, fitted))
            measures += measures_of(result, own_rows)
    if len(used) < sum(np.isin(group.rows, rows).any() for group in groups):
        return None
    if not is_sound.any():
        return None
    kept = slice(None) if is_sound.all() else np.flatnonzero(is_sound)
    return AreaResults(rows[kept], areas.take(kept), share[kept], total[kept], used, measures)


def forecast(method: AreaMethod, areas: Areas) -> Forecast:
    """A method's result, under the rules that hold for every method."""
    observed, years = areas.shares, areas.years
    launch = launch_column(observed, years)
    bounded = shares.at_bound(observed.last_value)
    alone = np.flatnonzero(
        (observed.count == 1) & (observed.last_time % 1 > 0) & ~bounded & (launch < len(years))
    )
    if len(alone):
        areas = _launched_at_midyear(method, areas, alone, launch[alone])
    result = method.project(areas)
    if bounded.any():
        stays = bounded[:, None] & (years > observed.last_time[:, None])
        result = replace(result, values=np.where(stays, observed.last_value[:, None], result.values))
    return result


def _launched_at_midyear(method: AreaMethod, areas: Areas, rows: Ints, launch: Ints) -> Areas:
    """Take a lone observation back to the 1 July before it, at the rate of the method's first step."""
    share, observed = areas.share.copy(), areas.shares.last_value[rows]
    share[rows, launch] = observed
    trial = method.project(replace(areas, share=share)).values
    step = logit(trial[rows, np.minimum(launch + 1, len(areas.years) - 1)]) - logit(observed)
    back = np.nan_to_num(step, posinf=0, neginf=0) * (areas.shares.last_time[rows] % 1)
    share[rows, launch] = expit(logit(observed) - back)
    return replace(areas, share=share)


def _totals(method: AreaMethod, areas: Areas, result: Forecast) -> Floats:
    """The totals given; or the model's own, for an area whose totals end with its observations."""
    if not method.makes_totals or result.total is None:
        return areas.total
    own = (areas.totals.last_time <= areas.shares.last_time)[:, None] & ~np.isnan(result.total)
    return np.where(own, result.total, areas.total)
