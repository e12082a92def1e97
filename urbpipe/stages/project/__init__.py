"""The second stage: each area's share urban, from its launch on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.methods.base import AreaMethod
from urbpipe.methods.interface import Areas, Concern, Forecast, launch_column
from urbpipe.numerics.series import Floats, Ints, calendar_year, expit, logit
from urbpipe.sources.dataset import Places
from urbpipe.stages.project.redefined import by_definition, project_trend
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
                method, fitted = method.fit(by_definition(areas.take(in_order)))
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
    observed, result = areas.shares, project_trend(method, areas)
    values, ahead = _with_launch_year(areas, result.values), observed.years_since_last(areas.years) > 0
    gains_towns = calendar_year(observed.last_time) < max(method.redefined_in, default=0)
    stays = (observed.last_value == 1) | ((observed.last_value == 0) & ~gains_towns)
    if not stays.any():
        return replace(result, values=values)
    values = np.where(stays[:, None] & ahead, observed.last_value[:, None], values)
    cause = f"Last observed at 0 or 100 per cent urban, and stays there whatever {method.name} assumes"
    held = Concern("held_at_bound", cause, stays & ahead[:, -1] & (not method.is_observed_trend))
    return replace(result, values=values, cautions=[*result.cautions, held])


def _with_launch_year(areas: Areas, share: Floats) -> Floats:
    """Take a lone observation back to the 1 July before it, at the rate with which its path sets out."""
    observed, launch = areas.shares, launch_column(areas.shares, areas.years)
    rows = np.flatnonzero((observed.count == 1) & (observed.last_time % 1 > 0) & (launch < len(areas.years)))
    rows = rows[np.isnan(share[rows, launch[rows]])]
    if not len(rows):
        return share
    share, start, part = share.copy(), logit(observed.last_value[rows]), observed.last_time[rows] % 1
    following = logit(share[rows, np.minimum(launch[rows] + 1, len(areas.years) - 1)])
    rate = np.nan_to_num((following - start) / (1 - part), posinf=0, neginf=0)
    share[rows, launch[rows]] = expit(start - rate * part)
    return share


def _totals(method: AreaMethod, areas: Areas, result: Forecast) -> Floats:
    """The totals given; or the model's own, for an area whose totals end with its observations."""
    if not method.makes_totals or result.total is None:
        return areas.total
    stops = (
        calendar_year(areas.totals.last_time) <= calendar_year(areas.shares.last_time)
    ) & ~areas.apportioned
    own = stops[:, None] & ~np.isnan(result.total)
    return np.where(own, result.total, areas.total)
