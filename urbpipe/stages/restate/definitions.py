"""A dataset on the latest definition of urban, as far as the old one's shares are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from urbpipe.common.problems import InputError, Log, Mark, listing, refuse
from urbpipe.numerics import pooling
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.series import Floats, Ints, Series, calendar_year, expit, logit
from urbpipe.scenario.changes import Redefinition
from urbpipe.scenario.model import Interpolation
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.restate.editing import rewritten
from urbpipe.stages.restate.ledger import MOST_URBAN


@dataclass(frozen=True)
class Entry:
    """One key of `definitions`."""

    name: str
    changes: Sequence[Redefinition]
    mark: Mark
    rows: Ints
    """The areas that it applies to."""
    own_row: int | None
    members: Ints
    """Whose sum stands in for a region's own row."""

    def refusal(self, message: str) -> InputError:
        return refuse(self.mark, f"definitions.{self.name}: {message}.")


def redefine(data: Dataset, entries: Sequence[Entry], rules: Interpolation, log: Log) -> Dataset:
    """Of two entries that hold an area, the later replaces the earlier."""
    assert data.totals is not None
    places, (shares, unshared) = len(data.areas), _as_shares(data, data.totals.series, rules)
    years = calendar_year(shares.time)
    shift, moved_before = np.zeros_like(shares.value), np.zeros(places)
    redefined = np.full((places, max(len(entry.changes) for entry in entries)), np.nan)
    for entry in entries:
        rows = entry.rows
        shift[rows], moved_before[rows], redefined[rows] = 0, 0, np.nan
        with log.collecting():
            _check(entry, np.hstack([shares.time[rows], unshared.time[rows]]), log)
            for index, change in enumerate(entry.changes):
                if change.old is None:
                    redefined[rows, index] = change.year
                else:
                    new, old = logit(np.array([_new_share(data, shares, entry, change.year), change.old]))
                    shift[rows] += (new - old) * (years[rows] < change.year)
                    moved_before[rows] = np.maximum(moved_before[rows], change.year)
    data = replace(data, redefined=None if np.isnan(redefined).all() else redefined)
    if not len(rows := np.flatnonzero(moved_before)):
        return data
    moved = shares.with_values(np.where(shift == 0, shares.value, expit(logit(shares.value) + shift)))
    return replace(
        data,
        shares=rewritten(data.shares, rows, moved.take(rows), places, entries[0].mark),
        urban=data.urban and rewritten(data.urban, rows, unshared.take(rows), places, entries[0].mark),
        restated_before=np.maximum(moved_before, 0 if data.restated_before is None else data.restated_before),
    )


def _as_shares(data: Dataset, totals: Series, rules: Interpolation) -> tuple[Series, Series]:
    """Every observation as a share, and the counts that give none, which the first stage reports."""
    none = Series(*np.full((2, len(data.areas), 2), np.nan))
    given = data.shares.series if data.shares else none
    if not data.urban:
        return given, none
    counts = data.urban.series
    share, own = np.full_like(counts.value, np.nan), totals.count > 0
    if rules.totals == "central_difference":
        own &= total_curves.has_equal_steps(totals)
    if own.any():
        total = total_curves.interpolate(
            totals.take(own), counts.time[own], rules.totals, rules.extend_totals
        )
        share[own] = counts.value[own] / total
    sound = share <= MOST_URBAN
    value = np.hstack([given.value, np.where(sound, np.minimum(share, 1), np.nan)])
    return Series(np.hstack([given.time, counts.time]), value).keep(~np.isnan(value)), counts.keep(~sound)


def _check(entry: Entry, times: Floats, log: Log) -> None:
    declared, years = [change.year for change in entry.changes], calendar_year(times)
    for year in declared:
        if declared.count(year) > 1:
            raise entry.refusal(f"{year} is given twice. Keep one")
        if not (years >= year).any():
            raise entry.refusal(f"There is no observation in or after {year}. Correct the year, or remove it")
        if not (years < year).any():
            log.warn(
                f"definitions.{entry.name} is not used for {year}: no observation is earlier.",
                kind="unused_key",
            )


def _new_share(data: Dataset, shares: Series, entry: Entry, year: int) -> float:
    """The share that `old` is set against: the place's own in that year, or else its members' sum."""
    assert data.totals is not None
    rows, own = entry.members, entry.own_row
    if own is not None and (year in calendar_year(shares.time[own]) or not len(rows)):
        rows = np.array([own])
        if data.restated_before is not None and year < data.restated_before[own]:
            cause = (
                f"Its share of {year} is restated under boundaries, so is not that of the same ground as old"
            )
            raise entry.refusal(f"{cause}. Give old for a region of all the places in that change")
    observed, totals = shares.take(rows), data.totals.series.take(rows)
    in_year = calendar_year(observed.time) == year
    if len(lacking := rows[~in_year.any(axis=1) | ((totals.count == 0) & (len(rows) > 1))]):
        names = listing([*map(data.areas.label, lacking.tolist())], 5)
        cause = f"old is set against the share urban in {year}, and there is none for {names}"
        raise entry.refusal(f"{cause}. Add it, correct the year, or remove old")
    observed = observed.keep(in_year)
    weights = pooling.persons_at(totals, observed.first_time[:, None])[:, 0] if len(rows) > 1 else None
    new = np.average(observed.value[:, 0], weights=weights)
    if not 0 < new < 1:
        raise entry.refusal(
            f"The share of {year} is {new:.0%}, so old gives no shift in the logit. Remove old"
        )
    return float(new)
